"""What an engine is asked to watch in one replication, and the whole numbers that it hands back."""

from typing import NamedTuple

import numpy as np

from .jit import Ints, kernel

STATES = ("moving", "working", "waiting", "clearing", "blocked", "starved")
MOVING, WORKING, WAITING, CLEARING, BLOCKED, STARVED = range(len(STATES))


class Watch(NamedTuple):
    """Times in ticks. Everything is measured in (warmup, length], but batches start at 0."""

    warmup: int
    length: int
    batch: int = 0  # count products in batches of this long
    spans: int = 0  # keep up to this many spans


class Tally(NamedTuple):
    departures: Ints  # [0 | 1, station]: pallets that left by the warm-up's end, and by the run's
    times: Ints  # [station, state]
    stops: Ints  # [station]: calls for an operator
    content: Ints  # [station]: pallet-ticks spent in its buffer
    batches: Ints  # products in each whole batch
    spans: Ints  # [span, (station, start, end, state, visit)]: a stretch of time in one state
    span_count: Ints  # [0]: how many there were, kept or not


def empty_tally(stations: int, watch: Watch) -> Tally:
    batches = watch.length // watch.batch if watch.batch else 0
    shapes = [(2, stations), (stations, len(STATES)), (stations,), (stations,), (batches,), (watch.spans, 5)]
    return Tally(*(np.zeros(shape, np.int64) for shape in [*shapes, (1,)]))


@kernel
def deal(buffers: Ints, pallets: int, dealt: Ints) -> None:
    """How many pallets start at each station: dealt in turn, passing over the stations that are full.

    The pallets must fit the ring.
    """
    dealt[:] = 0
    left = pallets
    while left:
        for station in range(len(buffers)):
            if left and dealt[station] <= buffers[station]:
                dealt[station] += 1
                left -= 1


def starting_pallets(buffers: tuple[int, ...], pallets: int) -> Ints:
    dealt = np.empty(len(buffers), np.int64)
    deal(np.array(buffers, np.int64), pallets, dealt)
    return dealt
