"""Lays a batch of designs out for the vector kernel and feeds it the draws."""

import numpy as np

from ....model.line import Line, Run
from ....model.times import ticks
from ... import cancellation
from ...draws.laws import Laws
from ...jit import Ints
from .crew_schedule import FREE
from .designs import Designs
from .draw_window import WindowedDraws
from .full_ring import full_ring_departures
from .lanes import aligned
from .vector_kernel import DONE, NEW, ROOM, RUNNING, STRETCH, Batch, Slots, count_rounds
from .vector_loop import LINKS

LANES = 8
_SKIPPED = -1
_HISTORY_CELLS = 2**19  # a design that needs more is left to the kernel
_SLOT_WORDS = 2**22  # 32 MB for designs between windows
_WINDOW_CELLS = 2**19  # visits in a window


def vector_departures(line: Line, laws: Laws, designs: Designs, run: Run) -> Ints:
    """Return departures as [design, replication, mark, station], with -1 in the runs that were given up."""
    count, (buffers, room, pallets, crews, gaps, scarcer) = len(line.stations), designs
    # Far less than `scarcer` is nearly always enough, and keeps the history in the cache. When it is not,
    # the vector kernel gives up.
    reach = np.where(crews, np.minimum(scarcer, 4 * buffers.max(axis=1) + 40), 0) + 1
    kept = reach + np.minimum(buffers.max(axis=1), np.maximum(pallets, gaps)) + 2
    cells = (ROOM + 3 * kept) * count
    departures = np.full((len(buffers), run.replications, 2, count), -1, np.int64)
    fits = cells <= _HISTORY_CELLS
    if not fits.any():
        return departures

    overlap, lags = int(reach[fits].max()), _lags(buffers[fits]) * line.is_open
    slots: dict[int, Slots] = {}
    for numbers in _in_lanes(run):
        draws, first = _draws(line, laws, run, numbers, overlap, lags), numbers.start - run.first_replication
        lanes = draws.lanes
        if lanes not in slots:
            slots[lanes] = _slots(len(buffers), count, int(cells[fits].max()), int(crews.max()), lanes)
        status, slot = np.where(fits, NEW, _SKIPPED), np.zeros(len(buffers), np.int64)
        counted = np.full((len(buffers), len(numbers), 2, count), -1, np.int64)
        times = ticks(line.move_time), line.gap_ticks, run.marks, cancellation.current().flag
        batch = Batch(buffers, room, pallets, crews, reach, kept, lags, status, slot, counted, *times)
        while (status == NEW).any():
            count_rounds(batch, slots[lanes], draws.rewind(), (0,) * lanes)
            while (status == RUNNING).any():
                count_rounds(batch, slots[lanes], draws.advance(), (0,) * lanes)
        departures[status == DONE, first : first + LANES] = counted[status == DONE] - lags.cumsum()
    return departures


def _lags(buffers: Ints) -> Ints:
    """Return by how many rounds each station of an open line trails the one before.

    That is about as many as its buffer holds parts, so that a round's calls come at about one time, as on a
    ring. A station's rounds before its first part stay far in the past.
    """
    lags = np.minimum(np.median(buffers, axis=0).astype(np.int64) // 2, buffers.min(axis=0)) + 1
    lags[0] = 0
    return np.asarray(lags)


def _draws(line: Line, laws: Laws, run: Run, numbers: range, overlap: int, lags: Ints) -> WindowedDraws:
    lanes = LANES if len(numbers) > 1 else 1
    rounds = min(
        int(run.length / line.bottleneck_time * 1.02) + int(lags.sum()) + overlap + STRETCH,
        _WINDOW_CELLS // (len(line.stations) * lanes),
    )
    return WindowedDraws(line, laws, run.seed, numbers, lanes, rounds, overlap, lags.cumsum())


def _in_lanes(run: Run) -> list[range]:
    return [run.replication_numbers[first : first + LANES] for first in range(0, run.replications, LANES)]


def full_ring(line: Line, laws: Laws, crew: int, run: Run) -> Ints:
    """Return a full ring's departures as [replication, mark]."""
    batches = (
        _draws(line, laws, run, numbers, 0, np.zeros(len(line.stations), np.int64))
        for numbers in _in_lanes(run)
    )
    return np.concatenate(
        [full_ring_departures(draws, len(line.stations), crew, run.marks) for draws in batches]
    )


def _slots(designs: int, stations: int, cells: int, crew: int, lanes: int) -> Slots:
    calls = max(128, 1 << (3 * stations).bit_length())
    words = lanes * (cells + calls * (FREE + crew)) + 3 * stations * LINKS
    count = max(1, min(designs, _SLOT_WORDS // words))
    return Slots(
        history=aligned((count, cells * lanes)),
        links=np.empty((count, stations * LINKS), np.int64),
        times=np.empty((count, stations * LINKS)),
        places=np.empty((count, stations), np.int64),
        schedules=np.empty((count, lanes, calls, FREE + crew), np.int64),
        schedule_rows=np.empty((count, lanes), np.int64),
        marks_passed=np.empty((count, lanes), np.int64),
        counters=np.empty((count, 3), np.int64),
        dealt=np.empty(stations, np.int64),
        delays=np.empty(stations * lanes, np.int64),
    )
