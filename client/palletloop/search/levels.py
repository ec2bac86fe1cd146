"""Finds the size at which a long line's design is best, with few long runs.

The level of a design's rate decides its size, and a run's luck in that is much the same for all designs with
one set of resources. So one design of each set is measured at length, and the rest beside it on short runs.
A race would spread over many designs the products that one needs.
"""

from collections.abc import Callable, Sequence
from math import sqrt
from statistics import fmean
from typing import NamedTuple

from ..domain.design import Design
from ..domain.runs import Run
from . import moves
from .protocol import Ahead, Question, Steps
from .space import RESOURCES, setup_of
from .trials import Trials

# A ladder's sizes above its middle and below it, as shares of its width. They lie closest near the middle.
RUNGS = (0.05, 0.12, 0.22, 0.35, 0.52, 0.73, 1)
LADDER = 2 * len(RUNGS) + 1  # designs
_MOST_LADDERS = 5  # in one resizing
_LAST_WIDTH = 0.03  # of the last ladder, as a share of the leader's size
_LEVEL, _RESIZING = 0.05, 0.04  # shares of the budget, for one leader's rate and for all the ladders
SETTLING_SHARE = 2 * _LEVEL + _RESIZING  # where the first size holds
_MOST_RESIZINGS = 3
_SURE = 2.5  # standard errors by which a design must pass the demand; on a long line they cost little
_MOST_PARTS = 16  # of a long run, which workers can take side by side
_SHORTEST_PART = 400  # times the line's run; a shorter one has fewer replications, and so fewer controls
_T_QUANTILE = 2.1  # of a part's interval


class _Level(NamedTuple):
    rate: float
    error: float  # its standard error


def resize(trials: Trials, design: Design, width: float, beside: Sequence[Design] = ()) -> Steps[None]:
    """Score the design at sizes within this share of its size, and further for as long as an end is best.

    The designs `beside` it are scored at the same time.
    """
    scores, reach = trials.standings.scores, width
    for _ in range(_MOST_LADDERS):
        factors = sorted((1 + reach) ** (sign * rung) for rung in RUNGS for sign in (1, -1))
        ladder = [moves.resized(trials.space, design, factor) for factor in factors]
        yield from trials.score([design, *ladder, *beside])
        best = min([design, *ladder], key=lambda rung: trials.objective.rank(rung, scores[rung]))
        if best != design and best in (ladder[0], ladder[-1]):
            reach *= 2
        elif reach > width:  # a wide ladder's rungs lie too far apart to end on
            reach = width
        else:
            return
        design = best


def settle(
    trials: Trials, leaders: Sequence[Design], others: Sequence[Design], on_step: Callable[[], None]
) -> Steps[None]:
    """Leave the best size at the head of the standings. Go on while a new long run disagrees with its score.

    The `leaders` differ in their resources, and the best comes first. The `others` compete as they are.
    """

    def new_run() -> Run:
        products = _RESIZING * trials.budget.total / (LADDER * len(leaders) + len(others))
        return trials.budget.sizing.climbing_run(products, trials.run.seed, trials.new_numbers())

    run = new_run()
    levels = yield from _measure(trials, leaders, ahead=[(leaders, run)])
    for attempt in range(1, _MOST_RESIZINGS + 1):
        margin = _SURE * trials.objective.caution * levels[leaders[0]].error
        yield from _take_run(trials, levels, run, margin)
        for leader in leaders:
            yield from resize(trials, leader, _LAST_WIDTH, beside=others)
        on_step()
        if attempt == _MOST_RESIZINGS:
            return
        best = trials.standings.best()
        believed, leaders = trials.standings.scores[best].rate + margin, [best]
        levels = yield from _measure(trials, leaders)
        if abs(levels[best].rate - believed) <= _SURE * levels[best].error:
            return
        run = new_run()


def _measure(trials: Trials, designs: Sequence[Design], ahead: Ahead = ()) -> Steps[dict[Design, _Level]]:
    """Return each design's rate on a long run, with new random numbers that they share."""
    sizing, products = trials.budget.sizing, _LEVEL * trials.budget.total
    parts = max(1, min(int(products / (_SHORTEST_PART * sizing.length * sizing.rate)), _MOST_PARTS))
    run = sizing.run_of(products / parts, trials.run.seed)
    all_scores = yield from trials.sample([list(designs)] * parts, run, ahead)
    levels = {}
    for place, design in enumerate(designs):
        scores = all_scores[place :: len(designs)]
        variance = fmean(((score.rate_high - score.rate) / _T_QUANTILE) ** 2 for score in scores)
        levels[design] = _Level(fmean(score.rate for score in scores), sqrt(variance / parts))
    return levels


def _take_run(trials: Trials, levels: dict[Design, _Level], run: Run, margin: float) -> Steps[None]:
    """Start new standings, on a run that is corrected to give each design its level, less the margin."""
    scores = yield Question(list(levels), run)
    shifts = {
        setup_of(design, RESOURCES): level.rate - score.rate - margin
        for (design, level), score in zip(levels.items(), scores, strict=True)
    }
    trials.use(run._replace(shift=next(iter(shifts.values()))), shifts)
