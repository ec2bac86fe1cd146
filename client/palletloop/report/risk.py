"""What it means for an answer that the data on stops are only roughly right."""

from collections.abc import Sequence

from ..domain.answers import Cost, Simulation
from ..domain.formats import Table, listed, per_hour
from ..domain.optimization import ExactData, Optimization
from ..domain.risk import InputDoubt, Risk
from .subject import Subject
from .words import capitalised, share

_NO_MARGIN = 0.005
_WORTH_MEASURING = 0.01  # of the doubt
_MOST_RANKED, _MOST_NAMED = 8, 2


def percentile_range(percentiles: dict[str, float]) -> str:
    return f"{per_hour(percentiles['p5'])} to {per_hour(percentiles['p95'])}"


def margin(risk: Risk) -> str | None:
    if risk.margin is None:
        if risk.is_always_met is None:
            return None
        if risk.is_always_met:
            return "The demand is met even with four times as many stops."
        return "The demand is missed even with next to no stops."
    if abs(risk.margin) < _NO_MARGIN:
        return "There is no margin for more stops than the data say."
    if risk.margin > 0:
        return f"Stops may be {risk.margin:.0%} more frequent than the data say before the demand is missed."
    return f"Stops would have to be {-risk.margin:.0%} rarer than the data say for the demand to be met."


def in_plants(subject: Subject) -> str | None:
    """Over the possible plants: those of the scenario's uncertainty, or else of a supposed one."""
    risk = subject.risk
    if not (percentiles := risk.rate_percentiles if risk else subject.answer.rate_percentiles):
        return None
    parts = [f"nine in ten possible plants make {percentile_range(percentiles)}"]
    # A priced answer with uncertainty has its own share of plants and expected cost, said with the demand.
    if risk and (risk.supposed or isinstance(subject.answer, Simulation)):
        if risk.chance_rate_met is not None:
            parts.append(f"{share(risk.chance_rate_met)} of them meet the demand")
        if risk.total and subject.priced and _shortfall_costs(risk, subject.priced):
            parts.append(f"the expected cost is {subject.money(risk.total.mean)} a year")
    supposed = risk and risk.supposed
    premise = f"If the data are off by about {supposed:.0%}" if supposed else "With the uncertainty given"
    return f"{premise}, {'; '.join(parts)}."


def _shortfall_costs(risk: Risk, answer: Cost | Optimization) -> bool:
    return bool(risk.total and round(risk.total.mean) != round(answer.cost.total))


def stops(subject: Subject) -> str:
    found = (margin(subject.risk) if subject.risk else None, in_plants(subject))
    return " ".join(own for own in found if own)


def ranked(subject: Subject) -> Sequence[InputDoubt]:
    answer = subject.answer
    found = subject.risk.doubt_by_input if subject.risk else getattr(answer, "doubt_by_input", ())
    return [own for own in found[:_MOST_RANKED] if own.share >= _WORTH_MEASURING]


def input_words(doubt: InputDoubt) -> str:
    return f"how {'often' if doubt.input == 'stops' else 'long'} {doubt.station} stops"


def to_measure(subject: Subject) -> str | None:
    if not (first := ranked(subject)[:_MOST_NAMED]):
        return None
    words = listed([input_words(own) for own in first])
    if first[1:] and first[0].station == first[1].station:
        words = f"how often and how long {first[0].station} stops"
    return f"{capitalised(words)}: {share(sum(own.share for own in first))} of the doubt about the rate."


def robustness(subject: Subject) -> str | None:
    """What the answer costs and gains beside the design that would be best for exact data."""
    best = subject.best
    if not (best and (exact := best.exact)):
        return None
    if exact.design == best.design:
        return "The same design would be the best if the data were exact."
    premium = exact.robust_if_exact.cost.equipment - exact.if_exact.cost.equipment
    words = (
        f"Beside the best design for exact data, its equipment costs {subject.more_or_less(premium)} a year"
    )
    gains = []
    if best.cost.penalty or exact.in_plants.cost.penalty:
        gains.append(
            f"its expected cost is {subject.more_or_less(best.cost.total - exact.in_plants.cost.total)}"
        )
    if subject.required and None not in (chances := (best.chance_rate_met, exact.in_plants.chance_rate_met)):
        gains.append(
            "it meets the demand in {} of plants, against {}".format(*(share(own or 0) for own in chances))
        )
    return f"{words}; {', and '.join(gains)}." if gains else f"{words}."


def robust_table(subject: Subject, best: Optimization, exact: ExactData) -> Table:
    if_exact, in_plants = (exact.if_exact, exact.robust_if_exact), (exact.in_plants, best)
    rows = [
        ["Pallets", *(f"{own.design.pallets:,}" for own in in_plants)] if best.design.pallets else [],
        ["Buffer spaces", *(f"{own.design.spaces:,}" for own in in_plants)],
        ["Annual cost, if the data are exact", *(subject.money(own.cost.total) for own in if_exact)],
        ["Rate, if the data are exact", *(per_hour(own.production_rate.mean) for own in if_exact)],
        ["Expected annual cost", *(subject.money(own.cost.total) for own in in_plants)],
    ]
    if subject.required:
        rows.append(["Plants that meet the demand", *(share(own.chance_rate_met or 0) for own in in_plants)])
    return Table(["", "Best for exact data", subject.proposal], [row for row in rows if row])
