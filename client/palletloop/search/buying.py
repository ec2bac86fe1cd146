"""The hybrid's schedules for a line with a list of upgrades or a budget."""

from dataclasses import replace

from .climb import Climb, Plan
from .hybrid import Heat, HybridSearch
from .resources import ResourceChoice
from .scout import Scout
from .space import Space

EFFORT_OF_BUYING = 2  # times the usual


def is_buying(space: Space, choice: ResourceChoice | None) -> bool:
    """Return whether there are upgrades to choose, or machines and people to choose within a budget."""
    return choice is not None and space.funds is not None


class BuyingSearch(HybridSearch):
    """The first round finds a layout, the second scouts for sets of purchases, and the rest tune the best."""

    _climbs: tuple[Plan, ...] = (
        Plan(share=0.02, steps=6, spread=0.3, rivals=2, margin=0.3, is_first=True),
        Plan(share=0.26, steps=4, spread=0.25, rivals=0, margin=0, beam=3),
        Plan(share=0.13, steps=6, spread=0.22, rivals=5, margin=0.15),
        Plan(share=0.13, steps=4, spread=0.17, rivals=3, margin=0.08),
        Plan(share=0.13, steps=3, spread=0.14, rivals=2, margin=0.04),
    )
    _heats: tuple[Heat, ...] = (
        Heat(share=0.07, starters=16),
        Heat(share=0.06, starters=7),
        Heat(share=0.06, starters=4),
    )

    def _climb_for(self, plan: Plan) -> Climb | Scout:
        if self._choice is None:
            return self._climb_among(plan, None)
        if plan.beam:
            return Scout(self._trials, self._choice, plan.beam)
        return self._climb_among(plan, replace(self._choice, tries_upgrades=False))


class BriefSearch(BuyingSearch):
    """A short search that starts from the `known` designs, which are the best for other budgets."""

    _climbs = (
        Plan(share=0.5, steps=2, spread=0.25, rivals=0, margin=0, beam=1),
        Plan(share=0.3, steps=2, spread=0.2, rivals=2, margin=0.1),
    )
    _heats = (Heat(share=0.2, starters=8),)
