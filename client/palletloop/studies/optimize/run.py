"""One optimisation from start to finish."""

from collections.abc import Callable
from dataclasses import replace

from ...domain.errors import ScenarioError
from ...domain.optimization import Optimization, Progress
from ...domain.scenario import Scenario
from ...remote.connection import Connection
from ...search.journal import Journal
from .driver import Driver
from .machine_choice import machine_notes
from .methods import Method, method_for
from .obstacle import beyond_reach, misreading, search_doubts
from .problem import Problem
from .review import review
from .settings import SearchSettings
from .stand_in import StandIn

_LOOK_AHEAD = 0.002  # of the budget, to see whether any design reaches the demand


def optimize(
    connection: Connection,
    scenario: Scenario,
    settings: SearchSettings,
    on_progress: Callable[[Progress], None] = lambda _: None,
    journal: Journal | None = None,
) -> Optimization:
    kind, journal = method_for(settings), journal or Journal()
    is_hybrid = settings.algorithm == "hybrid"
    problem = Problem(connection, scenario, settings.engine, is_hybrid)
    model_version = connection.dispatcher.transport.model_version
    journal.begin(model_version)

    method = kind(problem, settings)
    obstacle = _plain_obstacle(method, is_hybrid)
    if obstacle and is_hybrid:  # the thesis's methods are short, and are run for their own sake
        method = StandIn(problem, settings)
    driver, interrupted = Driver(problem, journal, method.budget, settings.time_limit), False
    try:
        driver.drive(method.search, on_progress)
        journal.save()  # a kill during the measurement should lose nothing
        best = _reviewed(method, interrupted, obstacle)
    except KeyboardInterrupt:
        if not method.search.history:
            raise
        interrupted = True
    finally:
        journal.save()
    if interrupted:
        best = cut_short(_reviewed(method, interrupted, obstacle))

    notes = list(best.notes)
    if not best.obstacle:
        notes += machine_notes(scenario, best.algorithm, kind.chooses_machines, best.objective)
        notes += [] if interrupted else method.notes()
    return replace(
        best,
        notes=tuple(notes),
        model_version=model_version,
        evaluations=driver.evaluations,
        simulated_seconds=driver.simulated_seconds,
    )


def cut_short(best: Optimization) -> Optimization:
    note = "The search was interrupted. This is the best design so far."
    return replace(best, interrupted=True, notes=(note, *best.notes))


def _plain_obstacle(method: Method, is_hybrid: bool) -> str | None:
    """One that shows before the search."""
    problem = method.problem
    products = _LOOK_AHEAD * min(method.budget.total, problem.pace.usual_budget())
    doubts = search_doubts(problem.scenario) if is_hybrid else problem.scenario.doubts
    if doubts or problem.objective.name == "max-rate":
        return misreading(doubts)
    return beyond_reach(problem, products if is_hybrid else 0)


def _reviewed(method: Method, interrupted: bool, obstacle: str | None) -> Optimization:
    problem, last = method.problem, method.search.history[-1]
    if not last.best_rate and problem.connection.describe(problem.scenario, last.design).reason:
        raise ScenarioError(f"the search found no design that can run: {method.remedy}")
    return review(method, interrupted, obstacle)
