"""Works out what each station has to do, on average, for one part started. Times are in seconds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .routing import Routing
from .station import Mix, Station


class Workload(NamedTuple):
    parts: float  # visits with an assembly
    visits: float  # those, and empty pallets riding through
    cycles: float  # rework in place included
    working: float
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
    loads = []
    for station, repeat, loaded, empty in zip(stations, repeats, parts, empties, strict=True):
        cycle = station.cycle_time.mean
        if station.cycle_times:
            cycle = sum(share * station.cycle_of(product).mean for product, share in enumerate(mix.shares))
        working = loaded * (
            cycle + (repeat - 1) * (station.rework_time.mean if station.rework_time else cycle)
        )
        cycles = loaded * repeat
        jams, breakdowns = cycles * station.jam_probability, working / station.mtbf if station.mtbf else 0.0
        stop_time = jams * station.clear_time.mean + breakdowns * station.repair_time.mean
        faults = cycles * station.scrap_probability, cycles * station.rework_probability
        loads.append(Workload(loaded, loaded + empty, cycles, working, jams, breakdowns, stop_time, *faults))
    return loads


def _visits(
    stations: Sequence[Station], routing: Routing, repeats: list[float], is_open: bool
) -> tuple[list[float], list[float]]:
    """Return each station's visits with an assembly, and its empty ones, for one part started.

    They solve the traffic equations of a part's journey from the first station.
    """
    count = len(stations)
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
            riding[after, place] = after != 0 and not is_open
    unit = np.eye(count)
    parts = np.linalg.solve(unit - loaded, unit[0]).clip(0)
    empties = np.linalg.solve(unit - riding, riding @ (parts * scrap)).clip(0)
    return parts.tolist(), empties.tolist()
