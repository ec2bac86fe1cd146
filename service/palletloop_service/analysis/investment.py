"""Works out what a change of design saves in a year, and how soon that repays it."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from ..model.costs import Costs
from ..model.line import Design, Line
from ..model.prices import annual_repayment, annual_terms
from .estimates import Document

# The terms whose prices have defaults above 0, and the keys of those prices.
_PRICE_OF_TERM = {
    "pallets": "pallet",
    "conveyor": "conveyor",
    "floor_space": "floor_space",
    "holding": "assembly_value",
}


class Total(NamedTuple):
    """Holds an annual cost and its 95% interval, which is the mean itself where there is none."""

    mean: float
    low: float
    high: float


def yearly_saving(
    line: Line, costs: Costs, present: tuple[Design, Total], proposed: tuple[Design, Total]
) -> Document:
    """Return what the proposed design saves in every term but the paying off of purchases.

    The two intervals are added in squares, each side apart. That takes no credit for their common random
    numbers, so it errs on the wide side.
    """
    (old_design, old), (new_design, new) = present, proposed
    if old_design == new_design:
        return {"mean": 0.0, "low": 0.0, "high": 0.0}
    old_running = old.mean - annual_repayment(line, costs, old_design)
    new_running = new.mean - annual_repayment(line, costs, new_design)
    mean = round(old_running - new_running, 6)  # rounding dust is no saving
    return {
        "mean": mean,
        "low": mean - math.hypot(old.mean - old.low, new.high - new.mean),
        "high": mean + math.hypot(old.high - old.mean, new.mean - new.low),
    }


def payback(investment: float, saving: Document) -> Document:
    """Return the years until the saving has repaid the investment, without interest, or None for never."""
    years = {end: investment / amount if amount > 0 else None for end, amount in saving.items()}
    return {"payback_years": years["mean"], "payback_range": {"low": years["high"], "high": years["low"]}}


def share_on_defaults(
    line: Line, costs: Costs, design: Design, total: float, given: Collection[str]
) -> float:
    """Return the share of the annual cost that lies in terms whose price is not among the `given` keys."""
    if not total:
        return 0.0
    terms = annual_terms(line, costs, [design])
    # A station's `space_cost` is never a default.
    terms["conveyor"] -= annual_terms(line, replace(costs, conveyor=0), [design])["conveyor"]
    assumed = sum(float(terms[name][0]) for name, price in _PRICE_OF_TERM.items() if price not in given)
    return min(1.0, assumed / total)
