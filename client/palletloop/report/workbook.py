"""A result as a workbook. Rates are in the line's unit, which their labels name, and costs are per year.

Programs look figures up by their labels, so those keep the scenario's words, such as rate and operators.
"""

from collections.abc import Iterator, Sequence

from ..domain.answers import Simulation
from ..domain.decisions import DECISIONS, OPERATORS, in_words
from ..domain.formats import capitalised, in_rate_unit, rate_heading, rate_unit, with_rates_as_given
from ..domain.line import Line
from ..domain.notes import messages
from ..domain.optimization import ExactData, Optimization
from ..domain.record import Record
from . import (
    assumptions,
    case_sheets,
    changes,
    demand,
    plant,
    risk,
    stations,
    summary,
    teams,
    upgrades,
    verdict,
)
from .spreadsheets import Row, Rows, Value, workbook_bytes
from .subject import Subject
from .tables import design_rows, figures, headed, in_currency, rate_figures, side_by_side

_FIGURE_HEADINGS: Row = ["Figure", "Value", "95% low", "95% high"]
_KEPT_LABELS: dict[str, str] = {OPERATORS.name: "Operators"}
_PERCENTILES = (5, 25, 50, 75, 95)


@with_rates_as_given
def result_workbook(result: Record) -> bytes:
    """Return the workbook's file. A sheet with nothing to say is left out."""
    subject = Subject.of(result)
    best = None if subject.alarms else subject.best
    station_data = assumptions.station_table(subject.line)
    upgrade_data = assumptions.upgrade_table(subject)
    sheets: dict[str, Rows] = {
        "Summary": [_FIGURE_HEADINGS, *_finding(subject), *_design(subject), *_summary(subject, result)],
        "Stations": _stations(result.simulation),
        "Teams": _teams(result.simulation),
        "Costs": _costs(subject),
        "Search": _history(subject, best) if best else [],
        "What would help": _advice(subject, result),
        "What to build": _what_to_build(subject, best) if best else [],
        "What to change": _changes(subject),
        "Cash flow": case_sheets.cash_flow(subject),
        "Upgrades": case_sheets.upgrade_values(subject),
        "Budget": case_sheets.budget_curve(subject),
        "Better stations": case_sheets.worth(subject),
        "Shifts and weeks": _outputs(subject),
        "Risk": [_FIGURE_HEADINGS, *_risk(subject)],
        "Assumptions": _assumptions(subject),
        "Station data": [station_data.headings, *station_data.rows],
        "Upgrade data": [upgrade_data.headings, *upgrade_data.rows],
        "Notes": [["Notes and warnings"], *([message] for message in messages(subject.notes))],
    }
    return workbook_bytes({name: rows for name, rows in sheets.items() if len(rows) > 1})


def _finding(subject: Subject) -> Iterator[Row]:
    yield ["Finding", f"{verdict.headline(subject)} {verdict.lead(subject)}".strip()]
    for message in messages(subject.warnings):
        yield ["Warning", message]
    if shortfall := demand.still_short(subject):
        yield ["Shortfall", shortfall]
    for label, words in plant.plant_rows(subject):
        yield [label, words]
    for sentence in upgrades.machines_left_out(subject):
        yield ["Left out", sentence]
    for sentence in teams.person_or_conveyor(subject):
        yield [teams.QUESTION, sentence]


def _design(subject: Subject) -> Iterator[Row]:
    """Yield the design's totals. The crew is there even if the design leaves it to the line."""
    line, design = subject.line, subject.answer.design
    shown = changes.decisions_shown(line, [design])
    for decision in DECISIONS:
        total = sum(decision.counts(line, design))
        if decision in shown or (total and decision.is_one_number):
            yield [_KEPT_LABELS.get(decision.name, capitalised(decision.label(None))), total]


