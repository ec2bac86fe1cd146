"""Lays a line out for the conservative kernel."""

import math

import numpy as np

from .....model.line import Line, Run
from .....model.times import ticks
from .... import cancellation
from ....draws.laws import Laws
from ....draws.streams import STREAM_SIZE
from ....jit import Ints
from ..designs import Designs
from ..lanes import aligned
from .draws import CHUNK, SHORTEST_TAPE
from .kernel import count_sweeps
from .state import (
    COLUMNS,
    FIXED_SUMS,
    PLAN,
    STATION,
    STOP,
    STOPPER,
    STRIDE,
    TAPE,
    WIDTH,
    WORD,
    progress_offset,
)

_TAPE_VISITS = 2**20  # on all tapes; a longer run is drawn again for each design


def draws_once(line: Line, run: Run) -> bool:
    """Return whether the cycles drawn for one design will serve the others."""
    varies = any(station.cycle_of(0).is_random for station in line.stations)
    return not varies or _visits(line, run) * len(line.stations) <= _TAPE_VISITS


def conservative_departures(line: Line, laws: Laws, designs: Designs, run: Run, departures: Ints) -> None:
    """Fill the runs that are -1 in [design, replication, mark, station], but for those that it gives up."""
    count, kept = len(line.stations), math.ceil(designs.room.max() / WIDTH) * WIDTH
    row_length = 2 * (kept + STRIDE) | 8  # no multiple of a page, or all rows would share cache sets
    tape_length = SHORTEST_TAPE + min(_visits(line, run), _TAPE_VISITS // count)
    stations = aligned((count, STATION.itemsize // WORD))
    # The pages that are never written cost no memory.
    sums, stops = np.empty((count, tape_length)), np.empty((count, tape_length), STOP)
    varies = [station.cycle_of(0).is_random for station in line.stations]
    tapes = np.zeros(count, TAPE)
    tapes["sums"] = np.where(varies, _addresses(sums), _addresses(stations[:, FIXED_SUMS:]))
    tapes["stops"], tapes["move"] = _addresses(stops), [ticks(move) for move in line.move_times]
    progress = aligned((COLUMNS // WORD,))
    progress[:] = 0
    places = np.flatnonzero([station.can_stop for station in line.stations])
    stoppers = np.empty(len(places), STOPPER)
    stoppers["station"] = _addresses(stations)[places]
    stoppers["progress"], stoppers["before"] = progress.ctypes.data + progress_offset(places - [[0], [1]])
    arrays = {
        "stations": stations,
        "progress": progress,
        "tapes": tapes,
        "rows": np.empty((count, row_length)),
        "stoppers": stoppers,
        "soonest": np.empty(count, np.int64),
        "calls": np.empty(count, np.int64),
        "free": np.empty(count + 1),
        "cancelled": cancellation.current().flag,
    }
    plan = np.zeros(1, PLAN)
    for name, array in arrays.items():
        plan[name] = array.ctypes.data
    plan[["count", "stopper_count", "kept"]] = count, len(stoppers), kept
    plan[["row_length", "tape_length"]] = row_length, tape_length
    plan[["move", "gap_move", "warmup", "length"]] = ticks(line.move_time), line.gap_ticks, *run.marks
    plan[["seed", "first_replication"]] = run.seed, run.first_replication
    plan["is_brisk"] = not (any(varies) or line.gap_ticks)
    streams = np.empty((count, STREAM_SIZE), np.int64)
    scratch = np.zeros((4, max(CHUNK + 1, count)), np.int64)
    count_sweeps(plan, laws.in_replications(run.replication_numbers), designs, streams, scratch, departures)
    cancellation.current().check()


def _visits(line: Line, run: Run) -> int:
    return int(run.length / line.bottleneck_time * 1.1) + STRIDE


def _addresses(rows: np.ndarray) -> Ints:
    return rows.ctypes.data + rows.strides[0] * np.arange(len(rows))
