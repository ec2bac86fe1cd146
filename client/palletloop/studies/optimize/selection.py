"""Which design is recommended, once the search's best are measured beside the present one."""

from dataclasses import replace

from ...domain.answers import Cost
from ...domain.design import Design
from ...domain.interval import Interval
from ...domain.runs import Run
from ...domain.statistics import Compared
from ...search import moves
from ...search.space import RESOURCES
from ...search.trials import REPLICATIONS_APART
from ..statistics import compare
from ..upgrades import negated
from .problem import Problem, score_of

_SLIGHT = 0.002  # of the cost or the rate: designs further apart are never called equal
_FAR = 0.1  # of its cost: a design so far behind is no runner-up, however wide its interval
_BY_CHANCE = 0.2  # of its interval, by which a design may trail another on the same random numbers
_ENLARGEMENTS = (1.03, 1.06, 1.12, 1.25, 1.6, 2.5)
_SLIGHT_ENLARGEMENTS = (1.005, 1.015)  # which on a long line still add spaces
_LEAPS, _MOST_STEPS = (6, 20), 3
_MISLED = 1.02  # times the cost that the search believed


def least_change(problem: Problem, measured: list[Cost]) -> Cost:
    """Return the design that is nearest to the present one, of those that measure as good as the best.

    So no design is chosen over a present one that is among these, and measures as good.
    """
    running = [priced for priced in measured if priced.feasible] or measured[:1]
    if problem.objective.name == "meet-rate":
        fastest = max(running, key=lambda priced: priced.production_rate.mean)
        running = list(filter(problem.meets_rate, running)) or [fastest]
    losses = [_loss(problem, priced) for priced in running]
    best = min(losses, key=lambda loss: loss.mean)
    margin = min(_SLIGHT * abs(best.mean), _BY_CHANCE * max(map(_width, losses)))
    slack = margin + 1e-12 * abs(best.mean)
    equals = [priced for priced, loss in zip(running, losses, strict=True) if loss.mean <= best.mean + slack]
    return min(equals, key=lambda priced: (problem.changes(priced.design), _loss(problem, priced).mean))


def _loss(problem: Problem, priced: Cost) -> Interval:
    """Return the figure that the search makes as low as it can."""
    return negated(priced.production_rate) if problem.objective.name == "max-rate" else priced.total


def _width(interval: Interval) -> float:
    return (interval.high or 0) - (interval.low or 0)


def runners_up(problem: Problem, winner: Design, finalists: list[Design], run: Run) -> list[Compared]:
    """Return the finalists that the measurement does not show to be worse."""
    others = [design for design in finalists if design != winner]
    if not others:
        return []
    scenario = problem.scenario.replace(**run.options())
    compared = compare(problem.connection, scenario, [winner, *others], problem.engine, lot=run.lot)
    return [rival for rival in compared.results[1:] if _is_close(problem, rival)]


def _is_close(problem: Problem, rival: Compared) -> bool:
    if problem.objective.name == "max-rate":
        return (rival.rate_difference.high or 0) >= 0
    extra, total = rival.cost_difference, rival.total
    may_be_cheaper = bool(extra and total and (extra.low or 0) <= 0 and extra.mean <= _FAR * total.mean)
    may_meet_rate = (rival.confidence_rate_met or 0) > 1 - problem.confidence
    return may_be_cheaper and (problem.objective.name == "cost" or may_meet_rate)


def challengers(problem: Problem, leader: Design, close: list[Compared]) -> list[Design]:
    """Return the runners-up that deserve the full measurement: a clear leader, and the plainest."""
    others = [rival for rival in close if rival.design != problem.present]  # which gets it in any case
    ahead = [rival for rival in others if is_clearly_better(problem, rival)]
    best = sorted(ahead, key=lambda rival: _extra_loss(problem, rival).mean)[:1]
    plainest = min([leader, *(rival.design for rival in others)], key=problem.changes)
    return [*(rival.design for rival in best), plainest]


