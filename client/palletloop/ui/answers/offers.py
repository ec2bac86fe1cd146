"""The user's upgrades: what each is worth alone, and what those that are ticked do together."""

from dataclasses import replace

from flask import Blueprint

from ...domain.documents import Document
from ...domain.runs import with_suited_run
from ...domain.scenario import Scenario
from ...report.subject import Subject
from ...studies.plant import as_answered
from ...studies.upgrades import return_on, switched
from ..asked import body, work_file
from ..site import client
from .adopting import adopted
from .fragments import fragment
from .present import simulated

routes = Blueprint("offers", __name__)


@routes.post("/upgrades")
def upgrades() -> Document:
    subject = simulated(work_file())
    values = client().upgrades(_priced(subject)) if subject.line.upgrades else []
    return {"upgrades": fragment("upgrades", subject, values=values, shows_money=_shows_money(subject))}


@routes.post("/trial")
def trial() -> Document:
    """Return the line before and after the `ticked` upgrades. Of two alternatives, the later one stays."""
    subject, scenario = simulated(work_file()), body()["scenario"]
    on_offer = {upgrade.name: upgrade for upgrade in subject.line.upgrades}
    present = subject.scenario.require_design()
    design = replace(present, upgrades=())
    for name in dict.fromkeys(map(str, body().get("ticked") or ())):
        if name in on_offer:
            design = switched(subject.line, design, on_offer[name])
    if design == present:
        return {"ticked": design.upgrades, "trial": None}
    priced = _priced(subject)
    # The run of the table of upgrades, so that one tick repeats its row.
    priced = with_suited_run(priced, client().describe(priced, present), variants=1 + len(on_offer))
    before, after = client().compare(priced, [present, design]).results
    case = return_on(client(), priced, before, after) if _shows_money(subject) else None
    return {
        "ticked": design.upgrades,
        "trial": fragment("trial", subject, before=before, after=after, case=case),
        "adopted": adopted(scenario, subject.scenario, design),
    }


def _priced(subject: Subject) -> Scenario:
    """Return the scenario with 0 for a missing demand or price, since a gain in throughput needs neither."""
    scenario = as_answered(subject.scenario, subject.answer)
    if scenario.required_rate is None:
        scenario = scenario.replace(required_rate=0)
    if not scenario.has_shortfall_price:
        scenario = scenario.replace(penalty=0)
    return scenario


def _shows_money(subject: Subject) -> bool:
    return subject.scenario.has_costs and not subject.alarms
