"""The compiled engine's fast form, which only counts departures.

It evaluates the recurrence a round at a time, in a fixed order and without branches, for several
replications at once. That meets calls out of time order, so it books each in the crew's rota and goes
back when an earlier booking turns out wrong. What it ends with satisfies the recurrence and the rota
together, and only the true run does.
"""

from typing import NamedTuple

import numpy as np

from .draws import NEVER
from .jit import Ints, inline, kernel
from .lanes import Width, latest, load, spread, store
from .rota import LOST, book, clear_rota
from .tally import deal
from .tape import DURATION, LANE, ROUND, STATION, Window

NEW, RUNNING, DONE, GAVE_UP = range(4)
STRETCH = 32  # rounds between two looks at the clock
# A station's terms. FEED and DRAIN say how many cells back in the history its neighbours' departures lie.
OWN, FEED, DRAIN, TRAVEL, GAP_TRAVEL, TERMS = range(6)
BOOKING_EFFORT = 8  # a row of the rota costs about as much as this many visits
PATIENCE = 6  # effort a visit and replication past which the general form is faster


class Batch(NamedTuple):
    """By design, but for the three times."""

    buffers: Ints
    pallets: Ints
    crews: Ints  # 0 when no call can ever wait
    reach: Ints  # how many rounds back a call can still change anything
    cells: Ints  # size of its history, a power of two
    status: Ints
    slot: Ints
    departures: Ints  # [design, lane, mark, station]; -1 until known
    move: int
    gap_move: int
    marks: tuple[int, int]


class Slots(NamedTuple):
    """The state of designs between two windows of the tape, by slot."""

    history: Ints  # departure times, flat [(round, station) modulo cells, lane]
    by_station: Ints  # [station, term]
    in_order: Ints  # the same, in an order that puts each station after those that it depends on
    rotas: Ints  # [lane, row, column]
    rota_rows: Ints
    marks_passed: Ints  # [lane]
    counters: Ints  # the next round, and the patience left
    dealt: Ints  # scratch, shared
    delays: Ints  # scratch, shared


@inline
def _prepare(batch: Batch, design: int, slots: Slots, slot: int, lanes: int) -> None:
    buffers, dealt, terms = batch.buffers[design], slots.dealt, slots.by_station[slot]
    count, lookback = len(buffers), 1
    deal(buffers, batch.pallets[design], dealt)
    for station in range(count):
        before, after = (station - 1) % count, (station + 1) % count
        gaps = buffers[after] + 1 - dealt[after]
        terms[station, OWN] = station
        terms[station, FEED] = dealt[station] * count - before
        terms[station, DRAIN] = gaps * count - after
        terms[station, TRAVEL] = buffers[station] * batch.move
        terms[station, GAP_TRAVEL] = buffers[after] * batch.gap_move
        lookback = max(lookback, dealt[station], gaps)
    # Within a round, a station waits for the one before it if it starts empty, and for the one after it
    # if that starts full. Taking full stations first, from the end of their run, and empty ones last
    # respects both, because the empty stations are always the last of the line.
    loaded = min(count, batch.pallets[design])
    start = loaded - 1
    while dealt[(start + 1) % count] > buffers[(start + 1) % count]:
        start -= 1
    for place in range(count):
        station = (start - place) % loaded if place < loaded else place
        for term in range(TERMS):
            slots.in_order[slot, place, term] = terms[station, term]
    cells = batch.cells[design]
    slots.history[slot, (cells - lookback * count) * lanes : cells * lanes] = -NEVER
    for lane in range(lanes):
        slots.rota_rows[slot, lane] = clear_rota(slots.rotas[slot, lane])
    slots.counters[slot, :] = 0
    slots.marks_passed[slot, :] = 0


class _Job(NamedTuple):
    """One design's part of the batch and of the slots."""

    history: Ints
    mask: int
    by_station: Ints
    in_order: Ints
    rotas: Ints
    rota_rows: Ints
    delays: Ints  # of the stops in the round at hand
    crew: int
    has_empty: bool
    marks: tuple[int, int]
    departures: Ints
    marks_passed: Ints


