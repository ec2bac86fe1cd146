"""The designs that the hybrid search tries around a good one."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise, product
from math import sqrt
from typing import NamedTuple

from ..domain.decisions import PALLETS, SPACES, UPGRADES, Counts, Decision
from ..domain.design import Design
from . import shape
from .space import SETUP, STEPPED, Space

Changes = Mapping[tuple[int, int], float]  # each probe's rate minus the centre's, by (group, step)
SLACK = 2  # added to a buffer's size wherever sizes are compared as ratios: its machines hold parts too
_STRIDES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768)
_SPARSE = 0.35  # of the positions
_CHEAP = 0.6  # of the dearest space's price
_NEAR = 15  # spaces above a buffer's least
# After a change of resources: factors on all buffers, and on those beside the stations that it touches.
_RESIZINGS = (
    *((factor, factor) for factor in (0, 0.35, 0.6, 1, 1.5, 2.2, 3.5, 6)),
    *((1, factor) for factor in (0.3, 2, 4, 8)),
    (2, 6),
    (3, 16),
)


def strides(most: float) -> list[int]:
    return [stride for stride in _STRIDES if stride <= most]


def even_rungs(space: Space) -> Iterator[list[Design]]:
    """Yield even buffers from the smallest to the largest, each at three loads and for a range of crews."""
    line, largest, last = space.line, max(space.most(SPACES)), None
    factors = _room_factors(space)
    for size in (0, *strides(largest - 1), largest):
        even = space.within(Design([round(size * factor) for factor in factors], pallets=1))
        if even == last:
            continue
        spaces, machines = line.sum_on_main_line(even.buffers), line.sum_on_main_line(space.machines_of(even))
        loads = [round(machines * min(1, 0.5 + load) + load * spaces) for load in (0.2, 0.45, 0.7)]
        yield [space.within(crewed, pallets=load) for crewed in _at_each_level(space, even) for load in loads]
        if even.spaces == space.max_spaces:
            return
        last = even


def _room_factors(space: Space) -> list[float]:
    """Return how much larger each buffer is likely to be, for cheap spaces or many parts a product."""
    line = space.line
    if not space.prices:
        return [1] * len(line.stations)
    priced = zip(line.stations, space.prices, strict=True)
    return [sqrt(line.parts_a_product(station) / price) for station, price in priced]


def _at_each_level(space: Space, design: Design) -> Iterator[Design]:
    """Yield the design with all its stepped numbers at their least, at a few levels, and at their most."""
    chosen = [decision for decision in STEPPED if decision in space.ranges]
    ends = [end for decision in chosen for bounds in space.ranges[decision] for end in bounds] or [0]
    for level in sorted({*ends, *(stride for stride in _STRIDES if min(ends) < stride < max(ends))}):
        for decision in chosen:
            design = decision.with_counts(design, [level] * len(space.ranges[decision]))
        yield design


def near_end(space: Space) -> Space:
    """Return the part of a wide space that is worth sampling blindly."""
    near = space.with_ranges(SPACES, ((low, min(high, low + _NEAR)) for low, high in space.buffers))
    fewest, most = space.pallets
    return near.with_ranges(PALLETS, [(fewest, min(most, max(fewest, space.positions(near.largest()))))])


def changes_between(design: Design, other: Design) -> tuple[int, int, int]:
    """Return how many things of the set-up, spaces and pallets must be added or taken away."""

    def apart(decision: Decision) -> int:
        if decision is UPGRADES:
            return len(set(design.upgrades) ^ set(other.upgrades))
        pairs = zip(decision.given(design), decision.given(other), strict=True)
        return sum(abs(count - other_count) for count, other_count in pairs)

    return sum(map(apart, SETUP)), apart(SPACES), apart(PALLETS)


def other_loads(space: Space, centre: Design) -> list[Design]:
    """Return the same buffers with more or fewer pallets."""
    steps = {1, 2, 4, max(1, centre.pallets // 12), max(1, centre.pallets // 4)}
    counts = [centre.pallets + sign * step for step in sorted(steps) for sign in (1, -1)]
    return [space.within(centre, pallets=pallets) for pallets in counts]


def other_setups(space: Space, centre: Design) -> list[Design]:
    """Return the design with one more and one fewer of each stepped thing, such as a technician."""
    designs = []
    for decision in STEPPED:
        counts = decision.given(centre)
        for place, step in product(range(len(counts)), (1, -1)):
            designs.append(space.within(decision.with_counts(centre, stepped(counts, place, step))))
    return designs


def trades(space: Space, centre: Design) -> list[Design]:
    """Return the design with a dear space given up, alone and with a pallet, for more of the cheap ones."""
    prices = space.prices
    cheap = [group[0] for group in space.groups if prices and prices[group[0]] < _CHEAP]
    dear = [group[0] for group in space.groups if cheap and group[0] not in cheap]
    designs = []
    for place in dear:
        buffers = list(stepped(centre.buffers, place, -1))
        for other in cheap:  # they share its price, but none more than doubles
            buffers[other] += min(int(prices[place] / prices[other] / len(cheap)), buffers[other] + SLACK)
        for pallets in (centre.pallets, centre.pallets - 1):
            designs.append(space.within(centre, buffers=buffers, pallets=pallets))
    return designs


def stepped(counts: Counts, place: int, step: int) -> Counts:
    return (*counts[:place], counts[place] + step, *counts[place + 1 :])


def refits(space: Space, centre: Design, resources: Counts) -> list[Design]:
    """Return other resources with a range of buffers and pallets, as the centre's would not suit them."""
    line, equipped = space.line, space.with_resources(resources)
    served = [*((station,) for station in line.stations), *(team.stations for team in line.teams)]
    served += [tuple(line.stations_called(upgrade.station)) for upgrade in line.upgrades]
    beside: set[int] = set()
    for stations, before, after in zip(served, space.resources_of(centre), resources, strict=True):
        if before != after:
            beside.update(*(shape.beside(line, station.place) for station in stations))
    designs = []
    for everywhere, nearby in _RESIZINGS:
        factors = [nearby if place in beside else everywhere for place in range(len(line.stations))]
        buffers = [
            round(factor * max(size, factor > 1))
            for factor, size in zip(factors, centre.buffers, strict=True)
        ]
        designs.append(equipped.within(loaded(space, centre, equipped.within(centre, buffers=buffers))))
    return designs


