"""The designs that the hybrid search tries around a good one."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from ..domain.design import Design
from .space import Machines, Space

SLACK = 2  # added to a buffer's size wherever sizes are compared as ratios: its machines hold parts too
_STRIDES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768)
_NEAR = 15  # spaces above a buffer's least
# After a change of machines: factors on all buffers, and on those beside the stations that changed.
_RESIZINGS = (
    *((factor, factor) for factor in (0, 0.35, 0.6, 1, 1.5, 2.2, 3.5, 6)),
    *((1, factor) for factor in (0.3, 2, 4, 8)),
    (2, 6),
    (3, 16),
)


def strides(most: float) -> list[int]:
    return [stride for stride in _STRIDES if stride <= most]


def starting_points(space: Space) -> list[Design]:
    return [design for rung in even_rungs(space) for design in rung]


def even_rungs(space: Space) -> Iterator[list[Design]]:
    """Even buffers from the smallest to the largest, each at three loads and for a range of crews."""
    low, high = space.operators or (1, 1)
    crews = sorted({low, high, *(crew for crew in _STRIDES if low < crew < high)})
    largest, layout, last = max(high for _, high in space.buffers), space.layout, None
    for size in (0, *strides(largest - 1), largest):
        even = space.nearest([size] * len(space.buffers), 1, low)
        if even == last:
            continue
        spaces, machines = layout.on_main_line(even.buffers), layout.on_main_line(layout.machines_of(even))
        loads = [round(machines * min(1, 0.5 + load) + load * spaces) for load in (0.2, 0.45, 0.7)]
        yield [space.nearest(even.buffers, pallets, crew) for crew, pallets in product(crews, loads)]
        if (last := even).spaces == space.max_spaces:
            return


def near_end(space: Space) -> Space:
    """The part of a wide space that is worth sampling blindly."""
    near = replace(space, buffers=tuple((low, min(high, low + _NEAR)) for low, high in space.buffers))
    fewest, most = space.pallets
    return replace(near, pallets=(fewest, min(most, max(fewest, space.layout.positions(near.largest())))))


def changes_between(design: Design, other: Design) -> tuple[int, int, int]:
    """The machines and operators, the spaces and the pallets that must be added or taken away."""

    def apart(counts: Iterable[int], others: Iterable[int]) -> int:
        return sum(abs(count - other) for count, other in zip(counts, others, strict=True))

    crew = abs((design.operators or 0) - (other.operators or 0))
    machines = apart(design.machines or (), other.machines or ())
    return machines + crew, apart(design.buffers, other.buffers), abs(design.pallets - other.pallets)


def other_loads(space: Space, centre: Design) -> list[Design]:
    """The same buffers with more or fewer pallets."""
    steps = {1, 2, 4, max(1, centre.pallets // 12), max(1, centre.pallets // 4)}
    counts = [centre.pallets + sign * step for step in sorted(steps) for sign in (1, -1)]
    return [space.within(replace(centre, pallets=pallets)) for pallets in counts]


def other_crews(space: Space, centre: Design) -> list[Design]:
    return [space.within(replace(centre, operators=(centre.operators or 1) + step)) for step in (1, -1)]


def refits(space: Space, centre: Design, machines: Machines) -> list[Design]:
    """Other machines with a range of buffers and pallets, because the centre's own would not suit them."""
    count = len(machines)
    changed = [place for place, own in enumerate(space.layout.machines_of(centre)) if own != machines[place]]
    beside = {*changed, *(_after(space, place) for place in changed)}
    designs = []
    for everywhere, nearby in _RESIZINGS:
        factors = [nearby if place in beside else everywhere for place in range(count)]
        buffers = [
            round(factor * max(size, factor > 1))
            for factor, size in zip(factors, centre.buffers, strict=True)
        ]
        designs.append(loaded(space, centre, space.nearest(buffers, 1, centre.operators, machines)))
    return designs


def resized(space: Space, centre: Design, factor: float) -> Design:
    """With every buffer's room times the factor. What one buffer loses to rounding goes to the next."""
    ends = [round(factor * room) for room in accumulate((size + SLACK for size in centre.buffers), initial=0)]
    buffers = [end - start - SLACK for start, end in pairwise(ends)]
    return loaded(space, centre, space.nearest(buffers, 1, centre.operators, centre.machines))


def _after(space: Space, place: int) -> int:
    """The next station of the main line."""
    place = (place + 1) % len(space.buffers)
    return _after(space, place) if place in space.layout.rework_stations else place


def probes(space: Space, centre: Design) -> dict[tuple[int, int], Design]:
    """One space more or fewer in each group of buffers, by (group, step). They may pass the cap on spaces."""
    found = {}
    for (number, group), step in product(enumerate(space.groups), (1, -1)):
        low, high = space.buffers[group[0]]
        if low <= centre.buffers[group[0]] + step <= high:
            buffers = [size + step * (place in group) for place, size in enumerate(centre.buffers)]
            found[number, step] = loaded(space, centre, replace(centre, buffers=tuple(buffers)))
    return found


def loaded(space: Space, centre: Design, resized: Design, more: int = 0) -> Design:
    """With pallets that leave it about as full as the centre, and leave a gap if that had one."""
    positions, before = space.layout.positions(resized), space.layout.positions(centre)
    pallets = centre.pallets + more + int((positions - before) * min(0.6, centre.pallets / before))
    pallets = min(pallets, positions - (centre.pallets < before))
    return replace(resized, pallets=min(max(pallets, space.pallets[0]), space.pallets[1]))


class _Slope(NamedTuple):
    change: float  # in the rate, for the first step
    ratio: float  # of each further step's change to the last one's
    room: int


def leaps(space: Space, centre: Design, changes: Mapping[tuple[int, int], float]) -> list[Design]:
    """Many spaces at once, added where the probes gained most and dropped where they lost least.

    `changes` holds each probe's rate minus the centre's.
    """
    groups = space.groups
    adds, drops = (list(_best_steps(space, centre, changes, step)) for step in (1, -1))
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
    after = [_after(space, group[0]) for group in groups]
    neighbours = [
        (to, source)
        for to, source in pairs
        if abs(to - source) in (1, len(groups) - 1)
        or after[to] in groups[source]
        or after[source] in groups[to]
    ]
    plans += [([to], [source]) for to, source in pairs[:8] + neighbours[: max(12, len(groups) // 2)]]

    designs = []
    for added, dropped in plans:
        buffers = list(centre.buffers)
        for numbers, step in ((added, 1), (dropped, -1)):
            for place in (place for number in numbers for place in groups[number]):
                buffers[place] += step
        designs.append(space.within(loaded(space, centre, replace(centre, buffers=tuple(buffers)))))
    return designs


def _best_steps(
    space: Space, centre: Design, changes: Mapping[tuple[int, int], float], step: int
) -> Iterator[int]:
    """Groups in the order that a greedy search would step them, if each space gave less than the
    one before."""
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
            ratio = (
                min(slope.ratio, 1 / slope.ratio) if slope.change > 0 else max(slope.ratio, 1 / slope.ratio)
            )
            change = slope.change * ratio
            heapq.heappush(heap, (-change, taken + 1, number, slope._replace(change=change)))
