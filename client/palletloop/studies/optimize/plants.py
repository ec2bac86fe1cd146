"""How long a possible plant must run, and how many the answer is measured on."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...domain.scenario import Scenario
from ...remote.connection import Connection
from ...search.budget import Pace
from ...search.moves import even_rungs
from ...search.objectives import Objective
from ...search.protocol import Run
from ...search.space import Space
from .scoring import price, score_of

_PILOT_PLANTS = 64
_PILOT_SHARE = 0.01  # of a search with exact data
_PILOT_RUNG = 4  # of even buffers: neither bare nor lavish
_MOST_NOISE = 20  # times the plants' variance; the pilot cannot tell more from this
_FEWEST_PLANTS, _ENOUGH_PLANTS = 256, 1024
_FEWEST_MISSES = 20  # plants that a design may fail in, and still have the confidence asked for
_QUIET = 10  # times `plant_noise`: in such a run, luck adds a twentieth to the spread of the plants
_NOISY = 4
_MOST_FOR_QUIET = 0.1  # of a search's usual budget


def plant_noise(connection: Connection, scenario: Scenario, space: Space, pace: Pace, seed: int) -> float:
    """For `Pace`. One design runs over some plants, and on the same random numbers with exact data.

    Engines agree, so this takes the fast one whichever the search uses.
    """
    products = _PILOT_SHARE * pace.usual_budget()
    run = replace(pace, plant_noise=products).run_of(products, seed, plants=_PILOT_PLANTS)
    rungs = reversed(list(islice(even_rungs(space), _PILOT_RUNG + 1)))
    # Each rung ends with the largest crew, at a middling load and then a high one.
    for design in (*(rung[-2] for rung in rungs), space.largest()):
        scores = [
            score_of(price(connection, scenario, "compiled", [design], own)[0])
            for own in (run, run._replace(is_exact=True))
        ]
        if scores[0].feasible:
            break
    both, luck = ((score.rate_high - score.rate_low) ** 2 for score in scores)
    return max(1, products / run.replications * luck / max(both - luck, luck / _MOST_NOISE, 1e-300))


def fewest_plants(objective: Objective) -> float:
    """For the final measurement."""
    return max(_FEWEST_PLANTS, _FEWEST_MISSES / (1 - objective.confidence) * (objective.name == "meet-rate"))


def quiet_products(pace: Pace, objective: Objective) -> float:
    """What that measurement needs, however short the search was."""
    plants = max(_ENOUGH_PLANTS, fewest_plants(objective))
    wanted = plants * max(_QUIET * (pace.plant_noise or 0), pace.length * pace.rate)
    return min(wanted, _MOST_FOR_QUIET * pace.usual_budget())


def noise_notes(pace: Pace, run: Run) -> Iterator[str]:
    each = run.length * pace.rate
    if pace.plant_noise and each < _NOISY * pace.plant_noise:
        yield (
            "Each possible plant was run too briefly to tell its luck from the doubt about the data, so the "
            "plants seem to differ more than they do, and the risk is overstated. More --effort lessens that."
        )
