"""Defines the line, a design for it, and the run that measures it. Times are in seconds."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, Literal, NamedTuple, TypeVar

from .routing import Routing, routing_of
from .station import OPERATORS, Mix, Station, Team, Upgrade
from .times import ticks
from .workload import Workload, workloads_of

Release = Literal["train", "singulated"]
_Fact = TypeVar("_Fact")


@dataclass(frozen=True)
class Line:
    """`teams` gains a team of one for each name that only a station gives. `upgrades` are on offer."""

    stations: tuple[Station, ...]
    move_time: float = 1.0
    operators: int = 1
    release: Release = "train"
    is_open: bool = False
    mix: Mix = field(default_factory=Mix)
    teams: tuple[Team, ...] = ()
    upgrades: tuple[Upgrade, ...] = ()

    def __post_init__(self) -> None:
        known = {None, OPERATORS, *(team.name for team in self.teams)}
        named = dict.fromkeys(
            name for station in self.stations for name in (station.worker, station.cleared_by)
        )
        unlisted = [Team(name) for name in named if name is not None and name not in known]
        object.__setattr__(self, "teams", (*self.teams, *unlisted))

    @cached_property
    def team_places(self) -> dict[str, int]:
        """Return each team's place in `teams`, by its name. The operators come after them all."""
        names = [*(team.name for team in self.teams), OPERATORS]
        return {name: place for place, name in enumerate(names)}

    @cached_property
    def has_workers(self) -> bool:
        return any(station.worker is not None for station in self.stations)

    @cached_property
    def operators_work(self) -> bool:
        """Return whether the operators are some station's workers, besides clearing stops."""
        return any(station.worker == OPERATORS for station in self.stations)

    @cached_property
    def routing(self) -> Routing:
        return routing_of(self.stations, self.is_open)

    @cached_property
    def workloads(self) -> list[Workload]:
        return workloads_of(self.stations, self.routing, self.mix, self.is_open)

    @cached_property
    def machines(self) -> tuple[int, ...]:
        return tuple(station.machines for station in self.stations)

    @cached_property
    def move_times(self) -> list[float]:
        """Return the seconds that a pallet takes to move into each station."""
        given = (station.move_time for station in self.stations)
        return [self.move_time if time is None else time for time in given]

    @cached_property
    def is_uncertain(self) -> bool:
        return any(station.can_stop and any(station.uncertainty) for station in self.stations)

    @cached_property
    def is_steady(self) -> bool:
        """Return whether nothing in the line is random."""
        times = (
            time for station in self.stations for time in (*station.working_times, station.changeover_time)
        )
        mishaps = (load.stop_time + load.scrapped + load.reworked for load in self.workloads)
        manual_times = filter(None, (station.manual_time for station in self.stations))
        return not (self.mix.is_random or any(time.sd for time in (*times, *manual_times)) or any(mishaps))

    def can_run_full(self, machines: tuple[int, ...]) -> bool:
        """Return whether the pallets of a full ring could all move on together.

        That takes single machines, one product, a good part from every cycle, and no feeders or workers.
        """
        if self.routing.feeders or self.has_workers:
            return False
        has_faults = any(station.scrap_probability or station.rework_probability for station in self.stations)
        return not has_faults and len(self.mix.amounts) == 1 and max(machines) == 1

    def with_machines(self, machines: tuple[int, ...] | None) -> "Line":
        """Return the line with a design's machines. Each is made once, as a batch asks for it often."""
        if machines is None or machines == self.machines:
            return self
        if (key := ("machines", machines)) not in self._variants:
            pairs = zip(self.stations, machines, strict=True)
            stations = tuple(replace(station, machines=count) for station, count in pairs)
            self._variants[key] = replace(self, stations=stations)
        return self._variants[key]

    @cached_property
    def _variants(self) -> dict[Hashable, "Line"]:
        return {}

    @property
    def variant_count(self) -> int:
        """Return how many lines this one holds in memory, itself among them."""
        return 1 + sum(variant.variant_count for variant in list(self._variants.values()))

    @cached_property
    def _facts(self) -> dict[Hashable, Any]:
        return {}

    def with_upgrades(self, names: tuple[str, ...]) -> "Line":
        """Return the line with a design's upgrades fitted. Each is made once, too.

        Those that are fitted keep their prices but lose their values, so fitting them again changes nothing.
        """
        if (key := ("upgrades", names)) in self._variants:
            return self._variants[key]
        stations, upgrades = list(self.stations), list(self.upgrades)
        for index, upgrade in enumerate(self.upgrades):
            if upgrade.name in names and upgrade.values:
                stations[upgrade.station] = replace(stations[upgrade.station], **upgrade.values)
                upgrades[index] = replace(upgrade, values={})
        if tuple(upgrades) == self.upgrades:
            return self
        self._variants[key] = replace(self, stations=tuple(stations), upgrades=tuple(upgrades))
        return self._variants[key]

    def equipped(self, design: "Design") -> "Line":
        """Return the line with a design's upgrades, machines and sizes of teams."""
        return self.with_upgrades(design.upgrades).with_machines(design.machines).with_teams(design.teams)

    def with_teams(self, sizes: tuple[int, ...] | None) -> "Line":
        """Return the line with a design's sizes of teams, if it gives any."""
        if not sizes or sizes == tuple(team.size for team in self.teams):
            return self
        if (key := ("teams", sizes)) not in self._variants:
            teams = tuple(replace(team, size=size) for team, size in zip(self.teams, sizes, strict=True))
            self._variants[key] = replace(self, teams=teams)
        return self._variants[key]

    @cached_property
    def expected_yield(self) -> float:
        """Return the share of the main line's parts that become good products."""
        stations = zip(self.stations, self.workloads, strict=True)
        return 1 - sum(load.scrapped for station, load in stations if station.feeds is None)

    @property
    def gap_ticks(self) -> int:
        """Return how long a gap takes to travel back one position in a queue."""
        return ticks(self.move_time) if self.release == "singulated" else 0

    @cached_property
    def single_machine_times(self) -> list[float]:
        """Return the seconds that a part started needs at each station, without stops or changeovers."""
        stations = zip(self.workloads, self.move_times, strict=True)
        return [load.visits * move + load.working for load, move in stations]

    @cached_property
    def bottleneck_time(self) -> float:
        """Return the seconds that the slowest station needs for a part, without stops or changeovers."""
        stations = zip(self.single_machine_times, self.machines, strict=True)
        return max(time / machines for time, machines in stations)

    def free_lap(self, buffers: Sequence[int]) -> float:
        """Return the seconds that a part started holds its pallet, without stops, changeovers or queues."""
        stations = zip(self.stations, self.workloads, buffers, self.move_times, strict=True)
        return sum(
            load.visits * (size * self.move_time + move) + load.working
            for station, load, size, move in stations
            if station.feeds is None
        )


