"""A scenario's line, as searches and studies see it."""

from ..domain.design import Design
from ..domain.scenario import Scenario
from ..search.space import Layout, Machines


def present_machines(scenario: Scenario, design: Design | None = None) -> Machines:
    """Those of this design (by default the scenario's), or else the stations' own."""
    given = design.machines if design else scenario.machines
    return tuple(given or (station.get("machines", 1) for station in scenario.line["stations"]))


def layout_of(scenario: Scenario) -> Layout:
    stations = scenario.line["stations"]
    off_line = frozenset(place for place, station in enumerate(stations) if "rework_for" in station)
    return Layout(scenario.is_open, present_machines(scenario), off_line)
