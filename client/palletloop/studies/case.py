"""Asks the service for the investment case of an answer."""

from dataclasses import replace

from ..domain.answers import Cost, Simulation
from ..domain.case import Case
from ..domain.documents import Document, read
from ..domain.interval import Interval
from ..domain.optimization import Optimization
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..inputs.presets import PRESETS
from ..remote.connection import Connection, explained, request_body
from .assumptions import assumptions

_WEEKS = 1024  # at most: the service stops once it knows the share that falls short


def case_of(
    connection: Connection,
    scenario: Scenario,
    answer: Simulation | Cost | Optimization,
    *,
    with_output: bool = True,
) -> Case:
    """Return the answer's case. It keeps the answer's costs: only output by shift and week is simulated."""
    if isinstance(answer, Optimization):
        run = (answer.run or answer.simulation.run).to_dict()
    else:
        run = answer.run.to_dict()
    if isinstance(answer, Simulation):
        return Case(assumptions(scenario, answer.line, run, costs={}))
    # A search for a rate needs no price, and one for the highest rate no demand.
    costs = {"required_rate": 0, "penalty_per_unit": 0} | scenario.costs
    body = request_body(scenario, "compiled", answer.design) | {"run": run, "costs": costs}
    body |= {"total": _known_ends(answer.total), "weeks": _WEEKS if with_output else 0}
    if present := _to_be_replaced(answer):
        body |= {"present": present.design.to_dict(), "present_total": _known_ends(present.total)}
    elif costs.get("owned") == answer.design.to_dict():
        body["present_total"] = body["total"]
    with explained(scenario, answer.design):
        figures = connection.dispatcher.transport.send("/case", body)
    return read(
        Case,
        figures,
        assumptions=assumptions(scenario, figures["line"], run, figures["costs"]),
        currency=scenario.currency,
        is_existing=scenario.is_existing,
    )


def with_case(connection: Connection, scenario: Scenario, best: Optimization) -> Optimization:
    """Return a search's result with its case, and with a note if the present design was priced as new."""
    case = case_of(connection, scenario, best, with_output=not (best.interrupted or best.obstacle))
    if not best.present or scenario.is_existing or best.obstacle:
        return replace(best, case=case)
    # Nobody owns a preset's line, so there the assumption does no harm.
    as_new = note("preset-priced-as-new") if scenario.name in PRESETS else note("priced-as-new")
    on_the_search = [earlier for earlier in best.all_notes if earlier.message in best.notes]
    all_notes = tuple(dict.fromkeys((*on_the_search, as_new, *best.all_notes)))
    return replace(best, case=case, notes=(*best.notes, as_new.message), all_notes=all_notes)


def _to_be_replaced(answer: Cost | Optimization) -> Cost | None:
    """Return the present design that a search's answer is weighed against, if there is one."""
    if not isinstance(answer, Optimization):
        return None
    if answer.obstacle and not answer.keeps_present:  # nothing should be bought on such an answer
        return None
    return answer.present


def _known_ends(total: Interval) -> Document:
    return {end: value for end, value in total.to_dict().items() if value is not None}
