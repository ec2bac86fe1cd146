"""Has the service price designs on a search's run, and turns its answers into scores."""

from collections.abc import Sequence

import numpy as np

from ...domain.answers import Cost
from ...domain.design import Design
from ...domain.scenario import Scenario
from ...remote.connection import Connection, explained, request_body, with_notes
from ...search.protocol import Run, Score
from ..changes import with_uncertainty


def price(
    connection: Connection, scenario: Scenario, engine: str, designs: Sequence[Design], run: Run
) -> list[Cost]:
    """As `cost_batch` would, without reading the whole scenario again for each of a search's many runs."""
    # Asking that much less of each design prices it as if its rate were that much higher.
    costs = scenario.costs | {"required_rate": max(0, scenario.costs["required_rate"] - run.shift)}
    body = request_body(scenario, engine) | {"run": run.options(), "costs": costs}
    if run.is_exact:
        body["line"] = with_uncertainty(scenario.line, 0)
    with explained(scenario):
        results = connection.dispatcher.batch(body, [design.to_dict() for design in designs])
    return [Cost(design, with_notes(scenario, own)) for design, own in zip(designs, results, strict=True)]


def score_of(priced: Cost, shift: float = 0.0, share: float | None = None) -> Score:
    cost, rate, total = priced.cost, priced.production_rate, priced.total
    equipment, mean = cost.total - cost.penalty, rate.mean + shift
    if rate.low is None or rate.high is None or total.low is None or total.high is None:
        return Score(cost.total, cost.total, cost.total, equipment, mean, mean, mean, priced.feasible)
    rates = (rate.mean, rate.low, rate.high) if share is None else rate_reached(priced, share)
    mean, low, high = (own + shift for own in rates)
    return Score(cost.total, total.low, total.high, equipment, mean, low, high, True, priced.chance_rate_met)


def rate_reached(priced: Cost, share: float) -> tuple[float, float, float]:
    """By this share of the plants, with the range in which other plants might put it.

    The plants near that place in their order all count (Harrell and Davis, 1982): a search needs a figure
    that moves smoothly from one design to the next. It only steers, and is never reported as measured.
    """
    rates = np.sort(priced.document.get("adjusted_replications", priced.replications))
    places = (np.arange(count := len(rates)) + 0.5) / count
    logs = ((count + 1) * (1 - share) - 1) * np.log(places) + ((count + 1) * share - 1) * np.log1p(-places)
    weights = np.exp(logs - logs.max())
    rate = float(np.average(rates, weights=weights))
    reach = 2 * float(np.average((rates - rate) ** 2, weights=weights)) ** 0.5
    return rate, rate - reach, rate + reach
