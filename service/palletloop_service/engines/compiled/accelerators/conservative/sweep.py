"""The conservative kernel's inner loop: the recurrence for a few visits of each station, without branches."""

from ....jit import helper, inline
from ....memory import Record, never_inline
from ..lanes import later, load_at, running_latest, spread, store_at
from .crew import answer_calls
from .state import SWEEPS, WIDTH, station_at

_LANES = (0,) * WIDTH


@inline
def _advance(stations: int, place: int) -> None:
    """Less the work done so far, a departure is the running maximum of what its neighbours allow."""
    station = station_at(stations, place)
    visit = station.visit
    before = load_at(station.work, visit & station.mask, _LANES)
    after = load_at(station.work, (visit & station.mask) + 1, _LANES)
    arrival = load_at(station.feed, visit, _LANES) + spread(station.travel, _LANES)
    room = load_at(station.drain, visit, _LANES) + spread(station.gap_travel, _LANES)
    delays = later(arrival - before, later(room, load_at(station.left, visit, _LANES)) - after)
    store_at(station.left, visit, running_latest(delays) + after)
    fed = station_at(stations, place - 1).visit + station.lead
    drained = station_at(stations, place + 1).visit + station.slack
    station.visit = min(min(fed, drained), min(station.halt, visit + WIDTH - 1))


@helper
def sweep(plan: Record) -> None:
    never_inline()
    stations, count = plan.stations, plan.count
    for _ in range(SWEEPS):
        # Every other station at a time, since a vector that was only just stored is slow to load askew.
        for turn in range(4):
            for place in range(turn & 1, count, 2):
                _advance(stations, place)
            station_at(stations, -1).visit = station_at(stations, count - 1).visit
            station_at(stations, count).visit = station_at(stations, 0).visit
        answer_calls(plan)
