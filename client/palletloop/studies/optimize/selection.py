"""Which design is recommended, once the search's best are measured beside the present one."""

from ...domain.answers import Cost
from ...domain.design import Design
from ...domain.interval import Interval
from ...domain.statistics import Compared
from ...search.protocol import Run
from ..statistics import compare
from .problem import Problem

_SLIGHT = 0.002  # of the cost or the rate: designs further apart are never called equal
_FAR = 0.1  # of its cost: a design so far behind is no runner-up, however wide its interval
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
    return _negated(priced.production_rate) if problem.objective.name == "max-rate" else priced.total


def _negated(rate: Interval) -> Interval:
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
    extra, total = rival.cost_difference, rival.total
    may_be_cheaper = bool(extra and total and (extra.low or 0) <= 0 and extra.mean <= _FAR * total.mean)
    may_meet_rate = (rival.confidence_rate_met or 0) > 1 - problem.confidence
    return may_be_cheaper and (problem.objective.name == "cost" or may_meet_rate)


def challengers(problem: Problem, leader: Design, close: list[Compared]) -> list[Design]:
    """The runners-up that deserve the full measurement: the best if it clearly leads, and the plainest."""
    others = [own for own in close if own.design != problem.present]  # which gets it in any case
    ahead = [own for own in others if is_clearly_better(problem, own)]
    best = sorted(ahead, key=lambda own: _extra_loss(problem, own).mean)[:1]
    plainest = min([leader, *(own.design for own in others)], key=problem.changes)
    return [*(own.design for own in best), plainest]


def is_clearly_better(problem: Problem, rival: Compared) -> bool:
    """Than the design that it was compared with."""
    is_enough = (
        problem.objective.name != "meet-rate" or (rival.confidence_rate_met or 0) >= problem.confidence
    )
    return is_enough and (_extra_loss(problem, rival).high or 0) < 0


def _extra_loss(problem: Problem, rival: Compared) -> Interval:
    if problem.objective.name != "max-rate" and rival.cost_difference:
        return rival.cost_difference
    return _negated(rival.rate_difference)
