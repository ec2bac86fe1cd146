"""A larger design in place of a leader that the final measurement finds too slow."""

from dataclasses import replace

from ...domain.answers import Cost
from ...domain.design import Design
from ...search import growth, moves
from ...search.machines import one_more
from ...search.protocol import Run
from ...search.trials import REPLICATIONS_APART
from .problem import Problem
from .scoring import score_of

_ENLARGEMENTS = (1.03, 1.06, 1.12, 1.25, 1.6, 2.5)
_LEAPS, _MOST_STEPS = (6, 20), 3
_MISLED = 1.02  # times the cost that the search believed


def enlarged(
    problem: Problem, leader: Cost, believed: float, finalists: list[Design], run: Run
) -> tuple[Cost, Run]:
    """With the run that measured it. It is the leader itself where nothing larger is called for."""
    if problem.objective.name == "meet-rate":
        return _first_to_hold(problem, leader, finalists, run)
    for _ in range(_MOST_STEPS if problem.objective.name == "cost" else 0):
        cost = leader.cost
        is_misled = cost.penalty and cost.total > _MISLED * believed
        if not (is_misled or cost.penalty > cost.equipment):
            break
        if (larger := _with_less_penalty(problem, leader, run)).cost.total >= cost.total:
            break
        leader = larger
    return leader, run


def _with_less_penalty(problem: Problem, leader: Cost, run: Run) -> Cost:
    """The search's shorter runs may have taken the leader for fast enough, and never tried more spaces."""
    own, pace = leader.design, problem.pace_with(leader.design.machines)
    options = list(dict.fromkeys([own, *growth.larger(problem.space, own, _ENLARGEMENTS + _LEAPS)]))
    short = pace.run_of(pace.products(run) / len(options), problem.seed, REPLICATIONS_APART // 2)
    (same,) = problem.scores([own], short)
    scores = problem.scores(options, short._replace(shift=leader.production_rate.mean - same.rate))
    # The costlier end of each interval counts against a design that only just meets the rate.
    choice, _ = min(zip(options, scores, strict=True), key=lambda pair: pair[1].cost + pair[1].cost_high)
    return leader if choice == own else problem.price([choice], run)[0]


def _first_to_hold(problem: Problem, winner: Cost, finalists: list[Design], run: Run) -> tuple[Cost, Run]:
    """If the winner's rate is in doubt, try dearer designs in turn, each on new random numbers."""
    space, required = problem.space, problem.objective.required_rate
    for attempt in range(1, 4 if problem.facts.capacity.rate > required else 1):
        last, measured = winner.design, score_of(winner, share=problem.share)
        if problem.meets_rate(winner) or not winner.feasible:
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
        larger += [moves.resized(space, last, factor) for factor in _ENLARGEMENTS]
        larger += [replace(last, machines=machines) for machines in one_more(last.machines or ())]
        options = [last, *map(space.within, larger), *moves.other_loads(space, last), *finalists]
        options, pace = list(dict.fromkeys(options)), problem.pace_with(last.machines)
        short = pace.run_of(pace.products(run) / len(options), problem.seed, attempt * REPLICATIONS_APART)
        scores = dict(zip(options, problem.scores(options, short._replace(share=problem.share)), strict=True))
        # A share of plants is counted as it is, so it needs a margin only against the next count's luck.
        margin = (0.5 if problem.share else problem.objective.caution) * (measured.rate - measured.rate_low)
        enough = scores[last].rate + required - measured.rate + margin
        choice = min(options, key=lambda own: (max(0, enough - scores[own].rate), scores[own].equipment))
        if choice == last:
            break
        settling = min(problem.run_for([choice], pace.products(run)).warmup, run.length / 4)
        run = run._replace(first_replication=attempt * REPLICATIONS_APART, warmup=max(run.warmup, settling))
        (winner,) = problem.price([choice], run)
    return winner, run
