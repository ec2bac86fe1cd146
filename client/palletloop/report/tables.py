"""Results as rows of numbers, for spreadsheets. Rates are per hour and costs per year."""

from collections.abc import Sequence
from itertools import zip_longest

from ..domain.answers import Simulation
from ..domain.design import Design
from ..domain.interval import Interval
from ..domain.optimization import Optimization
from ..domain.record import Record
from ..domain.statistics import Diagnosis
from ..domain.studies import FrontierPoint, Sweep
from . import stations, summary
from .spreadsheets import Rows, Value, workbook_bytes

HOUR = 3600


def _figures(interval: Interval | None, scale: float = 1) -> list[Value]:
    ends = (interval.mean, interval.low, interval.high) if interval else (None,) * 3
    return [None if end is None else end * scale for end in ends]


def _headed(name: str) -> list[Value]:
    return [name, f"{name}, 95% low", f"{name}, 95% high"]


def spaced(design: Design) -> str:
    return " ".join(map(str, design.buffers))


def _spaced_machines(design: Design) -> str:
    return " ".join(map(str, design.machines or ()))


def _without(rows: Rows, headings: Sequence[str]) -> Rows:
    kept = [place for place, heading in enumerate(rows[0]) if heading not in headings]
    return [[row[place] for place in kept] for row in rows]


def _unused(designs: Sequence[Design]) -> list[str]:
    """The headings of what none of these designs has."""
    used = {"Pallets": any(own.pallets for own in designs), "Machines": any(own.machines for own in designs)}
    return [heading for heading, is_used in used.items() if not is_used]


def with_notes_column(rows: Rows, notes: Sequence[str]) -> Rows:
    """The notes go in one cell of a last column, so that a reader of the figures meets no extra row."""
    cells = ["Notes", " ".join(notes)]
    return [[*row, cell] for row, cell in zip_longest(rows, cells[: len(rows)])] if notes else rows


def result_workbook(result: Record) -> bytes:
    answer = result.answer
    sheets: dict[str, Rows] = {"Summary": _summary(result), "Stations": _stations(result.simulation)}
    if not isinstance(answer, Simulation):
        columns = summary.cost_columns(answer)
        terms = (
            [label, *(getattr(own, term) for own in columns.values())]
            for term, label in summary.cost_terms(answer, optional=["machines"]).items()
        )
        sheets["Costs"] = [["Term", *columns], *terms]
    if isinstance(answer, Optimization):
        sheets["Search"] = _history(answer)
    sheets["What would help"] = [
        ["Change", *_headed("Rate gain (/h)"), *_headed("Cost change")],
        *(
            [item.description, *_figures(item.rate_gain, HOUR), *_figures(item.cost_change)]
            for item in result.advice
        ),
    ]
    if isinstance(answer, Optimization):
        sheets["What to build"] = _what_to_build(answer)
    if notes := summary.notes(answer):
        sheets["Notes"] = [["Notes and warnings"], *([note] for note in notes)]
    return workbook_bytes(sheets)


def _summary(result: Record) -> Rows:
    answer, design, simulation = result.answer, result.design, result.simulation
    figures: list[list[Value]] = [["Figure", "Value", "95% low", "95% high"]]
    figures += [["Pallets", design.pallets]] if design.pallets else []
    figures += [
        ["Buffer spaces", design.spaces],
        ["Operators", design.operators or simulation.line["operators"]],
        ["Rate (/h)", *_figures(answer.production_rate, HOUR)],
        ["Crew utilisation (%)", 100 * simulation.crew_utilisation],
        ["Bottleneck", simulation.bottleneck.station],
    ]
    if not isinstance(answer, Simulation):
        figures += [["Required rate (/h)", answer.costs["required_rate"] * HOUR]]
        figures += [["Annual cost", *_figures(answer.total)]]
    if isinstance(answer, Optimization) and answer.present:
        figures += [["Saving a year", answer.saving]]
    if "scrapped" in stations.losses(simulation) and simulation.line_yield is not None:
        figures += [["Yield (%)", 100 * simulation.line_yield], ["Scrap (/h)", simulation.scrap_rate * HOUR]]
    if notes := summary.notes(answer):
        figures += [["Read the sheet Notes", len(notes)]]
    return figures


def _what_to_build(best: Optimization) -> Rows:
    line, designs = best.line, summary.design_columns(best)
    columns = {f"{name} spaces": design.buffers for name, design in designs.items()}
    machines = {f"{name} machines": stations.machines(line, design) for name, design in designs.items()}
    if best.design.machines or max(map(max, machines.values())) > 1:
        columns |= machines
    names = [station.name for station in best.simulation.stations]
    return [["Station", *columns], *zip(names, *columns.values(), strict=True)]


def _history(best: Optimization) -> Rows:
    rows: list[list[Value]] = [
        ["Step", "Stage", "Best cost", "Its rate (/h)", "Mean cost", "Pallets", "Buffers", "Machines"]
    ]
    for step in best.history:
        figures = step.best_cost, step.best_rate * HOUR, step.mean_cost
        design = step.design.pallets, spaced(step.design), _spaced_machines(step.design)
        rows.append([step.generation, step.stage, *figures, *design])
    return _without(rows, _unused([step.design for step in best.history]))


def _stations(simulation: Simulation) -> Rows:
    states, losses = stations.states(simulation), stations.losses(simulation)
    rows: list[list[Value]] = [
        [
            *("Station", "Machines", "Buffer size", "Mean buffer content"),
            *(f"{state.capitalize()} (%)" for state in states),
            "Stops a replication",
            *(f"{loss.capitalize()} (/h)" for loss in losses),
        ]
    ]
    for own, buffer in zip(simulation.stations, simulation.buffers, strict=True):
        shares = [100 * getattr(own, state) for state in states]
        rejects = [HOUR * stations.loss_rate(simulation, own, loss) for loss in losses]
        rows.append(
            [own.name, own.machines, buffer.spaces, buffer.mean_content, *shares, own.stops, *rejects]
        )
    return rows if any(own.machines > 1 for own in simulation.stations) else _without(rows, ["Machines"])


def sweep_rows(sweep: Sweep) -> Rows:
    return [
        [sweep.vary, *_headed("Rate (/h)"), *_headed("Annual cost"), "Why it cannot run"],
        *(
            [point.value, *_figures(point.production_rate, HOUR), *_figures(point.total), point.reason]
            for point in sweep.points
        ),
    ]


def frontier_rows(points: Sequence[FrontierPoint]) -> Rows:
    rows: Rows = [
        [
            "Required rate (/h)",
            "Met",
            "Equipment a year",
            *_headed("Rate (/h)"),
            "Pallets",
            "Operators",
            "Buffers",
            "Machines",
        ],
        *(
            [
                *(point.required_rate * HOUR, "yes" if point.is_met else "no", point.equipment),
                *_figures(point.production_rate, HOUR),
                *(point.design.pallets, point.design.operators, spaced(point.design)),
                _spaced_machines(point.design),
            ]
            for point in points
        ),
    ]
    return _without(rows, _unused([point.design for point in points]))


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
