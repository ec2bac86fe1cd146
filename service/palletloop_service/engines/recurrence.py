"""The compiled engine's general form: the recurrence of docs/model.md, with every statistic.

Each station advances as far as its terms are known and halts at a stop. When none can advance, the
earliest waiting call is the earliest that can ever come, so it is served.
"""

from typing import NamedTuple

import numpy as np

from ..model.line import Design, Line
from ..model.times import ticks
from .draws import BLOCK, STREAM_SIZE, Laws, draw_block, open_stream
from .jit import Ints, inline, kernel
from .lanes import item
from .tally import (
    BLOCKED,
    CLEARING,
    MOVING,
    STARVED,
    WAITING,
    WORKING,
    Tally,
    Watch,
    empty_tally,
    starting_pallets,
)

OVER = -1  # the state of a station whose next event lies past the end of the run
STATION_BITS = 10  # a call sorts as its time, then its station


class Ring(NamedTuple):
    buffers: Ints
    dealt: Ints
    move: int
    gap_move: int
    is_full: bool


class Progress(NamedTuple):
    """All by station, but `calls` and `operators`, which are sorted latest first."""

    visit: Ints
    state: Ints  # what it has to wait for: STARVED, WAITING, BLOCKED, or OVER
    clock: Ints  # since when
    leaves: Ints  # [station, visit modulo a power of two]
    streams: Ints
    blocks: Ints
    to_visit: Ints  # a circular queue of the stations that may be able to advance
    is_queued: Ints
    calls: Ints
    operators: Ints  # when each is free


@inline
def insert(values: Ints, count: int, value: int) -> None:
    """Into the first `count` values, which are sorted latest first."""
    while count and values[count - 1] < value:
        values[count] = values[count - 1]
        count -= 1
    values[count] = value


@inline
def _spend(tally: Tally, watch: Watch, station: int, visit: int, state: int, start: int, end: int) -> None:
    start, end = max(start, watch.warmup), min(end, watch.length)
    tally.times[station, state] += max(0, end - start)
    if watch.spans and end > start:
        if tally.span_count[0] < watch.spans:
            span = tally.spans[tally.span_count[0]]
            span[0], span[1], span[2], span[3], span[4] = station, start, end, state, visit
        tally.span_count[0] += 1


@inline
def _remaining(watch: Watch, time: int) -> int:
    return max(0, watch.length - max(time, watch.warmup))


