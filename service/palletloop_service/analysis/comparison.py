"""Compares designs on common random numbers, or a rate with a published figure."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import special
from ..engines.jit import Floats
from ..model.costs import Costs
from ..model.line import Design, Line
from .estimates import Document, Estimates, estimate, t_quantile
from .pricing import RateCosts, price, sample_costs
from .rates import Rates

_Pair = tuple[RateCosts, RateCosts]  # of the first design, and of the one compared with it

_ENDS = ("mean", "low", "high")
_FREE_CAPITAL = 1e-9  # of a price, charged a year; below this, any price pays


def compare(
    lines: Sequence[Line], designs: Sequence[Design], rates: Sequence[Rates], costs: Costs | None
) -> list[Document]:
    """Return each design's figures and its difference from the first. Each of `rates` holds one design."""
    results = []
    for line, design, measured in zip(lines, designs, rates, strict=True):
        if costs:
            (result,) = price(line, [design], costs, measured)
        else:
            result = measured.documents()[0] | {"feasible": True}
        is_like_first = (line, design) == (lines[0], designs[0])
        grain = 0.0 if is_like_first else measured.grain
        result["rate_difference"] = (
            _paired(measured.best, rates[0].best).no_narrower_than(grain).intervals()[0]
        )
        results.append(result)
        if costs and (measured.is_sampled or rates[0].is_sampled):
            first = _sample_costs(lines[0], designs[0], costs, results[0], rates[0])
            other = _sample_costs(line, design, costs, result, measured)
            result["cost_difference"] = estimate(other - first).intervals()[0]
        if costs:
            pair = RateCosts.of(lines[0], designs[0], costs), RateCosts.of(line, design, costs)
            if "cost_difference" not in result:
                result["cost_difference"] = _cost_difference(pair, results[0], result)
            result |= _worth(pair, results[0], result)
    return results


def _paired(other: Estimates, first: Estimates) -> Estimates:
    difference = estimate(other.values - first.values)
    if not other.values.std() and not first.values.std():  # a steady line's mean may be finer than its counts
        difference = difference._replace(mean=other.mean - first.mean)
    assert difference.error is not None
    # Fitted controls use up degrees of freedom and add error of their own (Lavenberg and Welch, 1981).
    whole, left = difference.freedom, np.minimum(other.freedom, first.freedom)
    loss = whole / left * np.where(left < whole, (whole - 1) / np.maximum(left - 1, 1), 1)
    return difference._replace(error=difference.error * np.sqrt(loss), freedom=left)


def _sample_costs(line: Line, design: Design, costs: Costs, result: Document, rates: Rates) -> Floats:
    if not rates.is_sampled:
        return np.full_like(rates.best.values, result["cost"]["total"])
    return sample_costs(line, design, costs, rates)


def _added_equipment(first: Document, other: Document) -> float:
    """Return how much more the other design costs in the terms that do not depend on the rate."""
    before, after = (
        terms["total"] - terms["penalty"] - terms.get("scrap", 0) for terms in (first["cost"], other["cost"])
    )
    return float(after - before)


def _cost_difference(pair: _Pair, first: Document, other: Document) -> Document:
    """Return how much more the other design costs than the first, with an interval.

    The penalty bends at the required rate, so the interval is the range over both rates' intervals.

    Where both designs are clearly on one side of the bend, that is the exact paired interval.
    """
    base = np.array([[first["production_rate"][end]] for end in ("low", "high")])
    gain = np.array([other["rate_difference"][end] for end in ("low", "high")])
    corners = _added_equipment(first, other) + pair[1].total(base + gain) - pair[0].total(base)
    mean = other["cost"]["total"] - first["cost"]["total"]
    return {"mean": mean, "low": min(mean, float(corners.min())), "high": max(mean, float(corners.max()))}


def _worth(pair: _Pair, first: Document, other: Document) -> Document:
    """Return what a design's gain in rate and in scrap is worth, for a change whose price is not known.

    `other` must hold its differences from the first. The intervals are lopsided where the rate is close to
    the demand.
    """
    change = other["cost_difference"]
    saved = {"mean": -change["mean"], "low": -change["high"], "high": -change["low"]}
    base = first["production_rate"]["mean"]
    found = {
        "worth": {end: round(saved[end] + _added_equipment(first, other), 6) + 0.0 for end in _ENDS},
        "worth_if_needed": {end: _if_needed(pair, base, other["rate_difference"][end]) for end in _ENDS},
    }
    if (factor := pair[0].costs.capital_recovery_factor) >= _FREE_CAPITAL:
        found["break_even_price"] = {end: max(0.0, saved[end]) / factor for end in _ENDS}
    return found


def _if_needed(pair: _Pair, rate: float, gain: float) -> float:
    """Return the penalty and scrap that the change would save, if the demand rose to take the higher rate."""
    rates = np.array([rate, rate + gain]).clip(0)
    costs = replace(pair[0].costs, required_rate=max(pair[0].costs.required_rate, rates.max()))
    before, after = (rate_costs._replace(costs=costs).total(rates) for rate_costs in pair)
    return float(before[0] - after[1])


class Summary(NamedTuple):
    mean: float
    sd: float
    replications: int


def compare_summaries(ours: Summary, published: Summary) -> Document:
    """Return the difference of two means.

    As in Hsiao (1994), section 3.1.3, an F test of the variances picks the pooled or the Welch interval.
    """
    steadier, wider = sorted((ours, published), key=lambda summary: summary.sd)
    ratio = (wider.sd / steadier.sd) ** 2 if steadier.sd > wider.sd * 1e-100 else None
    critical = float(special.fdtri(wider.replications - 1, steadier.replications - 1, 0.975))
    is_pooled = wider.sd == 0 if ratio is None else ratio <= critical
    counts = np.array([ours.replications, published.replications])
    scale = wider.sd or 1.0  # keeps the fourth powers below from underflowing
    variances = (np.array([ours.sd, published.sd]) / scale) ** 2
    if is_pooled:
        freedom = float(counts.sum() - 2)
        squared_error = ((counts - 1) * variances).sum() / freedom * (1 / counts).sum()
    else:
        squared_error = (variances / counts).sum()
        freedom = float(squared_error**2 / ((variances / counts) ** 2 / (counts - 1)).sum())
    mean, half = (
        ours.mean - published.mean,
        float(t_quantile([freedom])[0]) * scale * math.sqrt(squared_error),
    )
    return {
        "f_statistic": ratio,
        "f_critical": critical,
        "method": "pooled" if is_pooled else "welch",
        "degrees_of_freedom": freedom,
        "difference": {"mean": mean, "low": mean - half, "high": mean + half},
    }
