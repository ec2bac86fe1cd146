"""Stops that overlap: at one machine they are one stop, and at several they may have waited for the crew."""

import heapq
from typing import NamedTuple

import numpy as np

_MOST_CONTRADICTED = 0.1  # of the stops that would have waited; logs have slips
_EVIDENCE = 20_000  # stops


class Merged(NamedTuple):
    """For each row. One that was merged into an earlier one is not `is_first`."""

    is_first: np.ndarray
    added: np.ndarray  # seconds that no earlier row of its stop covers
    lengths: np.ndarray  # of its whole stop


def merge(starts: np.ndarray, lengths: np.ndarray, slack: float) -> Merged:
    """The rows of one machine. Two are one stop if they overlap by more than `slack`, or are the same."""
    order = np.lexsort((-lengths, starts))
    own_starts, own_lengths = starts[order], lengths[order]
    ends = own_starts + own_lengths
    covered = np.concatenate([[-np.inf], np.maximum.accumulate(ends)[:-1]])
    is_repeat = np.concatenate([[False], (np.diff(own_starts) == 0) & (np.diff(own_lengths) == 0)])
    is_first = (covered - own_starts <= slack) & ~is_repeat
    added = np.where(is_first, own_lengths, (ends - covered).clip(0) * ~is_repeat)
    stops, back = is_first.cumsum() - 1, np.argsort(order)
    return Merged(is_first[back], added[back], np.bincount(stops, added)[stops][back])


class Waits(NamedTuple):
    crew: int
    seconds: np.ndarray  # for each stop


def waits(starts: np.ndarray, lengths: np.ndarray, crew: int, tick: float) -> Waits:
    """How long each stop waited, if calls were served in turn: until all but `crew` − 1 earlier ones ended.

    A stop that ended before anyone was free shows more people at work. The crew is raised until few do.
    """
    order = np.lexsort((lengths, starts))
    starts, ends = starts[order], (starts + lengths)[order]
    first_starts, first_ends = starts[:_EVIDENCE], ends[:_EVIDENCE]
    while True:
        free = _first_free(first_ends, crew)
        waited, contradicted = (free > first_starts + tick).sum(), (free > first_ends + tick).sum()
        if contradicted <= max(1, _MOST_CONTRADICTED * waited):
            break
        crew += 1
    free = _first_free(ends, crew)
    seconds = np.where(free > ends + tick, 0, free.clip(starts, ends) - starts)
    return Waits(crew, seconds[np.argsort(order)])


def _first_free(ends: np.ndarray, crew: int) -> np.ndarray:
    """When, for each stop in turn, someone has finished with the earlier ones."""
    busy_until = [-np.inf] * crew
    free = []
    for end in ends.tolist():
        free.append(busy_until[0])
        heapq.heappushpop(busy_until, end)
    return np.array(free)
