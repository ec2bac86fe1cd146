"""Each station's cycle times and stops, visit by visit. Every engine reads them from here.

A stream belongs to one (seed, replication, station, purpose), so draws do not depend on the design,
the engine or the length of the run.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.line import Line
from ..model.times import Law, ticks
from .jit import Floats, Ints, inline, kernel
from .sampling import LONGEST_DRAW, draw, subkey, unit_exponential

CYCLE, CLEAR, REPAIR, JAM_GAP, FAILURE_GAP = range(5)  # purposes; also where a stream keeps each key
NEXT_VISIT, NEXT_JAM, JAMS, WORK_TO_FAILURE, FAILURES, STREAM_SIZE = range(5, 11)
NEVER = 2**61
BLOCK = 256  # visits drawn at a time, where a station draws for itself


class Laws(NamedTuple):
    """A line's random times in the form that kernels take."""

    table: Floats  # see `sampling.draw`
    starts: Ints  # [station, CYCLE | CLEAR | REPAIR] into `table`
    jam_scale: Floats  # mean of the exponential whose floor is the cycles between jams; -1 for no jams
    mtbf: Floats  # ticks; 0 for no breakdowns


def laws_of(line: Line) -> Laws:
    table: list[float] = []
    starts = []
    for station in line.stations:
        for time in (station.cycle_time, station.clear_time, station.repair_time):
            starts.append(len(table))
            table += [time.law, len(time.parameters), *time.parameters, 0]
    return Laws(
        np.array(table, dtype=np.float64),
        np.array(starts, dtype=np.int64).reshape(-1, 3),
        np.array([_jam_scale(station.jam_probability) for station in line.stations]),
        np.array([float(ticks(station.mtbf or 0)) for station in line.stations]),
    )


def _jam_scale(probability: float) -> float:
    if probability == 0:
        return -1.0
    return 0.0 if probability == 1 else min(-1 / math.log1p(-probability), float(NEVER))


@inline
def _gap(scale: float, key: int, index: int) -> int:
    return int(min(scale * unit_exponential(key, index), NEVER)) + 1


@inline
def has_random_cycle(laws: Laws, station: int) -> bool:
    return bool(laws.table[laws.starts[station, CYCLE]] != Law.FIXED.value)


@kernel
def open_stream(laws: Laws, seed: int, replication: int, station: int, stream: Ints) -> None:
    key = subkey(subkey(subkey(0, seed), replication), station)
    for purpose in range(NEXT_VISIT):
        stream[purpose] = subkey(key, purpose)
    stream[NEXT_VISIT] = stream[JAMS] = stream[FAILURES] = 0
    jam_scale, mtbf = laws.jam_scale[station], laws.mtbf[station]
    stream[NEXT_JAM] = _gap(jam_scale, stream[JAM_GAP], 0) - 1 if jam_scale >= 0 else NEVER
    stream[WORK_TO_FAILURE] = _gap(mtbf, stream[FAILURE_GAP], 0) if mtbf else NEVER


@kernel
def draw_visits(
    laws: Laws, station: int, stream: Ints, count: int, cycles: Ints, stop_visits: Ints, stop_times: Ints
) -> int:
    """Draw the station's next `count` visits, and return how many end in a stop.

    `stop_visits` count from the first visit drawn. A fixed cycle is written to `cycles[0]` alone.
    """
    table, starts, first = laws.table, laws.starts[station], stream[NEXT_VISIT]
    varies, mtbf = has_random_cycle(laws, station), laws.mtbf[station]
    for visit in range(count if varies else 1):
        cycles[visit] = max(1, draw(table, starts[CYCLE], stream[CYCLE], first + visit))
    stops, visit, work_left = 0, -1, stream[WORK_TO_FAILURE]
    while visit < count - 1:
        latest = min(stream[NEXT_JAM] - first, count - 1)
        if not mtbf:
            visit = latest
        elif varies:
            while work_left > 0 and visit < latest:
                visit += 1
                work_left -= cycles[visit]
        else:
            worked = min((work_left - 1) // cycles[0] + 1, latest - visit)
            visit += worked
            work_left -= worked * cycles[0]
        stop = 0
        if first + visit == stream[NEXT_JAM]:
            stop = draw(table, starts[CLEAR], stream[CLEAR], stream[JAMS])
            stream[JAMS] += 1
            stream[NEXT_JAM] += _gap(laws.jam_scale[station], stream[JAM_GAP], stream[JAMS])
        while work_left <= 0:
            stop = min(stop + draw(table, starts[REPAIR], stream[REPAIR], stream[FAILURES]), LONGEST_DRAW)
            stream[FAILURES] += 1
            work_left += _gap(mtbf, stream[FAILURE_GAP], stream[FAILURES])
        if stop:
            stop_visits[stops], stop_times[stops] = visit, stop
            stops += 1
    stream[NEXT_VISIT], stream[WORK_TO_FAILURE] = first + count, work_left
    return stops


@kernel
def draw_block(laws: Laws, station: int, stream: Ints, block: Ints) -> None:
    """The next BLOCK visits: cycles in `block[0]`, stop times (0 for none) in `block[1]`.

    Rows 2 and 3 are scratch.
    """
    stops = draw_visits(laws, station, stream, block.shape[1], block[0], block[2], block[3])
    if not has_random_cycle(laws, station):
        block[0, :] = block[0, 0]
    block[1, :] = 0
    for stop in range(stops):
        block[1, block[2, stop]] = block[3, stop]


def visits(laws: Laws, seed: int, replication: int, station: int) -> Iterator[tuple[int, int]]:
    """The (cycle, stop) of each visit to a station, in ticks, without end."""
    stream, block = np.empty(STREAM_SIZE, np.int64), np.empty((4, BLOCK), np.int64)
    open_stream(laws, seed, replication, station, stream)
    while True:
        draw_block(laws, station, stream, block)
        yield from zip(block[0].tolist(), block[1].tolist(), strict=True)
