"""Measures a search's answer on random numbers that it never saw, and says what a reader should know."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from ...domain.answers import Cost, Simulation
from ...domain.description import RunPlan
from ...domain.design import Design
from ...domain.notes import Note, messages
from ...domain.optimization import ExactData, Optimization, OtherTeam
from ...domain.runs import Run
from ...domain.statistics import Compared
from ...domain.wording import note
from .budgets import budget_curve
from .findings import as_obstacle, notes_on, obstacle_found, unsettled
from .methods import Method, StandIn
from .other_teams import one_person_away, other_teams
from .problem import Problem
from .samples import fewest_samples, noise_notes, quiet_products
from .selection import challengers, enlarged, is_clearly_better, least_change, runners_up
from .values import one_upgrade_away, upgrade_values

_CHECKED_PRODUCTS, _CHECKED_IN_HASTE = 500, 50
_CHECKED_VISITS, _FILLINGS = 10_000, 4  # fewer products do, if they fill the stations so many times
_WORK_IN_HASTE = 5e7  # for a design: about a tenth of a second
_SALABIM_PRODUCTS_IN_HASTE = 1  # the shortest run that there is
_BRIEF = 0.2  # of the final measurement, for each design of a side question
_AT_WORK = 0.01  # of it, to show where the winner's time goes
_AT_WORK_IN_LOTS = 0.1  # as the line then makes thousands of products between two stops
_Priced = TypeVar("_Priced", Cost, Compared)


class _Measured(NamedTuple):
    winner: Cost
    run: Run
    present: Cost | None
    runners_up: list[Compared]


def review(method: Method, obstacles: list[Note], *, interrupted: bool) -> Optimization:
    """Return the measured answer, in a moment if it is `interrupted`. `obstacles` came before the search."""
    problem, products = method.problem, _measuring_products(method, interrupted)
    leader, stations = method.finalists()[0], problem.sizing.stations
    enough = max(_CHECKED_VISITS // stations, _FILLINGS * stations)
    checked = _CHECKED_IN_HASTE if interrupted else min(_CHECKED_PRODUCTS, enough)
    agrees, examined = problem.connection.dispatcher.together(
        partial(_engines_agree, problem, leader, checked),
        partial(_examined, method, obstacles, products, interrupted=interrupted),
    )
    best: Optimization = examined
    if agrees:
        return best
    said = note("engines-disagree")
    return replace(
        best, engines_agree=False, notes=(said.message, *best.notes), all_notes=(said, *best.all_notes)
    )


def _examined(method: Method, obstacles: list[Note], products: float, *, interrupted: bool) -> Optimization:
    problem, history = method.problem, method.search.history
    is_thorough = not (interrupted or obstacles)
    spare = _BRIEF * products if is_thorough else 0
    together = problem.connection.dispatcher.together
    measured = _measure(method, products, is_thorough)
    winner, run, present, close = measured
    if is_thorough and (obstacle := obstacle_found(problem, winner, spare)):
        obstacles, close = [obstacle], []
    is_advice = not (interrupted or obstacles)
    (simulation, notes), exact, teams = together(
        partial(_at_work, problem, measured, products, spare, with_notes=not obstacles),
        lambda: _exact_data(method, measured, products) if is_advice else None,
        lambda: _other_teams(method, measured) if is_advice else (),
    )
    if is_advice and method.settings.is_hybrid:
        notes += unsettled(problem, winner, history[-1])
    if obstacles and problem.lacks_price and not isinstance(method, StandIn):
        notes.append(note("searched-without-shortfall-price"))
    notes += noise_notes(problem.sizing.in_lots(1), run)
    warnings = (*problem.scenario.all_notes, *winner.all_notes)
    return Optimization(
        design=winner.design,
        cost=winner.cost,
        total=winner.total,
        production_rate=winner.production_rate,
        confidence_rate_met=winner.confidence_rate_met or 0.0,
        search_cost=history[-1].best_cost,
        search_rate=history[-1].best_rate,
        notes=messages(notes),
        interrupted=interrupted,
        present=present and _brief(present),
        runners_up=tuple(map(_brief, close)),
        simulation=simulation,
        history=tuple(history),
        document={key: figure for key, figure in winner.document.items() if key == "total_alone"},
        warnings=messages(warnings),
        all_notes=tuple(dict.fromkeys((*obstacles, *notes, *warnings))),
        run=RunPlan(**run.options()),
        costs=problem.facts.costs,
        capacity=simulation.capacity,
        engines_agree=True,
        algorithm=method.settings.algorithm,
        objective=problem.objective.name,
        engine=problem.engine,
        obstacle=as_obstacle(obstacles),
        exact=exact,
        other_teams=teams,
        chance_rate_met=winner.chance_rate_met,
        rate_percentiles=winner.rate_percentiles,
    )


def _at_work(
    problem: Problem, measured: _Measured, products: float, spare: float, *, with_notes: bool
) -> tuple[Simulation, list[Note]]:
    """Return where the winner's time goes, and the notes on it, whose trials each make `spare` products."""
    winner = measured.winner
    simulation = _simulated(problem, winner.design, products)
    if not with_notes:
        return simulation, []
    return simulation, list(notes_on(problem, winner, simulation.capacity, measured.present, spare))


