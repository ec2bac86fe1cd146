"""An answer's figures and its costs as text, shared by the terminal and the page."""

from collections.abc import Sequence

from ..domain.answers import CostTerms, Simulation
from ..domain.formats import Table, per_hour, seconds, with_span
from . import assumptions, demand, risk, stations
from .subject import Subject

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


def key_figures(subject: Subject) -> list[tuple[str, str]]:
    answer, present = subject.answer, subject.present
    rows = [("Design", str(answer.design)), ("Rate", with_span(answer.production_rate, per_hour))]
    if subject.simulation:
        rows += stations.line_figures(subject.simulation)
    if isinstance(answer, Simulation):
        rows.append(("Crew busy", f"{answer.crew_utilisation:.0%} of the time"))
        rows += [("Lap time", seconds(answer.lap_time))] if answer.lap_time else []
    if subject.priced:
        label = "Expected cost" if answer.rate_percentiles else "Annual cost"
        rows.append((label, with_span(subject.priced.total, subject.money)))
    if present:
        outcome = f"{per_hour(present.production_rate.mean)}, {with_span(present.total, subject.money)}"
        rows.append(("Present design", f"{present.design}: {present.reason or outcome}"))
    return rows


def how_sure(subject: Subject) -> list[tuple[str, str]]:
    """What could make the answer wrong: luck, the data on stops, and the prices."""
    if subject.answer.doubts or subject.stance == "blocked":
        return []
    rows = {
        "Demand": demand.verdict(subject) if subject.required else None,
        "Data on stops": risk.stops(subject),
        "Robustness": risk.robustness(subject),
        "Measure first": risk.to_measure(subject),
        "Assumed": assumptions.in_brief(subject),
    }
    return [(label, words) for label, words in rows.items() if words]


def cost_columns(subject: Subject) -> dict[str, CostTerms]:
    if not (answer := subject.priced):
        return {}
    present = {"Present": subject.present.cost} if subject.present else {}
    return present | {subject.proposal if subject.best else "A year": answer.cost}


def cost_terms(subject: Subject, optional: Sequence[str] | None = None) -> dict[str, str]:
    """The labels of the terms that this line has, and of the total. `optional` ones must cost something."""
    columns = cost_columns(subject).values()
    if optional is None:
        optional = ["machines", "operators", *([] if subject.scenario.has_shortfall_price else ["penalty"])]
    absent = [term for term in optional if not any(getattr(own, term) for own in columns)]
    absent += [] if subject.answer.design.pallets else ["pallets"]
    return {term: label for term, label in _TERMS.items() if term not in absent}


def cost_table(subject: Subject) -> Table:
    columns, rows = cost_columns(subject), []
    for term, label in cost_terms(subject).items():
        amounts = [getattr(terms, term) for terms in columns.values()]
        differences = (subject.money_change(new - amounts[0]) for new in amounts[1:])
        rows.append([label, *map(subject.money, amounts), *differences])
    return Table(["Annual cost", *columns, *["Change"] * (len(columns) - 1)], rows)


def notes(subject: Subject) -> list[str]:
    """The search's notes, how the scenario was read, and the service's warnings, but for the headline."""
    every = (*(subject.best.notes if subject.best else ()), *subject.answer.warnings)
    return [note for note in every if note not in subject.answer.doubts]
