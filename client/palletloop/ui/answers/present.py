"""The line as it stands: its headline and picture at once, and then its replay and what would help it."""

from dataclasses import replace
from functools import lru_cache

from flask import Blueprint

from ...client import Client
from ...domain.documents import Document
from ...domain.reading import Upload
from ...inputs.scenario import load_scenario
from ...report import summary
from ...report.page import MOST_ADVICE
from ...report.picture.drawing import Drawing
from ...report.picture.replay import replay
from ...report.picture.track import Plan
from ...report.subject import Subject
from ...studies.at_work import shows_bottleneck, traced_simulation, with_measured_bottleneck
from ...studies.plant import as_answered
from ..asked import work_file
from ..site import client
from .fragments import fragment

routes = Blueprint("present", __name__)


def simulated(file: Upload) -> Subject:
    """Return the precise simulation of a line. The last few are kept, since several calls build on it."""
    return _simulated(client(), file)


@lru_cache(maxsize=8)
def _simulated(asking: Client, file: Upload) -> Subject:
    scenario = load_scenario(file)
    simulation = asking.simulate(scenario, engine="compiled")
    return Subject(scenario, simulation, simulation)


def shown(subject: Subject, *, is_quick: bool) -> Document:
    """Return what the browser shows of a simulation of the present design."""
    scenario = subject.scenario
    lacks_demand = scenario.required_rate is None and scenario.search.get("objective") != "max-rate"
    return _what_limits(subject, is_quick=is_quick, is_measured=False) | {
        "picture": fragment("picture", subject, drawing=_drawing(subject), replay=None),
        "key": fragment("key", subject, replay=None),
        "times": fragment("times", subject),
        "needs": fragment("needs", subject, lacks_demand=lacks_demand),
        "lacks_demand": lacks_demand,
    }


@routes.post("/replay")
def traced() -> Document:
    subject = simulated(work_file())
    assert subject.simulation
    design, held = subject.answer.design, as_answered(subject.scenario, subject.answer)
    first = replace(subject.simulation.run, replications=1, control_variate=False)  # a trace shows no other
    trace = traced_simulation(client(), held, design, first).trace
    drawing = _drawing(subject)
    steps = replay(trace, subject.line, design, drawing) if trace else None
    return {
        "picture": fragment("picture", subject, drawing=drawing, replay=steps),
        "key": fragment("key", subject, replay=steps),
        "replay": steps,
    }


@routes.post("/advice")
def advice() -> Document:
    """Return what would help most, and the bottleneck as that has measured it."""
    subject = simulated(work_file())
    assert subject.simulation
    steps = client().advise(as_answered(subject.scenario, subject.answer))
    subject = replace(subject, simulation=with_measured_bottleneck(subject.simulation, steps))
    table = fragment("advice", subject, advice=summary.sound_advice(subject, steps)[:MOST_ADVICE])
    return _what_limits(subject, is_quick=False, is_measured=shows_bottleneck(steps)) | {"advice": table}


def _what_limits(subject: Subject, *, is_quick: bool, is_measured: bool) -> Document:
    assert subject.simulation
    bottleneck = subject.simulation.bottleneck
    is_at_station = bottleneck.kind == "station" and not subject.is_misread
    return {
        "headline": fragment("headline", subject, is_quick=is_quick, is_measured=is_measured),
        "limit": fragment("limit", subject, is_measured=is_measured),
        "bottleneck": bottleneck.index if is_at_station else None,
    }


def _drawing(subject: Subject) -> Drawing:
    return Drawing(Plan.of(subject.line, subject.answer.design))
