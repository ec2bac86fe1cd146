"""What the study commands print and write."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from ..domain.answers import Cost, Simulation
from ..domain.decisions import choices, in_words
from ..domain.design import Design
from ..domain.display import design_in_a_cell, notes_of
from ..domain.documents import Document
from ..domain.formats import (
    Show,
    capitalised,
    duration,
    give_or_take,
    money,
    money_change,
    rate_change,
    rate_text,
    share,
    span,
    with_rates_as_given,
    with_span,
)
from ..domain.interval import Interval
from ..domain.line import Line
from ..domain.notes import Note, doubts, messages, of_severity
from ..domain.scenario import Scenario
from ..domain.statistics import Compared, Comparison, Diagnosis, PublishedComparison
from ..domain.studies import Findings, FrontierPoint, Improvement, Sweep
from ..report import risk, tables, verdict
from ..report.spreadsheets import Rows, csv_bytes
from ..storage.files import Claim
from .session import run_remarks
from .terminal import ALARM, print_json, print_table, remark, say, tell_notes

_THROUGHPUT = "Throughput (95%)"
_DESIGNS_IN_A_TABLE = 10


class Outlet:
    """Where a study's answer goes: the terminal, as text or JSON, and perhaps a table and a plot."""

    def __init__(self, scenario: Scenario, as_json: bool) -> None:
        self.scenario, self.as_json = scenario, as_json
        self.typed_line = scenario.typed_line
        self._claim: Claim | None = None

    def claim(self, out: Path | None, name: str, overwrite: bool) -> AbstractContextManager[object]:
        """Make sure, before the work starts, that the table and the plot may be written. Return the claim."""
        if not out:
            return nullcontext()
        self._paths = [out / f"{name}.csv", out / f"{name}.png"]
        with ExitStack() as stack:
            self._claim = stack.enter_context(Claim(out))
            names = [path.name for path in self._paths]
            self._claim.reserve(names, overwrite=overwrite, inputs=[self.scenario])
            return stack.pop_all()

    def lead(self, headline: str, notes: Sequence[Note], run: Document | None = None) -> None:
        """Print the headline with its warnings. A note that forbids advice takes the headline's place."""
        notes = [*notes, *run_remarks(self.scenario, run or {})]
        alarms = [note for note in notes if note.blocks_advice]
        if self.as_json:
            tell_notes(notes, as_json=True)
            return
        if alarms:
            say(" ".join(messages(alarms)), ALARM)
        else:
            say(verdict.conditional(headline, notes), "bold")
        if doubts(notes):
            say(verdict.ASK_AGAIN)
        tell_notes([note for note in notes if note not in alarms], as_json=False)

    def write(self, rows: Rows, draw: Callable[[ModuleType], Any], notes: Sequence[Note]) -> None:
        """Write the table with all notes beside its first row, and the plot under its warnings."""
        if not self._claim:
            return
        from ..report import plots

        table, plot = self._paths
        warnings = of_severity(notes, "warning")
        texts = [f"Warning: {message}" for message in messages(warnings)]
        texts += messages(of_severity(notes, "info"))
        summaries = dict.fromkeys(f"Warning: {note.summary}" for note in warnings)
        content = csv_bytes(tables.with_notes_column(rows, texts))
        with self._claim as claim:
            claim.write({table.name: content, plot.name: plots.png(draw(plots), " ".join(summaries))})
        remark(f"Wrote {table} and {plot}.")


def _notes_document(result: Findings[Any] | Simulation) -> Document:
    return {"warnings": result.warnings, "all_notes": [note.to_dict() for note in notes_of(result)]}


