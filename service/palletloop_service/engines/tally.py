"""Defines what an engine watches in one replication, and the whole numbers that it hands back."""

from typing import NamedTuple

import numpy as np

from .jit import Ints

STATES = ("moving", "working", "waiting", "clearing", "blocked", "starved", "changeover")
MOVING, WORKING, WAITING, CLEARING, BLOCKED, STARVED, CHANGEOVER = range(len(STATES))
# In place of a state: the span is a pallet's stay in a buffer, a part's in a feeder's, or a person's time.
QUEUED, STORED, WALKING, ATTENDING = -1, -2, -3, -4
EMPTY = -1  # in place of a product: the pallet carries none

# What is counted at each station, over its machines. A cycle counts if its visit or rework starts in the
# measured time, which does not depend on the cycle's own draws.
EARLY = 0  # pallets that left by the warm-up's end
DEPARTURES = 1  # and by the run's
STOPS = 2  # calls to clear a stop
CONTENT = 3  # pallet-ticks spent in its buffer; for a feeder, part-ticks in the buffer after it
LOST = 4  # ticks of the stops drawn, and by which the cycles drawn passed their means
TIMES = 5  # ticks in each state
PRODUCTS, CYCLES, WORKED, SCRAPPED, REWORKED = range(TIMES + len(STATES), TIMES + len(STATES) + 5)
# Those from here on are 0 on a line without feeders and teams, whose records leave them out.
BASIC_FIELDS = REWORKED + 1
WORKER_WAIT, PARTS_WAIT = BASIC_FIELDS, BASIC_FIELDS + 1  # ticks in two further states
ATTENDED = BASIC_FIELDS + 2  # ticks of its workers' time, their walks included
WORK_WALK = BASIC_FIELDS + 3  # those walks, which the machine spends waiting for a worker
CLEAR_WALK = BASIC_FIELDS + 4  # the walks to its stops, which the machine spends in WAITING
FIELDS = BASIC_FIELDS + 5

# The ticks in any state are the field TIMES + state.
WAITING_FOR_WORKER, WAITING_FOR_PARTS = WORKER_WAIT - TIMES, PARTS_WAIT - TIMES
STATE_NAMES = {
    **dict(enumerate(STATES)),
    WAITING_FOR_WORKER: "waiting_for_worker",
    WAITING_FOR_PARTS: "waiting_for_parts",
}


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
    A STORED span is the same for a part in a feeder's buffer, but `end` is when its consumer began to move it
    in, or else the run's end.

    A WALKING or ATTENDING span is a person's walk to this machine, or time at it, for a cycle or a stop.
    `pallet` is then the person's number, and `product` the team's place. Operators have such spans only if
    they also work a station.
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
