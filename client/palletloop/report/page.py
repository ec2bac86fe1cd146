"""The HTML report: one file that needs nothing else."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from ..domain import formats
from ..domain.answers import Simulation
from ..domain.design import counted
from ..domain.optimization import Optimization
from ..domain.record import Record
from ..version import __version__
from . import stations, summary
from .picture.drawing import Drawing
from .picture.plan import Plan
from .picture.replay import replay

_MOST_ADVICE = 8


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
    answer, simulation = result.answer, result.simulation
    line, convergence = simulation.line, None
    drawing = Drawing(Plan.of(line, answer.design))
    if isinstance(answer, Optimization):
        from . import plots

        convergence = plots.svg(plots.convergence(answer))
    return render(
        "report.html",
        result=result,
        answer=answer,
        summary=summary,
        stations=stations,
        line=line,
        drawing=drawing,
        counted=counted,
        is_priced=not isinstance(answer, Simulation),
        convergence=convergence,
        advice=result.advice[:_MOST_ADVICE],
        replay=simulation.trace and replay(simulation.trace, line, drawing),
    )