@inline
def _rounds(job: _Job, tape: Window, first: int, end: int, width: Width) -> None:
    """The recurrence itself."""
    history, mask, count, zero = job.history, job.mask, len(job.in_order), spread(0, width)
    for round_ in range(first, end):
        here, row = round_ * count, (round_ - tape.start) * tape.stride
        for place in range(count):
            terms = job.in_order[place]
            own = terms[OWN]
            arrival = load(history, (here - terms[FEED]) & mask, width) + spread(terms[TRAVEL], width)
            free = load(history, (here + own - count) & mask, width)
            done = latest(latest(arrival, zero), free) + load(tape.steps, row + own, width)
            room = load(history, (here - terms[DRAIN]) & mask, width) + spread(terms[GAP_TRAVEL], width)
            store(history, (here + own) & mask, latest(done, room))


@inline
def _left(job: _Job, cell: int, lane: int, width: Width) -> int:
    return job.history[np.uint64((cell & job.mask) * len(width) + lane)]  # type: ignore[no-any-return]


@inline
def _step_of(tape: Window, stop: Ints, width: Width) -> np.uint64:
    return np.uint64(((stop[ROUND] - tape.start) * tape.stride + stop[STATION]) * len(width) + stop[LANE])


@inline
def _book_round(job: _Job, tape: Window, first: int, unseen: int, width: Width) -> tuple[int, int, int, bool]:
    """Find the delay of each stop in the round that starts at stop `first`.

    Returns the next round's first stop, the earliest round that the bookings spoil (LOST when the rota
    cannot tell), their effort, and whether any delay differs from the one held before.
    """
    round_, count, horizon = tape.stops[first, ROUND], len(job.in_order), job.marks[1] + 1
    index, spoilt, effort, changed = first, NEVER, 0, False
    while tape.stops[index, ROUND] == round_ and spoilt != LOST:
        stop = tape.stops[index]
        station, lane, terms = stop[STATION], stop[LANE], job.by_station[np.uint64(stop[STATION])]
        arrival = _left(job, round_ * count - terms[FEED], lane, width) + terms[TRAVEL]
        free = _left(job, (round_ - 1) * count + station, lane, width)
        call = min(max(0, arrival, free) + tape.steps[_step_of(tape, stop, width)], horizon)
        finish = min(call + stop[DURATION], horizon)
        if job.crew:
            is_new, own = index >= unseen, np.uint64(lane)
            job.rota_rows[own] += is_new
            finish, moved, rows = book(
                job.rotas[own], job.rota_rows[own], is_new, call, stop, job.crew, horizon
            )
            spoilt, effort = min(spoilt, moved), effort + rows * BOOKING_EFFORT
        changed |= job.delays[index - first] != finish - call
        job.delays[index - first] = finish - call
        index += 1
    return index, spoilt, effort, changed


@inline
def _delay(job: _Job, tape: Window, first: int, end: int, sign: int, width: Width) -> None:
    for index in range(first, end):
        tape.steps[_step_of(tape, tape.stops[index], width)] += sign * job.delays[index - first]


@inline
def _stretch(
    job: _Job, tape: Window, rounds: range, stop: int, reach: int, patience: int, width: Width
) -> tuple[int, int]:
    """Sweep these rounds, going back as needed. Returns the next stop and the patience left."""
    round_, unseen, count = rounds.start, stop, len(job.in_order)
    # Behind an empty station a call's time depends on its own round, which is swept until it holds still.
    is_repeat = False
    while round_ < rounds.stop and patience >= 0:
        first, until, changed = stop, min(tape.stops[stop, ROUND], rounds.stop), False
        if until == round_:
            until += 1
            if job.has_empty and not is_repeat:
                _rounds(job, tape, round_, until, width)
            stop, spoilt, effort, changed = _book_round(job, tape, first, unseen, width)
            unseen, patience, changed = max(unseen, stop), patience - effort, changed or not is_repeat
            if spoilt <= round_:
                if spoilt < max(0, rounds.start - reach):
                    return stop, -1
                patience -= (round_ - spoilt) * count
                round_, is_repeat = spoilt, False
                while stop and tape.stops[stop - 1, ROUND] >= spoilt:
                    stop -= 1
                continue
        _delay(job, tape, first, stop, 1, width)
        _rounds(job, tape, round_, until, width)
        _delay(job, tape, first, stop, -1, width)
        is_repeat = job.has_empty and changed
        if is_repeat:
            stop, patience = first, patience - count
        else:
            round_ = until
    return stop, patience


