"""Answers an edit in three steps: what is wrong with it, a quick figure, and the precise one."""

from dataclasses import replace

from flask import Blueprint

from ..domain.answers import Simulation
from ..domain.documents import Document
from ..domain.formats import rates_in
from ..domain.notes import Note
from ..domain.runs import quick_run
from ..domain.scenario import Scenario, unmet_needs
from ..domain.wording import note
from ..inputs.scenario import load_scenario
from ..report.subject import Subject
from ..studies.plant import roughly_held
from .answers import shown, simulated
from .asked import work_file
from .notes import for_page
from .site import client

routes = Blueprint("figures", __name__)
_SAID_OTHERWISE = ("no-present-design", "checked-without-service")  # by an error, and by the page's banner
_AT_ITS_FIELD = {
    "no-buffers": "page-no-buffers",
    "no-pallets": "page-no-pallets",
    "no-pallets-or-layout": "page-no-pallets-or-layout",
}


@routes.post("/check")
def check() -> Document:
    file = work_file()
    checked = client().check(file)
    notes = [said for said in checked.notes if said.code not in _SAID_OTHERWISE]
    if checked.scenario:
        unmet = unmet_needs(file.name, checked.scenario.reading.sections, ["design"]).values()
        notes += [note(_AT_ITS_FIELD.get(said.code, said.code), said.place) for said in unmet]
    return {"notes": for_page(notes), "is_sound": not any(map(_stops_figures, notes))}


def _stops_figures(said: Note) -> bool:
    """Return whether the line cannot be simulated. A budget that is too small holds up only a search."""
    return said.severity == "error" and said.code != "budget-below-cheapest"


@routes.post("/quick")
def quick() -> Document:
    scenario = load_scenario(work_file())
    run = quick_run(client().describe(scenario, scenario.design))
    brief = client().simulate(roughly_held(client(), scenario.with_sections(run=run)), engine="compiled")
    simulation = _with_notes_of(scenario, brief)
    return _shown(Subject(scenario, simulation, simulation), is_quick=True)


@routes.post("/precise")
def precise() -> Document:
    return _shown(simulated(work_file()), is_quick=False)


def _with_notes_of(scenario: Scenario, simulation: Simulation) -> Simulation:
    """Return the simulation with the scenario's notes alone. The others are on a run that nobody chose."""
    notes = [said.to_dict() for said in scenario.all_notes]
    return replace(simulation, warnings=scenario.notes, document=simulation.document | {"all_notes": notes})


def _shown(subject: Subject, *, is_quick: bool) -> Document:
    with rates_in(subject.line.rate_unit):
        return {"shown": shown(subject, is_quick=is_quick), "notes": for_page(subject.answer.all_notes)}
