"""Which design is recommended, once the search's best are measured beside the present one."""

from dataclasses import replace

from ...domain.answers import Cost
from ...domain.design import Design
from ...domain.interval import Interval
from ...domain.statistics import Compared
from ...search import moves
from ...search.machines import one_more
from ...search.protocol import Run
from ...search.trials import REPLICATIONS_APART
from ..statistics import compare
from .problem import Problem
from .scoring import score_of

_ENLARGEMENTS = (1.03, 1.06, 1.12, 1.25, 1.6, 2.5)
_SLIGHT = 0.002  # of the cost or the rate: designs further apart are never called equal
_BY_CHANCE = 0.2  # of its interval, by which a design may trail another on the same random numbers


def least_change(problem: Problem, measured: list[Cost]) -> Cost:
    """Of the designs that measure as good as the best, that which is nearest to the present one.

    So no design is chosen over a present one that is among these, and measures as good.
    """
    running = [own for own in measured if own.feasible] or measured[:1]
    if problem.objective.name == "meet-rate":
        running = [own for own in running if problem.meets_rate(own)] or [
            max(running, key=lambda own: own.production_rate.mean)
        ]
    losses = [_loss(problem, own) for own in running]
    best = min(losses, key=lambda loss: loss.mean)
    margin = min(_SLIGHT * abs(best.mean), _BY_CHANCE * max(map(_width, losses)))
    slack = margin + 1e-12 * abs(best.mean)
    equals = [own for own, loss in zip(running, losses, strict=True) if loss.mean <= best.mean + slack]
    return min(equals, key=lambda own: (problem.changes(own.design), _loss(problem, own).mean))


def _loss(problem: Problem, priced: Cost) -> Interval:
    """Lower is better."""
    if problem.objective.name != "max-rate":
        return priced.total
    rate = priced.production_rate
    return Interval(-rate.mean, rate.high and -rate.high, rate.low and -rate.low)


def _width(interval: Interval) -> float:
    return (interval.high or 0) - (interval.low or 0)


def runners_up(problem: Problem, winner: Design, finalists: list[Design], run: Run) -> list[Compared]:
    """Those that the measurement does not show to be worse."""
    others = [design for design in finalists if design != winner]
    if not others:
        return []
    compared = compare(
        problem.connection, problem.scenario.replace(**run.options()), [winner, *others], problem.engine
    )
    return [rival for rival in compared.results[1:] if _is_close(problem, rival)]


def _is_close(problem: Problem, rival: Compared) -> bool:
    if problem.objective.name == "max-rate":
        return (rival.rate_difference.high or 0) >= 0
    may_be_cheaper = bool(rival.cost_difference and (rival.cost_difference.low or 0) <= 0)
    may_meet_rate = (rival.confidence_rate_met or 0) > 1 - problem.confidence
    return may_be_cheaper and (problem.objective.name == "cost" or may_meet_rate)


def first_to_hold(problem: Problem, winner: Cost, finalists: list[Design], run: Run) -> tuple[Cost, Run]:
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
