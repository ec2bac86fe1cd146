"""Lets a design grow by leaps, since only the service limits its size."""

from . import moves
from .protocol import Steps
from .trials import Trials

_FACTORS = (1.4, 2.5, 6, 20)


def grow(trials: Trials) -> Steps[None]:
    """Try far larger designs for as long as the leader falls short of the rate, and one of them takes over.

    A shorter run that saw few long stops may have settled on a size from which small steps never arrive.
    """
    standings, last = trials.standings, None
    if trials.objective.name == "max-rate":
        return
    while (feasible := standings.feasible()) and (leader := feasible[0]) != last:
        if standings.scores[leader].rate >= trials.objective.required_rate:
            return
        yield from trials.score(moves.resized(trials.space, leader, factor) for factor in _FACTORS)
        last = leader
