"""A result's sentences and tables as text, shared by the terminal and the page."""

from collections.abc import Sequence

from ..domain.answers import Cost, CostTerms, Simulation
from ..domain.design import Design, counted
from ..domain.formats import (
    Table,
    chance,
    give_or_take,
    money,
    money_change,
    per_hour,
    per_hour_change,
    seconds,
    with_span,
)
from ..domain.optimization import Optimization
from ..domain.record import Answer
from ..domain.studies import Improvement
from . import stations

_MOST_NAMED = 2  # stations in a headline
_TERMS = {
    "pallets": "Pallets",
    "floor_space": "Floor space",
    "conveyor": "Conveyor",
    "holding": "Holding stock",
    "machines": "Machines",
    "operators": "Operators",
    "penalty": "Shortfall penalty",
    "total": "Total",
}


def headline(answer: Answer) -> str:
    design, rate = answer.design, per_hour(answer.production_rate.mean)
    parts = [counted(design.pallets, "pallet")] if design.pallets else []
    parts += [counted(design.spaces, "buffer space"), *_machines_of_note(answer)]
    parts += [counted(design.operators, "operator")] if design.operators else []
    equipment = f"{', '.join(parts[:-1])} and {parts[-1]}" if parts[1:] else parts[0]
    if isinstance(answer, Simulation):
        return f"With {equipment}, the line makes {rate}."
    outcome = f"the line makes {rate} and costs {money(answer.cost.total)} a year"
    if isinstance(answer, Cost):
        return f"With {equipment}, {outcome}."
    if answer.present and answer.present.design == design:
        return f"Keep the present {equipment}: {outcome}."
    if answer.saving is None or not (answer.present and answer.present.feasible):
        return f"Use {equipment}: {outcome}."
    change = f"{money(abs(answer.saving))} {'less' if answer.saving >= 0 else 'more'}"
    return f"Use {equipment}: {outcome}, {change} than the present design."


def _machines_of_note(answer: Answer) -> list[str]:
    """Where the design has other machines than the present one, or than the line as it is described."""
    line = answer.line
    present = answer.present.design if isinstance(answer, Optimization) and answer.present else None
    before, after = stations.machines(line, present), stations.machines(line, answer.design)
    changes = [
        f"{counted(new, 'machine')} at {station['name']}"
        for station, old, new in zip(line["stations"], before, after, strict=True)
        if new != old
    ]
    return changes if len(changes) <= _MOST_NAMED else [counted(sum(after), "machine")]


def key_figures(answer: Answer, simulation: Simulation | None) -> list[tuple[str, str]]:
    """`simulation` shows the answer's design at work."""
    rows = [("Design", str(answer.design)), ("Rate", with_span(answer.production_rate, per_hour))]
    if simulation:
        rows += stations.line_figures(simulation)
    if isinstance(answer, Simulation):
        rows.append(("Crew busy", f"{answer.crew_utilisation:.0%} of the time"))
        return rows + ([("Lap time", seconds(answer.lap_time))] if answer.lap_time else [])
    if required := answer.costs["required_rate"]:
        rows.append(("Required rate", per_hour(required) + _verdict(answer.confidence_rate_met)))
    rows.append(("Annual cost", with_span(answer.total, money)))
    if isinstance(answer, Optimization):
        belief = f"{money(answer.search_cost)} at {per_hour(answer.search_rate)}"
        rows.append(("Search believed", f"{belief}; the figures above are from fresh random numbers"))
        if answer.present:
            outcome = (
                f"{per_hour(answer.present.production_rate.mean)}, {with_span(answer.present.total, money)}"
            )
            rows.append(("Present design", f"{answer.present.design}: {answer.present.reason or outcome}"))
    return rows


def _verdict(confidence: float | None) -> str:
    if confidence is None:
        return ""
    if 0.05 < confidence < 0.95:
        return f", too close to call ({chance(confidence)} sure that it is met)"
    return (
        f", met ({chance(confidence)} sure)"
        if confidence > 0.5
        else f", not met ({chance(1 - confidence)} sure)"
    )


def cost_columns(answer: Cost | Optimization) -> dict[str, CostTerms]:
    if isinstance(answer, Cost):
        return {"A year": answer.cost}
    return ({"Present": answer.present.cost} if answer.present else {}) | {"Proposed": answer.cost}


def cost_terms(
    answer: Cost | Optimization, optional: Sequence[str] = ("machines", "operators")
) -> dict[str, str]:
    """The labels of the terms that this line has, and of the total. `optional` ones must cost something."""
    columns = cost_columns(answer).values()
    absent = [term for term in optional if not any(getattr(own, term) for own in columns)]
    absent += [] if answer.design.pallets else ["pallets"]
    return {term: label for term, label in _TERMS.items() if term not in absent}


def cost_table(answer: Cost | Optimization) -> Table:
    columns, rows = cost_columns(answer), []
    for term, label in cost_terms(answer).items():
        amounts = [getattr(terms, term) for terms in columns.values()]
        rows.append([label, *map(money, amounts), *(money_change(new - amounts[0]) for new in amounts[1:])])
    return Table(["Annual cost", *columns, *["Change"] * (len(columns) - 1)], rows)


def design_columns(best: Optimization) -> dict[str, Design]:
    return ({"Present": best.present.design} if best.present else {}) | {"Proposed": best.design}


def design_tables(best: Optimization) -> list[Table]:
    """The buffers, the machines where there are or may be several, and any runners-up."""
    line, columns = best.line, design_columns(best)
    buffers = zip(*(design.buffers for design in columns.values()), strict=True)
    machines = zip(*(stations.machines(line, design) for design in columns.values()), strict=True)
    buffer_rows, machine_rows = [], []
    for station, sizes, counts in zip(line["stations"], buffers, machines, strict=True):
        buffer_rows.append([station["name"], *map(str, sizes)])
        if max(*counts, station.get("max_machines", 1)) > 1:
            machine_rows.append([station["name"], *map(str, counts)])
    tables = [
        Table(["Spaces in front of", *columns], buffer_rows),
        Table(["Machines at", *columns], machine_rows),
        _runners_up_table(best),
    ]
    return [table for table in tables if table.rows]


def _runners_up_table(best: Optimization) -> Table:
    rows = [
        (
            str(rival.design),
            per_hour(rival.production_rate.mean),
            with_span(rival.cost_difference, money_change),
        )
        for rival in best.runners_up
        if rival.cost_difference
    ]
    return Table(("Runners-up that cannot be told apart", "Rate", "Cost difference"), rows)


def notes(answer: Answer) -> list[str]:
    """The search's notes, how the scenario was read, and the service's warnings."""
    return [*(answer.notes if isinstance(answer, Optimization) else ()), *answer.warnings]


def bottleneck(simulation: Simulation) -> str:
    return f"Bottleneck: {simulation.bottleneck.station}. {simulation.bottleneck.explanation}"


def advice_table(advice: Sequence[Improvement]) -> Table:
    rows = [
        [item.description, give_or_take(item.rate_gain, per_hour_change)]
        + ([give_or_take(item.cost_change, money_change)] if item.cost_change else [])
        for item in advice
    ]
    return Table(["Change", "Rate (95%)", "Annual cost (95%)"][: len(rows[0]) if rows else 2], rows)
