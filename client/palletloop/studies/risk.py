"""What it would mean for an answer if the data on its stops were off."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from ..domain.answers import Cost, Simulation
from ..domain.case import PaybackRange
from ..domain.documents import Document
from ..domain.optimization import Optimization
from ..domain.plant import PaybackOdds
from ..domain.record import Answer
from ..domain.risk import Risk
from ..domain.runs import Sizing, lot_for
from ..domain.scenario import Scenario
from ..remote.connection import Connection
from .statistics import compare, measured

_SUPPOSED = 0.2
_ENGINE = "compiled"
_FACTORS = (1, 0.001, 0.5, 0.8, 1.25, 1.6, 2.5, 4)  # on how often all stations stop


def risk_of(connection: Connection, scenario: Scenario, answer: Answer) -> Risk | None:
    """Return the risk, or None if no station stops or the design cannot run."""
    design, line = answer.design, scenario.typed_line
    stopping = sum(station.can_stop for station in line.stations)
    facts = connection.describe(scenario, design)
    if not stopping or facts.reason:
        return None
    seed, supposed = (answer.run or facts.run).seed, None if answer.rate_percentiles else _SUPPOSED
    if supposed:
        line = line.with_uncertainty(supposed)
    sizing = Sizing.of(facts).in_lots(lot_for(facts, design))
    run = sizing.run_of_samples(seed, stopping).options()
    uncertain = scenario.with_sections(line=line.section, run=run)
    required = scenario.costs.get("required_rate")
    sampled, present, curve = connection.dispatcher.together(
        partial(measured, connection, uncertain, design, sizing.lot),
        partial(_present_on_samples, connection, uncertain, answer, sizing.lot),
        lambda: _rates_by_factor(connection, scenario, sizing, seed, answer) if required else [],
    )
    # An answer over samples keeps its figures, so that a report never shows two versions.
    keeps_figures = not supposed and not (required and isinstance(answer, Simulation))
    shown = answer if keeps_figures else sampled
    margin = is_always_met = None
    if required:
        margin = _margin(curve, required)
        is_always_met = curve[-1][1] >= required
    return Risk(
        supposed,
        (shown.run or sampled.run).replications,
        shown.production_rate,
        shown.rate_percentiles or {},
        sampled.doubt_by_input,
        None if isinstance(shown, Simulation) or not scenario.has_costs else shown.total,
        None if isinstance(shown, Simulation) or not required else shown.chance_rate_met,
        margin,
        is_always_met,
        rate_unit=line.section.get("rate_unit"),
        payback=_payback(connection, uncertain, sampled, present) if present else None,
    )


def with_risk(best: Optimization, risk: Risk | None) -> Optimization:
    """Return a search's answer with its risk, and the samples' payback range if the data are uncertain."""
    case = best.case
    if case and case.payback_range and risk and risk.payback and not risk.supposed:
        case = replace(case, payback_range=PaybackRange(risk.payback.low, risk.payback.high))
    return replace(best, case=case, risk=risk)


def _present_on_samples(connection: Connection, uncertain: Scenario, answer: Answer, lot: int) -> Cost | None:
    """Measure the design that a search's proposal would replace, if there is one."""
    if not isinstance(answer, Optimization) or answer.keeps_present or not uncertain.has_costs:
        return None
    if not (answer.present and answer.present.feasible):
        return None
    return measured(connection, uncertain, answer.present.design, lot)


def _payback(connection: Connection, uncertain: Scenario, sampled: Cost, present: Cost) -> PaybackOdds:
    """Return how soon a search's proposal pays back, with the present design on the same samples."""
    body: Document = {"line": uncertain.line, "costs": uncertain.costs}
    body |= {"design": sampled.design.to_dict(), "rates": _without_luck(sampled)}
    body |= {"present": present.design.to_dict(), "present_rates": _without_luck(present)}
    return PaybackOdds.from_dict(connection.dispatcher.transport.send("/payback", body))


def _without_luck(sampled: Cost) -> list[float]:
    return [max(rate, 0) for rate in sampled.document["adjusted_replications"]]


def _rates_by_factor(
    connection: Connection, scenario: Scenario, sizing: Sizing, seed: int, answer: Answer
) -> list[tuple[float, float]]:
    """Return rates with exact data, by rising factor. The curve goes through an exact answer's rate."""
    exact, run = scenario.typed_line.with_uncertainty(0), sizing.run_for_margin(seed, len(_FACTORS))
    lines = [
        exact.with_stations(station.stopping_more(factor) for station in exact.stations).section
        for factor in _FACTORS
    ]
    unpriced = scenario.with_sections(line=exact.section, run=run.options(), costs={})
    results = compare(connection, unpriced, [answer.design] * len(lines), _ENGINE, lines, sizing.lot).results
    rate = (results[0] if answer.rate_percentiles else answer).production_rate.mean
    return sorted(zip(_FACTORS, (rate + result.rate_difference.mean for result in results), strict=True))


def _margin(curve: list[tuple[float, float]], required: float) -> float | None:
    """Return how much more often stations may stop. Between two factors, a product's time grows evenly."""
    for (low, fast), (high, slow) in pairwise(curve):
        if fast >= required > slow:
            return low + (high - low) * max(slow, 0) / required * (fast - required) / (fast - slow) - 1
    return None
