"""A line or a design with something changed."""

from dataclasses import replace
from typing import Any

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.scenario import Scenario
from .description import present_machines


class NoSuchTime(ValueError):
    """A geometric time cannot have a mean below 1."""


def changed_line(scenario: Scenario, changes: dict[int, Document]) -> Document:
    """`changes` holds new values by the station's place."""
    stations = enumerate(scenario.line["stations"])
    return scenario.line | {"stations": [own | changes.get(place, {}) for place, own in stations]}


def with_machines(scenario: Scenario, design: Design, places: list[int], count: int) -> Design:
    counts = enumerate(present_machines(scenario, design))
    return replace(design, machines=tuple(count if place in places else own for place, own in counts))


def scaled(time: Any, factor: float) -> Any:
    """A number or a distribution. Raises NoSuchTime."""
    if isinstance(time, list):
        return [scaled(value, factor) for value in time]
    if not isinstance(time, dict):
        return factor * time
    if time["distribution"] == "geometric" and factor * time["mean"] < 1:
        raise NoSuchTime
    return {
        key: value if key in ("distribution", "shape") else scaled(value, factor)
        for key, value in time.items()
    }


def scaled_products(station: Document, factor: float) -> Document:
    """The station's `cycle_times`, if it has any, as a change."""
    cycles = {product: scaled(time, factor) for product, time in station.get("cycle_times", {}).items()}
    return {"cycle_times": cycles} if cycles else {}
