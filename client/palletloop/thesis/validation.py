"""Chapter 3: the batch size, the warm-up, and the comparison with Liu and Sanders."""

from statistics import fmean

from ..client import Client
from ..domain.documents import Document
from ..domain.statistics import PublishedComparison, Sample
from ..inputs.presets import preset
from ..report import plots
from ..report.spreadsheets import Value
from . import printed
from .exhibits import Chapter, Figure, Table

RELEASES = ("singulated", "train")
LONG_RUN: Document = {
    "length": 5e6,
    "warmup": 5e4,
    "replications": 40,
    "control_variate": True,
}  # 2·10^8 s in all
_ROUNDING = 0.00011  # of the printed means and of the printed result


def system(number: int) -> Document:
    """Chapter 3's clear times are geometric."""
    scenario = preset(f"thesis-{number}")
    for station in scenario["line"]["stations"]:
        if "clear_time" in station:
            station["clear_time"] = station["clear_time"] | {"distribution": "geometric"}
    return scenario


def run_length(client: Client, engine: str) -> Chapter:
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
    return Sample(fmean(intervals[number - 1]), deviations[number - 1], 10)


def recomputed(client: Client, number: int) -> PublishedComparison:
    """Tables 3.3 and 3.4 from their printed inputs."""
    return client.compare_published(
        _published(printed.INTERVALS, printed.DEVIATIONS, number),
        _published(printed.LIU_INTERVALS, printed.LIU_DEVIATIONS, number),
    )


def rates(client: Client, engine: str) -> Chapter:
    intervals: list[list[Value]] = [
        ["System", "Source", "Low", "High", "Long-run rate", "Inside the printed interval"]
    ]
    tests: list[list[Value]] = [["System", "Source", "Deviation", "Liu and Sanders's", "F", "Method"]]
    differences: list[list[Value]] = [["System", "Source", "Low", "High"]]
    inside, gaps, errata, f_errors = (
        dict.fromkeys(RELEASES, 0),
        {release: list[float]() for release in RELEASES},
        [],
        [],
    )
    for place, number in enumerate(printed.SYSTEMS):
        (low, high), length = printed.INTERVALS[place], printed.RUN_LENGTHS[place]
        compared = {"printed inputs, recomputed": (again := recomputed(client, number))}
        intervals += [
            [number, "Liu and Sanders", *printed.LIU_INTERVALS[place], None, None],
            [number, "printed", low, high, None, None],
        ]
        for release in RELEASES:
            ours = client.cost(
                system(number), release=release, length=length, warmup=length / 10, engine=engine
            )
            (long,) = client.cost_batch(system(number), [ours.design], release=release, **LONG_RUN)
            rate, short = long.production_rate.mean, ours.production_rate
            inside[release] += low <= rate <= high
            gaps[release].append(abs(rate / fmean((low, high)) - 1))
            intervals.append(
                [
                    number,
                    f"ours, {release}",
                    short.low,
                    short.high,
                    rate,
                    "yes" if low <= rate <= high else "no",
                ]
            )
            compared[f"ours, {release}"] = client.compare_published(ours.replications, again.published)
        tests.append(
            [number, "printed", again.sample.sd, again.published.sd, printed.F_STATISTICS[place], None]
        )
        differences.append([number, "printed", *printed.DIFFERENCES[place]])
        for source, own in compared.items():
            tests.append([number, source, own.sample.sd, own.published.sd, own.f_statistic, own.method])
            differences.append([number, source, own.difference.low, own.difference.high])
        f_errors.append(abs((again.f_statistic or 0) - printed.F_STATISTICS[place]))
        ends, theirs = (again.difference.low or 0, again.difference.high or 0), printed.DIFFERENCES[place]
        if max(abs(end - other) for end, other in zip(ends, theirs, strict=True)) > _ROUNDING:
            errata.append(
                f" System {number}'s is an erratum: its inputs give ({ends[0]:.4f}, {ends[1]:.4f}), not "
                f"{theirs}."
            )
    findings = [
        f"With `{release}` release, {inside[release]} of the 5 long-run rates lie inside table 3.2's "
        f"intervals, and all are within {max(gaps[release]):.1%} of the midpoints."
        for release in RELEASES
    ]
    findings.append(
        f"From their printed inputs, table 3.3's F statistics recompute to within {max(f_errors):.0e}, and "
        f"{5 - len(errata)} of table 3.4's 5 intervals as printed.{''.join(errata)}"
    )
    tables = [
        Table("table-3.2", "Table 3.2. 95% intervals of the rate, in products a second", intervals),
        Table("table-3.3", "Table 3.3. F tests against Liu and Sanders", tests, decimals=6),
        Table("table-3.4", "Table 3.4. 95% intervals of the difference from Liu and Sanders", differences),
    ]
    return Chapter("Rates of the reference designs", findings, tables)
