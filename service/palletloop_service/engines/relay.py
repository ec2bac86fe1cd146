"""Counts departures in the order of `recurrence`, without its statistics.

It takes the runs that the sweep gives up: a long line with a busy crew has too many calls out of order.
"""

import numpy as np

from ..model.line import Design, Line
from ..model.times import ticks
from .draws import BLOCK, NEVER, STREAM_SIZE, Laws, draw_visits, has_random_cycle, open_stream
from .jit import Ints, helper, inline, kernel
from .lanes import item, put
from .recurrence import STATION_BITS, insert
from .tally import starting_pallets

# A station's row. BEFORE and AFTER are where its neighbours' rows start. EVENT is its next visit that ends
# in a stop or needs new draws.
VISIT, CLOCK, STATE, EVENT, EARLY, IS_QUEUED, BEFORE, AFTER, PALLETS, GAPS, TRAVEL, GAP_TRAVEL = range(12)
CYCLES, CYCLE_MASK, STOP, STOPS, DRAWN = range(12, 17)
_ROW_BITS = 5
RUNNING, CLEARED, HALTED = range(3)


@inline
def _depart(rows: Ints, leaves: Ints, at: int, visit: int, done: int, bits: int) -> int:
    """Note when this visit's pallet leaves.

    A station's last departures lie at its row's place in `leaves`.
    """
    mask = (1 << bits) - 1
    room = item(
        leaves, (item(rows, at + AFTER) >> _ROW_BITS << bits) + ((visit - item(rows, at + GAPS)) & mask)
    )
    leave: int = max(done, room + item(rows, at + GAP_TRAVEL))
    put(leaves, (at >> _ROW_BITS << bits) + (visit & mask), leave)
    return leave


@inline
def _ready(rows: Ints, leaves: Ints, blocks: Ints, at: int, visit: int, clock: int, bits: int) -> int:
    """Before the move into the station is added."""
    cell = (item(rows, at + BEFORE) >> _ROW_BITS << bits) + (
        (visit - item(rows, at + PALLETS)) & ((1 << bits) - 1)
    )
    cycle = item(blocks, item(rows, at + CYCLES) + (visit & item(rows, at + CYCLE_MASK)))
    return max(clock, item(leaves, cell) + item(rows, at + TRAVEL)) + cycle  # type: ignore[no-any-return]


@helper
def _next_event(laws: Laws, station: int, row: Ints, stream: Ints, block: Ints) -> None:
    if row[VISIT] == row[DRAWN] and row[STATE] == RUNNING:
        row[STOPS] = draw_visits(laws, station, stream, BLOCK, block[0], block[1], block[2])
        row[STOP], row[DRAWN] = 0, row[DRAWN] + BLOCK
    row[EVENT] = row[DRAWN] - (BLOCK - block[1, row[STOP]] if row[STOP] < row[STOPS] else 0)


@helper
def _advance(
    rows: Ints,
    leaves: Ints,
    blocks: Ints,
    queue: Ints,
    calls: Ints,
    move: int,
    marks: tuple[int, int],
    bits: int,
) -> int:
    """Advance queued stations until none can. Returns -1 then, or earlier a station that needs new draws.

    `queue` and `calls` end with their own counters.
    """
    last = len(queue) - 2
    head, tail, undrawn = item(queue, last), item(queue, last + 1), -1
    while head < tail and undrawn < 0:
        at = item(queue, head & (last - 1))
        head += 1
        put(rows, at + IS_QUEUED, 0)
        first = visit = item(rows, at + VISIT)
        clock, state, event = item(rows, at + CLOCK), item(rows, at + STATE), item(rows, at + EVENT)
        before, after, early = item(rows, at + BEFORE), item(rows, at + AFTER), 0
        fed, drained = (
            item(rows, before + VISIT) + item(rows, at + PALLETS),
            item(rows, after + VISIT) + item(rows, at + GAPS),
        )
        end = visit if state == HALTED else min(fed, drained, event)
        while visit < end:
            done = clock if state == CLEARED else _ready(rows, leaves, blocks, at, visit, clock, bits) + move
            clock, state = _depart(rows, leaves, at, visit, done, bits), RUNNING
            if clock > marks[1]:
                state = HALTED
                break
            early, visit = early + (clock <= marks[0]), visit + 1
        if visit == event and state == RUNNING:
            if visit == item(rows, at + DRAWN):
                undrawn = at >> _ROW_BITS
            elif visit < fed:
                clock, state = _ready(rows, leaves, blocks, at, visit, clock, bits) + move, HALTED
                if clock <= marks[1]:
                    insert(calls, calls[-1], clock << STATION_BITS | at >> _ROW_BITS)
                    calls[-1] += 1
        put(rows, at + VISIT, visit), put(rows, at + CLOCK, clock), put(rows, at + STATE, state)
        put(rows, at + EARLY, item(rows, at + EARLY) + early)
        for other in (after, before):  # without a branch, which could not be predicted
            is_new = (visit > first) & (item(rows, other + IS_QUEUED) == 0)
            (
                put(queue, tail & (last - 1), other),
                put(rows, other + IS_QUEUED, item(rows, other + IS_QUEUED) | is_new),
            )
            tail += is_new
    put(queue, last, head), put(queue, last + 1, tail)
    return undrawn


