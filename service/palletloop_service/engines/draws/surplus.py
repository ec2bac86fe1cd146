"""Measures the control variate: what was drawn minus what was expected, over the cycles that were begun.

Whether a cycle has begun by some moment does not depend on that cycle's own draws, so the surplus has a
mean of exactly zero (Wald's identity) for every design and run length.
"""

import numpy as np

from ...model.line import Line, Run
from ...model.times import TICKS_PER_SECOND
from .. import cancellation
from ..jit import Floats, Ints, kernel
from ..tally import CYCLES, DEPARTURES, EARLY, LOST, WORKED
from .laws import laws_of
from .streams import STREAM_SIZE, draw_visits, has_random_cycle, open_stream
from .uncertainty import sample_factors

_LARGEST = 2.0**62
_BLOCK = 4096  # visits drawn at a time


@kernel
def _totals(
    cancelled: Ints,
    laws: np.ndarray,
    seed: int,
    first: int,
    visits: Ints,
    order: Ints,
    stream: Ints,
    block: Ints,
    totals: Floats,
) -> None:
    """Fill `totals` with the time worked and stopped in the first `visits[replication, station, query]`."""
    for replication in range(visits.shape[0]):
        for station in range(visits.shape[1]):
            station_laws = laws[replication % len(laws), station]
            open_stream(station_laws, seed, first + replication, station, stream)
            varies = has_random_cycle(station_laws)
            drawn, worked, stopped = 0, 0.0, 0.0
            for query in order[replication, station]:
                while drawn < visits[replication, station, query] and not cancelled[0]:
                    count = min(block.shape[1], visits[replication, station, query] - drawn)
                    stops = draw_visits(station_laws, stream, count, block[0], block[1], block[2])
                    # One draw at a time, so that rounding cannot depend on the other designs' queries.
                    for stop in range(stops):
                        stopped += block[2, stop]
                    for visit in range(count * varies):
                        worked += block[0, visit]
                    drawn += count
                totals[0, replication, station, query] = worked if varies else float(drawn) * block[0, 0]
                totals[1, replication, station, query] = stopped


def time_surplus(line: Line, run: Run, counts: Ints) -> Ints:
    """Return the surplus in ticks, from an engine's [design, replication, field, station]."""
    return _beyond_expected(line, run, counts[:, :, LOST], counts[:, :, CYCLES], counts[:, :, WORKED], 0.0)


def plain_time_surplus(line: Line, run: Run, counts: Ints) -> Ints:
    """Return the surplus from departures alone, which is all that the accelerators count.

    It draws the visits again.
    """
    departures = counts[:, :, EARLY : DEPARTURES + 1]
    _, replications, _, count = departures.shape
    visits = np.ascontiguousarray(departures.transpose(1, 3, 0, 2)).reshape(replications, count, -1) + 1
    totals = np.empty((2, *visits.shape))
    stream, block = np.empty(STREAM_SIZE, np.int64), np.empty((3, _BLOCK), np.int64)
    laws = laws_of(line, run)
    _totals(
        cancellation.current().flag,
        laws.stations,
        run.seed,
        run.first_replication,
        visits,
        visits.argsort(),
        stream,
        block,
        totals,
    )
    cancellation.current().check()
    worked, stopped = (totals[..., 1::2] - totals[..., ::2]).transpose(0, 3, 1, 2)
    begun = departures[:, :, 1] - departures[:, :, 0]
    cycles = [station.cycle_of(0) for station in line.stations]
    varies, mean = np.array([(cycle.is_random, cycle.mean * TICKS_PER_SECOND) for cycle in cycles]).T
    return _beyond_expected(line, run, stopped, begun, worked, varies * (worked - begun * mean))


def _beyond_expected(
    line: Line,
    run: Run,
    stopped: Ints | Floats,
    cycles: Ints,
    worked: Ints | Floats,
    slowness: Floats | float,
) -> Ints:
    often, long = sample_factors(line, run)
    jams, clearing = np.array(
        [(station.jam_probability, station.clear_time.mean) for station in line.stations]
    ).T
    per_cycle = np.minimum(jams * often, 1) * clearing * long * TICKS_PER_SECOND
    per_tick_worked = (
        often
        * long
        * [station.repair_time.mean / station.mtbf if station.mtbf else 0 for station in line.stations]
    )
    excess = stopped - cycles * per_cycle - worked * per_tick_worked + slowness
    return np.array(np.rint(excess.clip(-_LARGEST, _LARGEST)), np.int64)
