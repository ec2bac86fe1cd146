"""Ways to spend on conveyor and pallets what the upgrades and machines leave of a budget."""

from bisect import bisect_left
from dataclasses import replace
from functools import cache

from ..domain.decisions import Counts
from ..domain.design import Design
from . import moves
from .space import Space

_STRIDE = 0.25  # of a layout's spaces
_RESIZING = 1.3  # enough to take up the price of the pallets that one step gives up


class Path:
    """The layouts that come of adding spaces where they gain most, or dropping them where they lose least.

    A *place* on it is the number of steps from the centre.
    """

    def __init__(self, space: Space, centre: Design, changes: moves.Changes) -> None:
        self._space, self.centre = space, centre
        self._adds, self._drops = moves.best_steps(space, centre, changes)
        self.stride = max(2, round(_STRIDE * centre.spaces / max(map(len, space.groups), default=1)))
        self.end_for = cache(self._end_for)

    def design(self, resources: Counts, place: int) -> Design:
        """Return the layout at this place with these resources, within the bounds and the budget."""
        return self._space.with_resources(resources).within(self._layout(resources, place))

    def start_for(self, resources: Counts) -> int:
        """Return the place to try first. If the budget holds the centre back, that takes up what is left."""
        if is_held_back(self._space, self.centre):
            return min(self.end_for(resources), 2 * self.stride)
        return min(self.end_for(resources), 0)

    def nearby(self) -> list[Design]:
        """Return the centre with spaces added, dropped and moved."""
        counts = moves.strides(self.stride)[::-2]
        plans = [plan for count in counts for plan in ((count, 0), (0, count), (count, count))]
        layouts = (
            moves.with_steps(self._space, self.centre, self._adds[:more], self._drops[:fewer])
            for more, fewer in dict.fromkeys([(1, 1), (2, 2), *plans])
        )
        return list(map(self._space.within, layouts))

    def _end_for(self, resources: Counts) -> int:
        """Return the furthest place that these resources leave the money for."""
        places = range(-len(self._drops), len(self._adds) + 1)
        affordable = bisect_left(
            places, True, key=lambda place: not self._space.is_affordable(self._layout(resources, place))
        )
        return places[max(0, affordable - 1)]

    def _layout(self, resources: Counts, place: int) -> Design:
        space = self._space
        stepped = moves.with_steps(
            space, self.centre, self._adds[: max(0, place)], self._drops[: max(0, -place)]
        )
        return moves.loaded(space, self.centre, space.equipped(stepped, resources))


def is_held_back(space: Space, design: Design) -> bool:
    """Return whether the budget leaves no room for a space more in each buffer, with their pallets."""
    larger = moves.with_steps(space, design, added=range(len(space.groups)), dropped=())
    return not space.is_affordable(replace(larger, pallets=larger.pallets + bool(larger.pallets)))


def other_loads(space: Space, centre: Design) -> list[Design]:
    """Return the design with more or fewer pallets. At the budget, they are traded for spaces."""
    designs = moves.other_loads(space, centre)
    if not (centre.pallets and is_held_back(space, centre)):
        return designs
    step = max(1, centre.pallets // 12)
    roomier = [round(_RESIZING * size) for size in centre.buffers]
    for pallets, buffers in ((centre.pallets + step, centre.buffers), (centre.pallets - step, roomier)):
        designs.append(space.within(centre, buffers=buffers, pallets=pallets, keeps_pallets=True))
    return designs


def exchanges(space: Space, centre: Design) -> list[Design]:
    """Return each space given up for pallets, and each bought with their price, if the budget binds."""
    if not (centre.pallets and space.funds and is_held_back(space, centre)):
        return []
    designs = []
    for (_, step), probe in moves.probes(space, centre).items():
        most = centre.pallets + 2 if step < 0 else centre.pallets
        loaded = replace(probe, pallets=min(most, space.pallets[1]))
        designs.append(space.funds.cut(loaded, least=replace(probe, pallets=space.pallets[0])))
    return list(filter(space.is_affordable, designs))
