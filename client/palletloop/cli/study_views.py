"""What the study commands print and write."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from ..domain.answers import Cost
from ..domain.formats import (
    give_or_take,
    money,
    money_change,
    per_hour,
    per_hour_change,
    seconds,
    span,
    with_span,
)
from ..domain.scenario import Scenario
from ..domain.statistics import Compared, Comparison, Diagnosis, PublishedComparison
from ..domain.studies import Findings, FrontierPoint, Improvement, Sweep
from ..report import advice, risk, tables, varied, verdict
from ..report.spreadsheets import Rows, csv_bytes
from ..report.words import share
from ..storage.files import write_whole
from ..storage.folder import Folder
from .terminal import ALARM, print_json, print_table, remark, say, warn


class Files:
    """A study's table and plot, and its scenario. The folder is checked before the work starts."""

    def __init__(self, out: Path | None, name: str, overwrite: bool, scenario: Scenario) -> None:
        self.scenario = scenario
        self._paths = [out / f"{name}.{suffix}" for suffix in ("csv", "png")] if out else []
        if out:
            Folder(out).claim(overwrite=overwrite, own=tuple(path.name for path in self._paths))

    def write(self, rows: Rows, draw: Callable[[ModuleType], Any], obstacle: str | None = None) -> None:
        if not self._paths:
            return
        from ..report import plots

        table, plot = self._paths
        alarm = _alarm(self.scenario, obstacle)
        notes = [alarm] * bool(alarm) + [note for note in self.scenario.notes if note not in alarm]
        write_whole(table, csv_bytes(tables.with_notes_column(rows, notes)))
        write_whole(plot, plots.png(draw(plots), alarm))
        remark(f"Wrote {table} and {plot}.")


def _alarm(scenario: Scenario, obstacle: str | None = None) -> str:
    return " ".join(scenario.doubts) or obstacle or ""


def _lead(scenario: Scenario, as_json: bool, obstacle: str | None = None) -> None:
    """An absurd number, or a demand that cannot be reached, comes before all else."""
    if not (alarm := _alarm(scenario, obstacle)):
        return
    if as_json:
        warn([alarm], ())
        return
    say(alarm, ALARM)
    if scenario.doubts:
        say(verdict.ASK_AGAIN)


def show_advice(found: Findings[Improvement], scenario: Scenario, as_json: bool) -> None:
    _lead(scenario, as_json)
    if as_json:
        print_json(
            {"advice": [item.to_dict() for item in found], "warnings": found.warnings, "run": found.run}
        )
    elif not scenario.doubts:
        say("What would help most, each change made alone:", "bold")
        print_table(*advice.table(found, scenario.currency))
        if footnote := advice.footnote(found):
            say(f"\n{footnote}")
    warn(found.warnings, scenario.notes)


def show_sweep(sweep: Sweep, files: Files, as_json: bool) -> None:
    scenario, currency = files.scenario, files.scenario.currency
    _lead(scenario, as_json)
    if as_json:
        print_json(sweep.to_dict())
    else:
        is_priced, present = any(point.total for point in sweep.points), varied.present(sweep, scenario)
        rows = [
            [varied.shown(sweep, point.value) + " (present)" * (point.value == present)]
            + ["cannot run" if point.reason else give_or_take(point.production_rate, per_hour)]
            + (
                [give_or_take(point.total, partial(money, currency=currency))]
                if point.total and not point.reason
                else []
            )
            for point in sweep.points
        ]
        print_table([varied.heading(sweep, currency), "Rate (95%)", *["Annual cost (95%)"] * is_priced], rows)
    warn(sweep.warnings, scenario.notes)
    files.write(tables.sweep_rows(sweep, currency), lambda plots: plots.sweep(sweep, scenario))


def show_frontier(points: Findings[FrontierPoint], present: Cost | None, files: Files, as_json: bool) -> None:
    """`present` is marked in the plot."""
    scenario, currency, obstacle = files.scenario, files.scenario.currency, points.obstacle
    _lead(scenario, as_json, obstacle)
    if as_json:
        found = {"points": [point.to_dict() for point in points], "warnings": points.warnings}
        print_json(found | ({"obstacle": obstacle} if obstacle else {}))
    elif points and not scenario.doubts:
        rows = [
            (
                per_hour(point.required_rate),
                str(point.design),
                money(point.equipment, currency),
                give_or_take(point.production_rate, per_hour),
            )
            if point.is_met
            else (per_hour(point.required_rate), "none was found", "", "")
            for point in points
        ]
        print_table(("Required", "Cheapest design", "Equipment a year", "Rate (95%)"), rows, text_columns=2)
    warn(points.warnings, scenario.notes)
    files.write(
        tables.frontier_rows(points, currency),
        lambda plots: plots.frontier(points, present, currency),
        obstacle,
    )