def _simulated(problem: Problem, design: Design, products: float) -> Simulation:
    share = _AT_WORK if problem.grid.step == 1 else _AT_WORK_IN_LOTS
    run = problem.true_run_for([design], share * products).options()
    return problem.connection.simulate(problem.scenario, design, engine=problem.engine, **run)


def valued(method: Method, best: Optimization) -> Optimization:
    """Return the answer with what each upgrade is worth, and what other budgets would buy."""
    problem, products = method.problem, _measuring_products(method, interrupted=False)
    if problem.space.funds is None or best.run is None:
        return best
    winner, run = Cost(best.design, best.document | {"feasible": True}), Run(**best.run.to_dict())
    if problem.sizing.lot > 1:  # the true line would take too long for so many designs
        run = problem.run_for([best.design], products)
    values, curve = problem.connection.dispatcher.together(
        partial(upgrade_values, problem, winner, problem.run_for([best.design], _BRIEF * products)),
        partial(budget_curve, problem, method.for_budgets, winner, best.present, run),
    )
    return replace(best, upgrade_values=values, budget_curve=curve)


def _measuring_products(method: Method, interrupted: bool) -> float:
    problem, products = method.problem, method.measuring_products(interrupted)
    if problem.engine != "compiled":
        return min(products, _SALABIM_PRODUCTS_IN_HASTE) if interrupted else products
    if interrupted:
        return min(products, _WORK_IN_HASTE / problem.sizing.work_per_product)
    if problem.is_uncertain:
        return max(products, quiet_products(problem.settling(method.finalists()[:1]), problem.objective))
    return products


def _measure(method: Method, products: float, is_thorough: bool) -> _Measured:
    """Measure the search's leader, any design that may yet beat it, and the present one."""
    problem, finalists = method.problem, method.finalists()
    leader, today = finalists[0], problem.present
    known = [leader, today] if today else [leader]
    samples = fewest_samples(problem.objective) if is_thorough else 0
    # Lots choose more surely than the true line can, but only the true line can vouch for a rate.
    may_take_lots = is_thorough and problem.objective.name != "meet-rate"
    run_for = problem.run_for if may_take_lots else problem.true_run_for
    run, brief = run_for(known, products, samples), problem.run_for(known, _BRIEF * products)
    if method.settings.is_hybrid:
        others = [
            *method.with_other_teams,
            *method.for_budgets.values(),
            *one_upgrade_away(problem.space, leader),
        ]
        finalists = list(dict.fromkeys([*finalists, *filter(problem.space.is_affordable, others)]))
    # Where the winner's time goes is asked of each design that may win. The answer is remembered.
    together, watch = problem.connection.dispatcher.together, partial(_simulated, problem, products=products)
    priced, _, close = together(
        partial(_priced, problem, known, run),  # first, as its requests are the longest
        partial(watch, leader),
        partial(runners_up, problem, leader, finalists if is_thorough else [], brief),
    )
    rivals = [leader, *challengers(problem, leader, close)]
    new = [design for design in dict.fromkeys(rivals) if design not in priced]
    priced |= together(partial(_priced, problem, new, run), *(partial(watch, design) for design in new))[0]
    present, runs = priced[today] if today else None, dict.fromkeys(priced, run)
    contenders = [priced[design] for design in rivals]
    if is_thorough and method.settings.is_hybrid:
        believed = method.search.history[-1].best_cost
        larger, later = enlarged(problem, priced[leader], believed, finalists, run)
        if larger.design not in priced:  # a second try of the same design would be a second chance
            contenders.append(larger)
            runs[larger.design] = later
    if present and _may_keep(method, present):
        contenders.append(present)
    winner = least_change(problem, contenders)
    if is_thorough and winner.design != leader:
        close = runners_up(problem, winner.design, finalists, brief)
    # The longer measurement has overruled any of its designs that the brief one favours.
    close = [rival for rival in close if not (rival.design in priced and is_clearly_better(problem, rival))]
    measured = _Measured(winner, runs[winner.design], present, close)
    if measured.run.lot == 1:
        return measured
    return _on_true_line(method, measured, problem.true_run_for(known, products, samples))


