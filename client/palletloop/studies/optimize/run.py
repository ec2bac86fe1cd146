"""One optimisation from start to finish."""

import math
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from ...domain.documents import Document
from ...domain.errors import ModelMismatch, ScenarioError
from ...domain.optimization import Optimization, Progress
from ...domain.scenario import Scenario
from ...remote.connection import Connection
from ...search.budget import Budget
from ...search.genetic import GeneticSearch
from ...search.hybrid import HybridSearch
from ...search.protocol import Run
from ...storage.checkpoint import Checkpoint
from .driver import Driver
from .machine_choice import machine_notes
from .problem import Problem
from .review import review
from .settings import SearchSettings

_SALABIM_EFFORT = 5e-4  # it is thousands of times slower
_ROUGH_EFFORT = 0.005
_MEASURING_SHARE = 0.03


def identity(scenario: Scenario, settings: SearchSettings) -> Document:
    """All that decides a search's result."""
    return {"scenario": scenario.to_dict(), "settings": asdict(settings)}


def optimize(
    connection: Connection,
    scenario: Scenario,
    settings: SearchSettings,
    on_progress: Callable[[Progress], None] = lambda _: None,
    checkpoint_path: Path | None = None,
    resume: bool = False,
) -> Optimization:
    checkpoint = Checkpoint(checkpoint_path, identity(scenario, settings))
    transport = connection.dispatcher.transport
    if resume:
        checkpoint.resume()
    problem = Problem(connection, scenario, settings.engine, chooses_machines=settings.algorithm == "hybrid")
    checkpoint.model_version = checkpoint.model_version or transport.model_version
    if checkpoint.model_version != transport.model_version:
        raise ModelMismatch(
            f"{checkpoint_path} holds answers of model version {checkpoint.model_version}, but the service "
            f"has version {transport.model_version}: use a service of that version, or give --overwrite to "
            "start again"
        )
    checkpoint.save()  # a folder that cannot be written should fail now

    search, budget = prepare(problem, settings)
    driver, interrupted = Driver(problem, checkpoint, budget, settings.time_limit), False
    try:
        driver.drive(search, on_progress)
    except KeyboardInterrupt:
        if not search.history:
            raise
        interrupted = True
    finally:
        checkpoint.save()

    last = search.history[-1]
    if not last.best_rate and not problem.price([last.design], problem.scenario_run())[0].feasible:
        remedy = "min_pallets" if isinstance(search, HybridSearch) else "max_pallets or raise its population"
        raise ScenarioError(f"the search found no design that can run: lower {remedy}")
    if isinstance(search, HybridSearch):
        finalists = search.finalists or [last.design]
        products = _MEASURING_SHARE * (budget.spent if interrupted else min(budget.total, 4 * budget.spent))
    else:  # in proportion to the search, so that it stays affordable on either engine
        finalists = [last.design]
        runs = max(8, settings.population * (settings.generations + 1) / 2)
        products = runs * problem.pace.products(problem.scenario_run())
    document: Document = review(problem, finalists, products, may_keep=isinstance(search, HybridSearch)) | {
        "algorithm": settings.algorithm,
        "objective": problem.objective.name,
        "engine": settings.engine,
        "model_version": transport.model_version,
        "search_cost": last.best_cost,
        "search_rate": last.best_rate,
        "evaluations": driver.evaluations,
        "simulated_seconds": driver.simulated_seconds,
        "interrupted": interrupted,
        "history": [vars(step) | {"design": step.design.to_dict()} for step in search.history],
    }
    document["notes"] += machine_notes(scenario, settings.algorithm, problem.objective.name)
    if interrupted:
        document["notes"].insert(0, "The search was interrupted. This is the best design so far.")
    elif isinstance(search, HybridSearch) and budget.total < _ROUGH_EFFORT * problem.pace.usual_budget():
        document["notes"].append(
            "The search had little simulation, so its answer is rough: give it more effort or time."
        )
    return Optimization.from_dict(document)


def prepare(problem: Problem, settings: SearchSettings) -> tuple[GeneticSearch | HybridSearch, Budget]:
    pace, run = problem.pace, problem.scenario_run()
    effort = settings.effort or (
        math.inf if settings.time_limit else _SALABIM_EFFORT if settings.engine == "salabim" else 1
    )
    budget = Budget(pace, effort * pace.usual_budget())
    population, generations = settings.population, settings.generations
    if settings.algorithm == "hybrid":
        # The thesis's 13,000 s suit a cycle of 5 s, and a scenario's own run may be far too long for a start.
        first = pace.run_of(8 * 1500, problem.seed)
        if "length" not in problem.scenario.run or pace.products(run) > pace.products(first):
            run = Run(first.length, first.warmup, 1, run.seed)
        # The mGA only gives a start, so on a small budget it gets fewer generations.
        generations = int(min(generations, 0.02 * budget.total / pace.products(run) / population))
    elif problem.objective.name != "cost":
        raise ScenarioError(
            f"{settings.algorithm} minimises cost alone: use hybrid for {problem.objective.name}"
        )
    seed = problem.seed if settings.search_seed is None else settings.search_seed
    modified = settings.algorithm != "ga"
    space = problem.space.with_machines(problem.choice.promising[0]) if problem.choice else problem.space
    genetic = GeneticSearch(
        space, run, seed, modified=modified, population=population, generations=generations
    )
    if settings.algorithm != "hybrid":
        return genetic, budget
    known = [problem.space.within(problem.present)] if problem.present else []
    hybrid = HybridSearch(
        problem.space, problem.objective, budget, genetic, problem.seed, known, problem.choice
    )
    return hybrid, budget
