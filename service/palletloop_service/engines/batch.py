"""Lays a batch of designs out for the sweep and feeds it the tape."""

from collections.abc import Sequence

import numpy as np

from ..model.line import Design, Line, Run
from ..model.times import ticks
from .draws import Laws
from .jit import Ints
from .lanes import aligned
from .rota import CALLS, FREE
from .sweep import DONE, NEW, RUNNING, STRETCH, TERMS, Batch, Slots, sweep
from .tape import Tape

LANES = 8
_SKIPPED = -1
_HISTORY_CELLS = 2**17  # a design that needs more is left to the general form
_SLOT_WORDS = 2**22  # 32 MB for designs between windows
_TAPE_CELLS = 2**19  # visits in a window


def sweep_departures(line: Line, laws: Laws, designs: Sequence[Design], run: Run) -> Ints:
    """Departures as [design, replication, mark, station], with -1 in the runs that the sweep gave up."""
    count = len(line.stations)
    buffers = np.array([design.buffers for design in designs], np.int64)
    pallets = np.array([design.pallets for design in designs], np.int64)
    crews = np.array([design.crew(line) for design in designs], np.int64)
    crews[crews >= sum(station.stops_per_cycle > 0 for station in line.stations)] = 0
    gaps = buffers.sum(axis=1) + count - pallets
    # No station gets further ahead of another than there are pallets, or gaps.
    reach = np.minimum(pallets, gaps) + 1
    rows = STRETCH + reach + np.minimum(buffers.max(axis=1), np.maximum(pallets, gaps)) + 2
    cells = 1 << np.frexp(rows * count)[1].astype(np.int64)
    departures = np.full((len(designs), run.replications, 2, count), -1, np.int64)
    fits = (gaps > 0) & (cells <= _HISTORY_CELLS)
    if not fits.any():
        return departures

    overlap = int(reach[fits].max())
    slots: dict[int, Slots] = {}
    for first in range(0, run.replications, LANES):
        numbers = run.replication_numbers[first : first + LANES]
        lanes = LANES if len(numbers) > 1 else 1
        if lanes not in slots:
            slots[lanes] = _slots(len(designs), count, int(cells[fits].max()), int(crews.max()), lanes)
        rounds = min(int(run.length / line.pace * 1.02) + overlap + STRETCH, _TAPE_CELLS // (count * lanes))
        tape = Tape(line, laws, run.seed, numbers, lanes, rounds, overlap)
        status, slot = np.where(fits, NEW, _SKIPPED), np.zeros(len(designs), np.int64)
        counted = np.full((len(designs), len(numbers), 2, count), -1, np.int64)
        times = ticks(line.move_time), line.gap_ticks, run.marks
        batch = Batch(buffers, pallets, crews, reach, cells, status, slot, counted, *times)
        while (status == NEW).any():
            sweep(batch, slots[lanes], tape.rewind(), (0,) * lanes)
            while (status == RUNNING).any():
                sweep(batch, slots[lanes], tape.advance(), (0,) * lanes)
        counted[status != DONE] = -1
        departures[:, first : first + LANES] = counted
    return departures


def _slots(designs: int, stations: int, cells: int, crew: int, lanes: int) -> Slots:
    words = lanes * (cells + CALLS * (FREE + crew)) + 2 * stations * TERMS
    count = max(1, min(designs, _SLOT_WORDS // words))
    return Slots(
        history=aligned((count, cells * lanes)),
        by_station=np.empty((count, stations, TERMS), np.int64),
        in_order=np.empty((count, stations, TERMS), np.int64),
        rotas=np.empty((count, lanes, CALLS, FREE + crew), np.int64),
        rota_rows=np.empty((count, lanes), np.int64),
        marks_passed=np.empty((count, lanes), np.int64),
        counters=np.empty((count, 2), np.int64),
        dealt=np.empty(stations, np.int64),
        delays=np.empty(stations * lanes, np.int64),
    )
