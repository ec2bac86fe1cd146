"""The demand in the plant's terms, and how often it is met: in the long run, by shift and by week."""

from typing import NamedTuple

from ..domain.answers import Simulation
from ..domain.case import Histogram, Output
from ..domain.description import Capacity
from ..domain.documents import Document
from ..domain.formats import HOUR, Table, chance, number, rate_text, share, with_span
from ..domain.scenario import CONFIDENCE
from ..domain.shifts import Shifts
from . import stations
from .subject import Subject


def in_plant_terms(rate: float, costs: Document) -> str:
    """Return words like "100.00/h (800 a shift, 1,600 a day)". Old stored results have no shifts."""
    if not rate or "hours_per_shift" not in costs:
        return rate_text(rate)
    shifts = Shifts.of(costs)
    per_shift, per_day = (number(rate * HOUR * shifts.hours_in(period)) for period in ("shift", "day"))
    daily = f"{per_day} a day" if shifts.shifts_per_day > 1 else "one shift a day"
    if shifts.breaks_per_shift:
        daily += f", with {number(shifts.hours_in('shift'))} h a shift left by the breaks"
    return f"{rate_text(rate)} ({per_shift} a shift, {daily})"


def still_short(subject: Subject) -> str | None:
    """Return how far a search's answer stays below the demand, and what limits it."""
    best, required = subject.best, subject.required
    if not best or subject.alarms:
        return None
    rate = best.production_rate
    if (rate.high or rate.mean) >= required:
        return None
    gap = required - rate.mean
    words = f"Throughput stays {rate_text(gap)} ({gap / required:.1%}) short of the demand"
    bottleneck = (subject.simulation or best.simulation).bottleneck
    limit = ", ".join(filter(None, (stations.bottleneck_name(bottleneck), stations.ties(bottleneck))))
    words += f" of {rate_text(required)}. What limits it: {limit}."
    if best.simulation.capacity.rate < required:
        words += f" However large the buffers, {cap(best.simulation.capacity)}."
    return words


def cap(capacity: Capacity) -> str:
    """Return words like "Press caps the line at 90.00/h"."""
    culprit = {"station": capacity.station, "team": f"the team {capacity.team}"}.get(capacity.limited_by)
    return f"{culprit or 'the crew'} caps the line at {rate_text(capacity.rate)}"


def verdict(subject: Subject) -> str | None:
    """Return whether the demand is met on average, and how many weeks miss it all the same."""
    if not subject.required:
        return None
    words, on_average = in_plant_terms(subject.required, subject.costs), _on_average(subject)
    if on_average:
        words += f": {on_average}"
    rate = subject.answer.production_rate
    if (rate.high or rate.mean) < subject.required and "hours_per_shift" in subject.costs:
        words += (
            f". The line makes {number(rate.mean * HOUR * Shifts.of(subject.costs).hours_in('day'))} a day"
        )
    if subject.period:
        return f"{words}. {_periods_short(*subject.period)}"
    if on_average:
        return f"{words}. Single shifts and weeks vary far more."
    return f"{words}."


def _on_average(subject: Subject) -> str | None:
    """Return how sure it is that the long run meets the demand. Beside a warning nothing is sure."""
    answer = subject.answer
    if isinstance(answer, Simulation) or answer.confidence_rate_met is None:
        return None
    confidence, excess = answer.confidence_rate_met, answer.production_rate.mean / subject.required - 1
    gap = f"{abs(excess):.1%}" if abs(excess) >= 0.001 else "under 0.1%"
    if answer.chance_rate_met is not None:
        cases = f"on average in {share(answer.chance_rate_met)} of the cases that the stop data allow"
        return f"warnings aside, throughput covers it {cases}" if subject.warnings else f"met {cases}"
    is_close = 1 - CONFIDENCE < confidence < CONFIDENCE
    if subject.warnings:
        side = "above" if excess >= 0 else "below"
        simulated = f"warnings aside, throughput is {gap} {side} it on average"
        return f"{simulated}, which is too close to call" if is_close else simulated
    if is_close:
        return f"too close to call ({chance(confidence)} sure that it is met on average)"
    if confidence > 0.5:
        return f"met on average ({chance(confidence)} sure)"
    return f"not met, by {gap} ({chance(1 - confidence)} sure)"


def _periods_short(period: str, output: Output) -> str:
    short = output.share_short.mean
    if not short:
        return f"None of {output.periods:,} simulated {period}s falls short."
    words = f"Of all {period}s, {with_span(output.share_short, share)} fall short"
    worst_gap = 1 - output.percentiles["p5"] / output.required
    if short > 0.05 and worst_gap >= 0.01:
        words += f"; one in twenty by {share(worst_gap)} or more"
    return f"{words}."


def outputs(subject: Subject) -> dict[str, dict[str, Output]]:
    """Return the simulated output by period, and then by the design's name."""
    case = subject.case
    if not case or subject.is_misread:
        return {}
    designs = {subject.design_name: case.output}
    if subject.present and case.present_output:
        designs = {"Present": case.present_output} | designs
    found: dict[str, dict[str, Output]] = {"week": {}, "shift": {}}
    for name, made in designs.items():
        for period, output in (("week", made.by_week), ("shift", made.by_shift)):
            if output:
                found[period][name] = output
    return {period: by_design for period, by_design in found.items() if by_design}


def output_table(designs: dict[str, Output]) -> Table:
    rows = []
    for name, output in designs.items():
        decimals = 0 if output.mean >= 100 else 1
        low, high, short = output.percentiles["p5"], output.percentiles["p95"], output.share_short
        row = [name, f"{output.mean:,.{decimals}f}", f"{low:,.0f} to {high:,.0f}"]
        if output.required:
            row.append(f"{share(short.mean)} ({100 * (short.low or 0):.0f}–{short.high:.0%})")
        rows.append(row)
    return Table(["", "Mean", "Nine in ten", "Fall short (95%)"][: len(rows[0])], rows)


class Bar(NamedTuple):
    """Its measures are in per cent of its chart."""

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
    """Return the designs' histograms on an axis that also holds the demand."""
    required = next(iter(designs.values())).required
    ends = [int(required)] if required else []
    for output in designs.values():
        histogram = output.histogram
        ends += [histogram.first, histogram.first + histogram.width * len(histogram.counts)]
    margin = max(1, (max(ends) - min(ends)) // 20)
    low, high = max(0, min(ends) - margin), max(ends) + margin
    scale = 100 / (high - low)
    demand = scale * (int(required + 1e-6) - low) if required else None
    rows = {name: _bars(output.histogram, low, scale) for name, output in designs.items()}
    return Chart(low, high, demand, rows)


def _bars(histogram: Histogram, low: int, scale: float) -> list[Bar]:
    return [
        Bar(
            left=scale * (histogram.first + place * histogram.width - low),
            width=scale * histogram.width,
            height=100 * count / max(histogram.counts),
        )
        for place, count in enumerate(histogram.counts)
        if count
    ]
