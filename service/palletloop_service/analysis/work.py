"""How much work a request asks for, worked out before any of it is done.

The unit is one visit of a pallet to a station. Random draws and stops count as more visits.
"""

import math
from dataclasses import dataclass

from ..engines import Engine
from ..model.line import Line, Run
from ..model.times import TICKS_PER_SECOND

LONGEST_RUN = 4e9  # seconds; its microseconds stay exact in a float
# What a random draw, a stop, and starting a station each cost, in visits of that engine.
_WEIGHTS: dict[Engine, tuple[float, float, float]] = {"compiled": (4, 8, 2000), "salabim": (0.05, 3, 60)}


class TooMuchWork(Exception):
    """`fits` holds the largest value of one field that would be accepted, the others staying as they are."""

    def __init__(self, field: str, message: str, fits: dict[str, float]) -> None:
        super().__init__(message)
        self.field, self.fits = field, fits


def visits_per_station(line: Line, length: float) -> float:
    """An upper bound on the cycles that the slowest station can fit in this time.

    Lorden's bound adds the squared coefficient of variation to the mean count; thirty times that leaves no
    lucky seed that passes it by much.
    """
    return min(
        length / max(line.move_time + cycle.mean, 1 / TICKS_PER_SECOND)
        + 30 * (cycle.sd / cycle.mean) ** 2
        + 1
        for cycle in (station.cycle_time for station in line.stations)
    )


def work_per_product(engine: Engine, line: Line) -> float:
    draw, stop, _ = _WEIGHTS[engine]
    crowding = 1 + len(line.stations) / 64  # waiting calls are kept in order
    return sum(
        1
        + draw * (station.cycle_time.is_random + 2 * station.stops_per_cycle)
        + stop * crowding * min(1, station.stops_per_cycle)
        for station in line.stations
    )


def work_per_run(engine: Engine, line: Line, length: float, pallets: int) -> float:
    # A fast station can be ahead of the slowest by every pallet; draws come in blocks.
    rounds = visits_per_station(line, length) + pallets + (256 if engine == "compiled" else 8)
    return rounds * work_per_product(engine, line) + _WEIGHTS[engine][2] * len(line.stations)


@dataclass(frozen=True)
class WorkLimits:
    compiled: float = 1e10
    salabim: float = 1e7
    designs: int = 5000
    station_runs: int = 500_000  # designs × replications × stations: this bounds memory

    def of(self, engine: Engine) -> float:
        return self.compiled if engine == "compiled" else self.salabim

    def check_designs(self, designs: int, room: float = math.inf) -> None:
        if designs > (most := min(self.designs, room)):
            message = f"{designs:,} designs are too many for one request of this run: send at most {most:,}"
            raise TooMuchWork("designs", message, {"designs": most})

    def check(self, engine: Engine, line: Line, run: Run, pallets: int, designs: int = 1) -> None:
        """Raises TooMuchWork, saying what would fit."""
        each, limit = work_per_run(engine, line, run.length, pallets), self.of(engine)
        runs = min(int(limit // each), self.station_runs // len(line.stations))
        if designs * run.replications <= runs:
            self.check_designs(designs)
            return
        hint = ', or use engine "compiled", which gives the same results' if engine == "salabim" else ""
        if runs >= run.replications:
            self.check_designs(designs, runs // run.replications)
        if runs:
            message = (
                f"{run.replications:,} replications are too many for one request: ask for at most {runs:,}"
            )
            raise TooMuchWork("run.replications", message + hint, {"designs": 1, "replications": runs})
        asked = f"one run would take about {each:.2g} visits, and the {engine} engine's limit is {limit:.2g}"
        if longest := self.longest_run(engine, line, pallets, 1):
            message = f"{asked}: use a length of at most {longest:,.10g} s"
            raise TooMuchWork("run.length", message + hint, {"length": longest})
        raise TooMuchWork("line", f"{asked}: use fewer pallets or less erratic times{hint}", {})

    def longest_run(self, engine: Engine, line: Line, pallets: int, runs: int) -> float:
        """The length at which this many runs fit, rounded down to three digits; 0 if there is none."""
        low, high = 0.0, LONGEST_RUN
        for _ in range(60):
            middle = (low + high) / 2
            fits = work_per_run(engine, line, middle, pallets) * runs <= self.of(engine)
            low, high = (middle, high) if fits else (low, middle)
        if low < 1 / TICKS_PER_SECOND:
            return 0
        digit = 10.0 ** (math.floor(math.log10(low)) - 2)
        return math.floor(low / digit) * digit
