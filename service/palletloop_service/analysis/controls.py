"""The control variates of a run: the surpluses that its rates are regressed on."""

from collections.abc import Iterator

import numpy as np

from ..engines.jit import Floats, Ints
from ..engines.tally import CYCLES, LOST, REWORKED, SCRAPPED
from ..model.line import Line
from ..model.times import TICKS_PER_SECOND

_PLANTS_PER_CONTROL = 64  # more would fit, and so hide, real differences between the plants
_REPLICATIONS_PER_CONTROL = 12  # each fitted control costs a degree of freedom
_REPLICATIONS_PER_KIND = 4  # time, scrap and rework act so differently that each is worth a control sooner
_MOST_CONTROLS = 16
_FEWEST_EVENTS = 3  # a run; with fewer, a surplus mostly echoes the product count and misleads the fit


def controls(line: Line, counts: Ints, parts: Floats) -> Iterator[Floats]:
    """One for scrap, one for rework, and one for the times of each random station. When replications are
    few, neighbours share one, and then the kinds do: all are in seconds lost."""
    times, scrap, rework = [], [], []
    for place, (station, load) in enumerate(zip(line.stations, line.workloads, strict=True)):
        own = counts[:, :, :, place]

        def useful(surplus: Floats, events: float) -> Floats:
            return surplus * (parts * events >= _FEWEST_EVENTS)[:, None]

        if load.stop_time or station.has_random_cycle:
            events = load.cycles if station.has_random_cycle else load.stops
            times.append(useful(own[..., LOST] / TICKS_PER_SECOND, events))
        if load.scrapped:
            surplus = own[..., SCRAPPED] - station.scrap_probability * own[..., CYCLES]
            scrap.append(useful(surplus * load.parts * line.pace, load.scrapped))
        if load.reworked:
            surplus = own[..., REWORKED] - station.rework_probability * own[..., CYCLES]
            rework.append(useful(surplus * line.paces[place] / load.cycles, load.reworked))
    per_control = _PLANTS_PER_CONTROL if line.is_uncertain else _REPLICATIONS_PER_CONTROL
    replications, nothing = counts.shape[1], np.zeros(counts.shape[:2])
    faults = [sum(kind, nothing) for kind in (scrap, rework) if kind]
    while faults and len(faults) + bool(times) > max(1, replications // _REPLICATIONS_PER_KIND):
        times.append(faults.pop())
    count = min(len(times), replications // per_control, _MOST_CONTROLS)
    count = max(count, bool(times) or not faults)
    for group in range(count):
        yield sum((own for place, own in enumerate(times) if place * count // len(times) == group), nothing)
    yield from faults
