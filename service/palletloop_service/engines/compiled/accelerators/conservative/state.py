"""The records that the conservative kernel works on.

A row is an array of times, held as the address that its visit 0 would have, so that it can slide.
"""

import numpy as np

from ....memory import reader

WORD = 8  # bytes
WIDTH = 4  # visits tried at a time
SWEEPS = 16  # between two looks at the clock
STRIDE = SWEEPS * 2 * (WIDTH - 1) + WIDTH  # the furthest that a station can look ahead meanwhile


def _record(whole: tuple[str, ...], real: tuple[str, ...] = ()) -> np.dtype[np.void]:
    return np.dtype([*((name, np.int64) for name in whole), *((name, np.float64) for name in real)])


STATION = _record(
    (
        "visit",  # its departures before this one are final; the rest are lower bounds
        "halt",  # the next visit that ends in a stop
        "left",  # the row of its departures
        "feed",  # the row of the departures that send it each visit's pallet
        "drain",  # and of those that make room for it
        "lead",  # how many visits it can be ahead of the station before
        "slack",  # and of the one after
        "work",  # the row of its moves and cycles, summed over all earlier visits
        "mask",  # for visits in that row: 0 for a fixed cycle, whose first few sums serve for all
        "stop",  # the address of the stop at `halt`
        "origin",  # the first visit that `left` holds
        "kept",  # how far back its neighbours may look
    ),
    ("travel", "gap_travel", "fixed_step", "halt_work"),
)
# A station's draws for one replication, which serve design after design unless they had to slide.
TAPE = _record(("first", "end", "sums", "stops", "last_stop", "move"))
# `work` is summed to the end of the visit. The last stop of a tape only marks the tape's end.
STOP = _record(("visit",), ("duration", "work"))
CALL = _record(("station",), ("time",))
PLAN = _record(
    (
        "count",
        "stations",  # with one more at each end, which repeats the `visit` of the other end
        "tapes",
        "tape_length",
        "rows",
        "row_length",
        "stoppers",  # the addresses of the stations that can stop
        "stopper_count",
        "calls",
        "free",  # when each operator is free, earliest first, and then infinity
        "crew",  # 0 when no call can ever wait
        "move",
        "gap_move",
        "warmup",
        "length",
        "cancelled",
        "seed",
        "first_replication",
    )
)

station_at, tape_at, stop_at, call_at = reader(STATION), reader(TAPE), reader(STOP), reader(CALL)
