"""Measures a search's answer on random numbers that it never saw, and says what a reader should know."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from ...domain.answers import Cost
from ...domain.description import RunPlan
from ...domain.design import Design
from ...domain.formats import per_hour
from ...domain.optimization import Optimization
from ...domain.statistics import Compared
from ...search import moves
from ...search.budget import LONGEST_RUN
from ...search.machines import one_more
from ...search.protocol import Run
from ...search.space import Space
from ..statistics import compare
from .machine_choice import named
from .methods import Method
from .problem import Problem

CONFIDENCE = 0.95
_CHECKED_PRODUCTS = 500
_VAST_BUFFER = 300
_Priced = TypeVar("_Priced", Cost, Compared)


def review(method: Method, interrupted: bool) -> Optimization:
    problem, history = method.problem, method.search.history
    finalists, products = method.finalists(), method.measuring_products(interrupted)
    pace = problem.pace_with(finalists[0].machines)
    run, brief = (pace.run_of(share * products, problem.unseen_seed) for share in (1, 0.2))
    present = problem.present
    winner, *others = problem.price([finalists[0], *([present] if present else [])], run)
    if method.may_keep_present and others and _is_clearly_cheaper(problem, others[0], winner):
        winner = others[0]
    if problem.objective.name == "meet-rate":
        winner, run = _first_to_hold(problem, winner, finalists, run)
    shares = pace.run_of(0.01 * products, problem.unseen_seed)
    simulation = problem.connection.simulate(
        problem.scenario, winner.design, engine=problem.engine, **shares.options()
    )
    agrees = _engines_agree(problem, winner.design)
    notes = [*_shortfall(problem, winner, brief), *_bounds_met(problem, winner.design)]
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
        present=_brief(others[0]) if others else None,
        runners_up=tuple(_runners_up(problem, winner.design, finalists, brief)),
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
        chance_rate_met=winner.chance_rate_met,
        rate_percentiles=winner.rate_percentiles,
    )


def _is_clearly_cheaper(problem: Problem, present: Cost, winner: Cost) -> bool:
    design = present.design
    allowed = replace(problem.space.within(design), operators=design.operators)
    is_allowed = present.feasible and allowed == design
    return (
        problem.objective.name == "cost"
        and is_allowed
        and (present.total.high or 0) < (winner.total.low or 0)
    )


def _brief(priced: _Priced) -> _Priced:
    """With its design, and without each replication's rate, as a result stores it."""
    figures = priced.to_dict().items()
    kept = {key: value for key, value in figures if "replications" not in key and "plain" not in key}
    return replace(priced, document={"design": priced.design.to_dict()} | kept)


def _first_to_hold(problem: Problem, winner: Cost, finalists: list[Design], run: Run) -> tuple[Cost, Run]:
    """If the winner's rate is in doubt, try dearer designs in turn, each on new random numbers."""
    space, required = problem.space, problem.objective.required_rate
    for attempt in range(1, 4 if problem.facts.capacity.rate > required else 1):
        last, rate = winner.design, winner.production_rate
        if (winner.confidence_rate_met or 0) >= CONFIDENCE or not winner.feasible:
            break
        larger = [probe for (_, step), probe in moves.probes(space, last).items() if step > 0]
        larger += [
            replace(
                last,
                buffers=tuple(size + step for size in last.buffers),
                pallets=last.pallets + step * len(last.buffers) // 2,
            )
            for step in (1, 2)
        ]
        larger += [replace(last, machines=machines) for machines in one_more(last.machines or ())]
        options = [last, *map(space.within, larger), *moves.other_loads(space, last), *finalists]
        options, pace = list(dict.fromkeys(options)), problem.pace_with(last.machines)
        short = pace.run_of(pace.products(run) / len(options), problem.seed, 100_000 * attempt)
        same, *others = problem.price(options, short)
        enough = same.production_rate.mean + required - (rate.low or 0)
        choice = min(
            [same, *others],
            key=lambda cost: (max(0, enough - cost.production_rate.mean), cost.cost.equipment),
        )
        if choice is same:
            break
        run = run._replace(first_replication=1000 * attempt)
        (winner,) = problem.price([choice.design], run)
    return winner, run


def _engines_agree(problem: Problem, design: Design) -> bool:
    length = float(f"{_CHECKED_PRODUCTS / problem.pace_with(design.machines).rate:.2g}")
    run = Run(min(length, LONGEST_RUN), 0, 1, problem.unseen_seed).options()
    defined, compiled = (
        problem.connection.simulate(problem.scenario, design, engine=engine, **run)
        for engine in ("salabim", "compiled")
    )
    (counted_only,) = problem.connection.cost_batch(problem.scenario, [design], **run)
    is_same = defined.to_dict() | {"engine": None} == compiled.to_dict() | {"engine": None}
    return is_same and counted_only.replications == defined.replications


