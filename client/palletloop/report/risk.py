"""What it means for an answer that the stop data are only roughly right."""

from collections.abc import Sequence

from ..domain.answers import Simulation
from ..domain.formats import Table, capitalised, listed, rate_text, share
from ..domain.optimization import ExactData, Optimization
from ..domain.risk import InputDoubt, Risk
from . import changes
from .subject import Subject

_NO_MARGIN = 0.005
_WORTH_MEASURING = 0.01  # the least variance share
_MOST_RANKED = 8
_MOST_NAMED = 2


def percentile_range(percentiles: dict[str, float]) -> str:
    """Return the throughput in 9 of 10 samples."""
    return f"{rate_text(percentiles['p5'])} to {rate_text(percentiles['p95'])}"


def stop_data(subject: Subject) -> str:
    """Return how many more stops the design can take, and how it fares if the stop data are off."""
    sentences = []
    if subject.risk and (words := margin(subject.risk)):
        sentences.append(f"Warnings aside, {words}." if subject.warnings else f"{capitalised(words)}.")
    if words := _over_samples(subject):
        sentences.append(words)
    return " ".join(sentences)


def margin(risk: Risk) -> str | None:
    """Return a clause on how much more often the stations may stop, if there is a demand."""
    if risk.margin is None:
        if risk.is_always_met is None:
            return None
        if risk.is_always_met:
            return "throughput covers the demand even with four times as many stops"
        return "the demand is missed even with next to no stops"
    if abs(risk.margin) < _NO_MARGIN:
        return "there is no margin for more stops than the data say"
    if risk.margin > 0:
        return f"stops may be {risk.margin:.0%} more frequent than the data say before the demand is missed"
    return f"stops would have to be {-risk.margin:.0%} rarer than the data say for the demand to be met"


def _over_samples(subject: Subject) -> str | None:
    """Return the figures over the scenario's uncertainty, or else over a supposed one."""
    risk = subject.risk
    percentiles = risk.rate_percentiles if risk else subject.answer.rate_percentiles
    if not percentiles:
        return None
    throughput = f"throughput is {percentile_range(percentiles)} in 9 of 10 cases"
    if risk and risk.supposed:
        words = f"If the stop data are {risk.supposed:.0%} off, {throughput}"
    else:
        words = f"{capitalised(throughput)} that the stop data allow"
    # A priced answer with uncertainty has these figures itself, and they are said with the demand.
    if risk and (risk.supposed or isinstance(subject.answer, Simulation)):
        if risk.chance_rate_met is not None:
            words += f", and covers the demand in {share(risk.chance_rate_met)} of all cases"
        if risk.total and subject.priced and round(risk.total.mean) != round(subject.priced.cost.total):
            words += f"; the expected cost is {subject.money(risk.total.mean)} a year"
    return f"{words}."


def ranked_inputs(subject: Subject) -> Sequence[InputDoubt]:
    """Return the stop data that are worth measuring, the largest variance share first."""
    inputs = subject.risk.doubt_by_input if subject.risk else getattr(subject.answer, "doubt_by_input", ())
    return [ranked for ranked in inputs[:_MOST_RANKED] if ranked.share >= _WORTH_MEASURING]


def input_words(ranked: InputDoubt) -> str:
    measure = "often" if ranked.input == "stops" else "long"
    return f"how {measure} {ranked.station} stops"


def to_measure(subject: Subject) -> str | None:
    """Return which stop data to measure first."""
    largest = ranked_inputs(subject)[:_MOST_NAMED]
    if not largest:
        return None
    words = listed([input_words(ranked) for ranked in largest])
    if len(largest) == 2 and largest[0].station == largest[1].station:
        words = f"how often and how long {largest[0].station} stops"
    variance_share = sum(ranked.share for ranked in largest)
    return f"{capitalised(words)}: {share(variance_share)} of the uncertainty in throughput."


def robustness(subject: Subject) -> str | None:
    """Return what the answer costs and gains beside the design that would be best for exact data."""
    best = subject.best
    if not (best and best.exact):
        return None
    exact, sampled = best.exact, best.exact.in_plants
    if exact.design == best.design:
        return "The same design would be the best if the data were exact."
    premium = subject.more_or_less(exact.robust_if_exact.cost.equipment - exact.if_exact.cost.equipment)
    words = f"Beside the best design for exact data, its equipment costs {premium} a year"
    gains = []
    if best.cost.penalty or sampled.cost.penalty:
        gains.append(f"its expected cost is {subject.more_or_less(best.cost.total - sampled.cost.total)}")
    if subject.required and best.chance_rate_met is not None and sampled.chance_rate_met is not None:
        with_answer, with_other = share(best.chance_rate_met), share(sampled.chance_rate_met)
        gains.append(f"it covers the demand in {with_answer} of cases, against {with_other}")
    if gains:
        words += f"; {', and '.join(gains)}"
    return f"{words}."


def robust_table(subject: Subject, best: Optimization, exact: ExactData) -> Table:
    """Return the answer beside the design that would be best for exact data."""
    designs = [exact.design, best.design]
    if_exact, sampled = (exact.if_exact, exact.robust_if_exact), (exact.in_plants, best)
    rows = []
    for decision in changes.decisions_shown(subject.line, designs):
        totals = [f"{sum(decision.counts(subject.line, design)):,}" for design in designs]
        rows.append([capitalised(decision.label(None)), *totals])
    rows += [
        ["Annual cost, if the data are exact", *(subject.money(priced.cost.total) for priced in if_exact)],
        [
            "Throughput, if the data are exact",
            *(rate_text(priced.production_rate.mean) for priced in if_exact),
        ],
        ["Expected annual cost", *(subject.money(priced.cost.total) for priced in sampled)],
    ]
    if subject.required:
        rows.append(
            ["Cases that meet the demand", *(share(priced.chance_rate_met or 0) for priced in sampled)]
        )
    return Table(["", "Best for exact data", subject.design_name], rows)
