"""Asks the service for the investment case of an answer."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..domain.answers import Cost, Simulation
from ..domain.case import Case, charges_twice
from ..domain.documents import Document, read
from ..domain.formats import payback
from ..domain.notes import Note, messages
from ..domain.optimization import Optimization
from ..domain.scenario import SHORTFALL_PRICES, Scenario
from ..domain.wording import note
from ..inputs.presets import PRESETS
from ..remote.connection import Connection, explained, request_body
from .assumptions import assumptions
from .worth import worth_of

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
    total = Cost.from_dict(answer.to_dict()).measured_total
    body |= {"total": total, "weeks": _WEEKS if with_output else 0}
    if present := _to_be_replaced(answer):
        body |= {"present": present.design.to_dict(), "present_total": present.measured_total}
    elif costs.get("owned") == answer.design.to_dict():
        body["present_total"] = body["total"]
    if charges_twice(costs) and "alone" not in total:  # the same run then measures it, with each price alone
        del body["total"]
    with explained(scenario, answer.design):
        if with_output and present and present.feasible and present.design != answer.design:
            figures = _with_both_outputs(connection, body)
        else:
            figures = connection.dispatcher.transport.send("/case", body)
    return read(
        Case,
        figures,
        assumptions=assumptions(scenario, figures["line"], run, figures["costs"]),
        currency=scenario.currency,
        is_existing=scenario.is_existing,
    )


def _with_both_outputs(connection: Connection, body: Document) -> Document:
    """Return the answer of /case, with each design's output simulated in a separate request."""
    send = partial(connection.dispatcher.transport.send, "/case")
    shared = {key: body[key] for key in ("line", "run", "engine", "weeks")}
    shared["costs"] = {key: value for key, value in body["costs"].items() if key != "owned"}
    # Only the output is read from these two, and a total spares the service from measuring one.
    alone = [shared | {"design": body[key], "total": body["present_total"]} for key in ("design", "present")]
    requests = [*alone, body | {"weeks": 0}]
    proposed, present, figures = connection.dispatcher.together(*(partial(send, each) for each in requests))
    return dict(figures, output=proposed["output"], present_output=present["output"])


def with_case(connection: Connection, scenario: Scenario, best: Optimization) -> Optimization:
    """Return a search's result with its case, and with notes on how it was priced."""
    is_advice = not (best.interrupted or best.obstacle)
    find_case = partial(case_of, connection, scenario, best, with_output=is_advice)
    if is_advice and not scenario.typed_line.upgrades and any(map(best.costs.get, SHORTFALL_PRICES)):
        case, worth = connection.dispatcher.together(find_case, partial(worth_of, connection, scenario, best))
        case = replace(case, worth=worth)
    else:
        case = find_case()
    added = [] if best.obstacle else list(_notes_on_prices(scenario, best, case))
    on_the_search = [earlier for earlier in best.all_notes if earlier.message in best.notes]
    if added:
        all_notes = tuple(dict.fromkeys((*on_the_search, *added, *best.all_notes)))
        best = replace(best, notes=(*best.notes, *messages(added)), all_notes=all_notes)
    return replace(best, case=case)


def _notes_on_prices(scenario: Scenario, best: Optimization, case: Case) -> Iterator[Note]:
    if best.present and not scenario.is_existing:
        # Nobody owns a preset's line, so there the assumption does no harm.
        yield note("preset-priced-as-new") if scenario.name in PRESETS else note("priced-as-new")
    if not charges_twice(best.costs):
        return
    prices = {"overtime_per_hour": "overtime", "penalty_per_day_late": "days late"}
    made_up = [words for key, words in prices.items() if best.costs.get(key)]
    if not (case.each_alone and case.investment):
        yield note("shortfall-charged-twice", made_up=made_up)
        return
    margin, overtime = case.each_alone.margin, case.each_alone.overtime
    yield note(
        "saving-counted-twice",
        made_up=made_up,
        margin_saving=margin.yearly_saving,
        margin_payback=payback(margin.payback_years),
        overtime_saving=overtime.yearly_saving,
        overtime_payback=payback(overtime.payback_years),
        currency=scenario.currency,
    )


def _to_be_replaced(answer: Cost | Optimization) -> Cost | None:
    """Return the present design that a search's answer is weighed against, if there is one."""
    if not isinstance(answer, Optimization):
        return None
    if answer.obstacle and not answer.keeps_present:  # nothing should be bought on such an answer
        return None
    return answer.present
