"""What would help most: small changes to the line, ranked by the rate that they gain."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.scenario import Scenario
from ..domain.studies import Improvement
from ..remote.connection import Connection
from .changes import NoSuchTime, changed_line, scaled, scaled_products, with_machines
from .description import present_machines
from .statistics import compare
from .suited_run import with_suited_run

_SHORTER = 0.95
_MOST_MACHINES = 100  # at a station; the service's limit
_MOST_STATIONS = 20  # the least idle; the others have time to spare


class _Variant(NamedTuple):
    change: str
    station: str | None
    description: str
    design: Design
    line: Document | None


def advise(connection: Connection, scenario: Scenario, design: Design, engine: str) -> list[Improvement]:
    places = range(len(scenario.station_names))
    facts = connection.describe(scenario, design)
    if facts.reason:  # a simulation of it is refused at once, with the place where the fault was written
        connection.simulate(scenario, design if design != scenario.design else None, engine=engine)
    scenario = with_suited_run(scenario, facts, 3 * min(len(places), _MOST_STATIONS))
    busiest = list(places)
    if len(places) > _MOST_STATIONS:
        shares = connection.simulate(scenario, design, engine=engine).stations
        busiest = sorted(places, key=lambda place: shares[place].blocked + shares[place].starved)[
            :_MOST_STATIONS
        ]
    variants = list(_variants(scenario, design, busiest))
    designs, lines = [design, *(own.design for own in variants)], [None, *(own.line for own in variants)]
    results = compare(connection, scenario, designs, engine, lines).results[1:]
    improvements = [
        Improvement(*variant[:3], result.rate_difference, result.cost_difference)
        for variant, result in zip(variants, results, strict=True)
    ]
    return sorted(improvements, key=lambda improvement: -improvement.rate_gain.mean)


def _variants(scenario: Scenario, design: Design, busiest: list[int]) -> Iterator[_Variant]:
    stations, names = scenario.line["stations"], scenario.station_names
    machines = present_machines(scenario, design)
    crew = design.operators or scenario.line.get("operators", 1)
    if crew < sum(count for station, count in zip(stations, machines, strict=True) if _stops(station)):
        yield _Variant("operator", None, "One more operator", replace(design, operators=crew + 1), None)
    changes = [(place, change) for place in busiest for change in _time_savings(stations[place])]
    # An idle station's rejects waste the work of the busy ones.
    changes += [
        (place, change) for place, station in enumerate(stations) for change in _fewer_rejects(station)
    ]
    for place, (change, words, values) in changes:
        line = changed_line(scenario, {place: values})
        yield _Variant(change, names[place], f"{words} {names[place]}", design, line)
    for place in busiest:
        if _may_grow(stations[place], machines[place]):
            price = "" if "machine_cost" in stations[place] else " (its price is not counted)"
            larger = with_machines(scenario, design, [place], machines[place] + 1)
            yield _Variant(
                "machine", names[place], f"One more machine at {names[place]}{price}", larger, None
            )


def _time_savings(station: Document) -> Iterator[tuple[str, str, Document]]:
    if _stops(station):
        rarer = {"jam_probability": station.get("jam_probability", 0) / 2}
        rarer |= {"mtbf": min(2 * station["mtbf"], 1e10)} if "mtbf" in station else {}
        yield "stops", "Halve the stops at", rarer
    with suppress(NoSuchTime):
        shorter = {"cycle_time": scaled(station["cycle_time"], _SHORTER)} | scaled_products(station, _SHORTER)
        yield "cycle", "Take 5% off the cycle of", shorter
    if changeover := station.get("changeover_time"):
        with suppress(NoSuchTime):
            yield "changeover", "Halve the changeover time at", {"changeover_time": scaled(changeover, 0.5)}


def _fewer_rejects(station: Document) -> Iterator[tuple[str, str, Document]]:
    for fate in ("scrap", "rework"):
        if probability := station.get(f"{fate}_probability"):
            yield fate, f"Halve the {fate} at", {f"{fate}_probability": probability / 2}


def _may_grow(station: Document, machines: int) -> bool:
    """Only where the scenario shows that machines can stand side by side."""
    if "max_machines" in station:
        return bool(machines < station["max_machines"])
    return machines < _MOST_MACHINES and (machines > 1 or "machine_cost" in station)


def _stops(station: Document) -> bool:
    return bool(station.get("jam_probability") or station.get("mtbf"))
