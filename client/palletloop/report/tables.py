"""Results as rows of numbers, for spreadsheets. Rates are per hour and costs per year."""

from collections.abc import Sequence

from ..answers import Interval, Simulation
from ..design import Design
from ..optimize.outcome import Optimization
from ..statistics import Diagnosis
from ..storage.result import Result
from ..studies.frontier import FrontierPoint
from ..studies.sweep import Sweep
from . import summary
from .spreadsheets import Rows, Value, workbook_bytes

HOUR = 3600


def _figures(interval: Interval | None, scale: float = 1) -> list[Value]:
    ends = (interval.mean, interval.low, interval.high) if interval else (None,) * 3
    return [None if end is None else end * scale for end in ends]


def _headed(name: str) -> list[Value]:
    return [name, f"{name}, 95% low", f"{name}, 95% high"]


def spaced(design: Design) -> str:
    return " ".join(map(str, design.buffers))


def result_workbook(result: Result) -> bytes:
    answer, simulation = result.answer, result.simulation
    figures: list[list[Value]] = [
        ["Figure", "Value", "95% low", "95% high"],
        ["Pallets", answer.design.pallets],
        ["Buffer spaces", answer.design.spaces],
        ["Operators", answer.design.operators or simulation.document["line"]["operators"]],
        ["Rate (/h)", *_figures(answer.production_rate, HOUR)],
        ["Crew utilisation (%)", 100 * simulation.crew_utilisation],
        ["Bottleneck", simulation.bottleneck.station],
    ]
    sheets: dict[str, Rows] = {"Summary": figures, "Stations": _stations(simulation)}
    if not isinstance(answer, Simulation):
        figures += [["Required rate (/h)", answer.document["costs"]["required_rate"] * HOUR]]
        figures += [["Annual cost", *_figures(answer.total)]]
        columns = summary.cost_columns(answer)
        terms = (
            [label, *(getattr(own, term) for own in columns.values())]
            for term, label in summary.TERMS.items()
        )
        sheets["Costs"] = [["Term", *columns], *terms]
    if isinstance(answer, Optimization):
        figures += [["Saving a year", answer.saving]] if answer.present else []
        sheets["Search"] = _history(answer)
    sheets["What would help"] = [
        ["Change", *_headed("Rate gain (/h)"), *_headed("Cost change")],
        *(
            [item.description, *_figures(item.rate_gain, HOUR), *_figures(item.cost_change)]
            for item in result.advice
        ),
    ]
    return workbook_bytes(sheets)


def _history(best: Optimization) -> Rows:
    rows: list[list[Value]] = [
        ["Step", "Stage", "Best cost", "Its rate (/h)", "Mean cost", "Pallets", "Buffers"]
    ]
    for step in best.history:
        figures = step.best_cost, step.best_rate * HOUR, step.mean_cost
        rows.append([step.generation, step.stage, *figures, step.design.pallets, spaced(step.design)])
    return rows


def _stations(simulation: Simulation) -> Rows:
    states = [f"{state.capitalize()} (%)" for state in summary.STATES]
    rows: list[list[Value]] = [
        ["Station", "Buffer size", "Mean buffer content", *states, "Stops a replication"]
    ]
    for own, buffer in zip(simulation.stations, simulation.buffers, strict=True):
        shares = [100 * getattr(own, state) for state in summary.STATES]
        rows.append([own.name, buffer.spaces, buffer.mean_content, *shares, own.stops])
    return rows


def sweep_rows(sweep: Sweep) -> Rows:
    return [
        [sweep.vary, *_headed("Rate (/h)"), *_headed("Annual cost"), "Why it cannot run"],
        *(
            [point.value, *_figures(point.production_rate, HOUR), *_figures(point.total), point.reason]
            for point in sweep.points
        ),
    ]


def frontier_rows(points: Sequence[FrontierPoint]) -> Rows:
    return [
        [
            "Required rate (/h)",
            "Met",
            "Equipment a year",
            *_headed("Rate (/h)"),
            "Pallets",
            "Operators",
            "Buffers",
        ],
        *(
            [
                *(point.required_rate * HOUR, "yes" if point.is_met else "no", point.equipment),
                *_figures(point.production_rate, HOUR),
                *(point.design.pallets, point.design.operators, spaced(point.design)),
            ]
            for point in points
        ),
    ]


def diagnosis_rows(diagnosis: Diagnosis) -> Rows:
    curves, means = diagnosis.cumulative_averages, diagnosis.document["batch_means"]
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
