"""Chapter 3: the batch size, the warm-up, and the comparison with Liu and Sanders."""

from statistics import fmean
from typing import NamedTuple

from ..client import Client
from ..domain.answers import Cost
from ..domain.documents import Document
from ..domain.line import Line
from ..domain.statistics import PublishedComparison, Sample
from ..inputs.presets import preset
from ..report import plots
from ..report.spreadsheets import Value
from . import printed
from .exhibits import Chapter, Figure, Table

RELEASES = ("singulated", "train")
LONG_RUN: Document = {"length": 5e6, "warmup": 5e4, "replications": 40, "control_variate": True}
_ROUNDING = 0.00011  # of the printed means and of the printed result


def system(number: int) -> Document:
    """Return a system as chapter 3 has it, with geometric clear times."""
    scenario = preset(f"thesis-{number}")
    line = Line(scenario["line"])
    geometric = [
        station.changed(clear_time=station.keys["clear_time"] | {"distribution": "geometric"})
        for station in line.stations
        if station.time("clear_time")
    ]
    return scenario | {"line": line.with_stations(geometric).section}


def run_length(client: Client, engine: str) -> Chapter:
    """Return table 3.1 and figures 3.1 to 3.5."""
    chapter = Chapter("Batch size and warm-up")
    rows: list[list[Value]] = [["System", "Run", "Printed q", "Our q"]]
    diagnoses = [
        client.diagnose(system(number), batch_length=1000, grow=False, engine=engine)
        for number in printed.SYSTEMS
    ]
    for number, diagnosis, theirs in zip(printed.SYSTEMS, diagnoses, printed.VON_NEUMANN, strict=True):
        rows += [
            [number, run, *pair]
            for run, pair in enumerate(zip(theirs, diagnosis.tests[0].ratios, strict=True), 1)
        ]
        title = f"Figure 3.{number}. Cumulative averages with deletions, system {number}"
        chapter.figures.append(
            Figure(f"figure-3.{number}", title, plots.png(plots.cumulative_averages(diagnosis)))
        )
    chapter.tables.append(
        Table("table-3.1", "Table 3.1. Von Neumann's q for 100 batches of 1,000 s", rows, is_folded=True)
    )
    low, high = diagnoses[0].acceptance_interval
    outside = sum(not low <= ratio <= high for ratios in printed.VON_NEUMANN for ratio in ratios)
    warmups = ", ".join(f"{diagnosis.mser_warmup:,.0f}" for diagnosis in diagnoses)
    chapter.findings += [
        f"The acceptance interval for von Neumann's q is ({low:.3f}, {high:.3f}); the thesis prints "
        f"({printed.ACCEPTANCE_INTERVAL[0]:.3f}, {printed.ACCEPTANCE_INTERVAL[1]:.3f}). Of the "
        f"{len(rows) - 1} runs, {sum(diagnosis.tests[0].rejected for diagnosis in diagnoses)} of ours fall "
        f"outside it, and {outside} of its own.",
        f"MSER-5 deletes {warmups} s from the five systems. The thesis chose 3,000 s by eye.",
    ]
    return chapter


def _published(
    intervals: tuple[tuple[float, float], ...], deviations: tuple[float, ...], number: int
) -> Sample:
    return Sample(fmean(intervals[number - 1]), deviations[number - 1], replications=10)


def recomputed(client: Client, number: int) -> PublishedComparison:
    """Return a system's rows of tables 3.3 and 3.4, from their printed inputs."""
    return client.compare_published(
        _published(printed.INTERVALS, printed.DEVIATIONS, number),
        _published(printed.LIU_INTERVALS, printed.LIU_DEVIATIONS, number),
    )


class _Measured(NamedTuple):
    """A system's reference design under one release, on the thesis's run and on a long one."""

    release: str
    short_run: Cost
    long_run_rate: float
    printed_interval: tuple[float, float]

    @property
    def is_inside(self) -> bool:
        low, high = self.printed_interval
        return low <= self.long_run_rate <= high

    @property
    def gap(self) -> float:
        """Return by what share the long run misses the middle of the printed interval."""
        return abs(self.long_run_rate / fmean(self.printed_interval) - 1)


