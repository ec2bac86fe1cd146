"""Counts the departures of a full ring, where every pallet moves at once and the buffers play no part."""

import numpy as np

from ...jit import Ints, inline, kernel
from .crew_schedule import STATION_BITS
from .draw_window import DURATION, LANE, ROUND, STATION, Tape, Window


@inline
def _insert(values: Ints, count: int, value: int) -> None:
    """Into the first `count` values, which are sorted latest first."""
    while count and values[count - 1] < value:
        values[count] = values[count - 1]
        count -= 1
    values[count] = value


@inline
def _longest_step(tape: Window, row: int, count: int, lane: int, lanes: int) -> float:
    longest = 0.0
    for station in range(count):
        longest = max(longest, tape.steps[(row + station) * lanes + lane])
    return longest


@kernel
def _index(
    tape: Window,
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
    usual = _longest_step(tape, 0, count, lane, lanes)
    for round_ in range(tape.start, tape.end):
        row, waiting = (round_ - tape.start) * tape.stride, 0
        took = int(min(_longest_step(tape, row, count, lane, lanes) if tape.stride else usual, horizon))
        while tape.stops[stop, ROUND] == round_:
            if tape.stops[stop, LANE] == lane:
                station = tape.stops[stop, STATION]
                ready = int(min(tape.steps[(row + station) * lanes + lane], horizon))
                _insert(calls, waiting, ready << STATION_BITS | station)
                calls[count + station], waiting = tape.stops[stop, DURATION], waiting + 1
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


def lockstep_departures(tape: Tape, stations: int, crew: int, marks: tuple[int, int]) -> Ints:
    """As [replication, mark]; they are the same at every station. The tape must have no overlap."""
    departures, clocks = np.zeros((tape.replications, 2), np.int64), [0] * tape.replications
    calls, free = np.empty(2 * stations, np.int64), np.empty(min(crew, stations), np.int64)
    window = tape.rewind()
    while True:
        for lane, clock in enumerate(clocks):
            if clock <= marks[1]:
                clocks[lane] = _index(window, lane, tape.lanes, marks, clock, calls, free, departures[lane])
        if min(clocks) > marks[1]:
            return departures
        window = tape.advance()
