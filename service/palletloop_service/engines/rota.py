"""The crew's schedule for the sweep, which meets calls in order of visit and not of time.

A rota holds one replication's recent calls in order of time, in a circular array. Booking a call in its
place can move the finish of later calls; the sweep then goes back over the rounds that used them.
"""

from .draws import NEVER
from .jit import Ints, inline
from .recurrence import STATION_BITS
from .tape import DURATION, ROUND, STATION

CALLS = 128  # a power of two
_WRAP = CALLS - 1
# A row: the call's time and station, its round and station, how long it takes, when it is cleared, and
# then when each operator is free once it has been taken, earliest first.
CALL, VISIT, CLEARING, FINISH, FREE = range(5)
LOST = -1


@inline
def clear_rota(rota: Ints) -> int:
    """Returns the number of rows: one, which stands before every real call."""
    rota[0, :] = 0
    rota[0, CALL] = rota[0, VISIT] = -1
    return 1


@inline
def _copy(source: Ints, target: Ints) -> None:
    for column in range(FREE):
        target[column] = source[column]


@inline
def _assign(previous: Ints, row: Ints, crew: int, horizon: int) -> int:
    """Give the call to the operator who is free first, and return when it is cleared."""
    finish = min(max(row[CALL] >> STATION_BITS, previous[FREE]) + row[CLEARING], horizon)
    carried = finish
    for operator in range(crew - 1):
        other = previous[FREE + operator + 1]
        row[FREE + operator], carried = min(carried, other), max(carried, other)
    row[FREE + crew - 1] = carried
    return int(finish)


@inline
def book(
    rota: Ints, rows: int, is_new: bool, time: int, stop: Ints, crew: int, horizon: int
) -> tuple[int, int, int]:
    """Enter the call for a stop of the tape, or correct its time. For a new call, `rows` already counts it.

    Returns when it is cleared, the earliest round of another call whose finish has moved (LOST if the call
    lies further back than the rota), and the rows touched.
    """
    call, visit = time << STATION_BITS | stop[STATION], stop[ROUND] << STATION_BITS | stop[STATION]
    place, oldest = rows - 1, max(0, rows - CALLS)
    if not is_new:
        while rota[place & _WRAP, VISIT] != visit:
            place -= 1
            if place <= oldest:
                return time, LOST, 0
        if rota[place & _WRAP, CALL] == call:
            return rota[place & _WRAP, FINISH], NEVER, 1 + (rows - place) // 8
    first = place
    while rota[(place - 1) & _WRAP, CALL] > call:
        _copy(rota[(place - 1) & _WRAP], rota[place & _WRAP])
        place -= 1
        if place <= oldest:
            return time, LOST, 0
    while place < rows - 1 and rota[(place + 1) & _WRAP, CALL] < call:
        _copy(rota[(place + 1) & _WRAP], rota[place & _WRAP])
        place += 1
    own = rota[place & _WRAP]
    own[CALL], own[VISIT], own[CLEARING] = call, visit, stop[DURATION]
    first, moved = min(first, place), NEVER
    for later in range(first, rows):
        row = rota[later & _WRAP]
        finish = _assign(rota[(later - 1) & _WRAP], row, crew, horizon)
        if later != place and finish != row[FINISH]:
            moved = min(moved, row[VISIT] >> STATION_BITS)
        row[FINISH] = finish
    return own[FINISH], moved, rows - first
