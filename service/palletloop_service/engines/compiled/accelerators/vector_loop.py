"""The vector kernel's inner loop evaluates the recurrence a round at a time, without branches."""

from ...jit import Floats, Ints, helper, inline
from ...memory import item
from .lanes import Width, later, load, spread, store

# A station's links: its own place in a round, and where its neighbours' departures lie from that round's
# start.
OFFSET, FEED, DRAIN, LINKS = range(4)
# Its times, at the same stride: for a pallet to reach it, and for a gap to come back from the next station,
# and the earliest that it can start.
TRAVEL, GAP_TRAVEL, EARLIEST = range(3)


@inline
def _round(
    history: Floats,
    here: int,
    links: Ints,
    times: Floats,
    steps: Floats,
    row: int,
    count: int,
    is_simple: bool,
    width: Width,
) -> None:
    for at in range(0, LINKS * count, LINKS):
        offset = item(links, at + OFFSET)
        arrival = load(history, here + item(links, at + FEED), width) + spread(
            item(times, at + TRAVEL), width
        )
        start = later(arrival, load(history, here + offset - count, width))
        room = load(history, here + item(links, at + DRAIN), width)
        if not is_simple:
            start, room = (
                later(start, spread(item(times, at + EARLIEST), width)),
                room + spread(item(times, at + GAP_TRAVEL), width),
            )
        store(history, here + offset, later(start + load(steps, row + offset, width), room))


@helper
def evaluate_rounds(
    history: Floats,
    first: int,
    end: int,
    links: Ints,
    times: Floats,
    steps: Floats,
    row: int,
    stride: int,
    count: int,
    is_simple: bool,
    width: Width,
) -> None:
    """Work out the departures from cell `first` to cell `end`.

    Rounds are simple when gaps take no time and every station has begun.
    """
    while first < end:
        if is_simple:  # a constant in each call, so that each is compiled without the test
            _round(history, first, links, times, steps, row, count, True, width)
        else:
            _round(history, first, links, times, steps, row, count, False, width)
        first, row = first + count, row + stride
