"""The control variate: time drawn minus time expected, over the visits that each station began.

Whether a visit has begun by some moment does not depend on that visit's own draws, so the surplus has a
mean of exactly zero (Wald's identity) for every design and run length.
"""

import numpy as np

from ..model.line import Line, Run
from ..model.times import TICKS_PER_SECOND
from .draws import BLOCK, STREAM_SIZE, Laws, draw_visits, has_random_cycle, laws_of, open_stream
from .jit import Floats, Ints, kernel

_LARGEST = 2.0**62


@kernel
def _totals(
    laws: Laws, seed: int, first: int, visits: Ints, order: Ints, stream: Ints, block: Ints, totals: Floats
) -> None:
    """For each [replication, station, query], the time worked and stopped in that many first visits."""
    for replication in range(visits.shape[0]):
        for station in range(visits.shape[1]):
            open_stream(laws, seed, first + replication, station, stream)
            varies = has_random_cycle(laws, station)
            drawn, worked, stopped = 0, 0.0, 0.0
            for query in order[replication, station]:
                while drawn < visits[replication, station, query]:
                    count = min(block.shape[1], visits[replication, station, query] - drawn)
                    stops = draw_visits(laws, station, stream, count, block[0], block[1], block[2])
                    # One draw at a time, so that rounding cannot depend on the other designs' queries.
                    for stop in range(stops):
                        stopped += block[2, stop]
                    for visit in range(count * varies):
                        worked += block[0, visit]
                    drawn += count
                totals[0, replication, station, query] = worked if varies else float(drawn) * block[0, 0]
                totals[1, replication, station, query] = stopped


def surplus(line: Line, run: Run, departures: Ints) -> Ints:
    """In ticks, as [design, replication, station], for departures as `count_departures` gives them."""
    designs, replications, _, count = departures.shape
    visits = np.ascontiguousarray(departures.transpose(1, 3, 0, 2)).reshape(replications, count, -1) + 1
    totals = np.empty((2, *visits.shape))
    stream, block = np.empty(STREAM_SIZE, np.int64), np.empty((3, 16 * BLOCK), np.int64)
    _totals(laws_of(line), run.seed, run.first_replication, visits, visits.argsort(), stream, block, totals)
    worked, stopped = (totals[..., 1::2] - totals[..., ::2]).transpose(0, 3, 1, 2)
    begun = departures[:, :, 1] - departures[:, :, 0]
    per_visit, per_tick_worked, varies = np.array(
        [
            (
                station.jam_probability * station.clear_time.mean * TICKS_PER_SECOND,
                station.repair_time.mean / station.mtbf if station.mtbf else 0,
                station.cycle_time.is_random,
            )
            for station in line.stations
        ]
    ).T
    mean_cycle = np.array([station.cycle_time.mean * TICKS_PER_SECOND for station in line.stations])
    excess = stopped - begun * per_visit - worked * per_tick_worked + varies * (worked - begun * mean_cycle)
    return np.array(np.rint(excess.clip(-_LARGEST, _LARGEST)), np.int64).reshape(designs, replications, count)
