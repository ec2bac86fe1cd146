"""Studies as rows of numbers, for spreadsheets. Rates are per hour and costs per year."""

from collections.abc import Sequence
from itertools import zip_longest

from ..domain.design import Design
from ..domain.interval import Interval
from ..domain.statistics import Diagnosis
from ..domain.studies import FrontierPoint, Sweep
from .demand import HOUR
from .spreadsheets import Rows, Value


def figures(interval: Interval | None, scale: float = 1) -> list[Value]:
    ends = (interval.mean, interval.low, interval.high) if interval else (None,) * 3
    return [None if end is None else end * scale for end in ends]


def headed(name: str) -> list[Value]:
    return [name, f"{name}, 95% low", f"{name}, 95% high"]


def in_currency(name: str, currency: str | None) -> str:
    """Headings stay bare where the scenario names no currency."""
    return f"{name} ({currency})" if currency else name


def spaced(design: Design) -> str:
    return " ".join(map(str, design.buffers))


def spaced_machines(design: Design) -> str:
    return " ".join(map(str, design.machines or ()))


def without(rows: Rows, headings: Sequence[str]) -> Rows:
    kept = [place for place, heading in enumerate(rows[0]) if heading not in headings]
    return [[row[place] for place in kept] for row in rows]


def unused(designs: Sequence[Design]) -> list[str]:
    """The headings of what none of these designs has."""
    used = {"Pallets": any(own.pallets for own in designs), "Machines": any(own.machines for own in designs)}
    return [heading for heading, is_used in used.items() if not is_used]


def with_notes_column(rows: Rows, notes: Sequence[str]) -> Rows:
    """The notes go in one cell of a last column, so that a reader of the figures meets no extra row."""
    cells = ["Notes", " ".join(notes)]
    return [[*row, cell] for row, cell in zip_longest(rows, cells[: len(rows)])] if notes else rows


def sweep_rows(sweep: Sweep, currency: str | None) -> Rows:
    return [
        [
            sweep.vary,
            *headed("Rate (/h)"),
            *headed(in_currency("Annual cost", currency)),
            "Why it cannot run",
        ],
        *(
            [point.value, *figures(point.production_rate, HOUR), *figures(point.total), point.reason]
            for point in sweep.points
        ),
    ]


def frontier_rows(points: Sequence[FrontierPoint], currency: str | None) -> Rows:
    rows: Rows = [
        [
            "Required rate (/h)",
            "Met",
            in_currency("Equipment a year", currency),
            *headed("Rate (/h)"),
            "Pallets",
            "Operators",
            "Buffers",
            "Machines",
        ],
        *(
            [
                *(point.required_rate * HOUR, "yes" if point.is_met else "no", point.equipment),
                *figures(point.production_rate, HOUR),
                *(point.design.pallets, point.design.operators, spaced(point.design)),
                spaced_machines(point.design),
            ]
            for point in points
        ),
    ]
    return without(rows, unused([point.design for point in points]))


def diagnosis_rows(diagnosis: Diagnosis) -> Rows:
    curves, means = diagnosis.cumulative_averages, diagnosis.batch_means
    return [
        ["Batch", "Ends (s)", "Rate (/h)", *(f"Average without the first {deleted}" for deleted in curves)],
        *(
            [
                *(batch + 1, (batch + 1) * diagnosis.batch_length, mean * HOUR),
                *(
                    values[batch - deleted] * HOUR if batch >= deleted else None
                    for deleted, values in curves.items()
                ),
            ]
            for batch, mean in enumerate(means)
        ),
    ]
