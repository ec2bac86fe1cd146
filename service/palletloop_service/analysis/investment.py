"""Works out what a change of design saves in a year, how soon that repays it, and what it returns."""

import math
from collections.abc import Collection, Sequence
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
_LEAST_GROWTH, _MOST_GROWTH, _HALVINGS = 1e-12, 1e30, 80


class Total(NamedTuple):
    """Holds an annual cost and its 95% interval, which is the mean itself where there is none."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, given: Document) -> "Total":
        return cls(*(given["mean"] if given.get(end) is None else given[end] for end in cls._fields))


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


def cash_flow(investment: float, saving: float, life_years: float) -> list[float]:
    """Return the money of year 0 and of each year's end. A last part of a year saves its part."""
    whole_years, rest = divmod(life_years, 1)
    flow = [0.0 - investment, *[saving] * int(whole_years)]
    if rest:
        flow.append(saving * rest)
    return flow


def net_present_value(flow: Sequence[float], rate: float) -> float:
    value = 0.0
    for amount in reversed(flow):
        value = amount + value / (1 + rate)
    return value


def internal_rate(flow: Sequence[float]) -> float | None:
    """Return the rate at which an outlay and its savings are worth 0, or None unless there are both."""
    if flow[0] >= 0 or flow[1] <= 0:
        return None
    # The value falls as the rate rises, so halving finds it. These are the bounds of 1 + rate.
    low, high = _LEAST_GROWTH, _MOST_GROWTH
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        if net_present_value(flow, middle - 1) > 0:
            low = middle
        else:
            high = middle
    return high - 1


class Appraisal(NamedTuple):
    """Judges an investment over a life, at a rate. There is no rate where capital is never paid off."""

    life_years: float
    discount_rate: float | None

    @classmethod
    def of(cls, life_years: float, interest_rate: float, recovery_factor: float | None) -> "Appraisal":
        """Return it at the interest rate, or else at the rate that a given recovery factor implies."""
        if recovery_factor is None:
            return cls(life_years, interest_rate)
        return cls(life_years, internal_rate(cash_flow(1, recovery_factor, life_years)))

    def returns(self, investment: float, saving: float) -> Document:
        flow = cash_flow(investment, saving, self.life_years)
        value = None if self.discount_rate is None else net_present_value(flow, self.discount_rate)
        return {"npv": value, "irr": internal_rate(flow)}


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
