"""The cheapest equipment for each rate: one search a rate, for the design that meets it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..domain.design import Design
from ..domain.errors import ScenarioError
from ..domain.scenario import CONFIDENCE, Scenario
from ..domain.studies import Findings, FrontierPoint
from ..remote.connection import Connection, notes_and
from ..search.moves import starting_points
from .optimize.obstacle import misreading, search_doubts
from .optimize.problem import Problem
from .optimize.run import optimize
from .optimize.settings import SearchSettings

_EFFORT_A_RATE = 0.5
_LARGE = 30  # spaces more in every buffer


def frontier(
    connection: Connection,
    scenario: Scenario,
    rates: Iterable[Any] | None,
    points: int,
    settings: SearchSettings,
    on_progress: Callable[[float], None],
) -> Findings[FrontierPoint]:
    """A rate that is not met gets the fastest design of any point. An absurd number gives no points."""
    unpriced = scenario.replace(objective="meet-rate", penalty=0)
    if rates is not None:
        wanted = [unpriced.replace(required_rate=rate) for rate in rates]
    elif 2 <= points <= 100:
        ladder = _ladder(Problem(connection, unpriced.replace(required_rate=0), settings.engine), points)
        wanted = [unpriced.replace(required_rate=f"{rate}/h") for rate in ladder]
    else:
        raise ScenarioError(f"points must be from 2 to 100, not {points}")
    by_rate = {own.costs["required_rate"]: own for own in wanted}
    doubts = dict.fromkeys(doubt for own in wanted for doubt in search_doubts(own))
    if doubts:
        return Findings((), notes_and(scenario, doubts), misreading(list(doubts)))
    settings = replace(settings, effort=(settings.effort or 1) * _EFFORT_A_RATE)
    found: list[FrontierPoint] = []
    obstacle, warnings = None, scenario.notes
    for rate, own in sorted(by_rate.items()):
        best = optimize(connection, own, settings)
        if best.interrupted:
            raise KeyboardInterrupt
        obstacle = obstacle or best.obstacle  # that of the lowest rate holds for those above it
        warnings += best.warnings
        is_met = not best.obstacle and best.confidence_rate_met >= own.search.get("confidence", CONFIDENCE)
        found.append(FrontierPoint(rate, best.design, best.cost.equipment, best.production_rate, is_met))
        on_progress(len(found) / len(by_rate))
    return Findings((_best_for(point, found) for point in found), notes_and(scenario, warnings), obstacle)


def _best_for(point: FrontierPoint, found: list[FrontierPoint]) -> FrontierPoint:
    """A design that meets a higher rate meets a lower one too."""
    rate = point.required_rate
    if enough := [own for own in found if own.is_met and own.required_rate >= rate]:
        return replace(min(enough, key=lambda own: own.equipment), required_rate=rate)
    return replace(max(found, key=lambda own: own.production_rate.mean), required_rate=rate, is_met=False)


def _ladder(problem: Problem, points: int) -> list[float]:
    """Rates an hour in even steps, from about what the smallest design gives to just short of a large one."""
    space, pace = problem.space, problem.pace_with(problem.space.most_machines)
    if "max_buffer" not in problem.scenario.search:  # the last percent of rate would take the most steps
        space = replace(space, buffers=tuple((low, min(high, low + _LARGE)) for low, high in space.buffers))
    ends = [space.with_machines(machines) for machines in (space.fewest_machines, space.most_machines)]
    designs = list(dict.fromkeys(design for end in ends for design in starting_points(end)))
    run = pace.run_of(0.01 * pace.usual_budget() / len(designs), problem.seed)
    scores = zip(designs, problem.scores(designs, run._replace(share=problem.share)), strict=True)
    running = {design: score.rate for design, score in scores if score.feasible}
    if not running:
        raise ScenarioError("no design within the search's bounds can run: lower min_pallets")
    least = min(map(_size, running))
    low = 0.99 * max(rate for design, rate in running.items() if _size(design) == least)
    high = 0.99 * max(running.values())
    hourly = (3600 * (low + (high - low) * step / (points - 1)) for step in range(points))
    return [float(f"{rate:.3g}") for rate in hourly]


def _size(design: Design) -> tuple[int, int]:
    return sum(design.machines or ()), design.spaces
