"""The conservative kernel's inner loop evaluates a few visits of each station, without branches."""

import numpy as np

from ....jit import helper, inline
from ....memory import Record, address_of, never_inline
from ..lanes import counts_at, earlier, later, load_at, running_latest, spread, store_at
from .crew import answer_calls
from .state import (
    COUNT,
    FIXED_SUMS,
    HALT,
    LEAD,
    SLACK,
    SWEEPS,
    VISITS,
    WIDTH,
    progress_at,
    station_at,
    visit_at,
)

_STATIONS = (0,) * 8


@inline
def _try_visits(station: Record, visit: int) -> None:
    """Work out the next few departures.

    Less the work done so far, a departure is the running maximum of what its neighbours allow.
    """
    before = load_at(station.work, visit & station.mask, VISITS)
    after = load_at(station.work, (visit & station.mask) + 1, VISITS)
    arrival = load_at(station.feed, visit, VISITS) + spread(station.travel, VISITS)
    room = load_at(station.drain, visit, VISITS) + spread(station.gap_travel, VISITS)
    delays = later(arrival - before, later(room, load_at(station.left, visit, VISITS)) - after)
    store_at(station.left, visit, running_latest(delays) + after)


@inline
def _try_brisk_visits(station: Record, visit: int) -> None:
    """Do what `_try_visits` does with fewer loads, which are what it waits for."""
    after = load_at(address_of(station), FIXED_SUMS + 1, VISITS)
    done = load_at(station.feed, visit, VISITS) + spread(station.travel_and_step, VISITS)
    known = later(load_at(station.drain, visit, VISITS), load_at(station.left, visit, VISITS))
    store_at(station.left, visit, running_latest(later(done, known) - after) + after)


@inline
def _settle(column: int, before: int, index: int) -> None:
    """Move stations past the visits just tried that are final. The addresses are of columns of `visit`."""
    fed = counts_at(before, index, _STATIONS) + counts_at(column + LEAD, index, _STATIONS)
    drained = counts_at(before + COUNT, index, _STATIONS) + counts_at(column + SLACK, index, _STATIONS)
    tried = counts_at(column, index, _STATIONS) + spread(np.int32(WIDTH - 1), _STATIONS)
    halt = counts_at(column + HALT, index, _STATIONS)
    store_at(column, index, earlier(earlier(fed, drained), earlier(halt, tried)))


@inline
def _every_other(plan: Record, stations: int, count: int, first: int) -> None:
    """Advance every other station, from `first` on.

    Neighbours take turns, since a vector that was only just stored is slow to load askew.
    """
    column, before = address_of(progress_at(plan, first)), address_of(progress_at(plan, first - 1))
    in_column = (count + 1 - first) >> 1
    if plan.is_brisk:  # asked outside the loops, to keep them free of branches
        for index in range(in_column):
            _try_brisk_visits(station_at(stations, first + 2 * index), visit_at(column, index).value)
    else:
        for index in range(in_column):
            _try_visits(station_at(stations, first + 2 * index), visit_at(column, index).value)
    for index in range(0, in_column, len(_STATIONS)):
        _settle(column, before, index)
    progress_at(plan, -1).visit = progress_at(plan, count - 1).visit
    progress_at(plan, count).visit = progress_at(plan, 0).visit


@helper
def sweep(plan: Record) -> None:
    never_inline()
    for _ in range(SWEEPS):
        for turn in range(4):
            _every_other(plan, plan.stations, plan.count, turn & 1)
        answer_calls(plan)
