"""How long each sample of uncertain stop data must run, and how many the answer is measured on."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from ...domain.design import Design
from ...domain.notes import Note
from ...domain.runs import Run, Sizing
from ...domain.wording import note
from ...search.moves import even_rungs
from ...search.objectives import Objective
from ...search.protocol import Score
from ...search.space import Space

_PILOT_SAMPLES = 64
_PILOT_SHARE = 0.01  # of a search with exact data
_PILOT_RUNG = 4  # of even buffers: neither bare nor lavish
_MOST_NOISE = 20  # times the samples' variance; the pilot cannot tell more from this
_FEWEST_SAMPLES, _ENOUGH_SAMPLES = 256, 1024
_FEWEST_MISSES = 20  # samples that a design may fail in, and still have the confidence asked for
_QUIET = 10  # times `sample_noise`: in such a run, luck adds a twentieth to the spread of the samples
_NOISY = 4
_MOST_FOR_QUIET = 0.1  # of a search's usual budget


def sample_noise(score: Callable[[Design, Run], Score], space: Space, sizing: Sizing, seed: int) -> float:
    """Return that of `Sizing`. One design runs over some samples, and with exact data on the same numbers."""
    products = _PILOT_SHARE * sizing.usual_budget()
    run = replace(sizing, sample_noise=products).run_of(products, seed, samples=_PILOT_SAMPLES)
    rungs = reversed(list(islice(even_rungs(space), _PILOT_RUNG + 1)))
    # Each rung ends with the largest crew, at a middling load and then a high one.
    for design in (*(rung[-2] for rung in rungs), space.largest()):
        sampled, exact = score(design, run), score(design, run._replace(is_exact=True))
        if sampled.feasible:
            break
    both, luck = (sampled.rate_high - sampled.rate_low) ** 2, (exact.rate_high - exact.rate_low) ** 2
    return max(1, products / run.replications * luck / max(both - luck, luck / _MOST_NOISE, 1e-300))


def fewest_samples(objective: Objective) -> float:
    """Return how many the final measurement needs."""
    if objective.name != "meet-rate":
        return _FEWEST_SAMPLES
    return max(_FEWEST_SAMPLES, _FEWEST_MISSES / (1 - objective.confidence))


def quiet_products(sizing: Sizing, objective: Objective) -> float:
    """Return the products that the final measurement needs, however short the search was."""
    samples = max(_ENOUGH_SAMPLES, fewest_samples(objective))
    wanted = samples * max(_QUIET * (sizing.sample_noise or 0), sizing.length * sizing.rate)
    return min(wanted, _MOST_FOR_QUIET * sizing.usual_budget())


def noise_notes(sizing: Sizing, run: Run) -> Iterator[Note]:
    each = run.length * sizing.rate
    if sizing.sample_noise and each < _NOISY * sizing.sample_noise:
        yield note("samples-too-brief")