def once_a_line(find: Callable[[Line], _Fact]) -> Callable[[Line], _Fact]:
    """Have the line keep what this function finds. Its callers then share that, and must not change it."""

    @wraps(find)
    def kept(line: Line) -> _Fact:
        if find not in line._facts:
            line._facts[find] = find(line)
        fact: _Fact = line._facts[find]
        return fact

    return kept


class Design(NamedTuple):
    """`buffers[i]` spaces lie in front of station i, or after it if it is a feeder. `operators`, `machines`
    and `teams` (their sizes, by place in the line's) replace the line's. An open line has 0 pallets.
    `upgrades` names those that are fitted, in sorted order. The engines take a line that already has them."""

    buffers: tuple[int, ...]
    pallets: int
    operators: int | None = None
    machines: tuple[int, ...] | None = None
    teams: tuple[int, ...] | None = None
    upgrades: tuple[str, ...] = ()

    @property
    def equipment(self) -> "Design":
        """Return the design without its buffers and pallets: the part that many in a batch share."""
        return Design((), 0, *self[2:])

    def team_sizes(self, line: Line) -> tuple[int, ...]:
        return self.teams or tuple(team.size for team in line.teams)

    def crew(self, line: Line) -> int:
        return self.operators or line.operators

    def machines_on(self, line: Line) -> tuple[int, ...]:
        return self.machines or line.machines

    def positions(self, line: Line) -> int:
        """Return how many spaces and machines there are, the feeders' among them."""
        return sum(self.buffers) + sum(self.machines_on(line))

    def main_positions(self, line: Line) -> int:
        machines = self.machines_on(line)
        return sum(self.buffers[place] + machines[place] for place in line.routing.main)

    def feeder_capacity(self, line: Line, feeder: int) -> int:
        """Return how many parts a feeder's buffer holds, with those in the machines that it feeds."""
        station = line.stations[feeder]
        assert station.feeds is not None
        return self.buffers[feeder] + self.machines_on(line)[station.feeds] * station.quantity

    def most_parts(self, line: Line) -> int:
        """Return how many parts can be on the line at once."""
        machines, feeders = self.machines_on(line), line.routing.feeders
        fed = sum(self.feeder_capacity(line, place) + machines[place] for place in feeders)
        if not line.is_open:
            return self.pallets + fed
        return self.positions(line) - sum(self.buffers[place] + machines[place] for place in feeders) + fed


