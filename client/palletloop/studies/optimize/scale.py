"""What a search must know of a line's buffers before it starts: how large they will be, and how dear."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...domain.decisions import SPACES
from ...domain.design import Design
from ...domain.runs import Run, Sizing
from ...search.objectives import Objective
from ...search.protocol import Score
from ...search.space import Space

_LONG_STOP = 100  # products; buffers against shorter stops are counted one space at a time
_PILOT_SIZES = (0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8)  # times the longest stop
_PILOT_SHARE = 0.01  # of a search's usual budget
_STEPS = (5, 10, 20, 25, 50, 100, 200, 250, 500, 1000)
_STEPS_A_BUFFER, _STEPS_IN_ALL = 20, 100  # at least, so that a step is about 1% of the conveyor
_CHEAPEST = 0.01  # of the dearest space; one that is free would be added without end


def step_for(
    scores: Callable[[Sequence[Design], Run], list[Score]],
    space: Space,
    objective: Objective,
    sizing: Sizing,
    seed: int,
) -> int:
    """Return how many spaces the search adds at a time. A short run of even buffers shows their scale."""
    line, free = space.line, [place for group in space.groups for place in group]
    if not (line.is_open and free) or line.longest_stop < _LONG_STOP:
        return 1
    most = space.largest()
    evens = ([round(size * line.longest_stop)] * len(line.stations) for size in _PILOT_SIZES)
    designs = list(dict.fromkeys(space.within(most, buffers=buffers) for buffers in evens))
    run = sizing.run_of(_PILOT_SHARE * sizing.usual_budget() / len(designs), seed)
    best, _ = min(zip(designs, scores(designs, run), strict=True), key=lambda pair: objective.rank(*pair))
    spaces = sum(best.buffers[place] for place in free)
    widest = spaces / max(_STEPS_IN_ALL, _STEPS_A_BUFFER * len(free))
    return max((step for step in _STEPS if step <= widest), default=1)


def space_prices(
    equipment: Callable[[Sequence[Design]], list[float]], space: Space, pallets: int
) -> tuple[float, ...]:
    """Return what a space in each buffer costs a year, against the dearest, or nothing if all cost alike.

    On a loop, a space comes with half a pallet. `pallets` must be at least those that are owned.
    """
    line = space.line
    is_alike = not line.feeders and not any("space_cost" in station.keys for station in line.stations)
    if is_alike or len(space.groups) < 2:
        return ()
    least = replace(space.smallest(), pallets=0 if line.is_open else pallets)
    free, larger = [place for (place,) in space.groups], []
    for place in free:
        buffers = list(least.buffers)
        buffers[place] += 1
        larger.append(SPACES.with_counts(least, buffers))
    loaded = least if line.is_open else replace(least, pallets=pallets + 1)
    base, with_pallet, *costs = equipment([least, loaded, *larger])
    prices = [0.0] * len(line.stations)
    for place, cost in zip(free, costs, strict=True):
        prices[place] = cost - base
        if line.stations[place].is_on_main_line:
            prices[place] += (with_pallet - base) / 2
    dearest = max(prices)
    if dearest <= 0:
        return ()
    return tuple(max(round(price / dearest, 3), _CHEAPEST) for price in prices)