def larger(space: Space, design: Design, factors: Iterable[float]) -> list[Design]:
    """Return the design enlarged. A sparse one also comes half full, as empty spaces absorb nothing."""
    designs = [resized(space, design, factor) for factor in factors]
    if 0 < design.pallets < _SPARSE * space.positions(design):
        designs += [space.within(large, pallets=space.positions(large) // 2) for large in designs]
    return designs


def resized(space: Space, centre: Design, factor: float) -> Design:
    """Return the design with each buffer's room times the factor. Rounding is carried on to the next."""
    ends = [round(factor * room) for room in accumulate((size + SLACK for size in centre.buffers), initial=0)]
    buffers = [end - start - SLACK for start, end in pairwise(ends)]
    return space.within(loaded(space, centre, space.within(centre, buffers=buffers)))


def probes(space: Space, centre: Design) -> dict[tuple[int, int], Design]:
    """Return a space more or fewer in each group of buffers, by (group, step), even past the cap."""
    found = {}
    for (number, group), step in product(enumerate(space.groups), (1, -1)):
        low, high = space.buffers[group[0]]
        if low <= centre.buffers[group[0]] + step <= high:
            buffers = [size + step * (place in group) for place, size in enumerate(centre.buffers)]
            found[number, step] = loaded(space, centre, replace(centre, buffers=tuple(buffers)))
    return found


def loaded(space: Space, centre: Design, resized: Design) -> Design:
    """Return the resized design about as full of pallets as the centre, with a gap if that had one."""
    pallets = pallets_for(space, centre.pallets, space.positions(centre), space.positions(resized))
    return replace(resized, pallets=pallets)


def pallets_for(space: Space, pallets: int, before: int, after: int, more: int = 0) -> int:
    """Return the pallets that fill `after` positions about as these filled those `before`, and `more`."""
    wanted = pallets + more + int((after - before) * min(0.6, pallets / before))
    fitting = min(wanted, after - (pallets < before))
    return min(max(fitting, space.pallets[0]), space.pallets[1])


class _Slope(NamedTuple):
    change: float  # in the rate, for the first step
    ratio: float  # of each further step's change to the last one's
    room: int


def leaps(space: Space, centre: Design, changes: Changes) -> list[Design]:
    """Return designs with many spaces added where the probes gained most, or dropped where least is lost."""
    groups = space.groups
    adds, drops = best_steps(space, centre, changes)
    changes = _for_their_price(space, changes)
    sizes = strides(max(4, centre.spaces // 2))
    counts = [(stride, 0) for stride in sizes] + [(0, stride) for stride in sizes]
    for stride in sizes[: max(3, len(sizes) - 2)]:
        counts += [(stride, stride), (stride, stride + 1), (stride + 1, stride)]
    plans = [(adds[:more], drops[:fewer]) for more, fewer in counts]

    # Single shifts. Neighbours stand in for each other, which the probes cannot see, so they get their own
    # turn.
    pairs = [(to, source) for to, source in product(range(len(groups)), repeat=2) if to != source]
    pairs = [(to, source) for to, source in pairs if (to, 1) in changes and (source, -1) in changes]
    pairs.sort(key=lambda pair: -changes[pair[0], 1] - changes[pair[1], -1])
    neighbours = [pair for pair in pairs if _are_neighbours(space, *pair)]
    plans += [([to], [source]) for to, source in pairs[:8] + neighbours[: max(12, len(groups) // 2)]]

    return [space.within(with_steps(space, centre, added, dropped)) for added, dropped in plans]


def with_steps(space: Space, centre: Design, added: Iterable[int], dropped: Iterable[int]) -> Design:
    """Return the design with a space more or fewer in each of these groups, even past the bounds."""
    buffers = list(centre.buffers)
    for numbers, step in ((added, 1), (dropped, -1)):
        for place in (place for number in numbers for place in space.groups[number]):
            buffers[place] += step
    return loaded(space, centre, replace(centre, buffers=tuple(buffers)))


def best_steps(space: Space, centre: Design, changes: Changes) -> tuple[list[int], list[int]]:
    """Return the groups in the best order for adding spaces, and in that for dropping them."""
    changes = _for_their_price(space, changes)
    return list(_greedy_steps(space, centre, changes, 1)), list(_greedy_steps(space, centre, changes, -1))


def _for_their_price(space: Space, changes: Changes) -> Changes:
    if not space.prices:
        return changes
    return {key: change / space.prices[space.groups[key[0]][0]] for key, change in changes.items()}


def _are_neighbours(space: Space, one: int, other: int) -> bool:
    """Return whether two groups of buffers lie side by side, or have only fixed buffers between them."""
    groups = space.groups
    if not space.line.feeders and abs(one - other) in (1, len(groups) - 1):
        return True
    return shape.are_neighbours(space.line, groups[one][0], groups[other][0])


def _greedy_steps(space: Space, centre: Design, changes: Changes, step: int) -> Iterator[int]:
    """Yield groups as a greedy search would step them, if each space gave less than the one before."""
    heap = []
    for number, group in enumerate(space.groups):
        if (number, step) in changes:
            gain, loss = changes.get((number, 1), 0), -changes.get((number, -1), 0)
            fading = min(max(gain / loss, 0.5), 0.9) if gain > 0 and loss > 0 else 0.7
            room = abs(space.buffers[group[0]][step > 0] - centre.buffers[group[0]])
            heap.append(
                (-changes[number, step], 0, number, _Slope(changes[number, step], fading**step, room))
            )
    heapq.heapify(heap)
    for _ in range(_STRIDES[-1] + 1):
        if not heap:
            return
        _, taken, number, slope = heapq.heappop(heap)
        yield number
        if taken + 1 < slope.room:
            # A step that helps does so less each time, and one that hurts does so more.
            fading, growing = sorted((slope.ratio, 1 / slope.ratio))
            change = slope.change * (fading if slope.change > 0 else growing)
            heapq.heappush(heap, (-change, taken + 1, number, slope._replace(change=change)))
