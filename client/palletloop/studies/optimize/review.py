"""Measures a search's answer on random numbers that it never saw, and says what a reader should know."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from ...domain.answers import Cost
from ...domain.description import RunPlan
from ...domain.design import Design
from ...domain.optimization import ExactData, Optimization
from ...domain.statistics import Compared
from ...search.budget import LONGEST_RUN
from ...search.protocol import Run
from .enlarging import enlarged
from .methods import Method
from .notes import notes_on
from .obstacle import beyond_reach, not_found
from .plants import fewest_plants, noise_notes, quiet_products
from .problem import Problem
from .selection import challengers, is_clearly_better, least_change, runners_up

_CHECKED_PRODUCTS, _CHECKED_IN_HASTE = 500, 50
_WORK_IN_HASTE = 5e7  # for a design: about a tenth of a second
_SALABIM_PRODUCTS_IN_HASTE = 1  # the shortest run that there is
_BRIEF = 0.2  # of the final measurement, for each design of a side question
_Priced = TypeVar("_Priced", Cost, Compared)


class _Measured(NamedTuple):
    winner: Cost
    run: Run
    present: Cost | None
    runners_up: list[Compared]


def review(method: Method, interrupted: bool, obstacle: str | None = None) -> Optimization:
    """After an interruption it does only what takes a moment. `obstacle` is one known before the search."""
    problem, history = method.problem, method.search.history
    products = method.measuring_products(interrupted)
    if interrupted:
        most = _WORK_IN_HASTE / problem.pace.work_per_product
        products = min(products, most if problem.engine == "compiled" else _SALABIM_PRODUCTS_IN_HASTE)
    elif problem.is_uncertain and problem.engine == "compiled":
        products = max(products, quiet_products(problem.pace_for(method.finalists()[:1]), problem.objective))
    is_thorough = not (interrupted or obstacle)
    winner, run, present, close = measured = _measure(method, products, is_thorough)
    if is_thorough and (obstacle := _obstacle(problem, winner, _BRIEF * products)):
        winner, close = _without_change(method, measured), []
    spare = _BRIEF * products * is_thorough
    notes = [] if obstacle else list(notes_on(problem, winner, present, spare))
    notes += noise_notes(problem.pace, run)
    shares = problem.run_for([winner.design], 0.01 * products)
    simulation = problem.connection.simulate(
        problem.scenario, winner.design, engine=problem.engine, **shares.options()
    )
    agrees = _engines_agree(problem, winner.design, _CHECKED_IN_HASTE if interrupted else _CHECKED_PRODUCTS)
    if not agrees:
        notes.insert(
            0, "The two engines disagree on this design. That is a fault: do not rely on these figures."
        )
    return Optimization(
        design=winner.design,
        cost=winner.cost,
        total=winner.total,
        production_rate=winner.production_rate,
        confidence_rate_met=winner.confidence_rate_met or 0.0,
        search_cost=history[-1].best_cost,
        search_rate=history[-1].best_rate,
        notes=tuple(notes),
        interrupted=interrupted,
        present=present and _brief(present),
        runners_up=tuple(map(_brief, close)),
        simulation=simulation,
        history=tuple(history),
        warnings=winner.warnings,
        run=RunPlan(**run.options()),
        costs=problem.facts.costs,
        capacity=simulation.capacity,
        engines_agree=agrees,
        algorithm=method.settings.algorithm,
        objective=problem.objective.name,
        engine=problem.engine,
        obstacle=obstacle,
        exact=None if interrupted or obstacle else _exact_data(method, measured, products),
        chance_rate_met=winner.chance_rate_met,
        rate_percentiles=winner.rate_percentiles,
    )


def _measure(method: Method, products: float, is_thorough: bool) -> _Measured:
    """The search's leader, any design that may yet beat it, and the present one."""
    problem, finalists = method.problem, method.finalists()
    leader, today = finalists[0], problem.present
    known = [leader, today] if today else [leader]
    plants = fewest_plants(problem.objective) if is_thorough else 0
    run, brief = problem.run_for(known, products, plants), problem.run_for(known, _BRIEF * products)
    close = runners_up(problem, leader, finalists, brief) if is_thorough else []
    rivals = [leader, *challengers(problem, leader, close)]
    designs = list(dict.fromkeys([*known, *rivals]))
    priced = dict(zip(designs, problem.price(designs, run), strict=True))
    present, runs = priced[today] if today else None, dict.fromkeys(designs, run)
    contenders = [priced[design] for design in rivals]
    if is_thorough and method.may_keep_present:
        believed = method.search.history[-1].best_cost
        larger, later = enlarged(problem, priced[leader], believed, finalists, run)
        if larger.design not in priced:  # a second try of the same design would be a second chance
            contenders.append(larger)
            runs[larger.design] = later
    if present and method.may_keep_present and problem.allows(present):
        contenders.append(present)
    winner = least_change(problem, contenders)
    if is_thorough and winner.design != leader:
        close = runners_up(problem, winner.design, finalists, brief)
    # The longer measurement has overruled any of its designs that the brief one favours.
    close = [own for own in close if not (own.design in priced and is_clearly_better(problem, own))]
    return _Measured(winner, runs[winner.design], present, close)


def _exact_data(method: Method, measured: _Measured, products: float) -> ExactData | None:
    problem, winner, design = method.problem, measured.winner, method.exact_design()
    if design is None:
        return None
    run = problem.pace_with(design.machines).if_exact().run_of(_BRIEF * products, problem.unseen_seed)
    run = run._replace(warmup=max(run.warmup, min(measured.run.warmup, run.length / 4)), is_exact=True)
    figures = [winner] if winner.design == design else problem.price([design], measured.run)
    return ExactData(design, *map(_brief, [*figures, *problem.price([design, winner.design], run)]))


def _obstacle(problem: Problem, winner: Cost, products: float) -> str | None:
    """One that took a search, or longer runs, to show."""
    objective = problem.objective
    if objective.name == "max-rate" or problem.meets_rate(winner):
        return None
    is_short = (winner.production_rate.high or 0) < objective.required_rate
    if is_short and (cause := beyond_reach(problem, products)):
        return cause
    return not_found(problem, winner, products) if objective.name == "meet-rate" else None


def _without_change(method: Method, measured: _Measured) -> Cost:
    present = measured.present
    return (
        present if present and method.may_keep_present and method.problem.allows(present) else measured.winner
    )


def _brief(priced: _Priced) -> _Priced:
    """With its design, and without each replication's rate, as a result stores it."""
    figures = priced.to_dict().items()
    kept = {key: value for key, value in figures if "replications" not in key and "plain" not in key}
    return replace(priced, document={"design": priced.design.to_dict()} | kept)


def _engines_agree(problem: Problem, design: Design, products: int) -> bool:
    length = float(f"{products / problem.pace_with(design.machines).rate:.2g}")
    run = Run(min(length, LONGEST_RUN), 0, 1, problem.unseen_seed).options()
    defined, compiled = (
        problem.connection.simulate(problem.scenario, design, engine=engine, **run)
        for engine in ("salabim", "compiled")
    )
    (counted_only,) = problem.connection.cost_batch(problem.scenario, [design], **run)
    is_same = defined.to_dict() | {"engine": None} == compiled.to_dict() | {"engine": None}
    return is_same and counted_only.replications == defined.replications
