"""What each upgrade is worth to one design, measured with it and without it on the same random numbers."""

from dataclasses import replace
from typing import NamedTuple

from ..domain.answers import Cost
from ..domain.case import Case
from ..domain.design import Design
from ..domain.documents import read
from ..domain.errors import ScenarioError
from ..domain.formats import with_rates_as_given
from ..domain.interval import Interval
from ..domain.line import Line, Upgrade
from ..domain.notes import Note
from ..domain.runs import with_suited_run
from ..domain.scenario import Scenario
from ..domain.statistics import Compared
from ..domain.studies import Findings
from ..domain.upgrades import Effect, UpgradeValue
from ..domain.wording import note
from ..remote.connection import Connection, explained, request_body
from .statistics import compare


class Measured(NamedTuple):
    design: Design
    rate: Interval
    total: Interval


@with_rates_as_given
def upgrades(
    connection: Connection, scenario: Scenario, design: Design, engine: str
) -> Findings[UpgradeValue]:
    """Return what each of the line's upgrades alone is worth to the design."""
    scenario.require_costs()
    line = scenario.typed_line
    if not line.upgrades:
        return Findings((), all_notes=(*scenario.all_notes, note("no-upgrades-listed")), typed_line=line)
    facts = connection.describe(scenario, design)
    if facts.reason:
        raise ScenarioError(
            note("design-cannot-run", scenario.place_of("design.pallets"), reason=facts.reason)
        )
    scenario = with_suited_run(scenario, facts, variants=1 + len(line.upgrades))
    return values_alone(connection, scenario, design, engine)


def values_alone(
    connection: Connection, scenario: Scenario, design: Design, engine: str, lot: int = 1
) -> Findings[UpgradeValue]:
    """Return each upgrade's value to the design, on the scenario's run."""
    line = scenario.typed_line
    found, notes = effects(connection, scenario, design, engine, lot)
    values = [
        UpgradeValue(
            upgrade.name, upgrade.station, upgrade.price, effect, is_fitted=upgrade.name in design.upgrades
        )
        for upgrade, effect in zip(line.upgrades, found, strict=True)
    ]
    return Findings(values, run=scenario.run, all_notes=notes, typed_line=line)


def effects(
    connection: Connection, scenario: Scenario, design: Design, engine: str, lot: int = 1
) -> tuple[list[Effect], tuple[Note, ...]]:
    """Return what each upgrade adds to the rest of the design, and the notes on that comparison."""
    line = scenario.typed_line
    others = [switched(line, design, upgrade) for upgrade in line.upgrades]
    comparison = compare(connection, scenario, [design, *others], engine, lot=lot)
    first, *results = comparison.results

    def effect_of(pair: tuple[Upgrade, Compared]) -> Effect:
        upgrade, other = pair
        assert other.cost_difference
        if upgrade.name in design.upgrades:
            gain, net = negated(other.rate_difference), other.cost_difference
            case = return_on(connection, scenario, before=other, after=first)
        else:
            gain, net = other.rate_difference, negated(other.cost_difference)
            case = return_on(connection, scenario, before=first, after=other)
        assert case.yearly_saving
        return Effect(gain, _around(case.yearly_saving.mean, net), net, case.payback_years, case.npv)

    return connection.dispatcher.each(
        effect_of, zip(line.upgrades, results, strict=True)
    ), comparison.all_notes


def restated(
    connection: Connection, scenario: Scenario, effect: Effect, before: Measured, after: Measured
) -> Effect:
    """Return the effect as the difference of two designs whose figures are reported elsewhere."""
    case = return_on(connection, scenario, before, after)
    assert case.yearly_saving
    return Effect(
        _around(after.rate.mean - before.rate.mean, effect.gain),
        case.yearly_saving,
        _around(before.total.mean - after.total.mean, effect.net_saving),
        case.payback_years,
        case.npv,
    )


def switched(line: Line, design: Design, upgrade: Upgrade) -> Design:
    """Return the design without the upgrade if it has it, and else with it in place of its alternatives."""
    fitted = [other for other in line.upgrades if other.name in design.upgrades]
    if upgrade in fitted:
        return replace(design, upgrades=tuple(other.name for other in fitted if other != upgrade))
    return replace(
        design, upgrades=(upgrade.name, *(other.name for other in fitted if not other.excludes(upgrade)))
    )


def return_on(
    connection: Connection,
    scenario: Scenario,
    before: Cost | Compared | Measured,
    after: Cost | Compared | Measured,
) -> Case:
    """Return the money of changing from one measured design to another. Nothing is simulated."""
    body = request_body(scenario, "compiled", after.design) | {"costs": scenario.costs, "weeks": 0}
    body["present"] = before.design.to_dict()
    for key, total in (("total", after.total), ("present_total", before.total)):
        assert total
        body[key] = {end: value for end, value in total.to_dict().items() if value is not None}
    with explained(scenario, after.design):
        return read(Case, connection.dispatcher.transport.send("/case", body), assumptions=())


def negated(interval: Interval) -> Interval:
    return Interval(-interval.mean, interval.high and -interval.high, interval.low and -interval.low)


def _around(mean: float, paired: Interval) -> Interval:
    """Return an estimate with the error of one that differs from it by a known amount."""
    if paired.low is None or paired.high is None:
        return Interval(mean)
    return Interval(mean, paired.low + mean - paired.mean, paired.high + mean - paired.mean)