@inline
def _is_over(job: _Job, last: int, width: Width) -> bool:
    count = len(job.in_order)
    for lane in range(len(job.departures)):
        for station in range(count):
            if _left(job, last * count + station, lane, width) <= job.marks[1]:
                return False
    return True


@inline
def _count(job: _Job, settled: range, last: int, width: Width) -> None:
    """Note each station's departures by a mark, if it passed the mark in the rounds newly `settled`."""
    count = len(job.in_order)
    for lane in range(len(job.departures)):
        for mark in range(job.marks_passed[lane], 2):
            time, departures, all_passed = job.marks[mark], job.departures[lane, mark], True
            if _left(job, last * count, lane, width) <= time:
                break  # every settled departure is earlier still
            for station in range(count):
                if departures[station] >= 0:
                    continue
                if _left(job, (settled.stop - 1) * count + station, lane, width) <= time:
                    all_passed = False
                    continue
                visit = settled.start
                while _left(job, visit * count + station, lane, width) <= time:
                    visit += 1
                departures[station] = visit
            job.marks_passed[lane] += all_passed


@inline
def _sweep_design(batch: Batch, design: int, slots: Slots, slot: int, tape: Window, width: Width) -> int:
    """Run a design to the end of the window or of the run, and return its status."""
    job = _Job(
        slots.history[slot],
        batch.cells[design] - 1,
        slots.by_station[slot],
        slots.in_order[slot],
        slots.rotas[slot],
        slots.rota_rows[slot],
        slots.delays,
        batch.crews[design],
        batch.pallets[design] < batch.buffers.shape[1],
        batch.marks,
        batch.departures[design],
        slots.marks_passed[slot],
    )
    reach, allowance = batch.reach[design], PATIENCE * len(job.in_order) * len(job.departures)
    round_, patience, stop = slots.counters[slot, 0], slots.counters[slot, 1], 0
    if round_ == 0:
        patience = 8 * STRETCH * allowance
    while tape.stops[stop, ROUND] < round_:
        stop += 1
    while round_ < tape.end:
        rounds = range(round_, min(round_ + STRETCH, tape.end))
        stop, patience = _stretch(job, tape, rounds, stop, reach, patience + len(rounds) * allowance, width)
        if patience < 0:
            return GAVE_UP
        round_ = rounds.stop
        is_over = _is_over(job, round_ - 1, width)
        if is_over or round_ > reach:
            settled = range(max(0, rounds.start - reach), round_ if is_over else round_ - reach)
            _count(job, settled, round_ - 1, width)
        if is_over:
            return DONE
    slots.counters[slot, 0], slots.counters[slot, 1] = round_, patience
    return RUNNING


@kernel
def sweep(batch: Batch, slots: Slots, tape: Window, width: Width) -> None:
    """Take every design through this window. New designs start at the first window, while slots last."""
    free_slot = 0
    for design in range(len(batch.status)):
        if batch.status[design] == NEW and tape.is_first and free_slot < len(slots.history):
            batch.slot[design] = free_slot
            _prepare(batch, design, slots, free_slot, len(width))
        elif batch.status[design] != RUNNING:
            continue
        batch.status[design] = _sweep_design(batch, design, slots, batch.slot[design], tape, width)
        free_slot += batch.status[design] == RUNNING
