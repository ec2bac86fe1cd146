"""Is one design better than another? Paired on common random numbers, or against a published figure."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import special
from ..engines.jit import Floats
from ..model.costs import Costs
from ..model.line import Design, Line
from .estimates import Document, Estimates, estimate, t_quantile
from .pricing import plant_penalties, price
from .rates import Rates
from .worth import worth


def compare(
    lines: Sequence[Line], designs: Sequence[Design], rates: Sequence[Rates], costs: Costs | None
) -> list[Document]:
    """Each design's figures and its difference from the first. `rates` holds one design each."""
    results = []
    for line, design, own in zip(lines, designs, rates, strict=True):
        result = price(line, [design], costs, own)[0] if costs else own.documents()[0] | {"feasible": True}
        grain = own.grain * ((line, design) != (lines[0], designs[0]))
        result["rate_difference"] = _paired(own.best, rates[0].best).no_narrower_than(grain).intervals()[0]
        results.append(result)
        if costs and (own.is_of_plants or rates[0].is_of_plants):
            totals = [_plant_costs(costs, *pair) for pair in ((result, own), (results[0], rates[0]))]
            result["cost_difference"] = estimate(totals[0] - totals[1]).intervals()[0]
        elif costs:
            result["cost_difference"] = _cost_difference(costs, results[0], result)
        if costs:
            result |= worth(costs, results[0], result)
    return results


def _paired(own: Estimates, first: Estimates) -> Estimates:
    difference = estimate(own.values - first.values)
    if not own.values.std() and not first.values.std():  # a steady line's mean may be finer than its counts
        difference = difference._replace(mean=own.mean - first.mean)
    assert difference.error is not None
    # Fitted controls use up degrees of freedom and add error of their own (Lavenberg and Welch, 1981).
    whole, left = difference.freedom, np.minimum(own.freedom, first.freedom)
    loss = whole / left * np.where(left < whole, (whole - 1) / np.maximum(left - 1, 1), 1)
    return difference._replace(error=difference.error * np.sqrt(loss), freedom=left)


def _plant_costs(costs: Costs, result: Document, rates: Rates) -> Floats:
    if not rates.is_of_plants:
        return np.full_like(rates.best.values, result["cost"]["total"])
    return np.asarray(
        result["cost"]["total"] - result["cost"]["penalty"] + plant_penalties(costs, rates).values
    )


def _cost_difference(costs: Costs, first: Document, own: Document) -> Document:
    """The penalty bends at the required rate, so the interval is the range over both rates' intervals.

    Where both designs are clearly on one side of the bend, that is the exact paired interval.
    """
    base = np.array([[first["production_rate"][end]] for end in ("low", "high")])
    gain = np.array([own["rate_difference"][end] for end in ("low", "high")])
    owned = [result["cost"]["total"] - result["cost"]["penalty"] for result in (first, own)]
    corners = owned[1] - owned[0] + costs.penalty(base + gain) - costs.penalty(base)
    mean = own["cost"]["total"] - first["cost"]["total"]
    return {"mean": mean, "low": min(mean, float(corners.min())), "high": max(mean, float(corners.max()))}


class Sample(NamedTuple):
    mean: float
    sd: float
    replications: int


def compare_samples(ours: Sample, published: Sample) -> Document:
    """Hsiao (1994), section 3.1.3: an F test of the variances picks the pooled or the Welch interval."""
    steadier, wider = sorted((ours, published), key=lambda sample: sample.sd)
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
