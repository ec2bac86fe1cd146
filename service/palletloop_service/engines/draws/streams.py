"""Draws the cycles and stops of a plain line's station, many visits at a time.

There a station's visits do not depend on the design, so they can be drawn ahead for all designs at once.
"""

from ...model.times import Law
from ..jit import Ints, helper, inline
from ..memory import Record, never_inline
from .laws import CLEAR, CYCLE, FAILURE_GAP, JAM_GAP, REPAIR, gap, stop_time, stream_key
from .sampling import LONGEST_DRAW, draw, time_at

# A stream holds the key of each purpose that a plain line has, and then these.
NEXT_VISIT, NEXT_JAM, JAMS, WORK_TO_FAILURE, FAILURES, STREAM_SIZE = range(FAILURE_GAP + 1, FAILURE_GAP + 7)


@inline
def has_random_cycle(laws: Record) -> bool:
    return bool(time_at(laws.cycle, 0).law != Law.FIXED.value)


@helper
def open_stream(laws: Record, seed: int, replication: int, station: int, stream: Ints) -> None:
    for purpose in range(NEXT_VISIT):
        stream[purpose] = stream_key(seed, replication, station, 0, purpose)
    stream[NEXT_VISIT] = stream[JAMS] = stream[FAILURES] = 0
    stream[NEXT_JAM] = gap(laws.jam_scale, stream[JAM_GAP], 0) - 1
    stream[WORK_TO_FAILURE] = gap(laws.failure_scale, stream[FAILURE_GAP], 0)


@helper
def draw_visits(
    laws: Record, stream: Ints, count: int, cycles: Ints, stop_visits: Ints, stop_times: Ints
) -> int:
    """Draw the station's next `count` visits, and return how many end in a stop.

    `stop_visits` count from the first visit drawn. A fixed cycle is written to `cycles[0]` alone.
    """
    never_inline()
    first = stream[NEXT_VISIT]
    varies, mtbf = has_random_cycle(laws), laws.failure_scale
    for visit in range(count if varies else 1):
        cycles[visit] = max(1, draw(laws.cycle, stream[CYCLE], first + visit))
    stops, visit, work_left = 0, -1, stream[WORK_TO_FAILURE]
    while visit < count - 1:
        latest = min(stream[NEXT_JAM] - first, count - 1)
        if mtbf < 0:
            visit = latest
        elif varies:
            while work_left > 0 and visit < latest:
                visit += 1
                work_left -= cycles[visit]
        else:
            worked = min((work_left - 1) // cycles[0] + 1, latest - visit)
            visit += worked
            work_left -= worked * cycles[0]
        stop = 0
        if first + visit == stream[NEXT_JAM]:
            stop = stop_time(laws.clear, laws.stop_factor, stream[CLEAR], stream[JAMS])
            stream[JAMS] += 1
            stream[NEXT_JAM] += gap(laws.jam_scale, stream[JAM_GAP], stream[JAMS])
        while work_left <= 0:
            stop = min(
                stop + stop_time(laws.repair, laws.stop_factor, stream[REPAIR], stream[FAILURES]),
                LONGEST_DRAW,
            )
            stream[FAILURES] += 1
            work_left += gap(mtbf, stream[FAILURE_GAP], stream[FAILURES])
        if stop:
            stop_visits[stops], stop_times[stops] = visit, stop
            stops += 1
    stream[NEXT_VISIT], stream[WORK_TO_FAILURE] = first + count, work_left
    return stops
