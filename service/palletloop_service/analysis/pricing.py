"""Gives designs' rates and annual costs, for /cost and /cost/batch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engines import Engine
from ..engines.jit import Floats
from ..model.costs import Costs
from ..model.line import Design, Line, Run, infeasibility, line_for, places_by_upgrades
from ..model.prices import annual_terms, investments, scrap_per_product
from .estimates import Document, estimate
from .rates import ROUNDING, Rates, measure

_PRICE_ROUNDING = 1 + 1e-12  # so that prices in cents that add up to the budget are within it


def given_rate(rate: float, designs: int = 1) -> Rates:
    known = estimate(np.full((designs, 1), rate))._replace(values=np.empty((designs, 0)))
    return Rates(known, known, np.full(designs, np.inf))


class RateCosts(NamedTuple):
    """Prices the terms that depend on a design's rate: the penalty and the scrap."""

    costs: Costs
    scrap_per_product: float

    @classmethod
    def of(cls, line: Line, design: Design, costs: Costs) -> "RateCosts":
        return cls(costs, scrap_per_product(line.with_upgrades(design.upgrades)))

    def scrap(self, rate: Floats) -> Floats:
        return self.costs.products_a_year(rate) * self.scrap_per_product

    def total(self, rate: Floats) -> Floats:
        return self.costs.penalty(rate) + self.scrap(rate)


class _Priced(NamedTuple):
    """Holds the rates at which each design is priced, and the chance that it meets the required rate."""

    rates: Floats  # [design, sample of the stop data], or [design, 1] with exact data
    chance_met: Sequence[float | None]


def _rates_to_price(required: float, rates: Rates) -> _Priced:
    best = rates.best
    if rates.is_sampled:
        return _Priced(best.values.clip(0), (best.values >= required).mean(axis=1).tolist())
    rate, chances = np.maximum(best.mean, 0), best.chance_of_at_least(required)
    if rates.is_steady:  # less than a product short is only where the count was cut
        is_met = (rate + rates.grain > required) & (rate > 0) & (rates.capacities * ROUNDING >= required)
        rate = np.where(is_met, np.maximum(rate, required), rate)
        if best.error is not None:
            chances = is_met.astype(float).tolist()
    return _Priced(rate[:, None], chances)


def _bounds(rate_costs: RateCosts, rates: Rates, mean: Floats) -> Sequence[Floats] | None:
    """Return the ends of the interval of each design's penalty and scrap together, if it has one."""
    if rates.is_sampled:
        return estimate(rate_costs.total(rates.best.values.clip(0))).bounds(floor=0)
    ends = rates.best.bounds(floor=0)
    if not ends:
        return None
    at_low, at_high = map(rate_costs.total, ends)
    if not rate_costs.scrap_per_product:  # the penalty alone never rises with the rate
        return at_high, at_low
    return np.min([at_low, at_high, mean], axis=0), np.max([at_low, at_high, mean], axis=0)


def sample_costs(line: Line, design: Design, costs: Costs, rates: Rates) -> Floats:
    """Return a design's annual cost at the rate of each replication, as [1, replication]."""
    equipment = sum(annual_terms(line, costs, [design]).values())
    return equipment + RateCosts.of(line, design, costs).total(rates.best.values.clip(0))


def price(line: Line, designs: Sequence[Design], costs: Costs, rates: Rates) -> list[Document]:
    """Return the members of /cost for each of some designs that have the same upgrades."""
    rate_costs = RateCosts(costs, scrap_per_product(line_for(line, designs)))
    terms = annual_terms(line, costs, designs)
    equipment = sum(terms.values())
    priced_at, chances = _rates_to_price(costs.required_rate, rates)
    penalty, scrap = costs.penalty(priced_at).mean(axis=1), rate_costs.scrap(priced_at).mean(axis=1)
    if any(station.scrap_cost for station in line.stations):
        terms["scrap"] = scrap
    columns = {"total": equipment + penalty + scrap, **terms, "penalty": penalty}
    lows = highs = [None] * len(designs)
    if bounds := _bounds(rate_costs, rates, penalty + scrap):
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
    for name, alone in costs.each_alone().items():
        totals = equipment + rate_costs._replace(costs=alone).total(priced_at).mean(axis=1)
        for document, total in zip(documents, totals.tolist(), strict=True):
            document.setdefault("total_alone", {})[name] = total
    for document, investment in zip(documents, investments(line, costs, designs).tolist(), strict=True):
        document["investment"] = investment
        if costs.budget is not None:
            document["within_budget"] = investment <= costs.budget * _PRICE_ROUNDING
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
    results: dict[int, Document] = {}
    for places in places_by_upgrades(designs).values():
        reasons = {place: fault[1] for place in places if (fault := infeasibility(line, designs[place]))}
        if sound := [place for place in places if place not in reasons]:
            running = [designs[place] for place in sound]
            rates = measure(engine, line, running, run, lot) if rate is None else given_rate(rate, len(sound))
            results.update(zip(sound, price(line, running, costs, rates), strict=True))
        if reasons:
            idle = price(line, [designs[place] for place in reasons], costs, given_rate(0, len(reasons)))
            for (place, reason), priced in zip(reasons.items(), idle, strict=True):
                results[place] = priced | {"feasible": False, "reason": reason}
    return [results[place] for place in range(len(designs))]
