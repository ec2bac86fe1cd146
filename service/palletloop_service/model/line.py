"""The line, a design for it, and the run that measures it. Times are in seconds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from .times import Time, fixed, ticks

Release = Literal["train", "singulated"]
NO_TIME = fixed(0)


@dataclass(frozen=True)
class Station:
    name: str
    cycle_time: Time
    jam_probability: float = 0.0
    clear_time: Time = NO_TIME
    mtbf: float | None = None
    repair_time: Time = NO_TIME

    @property
    def breakdowns_per_cycle(self) -> float:
        return self.cycle_time.mean / self.mtbf if self.mtbf else 0.0

    @property
    def stops_per_cycle(self) -> float:
        return self.jam_probability + self.breakdowns_per_cycle

    @property
    def stop_time_per_cycle(self) -> float:
        return self.jam_probability * self.clear_time.mean + self.breakdowns_per_cycle * self.repair_time.mean


@dataclass(frozen=True)
class Line:
    stations: tuple[Station, ...]
    move_time: float = 1.0
    operators: int = 1
    release: Release = "train"

    @property
    def gap_ticks(self) -> int:
        """How long a gap takes to travel back one position in a queue."""
        return ticks(self.move_time) if self.release == "singulated" else 0

    @property
    def pace(self) -> float:
        """Seconds a product at the slowest station, were there no stops."""
        return self.move_time + max(station.cycle_time.mean for station in self.stations)


class Design(NamedTuple):
    """`buffers[i]` spaces lie in front of station i. `operators`, when given, replaces the line's."""

    buffers: tuple[int, ...]
    pallets: int
    operators: int | None = None

    @property
    def positions(self) -> int:
        return sum(self.buffers) + len(self.buffers)

    def crew(self, line: Line) -> int:
        return self.operators or line.operators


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


def infeasibility(line: Line, design: Design) -> str | None:
    """Why no pallet can ever move in this design, or None when it runs."""
    positions = design.positions
    if design.pallets < positions:
        return None
    most = positions - (line.release == "singulated")
    if design.pallets <= most:
        return None
    cause = (
        f"{design.pallets} pallets, but the ring has {positions} positions"
        if design.pallets > positions
        else f"{design.pallets} pallets fill all {positions} positions, which gridlocks a singulated line"
    )
    return f"{cause}: use at most {most} pallets or add buffer spaces"
