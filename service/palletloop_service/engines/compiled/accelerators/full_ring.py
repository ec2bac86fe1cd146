"""Counts the departures of a full ring, where every pallet moves at once and the buffers play no part."""

import numpy as np

from ...jit import Ints, inline, kernel
from .crew_schedule import STATION_BITS
from .draw_window import DURATION, LANE, ROUND, STATION, Window, WindowedDraws


@inline
def _insert(values: Ints, count: int, value: int) -> None:
    """Insert a value among the first `count`, which are sorted latest first."""
    while count and values[count - 1] < value:
        values[count] = values[count - 1]
        count -= 1
    values[count] = value


@inline
def _longest_step(draws: Window, row: int, count: int, lane: int, lanes: int) -> float:
    longest = 0.0
    for station in range(count):
        longest = max(longest, draws.steps[(row + station) * lanes + lane])
    return longest


@kernel
def index_rounds(
    draws: Window,
    lane: int,
    lanes: int,
    marks: tuple[int, int],
    clock: int,
    calls: Ints,
    free: Ints,
    departures: Ints,
) -> int:
    """Take a lane through a window, and return its clock. `calls` and `free` are scratch."""
    count, crew, stop, horizon = len(calls) // 2, len(free), 0, marks[1] + 1
    usual = _longest_step(draws, 0, count, lane, lanes)
    for round_ in range(draws.start, draws.end):
        row, waiting = (round_ - draws.start) * draws.stride, 0
        took = int(min(_longest_step(draws, row, count, lane, lanes) if draws.stride else usual, horizon))
        while draws.stops[stop, ROUND] == round_:
            if draws.stops[stop, LANE] == lane:
                station = draws.stops[stop, STATION]
                ready = int(min(draws.steps[(row + station) * lanes + lane], horizon))
                _insert(calls, waiting, ready << STATION_BITS | station)
                calls[count + station], waiting = draws.stops[stop, DURATION], waiting + 1
            stop += 1
        for operator in range(crew if waiting else 0):
            free[operator] = 0
        for place in range(waiting - 1, -1, -1):
            duration = calls[count + (calls[place] & ((1 << STATION_BITS) - 1))]
            done = min(max(calls[place] >> STATION_BITS, free[crew - 1]) + duration, horizon)
            _insert(free, crew - 1, done)
            took = max(took, done)
        clock += took
        if clock >= horizon:
            break
        departures[0] += clock <= marks[0]
        departures[1] += 1
    return clock


def full_ring_departures(draws: WindowedDraws, stations: int, crew: int, marks: tuple[int, int]) -> Ints:
    """Return every station's departures as [replication, mark]. The draws must have no overlap."""
    departures, clocks = np.zeros((draws.replications, 2), np.int64), [0] * draws.replications
    calls, free = np.empty(2 * stations, np.int64), np.empty(min(crew, stations), np.int64)
    window = draws.rewind()
    while True:
        for lane, clock in enumerate(clocks):
            if clock <= marks[1]:
                clocks[lane] = index_rounds(
                    window, lane, draws.lanes, marks, clock, calls, free, departures[lane]
                )
        if min(clocks) > marks[1]:
            return departures
        window = draws.advance()
