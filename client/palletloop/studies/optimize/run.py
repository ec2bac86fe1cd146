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
from .methods import method_for
from .problem import Problem
from .review import review
from .settings import SearchSettings


def optimize(
    connection: Connection,
    scenario: Scenario,
    settings: SearchSettings,
    on_progress: Callable[[Progress], None] = lambda _: None,
    journal: Journal | None = None,
) -> Optimization:
    kind, journal = method_for(settings), journal or Journal()
    problem = Problem(connection, scenario, settings.engine, kind.chooses_machines)
    model_version = connection.dispatcher.transport.model_version
    journal.begin(model_version)

    method = kind(problem, settings)
    driver, interrupted = Driver(problem, journal, method.budget, settings.time_limit), False
    try:
        driver.drive(method.search, on_progress)
    except KeyboardInterrupt:
        if not method.search.history:
            raise
        interrupted = True
    finally:
        journal.save()

    last = method.search.history[-1]
    if not last.best_rate and not problem.price([last.design], problem.scenario_run())[0].feasible:
        raise ScenarioError(f"the search found no design that can run: {method.remedy}")
    best = review(method, interrupted)
    notes = [*best.notes, *machine_notes(scenario, best.algorithm, kind.chooses_machines, best.objective)]
    if interrupted:
        notes.insert(0, "The search was interrupted. This is the best design so far.")
    else:
        notes += method.notes()
    return replace(
        best,
        notes=tuple(notes),
        model_version=model_version,
        evaluations=driver.evaluations,
        simulated_seconds=driver.simulated_seconds,
    )