def _summary(subject: Subject, result: Record) -> Iterator[Row]:
    simulation = result.simulation
    yield [rate_heading("Rate"), *rate_figures(result.production_rate)]
    if subject.present and subject.present.feasible:
        yield [rate_heading("Rate of the present design"), *rate_figures(subject.present.production_rate)]
    yield ["Crew utilisation (%)", 100 * simulation.crew_utilisation]
    if not subject.is_misread:
        yield ["Bottleneck", simulation.bottleneck.name]
        if simulation.bottleneck.ties:
            yield ["Level with it", ", ".join(simulation.bottleneck.ties)]
    if subject.costs:
        yield [rate_heading("Required rate"), in_rate_unit(subject.required)]
    if subject.priced:
        yield [in_currency("Annual cost", subject.currency), *figures(subject.priced.total)]
        yield from case_sheets.summary_rows(subject)
    if "scrapped" in stations.losses(simulation) and simulation.line_yield is not None:
        yield ["Yield (%)", 100 * simulation.line_yield]
        yield [rate_heading("Scrap"), in_rate_unit(simulation.scrap_rate)]
    if result.date:
        yield ["Date", result.date]
    if subject.notes:
        yield ["Read the sheet Notes", len(messages(subject.notes))]


def _costs(subject: Subject) -> Rows:
    """Return the terms of the cost. For programs, a search's columns are always Present and Proposed."""
    columns, best = summary.cost_columns(subject), subject.best
    if not columns:
        return []
    if best and best.present:
        columns = {"Present": best.present.cost, "Proposed": best.cost}
    rows: list[Row] = [["Term", *(in_currency(name, subject.currency) for name in columns)]]
    for term, label in summary.cost_terms(subject, even_if_free=("operators", "penalty")).items():
        rows.append([_KEPT_LABELS.get(term, label), *(getattr(cost, term) for cost in columns.values())])
    return rows


def _advice(subject: Subject, result: Record) -> Rows:
    headings: Row = ["Change", *headed(rate_heading("Rate gain"))]
    for name in ("Cost change", "Worth a year", "Worth a year if demand rose", "Pays if priced under"):
        headings += headed(in_currency(name, subject.currency))
    rows = [headings]
    for item in summary.sound_advice(subject, result.advice):
        row: Row = [item.description, *rate_figures(item.rate_gain)]
        cost_change = item.cost_change if item.is_priced else None
        for amount in (cost_change, item.worth, item.worth_if_needed, item.break_even_price):
            row += figures(amount)
        rows.append(row)
    return rows


def _what_to_build(subject: Subject, best: Optimization) -> Rows:
    line, designs = subject.line, {"Proposed": best.design}
    if best.present:
        designs = {"Present": best.present.design} | designs
    columns = {
        f"{name} {decision.name}": decision.counts(line, design)
        for decision in changes.decisions_shown(line, list(designs.values()))
        if decision.is_by_station
        for name, design in designs.items()
    }
    table: dict[str, Sequence[Value]] = {"Station": line.names, **columns, **_buffer_ends(line)}
    return [list(table), *zip(*table.values(), strict=True)]


def _buffer_ends(line: Line) -> dict[str, Row]:
    """Return a column that names each station's buffer, unless all simply lie in front of their stations."""
    if not line.feeders:
        return {}
    return {"Buffer": [buffer.ends if buffer.upstream else None for buffer in line.buffers]}


def _changes(subject: Subject) -> Rows:
    if subject.stance != "change":
        return []
    rows: list[Row] = [["Change", "Present", "Proposed", in_currency("Up front", subject.currency)]]
    for change in changes.changes(subject):
        price = change.price if subject.case else None
        rows.append([changes.label(subject, change), change.present, change.proposed, price])
    return rows


def _outputs(subject: Subject) -> Rows:
    headings: Row = ["Period", "Design", "Hours", "Simulated", "Demand", "Mean output"]
    rows = [[*headings, *(f"{level}th percentile" for level in _PERCENTILES), *headed("Fall short (%)")]]
    for period, designs in demand.outputs(subject).items():
        for name, output in designs.items():
            row: Row = [
                period.capitalize(),
                name,
                output.hours,
                output.periods,
                output.required,
                output.mean,
            ]
            percentiles = [output.percentiles[f"p{level}"] for level in _PERCENTILES]
            rows.append([*row, *percentiles, *figures(output.share_short, 100)])
    return rows


