"""What the study commands print and write."""

from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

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
from ..domain.statistics import Compared, Comparison, Diagnosis, PublishedComparison
from ..domain.studies import Findings, FrontierPoint, Improvement, Sweep
from ..report import summary, tables
from ..report.spreadsheets import Rows, csv_bytes
from ..storage.files import write_whole
from ..storage.folder import Folder
from .terminal import print_json, print_table, remark, say, warn


class Files:
    """A study's table and plot, and the scenario's notes. The folder is checked before the work starts."""

    def __init__(self, out: Path | None, name: str, overwrite: bool, notes: Sequence[str]) -> None:
        self.notes = notes
        self._paths = [out / f"{name}.{suffix}" for suffix in ("csv", "png")] if out else []
        if out:
            Folder(out).claim(overwrite=overwrite, own=tuple(path.name for path in self._paths))

    def write(self, rows: Rows, draw: Callable[[ModuleType], Any]) -> None:
        if not self._paths:
            return
        from ..report import plots

        table, plot = self._paths
        write_whole(table, csv_bytes(tables.with_notes_column(rows, self.notes)))
        write_whole(plot, plots.png(draw(plots)))
        remark(f"Wrote {table} and {plot}.")


def show_advice(advice: Findings[Improvement], as_json: bool) -> None:
    if as_json:
        return print_json({"advice": [item.to_dict() for item in advice], "warnings": advice.warnings})
    say("What would help most, each change made alone:", "bold")
    print_table(*summary.advice_table(advice))


def show_sweep(sweep: Sweep, files: Files, as_json: bool) -> None:
    if as_json:
        print_json(sweep.to_dict())
    else:
        is_rate, is_priced = sweep.vary == "required_rate", any(point.total for point in sweep.points)
        rows = [
            [per_hour(point.value) if is_rate else f"{point.value:,.10g}"]
            + ["cannot run" if point.reason else give_or_take(point.production_rate, per_hour)]
            + ([give_or_take(point.total, money)] if point.total and not point.reason else [])
            for point in sweep.points
        ]
        varied = sweep.vary + (f" at {sweep.station}" if sweep.station else "")
        print_table([varied, "Rate (95%)", *["Annual cost (95%)"] * is_priced], rows)
    warn(sweep.warnings, files.notes)
    files.write(tables.sweep_rows(sweep), lambda plots: plots.sweep(sweep))


def show_frontier(points: Findings[FrontierPoint], files: Files, as_json: bool) -> None:
    if as_json:
        print_json({"points": [point.to_dict() for point in points], "warnings": points.warnings})
    else:
        rows = [
            (
                per_hour(point.required_rate) + ("" if point.is_met else ", not met"),
                str(point.design),
                money(point.equipment),
                give_or_take(point.production_rate, per_hour),
            )
            for point in points
        ]
        print_table(("Required", "Cheapest design", "Equipment", "Rate (95%)"), rows, text_columns=2)
    files.write(tables.frontier_rows(points), lambda plots: plots.frontier(points))


def _letter(place: int) -> str:
    return chr(ord("A") + place) if place < 26 else str(place + 1)


def _verdict(result: Compared) -> str:
    found = []
    for change, below, above, show in (
        (result.rate_difference, "slower", "faster", per_hour_change),
        (result.cost_difference, "cheaper", "dearer", money_change),
    ):
        if change and change.low is not None and change.high is not None:
            word = (
                above if change.low > 0 else below if change.high < 0 else f"not clearly {below} or {above}"
            )
            found.append(f"{word}, {with_span(change, show)}")
    return "; ".join(found)


def show_comparison(comparison: Comparison, notes: Sequence[str], as_json: bool) -> None:
    if as_json:
        print_json(comparison.to_dict())
    else:
        rows = [
            [_letter(place), str(result.design), give_or_take(result.production_rate, per_hour)]
            + ([money(result.total.mean)] if result.total else [])
            for place, result in enumerate(comparison.results)
        ]
        print_table(["", "Design", "Rate (95%)", "Annual cost"][: len(rows[0])], rows, text_columns=2)
        say()
        for place, result in enumerate(comparison.results[1:], 1):
            say(f"{_letter(place)} against A: {_verdict(result)}.")
    warn(comparison.warnings, notes)


def show_published(
    result: PublishedComparison, warnings: Sequence[str], notes: Sequence[str], as_json: bool
) -> None:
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
    warn(warnings, notes)


def show_diagnosis(diagnosis: Diagnosis, files: Files, as_json: bool) -> None:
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
    warn(diagnosis.warnings, files.notes)
    files.write(tables.diagnosis_rows(diagnosis), lambda plots: plots.cumulative_averages(diagnosis))
