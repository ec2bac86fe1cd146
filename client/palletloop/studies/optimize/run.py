"""One optimisation from start to finish."""

from dataclasses import replace
from functools import partial

from ...domain.decisions import TEAMS
from ...domain.errors import ScenarioError
from ...domain.formats import with_rates_as_given
from ...domain.notes import Note
from ...domain.optimization import Optimization
from ...domain.scenario import Scenario
from ...domain.wording import note
from ...remote.connection import Connection
from ...remote.memory import remembering
from ...search.protocol import Journal
from .bounds import machine_notes, team_notes
from .driver import Driver
from .findings import absurd_demand, absurd_numbers, beyond_reach, highest_rate
from .methods import Hybrid, Method, StandIn, method_for
from .other_teams import OTHER_TEAMS_SHARE
from .problem import Problem
from .progress import INTERRUPTIONS, MEASURING, Monitor
from .review import review, valued
from .settings import SearchSettings
from .values import with_one_figure_each

_LOOK_AHEAD = 0.002  # of the budget, to see whether any design reaches the demand
_NEAREST = 0.97  # of the highest rate; the rest would take buffers without end


@with_rates_as_given
def optimize(
    connection: Connection,
    scenario: Scenario,
    settings: SearchSettings,
    monitor: Monitor,
    journal: Journal | None = None,
    *,
    with_values: bool = True,
) -> Optimization:
    """Search, and measure the best design. After an interruption, that is the best so far.

    Without `with_values`, neither the upgrades nor other budgets are valued.
    """
    journal = journal or Journal()
    with monitor.watching():
        problem = Problem(connection, scenario, settings.engine, settings.is_hybrid)
        model_version = connection.dispatcher.transport.model_version
        journal.begin(model_version)
        method = method_for(problem, settings)
        method, obstacles = _suited(method)
    time_limit, budgets_share = settings.time_limit, method.other_budgets_share if with_values else 0
    if time_limit:
        teams_share = OTHER_TEAMS_SHARE if problem.space.variables(TEAMS) else 0
        time_limit /= 1 + teams_share + budgets_share
    share = 1 / (1 + budgets_share)
    driver, best = Driver(problem, journal, method.budget, time_limit), None
    try:
        with monitor.watching():
            driver.drive(method.search, partial(monitor.searched, share=share))
            if not obstacles:
                drive = partial(driver.drive_further, on_step=monitor.raise_if_stopped)
                method.search_other_teams(drive)
                if budgets_share:
                    method.search_other_budgets(drive, lambda done: monitor.tell(share + done * (1 - share)))
            journal.save()  # a kill during the measurement should lose nothing
            monitor.enter(MEASURING)
            with remembering():
                best = _reviewed(method, obstacles, interrupted=False)
                if with_values and not best.obstacle:
                    best = with_one_figure_each(problem, valued(method, best))
    except INTERRUPTIONS:
        if not method.search.history:
            raise
        best = best and best.cut_short()
    finally:
        journal.save()
    with remembering():
        best = best or _reviewed(method, obstacles, interrupted=True).cut_short()
    if not best.obstacle:
        best = best.with_notes(*machine_notes(scenario.typed_line, best.algorithm, best.objective))
        best = best.with_notes(*team_notes(scenario.typed_line, best.objective))
    if not (best.obstacle or best.interrupted):
        best = best.with_notes(*method.notes())
    return replace(
        best,
        model_version=model_version,
        evaluations=driver.evaluations,
        simulated_seconds=driver.simulated_seconds,
    )


def _suited(method: Method) -> tuple[Method, list[Note]]:
    """Return the obstacles that show before the search, and the method that makes the best of them."""
    problem, settings = method.problem, method.settings
    absurd = absurd_numbers(problem.scenario, is_run_used=not settings.is_hybrid) or absurd_demand(problem)
    if absurd and settings.is_hybrid:  # the thesis's methods are short, and are run for their own sake
        return StandIn(problem, settings), absurd
    if absurd or problem.objective.name != "meet-rate":
        return method, absurd
    products = _LOOK_AHEAD * min(method.budget.total, problem.sizing.usual_budget())
    if obstacle := beyond_reach(problem, products):
        return Hybrid(problem, settings, aim=_NEAREST * highest_rate(problem, products)), [obstacle]
    return method, []


def _reviewed(method: Method, obstacles: list[Note], *, interrupted: bool) -> Optimization:
    problem, last = method.problem, method.search.history[-1]
    if not last.best_rate and problem.connection.describe(problem.scenario, last.design).reason:
        raise ScenarioError(note("no-design-runs" if method.settings.is_hybrid else "no-design-bred-runs"))
    return review(method, obstacles, interrupted=interrupted)
