"""What designs cost up front, and how one is cut down to a budget."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from operator import attrgetter

from ..domain.decisions import SPACES, Counts, Decision
from ..domain.design import Design
from ..domain.line import Line

_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Funds:
    """`prices` are the service's, for one more of each thing than is `owned`. `limit` is the budget.

    Where a search counts buffers in steps of several spaces, `spaces_of` gives a design's true sizes.
    """

    line: Line
    prices: Mapping[Decision, tuple[float, ...]]
    owned: Design | None = None
    limit: float = math.inf
    step: int = 1
    spaces_of: Callable[[Design], Counts] = attrgetter("buffers")
    _known: dict[Design, float] = field(default_factory=dict, init=False, repr=False, compare=False)

    def paid_for(self, decision: Decision) -> Counts:
        """Return how many of each thing cost nothing more."""
        if self.owned is None:
            return (0,) * len(self.prices[decision])
        return decision.counts(self.line, self.owned)

    def investment(self, design: Design) -> float:
        """Return the price of what the design has beyond what is owned."""
        if design not in self._known:
            self._known[design] = sum(self._price(decision, design) for decision in self.prices)
        return self._known[design]

    def _price(self, decision: Decision, design: Design) -> float:
        counts = self.spaces_of(design) if decision is SPACES else decision.counts(self.line, design)
        things = zip(self.prices[decision], counts, self.paid_for(decision), strict=True)
        return sum(price * (count - paid) for price, count, paid in things if count > paid)

    def allows(self, design: Design) -> bool:
        return self.limit == math.inf or self.investment(design) <= self.limit * _ROUNDING

    def cut(self, design: Design, least: Design, *, is_uniform: bool = False) -> Design:
        """Return the first design within the budget on the way from this one down to `least`, or else that.

        Spaces and pallets fall in proportion. Buffers of one size keep one size if `is_uniform`.
        """
        extra = [size - low for size, low in zip(design.buffers, least.buffers, strict=True)]
        extra_pallets = design.pallets - least.pallets
        steps = max(sum(extra), extra_pallets, 1)

        def after(cuts: int) -> Design:
            kept = 1 - cuts / steps
            if is_uniform:
                added = [round(kept * spaces) for spaces in extra]
            else:  # rounding is carried on to the next buffer
                ends = [int(kept * spaces + 0.5) for spaces in accumulate(extra, initial=0)]
                added = [end - start for start, end in pairwise(ends)]
            buffers = tuple(low + spaces for low, spaces in zip(least.buffers, added, strict=True))
            return replace(design, buffers=buffers, pallets=least.pallets + round(kept * extra_pallets))

        return after(bisect_left(range(steps), True, key=lambda cuts: self.allows(after(cuts))))