def _risk(subject: Subject) -> Iterator[Row]:
    found = subject.risk
    if not found or subject.alarms:
        return
    if words := risk.stop_data(subject):
        yield ["Finding", words]
    if found.margin is not None:
        yield ["More stops before the demand is missed (%)", 100 * found.margin]
    if found.supposed:
        yield ["Uncertainty supposed, as none was given (%)", 100 * found.supposed]
    yield ["Cases simulated, each with other stop data", found.plants]
    for level, rate in found.rate_percentiles.items():
        yield [
            f"Rate ({rate_unit().suffix}), {level.removeprefix('p')}th percentile",
            in_rate_unit(rate),
        ]
    if found.chance_rate_met is not None:
        yield ["Cases that meet the demand (%)", 100 * found.chance_rate_met]
    if found.total:
        yield [in_currency("Expected annual cost", subject.currency), *figures(found.total)]
    if subject.best and subject.best.exact:
        yield from _for_exact_data(subject, subject.best.exact)
    for ranked in found.doubt_by_input:
        yield [f"Uncertainty from {risk.input_words(ranked)} (%)", 100 * ranked.share]


def _for_exact_data(subject: Subject, exact: ExactData) -> Iterator[Row]:
    currency = subject.currency
    yield ["Best design for exact data", in_words(subject.line, exact.design)]
    yield [in_currency("Its expected annual cost", currency), *figures(exact.in_plants.total)]
    yield ["Cases in which it meets the demand (%)", 100 * (exact.in_plants.chance_rate_met or 0)]
    for whose, priced in (("Its", exact.if_exact), ("The answer's", exact.robust_if_exact)):
        yield [in_currency(f"{whose} annual cost if the data are exact", currency), *figures(priced.total)]


def _assumptions(subject: Subject) -> Rows:
    if not subject.case:
        return []
    currency = subject.currency or "$"
    units = {
        "money": (currency, 1),
        "rate": (rate_unit().suffix, rate_unit().seconds),
        "time": ("s", 1),
        "share": ("%", 100),
    }
    rows: list[Row] = [["Assumption", "Value", "Unit", "Source", "Key"]]
    for assumption in subject.case.assumptions:
        unit, scale = units.get(assumption.unit, (None, 1))
        value = assumption.value if isinstance(assumption.value, str) else assumption.value * scale
        rows.append([assumption.label, value, unit, assumptions.source(assumption), assumption.key])
    return rows


def _history(subject: Subject, best: Optimization) -> Rows:
    lowest, mean = in_currency("Best cost", subject.currency), in_currency("Mean cost", subject.currency)
    rows: list[Row] = [["Step", "Stage", lowest, rate_heading("Its rate"), mean]]
    for step in best.history:
        rows.append(
            [
                step.generation,
                step.stage,
                step.best_cost,
                in_rate_unit(step.best_rate),
                step.mean_cost,
            ]
        )
    return side_by_side(rows, design_rows(subject.line, [step.design for step in best.history]))


def _stations(simulation: Simulation) -> Rows:
    shown, buffers = simulation.stations, simulation.buffers
    columns: dict[str, Row] = {"Station": [station.name for station in shown]}
    if any(station.machines > 1 for station in shown):
        columns["Machines"] = [station.machines for station in shown]
    columns["Buffer size"] = [buffer.spaces for buffer in buffers]
    columns["Mean buffer content"] = [buffer.mean_content for buffer in buffers]
    for state in stations.states(simulation):
        columns[f"{state.capitalize().replace('_', ' ')} (%)"] = [
            100 * getattr(station, state) for station in shown
        ]
    columns["Stops a replication"] = [station.stops for station in shown]
    for loss in stations.losses(simulation):
        rates = [stations.loss_rate(simulation, station, loss) for station in shown]
        columns[rate_heading(f"{loss.capitalize()}")] = [in_rate_unit(rate) for rate in rates]
    columns |= _buffer_ends(simulation.typed_line)
    if simulation.design.upgrades:
        fitted = [stations.upgrades_at(simulation, station.name) for station in shown]
        columns["Upgrades"] = [", ".join(names) or None for names in fitted]
    return [list(columns), *zip(*columns.values(), strict=True)]


def _teams(simulation: Simulation) -> Rows:
    duties = {team.name: teams.duties(team) for team in simulation.typed_line.teams}
    rows: list[Row] = [["Team", "People", "Utilisation (%)", "Walking (%)", "Works at"]]
    for load in simulation.teams:
        rows.append([load.name, load.size, 100 * load.utilisation, 100 * load.walking, duties[load.name]])
    return rows
