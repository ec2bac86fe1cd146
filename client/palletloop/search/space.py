"""The designs that a search may choose from: a range for each number of each decision."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from ..domain.decisions import DECISIONS, MACHINES, PALLETS, SPACES, TEAMS, Counts, Decision, positions
from ..domain.design import Design
from ..domain.line import Line

Range = tuple[int, int]
# Spaces and pallets are tuned for each set-up, which is all else that a design decides.
SETUP = tuple(decision for decision in DECISIONS if decision not in (SPACES, PALLETS))
# Capacity rules most sets of resources out. The rest of a set-up is tried one more or one fewer at a time.
RESOURCES = (MACHINES, TEAMS)
STEPPED = tuple(decision for decision in SETUP if decision not in RESOURCES)
Setup = tuple[Any, ...]


def setup_of(design: Design, decisions: Iterable[Decision] = SETUP) -> Setup:
    """Return what the design decides of these things, as a key to group designs by."""
    return tuple(getattr(design, decision.field) for decision in decisions)


class Variable(NamedTuple):
    """Numbers of one decision that may change, and change together."""

    decision: Decision
    places: list[int]
    low: int
    high: int


@dataclass(frozen=True)
class Space:
    """`line` has the present machines. A decision without `ranges` is left to it.

    A design's *resources* are each station's machines and then each team's people, as one row of numbers.
    """

    line: Line
    ranges: Mapping[Decision, tuple[Range, ...]]
    max_spaces: int | None = None
    uniform: bool = False  # all buffers that may change have one size
    prices: tuple[float, ...] = ()  # of a space in each buffer, against the dearest, unless all cost alike

    @property
    def buffers(self) -> tuple[Range, ...]:
        return self.ranges[SPACES]

    @property
    def pallets(self) -> Range:
        return self.ranges[PALLETS][0]

    def fewest(self, decision: Decision) -> Counts:
        return tuple(low for low, _ in self.ranges.get(decision, ()))

    def most(self, decision: Decision) -> Counts:
        return tuple(high for _, high in self.ranges.get(decision, ()))

    def variables(self, decision: Decision) -> list[Variable]:
        ranges = self.ranges.get(decision, ())
        free = [place for place, (low, high) in enumerate(ranges) if low < high]
        if free and self.uniform and decision is SPACES:
            return [Variable(decision, free, *ranges[free[0]])]
        return [Variable(decision, [place], *ranges[place]) for place in free]

    @cached_property
    def groups(self) -> list[list[int]]:
        """Return the buffers that can change, in sets that change together."""
        return [variable.places for variable in self.variables(SPACES)]

    def with_ranges(self, decision: Decision, ranges: Iterable[Range]) -> "Space":
        return replace(self, ranges={**self.ranges, decision: tuple(ranges)})

    @cached_property
    def resource_ranges(self) -> tuple[Range, ...]:
        ranges: list[Range] = []
        for decision in RESOURCES:
            ranges += self.ranges.get(decision) or [
                (count, count) for count in decision.counts(self.line, None)
            ]
        return tuple(ranges)

    @property
    def fewest_resources(self) -> Counts:
        return tuple(low for low, _ in self.resource_ranges)

    @property
    def most_resources(self) -> Counts:
        return tuple(high for _, high in self.resource_ranges)

    def resources_of(self, design: Design) -> Counts:
        return tuple(count for decision in RESOURCES for count in decision.counts(self.line, design))

    def with_resources(self, resources: Counts) -> "Space":
        """Return the part of the space that has just these machines and people."""
        stations, space = len(self.line.stations), self
        for decision, counts in zip(RESOURCES, (resources[:stations], resources[stations:]), strict=True):
            if decision in self.ranges:
                space = space.with_ranges(decision, zip(counts, counts, strict=True))
        return space

    def size(self, design: Design) -> int:
        """Return what a design's spaces cost, counted in the dearest spaces."""
        if not self.prices:
            return design.spaces
        return round(sum(price * size for price, size in zip(self.prices, design.buffers, strict=True)))

    def machines_of(self, design: Design) -> Counts:
        return MACHINES.counts(self.line, design)

    def positions(self, design: Design) -> int:
        return positions(self.line, design)

    def smallest(self) -> Design:
        """Return the design with the least of everything."""
        return Design(
            **{
                decision.field: decision.value_of(self.fewest(decision), self.line)
                for decision in self.ranges
            }
        )

    def largest(self) -> Design:
        """Return the design with the most of everything but pallets."""
        most = {decision.field: decision.value_of(self.most(decision), self.line) for decision in self.ranges}
        return self.within(Design(**most), pallets=1)

    def within(self, design: Design, **changes: Any) -> Design:
        """Return the design, with changes to its fields, brought within the bounds."""
        fields: dict[str, Any] = {}
        for decision, ranges in self.ranges.items():
            wanted = changes.get(decision.field, getattr(design, decision.field))
            counts = map(_clipped, decision.counts_in(self.line, wanted), ranges)
            fields[decision.field] = decision.value_of(counts, self.line)
        fields[SPACES.field] = self._fitted(list(fields[SPACES.field]))
        return Design(**fields)

    def _fitted(self, sizes: list[int]) -> list[int]:
        """Return the sizes, equal if they must be. Past the cap on spaces, the largest give way first."""
        if self.uniform:
            for group in self.groups:
                for place in group:
                    sizes[place] = sizes[group[0]]
        if self.max_spaces is None or sum(sizes) <= self.max_spaces:
            return sizes
        lows = self.fewest(SPACES)
        room = self.max_spaces - sum(lows)
        sizes = [min(size, low + room) for size, low in zip(sizes, lows, strict=True)]
        excess = sum(sizes) - self.max_spaces
        while excess > 0:
            for place in max(self.groups, key=lambda group: sizes[group[0]] - lows[group[0]]):
                sizes[place] -= 1
                excess -= 1
        return sizes


def _clipped(count: int, bounds: Range) -> int:
    return min(max(count, bounds[0]), bounds[1])
