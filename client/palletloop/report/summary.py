"""The figures that a decision rests on, and its costs, as text for the terminal and the page."""

from collections.abc import Collection, Sequence
from dataclasses import MISSING, fields
from typing import NamedTuple

from ..domain.answers import Cost, CostTerms, Simulation
from ..domain.case import Case
from ..domain.decisions import BY_NAME, DECISIONS
from ..domain.formats import (
    Table,
    capitalised,
    duration,
    labelled_span,
    rate_change,
    rate_text,
    share,
    with_span,
)
from ..domain.optimization import Optimization
from ..domain.studies import Improvement
from . import assumptions, changes, demand, risk, stations, teams
from .subject import Subject
from .verdict import payback

_TERM_LABELS = {"holding": "holding stock", "penalty": "shortfall penalty"}
_TERM_LABELS |= {decision.name: decision.label(None) for decision in DECISIONS}
_LAST_TERMS = ("penalty", "total")


class Tile(NamedTuple):
    label: str
    value: str
    remark: str = ""


def tiles(subject: Subject) -> list[Tile]:
    """Return the few figures that the page shows large, under its headline."""
    if subject.alarms or subject.stance == "no better":
        return []
    answer, case = subject.answer, subject.case
    if isinstance(answer, Simulation):
        bottleneck = (subject.simulation or answer).bottleneck
        return [
            _throughput(subject),
            Tile("Bottleneck", capitalised(bottleneck.name), stations.ties(bottleneck)),
            _busiest_people(answer),
        ]
    if not case:
        return [_annual_cost(subject, answer), _throughput(subject)]
    found = [
        up_front(subject, case),
        yearly_saving(subject, case) or _annual_cost(subject, answer),
        pays_back(subject, case) or _throughput(subject),
        _periods_short(subject),
    ]
    return [tile for tile in found if tile]


def _busiest_people(simulation: Simulation) -> Tile:
    busiest = max(simulation.teams, key=lambda team: team.utilisation, default=None)
    if busiest and busiest.utilisation >= simulation.crew_utilisation:
        return Tile("Busiest team", f"{busiest.utilisation:.0%}", busiest.name)
    return Tile("Technicians busy", f"{simulation.crew_utilisation:.0%}", "of the time")


def _throughput(subject: Subject) -> Tile:
    rate = subject.answer.production_rate
    remark = labelled_span(rate, rate_text)
    if subject.present:
        remark = f"{rate_change(rate.mean - subject.present.production_rate.mean)} on the present design"
    return Tile("Throughput", rate_text(rate.mean), remark)


def up_front(subject: Subject, case: Case) -> Tile | None:
    if subject.stance == "keep":
        return Tile("Up front", subject.money(0), "nothing to change")
    if not subject.is_existing:
        label = "Up front" if subject.stance == "build" else "To buy new"
        return Tile(label, subject.money(case.purchase_price or 0), "the whole design")
    if subject.present:
        return Tile("Up front", subject.money(case.investment or 0), "for what is added")
    return None


def yearly_saving(subject: Subject, case: Case) -> Tile | None:
    saving = case.yearly_saving
    if not (subject.is_existing and subject.present and saving):
        return None
    if saving.mean <= 0:
        return Tile("More to run, a year", subject.money(-saving.mean), "so it does not pay back")
    return Tile("Saves a year", subject.money(saving.mean), labelled_span(saving, subject.money))


def _annual_cost(subject: Subject, answer: Cost | Optimization) -> Tile:
    label = "Expected annual cost" if answer.rate_percentiles else "Annual cost"
    remark = labelled_span(answer.total, subject.money)
    if subject.present:
        remark = f"present design: {subject.money(subject.present.cost.total)}"
    return Tile(label, subject.money(answer.cost.total), remark)


def pays_back(subject: Subject, case: Case) -> Tile | None:
    if subject.stance != "change" or not case.investment or case.payback_years is None:
        return None
    remarks = []
    if not subject.is_existing:
        remarks.append(f"on the {subject.money(case.investment)} that is added")
    if case.payback_range:
        soonest, latest = payback(case.payback_range.low), payback(case.payback_range.high)
        if soonest != latest:
            remarks.append(f"95%: {_between(soonest, latest)}")
    return Tile("Pays back in", payback(case.payback_years), "; ".join(remarks) or "without interest")


def _between(low: str, high: str) -> str:
    """Return words like "8 to 10 months", which say a shared unit once."""
    amount, _, unit = low.partition(" ")
    if unit == high.partition(" ")[2]:
        return f"{amount} to {high}"
    return f"{low} to {high}"


def _periods_short(subject: Subject) -> Tile | None:
    if not (subject.period and subject.required):
        return None
    period, output = subject.period
    remark = f"of {output.periods:,} simulated"
    if subject.present_period:
        remark = f"present design: {share(subject.present_period.share_short.mean)}"
    return Tile(f"{period.capitalize()}s that fall short", share(output.share_short.mean), remark)


