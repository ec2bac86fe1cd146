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


def with_uncertainty(line: Document, share: float) -> Document:
    """The same at every station. With 0 the data are exact."""
    stations = [{key: own[key] for key in own if key != "uncertainty"} for own in line["stations"]]
    return line | {"stations": stations, "uncertainty": share}


def can_stop(station: Document) -> bool:
    return bool(station.get("jam_probability") or station.get("mtbf"))


def scaled_stops(station: Document, factor: float) -> Document:
    """The change that makes a station stop so many times as often."""
    jams = {"jam_probability": min(station.get("jam_probability", 0) * factor, 1)}
    return jams | ({"mtbf": min(station["mtbf"] / factor, 1e10)} if "mtbf" in station else {})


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
