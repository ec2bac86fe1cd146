"""The vector kernel counts a plain line's departures.

It evaluates the recurrence a round at a time, in a fixed order and without branches, for several
replications at once. That meets calls out of time order, so it books each in the crew's schedule and goes
back when an earlier booking turns out wrong. What it ends with satisfies the recurrence and the schedule
together, and only the true run does.
"""

from typing import NamedTuple

import numpy as np

from ...draws.laws import NEVER
from ...jit import Floats, Ints, inline, kernel
from ...memory import item
from ...start import deal
from .crew_schedule import LOST, book, clear_schedule
from .draw_window import DURATION, LANE, ROUND, STATION, Window
from .lanes import Width, load, store
from .vector_loop import DRAIN, EARLIEST, FEED, GAP_TRAVEL, LINKS, OFFSET, TRAVEL, evaluate_rounds

NEW, RUNNING, DONE, GAVE_UP = range(4)
STRETCH = 32  # rounds between two looks at the clock
ROOM = 2 * STRETCH  # a history has this many rounds, and three times those that it must keep
BOOKING_EFFORT = 8  # a row of the schedule costs about as much as this many visits
PATIENCE = 4  # effort a visit and replication past which the kernel is faster


class Batch(NamedTuple):
    """Each array is by design, but for the lags and the flag."""

    buffers: Ints
    room: Ints  # the buffers and their stations
    pallets: Ints  # 0 on an open line
    crews: Ints  # 0 when no call can ever wait
    reach: Ints  # how many rounds back a call may still change anything
    kept: Ints  # rounds of history that it needs: its reach, and then as far back as a link points
    lags: Ints  # [station]: on an open line, the rounds by which it trails the one before
    status: Ints
    slot: Ints
    departures: Ints  # [design, lane, mark, station]; -1 until known
    move: int
    gap_move: int
    marks: tuple[int, int]
    cancelled: Ints


class Slots(NamedTuple):
    """Holds the state of designs between two windows of draws, by slot."""

    history: Floats  # departure times, flat [round - origin, station, lane]
    links: Ints  # flat [place, link], in an order that puts each station after those that it depends on
    times: Floats  # likewise
    places: Ints  # [station]: where its links and times start
    schedules: Ints  # [lane, row, column]
    schedule_rows: Ints
    marks_passed: Ints  # [lane]
    counters: Ints  # the next round, the patience left, and the history's origin
    dealt: Ints  # scratch, shared
    delays: Ints  # scratch, shared


@inline
def _prepare(batch: Batch, design: int, slots: Slots, slot: int, lanes: int) -> None:
    buffers, dealt, links, times = batch.buffers[design], slots.dealt, slots.links[slot], slots.times[slot]
    count = len(buffers)
    deal(batch.room[design], batch.pallets[design], dealt)
    # Within a round, a station waits for the one before it if it starts empty, and for the one after it
    # if that starts full. Taking full stations first, from the end of their run, and empty ones last
    # respects both, because the empty stations are always the last of the line.
    is_open = batch.pallets[design] == 0
    loaded = count if is_open else min(count, batch.pallets[design])
    for station in range(count * is_open):
        dealt[station] = batch.lags[station]
    start = loaded - 1
    while dealt[(start + 1) % count] > buffers[(start + 1) % count]:
        start -= 1
    for place in range(count):
        station = (start - place) % loaded if place < loaded else place
        before, after, at = (station - 1) % count, (station + 1) % count, place * LINKS
        slots.places[slot, station], links[at + OFFSET] = at, station
        links[at + FEED] = before - dealt[station] * count
        links[at + DRAIN] = after - (buffers[after] + 1 - dealt[after]) * count
        times[at + TRAVEL], times[at + GAP_TRAVEL] = (
            buffers[station] * batch.move,
            buffers[after] * batch.gap_move,
        )
        times[at + EARLIEST] = -NEVER if is_open and station else 0
    if is_open:  # its ends look to their own last departures, which never hold them back
        links[slots.places[slot, 0] + FEED], links[slots.places[slot, count - 1] + DRAIN] = -count, -1
    for cell in range(batch.kept[design] * count * lanes):
        slots.history[slot, cell] = -NEVER
    for lane in range(lanes):
        slots.schedule_rows[slot, lane] = clear_schedule(slots.schedules[slot, lane])
        slots.marks_passed[slot, lane] = 0
    slots.counters[slot, 0], slots.counters[slot, 2] = 0, -batch.kept[design]


