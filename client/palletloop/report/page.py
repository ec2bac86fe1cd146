"""The HTML report: one file that needs nothing else."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from ..domain import formats
from ..domain.formats import counted
from ..domain.record import Record
from ..version import __version__
from . import advice, assumptions, changes, demand, method, risk, stations, summary, verdict, words
from .picture.drawing import Drawing
from .picture.plan import Plan
from .picture.replay import can_replay, replay
from .subject import Subject

_MOST_ADVICE = 8
_PARTS = {
    module.__name__.rpartition(".")[2]: module
    for module in (advice, assumptions, changes, demand, method, risk, stations, summary, verdict, words)
}


def render(template: str, **values: Any) -> str:
    pages = Environment(
        loader=PackageLoader(__package__),
        autoescape=select_autoescape(),
        keep_trailing_newline=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template(template).render(version=__version__, formats=formats, **values)


def report_page(result: Record) -> str:
    subject, simulation = Subject.of(result), result.simulation
    line, convergence = simulation.line, None
    trace, drawing = simulation.trace, Drawing(Plan.of(line, result.design))
    if subject.best and not (subject.alarm or subject.best.interrupted):
        from . import plots  # takes a second to load, which is too long after Ctrl-C

        convergence = plots.svg(plots.convergence(subject.best))
    return render(
        "report.html",
        **_PARTS,
        result=result,
        subject=subject,
        answer=result.answer,
        simulation=simulation,
        line=line,
        drawing=drawing,
        counted=counted,
        convergence=convergence,
        improvements=advice.shown(result)[:_MOST_ADVICE],
        replay=replay(trace, line, drawing) if trace and can_replay(trace) else None,
    )
