"""What would help most: small changes to the line, ranked by the rate that they gain."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..domain.answers import Bottleneck, Simulation
from ..domain.design import Design
from ..domain.documents import Document, read
from ..domain.errors import RequestRefused
from ..domain.scenario import Scenario
from ..domain.statistics import Compared
from ..domain.studies import Findings, Improvement
from ..remote.connection import Connection
from .changes import NoSuchTime, can_stop, changed_line, scaled, scaled_products, scaled_stops, with_machines
from .description import present_machines
from .statistics import compare
from .suited_run import with_suited_run

MORE_PALLETS = "One more pallet"
_SHORTER = 0.95
_MOST_MACHINES = 100  # at a station; the service's limit
_MOST_STATIONS = 20  # the least idle; the others have time to spare


class _Variant(NamedTuple):
    change: str
    station: str | None
    description: str
    design: Design
    line: Document | None = None
    is_priced: bool = False


def advise(
    connection: Connection, scenario: Scenario, design: Design, engine: str, at_work: Simulation | None = None
) -> Findings[Improvement]:
    """`at_work` is the design's simulation, if there is one already."""
    places = range(len(scenario.station_names))
    facts = connection.describe(scenario, design)
    scenario = with_suited_run(scenario, facts, 3 * min(len(places), _MOST_STATIONS))
    # A design that cannot run is refused here, with the place where the fault was written.
    at_work = at_work or connection.simulate(
        scenario, design if design != scenario.design else None, engine=engine
    )
    idle = [own.blocked + own.starved for own in at_work.stations]
    busiest = sorted(sorted(places, key=idle.__getitem__)[:_MOST_STATIONS])
    variants = [
        *_pallets(connection, scenario, design),
        *_operators(scenario, design),
        *_better_stations(scenario, design, busiest),
        *_machines(scenario, design, busiest, at_work.bottleneck),
    ]
    designs, lines = [design, *(own.design for own in variants)], [None, *(own.line for own in variants)]
    results = compare(connection, scenario, designs, engine, lines).results[1:] if variants else ()
    improvements = sorted(map(_improvement, variants, results), key=lambda own: -own.rate_gain.mean)
    return Findings(improvements, at_work.warnings, run=scenario.run)


def _improvement(variant: _Variant, result: Compared) -> Improvement:
    found = read(
        Improvement,
        result.document,
        change=variant.change,
        station=variant.station,
        description=variant.description,
        rate_gain=result.rate_difference,
        cost_change=result.cost_difference,
        is_priced=variant.is_priced and result.cost_difference is not None,
    )
    is_bought_once = not found.is_priced and variant.change != "operator"
    return found if is_bought_once else replace(found, break_even_price=None)


def _pallets(connection: Connection, scenario: Scenario, design: Design) -> Iterator[_Variant]:
    """A pallet always has a price, if only the default one."""
    if design.pallets > 1:
        fewer = replace(design, pallets=design.pallets - 1)
        yield _Variant("pallet", None, "One pallet fewer", fewer, is_priced=True)
    if design.pallets:
        more = replace(design, pallets=design.pallets + 1)
        with suppress(RequestRefused):  # past the service's limit
            if not connection.describe(scenario, more).reason:
                yield _Variant("pallet", None, MORE_PALLETS, more, is_priced=True)


def _operators(scenario: Scenario, design: Design) -> Iterator[_Variant]:
    machines = zip(scenario.line["stations"], present_machines(scenario, design), strict=True)
    crew = design.operators or scenario.line.get("operators", 1)
    if crew < sum(count for station, count in machines if can_stop(station)):
        larger, is_priced = replace(design, operators=crew + 1), bool(scenario.costs.get("operator"))
        yield _Variant("operator", None, "One more operator", larger, is_priced=is_priced)


def _better_stations(scenario: Scenario, design: Design, busiest: list[int]) -> Iterator[_Variant]:
    stations, names = scenario.line["stations"], scenario.station_names
    changes = [(place, change) for place in busiest for change in _time_savings(stations[place])]
    # An idle station's rejects waste the work of the busy ones.
    changes += [
        (place, change) for place, station in enumerate(stations) for change in _fewer_rejects(station)
    ]
    for place, (change, words, values) in changes:
        line = changed_line(scenario, {place: values})
        yield _Variant(change, names[place], f"{words} {names[place]}", design, line)


def _machines(
    scenario: Scenario, design: Design, busiest: list[int], limit: Bottleneck
) -> Iterator[_Variant]:
    """Where the scenario shows that machines can stand side by side. Unless it says where more are on offer,
    also at a station that is the bottleneck."""
    stations, machines = scenario.line["stations"], present_machines(scenario, design)
    places = {place for place in busiest if machines[place] > 1 or _is_on_offer(stations[place])}
    if limit.kind == "station" and not any(map(_is_on_offer, stations)):
        places.add(limit.index)
    for place in sorted(places):
        if machines[place] < stations[place].get("max_machines", _MOST_MACHINES):
            name, larger = (
                scenario.station_names[place],
                with_machines(scenario, design, [place], machines[place] + 1),
            )
            is_priced = bool(stations[place].get("machine_cost"))
            yield _Variant("machine", name, f"One more machine at {name}", larger, is_priced=is_priced)


def _is_on_offer(station: Document) -> bool:
    return "machine_cost" in station or "max_machines" in station


def _time_savings(station: Document) -> Iterator[tuple[str, str, Document]]:
    if can_stop(station):
        yield "stops", "Halve the stops at", scaled_stops(station, 0.5)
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