def _letter(place: int) -> str:
    return chr(ord("A") + place) if place < 26 else str(place + 1)


def _verdict(result: Compared, currency: str | None) -> str:
    found = []
    for change, below, above, show in (
        (result.rate_difference, "slower", "faster", per_hour_change),
        (result.cost_difference, "cheaper", "dearer", partial(money_change, currency=currency)),
    ):
        if change and change.low is not None and change.high is not None:
            word = (
                above if change.low > 0 else below if change.high < 0 else f"not clearly {below} or {above}"
            )
            found.append(f"{word}, {with_span(change, show)}")
    return "; ".join(found)


def _show_plants(results: Sequence[Compared]) -> None:
    rows = [
        [_letter(place), risk.percentile_range(own.rate_percentiles)]
        + ([] if own.chance_rate_met is None else [share(own.chance_rate_met)])
        for place, own in enumerate(results)
        if own.rate_percentiles
    ]
    if rows:
        print_table(["", "Nine in ten possible plants make", "Meet the demand"][: len(rows[0])], rows)


def show_comparison(comparison: Comparison, scenario: Scenario, as_json: bool) -> None:
    _lead(scenario, as_json)
    if as_json:
        print_json(comparison.to_dict())
    else:
        cost = "Expected cost" if comparison.results[0].rate_percentiles else "Annual cost"
        rows = [
            [_letter(place), str(result.design), give_or_take(result.production_rate, per_hour)]
            + ([money(result.total.mean, scenario.currency)] if result.total else [])
            for place, result in enumerate(comparison.results)
        ]
        print_table(["", "Design", "Rate (95%)", cost][: len(rows[0])], rows, text_columns=2)
        _show_plants(comparison.results)
        say()
        for place, result in enumerate(comparison.results[1:], 1):
            say(f"{_letter(place)} against A: {_verdict(result, scenario.currency)}.")
    warn(comparison.warnings, scenario.notes)


def show_published(
    result: PublishedComparison, warnings: Sequence[str], scenario: Scenario, as_json: bool
) -> None:
    _lead(scenario, as_json)
    if as_json:
        print_json(result.to_dict() | {"warnings": warnings})
    else:
        samples = {"Ours": result.sample, "Published": result.published}
        rows = [
            (name, per_hour(own.mean), per_hour(own.sd), str(own.replications))
            for name, own in samples.items()
        ]
        print_table(("", "Mean", "Deviation", "Replications"), rows)
        ratio = "undefined" if result.f_statistic is None else f"{result.f_statistic:.2f}"
        method = "pooled" if result.method == "pooled" else "Welch's"
        say(f"\nF is {ratio} against a critical {result.f_critical:.2f}, so the interval is {method}.")
        say(f"Ours minus published: {with_span(result.difference, per_hour_change)}.")
    warn(warnings, scenario.notes)


def show_diagnosis(diagnosis: Diagnosis, files: Files, as_json: bool) -> None:
    _lead(files.scenario, as_json)
    if as_json:
        print_json(diagnosis.to_dict())
    else:
        run, (low, high) = diagnosis.recommended, diagnosis.acceptance_interval
        say(f"For the rate to within ±{100 * diagnosis.precision:g}%, run with:")
        say(
            f"  --warmup {run.warmup:.10g} --length {run.length:.10g} --replications {run.replications}",
            "bold",
        )
        rows = [
            (
                seconds(test.batch_length),
                f"{test.rejected} of {len(test.ratios)}",
                "yes" if test.independent else "no",
            )
            for test in diagnosis.tests
        ]
        print_table(("Batch", f"Von Neumann ratios outside {low:.3f} to {high:.3f}", "Independent"), rows)
        say(
            f"\nMSER-5 deletes {seconds(diagnosis.mser_warmup)}. The rate after that is "
            f"{span(diagnosis.production_rate, per_hour)} (95%)."
        )
    warn(diagnosis.warnings, files.scenario.notes)
    files.write(tables.diagnosis_rows(diagnosis), lambda plots: plots.cumulative_averages(diagnosis))