def places_by_upgrades(designs: Sequence[Design]) -> dict[tuple[str, ...], list[int]]:
    """Return the places of the designs that have each set of upgrades, and so run on the same line."""
    places: dict[tuple[str, ...], list[int]] = {}
    for place, design in enumerate(designs):
        places.setdefault(design.upgrades, []).append(place)
    return places


def line_for(line: Line, designs: Sequence[Design]) -> Line:
    """Return the line with the upgrades of these designs, which must all have the same."""
    (upgrades,) = {design.upgrades for design in designs}
    return line.with_upgrades(upgrades)


@dataclass(frozen=True)
class Run:
    length: float = 13_000.0
    warmup: float = 3_000.0
    replications: int = 10
    seed: int = 1
    first_replication: int = 0
    control_variate: bool = False

    @property
    def marks(self) -> tuple[int, int]:
        """Return the start and the end of the measured time, in ticks."""
        return ticks(self.warmup), ticks(self.length)

    @property
    def replication_numbers(self) -> range:
        return range(self.first_replication, self.first_replication + self.replications)


def infeasibility(line: Line, design: Design) -> tuple[str, str] | None:
    """Return the design's key that keeps it from running, and why, or None if it runs."""
    if line.is_open:
        if design.pallets:
            return "pallets", "an open line has no pallets: leave them out, or make the layout a loop"
        first = line.routing.main[0]
        if design.buffers[first]:
            buffer = f"the buffer in front of {line.stations[first].name}" if first else "the first buffer"
            return "buffers", f"an open line always has a part for its first station: make {buffer} 0"
        return None
    pallets, machines, positions = design.pallets, design.machines_on(line), design.main_positions(line)
    if pallets < positions:
        return None
    if line.routing.feeders or line.has_workers:
        most = positions - 1
        cause = (
            f"{pallets} pallets, but the main line has {positions} positions, and with feeders or workers "
            "one must stay free"
        )
    elif not line.with_upgrades(design.upgrades).can_run_full(machines):
        most = positions - 1
        cause = (
            f"{pallets} pallets, but the main line has {positions} positions, and with parallel machines, "
            "scrap, rework or several products one must stay free"
        )
    elif pallets > positions:
        most = positions - 1 if line.release == "singulated" else positions
        cause = f"{pallets} pallets, but the ring has {positions} positions"
    elif line.release == "singulated":
        most = positions - 1
        cause = f"{pallets} pallets fill all {positions} positions, which gridlocks a singulated line"
    else:
        return None
    return "pallets", f"{cause}: use at most {most} pallets or add buffer spaces"
