"""Works out what each station has to do, on average, for one part started on the main line.

Times are in seconds.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .attendance import mean_stay
from .routing import Routing
from .station import Mix, Station
from .times import Time

_LEAST_SURVIVING = 1e-12  # of a feeder's parts, so that one which scraps them all can be measured and refused


class Workload(NamedTuple):
    parts: float  # visits with an assembly, or the parts that a feeder starts
    visits: float  # those, and empty pallets riding through
    cycles: float  # rework in place included
    working: float
    attended: float  # of the working time, with a worker there
    jams: float
    breakdowns: float
    stop_time: float
    scrapped: float
    reworked: float

    @property
    def stops(self) -> float:
        return self.jams + self.breakdowns


def workloads_of(stations: Sequence[Station], routing: Routing, mix: Mix, is_open: bool) -> list[Workload]:
    # Rework in place repeats a cycle until the part is good or scrap.
    repeats = [
        1 / (1 - station.rework_probability) if repair is None else 1.0
        for station, repair in zip(stations, routing.repair, strict=True)
    ]
    parts, empties = _visits(stations, routing, repeats, is_open)
    for place in routing.feeders:
        feeder = stations[place]
        assert feeder.feeds is not None
        surviving = max(1 - feeder.scrap_probability * repeats[place], _LEAST_SURVIVING)
        parts[place] = parts[feeder.feeds] * feeder.quantity / surviving
    rows = zip(stations, repeats, parts, empties, strict=True)
    return [_workload(station, mix, repeat, loaded, empty) for station, repeat, loaded, empty in rows]


def _workload(station: Station, mix: Mix, repeat: float, loaded: float, empty: float) -> Workload:
    """Return the work of this many loaded and empty visits, if a loaded one takes `repeat` cycles."""
    working = loaded * _seconds_per_visit(station, mix, repeat, manual_time=None)
    attended = 0.0
    if station.worker is not None:
        attended = loaded * _seconds_per_visit(station, mix, repeat, station.manual_time)
    cycles = loaded * repeat
    jams = cycles * station.jam_probability
    breakdowns = working / station.mtbf if station.mtbf else 0.0
    return Workload(
        parts=loaded,
        visits=loaded + empty,
        cycles=cycles,
        working=working,
        attended=attended,
        jams=jams,
        breakdowns=breakdowns,
        stop_time=jams * station.clear_time.mean + breakdowns * station.repair_time.mean,
        scrapped=cycles * station.scrap_probability,
        reworked=cycles * station.rework_probability,
    )


def _seconds_per_visit(station: Station, mix: Mix, repeat: float, manual_time: Time | None) -> float:
    """Return the mean time of a visit's cycles, each cut off at the manual time if one is given."""
    if station.cycle_times:
        shares = enumerate(mix.shares)
        first = sum(share * mean_stay(manual_time, station.cycle_of(product)) for product, share in shares)
    else:
        first = mean_stay(manual_time, station.cycle_time)
    again = mean_stay(manual_time, station.rework_time) if station.rework_time else first
    return first + (repeat - 1) * again


def _visits(
    stations: Sequence[Station], routing: Routing, repeats: list[float], is_open: bool
) -> tuple[list[float], list[float]]:
    """Return each station's visits with an assembly, and its empty ones, for one part started.

    They solve the traffic equations of a part's journey from the first station. A feeder's are left to the
    caller.
    """
    count, first = len(stations), routing.main[0]
    scrap = np.array([station.scrap_probability for station in stations]) * repeats
    if not routing.loops and not scrap.any():
        return [1.0] * count, [0.0] * count
    loaded, riding = np.zeros((2, count, count))  # [to, from]
    for place, (after, repair) in enumerate(zip(routing.next, routing.repair, strict=True)):
        sent = 0 if repair is None else stations[place].rework_probability
        if repair is not None:
            loaded[repair, place] = sent
        if after is not None and place != routing.main[-1]:
            loaded[after, place] = max(0, 1 - scrap[place] - sent)
            riding[after, place] = after != first and not is_open
    unit = np.eye(count)
    parts = np.linalg.solve(unit - loaded, unit[first]).clip(0)
    empties = np.linalg.solve(unit - riding, riding @ (parts * scrap)).clip(0)
    return parts.tolist(), empties.tolist()