def _measure(client: Client, engine: str, number: int, release: str) -> _Measured:
    length = printed.RUN_LENGTHS[number - 1]
    short_run = client.cost(system(number), release=release, length=length, warmup=length / 10, engine=engine)
    (long_run,) = client.cost_batch(system(number), [short_run.design], release=release, **LONG_RUN)
    return _Measured(release, short_run, long_run.production_rate.mean, printed.INTERVALS[number - 1])


def rates(client: Client, engine: str) -> Chapter:
    """Return tables 3.2 to 3.4."""
    measured = {
        number: [_measure(client, engine, number, release) for release in RELEASES]
        for number in printed.SYSTEMS
    }
    from_print = {number: recomputed(client, number) for number in printed.SYSTEMS}
    findings = []
    for release, runs in zip(RELEASES, zip(*measured.values(), strict=True), strict=True):
        findings.append(
            f"With `{release}` release, {sum(run.is_inside for run in runs)} of the 5 long-run rates lie "
            f"inside table 3.2's intervals, and all are within {max(run.gap for run in runs):.1%} of the "
            "midpoints."
        )
    findings.append(_finding_on_recomputing(from_print))
    tables = [_interval_table(measured), *_comparison_tables(client, measured, from_print)]
    return Chapter("Rates of the reference designs", findings, tables)


def _interval_table(measured: dict[int, list[_Measured]]) -> Table:
    rows: list[list[Value]] = [
        ["System", "Source", "Low", "High", "Long-run rate", "Inside the printed interval"]
    ]
    for number, runs in measured.items():
        rows.append([number, "Liu and Sanders", *printed.LIU_INTERVALS[number - 1], None, None])
        rows.append([number, "printed", *printed.INTERVALS[number - 1], None, None])
        for run in runs:
            rate, inside = run.short_run.production_rate, "yes" if run.is_inside else "no"
            rows.append([number, f"ours, {run.release}", rate.low, rate.high, run.long_run_rate, inside])
    return Table("table-3.2", "Table 3.2. 95% intervals of the rate, in products a second", rows)


def _comparison_tables(
    client: Client, measured: dict[int, list[_Measured]], from_print: dict[int, PublishedComparison]
) -> list[Table]:
    tests: list[list[Value]] = [["System", "Source", "Deviation", "Liu and Sanders's", "F", "Method"]]
    differences: list[list[Value]] = [["System", "Source", "Low", "High"]]
    for number, theirs in from_print.items():
        f_statistic = printed.F_STATISTICS[number - 1]
        tests.append([number, "printed", theirs.sample.sd, theirs.published.sd, f_statistic, None])
        differences.append([number, "printed", *printed.DIFFERENCES[number - 1]])
        compared = {"printed inputs, recomputed": theirs}
        for run in measured[number]:
            compared[f"ours, {run.release}"] = client.compare_published(
                run.short_run.replications, theirs.published
            )
        for source, test in compared.items():
            tests.append([number, source, test.sample.sd, test.published.sd, test.f_statistic, test.method])
            differences.append([number, source, test.difference.low, test.difference.high])
    return [
        Table("table-3.3", "Table 3.3. F tests against Liu and Sanders", tests, decimals=6),
        Table("table-3.4", "Table 3.4. 95% intervals of the difference from Liu and Sanders", differences),
    ]


def _finding_on_recomputing(from_print: dict[int, PublishedComparison]) -> str:
    f_errors, errata = [], []
    for number, test in from_print.items():
        f_errors.append(abs((test.f_statistic or 0) - printed.F_STATISTICS[number - 1]))
        low, high = test.difference.low or 0, test.difference.high or 0
        theirs = printed.DIFFERENCES[number - 1]
        if max(abs(low - theirs[0]), abs(high - theirs[1])) > _ROUNDING:
            errata.append(
                f" System {number}'s is an erratum: its inputs give ({low:.4f}, {high:.4f}), not {theirs}."
            )
    return (
        f"From their printed inputs, table 3.3's F statistics recompute to within {max(f_errors):.0e}, and "
        f"{5 - len(errata)} of table 3.4's 5 intervals as printed.{''.join(errata)}"
    )
