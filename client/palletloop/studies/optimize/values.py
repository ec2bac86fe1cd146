"""What each upgrade is worth beside a search's answer, and why those that it lacks were left out."""

from dataclasses import replace

from ...domain.answers import Cost
from ...domain.decisions import UPGRADES
from ...domain.design import Design
from ...domain.line import Upgrade
from ...domain.optimization import Optimization
from ...domain.runs import Run
from ...domain.upgrades import Effect, Reason, UpgradeValue
from ...search.space import Space
from ..upgrades import Measured, effects, restated, switched, values_alone
from .problem import Problem

_SLIGHT = 0.002  # of the annual cost; for less, the answer with fewer changes is preferred
_NO_GAIN = 1e-9  # of the rate, which is rounding
_BETTER_THAN_CHOSEN = ("over-budget", "missed")


def one_upgrade_away(space: Space, design: Design) -> list[Design]:
    """Return the design with each upgrade that may be chosen taken away, or else fitted, at any price."""
    free = [space.line.upgrades[place] for variable in space.variables(UPGRADES) for place in variable.places]
    return [switched(space.line, design, upgrade) for upgrade in free]


def upgrade_values(problem: Problem, winner: Cost, run: Run) -> tuple[UpgradeValue, ...]:
    """Measure each upgrade on this run, alone and with the rest of the winner."""
    line, design = problem.space.line, winner.design
    if not line.upgrades:
        return ()
    connection, scenario = problem.connection, problem.scenario.replace(**run.options())
    before = problem.present
    if before is None or connection.describe(scenario, before).reason:
        before = replace(design, upgrades=())
    alone = values_alone(connection, scenario, before, problem.engine, run.lot)
    given_rest, _ = effects(connection, scenario, design, problem.engine, run.lot)
    chosen = [upgrade for upgrade in line.upgrades if upgrade.name in design.upgrades]
    values = []
    for upgrade, value, effect in zip(line.upgrades, alone, given_rest, strict=True):
        value = replace(value, given_rest=effect, chosen=upgrade in chosen)
        if not value.chosen:
            alternative = next((other.name for other in chosen if other.excludes(upgrade)), None)
            reason = _reason(problem, winner, upgrade, effect)
            if alternative and reason not in _BETTER_THAN_CHOSEN:
                reason = "alternative"
            value = replace(value, reason=reason, alternative=alternative)
        values.append(value)
    return tuple(values)


def with_one_figure_each(problem: Problem, best: Optimization) -> Optimization:
    """Return the answer in which an upgrade's effect agrees with the proposal and with the budgets' designs.

    They were measured on other runs, so one purchase would else show two savings.
    """
    present = best.present
    if not (present and present.feasible):
        return best
    reported = {point.design: Measured(point.design, point.rate, point.total) for point in best.budget_curve}
    for priced in (present, best):
        reported[priced.design] = Measured(priced.design, priced.production_rate, priced.total)
    line = problem.space.line

    def agreed(effect: Effect, upgrade: Upgrade, design: Design) -> Effect:
        pair = [reported[design], reported.get(switched(line, design, upgrade))]
        before, after = reversed(pair) if upgrade.name in design.upgrades else pair
        if not (before and after):
            return effect
        return restated(problem.connection, problem.scenario, effect, before, after)

    values = (
        replace(
            value,
            alone=agreed(value.alone, upgrade, present.design),
            given_rest=value.given_rest and agreed(value.given_rest, upgrade, best.design),
        )
        for upgrade, value in zip(line.upgrades, best.upgrade_values, strict=False)
    )
    return replace(best, upgrade_values=tuple(values))


def _reason(problem: Problem, winner: Cost, upgrade: Upgrade, effect: Effect) -> Reason:
    """Return why the winner lacks an upgrade, given what fitting it would do."""
    objective, net = problem.objective.name, effect.net_saving
    is_gain_sure = (effect.gain.low or 0) > _NO_GAIN * winner.production_rate.mean
    if not is_gain_sure and (effect.saving.low or 0) <= 0:
        return "no-gain"
    if objective == "meet-rate" and problem.meets_rate(winner):
        return "not-needed"
    if objective == "cost" and (net.high or 0) <= 0:
        return "does-not-pay"
    if not problem.space.is_affordable(switched(problem.space.line, winner.design, upgrade)):
        return "over-budget"
    if objective == "cost" and (net.low or 0) > _SLIGHT * winner.cost.total:
        return "missed"
    return "too-close"
