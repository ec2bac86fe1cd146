"""Works out how much work a request asks for, before any of it is done.

The unit is one visit of a pallet to a station. Random draws and stops count as more visits.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..engines import Engine
from ..engines.plain import is_plain
from ..model.line import Design, Line, Run, once_a_line
from ..model.staffing import head_counts
from ..model.times import TICKS_PER_SECOND

LONGEST_RUN = 4e9  # seconds; its microseconds stay exact in a float


class _Weights(NamedTuple):
    """Each weight is in visits of a plain line on that engine."""

    visit: float  # of any other line
    turn: float  # more, for a departure that has rivals
    call: float  # more, for a cycle that needs a worker
    person: float  # more, for each of those who might take that call
    part: float  # more, for each part that a feeder hands on
    draw: float
    stop: float
    start: float  # of a machine
    space: float  # to set up one of the extra spaces


_WEIGHTS = {
    "compiled": _Weights(visit=8, turn=10, call=22, person=0.5, part=8, draw=4, stop=8, start=2000, space=2),
    "salabim": _Weights(
        visit=1, turn=0.5, call=1.5, person=0.01, part=0.5, draw=0.05, stop=3, start=60, space=0.001
    ),
}
_USUAL_BUFFER = 1000  # spaces
_PARTS_DRAWN_AHEAD = {"compiled": 256, "salabim": 8}  # draws come in blocks


class TooMuchWork(Exception):
    """`fits` holds the largest value of one field that would be accepted, the others staying as they are."""

    def __init__(self, field: str, message: str, fits: dict[str, float]) -> None:
        super().__init__(message)
        self.field, self.fits = field, fits


def most_cycles(line: Line, place: int, length: float) -> float:
    """Return an upper bound on the cycles that a station can fit in this time.

    Lorden's bound adds the squared coefficient of variation to the mean count; thirty times that leaves no
    lucky seed that passes it by much.
    """
    seconds, spread = _paces(line)[place]
    return line.machines[place] * (length / seconds + 30 * spread**2 + 1)


@once_a_line
def _paces(line: Line) -> list[tuple[float, float]]:
    return [_pace(line, place) for place in range(len(line.stations))]


def _pace(line: Line, place: int) -> tuple[float, float]:
    """Return the least mean time of a station's cycle, and the largest coefficient of variation."""
    station, load = line.stations[place], line.workloads[place]
    move = line.move_times[place] * (load.parts / load.cycles if load.cycles else 1)
    first_passes = [station.cycle_of(product) for product in range(len(line.mix.amounts))]
    cycle = min(time.mean for time in first_passes)
    if station.rework_time:
        cycle += station.rework_probability * (station.rework_time.mean - cycle)
    spread = max(time.sd / time.mean for time in station.working_times)
    return max(move + cycle, 1 / TICKS_PER_SECOND), spread


def most_parts_started(line: Line, length: float, held: int) -> float:
    """Return an upper bound on the parts that start in this time.

    The slowest station limits them, but others can be ahead of it by all the parts that are `held`. Feeders
    that run ahead count as the parts that they would supply.
    """
    supplied = (
        line.workloads[place].parts - line.workloads[place].scrapped for place in line.routing.feeders
    )
    ahead = held / min([1.0, *supplied])
    bounds = []
    for place, load in enumerate(line.workloads):
        if not load.cycles:
            continue
        cycles = most_cycles(line, place, length)
        luck = 30 * (load.cycles < 1)
        if line.routing.feeders:
            bounds.append((cycles + luck) / load.cycles + ahead / min(1, load.cycles))
        else:
            bounds.append((cycles + held + luck) / load.cycles)
    return min(bounds)


def work_per_product(engine: Engine, line: Line) -> float:
    return _work_per_part(line)[engine] / line.expected_yield


@once_a_line
def _work_per_part(line: Line) -> dict[str, float]:
    return {engine: _weighed(weights, line) for engine, weights in _WEIGHTS.items()}


def _weighed(weights: _Weights, line: Line) -> float:
    visit, turn, call, person, part, draw, stop, *_ = weights
    crowding = 1 + len(line.stations) / 64  # waiting calls are kept in order
    contested = line.routing.always_contested(line.stations, line.is_open)
    people = head_counts(line)
    total, is_accelerated = 0.0, is_plain(line)
    for place, (station, load) in enumerate(zip(line.stations, line.workloads, strict=True)):
        has_rivals = place in contested or station.machines > 1
        each = 1 if is_accelerated else visit + turn * has_rivals * (1 + station.machines / 4)
        draws = load.cycles * station.has_random_cycle + 2 * (load.stops + load.scrapped + load.reworked)
        total += (
            max(load.visits, load.cycles) * each
            + draw * draws
            + stop * crowding * min(load.cycles, load.stops)
        )
        if station.worker is not None:
            choosing = person * people[line.team_places[station.worker]]
            draws_manual_time = bool(station.manual_time and station.manual_time.is_random)
            total += load.cycles * (call * crowding + choosing + draw * draws_manual_time)
        if station.feeds is not None:
            total += load.parts * part
    return total


def extra_spaces(design: Design) -> int:
    """Return the spaces of long buffers, which take more setting up than a machine's start covers."""
    return sum(size - _USUAL_BUFFER for size in design.buffers if size > _USUAL_BUFFER)


def work_per_run(engine: Engine, line: Line, length: float, held: int, spaces: int = 0) -> float:
    """Return the work of a replication, on a design with this many extra spaces that holds `held` parts."""
    parts = most_parts_started(line, length, held) + _PARTS_DRAWN_AHEAD[engine]
    setting_up = _WEIGHTS[engine].start * sum(line.machines) + _WEIGHTS[engine].space * spaces
    return parts * _work_per_part(line)[engine] + setting_up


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

    def check(
        self, engine: Engine, line: Line, run: Run, held: int, designs: int = 1, spaces: int = 0
    ) -> None:
        """Raise TooMuchWork, saying what would fit, if the request asks for more than the limits."""
        each, limit = work_per_run(engine, line, run.length, held, spaces), self.of(engine)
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
        if longest := self.longest_run(engine, line, held, runs=1, spaces=spaces):
            message = f"{asked}: use a length of at most {longest:,.10g} s"
            raise TooMuchWork("run.length", message + hint, {"length": longest})
        raise TooMuchWork("line", f"{asked}: use fewer pallets or spaces, or less erratic times{hint}", {})

    def longest_run(self, engine: Engine, line: Line, held: int, runs: int, spaces: int = 0) -> float:
        """Return the length at which this many runs fit, rounded down to three digits, or 0 if none does."""
        low, high = 0.0, LONGEST_RUN
        for _ in range(60):
            middle = (low + high) / 2
            fits = work_per_run(engine, line, middle, held, spaces) * runs <= self.of(engine)
            low, high = (middle, high) if fits else (low, middle)
        if low < 1 / TICKS_PER_SECOND:
            return 0
        digit = 10.0 ** (math.floor(math.log10(low)) - 2)
        return math.floor(low / digit) * digit
