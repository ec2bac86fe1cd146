"""Defines the records that the conservative kernel works on.

A row is an array of times, held as the address that its visit 0 would have, so that it can slide.
"""

from typing import Any

import numpy as np

from ....jit import inline
from ....memory import Record, reader, whole_numbers
from ..crew_schedule import STATION_BITS

WORD = 8  # bytes
WIDTH = 4  # visits tried at a time
VISITS = (0,) * WIDTH
SWEEPS = 16  # between two looks at the clock
STRIDE = SWEEPS * 2 * (WIDTH - 1) + WIDTH  # the furthest that a station can look ahead meanwhile


def _record(whole: tuple[str, ...], real: tuple[str, ...]) -> np.dtype[np.void]:
    return np.dtype([*whole_numbers(*whole).descr, *((name, np.float64) for name in real)])


# It fills two cache lines.
STATION = _record(
    (
        "left",  # the row of its departures
        "feed",  # the row of the departures that send it each visit's pallet
        "drain",  # and of those that make room for it
        "work",  # the row of its moves and cycles, summed over all earlier visits
        "mask",  # for visits in that row: 0 for a fixed cycle, whose first few sums serve for all
        "stop",  # the address of its next stop
    ),
    (
        *("travel", "gap_travel", "fixed_step", "travel_and_step", "halt_work"),
        *(f"fixed_sum_{visit}" for visit in range(WIDTH + 1)),
    ),
)
FIXED_SUMS = STATION.itemsize // WORD - WIDTH - 1  # the word at which they start

# The stations' counts lie in four columns, so that a vector takes many. Each has the even stations, and
# then the odd ones, with room for one more station at each end, which repeats the other end's `visit`.
COUNT = 4  # bytes
HALF = COUNT * (2**STATION_BITS // 2 + 16)
VISIT, HALT, LEAD, SLACK, COLUMNS = range(0, 10 * HALF, 2 * HALF)
PROGRESS = np.dtype(
    {
        "names": (
            "visit",  # its departures before this one are final; the rest are lower bounds
            "halt",  # the visit that ends in its next stop
            "lead",  # how many visits it can be ahead of the station before
            "slack",  # and of the one after
        ),
        "formats": (np.int32,) * 4,
        "offsets": (VISIT, HALT, LEAD, SLACK),
    }
)
ENDLESS = 2**30  # a run with more visits is left to the kernel

# A station's draws for one replication, which serve design after design unless they had to slide.
TAPE = whole_numbers("first", "end", "sums", "stops", "last_stop", "move")
# `work` is summed to the end of the visit. The last stop of a tape only marks the tape's end.
STOP = _record(("visit",), ("duration", "work"))
# A station that can stop: the addresses of its record, its counts, and those of the station before.
STOPPER = whole_numbers("station", "progress", "before")
PLAN = whole_numbers(
    "count",
    "stations",
    "progress",
    "tapes",
    "tape_length",
    "rows",
    "row_length",
    "kept",  # how far back a station's neighbours may look
    "stoppers",
    "stopper_count",
    "soonest",  # that each stopper could call
    "calls",
    "free",  # when each operator is free, earliest first, and then infinity
    "is_brisk",  # whether every cycle is fixed and gaps take no time
    "crew",  # 0 when no call can ever wait
    "move",
    "gap_move",
    "warmup",
    "length",
    "cancelled",
    "seed",
    "first_replication",
)

station_at, tape_at, stop_at = reader(STATION), reader(TAPE), reader(STOP)
stopper_at = reader(STOPPER)
progress_from, visit_at = reader(PROGRESS), reader(np.dtype([("value", np.int32)]))


def progress_offset(place: Any) -> Any:
    """Return where a station's counts lie, in bytes. `place` may be an array of stations."""
    return (place & 1) * HALF + (place >> 1) * COUNT


_progress_offset = inline(progress_offset)


@inline
def progress_at(plan: Record, place: int) -> Record:
    return progress_from(plan.progress + _progress_offset(place), 0)
