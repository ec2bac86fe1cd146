"""The figures that a decision rests on, and its costs, as text for the terminal and the page."""

from collections.abc import Collection, Sequence
from dataclasses import MISSING, fields

from ..domain.answers import Cost, CostTerms, Simulation
from ..domain.decisions import BY_NAME, DECISIONS
from ..domain.formats import (
    Table,
    capitalised,
    duration,
    labelled_span,
    rate_text,
    share,
    with_span,
)
from ..domain.optimization import Optimization
from ..domain.studies import Improvement
from . import assumptions, changes, demand, plant, returns, risk, stations, teams
from .returns import Tile
from .subject import Subject

_TERM_LABELS = {"holding": "holding stock", "penalty": "shortfall penalty"}
_TERM_LABELS |= {decision.name: decision.label(None) for decision in DECISIONS}
ADVICE_HOLDS = "advice-holds-with-slow-cycles"  # where it does not, that is a warning
_TILES_IN_A_ROW = 4
_LAST_TERMS = ("penalty", "total")


def tile_rows(subject: Subject) -> list[list[Tile]]:
    """Return the tiles in one row, or if they are many, with the return in a second."""
    found = tiles(subject)
    if len(found) <= _TILES_IN_A_ROW:
        return [found] if found else []
    return [found[:-_TILES_IN_A_ROW], found[-_TILES_IN_A_ROW:]]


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
        returns.up_front(subject, case),
        _throughput(subject),
        _periods_short(subject),
        returns.yearly_saving(subject, case) or _annual_cost(subject, answer),
        *returns.of_the_purchase(subject, case),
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
        remark = f"present design: {rate_text(subject.present.production_rate.mean)}"
    return Tile("Throughput", rate_text(rate.mean), remark)


def _annual_cost(subject: Subject, answer: Cost | Optimization) -> Tile:
    label = "Expected annual cost" if answer.rate_percentiles else "Annual cost"
    remark = labelled_span(answer.total, subject.money)
    if subject.present:
        remark = f"present design: {subject.money(subject.present.cost.total)}"
    return Tile(label, subject.money(answer.cost.total), remark)


def _periods_short(subject: Subject) -> Tile | None:
    if not (subject.period and subject.required):
        return None
    period, output = subject.period
    remarks = [labelled_span(output.share_short, share) or f"of {output.periods:,} simulated"]
    if subject.present_period:
        remarks.append(f"present design: {share(subject.present_period.share_short.mean)}")
    remark = "; ".join(remarks)
    return Tile(f"{period.capitalize()}s that fall short", share(output.share_short.mean), remark)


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
    """Return what could make the answer wrong: the model, luck, the stop data, and the prices."""
    against_plant = plant.plant_rows(subject)
    if subject.alarms:
        return against_plant
    rows = {
        **dict(against_plant),
        "Slow cycles": " ".join(note.message for note in subject.remarks if note.code == ADVICE_HOLDS),
        "Payback": _payback_odds(subject),
        "Demand": demand.verdict(subject),
        "Stop data": risk.stop_data(subject),
        "Robustness": risk.robustness(subject),
        "Measure first": risk.to_measure(subject),
        "Assumed": " ".join(
            filter(None, [assumptions.defaults_taken(subject), returns.taken_for_granted(subject)])
        ),
    }
    return [(label, words) for label, words in rows.items() if words]


def _payback_odds(subject: Subject) -> str | None:
    odds = plant.payback_odds(subject)
    if not odds or subject.stance != "change":
        return None
    return f"{capitalised(odds)}."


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
