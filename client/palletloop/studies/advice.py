"""What would help most: small changes to the line, ranked by the throughput that they gain."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..domain.answers import Bottleneck, Simulation
from ..domain.decisions import MACHINES, OPERATORS, PALLETS, TEAMS, Decision
from ..domain.design import Design
from ..domain.documents import Document, read
from ..domain.errors import RequestRefused
from ..domain.line import Line, NoSuchTime, Station, Team
from ..domain.runs import lot_for, with_suited_run
from ..domain.scenario import Scenario
from ..domain.statistics import Compared
from ..domain.studies import Findings, Improvement
from ..remote.connection import Connection
from .statistics import compare

_SHORTER, _LESS_MANUAL = 0.95, 0.9
_MOST_MACHINES = 100  # at a station; the service's limit
_MOST_STATIONS = 20  # the least idle; the others have time to spare
_VARIANTS_A_STATION = 3  # roughly, for sharing out the work


@dataclass(frozen=True)
class Variant:
    """A design or a `line` section with one thing changed. The other fields are as in `Improvement`."""

    change: str
    station: str | None
    description: str
    design: Design
    line: Document | None = None
    is_priced: bool = False
    added: int | None = None
    team: str | None = None


@dataclass(frozen=True)
class Trial:
    """A design on its line, and the run on which changes to them are measured.

    The design's upgrades are made part of the `line`, or one that sets a value would undo a change to it.
    """

    connection: Connection
    scenario: Scenario
    line: Line
    design: Design
    engine: str
    lot: int

    @classmethod
    def of(cls, connection: Connection, scenario: Scenario, design: Design, engine: str) -> "Trial":
        line, facts = scenario.typed_line, connection.describe(scenario, design)
        lot = lot_for(facts, design)
        scenario = with_suited_run(scenario, facts, _variant_count(line), lot)
        upgraded = line.with_upgrades(design.upgrades)
        return cls(connection, scenario, upgraded, replace(design, upgrades=()), engine, lot)

    def measure(self, variants: Sequence[Variant]) -> list[Improvement]:
        """Return what each variant gains over the design, on common random numbers."""
        if not variants:
            return []
        unchanged = None if self.line.section == self.scenario.typed_line.section else self.line.section
        designs = [self.design, *(variant.design for variant in variants)]
        lines = [unchanged, *(variant.line or unchanged for variant in variants)]
        _, *results = compare(self.connection, self.scenario, designs, self.engine, lines, self.lot).results
        return list(map(_improvement, variants, results))


def _variant_count(line: Line) -> int:
    return _VARIANTS_A_STATION * min(len(line.stations), _MOST_STATIONS)


def advise(
    connection: Connection, scenario: Scenario, design: Design, engine: str, at_work: Simulation | None = None
) -> Findings[Improvement]:
    """Return the changes, the largest gain first. `at_work` is the design's simulation, if there is one."""
    if at_work is None:
        facts = connection.describe(scenario, design)
        suited = with_suited_run(scenario, facts, _variant_count(scenario.typed_line))
        # Left to the scenario, a design that cannot run is refused with the place where it was written.
        other_design = design if design != scenario.design else None
        at_work = connection.simulate(suited, other_design, engine=engine)
    trial = Trial.of(connection, scenario, design, engine)
    scenario, line, design = trial.scenario, trial.line, trial.design
    stations = busiest(line, at_work, _MOST_STATIONS)
    variants = [
        *_pallets(connection, scenario, design),
        *_technicians(scenario, design),
        *_workers(scenario, design),
        *_less_manual_time(line, design, stations),
        *_better_stations(line, design, stations),
        *_machines(scenario, design, stations, at_work.bottleneck),
    ]
    improvements = [
        step for step in trial.measure(variants) if step.change != "manual" or _clearly_helps(step)
    ]
    improvements.sort(key=lambda improvement: -improvement.rate_gain.mean)
    return Findings(
        improvements, run=scenario.run, all_notes=at_work.all_notes, typed_line=scenario.typed_line
    )


def _clearly_helps(step: Improvement) -> bool:
    gain = step.rate_gain
    return (gain.mean if gain.low is None else gain.low) > 0


def busiest(line: Line, at_work: Simulation, most: int) -> list[Station]:
    """Return the stations that are least often idle, in the line's order."""
    idle = [shares.blocked + shares.starved + shares.waiting_for_parts for shares in at_work.stations]
    places = sorted(range(len(idle)), key=idle.__getitem__)[:most]
    return [line.stations[place] for place in sorted(places)]


def _improvement(variant: Variant, result: Compared) -> Improvement:
    improvement = read(
        Improvement,
        result.document,
        change=variant.change,
        station=variant.station,
        description=variant.description,
        rate_gain=result.rate_difference,
        cost_change=result.cost_difference,
        is_priced=variant.is_priced and result.cost_difference is not None,
        added=variant.added,
        team=variant.team,
    )
    if improvement.is_priced or variant.change in ("operator", "team"):  # a wage is paid yearly, and not once
        return replace(improvement, break_even_price=None)
    return improvement


def _one_step(
    scenario: Scenario, design: Design, decision: Decision, station: Station | None = None, *, added: int = 1
) -> Variant:
    """Return the design with one more of a thing, or with one fewer if `added` is -1."""
    counts, name = list(decision.counts(scenario.typed_line, design)), station.name if station else None
    counts[station.place if station else 0] += added
    words = f"One more {decision.noun}" if added > 0 else f"One {decision.noun} fewer"
    return Variant(
        change=decision.name.removesuffix("s"),
        station=name,
        description=decision.located(words, name),
        design=decision.with_counts(design, counts),
        # A pallet always has a price, if only the default one.
        is_priced=decision is PALLETS or bool(decision.price(scenario.costs, station)),
        added=added,
    )


