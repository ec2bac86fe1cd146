"""What a gain in rate is worth, for a change whose own price is not known."""

from dataclasses import replace

import numpy as np

from ..model.costs import Costs
from .estimates import Document

_ENDS = ("mean", "low", "high")
_FREE_CAPITAL = 1e-9  # of a price, charged a year; below this, any price pays


def worth(costs: Costs, first: Document, own: Document) -> Document:
    """For a priced design that has its differences from the first. The intervals are lopsided where the
    rate is close to the demand."""
    equipment = [result["cost"]["total"] - result["cost"]["penalty"] for result in (first, own)]
    change = own["cost_difference"]
    saved = {"mean": -change["mean"], "low": -change["high"], "high": -change["low"]}
    base = first["production_rate"]["mean"]
    found = {
        "worth": {end: round(saved[end] + equipment[1] - equipment[0], 6) + 0.0 for end in _ENDS},
        "worth_if_needed": {end: _if_needed(costs, base, own["rate_difference"][end]) for end in _ENDS},
    }
    if (factor := costs.capital_recovery_factor) >= _FREE_CAPITAL:
        found["break_even_price"] = {end: max(0.0, saved[end]) / factor for end in _ENDS}
    return found


def _if_needed(costs: Costs, rate: float, gain: float) -> float:
    rates = np.array([rate, rate + gain]).clip(0)
    before, after = replace(costs, required_rate=max(costs.required_rate, rates.max())).penalty(rates)
    return float(before - after)
