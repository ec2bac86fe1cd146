"""The designs that a search may choose from: a range for each number of each decision."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations, islice, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.decisions import (
    DECISIONS,
    MACHINES,
    PALLETS,
    SPACES,
    TEAMS,
    UPGRADES,
    Counts,
    Decision,
    positions,
)
from ..domain.design import Design
from ..domain.line import Line, Upgrade
from ..domain.runs import LONG_LINE
from . import shape
from .funds import Funds

Range = tuple[int, int]
# Spaces and pallets are tuned for each set-up, which is all else that a design decides.
SETUP = tuple(decision for decision in DECISIONS if decision not in (SPACES, PALLETS))
# Capacity rules most sets of resources out. The rest of a set-up is tried one more or one fewer at a time.
RESOURCES = (MACHINES, TEAMS, UPGRADES)
STEPPED = tuple(decision for decision in SETUP if decision not in RESOURCES)
Setup = tuple[Any, ...]


def setup_of(design: Design, decisions: Iterable[Decision] = SETUP) -> Setup:
    """Return what the design decides of these things, as a key to group designs by."""
    return tuple(getattr(design, decision.field) for decision in decisions)


def best_by_setup(ranked: Iterable[Design]) -> list[Design]:
    """Return the first design with each set-up."""
    firsts: dict[Setup, Design] = {}
    for design in ranked:
        firsts.setdefault(setup_of(design), design)
    return list(firsts.values())


class Variable(NamedTuple):
    """Numbers of one decision that may change, and change together."""

    decision: Decision
    places: list[int]
    low: int
    high: int


@dataclass(frozen=True)
class Space:
    """`line` has the present machines. A decision without `ranges` is left to it.

    A design's *resources* are each station's machines, each team's people, and then 1 or 0 for each upgrade,
    as one row of numbers. There are `funds` if the line has upgrades or a budget.
    """

    line: Line
    ranges: Mapping[Decision, tuple[Range, ...]]
    max_spaces: int | None = None
    uniform: bool = False  # all buffers that may change have one size
    prices: tuple[float, ...] = ()  # of a space in each buffer, against the dearest, unless all cost alike
    funds: Funds | None = None
    strongest: tuple[str, ...] = ()  # the upgrades that together give the most capacity

    @property
    def buffers(self) -> tuple[Range, ...]:
        return self.ranges[SPACES]

    @property
    def pallets(self) -> Range:
        return self.ranges[PALLETS][0]

    def fewest(self, decision: Decision) -> Counts:
        return tuple(low for low, _ in self.ranges.get(decision, ()))

    def most(self, decision: Decision) -> Counts:
        """Return the upper bounds. Of upgrades that are free to choose, only the strongest count."""
        ranges = self.ranges.get(decision, ())
        if ranges and decision is UPGRADES:
            return tuple(map(_clipped, decision.counts_in(self.line, self.strongest), ranges))
        return tuple(high for _, high in ranges)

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

    @property
    def is_long(self) -> bool:
        """Return whether too many buffers can change for each to be tried alone."""
        return len(self.groups) >= LONG_LINE

    @property
    def chooses_setup(self) -> bool:
        """Return whether designs may differ in more than their spaces and pallets."""
        return any(map(self.variables, SETUP))

    @cached_property
    def stretches(self) -> NDArray[np.float64]:
        return shape.stretches(self.line, is_long=self.is_long)

    @cached_property
    def pairs_in_stretches(self) -> NDArray[np.intp]:
        """Return three rows: a stretch short of the whole line, a buffer in it, and a second buffer in it."""
        members = map(np.flatnonzero, self.stretches[:-1])
        return np.array(
            [(stretch, *pair) for stretch, places in enumerate(members) for pair in product(places, repeat=2)]
        ).T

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
        counts = (self.most(decision) or decision.counts(self.line, None) for decision in RESOURCES)
        return tuple(chain(*counts))

    def resources_of(self, design: Design) -> Counts:
        return tuple(count for decision in RESOURCES for count in decision.counts(self.line, design))

    def with_resources(self, resources: Counts) -> "Space":
        """Return the part of the space that has just these machines, people and upgrades."""
        space = self
        for decision, counts in self._by_decision(resources).items():
            space = space.with_ranges(decision, zip(counts, counts, strict=True))
        return space

    def equipped(self, design: Design, resources: Counts) -> Design:
        """Return the design with these resources, whatever they cost."""
        parts = self._by_decision(resources).items()
        return replace(design, **{part.field: part.value_of(counts, self.line) for part, counts in parts})

    def _by_decision(self, resources: Counts) -> dict[Decision, Counts]:
        """Return the resources of each decision that is not left to the line."""
        rest = iter(resources)
        parts = {decision: tuple(islice(rest, len(decision.holders(self.line)))) for decision in RESOURCES}
        return {decision: counts for decision, counts in parts.items() if decision in self.ranges}

    def with_budget(self, budget: float) -> "Space":
        return replace(self, funds=self.funds and replace(self.funds, limit=budget))

    def investment(self, design: Design) -> float:
        return self.funds.investment(design) if self.funds else 0.0

    def is_affordable(self, design: Design) -> bool:
        return self.funds is None or self.funds.allows(design)

    def affords(self, resources: Counts) -> bool:
        """Return whether some design with these resources is within the budget, and fits no alternatives."""
        if self.funds is None:
            return True
        cheapest = self.equipped(self.smallest(), resources)
        fitted = [upgrade for upgrade in self.line.upgrades if upgrade.name in cheapest.upgrades]
        return self.funds.allows(cheapest) and not any(
            one.excludes(other) for one, other in combinations(fitted, 2)
        )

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

    def within(self, design: Design, *, keeps_pallets: bool = False, **changes: Any) -> Design:
        """Return the design, with changes to its fields, brought within the bounds and the budget.

        Spaces and pallets give way to the budget together, or spaces first if it `keeps_pallets`.
        """
        fields: dict[str, Any] = {}
        for decision, ranges in self.ranges.items():
            wanted = changes.get(decision.field, getattr(design, decision.field))
            counts = map(_clipped, decision.counts_in(self.line, wanted), ranges)
            fields[decision.field] = decision.value_of(counts, self.line)
        fields[SPACES.field] = self._fitted(list(fields[SPACES.field]))
        if UPGRADES in self.ranges:
            fields[UPGRADES.field] = without_alternatives(self.line, fields[UPGRADES.field])
        bounded = Design(**fields)
        if self.funds is None or self.funds.allows(bounded):
            return bounded
        return self._cut(self._with_affordable_resources(bounded), self.funds, keeps_pallets)

    def _with_affordable_resources(self, design: Design) -> Design:
        """Return the design without as many of its last purchases as the budget takes."""
        resources, fewest = list(self.resources_of(design)), self.fewest_resources
        for place in reversed(range(len(resources))):
            while resources[place] > fewest[place] and not self.affords(tuple(resources)):
                resources[place] -= 1
                less = self.equipped(design, tuple(resources))
                if self.investment(less) == self.investment(design):  # it is hired, or paid for
                    resources[place] += 1
                    break
                design = less
        return design

    def _cut(self, design: Design, funds: Funds, keeps_pallets: bool) -> Design:
        """Return the design cut to the budget. What is owned stays, and a pallet a machine goes last."""
        free = self.fewest(SPACES)
        if not self.uniform:
            free = tuple(
                max(low, paid // funds.step) for low, paid in zip(free, funds.paid_for(SPACES), strict=True)
            )
        fewest = min(design.pallets, max(self.pallets[0], *funds.paid_for(PALLETS)))
        busy = min(design.pallets, max(fewest, self.line.sum_on_main_line(self.machines_of(design))))
        bare = replace(design, buffers=tuple(map(min, design.buffers, free)), pallets=fewest)
        loaded = replace(bare, pallets=design.pallets if keeps_pallets else busy)
        if funds.allows(loaded):
            return funds.cut(design, least=loaded, is_uniform=self.uniform)
        return funds.cut(loaded, least=bare)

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


def without_alternatives(line: Line, names: Iterable[str]) -> tuple[str, ...]:
    """Return the upgrades' names, less each that is an alternative to one before it."""
    by_name, kept = {upgrade.name: upgrade for upgrade in line.upgrades}, list[Upgrade]()
    for name in names:
        if not any(map(by_name[name].excludes, kept)):
            kept.append(by_name[name])
    return tuple(upgrade.name for upgrade in kept)


def _clipped(count: int, bounds: Range) -> int:
    return min(max(count, bounds[0]), bounds[1])
