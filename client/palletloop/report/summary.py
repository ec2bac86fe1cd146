"""A result's sentences and tables as text, shared by the terminal and the page."""

from collections.abc import Sequence
from typing import NamedTuple

from ..answers import Cost, CostTerms, Simulation
from ..design import counted
from ..formats import chance, give_or_take, money, money_change, per_hour, per_hour_change, seconds, with_span
from ..optimize.outcome import Optimization
from ..studies.advice import Improvement

STATES = ("moving", "working", "waiting", "clearing", "blocked", "starved")
TERMS = {
    "pallets": "Pallets",
    "floor_space": "Floor space",
    "conveyor": "Conveyor",
    "holding": "Holding stock",
    "operators": "Operators",
    "penalty": "Shortfall penalty",
    "total": "Total",
}


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def headline(answer: Simulation | Cost | Optimization) -> str:
    design, rate = answer.design, per_hour(answer.production_rate.mean)
    parts = [counted(design.pallets, "pallet"), counted(design.spaces, "buffer space")]
    parts += [counted(design.operators, "operator")] if design.operators else []
    equipment = f"{', '.join(parts[:-1])} and {parts[-1]}"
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


def key_figures(answer: Simulation | Cost | Optimization) -> list[tuple[str, str]]:
    rows = [("Design", str(answer.design)), ("Rate", with_span(answer.production_rate, per_hour))]
    if isinstance(answer, Simulation):
        rows.append(("Crew busy", f"{answer.crew_utilisation:.0%} of the time"))
        return rows + ([("Lap time", seconds(answer.lap_time))] if answer.lap_time else [])
    if required := answer.document["costs"]["required_rate"]:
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


def cost_table(answer: Cost | Optimization) -> Table:
    columns, rows = cost_columns(answer), []
    for term, label in TERMS.items():
        amounts = [getattr(terms, term) for terms in columns.values()]
        if any(amounts) or term != "operators":
            rows.append(
                [label, *map(money, amounts), *(money_change(new - amounts[0]) for new in amounts[1:])]
            )
    return Table(["Annual cost", *columns, *["Change"] * (len(columns) - 1)], rows)


def buffer_table(best: Optimization, names: Sequence[str]) -> Table:
    columns = ({"Present": best.present.design} if best.present else {}) | {"Proposed": best.design}
    rows = [
        [name, *(str(design.buffers[place]) for design in columns.values())]
        for place, name in enumerate(names)
    ]
    return Table(["Spaces in front of", *columns], rows)


def runners_up_table(best: Optimization) -> Table:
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


def station_table(simulation: Simulation) -> Table:
    rows = [
        [
            own.name,
            f"{buffer.mean_content:.1f}/{buffer.spaces}",
            *(f"{getattr(own, state):.1%}" for state in STATES),
        ]
        for own, buffer in zip(simulation.stations, simulation.buffers, strict=True)
    ]
    return Table(["Station", "Buffer", *map(str.capitalize, STATES)], rows)


def bottleneck(simulation: Simulation) -> str:
    return f"Bottleneck: {simulation.bottleneck.station}. {simulation.bottleneck.explanation}"


def advice_table(advice: Sequence[Improvement]) -> Table:
    rows = [
        [item.description, give_or_take(item.rate_gain, per_hour_change)]
        + ([give_or_take(item.cost_change, money_change)] if item.cost_change else [])
        for item in advice
    ]
    return Table(["Change", "Rate (95%)", "Annual cost (95%)"][: len(rows[0]) if rows else 2], rows)