class _Job(NamedTuple):
    """Holds one design's part of the batch and of the slots."""

    history: Floats
    origin: int  # the round at the start of the history
    stations: int
    links: Ints
    times: Floats
    places: Ints
    schedules: Ints
    schedule_rows: Ints
    delays: Ints  # of the stops in the round at hand
    crew: int
    has_empty: bool
    has_slow_gaps: bool
    marks: tuple[int, int]
    departures: Ints
    marks_passed: Ints


@inline
def _rounds(job: _Job, draws: Window, first: int, end: int, width: Width) -> None:
    count, row = job.stations, (first - draws.start) * draws.stride
    start, stop = (first - job.origin) * count, (end - job.origin) * count
    is_simple = first > 0 and not job.has_slow_gaps
    evaluate_rounds(
        job.history,
        start,
        stop,
        job.links,
        job.times,
        draws.steps,
        row,
        draws.stride,
        count,
        is_simple,
        width,
    )


@inline
def _left(job: _Job, cell: int, lane: int, width: Width) -> float:
    return item(job.history, (cell - job.origin * job.stations) * len(width) + lane)  # type: ignore[no-any-return]


@inline
def _step_of(draws: Window, stop: Ints, width: Width) -> np.uint64:
    return np.uint64(((stop[ROUND] - draws.start) * draws.stride + stop[STATION]) * len(width) + stop[LANE])


@inline
def _book_round(
    job: _Job, draws: Window, first: int, unseen: int, width: Width
) -> tuple[int, int, int, bool]:
    """Find the delay of each stop in the round that starts at stop `first`.

    Returns the next round's first stop, the earliest round that the bookings spoil (LOST when the schedule
    cannot tell), their effort, and whether any delay differs from the one held before.
    """
    round_, count, horizon = draws.stops[first, ROUND], job.stations, job.marks[1] + 1
    index, spoilt, effort, changed = first, NEVER, 0, False
    while draws.stops[index, ROUND] == round_ and spoilt != LOST:
        stop = draws.stops[index]
        station, lane, at = stop[STATION], stop[LANE], item(job.places, stop[STATION])
        arrival = _left(job, round_ * count + item(job.links, at + FEED), lane, width) + item(
            job.times, at + TRAVEL
        )
        free = _left(job, (round_ - 1) * count + station, lane, width)
        call = int(min(max(0.0, arrival, free) + draws.steps[_step_of(draws, stop, width)], horizon))
        finish = min(call + stop[DURATION], horizon)
        if job.crew:
            is_new, lane_index = index >= unseen, np.uint64(lane)
            job.schedule_rows[lane_index] += is_new
            # A lane may run far past the end while it waits for the others. Its calls then keep their order.
            time = call if call < horizon else horizon + round_
            finish, moved, rows = book(
                job.schedules[lane_index],
                job.schedule_rows[lane_index],
                is_new,
                time,
                stop,
                job.crew,
                horizon,
            )
            spoilt, effort = min(spoilt, moved), effort + rows * BOOKING_EFFORT
        changed |= job.delays[index - first] != finish - call
        job.delays[index - first] = finish - call
        index += 1
    return index, spoilt, effort, changed


@inline
def _delay(job: _Job, draws: Window, first: int, end: int, sign: int, width: Width) -> None:
    for index in range(first, end):
        draws.steps[_step_of(draws, draws.stops[index], width)] += sign * job.delays[index - first]


@inline
def _stretch(
    job: _Job, draws: Window, start: int, end: int, stop: int, reach: int, patience: int, width: Width
) -> tuple[int, int]:
    """Evaluate the rounds up to `end`, going back as needed. Return the next stop and the patience left."""
    round_, unseen, count = start, stop, job.stations
    # Behind an empty station a call's time depends on its own round, which is evaluated until it holds still.
    is_repeat = False
    while round_ < end and patience >= 0:
        first, until, changed = stop, min(draws.stops[stop, ROUND], end), False
        if until == round_:
            until += 1
            if job.has_empty and not is_repeat:
                _rounds(job, draws, round_, until, width)
            stop, spoilt, effort, changed = _book_round(job, draws, first, unseen, width)
            unseen, patience, changed = max(unseen, stop), patience - effort, changed or not is_repeat
            if spoilt <= round_:
                if spoilt < max(0, start - reach):
                    return stop, -1
                patience -= (round_ - spoilt) * count
                round_, is_repeat = spoilt, False
                while stop and draws.stops[stop - 1, ROUND] >= spoilt:
                    stop -= 1
                continue
        _delay(job, draws, first, stop, 1, width)
        _rounds(job, draws, round_, until, width)
        _delay(job, draws, first, stop, -1, width)
        is_repeat = job.has_empty and changed
        if is_repeat:
            stop, patience = first, patience - count
        else:
            round_ = until
    return stop, patience


