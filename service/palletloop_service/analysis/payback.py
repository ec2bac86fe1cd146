"""Works out how soon a purchase pays back in each sample of the stop data."""

import math
from collections.abc import Sequence

import numpy as np

from ..engines.jit import Floats
from ..model.costs import Costs
from ..model.line import Design, Line
from ..model.prices import annual_repayment, annual_terms
from .estimates import Document
from .pricing import RateCosts

_PERCENTILES = {"low": 5, "median": 50, "high": 95}


def running_costs(line: Line, costs: Costs, design: Design, rates: Sequence[float]) -> Floats:
    """Return the design's annual cost at each of these rates, without the paying off of purchases."""
    equipment = sum(annual_terms(line, costs, [design]).values()) - annual_repayment(line, costs, design)
    return equipment + RateCosts.of(line, design, costs).total(np.array(rates, float))


def payback_odds(investment: float, savings: Floats, life_years: float | None) -> Document:
    """Return the spread of the years until each yearly saving repays the investment, without interest.

    None stands for never: nothing is saved. A payback is too late if the purchase wears out first.
    """
    years = np.full(len(savings), np.inf)
    np.divide(investment, savings, out=years, where=savings.round(6) > 0)
    ends = np.percentile(years, list(_PERCENTILES.values()), method="nearest").tolist()
    odds = {name: end if math.isfinite(end) else None for name, end in zip(_PERCENTILES, ends, strict=True)}
    is_never = np.isinf(years)
    is_late = ~is_never & (years > (life_years or np.inf))
    return odds | {"chance_never": float(is_never.mean()), "chance_too_late": float(is_late.mean())}