def _priced(problem: Problem, designs: list[Design], run: Run) -> dict[Design, Cost]:
    distinct = list(dict.fromkeys(designs))
    return dict(zip(distinct, problem.price(distinct, run), strict=True))


def _on_true_line(method: Method, in_lots: _Measured, run: Run) -> _Measured:
    """Measure the winner and the present design again, with every product moved."""
    problem = method.problem
    designs = dict.fromkeys(priced.design for priced in (in_lots.winner, in_lots.present) if priced)
    measured = problem.price(list(designs), run)
    winner, present = measured[0], measured[-1] if in_lots.present else None
    if present and _may_keep(method, present):
        winner = least_change(problem, [winner, present])
    close = [rival for rival in in_lots.runners_up if rival.design != winner.design]
    return _Measured(winner, run, present, close)


def _other_teams(method: Method, measured: _Measured) -> tuple[OtherTeam, ...]:
    """Measure the best design found for each team with one person more, and one fewer, than the winner's."""
    problem, winner = method.problem, measured.winner.design
    found = reversed([*method.with_other_teams, *method.finalists()])
    best_with = {problem.space.resources_of(design): design for design in found}
    away = one_person_away(problem.space, winner)
    designs = [best_with[resources] for resources in away if resources in best_with]
    if not designs:
        return ()
    running = [_brief(priced) for priced in problem.price(designs, measured.run) if priced.feasible]
    return tuple(other_teams(problem.space, winner, running))


def _exact_data(method: Method, measured: _Measured, products: float) -> ExactData | None:
    problem, winner, design = method.problem, measured.winner, method.exact_design()
    if design is None:
        return None
    run = problem.sizing_with(design.machines).if_exact().run_of(_BRIEF * products, problem.unseen_seed)
    run = run.warmed_up(measured.run.warmup)._replace(is_exact=True)
    figures = [winner] if winner.design == design else problem.price([design], measured.run)
    return ExactData(design, *map(_brief, [*figures, *problem.price([design, winner.design], run)]))


def _may_keep(method: Method, present: Cost) -> bool:
    """Return whether the present design can be the answer. The thesis's methods do not consider it."""
    return method.settings.is_hybrid and method.problem.allows(present)


def _brief(priced: _Priced) -> _Priced:
    """Return it as a result stores it: with its design, and without each replication's rate."""
    figures = priced.to_dict().items()
    kept = {key: value for key, value in figures if "replications" not in key and "plain" not in key}
    return replace(priced, document={"design": priced.design.to_dict()} | kept)


def _engines_agree(problem: Problem, design: Design, products: int) -> bool:
    run = problem.sizing_with(design.machines).in_lots(1).single_run(products, problem.unseen_seed).options()
    defined, compiled = (
        problem.connection.simulate(problem.scenario, design, engine=engine, **run)
        for engine in ("salabim", "compiled")
    )
    (counted_only,) = problem.connection.cost_batch(problem.scenario, [design], **run)
    is_same = defined.to_dict() | {"engine": None} == compiled.to_dict() | {"engine": None}
    return is_same and counted_only.replications == defined.replications