def _runners_up(problem: Problem, winner: Design, finalists: list[Design], run: Run) -> Iterator[Compared]:
    """Those that the measurement does not show to be worse."""
    others = [design for design in finalists if design != winner]
    if not others:
        return
    scenario = problem.scenario.replace(**run.options())
    for rival in compare(problem.connection, scenario, [winner, *others], problem.engine).results[1:]:
        gain = rival.rate_difference
        may_be_cheaper = bool(rival.cost_difference and (rival.cost_difference.low or 0) <= 0)
        is_close = {
            "cost": may_be_cheaper,
            "max-rate": (gain.high or 0) >= 0,
            "meet-rate": may_be_cheaper and (rival.confidence_rate_met or 0) > 1 - CONFIDENCE,
        }
        if is_close[problem.objective.name]:
            yield _brief(rival)


def _shortfall(problem: Problem, winner: Cost, run: Run) -> Iterator[str]:
    required, space, cap = problem.objective.required_rate, problem.space, problem.facts.capacity
    never = f"The required rate of {per_hour(required)} cannot be reached at any size"
    if cap.rate < required:
        culprit = f"station {cap.station}" if cap.limited_by == "station" else "the crew"
        even = ", even with the most machines allowed" if problem.choice else ""
        yield f"{never}: {culprit} caps the line at {per_hour(cap.rate)}{even}."
        return
    if (winner.production_rate.high or 0) >= required:
        if problem.objective.name == "meet-rate" and (winner.confidence_rate_met or 0) < CONFIDENCE:
            yield (
                "No design was found that meets the rate with 95% confidence: raise the effort or the bounds."
            )
        return
    largest = space.largest()
    machines, spaces = (
        space.layout.on_main_line(own) for own in (space.layout.machines_of(largest), largest.buffers)
    )
    within = [space.within(replace(largest, pallets=machines + round(load * spaces))) for load in (0.25, 0.5)]
    size = min(_VAST_BUFFER, 20_000 // len(space.buffers))
    vast = _half_full(space, largest, size)
    # Vast buffers take long to fill, and while they do the end of the line runs faster than it can keep up.
    patient = run._replace(length=min(run.length * run.replications / 8, LONGEST_RUN), replications=8)
    patient = patient._replace(warmup=patient.length / 2)
    *bounded, unbounded = (cost.production_rate for cost in problem.price([*within, vast], patient))
    if max(rate.high or 0 for rate in (*bounded, unbounded)) < required:
        short = problem.pace.run_of(problem.pace.products(run) / 10, run.seed).options()
        limit = problem.connection.simulate(problem.scenario, vast, engine=problem.engine, **short).bottleneck
        yield (
            f"{never}: even buffers of {size} give {per_hour(unbounded.mean)}. {limit.station} caps "
            f"the line, with the crew that it shares. {limit.explanation}"
        )
    elif max(rate.high or 0 for rate in bounded) < required:
        lacking = "spaces" if space.layout.is_open else "pallets or spaces"
        yield f"The required rate needs more {lacking} than the search's bounds allow."
    elif problem.objective.name == "cost":
        yield "This design falls short of the required rate, and its cost includes the penalty for that."


def _half_full(space: Space, design: Design, size: int) -> Design:
    """With buffers of this size, whatever the bounds."""
    buffers = (size,) * len(design.buffers)
    if space.layout.is_open:
        return replace(design, buffers=(0, *buffers[1:]))
    return replace(design, buffers=buffers, pallets=space.layout.on_main_line(buffers) // 2)


def _bounds_met(problem: Problem, design: Design) -> Iterator[str]:
    space, met = problem.space, []
    for key, end in (("max_buffer", 1), ("min_buffer", 0)):
        places = [
            place
            for group in space.groups
            for place in group
            if 0 < design.buffers[place] == space.buffers[place][end]
        ]
        if places:
            met.append(f"{key} in front of {named(problem.scenario, places)}")
    counts = enumerate(zip(design.machines or (), space.machines or (), strict=True))
    if places := [place for place, (count, (low, high)) in counts if low < high == count]:
        met.append(f"max_machines at {named(problem.scenario, places)}")
    for key, value, bounds in (
        ("pallets", design.pallets, space.pallets),
        ("operators", design.operators, space.operators),
    ):
        if bounds and bounds[0] < bounds[1] and value in bounds and value != 1:
            met.append(f"{'max' if value == bounds[1] else 'min'}_{key} ({value})")
    if design.spaces == space.max_spaces and problem.objective.name != "max-rate":
        met.append(f"max_spaces ({design.spaces})")
    if met:
        yield f"The answer sits on a search bound, so a wider one may do better: {'; '.join(met)}."