def is_clearly_better(problem: Problem, rival: Compared) -> bool:
    """Return whether it beats the design that it was compared with."""
    is_enough = (
        problem.objective.name != "meet-rate" or (rival.confidence_rate_met or 0) >= problem.confidence
    )
    return is_enough and (_extra_loss(problem, rival).high or 0) < 0


def _extra_loss(problem: Problem, rival: Compared) -> Interval:
    if problem.objective.name != "max-rate" and rival.cost_difference:
        return rival.cost_difference
    return negated(rival.rate_difference)


def enlarged(
    problem: Problem, leader: Cost, believed: float, finalists: list[Design], run: Run
) -> tuple[Cost, Run]:
    """Return a larger design if the leader measures too slow, or else the leader, with its run."""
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


def _enlargements(problem: Problem) -> tuple[float, ...]:
    return _SLIGHT_ENLARGEMENTS + _ENLARGEMENTS if problem.space.is_long else _ENLARGEMENTS


def _with_less_penalty(problem: Problem, leader: Cost, run: Run) -> Cost:
    """Try more spaces, which the search never did if its shorter runs took the leader for fast enough."""
    design, sizing = leader.design, problem.sizing_with(leader.design.machines)
    options = list(
        dict.fromkeys([design, *moves.larger(problem.space, design, _enlargements(problem) + _LEAPS)])
    )
    short = sizing.run_of(sizing.products(run) / len(options), problem.seed, REPLICATIONS_APART // 2)
    (same,) = problem.scores([design], short)
    scores = problem.scores(options, short._replace(shift=leader.production_rate.mean - same.rate))
    # The costlier end of each interval counts against a design that only just meets the rate.
    choice, _ = min(zip(options, scores, strict=True), key=lambda pair: pair[1].cost + pair[1].cost_high)
    return leader if choice == design else problem.price([choice], run)[0]


def _first_to_hold(problem: Problem, winner: Cost, finalists: list[Design], run: Run) -> tuple[Cost, Run]:
    """If the winner's rate is not sure, try dearer designs in turn, each on new random numbers."""
    space, required = problem.space, problem.objective.required_rate
    for attempt in range(1, 4 if problem.facts.capacity.rate > required else 1):
        last, measured = winner.design, score_of(winner, share=problem.share)
        if problem.meets_rate(winner) or not winner.feasible:
            break
        probes = {} if space.is_long else moves.probes(space, last)  # so many would leave each a short run
        larger = [probe for (_, step), probe in probes.items() if step > 0]
        larger += [
            replace(
                last,
                buffers=tuple(size + step for size in last.buffers),
                pallets=last.pallets + step * (len(last.buffers) - len(space.line.feeders)) // 2,
            )
            for step in (1, 2)
        ]
        larger += [moves.resized(space, last, factor) for factor in _enlargements(problem)]
        for decision in RESOURCES:
            counts = decision.counts(space.line, last) if decision in space.ranges else ()
            more = (moves.stepped(counts, place, 1) for place in range(len(counts)))
            larger += [decision.with_counts(last, raised, space.line) for raised in more]
        options = [last, *map(space.within, larger), *moves.other_loads(space, last), *finalists]
        options, sizing = list(dict.fromkeys(options)), problem.sizing_with(last.machines)
        short = sizing.run_of(sizing.products(run) / len(options), problem.seed, attempt * REPLICATIONS_APART)
        scores = dict(zip(options, problem.scores(options, short._replace(share=problem.share)), strict=True))
        # A share of samples is counted as it is, so it needs a margin only against the next count's luck.
        margin = (0.5 if problem.share else problem.objective.caution) * (measured.rate - measured.rate_low)
        enough = scores[last].rate + required - measured.rate + margin
        choice = min(
            options, key=lambda design: (max(0, enough - scores[design].rate), scores[design].equipment)
        )
        if choice == last:
            break
        run = run.warmed_up(problem.run_for([choice], sizing.products(run)).warmup)
        run = run._replace(first_replication=attempt * REPLICATIONS_APART)
        (winner,) = problem.price([choice], run)
    return winner, run
