"""Turns the shared options into a scenario and a client."""

import re
from collections.abc import Callable
from typing import Any

from ..client import Client
from ..design import Design
from ..errors import ScenarioError
from ..inputs import keys, units
from ..scenario import Scenario, load_scenario
from .options import Bounds, Costs, Line, Service, given
from .terminal import remark


def read_scenario(line: Line, *groups: Costs | Bounds, **options: Any) -> Scenario:
    for group in (line, *groups):
        options |= group._asdict()
    scenario = load_scenario(options.pop("scenario"), **options)
    for note in scenario.notes:
        remark(note)
    return scenario


def read_option(name: str, read: Callable[[str], float], text: str | None) -> float | None:
    try:
        return None if text is None else read(text)
    except ValueError as error:
        raise ScenarioError(f"{name}: {error}") from None


def read_rate(scenario: Scenario, name: str, text: str) -> float:
    hours = scenario.costs.get("hours_per_year", keys.HOURS_PER_YEAR)
    return read_option(name, lambda own: units.per_second(own, hours), text) or 0


def split_rates(text: str) -> list[str]:
    """At commas, but for those that group thousands before a unit, as in 900,000/year."""
    return re.split(r"(?<!\d),|,(?!\d{3}(?:,\d{3})* ?/)", text)


def read_design(scenario: Scenario, text: str) -> Design:
    try:
        buffers, *counts = text.split(":")
        sizes = keys.SECTIONS["design"]["buffers"](buffers)
        sizes = [sizes] * len(scenario.station_names) if isinstance(sizes, int) else sizes
        return Design(sizes, *map(units.whole, counts))
    except (ValueError, TypeError):
        raise ScenarioError(
            f'"{text}" is not a design: write BUFFERS:PALLETS, like 2,5,3:12 or 4:20'
        ) from None


def connect(service: Service) -> Client:
    return Client(**given(**service._asdict() | {"engine": None}), on_status=remark)
