"""Designs' rates and annual costs: the answers of /cost and /cost/batch."""

from collections.abc import Sequence

import numpy as np

from ..engines import Engine
from ..model.costs import Costs
from ..model.line import Design, Line, Run, infeasibility
from .estimates import Document, estimate
from .rates import Rates, measure


def given_rate(rate: float, designs: int = 1) -> Rates:
    known = estimate(np.full((designs, 1), rate))._replace(values=np.empty((designs, 0)))
    return Rates(known, None, known)


def price(line: Line, designs: Sequence[Design], costs: Costs, rates: Rates) -> list[Document]:
    terms = costs.equipment(line, designs)
    owned, penalty = sum(terms.values()), costs.penalty(np.maximum(rates.best.mean, 0))
    columns = {"total": owned + penalty, **terms, "penalty": penalty}
    # Cost never rises with the rate, so the rate's interval maps onto the cost's.
    bounds = rates.best.bounds(floor=0)
    highs, lows = (
        [(owned + costs.penalty(rate)).tolist() for rate in bounds] if bounds else [[None] * len(designs)] * 2
    )
    documents = rates.documents()
    rows = np.array(list(columns.values())).T.tolist()
    chances = rates.best.chance_of_at_least(costs.required_rate)
    for document, row, low, high, chance in zip(documents, rows, lows, highs, chances, strict=True):
        document["feasible"] = True
        document["cost"] = dict(zip(columns, row, strict=True))
        document["cost_interval"] = {"low": low, "high": high}
        document["confidence_rate_met"] = chance
    return documents


def price_batch(
    engine: Engine, line: Line, designs: Sequence[Design], run: Run, costs: Costs, rate: float | None = None
) -> list[Document]:
    """Simulate and price each design. One that cannot run is marked, and priced at a rate of 0."""
    reasons = [infeasibility(line, design) for design in designs]
    sound = [design for design, reason in zip(designs, reasons, strict=True) if not reason]
    stuck = [design for design, reason in zip(designs, reasons, strict=True) if reason]
    priced: list[Document] = []
    if sound:
        rates = measure(engine, line, sound, run) if rate is None else given_rate(rate, len(sound))
        priced = price(line, sound, costs, rates)
    if not stuck:
        return priced
    running, idle = iter(priced), iter(price(line, stuck, costs, given_rate(0, len(stuck))))
    return [
        next(idle) | {"feasible": False, "reason": reason[1]} if reason else next(running)
        for reason in reasons
    ]