@kernel
def _run(
    laws: Laws,
    seed: int,
    number: int,
    rows: Ints,
    leaves: Ints,
    streams: Ints,
    blocks: Ints,
    queue: Ints,
    calls: Ints,
    free: Ints,
    move: int,
    marks: tuple[int, int],
    bits: int,
) -> None:
    wrap = len(queue) - 3
    for station in range(len(rows)):
        open_stream(laws, seed, number, station, streams[station])
        rows[station, CYCLE_MASK] = (BLOCK - 1) * has_random_cycle(laws, station)
        rows[station, IS_QUEUED], queue[station], queue[-1] = 1, station << _ROW_BITS, station + 1
    while True:
        station = _advance(rows, leaves, blocks, queue, calls, move, marks, bits)
        if station < 0:
            if not calls[-1]:
                return
            calls[-1] -= 1
            station = calls[calls[-1]] & ((1 << STATION_BITS) - 1)
            row = rows[station]
            row[CLOCK] = min(max(row[CLOCK], free[-1]) + blocks[station, 2, row[STOP]], marks[1] + 1)
            insert(free, len(free) - 1, row[CLOCK])
            row[STOP], row[STATE] = row[STOP] + 1, CLEARED
        _next_event(laws, station, rows[station], streams[station], blocks[station])
        rows[station, IS_QUEUED], queue[queue[-1] & wrap] = 1, station << _ROW_BITS
        queue[-1] += 1


def relay_departures(
    line: Line, laws: Laws, design: Design, seed: int, replication: int, marks: tuple[int, int]
) -> Ints:
    """As [mark, station]. The ring must not be full."""
    count, bits = len(design.buffers), (max(design.buffers) + 2).bit_length()
    buffers, dealt, places = (
        np.array(design.buffers),
        starting_pallets(design.buffers, design.pallets),
        np.arange(count),
    )
    after, move = (places + 1) % count, ticks(line.move_time)
    rows = np.zeros((count, 1 << _ROW_BITS), np.int64)
    rows[:, BEFORE], rows[:, AFTER] = (places - 1) % count << _ROW_BITS, after << _ROW_BITS
    rows[:, PALLETS], rows[:, GAPS] = dealt, (buffers + 1 - dealt)[after]
    rows[:, TRAVEL], rows[:, GAP_TRAVEL] = buffers * move, buffers[after] * line.gap_ticks
    rows[:, CYCLES] = places * 3 * BLOCK
    leaves = np.full(count << bits, -NEVER, np.int64)
    streams, blocks = np.empty((count, STREAM_SIZE), np.int64), np.empty((count, 3, BLOCK), np.int64)
    queue, calls, free = (
        np.zeros(size, np.int64)
        for size in ((1 << count.bit_length()) + 2, count + 1, min(design.crew(line), count))
    )
    _run(laws, seed, replication, rows, leaves, streams, blocks, queue, calls, free, move, marks, bits)
    return rows[:, [EARLY, VISIT]].T
