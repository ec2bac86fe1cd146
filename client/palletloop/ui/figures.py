"""Answers an edit in three steps: what is wrong with it, a quick figure, and the precise one."""

from flask import Blueprint

from ..domain.documents import Document
from ..domain.formats import rates_in
from ..domain.scenario import Scenario
from ..inputs.scenario import load_scenario
from ..report.subject import Subject
from .answers import shown
from .asked import work_file
from .notes import for_page
from .site import client

routes = Blueprint("figures", __name__)


@routes.post("/check")
def check() -> Document:
    checked = client().check(work_file())
    return {"notes": for_page(checked.notes), "is_sound": not checked.errors}


@routes.post("/quick")
def quick() -> Document:
    return _simulated(load_scenario(work_file()).replace(replications=2), is_quick=True)


@routes.post("/precise")
def precise() -> Document:
    return _simulated(load_scenario(work_file()), is_quick=False)


def _simulated(scenario: Scenario, *, is_quick: bool) -> Document:
    simulation = client().simulate(scenario, engine="compiled")
    with rates_in(scenario.typed_line.rate_unit):
        parts = shown(Subject(scenario, simulation, simulation), is_quick=is_quick)
    return {"shown": parts, "notes": for_page(simulation.all_notes)}
