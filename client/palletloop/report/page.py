"""The HTML report: one file that needs nothing else."""

import datetime
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from ..domain import formats
from ..domain.formats import with_rates_as_given
from ..domain.record import Record
from ..version import __version__
from . import assumptions, changes, demand, returns, risk, stations, summary, tables, teams, upgrades, verdict
from .convergence import Convergence
from .picture.drawing import Drawing
from .picture.replay import can_replay, replay
from .picture.track import Plan
from .subject import Subject

MOST_ADVICE = 8
WORDS = {  # that the template takes its words and tables from
    module.__name__.rpartition(".")[2]: module
    for module in (
        assumptions,
        changes,
        demand,
        returns,
        risk,
        stations,
        summary,
        tables,
        teams,
        upgrades,
        verdict,
    )
}
_PAGES = Environment(
    loader=PackageLoader(__package__),
    autoescape=select_autoescape(),
    keep_trailing_newline=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PARTS_OF_A_REPORT = ("report", "base", "parts", "picture", "decision", "at_work", "upgrades")


def render(template: str, **values: Any) -> str:
    """Return a template, filled in. Text is escaped in those of HTML."""
    return _PAGES.get_template(template).render(version=__version__, formats=formats, **values)


def compile_report() -> None:
    """Compile the report's templates now, so that filling them in later is quick."""
    for name in _PARTS_OF_A_REPORT:
        _PAGES.get_template(f"{name}.html")


@with_rates_as_given
def report_page(result: Record) -> str:
    """Return the report of a simulation, a cost or a search."""
    subject, trace = Subject.of(result), result.simulation.trace
    line = result.simulation.typed_line
    drawing = Drawing(Plan.of(line, result.design))
    best = subject.best
    is_finished = best and not (subject.alarms or best.interrupted or best.obstacle)
    return render(
        "report.html",
        **WORDS,
        result=result,
        subject=subject,
        answer=result.answer,
        simulation=result.simulation,
        line=line,
        date=_long_date(result.date),
        drawing=drawing,
        convergence=Convergence(best) if best and is_finished else None,
        budget_plot=budget_plot(subject),
        advice=upgrades.other_advice(subject, summary.sound_advice(subject, result.advice))[:MOST_ADVICE],
        replay=replay(trace, line, result.design, drawing) if trace and can_replay(trace) else None,
    )


def _long_date(date: str | None) -> str | None:
    if not date:
        return None
    day = datetime.date.fromisoformat(date)
    return f"{day.day} {day:%B %Y}"


def budget_plot(subject: Subject) -> str | None:
    curve = upgrades.budget_curve(subject)
    if not curve:
        return None
    from . import plots  # takes half a second to load

    steps, most = upgrades.budget_steps(subject), curve[-1].budget
    return plots.svg(plots.budget(steps, most, subject.costs.get("budget"), subject.currency))
