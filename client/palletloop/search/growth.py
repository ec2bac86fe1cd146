"""Lets a design grow by leaps, since only the service limits its size."""

from collections.abc import Iterable
from dataclasses import replace

from ..domain.design import Design
from . import moves
from .protocol import Steps
from .space import Space
from .trials import Trials

_FACTORS = (1.4, 2.5, 6, 20)
_SPARSE = 0.35  # of the positions


def larger(space: Space, design: Design, factors: Iterable[float]) -> list[Design]:
    """As full as it is. One with few pallets also comes half full, as empty spaces absorb nothing."""
    designs = [moves.resized(space, design, factor) for factor in factors]
    if 0 < design.pallets < _SPARSE * space.layout.positions(design):
        designs += [space.within(replace(own, pallets=space.layout.positions(own) // 2)) for own in designs]
    return designs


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
        yield from trials.score(larger(trials.space, leader, _FACTORS))
        last = leader