def _print_columns(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Print a table without the columns that are empty in every row."""
    used = [column for column in zip(headings, *rows, strict=True) if any(column[1:])]
    kept_headings, *kept_rows = zip(*used, strict=True)
    print_table(kept_headings, kept_rows, text_columns)


def _print_designs(line: Line, labelled: Sequence[tuple[str, Design]]) -> None:
    """Print the designs side by side, a row for each number, if any is too long for one cell."""
    if all(design_in_a_cell(line, design) == in_words(line, design) for _, design in labelled):
        return
    for first in range(0, len(labelled), _DESIGNS_IN_A_TABLE):
        labels, designs = zip(*labelled[first : first + _DESIGNS_IN_A_TABLE], strict=True)
        rows = []
        for row in zip(*(choices(line, design) for design in designs), strict=True):
            if any(choice.number > choice.decision.least for choice in row):
                rows.append([capitalised(row[0].label), *(f"{choice.number:,}" for choice in row)])
        print_table(["", *labels], rows)


@with_rates_as_given
def show_advice(found: Findings[Improvement], outlet: Outlet) -> None:
    notes = notes_of(found)
    outlet.lead("What would help most, each change made alone:", notes, found.run)
    if outlet.as_json:
        print_json({"advice": [item.to_dict() for item in found], **_notes_document(found), "run": found.run})
    elif not any(note.blocks_advice for note in notes):
        print_table(*tables.advice_table(found, outlet.scenario.currency))
        if footnote := tables.advice_footnote(found):
            say(f"\n{footnote}")


@with_rates_as_given
def show_sweep(sweep: Sweep, outlet: Outlet) -> None:
    scenario, currency, notes = outlet.scenario, outlet.scenario.currency, notes_of(sweep)
    outlet.lead("The line makes this at each value:", notes, sweep.run)
    if outlet.as_json:
        print_json(sweep.to_dict())
    else:
        present, rows = tables.present_value(sweep, scenario), []
        for point in sweep.points:
            value, throughput, cost = tables.sweep_value(sweep, point.value), "cannot run", ""
            if point.value == present:
                value += " (present)"
            if not point.reason:
                throughput = give_or_take(point.production_rate, rate_text)
            if point.total and not point.reason:
                cost = give_or_take(point.total, partial(money, currency=currency))
            rows.append([value, throughput, cost])
        _print_columns([tables.sweep_heading(sweep, scenario), _THROUGHPUT, "Annual cost (95%)"], rows)
    outlet.write(tables.sweep_rows(sweep, currency), lambda plots: plots.sweep(sweep, scenario), notes)


@with_rates_as_given
def show_frontier(points: Findings[FrontierPoint], present: Cost | None, outlet: Outlet) -> None:
    """Print and write the points. The plot also marks the `present` design."""
    line, currency, notes = outlet.scenario.typed_line, outlet.scenario.currency, notes_of(points)
    outlet.lead("The cheapest equipment found for each demand:", notes)
    if outlet.as_json:
        document = {"points": [point.to_dict() for point in points], **_notes_document(points)}
        if points.obstacle:
            document["obstacle"] = points.obstacle
        print_json(document)
    elif points and not doubts(notes):
        rows = [_frontier_row(point, line, currency) for point in points]
        print_table(("Demand", "Cheapest design", "Equipment a year", _THROUGHPUT), rows, text_columns=2)
        met = [(rate_text(point.required_rate), point.design) for point in points if point.is_met]
        _print_designs(line, met)
    table = tables.frontier_rows(points, currency, line)
    outlet.write(table, lambda plots: plots.frontier(points, present, currency), notes)


def _frontier_row(point: FrontierPoint, line: Line, currency: str | None) -> list[str]:
    demand = rate_text(point.required_rate)
    if not point.is_met:
        return [demand, "none was found", "", ""]
    design, equipment = design_in_a_cell(line, point.design), money(point.equipment, currency)
    return [demand, design, equipment, give_or_take(point.production_rate, rate_text)]


@with_rates_as_given
def show_comparison(comparison: Comparison, outlet: Outlet) -> None:
    line, currency = outlet.scenario.typed_line, outlet.scenario.currency
    outlet.lead("The designs compare as follows:", notes_of(comparison), comparison.document["run"])
    if outlet.as_json:
        print_json(comparison.to_dict())
        return
    lettered = [(_letter(place), result) for place, result in enumerate(comparison.results)]
    is_uncertain = bool(comparison.results[0].rate_percentiles)
    rows = []
    for letter, result in lettered:
        cost = money(result.total.mean, currency) if result.total else ""
        throughput = give_or_take(result.production_rate, rate_text)
        rows.append([letter, design_in_a_cell(line, result.design), throughput, cost])
    cost_heading = "Expected cost" if is_uncertain else "Annual cost"
    _print_columns(["", "Design", _THROUGHPUT, cost_heading], rows, text_columns=2)
    _print_designs(line, [(letter, result.design) for letter, result in lettered])
    if is_uncertain:
        headings = ["", "Throughput in 9 of 10 cases that the stop data allow", "Meets the demand"]
        _print_columns(headings, [[letter, *_spread(result)] for letter, result in lettered])
    say()
    for letter, result in lettered[1:]:
        findings = [
            _difference(result.rate_difference, rate_change, below="slower", above="faster"),
            _difference(
                result.cost_difference,
                partial(money_change, currency=currency),
                below="cheaper",
                above="dearer",
            ),
        ]
        say(f"{letter} against A: {'; '.join(filter(None, findings))}.")


def _letter(place: int) -> str:
    return chr(ord("A") + place) if place < 26 else str(place + 1)


def _spread(result: Compared) -> tuple[str, str]:
    """Return the range of a design's throughput over the samples, and the share that meet the demand."""
    throughput = risk.percentile_range(result.rate_percentiles) if result.rate_percentiles else ""
    return throughput, "" if result.chance_rate_met is None else share(result.chance_rate_met)


def _difference(change: Interval | None, show: Show, *, below: str, above: str) -> str:
    """Return words like "faster, +3/h (95%: +1/h to +5/h)", or none if there is no interval."""
    if change is None or change.low is None or change.high is None:
        return ""
    word = f"not clearly {below} or {above}"
    if change.low > 0:
        word = above
    elif change.high < 0:
        word = below
    return f"{word}, {with_span(change, show)}"


@with_rates_as_given
def show_published(result: PublishedComparison, ours: Simulation, outlet: Outlet) -> None:
    headline = f"Ours minus published: {with_span(result.difference, rate_change)}."
    outlet.lead(headline, notes_of(ours), ours.document["run"])
    if outlet.as_json:
        print_json(result.to_dict() | _notes_document(ours))
        return
    rows = [
        (name, rate_text(sample.mean), rate_text(sample.sd), str(sample.replications))
        for name, sample in (("Ours", result.sample), ("Published", result.published))
    ]
    print_table(("", "Mean", "Deviation", "Replications"), rows)
    ratio = "undefined" if result.f_statistic is None else f"{result.f_statistic:.2f}"
    method = "pooled" if result.method == "pooled" else "Welch's"
    say(f"\nF is {ratio} against a critical {result.f_critical:.2f}, so the interval is {method}.")


@with_rates_as_given
def show_diagnosis(diagnosis: Diagnosis, outlet: Outlet) -> None:
    run, notes = diagnosis.recommended, notes_of(diagnosis)
    options = f"--warmup {run.warmup:.10g} --length {run.length:.10g} --replications {run.replications}"
    outlet.lead(
        f"For the throughput to within ±{100 * diagnosis.precision:g}%, run with:\n  {options}", notes
    )
    if outlet.as_json:
        print_json(diagnosis.to_dict())
    else:
        low, high = diagnosis.acceptance_interval
        rows = []
        for test in diagnosis.tests:
            outside = f"{test.rejected} of {len(test.ratios)}"
            rows.append((duration(test.batch_length), outside, "yes" if test.independent else "no"))
        print_table(("Batch", f"Von Neumann ratios outside {low:.3f} to {high:.3f}", "Independent"), rows)
        say(
            f"\nMSER-5 deletes {duration(diagnosis.mser_warmup)}. The throughput after that is "
            f"{span(diagnosis.production_rate, rate_text)} (95%)."
        )
    outlet.write(tables.diagnosis_rows(diagnosis), lambda plots: plots.cumulative_averages(diagnosis), notes)
