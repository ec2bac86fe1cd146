"""Defines what an engine watches in one replication, and the whole numbers that it hands back."""

from typing import NamedTuple

import numpy as np

from .jit import Ints

STATES = ("moving", "working", "waiting", "clearing", "blocked", "starved", "changeover")
MOVING, WORKING, WAITING, CLEARING, BLOCKED, STARVED, CHANGEOVER = range(len(STATES))
QUEUED = -1  # in place of a state: the span is a pallet's stay in a buffer
EMPTY = -1  # in place of a product: the pallet carries none

# What is counted at each station, over its machines. A cycle counts if its visit or rework starts in the
# measured time, which does not depend on the cycle's own draws.
EARLY = 0  # pallets that left by the warm-up's end
DEPARTURES = 1  # and by the run's
STOPS = 2  # calls for an operator
CONTENT = 3  # pallet-ticks spent in its buffer
LOST = 4  # ticks of the stops drawn, and by which the cycles drawn passed their means
TIMES = 5  # ticks in each state
PRODUCTS, CYCLES, WORKED, SCRAPPED, REWORKED, FIELDS = range(TIMES + len(STATES), TIMES + len(STATES) + 6)


class Watch(NamedTuple):
    """Times are in ticks. Everything is measured in (warmup, length], but batches start at 0."""

    warmup: int
    length: int
    batch: int = 0  # count products in batches of this long
    spans: int = 0  # keep up to this many spans


class Span(NamedTuple):
    """A machine spends this stretch of time in one state.

    A QUEUED span is a pallet that had not left the buffer by the warm-up's end. It starts when the pallet
    set off; `machine` is then its number among the buffer's pallets, and `end` the station that it left.
    """

    station: int
    machine: int
    start: int
    end: int
    state: int
    pallet: int
    product: int


class Tally(NamedTuple):
    counts: Ints  # [field, station]
    batches: Ints  # products in each whole batch
    spans: list[Span]  # sorted; the first `Watch.spans` that the engine met
    span_count: int  # how many there were, kept or not


def no_batches(watch: Watch) -> Ints:
    return np.zeros(watch.length // watch.batch if watch.batch else 0, np.int64)
