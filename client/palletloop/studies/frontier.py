"""The cheapest equipment for each rate: one search a rate, for the design that meets it with 95%
confidence."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..domain.design import Design
from ..domain.errors import ScenarioError
from ..domain.scenario import Scenario
from ..domain.studies import FrontierPoint
from ..remote.connection import Connection
from ..search.moves import starting_points
from .optimize.problem import Problem
from .optimize.review import CONFIDENCE
from .optimize.run import optimize
from .optimize.settings import SearchSettings

_EFFORT_A_RATE = 0.25


def frontier(
    connection: Connection,
    scenario: Scenario,
    rates: Iterable[Any] | None,
    points: int,
    settings: SearchSettings,
    on_progress: Callable[[float], None],
) -> list[FrontierPoint]:
    scenario = scenario.replace(objective="meet-rate", penalty=0)
    if rates is not None:
        wanted = [scenario.replace(required_rate=rate).costs["required_rate"] for rate in rates]
    elif 2 <= points <= 100:
        wanted = _ladder(Problem(connection, scenario.replace(required_rate=0), settings.engine), points)
    else:
        raise ScenarioError(f"points must be from 2 to 100, not {points}")
    settings = replace(settings, effort=(settings.effort or 1) * _EFFORT_A_RATE)
    found: list[FrontierPoint] = []
    for rate in sorted(set(wanted)):
        best = optimize(connection, scenario.replace(required_rate=rate), settings)
        if best.interrupted:
            raise KeyboardInterrupt
        is_met = best.confidence_rate_met >= CONFIDENCE
        found.append(FrontierPoint(rate, best.design, best.cost.equipment, best.production_rate, is_met))
        on_progress(len(found) / len(wanted))
    # A design that meets a higher rate meets a lower one too.
    return [
        replace(
            min((own for own in found[place:] if own.is_met), key=lambda own: own.equipment, default=point),
            required_rate=point.required_rate,
        )
        for place, point in enumerate(found)
    ]


def _ladder(problem: Problem, points: int) -> list[float]:
    """Even steps, from about what the smallest design gives to just short of what the largest does."""
    space, pace = problem.space, problem.pace_with(problem.space.most_machines)
    ends = [space.with_machines(machines) for machines in (space.fewest_machines, space.most_machines)]
    designs = list(dict.fromkeys(design for end in ends for design in starting_points(end)))
    run = pace.run_of(0.01 * pace.usual_budget() / len(designs), problem.seed)
    running = [cost for cost in problem.price(designs, run) if cost.feasible]
    if not running:
        raise ScenarioError("no design within the search's bounds can run: lower min_pallets")
    least = min(_size(cost.design) for cost in running)
    low = 0.99 * max(cost.production_rate.mean for cost in running if _size(cost.design) == least)
    high = 0.99 * max(cost.production_rate.mean for cost in running)
    hourly = (3600 * (low + (high - low) * step / (points - 1)) for step in range(points))
    return [float(f"{rate:.3g}") / 3600 for rate in hourly]


def _size(design: Design) -> tuple[int, int]:
    return sum(design.machines or ()), design.spaces