@inline
def _is_over(job: _Job, last: int, width: Width) -> bool:
    count = job.stations
    for lane in range(len(job.departures)):
        for station in range(count):
            if _left(job, last * count + station, lane, width) <= job.marks[1]:
                return False
    return True


@inline
def _count(job: _Job, start: int, end: int, width: Width) -> None:
    """Note each station's departures by a mark, if it passed the mark in these newly settled rounds."""
    count, last = job.stations, (end - 1) * job.stations
    for lane in range(len(job.departures)):
        furthest = 0.0
        for station in range(count):
            furthest = max(furthest, _left(job, last + station, lane, width))
        for mark in range(job.marks_passed[lane], 2):
            time, departures, all_passed = job.marks[mark], job.departures[lane, mark], True
            if furthest <= time:
                break
            for station in range(count):
                if _left(job, last + station, lane, width) <= time:
                    all_passed = False
                elif departures[station] < 0:
                    visit = start
                    while _left(job, visit * count + station, lane, width) <= time:
                        visit += 1
                    departures[station] = visit
            job.marks_passed[lane] += all_passed


@inline
def _job(batch: Batch, design: int, slots: Slots, slot: int) -> _Job:
    return _Job(
        slots.history[slot],
        slots.counters[slot, 2],
        batch.buffers.shape[1],
        slots.links[slot],
        slots.times[slot],
        slots.places[slot],
        slots.schedules[slot],
        slots.schedule_rows[slot],
        slots.delays,
        batch.crews[design],
        0 < batch.pallets[design] < batch.buffers.shape[1],
        batch.gap_move > 0,
        batch.marks,
        batch.departures[design],
        slots.marks_passed[slot],
    )


@inline
def _make_room(history: Floats, origin: int, round_: int, kept: int, count: int, width: Width) -> int:
    """Slide the history back when the next stretch would pass its room. Returns its origin."""
    if round_ - origin + STRETCH <= ROOM + 3 * kept:
        return origin
    first = (round_ - kept - origin) * count
    for cell in range(kept * count):
        store(history, cell, load(history, first + cell, width))
    return round_ - kept


@inline
def _run_design(batch: Batch, design: int, slots: Slots, slot: int, draws: Window, width: Width) -> int:
    """Run a design to the end of the window or of the run, and return its status."""
    count, reach, counters = batch.buffers.shape[1], batch.reach[design], slots.counters[slot]
    round_, patience, stop = counters[0], counters[1], 0
    allowance = PATIENCE * count * batch.departures.shape[1]
    if round_ == 0:
        patience = 4 * STRETCH * allowance
    while draws.stops[stop, ROUND] < round_:
        stop += 1
    while round_ < draws.end:
        counters[2] = _make_room(slots.history[slot], counters[2], round_, batch.kept[design], count, width)
        job = _job(batch, design, slots, slot)
        start, round_ = round_, min(round_ + STRETCH, draws.end)
        patience += (round_ - start) * allowance
        stop, patience = _stretch(job, draws, start, round_, stop, reach, patience, width)
        if patience < 0:
            return GAVE_UP
        is_over = _is_over(job, round_ - 1, width)
        if is_over or round_ > reach:
            _count(job, max(0, start - reach), round_ if is_over else round_ - reach, width)
        if is_over:
            return DONE
    counters[0], counters[1] = round_, patience
    return RUNNING


@kernel
def count_rounds(batch: Batch, slots: Slots, draws: Window, width: Width) -> None:
    """Take every design through this window. New designs start at the first window, while slots last."""
    free_slot = failures = 0
    for design in range(len(batch.status)):
        if batch.cancelled[0]:
            return
        if batch.status[design] == NEW and failures >= 4 and design % 16:
            batch.status[design] = GAVE_UP  # like those before it, most likely; every 16th is still tried
            continue
        if batch.status[design] == NEW and draws.is_first and free_slot < len(slots.history):
            batch.slot[design] = free_slot
            _prepare(batch, design, slots, free_slot, len(width))
        elif batch.status[design] != RUNNING:
            continue
        batch.status[design] = _run_design(batch, design, slots, batch.slot[design], draws, width)
        free_slot += batch.status[design] == RUNNING
        failures = failures + 1 if batch.status[design] == GAVE_UP else 0
