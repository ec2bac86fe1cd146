"""The demand in the plant's terms, and how often it is met: in the long run, by shift and by week."""

from typing import NamedTuple

from ..domain.answers import Simulation
from ..domain.case import Output
from ..domain.documents import Document
from ..domain.formats import Table, chance, per_hour
from ..domain.scenario import CONFIDENCE
from .subject import Subject
from .words import number, share

HOUR = 3600


def in_plant_terms(rate: float, costs: Document) -> str:
    """Like "100.00/h (800 a shift, 1,600 a day)". Old stored results have no shifts."""
    if not rate or "hours_per_shift" not in costs:
        return per_hour(rate)
    shift, shifts = rate * HOUR * costs["hours_per_shift"], costs["shifts_per_day"]
    day = f", {number(shift * shifts)} a day" if shifts > 1 else ", one shift a day"
    return f"{per_hour(rate)} ({number(shift)} a shift{day})"


def verdict(subject: Subject) -> str:
    """A long-run rate that meets the demand still misses it in many weeks, so the two are said together."""
    words = in_plant_terms(subject.required, subject.costs)
    if long_run := _long_run(subject):
        words += f": {long_run}"
    if not subject.period:
        return f"{words}. Single shifts and weeks vary far more." if long_run else f"{words}."
    name, output = subject.period
    if not (short := output.share_short.mean):
        return f"{words}. None of {output.periods:,} simulated {name}s falls short."
    worst = share(1 - output.percentiles["p5"] / output.required)
    by = f"; one in twenty by {worst} or more" if short > 0.05 and worst != "under 1%" else ""
    return f"{words}. Of all {name}s, {share(short)} fall short{by}."


def _long_run(subject: Subject) -> str | None:
    answer = subject.answer
    if isinstance(answer, Simulation) or (sure := answer.confidence_rate_met) is None:
        return None
    if answer.chance_rate_met is not None:
        return f"met on average in {share(answer.chance_rate_met)} of the possible plants"
    if 1 - CONFIDENCE < sure < CONFIDENCE:
        return f"too close to call ({chance(sure)} sure that it is met on average)"
    if sure > 0.5:
        return f"met on average ({chance(sure)} sure)"
    lacking = 1 - answer.production_rate.mean / subject.required
    return f"not met, by {f'{lacking:.1%}' if lacking >= 0.001 else 'under 0.1%'} ({chance(1 - sure)} sure)"


def outputs(subject: Subject) -> dict[str, dict[str, Output]]:
    """By period, then by design."""
    case = subject.case
    if not case or subject.answer.doubts:
        return {}
    designs = {"Present": case.present_output if subject.present else None, subject.proposal: case.output}
    found = {
        period: {
            name: output for name, own in designs.items() if (output := getattr(own, f"by_{period}", None))
        }
        for period in ("week", "shift")
    }
    return {period: own for period, own in found.items() if own}


def output_table(designs: dict[str, Output]) -> Table:
    rows = [
        [
            name,
            f"{own.mean:,.{0 if own.mean >= 100 else 1}f}",
            f"{own.percentiles['p5']:,.0f} to {own.percentiles['p95']:,.0f}",
        ]
        + ([_share_short(own)] if own.required else [])
        for name, own in designs.items()
    ]
    return Table(["", "Mean", "Nine in ten", "Fall short (95%)"][: len(rows[0])], rows)


def _share_short(output: Output) -> str:
    short = output.share_short
    return f"{share(short.mean)} ({100 * (short.low or 0):.0f}–{short.high:.0%})"


class Bar(NamedTuple):
    """In per cent of its chart."""

    left: float
    width: float
    height: float


class Chart(NamedTuple):
    """Histograms on one axis, from `low` to `high` products. `demand` is in per cent of it."""

    low: int
    high: int
    demand: float | None
    rows: dict[str, list[Bar]]


def chart(designs: dict[str, Output]) -> Chart:
    histograms = {name: own.histogram for name, own in designs.items()}
    required = next(iter(designs.values())).required
    ends = [
        end for own in histograms.values() for end in (own.first, own.first + own.width * len(own.counts))
    ]
    ends += [int(required)] if required else []
    margin = max(1, (max(ends) - min(ends)) // 20)
    low, high = max(0, min(ends) - margin), max(ends) + margin
    scale = 100 / (high - low)
    rows = {
        name: [
            Bar(
                scale * (own.first + place * own.width - low),
                scale * own.width,
                100 * count / max(own.counts),
            )
            for place, count in enumerate(own.counts)
            if count
        ]
        for name, own in histograms.items()
    }
    return Chart(low, high, scale * (int(required + 1e-6) - low) if required else None, rows)