def saving_sources(subject: Subject) -> str | None:
    """Return where the saving comes from, since a penalty avoided is no surer than its price."""
    case, present, best = subject.case, subject.present, subject.best
    if not (subject.stance == "change" and case and case.yearly_saving and present and best):
        return None
    saving, avoided = case.yearly_saving.mean, present.cost.penalty - best.cost.penalty
    if saving <= 0 or avoided <= 0:
        return None
    words = f"The change avoids {subject.money(avoided)} a year of shortfall, at the price given for that"
    if running_cost := round(avoided - saving):
        words += f", and running the line costs {subject.more_or_less(running_cost)}"
    if case.investment and best.saving is not None:
        net = subject.more_or_less(-best.saving)
        words += f". With the purchases paid off over their life, a year costs {net}"
    return f"{words}."


def key_figures(subject: Subject) -> list[tuple[str, str]]:
    answer, present = subject.answer, subject.present
    rows = [
        ("Design", changes.in_brief(subject.line, answer.design)),
        ("Throughput", with_span(answer.production_rate, rate_text)),
    ]
    if subject.simulation:
        rows += stations.line_figures(subject.simulation)
    if isinstance(answer, Simulation):
        if teams.needs_technicians(answer):
            rows.append(("Technicians", f"busy {answer.crew_utilisation:.0%} of the time"))
        if answer.lap_time:
            rows.append(("Lap time", duration(answer.lap_time)))
    if subject.priced:
        label = "Expected cost" if answer.rate_percentiles else "Annual cost"
        rows.append((label, with_span(subject.priced.total, subject.money)))
    if present:
        rows.append(("Present design", _present_design(subject, present)))
    return rows


def _present_design(subject: Subject, present: Cost) -> str:
    design = changes.in_brief(subject.line, present.design)
    if present.reason:
        return f"{design}. It cannot run: {present.reason}"
    rate, total = rate_text(present.production_rate.mean), with_span(present.total, subject.money)
    return f"{design}. It makes {rate} and costs {total}"


def how_sure(subject: Subject) -> list[tuple[str, str]]:
    """Return what could make the answer wrong: luck, the stop data, and the prices."""
    if subject.alarms:
        return []
    rows = {
        "Demand": demand.verdict(subject),
        "Stop data": risk.stop_data(subject),
        "Robustness": risk.robustness(subject),
        "Measure first": risk.to_measure(subject),
        "Assumed": assumptions.defaults_taken(subject),
    }
    return [(label, words) for label, words in rows.items() if words]


def sound_advice(subject: Subject, advice: Sequence[Improvement]) -> Sequence[Improvement]:
    """Return the advice that holds. Under an alarm nothing is to be bought, and money means nothing."""
    if not subject.alarms:
        return advice
    if subject.is_misread:
        return []
    return [
        Improvement(
            item.change, item.station, item.description, item.rate_gain, cost_change=None, team=item.team
        )
        for item in advice
        if f"{item.change}s" not in BY_NAME
    ]


def cost_columns(subject: Subject) -> dict[str, CostTerms]:
    """Return the costs of each design that is shown, by its heading."""
    if not subject.priced:
        return {}
    if not subject.best:
        return {"A year": subject.priced.cost}
    if not subject.present:
        return {subject.design_name: subject.priced.cost}
    return {"Present": subject.present.cost, subject.design_name: subject.priced.cost}


def cost_terms(subject: Subject, even_if_free: Collection[str] = ()) -> dict[str, str]:
    """Return the label of each term of the cost that this line has, and last of the total."""
    optional = {term.name for term in fields(CostTerms) if term.default is not MISSING}
    if not subject.scenario.has_shortfall_price:
        optional.add("penalty")
    if subject.line.is_open:
        optional.add("pallets")
    columns = cost_columns(subject).values()
    labels = {}
    for term in (*(term.name for term in fields(CostTerms) if term.name not in _LAST_TERMS), *_LAST_TERMS):
        if term not in optional or term in even_if_free or any(getattr(cost, term) for cost in columns):
            labels[term] = capitalised(_TERM_LABELS.get(term, term.replace("_", " ")))
    return labels


def cost_table(subject: Subject) -> Table:
    columns = cost_columns(subject)
    headings, rows = ["Annual cost", *columns], []
    if subject.present:
        headings.append("Change")
    for term, label in cost_terms(subject).items():
        amounts = [getattr(cost, term) for cost in columns.values()]
        differences = [subject.money_change(amount - amounts[0]) for amount in amounts[1:]]
        rows.append([label, *map(subject.money, amounts), *differences])
    return Table(headings, rows)
