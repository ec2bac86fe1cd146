"""Keeps the crew's schedule for the vector kernel, which meets calls in order of visit and not of time.

A schedule holds one replication's recent calls in order of time, in a circular array whose length is a power
of two. Booking a call in its place can move the finish of later calls; the vector kernel then goes back over
the rounds that used them.
"""

from ...draws.laws import NEVER
from ...jit import Ints, inline
from ...memory import item, put
from .draw_window import DURATION, ROUND, STATION

# A row: the call's time and station, its round and station, how long it takes, when it is cleared, and
# then when each operator is free once it has been taken, earliest first.
CALL, VISIT, CLEARING, FINISH, FREE = range(5)
LOST = -1
STATION_BITS = 10  # a call sorts as its time, then its station


@inline
def clear_schedule(schedule: Ints) -> int:
    """Empty the schedule, and return its number of rows: one, which stands before every real call."""
    schedule[0, :] = 0
    schedule[0, CALL] = schedule[0, VISIT] = -1
    return 1


@inline
def _copy(source: Ints, target: Ints) -> None:
    for column in range(FREE):
        target[column] = source[column]


@inline
def _assign(previous: Ints, row: Ints, crew: int, horizon: int) -> int:
    """Give the call to the operator who is free first, and return when it is cleared."""
    finish = min(max(row[CALL] >> STATION_BITS, previous[FREE]) + row[CLEARING], horizon)
    for column in range(FREE, FREE + crew - 1):
        put(row, column, min(item(previous, column + 1), max(item(previous, column), finish)))
    put(row, FREE + crew - 1, max(item(previous, FREE + crew - 1), finish))
    return int(finish)


@inline
def book(
    schedule: Ints, rows: int, is_new: bool, time: int, stop: Ints, crew: int, horizon: int
) -> tuple[int, int, int]:
    """Enter the call for a stop, or correct its time. For a new call, `rows` already counts it.

    Returns when it is cleared, the earliest round of another call whose finish has moved (LOST if the call
    lies further back than the schedule), and the rows touched.
    """
    call, visit = time << STATION_BITS | stop[STATION], stop[ROUND] << STATION_BITS | stop[STATION]
    place, oldest, wrap = rows - 1, max(0, rows - len(schedule)), len(schedule) - 1
    if not is_new:
        while schedule[place & wrap, VISIT] != visit:
            place -= 1
            if place <= oldest:
                return time, LOST, 0
        if schedule[place & wrap, CALL] == call:
            return schedule[place & wrap, FINISH], NEVER, 1 + (rows - place) // 8
    first = place
    while schedule[(place - 1) & wrap, CALL] > call:
        _copy(schedule[(place - 1) & wrap], schedule[place & wrap])
        place -= 1
        if place <= oldest:
            return time, LOST, 0
    while place < rows - 1 and schedule[(place + 1) & wrap, CALL] < call:
        _copy(schedule[(place + 1) & wrap], schedule[place & wrap])
        place += 1
    booked = schedule[place & wrap]
    booked[CALL], booked[VISIT], booked[CLEARING] = call, visit, stop[DURATION]
    first, moved = min(first, place), NEVER
    for later in range(first, rows):
        row = schedule[later & wrap]
        finish = _assign(schedule[(later - 1) & wrap], row, crew, horizon)
        if later != place and finish != row[FINISH]:
            moved = min(moved, row[VISIT] >> STATION_BITS)
        row[FINISH] = finish
    return booked[FINISH], moved, rows - first
