"""The line, a design for it, and the run that measures it. Times are in seconds."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from .routing import Routing, routing_of
from .station import Mix, Station
from .times import ticks
from .workload import Workload, workloads_of

Release = Literal["train", "singulated"]


@dataclass(frozen=True)
class Line:
    stations: tuple[Station, ...]
    move_time: float = 1.0
    operators: int = 1
    release: Release = "train"
    is_open: bool = False
    mix: Mix = field(default_factory=Mix)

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
        """Into each station."""
        return [self.move_time if own.move_time is None else own.move_time for own in self.stations]

    @cached_property
    def _has_one_flow(self) -> bool:
        return len(self.mix.amounts) == 1 and not any(
            station.scrap_probability or station.rework_probability for station in self.stations
        )

    @cached_property
    def is_uncertain(self) -> bool:
        return any(station.can_stop and any(station.uncertainty) for station in self.stations)

    @cached_property
    def is_steady(self) -> bool:
        """Whether nothing in it is random."""
        times = (time for own in self.stations for time in (*own.working_times, own.changeover_time))
        mishaps = (load.stop_time + load.scrapped + load.reworked for load in self.workloads)
        return not (self.mix.is_random or any(time.sd for time in times) or any(mishaps))

    def is_plain(self, machines: tuple[int, ...] | None = None) -> bool:
        """Whether it has single machines and one product, and every cycle ends in a good part."""
        return self._has_one_flow and max(machines or self.machines) == 1

    def with_machines(self, machines: tuple[int, ...] | None) -> "Line":
        """Return the line with a design's machines. Each is made once, as a batch asks for it often."""
        if machines is None or machines == self.machines:
            return self
        if machines not in self._by_machines:
            pairs = zip(self.stations, machines, strict=True)
            stations = tuple(replace(station, machines=count) for station, count in pairs)
            self._by_machines[machines] = replace(self, stations=stations)
        return self._by_machines[machines]

    @cached_property
    def _by_machines(self) -> dict[tuple[int, ...], "Line"]:
        return {}

    @cached_property
    def expected_yield(self) -> float:
        return 1 - sum(load.scrapped for load in self.workloads)

    @property
    def gap_ticks(self) -> int:
        """How long a gap takes to travel back one position in a queue."""
        return ticks(self.move_time) if self.release == "singulated" else 0

    @cached_property
    def single_machine_times(self) -> list[float]:
        """Return the seconds that a part started needs at each station, without stops or changeovers."""
        stations = zip(self.workloads, self.move_times, strict=True)
        return [load.visits * move + load.working for load, move in stations]

    @cached_property
    def pace(self) -> float:
        stations = zip(self.single_machine_times, self.machines, strict=True)
        return max(time / machines for time, machines in stations)

    def free_lap(self, buffers: Sequence[int]) -> float:
        """Seconds that a part started holds its pallet, were there no stops, changeovers or queues."""
        stations = zip(self.workloads, buffers, self.move_times, strict=True)
        return sum(
            load.visits * (size * self.move_time + move) + load.working for load, size, move in stations
        )


class Design(NamedTuple):
    """`buffers[i]` spaces lie in front of station i. `operators` and `machines`, when given, replace the
    line's. An open line has 0 pallets."""

    buffers: tuple[int, ...]
    pallets: int
    operators: int | None = None
    machines: tuple[int, ...] | None = None

    def crew(self, line: Line) -> int:
        return self.operators or line.operators

    def machines_on(self, line: Line) -> tuple[int, ...]:
        return self.machines or line.machines

    def positions(self, line: Line) -> int:
        return sum(self.buffers) + sum(self.machines_on(line))

    def most_parts(self, line: Line) -> int:
        """That can be on the line at once."""
        return self.positions(line) if line.is_open else self.pallets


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
        """The ends of the measured time, in ticks."""
        return ticks(self.warmup), ticks(self.length)

    @property
    def replication_numbers(self) -> range:
        return range(self.first_replication, self.first_replication + self.replications)


def infeasibility(line: Line, design: Design) -> tuple[str, str] | None:
    """The design's key that keeps it from running, and why. None when it runs."""
    if line.is_open:
        if design.pallets:
            return "pallets", "an open line has no pallets: leave them out, or make the layout a loop"
        if design.buffers[0]:
            return "buffers", "an open line always has a part for its first station: make the first buffer 0"
        return None
    pallets, machines, positions = design.pallets, design.machines_on(line), design.positions(line)
    for loop in line.routing.loops:
        positions -= sum(design.buffers[place] + machines[place] for place in loop.menders)
    if pallets < positions:
        return None
    if not line.is_plain(machines):
        most = positions - 1
        cause = (
            f"{pallets} pallets, but the main line has {positions} positions, and with parallel machines, "
            "scrap, rework or several products one must stay free"
        )
    elif pallets <= (most := positions - (line.release == "singulated")):
        return None
    elif pallets > positions:
        cause = f"{pallets} pallets, but the ring has {positions} positions"
    else:
        cause = f"{pallets} pallets fill all {positions} positions, which gridlocks a singulated line"
    return "pallets", f"{cause}: use at most {most} pallets or add buffer spaces"
