"""Gives designs' rates and annual costs, for /cost and /cost/batch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engines import Engine
from ..engines.jit import Floats
from ..model.costs import Costs
from ..model.line import Design, Line, Run, infeasibility
from ..model.prices import annual_terms
from .estimates import Document, Estimates, estimate
from .rates import ROUNDING, Rates, measure


def given_rate(rate: float, designs: int = 1) -> Rates:
    known = estimate(np.full((designs, 1), rate))._replace(values=np.empty((designs, 0)))
    return Rates(known, known, np.full(designs, np.inf))


class _Shortfall(NamedTuple):
    """Holds each design's penalty, the ends of its interval, and the chance that the rate is met."""

    penalty: Floats
    bounds: Sequence[Floats] | None
    chance_met: Sequence[float | None]


def _shortfall(costs: Costs, rates: Rates) -> _Shortfall:
    best, required = rates.best, costs.required_rate
    if rates.is_sampled:
        penalties = sample_penalties(costs, rates)
        return _Shortfall(
            penalties.mean, penalties.bounds(floor=0), (best.values >= required).mean(axis=1).tolist()
        )
    rate, chances = np.maximum(best.mean, 0), best.chance_of_at_least(required)
    if rates.is_steady:  # less than a product short is only where the count was cut
        is_met = (rate + rates.grain > required) & (rate > 0) & (rates.capacities * ROUNDING >= required)
        rate = np.where(is_met, np.maximum(rate, required), rate)
        if best.error is not None:
            chances = is_met.astype(float).tolist()
    # Cost never rises with the rate, so the rate's interval maps onto the cost's.
    bounds = best.bounds(floor=0)
    return _Shortfall(costs.penalty(rate), bounds and [costs.penalty(end) for end in bounds[::-1]], chances)


def sample_penalties(costs: Costs, rates: Rates) -> Estimates:
    return estimate(costs.penalty(rates.best.values.clip(0)))


def price(line: Line, designs: Sequence[Design], costs: Costs, rates: Rates) -> list[Document]:
    terms = annual_terms(line, costs, designs)
    equipment = sum(terms.values())
    penalty, bounds, chances = _shortfall(costs, rates)
    columns = {"total": equipment + penalty, **terms, "penalty": penalty}
    lows = highs = [None] * len(designs)
    if bounds:
        lows, highs = ((equipment + end).tolist() for end in bounds)
    documents = rates.documents()
    rows = np.array(list(columns.values())).T.tolist()
    for document, row, low, high, chance in zip(documents, rows, lows, highs, chances, strict=True):
        document["feasible"] = True
        document["cost"] = dict(zip(columns, row, strict=True))
        document["cost_interval"] = {"low": low, "high": high}
        document["confidence_rate_met"] = chance
        if rates.is_sampled:
            document["chance_rate_met"] = chance
    return documents


def price_batch(
    engine: Engine,
    line: Line,
    designs: Sequence[Design],
    run: Run,
    costs: Costs,
    rate: float | None = None,
    lot: int = 1,
) -> list[Document]:
    """Simulate and price each design. One that cannot run is marked, and priced at a rate of 0."""
    reasons = [infeasibility(line, design) for design in designs]
    sound = [design for design, reason in zip(designs, reasons, strict=True) if not reason]
    stuck = [design for design, reason in zip(designs, reasons, strict=True) if reason]
    priced: list[Document] = []
    if sound:
        rates = measure(engine, line, sound, run, lot) if rate is None else given_rate(rate, len(sound))
        priced = price(line, sound, costs, rates)
    if not stuck:
        return priced
    running, idle = iter(priced), iter(price(line, stuck, costs, given_rate(0, len(stuck))))
    return [
        next(idle) | {"feasible": False, "reason": reason[1]} if reason else next(running)
        for reason in reasons
    ]