@inline
def _leave(now: Progress, tally: Tally, watch: Watch, station: int, visit: int, time: int) -> None:
    is_last = station == len(now.visit) - 1
    now.leaves[station, visit & (now.leaves.shape[1] - 1)] = time
    tally.departures[0, station] += time <= watch.warmup
    tally.content[0 if is_last else station + 1] += _remaining(watch, time)
    if is_last and watch.batch and (time - 1) // watch.batch < len(tally.batches):
        tally.batches[(time - 1) // watch.batch] += 1


@inline
def _glide(
    ring: Ring,
    now: Progress,
    tally: Tally,
    watch: Watch,
    station: int,
    before: int,
    after: int,
    visit: int,
    clock: int,
) -> tuple[int, int]:
    """`_advance` for the usual visits: measured whole, without a stop, and with their draws at hand."""
    pallets, gaps = item(ring.dealt, station), item(ring.buffers, after) + 1 - item(ring.dealt, after)
    end = min(item(now.visit, before) + pallets, item(now.visit, after) + gaps, (visit + BLOCK - 1) & -BLOCK)
    if visit >= end or visit < max(pallets, gaps) or (watch.batch and after == 0):
        return visit, clock
    travel, gap_travel = item(ring.buffers, station) * ring.move, item(ring.buffers, after) * ring.gap_move
    size, block, first, since = now.leaves.shape[1], station * 4 * BLOCK, visit, clock
    starts = readies = leaves = 0
    while visit < end and not item(now.blocks, block + BLOCK + (visit & (BLOCK - 1))):
        start = max(clock, item(now.leaves, before * size + ((visit - pallets) & (size - 1))) + travel)
        ready = start + ring.move + item(now.blocks, block + (visit & (BLOCK - 1)))
        leave = max(ready, item(now.leaves, after * size + ((visit - gaps) & (size - 1))) + gap_travel)
        if leave > watch.length:
            break
        now.leaves[np.uint64(station), np.uint64(visit & (size - 1))] = clock = leave
        starts, readies, leaves, visit = starts + start, readies + ready, leaves + leave, visit + 1
    times, visits = tally.times[np.uint64(station)], visit - first
    times[STARVED] += starts - (since + leaves - clock)
    times[MOVING] += visits * ring.move
    times[WORKING] += readies - starts - visits * ring.move
    times[BLOCKED] += leaves - readies
    tally.content[np.uint64(station)] -= visits * watch.length - starts
    tally.content[np.uint64(after)] += visits * watch.length - leaves
    return visit, clock


@inline
def _advance(laws: Laws, ring: Ring, now: Progress, tally: Tally, watch: Watch, station: int) -> None:
    count, mask = len(ring.buffers), now.leaves.shape[1] - 1
    before, after = (station or count) - 1, 0 if station == count - 1 else station + 1
    travel, gap_travel = ring.buffers[station] * ring.move, ring.buffers[after] * ring.gap_move
    pallets, gaps = ring.dealt[station], ring.buffers[after] + 1 - ring.dealt[after]
    visit, state, clock = now.visit[station], now.state[station], now.clock[station]
    block = now.blocks[station]
    while True:
        if state == STARVED and clock >= watch.warmup and not watch.spans:
            visit, clock = _glide(ring, now, tally, watch, station, before, after, visit, clock)
        if state == STARVED:
            if visit - pallets >= now.visit[before]:
                break
            if visit & (BLOCK - 1) == 0:
                draw_block(laws, station, now.streams[station], block)
            start = clock
            if visit >= pallets:
                start = max(clock, now.leaves[before, (visit - pallets) & mask] + travel)
            ready = start + ring.move + block[0, visit & (BLOCK - 1)]
            _spend(tally, watch, station, visit, STARVED, clock, start)
            _spend(tally, watch, station, visit, MOVING, start, start + ring.move)
            _spend(tally, watch, station, visit, WORKING, start + ring.move, ready)
            tally.content[station] -= _remaining(watch, start)
            clock = ready
            state = OVER if ready > watch.length else WAITING if block[1, visit & (BLOCK - 1)] else BLOCKED
        if state != BLOCKED or visit - gaps >= now.visit[after]:
            break
        leave = clock
        if visit >= gaps:
            leave = max(clock, now.leaves[after, (visit - gaps) & mask] + gap_travel)
        _spend(tally, watch, station, visit, BLOCKED, clock, leave)
        clock = leave
        if leave > watch.length:
            state = OVER
            break
        _leave(now, tally, watch, station, visit, leave)
        visit, state = visit + 1, STARVED
    now.visit[station], now.state[station], now.clock[station] = visit, state, clock


@inline
def _serve(now: Progress, tally: Tally, watch: Watch, station: int) -> None:
    visit, call, crew = now.visit[station], now.clock[station], len(now.operators)
    start = max(call, now.operators[crew - 1])
    done = min(start + now.blocks[station, 1, visit & (BLOCK - 1)], watch.length + 1)
    insert(now.operators, crew - 1, done)
    _spend(tally, watch, station, visit, WAITING, call, start)
    _spend(tally, watch, station, visit, CLEARING, start, done)
    tally.stops[station] += call > watch.warmup
    now.clock[station], now.state[station] = done, OVER if done > watch.length else BLOCKED


@inline
def _index_together(now: Progress, tally: Tally, watch: Watch) -> bool:
    """Move every pallet of a full ring at once. False when a station is not done within the run."""
    time = 0
    for clock in now.clock:
        time = max(time, clock)
    if time > watch.length:
        return False
    for station in range(len(now.visit)):
        _spend(tally, watch, station, now.visit[station], BLOCKED, now.clock[station], time)
        _leave(now, tally, watch, station, now.visit[station], time)
        now.visit[station] += 1
        now.state[station], now.clock[station] = STARVED, time
    return True


@inline
def _enqueue(now: Progress, station: int, tail: int) -> int:
    if now.is_queued[station]:
        return tail
    now.is_queued[station] = 1
    now.to_visit[tail & (len(now.to_visit) - 1)] = station
    return tail + 1


@kernel
def _run(laws: Laws, ring: Ring, now: Progress, tally: Tally, watch: Watch, seed: int, number: int) -> None:
    count = len(ring.buffers)
    head = tail = calls = 0
    for station in range(count):
        open_stream(laws, seed, number, station, now.streams[station])
        tally.content[station] = ring.dealt[station] * _remaining(watch, 0)
        tail = _enqueue(now, station, tail)
    while True:
        if head < tail:
            station = now.to_visit[head & (len(now.to_visit) - 1)]
            head += 1
            now.is_queued[station] = 0
            if now.state[station] == WAITING:
                continue
            visit = now.visit[station]
            _advance(laws, ring, now, tally, watch, station)
            if now.state[station] == WAITING:
                insert(now.calls, calls, now.clock[station] << STATION_BITS | station)
                calls += 1
            if now.visit[station] > visit:
                before, after = (station or count) - 1, 0 if station == count - 1 else station + 1
                if now.state[after] == STARVED:
                    tail = _enqueue(now, after, tail)
                if now.state[before] == BLOCKED:
                    tail = _enqueue(now, before, tail)
        elif calls:
            calls -= 1
            station = now.calls[calls] & ((1 << STATION_BITS) - 1)
            _serve(now, tally, watch, station)
            tail = _enqueue(now, station, tail)
        elif ring.is_full and _index_together(now, tally, watch):
            for station in range(count):
                tail = _enqueue(now, station, tail)
        else:
            break
    for station in range(count):
        visit = tally.departures[1, station] = now.visit[station]
        if now.state[station] != OVER:
            _spend(tally, watch, station, visit, now.state[station], now.clock[station], watch.length)


def replicate(line: Line, laws: Laws, design: Design, seed: int, replication: int, watch: Watch) -> Tally:
    count = len(design.buffers)
    ring = Ring(
        np.array(design.buffers, np.int64),
        starting_pallets(design.buffers, design.pallets),
        ticks(line.move_time),
        line.gap_ticks,
        design.pallets == design.positions,
    )
    now = Progress(
        visit=np.zeros(count, np.int64),
        state=np.full(count, STARVED, np.int64),
        clock=np.zeros(count, np.int64),
        leaves=np.empty((count, 1 << (max(design.buffers) + 2).bit_length()), np.int64),
        streams=np.empty((count, STREAM_SIZE), np.int64),
        blocks=np.empty((count, 4, BLOCK), np.int64),
        to_visit=np.empty(1 << count.bit_length(), np.int64),
        is_queued=np.zeros(count, np.int64),
        calls=np.empty(count, np.int64),
        operators=np.zeros(min(design.crew(line), count), np.int64),
    )
    tally = empty_tally(count, watch)
    _run(laws, ring, now, tally, watch, seed, replication)
    return tally