def _pallets(connection: Connection, scenario: Scenario, design: Design) -> Iterator[Variant]:
    """Yield one pallet fewer and one more, where the loop can run with them."""
    if design.pallets > 1:
        yield _one_step(scenario, design, PALLETS, added=-1)
    if design.pallets:
        more = _one_step(scenario, design, PALLETS)
        with suppress(RequestRefused):  # past the service's limit
            if not connection.describe(scenario, more.design).reason:
                yield more


def _technicians(scenario: Scenario, design: Design) -> Iterator[Variant]:
    """Yield one more technician, if more machines can be down at once than the crew can attend."""
    line = scenario.typed_line
    (crew_size,), machines = OPERATORS.counts(line, design), MACHINES.counts(line, design)
    if crew_size < sum(machines[station.place] for station in line.crew.stations):
        yield _one_step(scenario, design, OPERATORS)


def _is_shared(line: Line, design: Design, team: Team) -> bool:
    """Return whether more machines can call the team at once than it has people."""
    size, machines = TEAMS.counts(line, design)[line.teams.index(team)], MACHINES.counts(line, design)
    return size < sum(machines[station.place] for station in team.stations)


def _workers(scenario: Scenario, design: Design) -> Iterator[Variant]:
    """Yield one more person in each team that can keep a machine waiting."""
    line = scenario.typed_line
    for place, team in enumerate(line.teams):
        if _is_shared(line, design, team):
            sizes = list(TEAMS.counts(line, design))
            sizes[place] += 1
            words, larger = TEAMS.located("One more worker", team), TEAMS.with_counts(design, sizes, line)
            yield Variant("team", None, words, larger, is_priced=bool(team.cost), added=1, team=team.name)


def _less_manual_time(line: Line, design: Design, busiest: list[Station]) -> Iterator[Variant]:
    """Yield less manual time in the same cycle, wherever that frees a worker for another machine."""
    shared = [team.name for team in line.teams if _is_shared(line, design, team)]
    for station in busiest:
        manual_time = station.time("manual_time")
        if manual_time and station.worker in shared:
            with suppress(NoSuchTime):
                quicker = line.with_stations([station.changed(manual_time=manual_time.scaled(_LESS_MANUAL))])
                words = f"Take 10% off the manual time at {station.name}"
                yield Variant("manual", station.name, words, design, quicker.section, team=station.worker)


def _machines(
    scenario: Scenario, design: Design, busiest: list[Station], bottleneck: Bottleneck
) -> Iterator[Variant]:
    """Yield one more machine wherever the scenario shows that they can stand side by side.

    Unless it says where more are on offer, the station that is the bottleneck gets one too.
    """
    line = scenario.typed_line
    machines = MACHINES.counts(line, design)
    places = {station.place for station in busiest if machines[station.place] > 1 or _names_offer(station)}
    if bottleneck.kind == "station" and not any(map(_names_offer, line.stations)):
        places.add(bottleneck.index)
    for place in sorted(places):
        station = line.stations[place]
        if machines[place] < (station.max_machines or _MOST_MACHINES):
            yield _one_step(scenario, design, MACHINES, station)


def _names_offer(station: Station) -> bool:
    """Return whether the station gives a price or a limit for more machines."""
    return station.machine_cost is not None or station.max_machines is not None


def _better_stations(line: Line, design: Design, busiest: list[Station]) -> Iterator[Variant]:
    steps = [step for station in busiest for step in _time_savings(station)]
    # An idle station's rejects waste the work of the busy ones.
    steps += [step for station in line.stations for step in _fewer_rejects(station)]
    for change, words, better in steps:
        section = line.with_stations([better]).section
        yield Variant(change, better.name, f"{words} {better.name}", design, section)


def _time_savings(station: Station) -> Iterator[tuple[str, str, Station]]:
    """Yield each kind of change, its words, and the station after it."""
    if station.can_stop:
        yield "stops", "Halve the downtime at", station.stopping_more(0.5)
    with suppress(NoSuchTime):
        yield "cycle", "Take 5% off the cycle of", with_shorter_cycle(station, _SHORTER)
    changeover = station.time("changeover_time")
    if changeover and changeover.written:
        with suppress(NoSuchTime):
            quicker = station.changed(changeover_time=changeover.scaled(0.5))
            yield "changeover", "Halve the changeover time at", quicker


def _fewer_rejects(station: Station) -> Iterator[tuple[str, str, Station]]:
    for outcome in ("scrap", "rework"):
        if probability := station.probability(outcome):
            halved = {f"{outcome}_probability": probability / 2}
            yield outcome, f"Halve the {outcome} at", station.changed(**halved)


def with_shorter_cycle(station: Station, factor: float) -> Station:
    """Return the station with its cycle so many times as long. Raises NoSuchTime."""
    cycle = station.time("cycle_time")
    if not cycle:
        raise NoSuchTime
    faster = with_product_cycles(station, factor).changed(cycle_time=cycle.scaled(factor))
    if manual_time := station.time("manual_time"):  # the worker's part of the cycle shrinks with it
        return faster.changed(manual_time=manual_time.scaled(factor))
    return faster


def with_product_cycles(station: Station, factor: float) -> Station:
    """Return the station with each product's cycle so many times as long. Raises NoSuchTime."""
    cycles = {product: time.scaled(factor) for product, time in station.cycles_by_product.items()}
    return station.changed(cycle_times=cycles) if cycles else station
