"""Whether a calibrated search's advice holds if the loss that was missing is slow cycles, and not stops."""

from dataclasses import replace
from math import ceil

from ..domain.decisions import in_words
from ..domain.design import Design
from ..domain.formats import with_rates_as_given
from ..domain.notes import Note
from ..domain.optimization import Optimization
from ..domain.plant import IfSlowCycles, against_plant_in
from ..domain.runs import lot_for, with_suited_run
from ..domain.scenario import Scenario
from ..domain.statistics import Compared
from ..domain.wording import note, phrase
from ..remote.connection import Connection
from .calibration import CYCLES, Model, cycles_factor
from .statistics import compare

_MOST_RUNNERS_UP = 3
_PARTS = (0, 1 / 3, 2 / 3)
_CLEARLY_CHEAPER = 0.1  # of what the advice saves
_NOT_WORTH_SAYING = 0.005  # of the annual cost, or of the rate


@with_rates_as_given
def if_slow_cycles(connection: Connection, scenario: Scenario, best: Optimization) -> list[Note]:
    """Return the verdict on a calibrated search's answer, or nothing. The scenario is as it was given."""
    against = against_plant_in(best.all_notes)
    if not (against and against.calibration) or against.calibration.factor == 1:
        return []
    factor = cycles_factor(Model(connection, scenario, against.design), against.measured)
    if factor is None:
        return [note("slow-cycles-not-tried")]
    slowed = scenario.with_sections(
        line=CYCLES.applied(scenario.typed_line, factor).section,
        design={},
        costs=scenario.costs,
        run={"seed": best.simulation.run.seed},
    )
    results = _compared(connection, slowed, best)
    found = _judged(best, factor, results, scenario.required_rate or 0)
    return [_said_of(found, scenario, best)]


def _compared(connection: Connection, slowed: Scenario, best: Optimization) -> tuple[Compared, ...]:
    """Measure the answer's design and its rivals on the line with slow cycles. The answer's comes first."""
    rivals = [design for design in dict.fromkeys(_rivals(best)) if design != best.design]
    rivals = [design for design in rivals if not connection.describe(slowed, design).reason]
    designs = [best.design, *(rivals or [best.design])]
    facts = connection.describe(slowed, best.design)
    lot = lot_for(facts, best.design)
    suited = with_suited_run(slowed, facts, len(designs), lot)
    return compare(connection, suited, designs, "compiled", lot=lot).results


def _rivals(best: Optimization) -> list[Design]:
    """Return the runners-up, the present design, and the answer with less of what it buys."""
    proposal = best.design
    rivals = [rival.design for rival in best.runners_up[:_MOST_RUNNERS_UP]]
    if not best.present:
        return rivals
    present = best.present.design
    rivals += [present, *(_part_way(present, proposal, part) for part in _PARTS)]
    for bought in (name for name in proposal.upgrades if name not in present.upgrades):
        rivals.append(replace(proposal, upgrades=tuple(name for name in proposal.upgrades if name != bought)))
    return rivals


def _part_way(present: Design, proposal: Design, part: float) -> Design:
    """Return the proposal with only this part of its changes to buffers and pallets."""
    sizes = zip(present.buffers, proposal.buffers, strict=True)
    buffers = tuple(ceil(old + part * (new - old)) for old, new in sizes)
    pallets = int(present.pallets + part * (proposal.pallets - present.pallets))
    return replace(proposal, buffers=buffers, pallets=pallets)


def _judged(best: Optimization, factor: float, results: tuple[Compared, ...], demand: float) -> IfSlowCycles:
    proposal, rate = results[0], results[0].production_rate.mean
    today = best.present and best.present.design
    present = next((result for result in results if result.design == today), None)
    saving = present.cost_difference.mean if present and present.cost_difference else None
    if best.objective == "meet-rate":
        return IfSlowCycles(factor, rate >= demand, rate, saving)
    if best.objective == "max-rate" or not proposal.total:
        gains = {result.design: result.rate_difference.low or 0 for result in results}
        least = _NOT_WORTH_SAYING * rate
        holds = not present or present.rate_difference.mean <= 0
    else:
        changes = ((result.design, result.cost_difference) for result in results)
        gains = {design: -(change.high or 0) for design, change in changes if change}
        least = max(_NOT_WORTH_SAYING * proposal.total.mean, _CLEARLY_CHEAPER * (saving or 0))
        holds = (saving or 0) >= 0
    leader = max(gains, key=gains.__getitem__)
    return IfSlowCycles(factor, holds, rate, saving, better=leader if gains[leader] > least else None)


def _said_of(found: IfSlowCycles, scenario: Scenario, best: Optimization) -> Note:
    values = {"if_slow_cycles": found.to_dict(), "currency": scenario.currency}
    if found.saving is None or best.keeps_present or best.objective != "cost":
        outcome = phrase("with-slow-cycles-makes", rate=found.rate)
    else:
        code = "with-slow-cycles-saves" if found.saving >= 0 else "with-slow-cycles-loses"
        outcome = phrase(code, rate=found.rate, amount=abs(found.saving), currency=scenario.currency)
        if best.saving and best.saving > 0:  # lest it be set against the saving a year, which is larger
            outcome += phrase("as-calibrated-saves", amount=best.saving, currency=scenario.currency)
    if found.factor > 1:
        supposing = phrase("if-cycles-are-slower", change=found.factor - 1)
    else:
        supposing = phrase("if-cycles-are-faster", change=1 - found.factor)
    values |= {"supposing": supposing, "outcome": outcome}
    if not found.holds:
        return note("advice-fails-with-slow-cycles", **values)
    if found.better:
        return note(
            "other-advice-with-slow-cycles", better=in_words(scenario.typed_line, found.better), **values
        )
    return note("advice-holds-with-slow-cycles", **values)
