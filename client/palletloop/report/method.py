"""How an answer was reached, for the end of a report."""

import datetime

from ..domain.formats import Table, per_hour, with_span
from ..domain.optimization import Optimization
from . import assumptions
from .subject import Subject
from .words import duration

_AIMS = {
    "cost": "The lowest annual cost, with the cost of any shortfall",
    "meet-rate": "The cheapest design that meets the demand",
    "max-rate": "The highest rate within the bounds",
}
_SEARCHES = {
    "hybrid": "The hybrid search",
    "ga": "The genetic algorithm of Hsiao (1994)",
    "mga": "The modified genetic algorithm of Hsiao (1994)",
}


def long_date(date: str) -> str:
    day = datetime.date.fromisoformat(date)
    return f"{day.day} {day:%B %Y}"


def belief(subject: Subject, best: Optimization) -> str:
    said = f"{subject.money(best.search_cost)} at {per_hour(best.search_rate)}"
    return f"{said}; the figures above are from fresh random numbers"


def figures(subject: Subject, search_seed: int | None) -> list[tuple[str, str]]:
    rows = []
    if (best := subject.best) and not subject.alarm:
        search = _SEARCHES.get(best.algorithm, best.algorithm)
        search += f", which priced a design {best.evaluations:,} times" if best.evaluations else ""
        search += f", with seed {subject.scenario.run.get('seed', 1) if search_seed is None else search_seed}"
        rows += [
            ("Aim", _AIMS[best.objective]),
            ("Search", search),
            ("Search believed", belief(subject, best)),
        ]
    if stated := assumptions.of(subject, "run"):
        return rows + [
            (own.label, assumptions.value(subject, own) + " (default)" * own.is_default) for own in stated
        ]
    if run := subject.answer.run:
        runs = f"{run.replications} of {duration(run.length)}, with {duration(run.warmup)} of warm-up"
        rows.append(("Simulated runs", f"{runs} and seed {run.seed}"))
    line = subject.answer.line
    moving = f"{duration(line['move_time'])} to move one position"
    return [*rows, ("The line", f"A crew of {line['operators']}, and {moving}")]


def runners_up(subject: Subject) -> Table:
    rows = [
        (
            str(own.design),
            per_hour(own.production_rate.mean),
            with_span(own.cost_difference, subject.money_change),
        )
        for own in (subject.best.runners_up if subject.best and not subject.alarm else ())
        if own.cost_difference
    ]
    return Table(("Design", "Rate", "Cost difference"), rows)
