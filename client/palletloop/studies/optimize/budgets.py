"""What would a smaller or a larger budget buy? The best design for each of a range of them."""

import math
from collections.abc import Callable
from dataclasses import replace

from ...domain.answers import Cost
from ...domain.design import Design
from ...domain.runs import Run
from ...domain.upgrades import BudgetPoint
from ...search.space import Space
from ..upgrades import return_on
from .bounds import bounds_broken
from .problem import Problem

OTHER_BUDGETS_SHARE = 0.5  # of a search's effort, and in addition to it
USUAL_BUDGETS = 7
_STEPS_EACH_WAY = 3


def designs_by_budget(
    space: Space, leader: Design, best_within: Callable[[float], Design]
) -> dict[float, Design]:
    """Return a design for round budgets from the least to beyond the given one, and for the last that helps.

    `leader` is the best within the space's budget, and `best_within` searches within another.
    """
    assert space.funds
    given, least = space.funds.limit, space.investment(space.smallest())
    unlimited = leader if given == math.inf else best_within(math.inf)
    most = space.investment(unlimited)
    found = {most: unlimited} | ({} if given == math.inf else {given: leader})
    anchor = min(given, most)
    step = (anchor - least) / _STEPS_EACH_WAY
    if not least < given < most:  # all the points lie on one side
        step = (most - least) / (2 * _STEPS_EACH_WAY)
    if step <= 0:
        return found
    step = float(f"{step:.1g}")
    rounds = (step * count for count in range(math.floor(least / step) + 1, math.ceil(anchor / step)))
    below = [budget for budget in rounds if budget < anchor - step / 4]
    beyond = [anchor + step * count for count in range(1, 2 * _STEPS_EACH_WAY + 1 - len(below))]
    for budget in (*(budget for budget in beyond if budget < most), *reversed(below), least):
        if budget not in found:
            found[budget] = best_within(budget)
    return found


def budget_curve(
    problem: Problem, found: dict[float, Design], winner: Cost, present: Cost | None, run: Run
) -> tuple[BudgetPoint, ...]:
    """Return the best design for each budget. All but the winner and the present are measured on `run`."""
    if not found:
        return ()
    space = problem.space
    given = problem.scenario.budget
    if given is None:
        given = space.investment(winner.design)
    measured = {priced.design: priced for priced in (present, winner) if priced}
    others = [design for design in dict.fromkeys(found.values()) if design not in measured]
    priced_now = problem.price(others, run) if others else []
    running = [winner, *(priced for priced in priced_now if priced.feasible)]
    if present and present.feasible and not bounds_broken(space.with_budget(math.inf), present.design):
        running.append(present)
    points = []
    for budget in sorted({*found, given}):
        within = space.with_budget(budget)
        if not (affordable := [priced for priced in running if within.is_affordable(priced.design)]):
            continue
        best = min(affordable, key=lambda priced: priced.cost.total)
        if space.is_affordable(best.design) and winner in affordable:  # it was chosen over that one
            best = winner
        point = BudgetPoint(
            budget,
            space.investment(best.design),
            best.design,
            best.production_rate,
            best.total,
            is_answer=budget == given,
        )
        if present and present.feasible:
            case = return_on(problem.connection, problem.scenario, present, best)
            point = replace(point, saving=case.yearly_saving, npv=case.npv)
        points.append(point)
    return tuple(points)
