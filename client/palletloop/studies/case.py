"""Asks the service for the investment case of an answer."""

from dataclasses import replace

from ..domain.answers import Cost, Simulation
from ..domain.case import Case
from ..domain.documents import Document, read
from ..domain.interval import Interval
from ..domain.optimization import Optimization
from ..domain.scenario import Scenario
from ..remote.connection import Connection, explained, request_body
from .assumptions import assumptions

_WEEKS = 256
_NEW_LINE = (
    "These costs are for a new line: the present design is priced as if it were still to be bought. If you "
    "own it, give --existing, so that only additions cost and taking away earns nothing."
)


def case_of(
    connection: Connection,
    scenario: Scenario,
    answer: Simulation | Cost | Optimization,
    *,
    with_output: bool = True,
) -> Case:
    """Only the output by shift and week is simulated: the costs are the answer's own."""
    run = answer.run or (answer.simulation.run if isinstance(answer, Optimization) else None)
    assert run is not None
    if isinstance(answer, Simulation):
        return Case(assumptions(scenario, answer.line, run.to_dict(), {}))
    # A search for a rate needs no price, and one for the highest rate no demand.
    costs = {"required_rate": 0, "penalty_per_unit": 0} | scenario.costs
    body = request_body(scenario, "compiled", answer.design) | {"run": run.to_dict(), "costs": costs}
    body |= {"total": _known(answer.total), "weeks": _WEEKS if with_output else 0}
    if isinstance(answer, Optimization) and (present := answer.present) and not _is_no_advice(answer):
        body |= {"present": present.design.to_dict(), "present_total": _known(present.total)}
    elif costs.get("owned") == answer.design.to_dict():
        body["present_total"] = body["total"]
    with explained(scenario, answer.design):
        figures = connection.dispatcher.transport.send("/case", body)
    return read(
        Case,
        figures,
        assumptions=assumptions(scenario, figures["line"], run.to_dict(), figures["costs"]),
        currency=scenario.currency,
        is_existing=scenario.is_existing,
    )


def with_case(connection: Connection, scenario: Scenario, best: Optimization) -> Optimization:
    case = case_of(connection, scenario, best, with_output=not (best.interrupted or best.obstacle))
    is_priced_as_new = best.present and not (scenario.is_existing or best.obstacle)
    return replace(best, case=case, notes=(*best.notes, _NEW_LINE) if is_priced_as_new else best.notes)


def _is_no_advice(best: Optimization) -> bool:
    """With an obstacle, a design that differs from the present one is not worth buying."""
    return bool(best.obstacle) and not best.keeps_present


def _known(total: Interval) -> Document:
    return {end: value for end, value in total.to_dict().items() if value is not None}
