"""What the service says of a line without simulating it."""

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.scenario import Scenario
from ..remote.connection import Connection, explained
from ..search.space import Layout, Machines


def describe(connection: Connection, scenario: Scenario, design: Design | None = None) -> Document:
    """The answer of /describe, which also checks the line, the run, any complete costs, and the design."""
    body = {"line": scenario.line, "run": scenario.run}
    if design:
        body["design"] = design.to_dict()
    if {"required_rate", "penalty_per_unit"} <= scenario.costs.keys():
        body["costs"] = scenario.costs
    with explained(scenario, design if design != scenario.design else None):
        return connection.dispatcher.transport.send("/describe", body)


def present_machines(scenario: Scenario, design: Design | None = None) -> Machines:
    """Those of this design (by default the scenario's), or else the stations' own."""
    given = design.machines if design else scenario.machines
    return tuple(given or (station.get("machines", 1) for station in scenario.line["stations"]))


def layout_of(scenario: Scenario) -> Layout:
    stations = scenario.line["stations"]
    off_line = frozenset(place for place, station in enumerate(stations) if "rework_for" in station)
    return Layout(scenario.is_open, present_machines(scenario), off_line)
