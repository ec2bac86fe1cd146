"""The cheapest equipment for each rate: one search a rate, for the design that meets it."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..domain.decisions import MACHINES, SPACES
from ..domain.design import Design
from ..domain.errors import ScenarioError
from ..domain.formats import in_rate_unit, rate_unit, with_rates_as_given
from ..domain.notes import Note
from ..domain.runs import lot_for
from ..domain.scenario import CONFIDENCE, Scenario
from ..domain.studies import Findings, FrontierPoint
from ..domain.wording import note
from ..remote.connection import Connection
from ..search.moves import even_rungs
from ..search.space import RESOURCES
from .optimize.findings import absurd_numbers, as_obstacle
from .optimize.problem import Problem
from .optimize.progress import Monitor
from .optimize.run import optimize
from .optimize.settings import SearchSettings

_EFFORT_A_RATE = 0.5
_LARGE = 30  # spaces more in every buffer
_LONG_STOP, _LARGE_IN_STOPS = 100, 2  # past so many products in a stop, a large buffer is measured in stops


@with_rates_as_given
def frontier(
    connection: Connection,
    scenario: Scenario,
    rates: Iterable[Any] | None,
    points: int,
    settings: SearchSettings,
    on_progress: Callable[[float], None],
    stop: threading.Event | None,
) -> Findings[FrontierPoint]:
    """Return a point for each rate, or none if a number is absurd. An unmet rate gets the fastest design."""
    unpriced = scenario.replace(objective="meet-rate", penalty=0)
    if rates is not None:
        wanted = [unpriced.replace(required_rate=rate) for rate in rates]
    elif 2 <= points <= 100:
        ladder = _ladder(Problem(connection, unpriced.replace(required_rate=0), settings.engine), points)
        wanted = [unpriced.replace(required_rate=f"{rate}{rate_unit().suffix}") for rate in ladder]
    else:
        raise ScenarioError(note("frontier-points", given=points))
    by_rate = {question.costs["required_rate"]: question for question in wanted}
    absurd = [found for question in wanted for found in absurd_numbers(question, is_run_used=False)]
    if absurd:
        return _findings(scenario, (), absurd, as_obstacle(list(dict.fromkeys(absurd))))
    settings = replace(settings, effort=(settings.effort or 1) * _EFFORT_A_RATE)
    found: list[FrontierPoint] = []
    obstacle, notes, monitor = None, list[Note](), Monitor(stop=stop)
    for rate, question in sorted(by_rate.items()):
        best = optimize(connection, question, settings, monitor, with_values=False)
        if best.interrupted:
            monitor.raise_if_stopped()
            raise KeyboardInterrupt
        notes += [said for said in best.all_notes if said.message in best.warnings]
        if best.obstacle and not obstacle:  # that of the lowest rate holds for those above it
            obstacle = best.obstacle
            notes += [said for said in best.all_notes if said.blocks_advice]
        confidence = question.search.get("confidence", CONFIDENCE)
        is_met = not best.obstacle and best.confidence_rate_met >= confidence
        found.append(FrontierPoint(rate, best.design, best.cost.equipment, best.production_rate, is_met))
        on_progress(len(found) / len(by_rate))
    return _findings(scenario, (_best_for(point, found) for point in found), notes, obstacle)


def _findings(
    scenario: Scenario, points: Iterable[FrontierPoint], notes: list[Note], obstacle: str | None
) -> Findings[FrontierPoint]:
    every = dict.fromkeys((*scenario.all_notes, *notes))
    return Findings(points, obstacle=obstacle, all_notes=every, typed_line=scenario.typed_line)


def _best_for(point: FrontierPoint, found: list[FrontierPoint]) -> FrontierPoint:
    """Return the cheapest design for the point's rate. One that meets a higher rate meets this too."""
    rate = point.required_rate
    if enough := [other for other in found if other.is_met and other.required_rate >= rate]:
        return replace(min(enough, key=lambda other: other.equipment), required_rate=rate)
    return replace(max(found, key=lambda other: other.production_rate.mean), required_rate=rate, is_met=False)


def _ladder(problem: Problem, points: int) -> list[float]:
    """Return even rates in the unit shown, from about the smallest design's to nearly a large one's."""
    space, sizing = problem.space, problem.sizing_with(problem.space.most(MACHINES))
    stop = space.line.longest_stop
    large = _LARGE if stop < _LONG_STOP else round(_LARGE_IN_STOPS * stop)
    if "max_buffer" not in problem.scenario.search:  # the last percent of rate would take the most steps
        space = space.with_ranges(SPACES, ((low, min(high, low + large)) for low, high in space.buffers))
    ends = map(space.with_resources, (space.fewest_resources, space.resources_of(space.largest())))
    designs = list(dict.fromkeys(design for end in ends for rung in even_rungs(end) for design in rung))
    sizing = sizing.in_lots(lot_for(problem.facts, space.largest()))
    run = sizing.run_of(0.01 * sizing.usual_budget() / len(designs), problem.seed)
    scores = zip(designs, problem.scores(designs, run._replace(share=problem.share)), strict=True)
    running = {design: score.rate for design, score in scores if score.feasible}
    if not running:
        raise ScenarioError(note("no-design-runs"))
    least = min(map(_size, running))
    low = 0.99 * max(rate for design, rate in running.items() if _size(design) == least)
    high = 0.99 * max(running.values())
    rates = (in_rate_unit(low + (high - low) * step / (points - 1)) for step in range(points))
    return [float(f"{rate:.3g}") for rate in rates]


def _size(design: Design) -> tuple[int, int]:
    return sum(sum(decision.given(design)) for decision in RESOURCES), design.spaces
