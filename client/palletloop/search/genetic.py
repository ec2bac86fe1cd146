"""The thesis's genetic algorithm and its modified form (Hsiao 1994, chapter 4 and appendix B)."""

import numpy as np
from numpy.typing import NDArray

from ..domain.optimization import Generation
from .chromosome import Bits, Encoding
from .protocol import GENERATIONS, POPULATION, Question, Run, Score, Steps
from .space import Space

CROSSOVER, MUTATION = 0.6, 0.005


class GeneticSearch:
    """Its answer is the best of the last generation, which without `modified` may be worse than
    an earlier one."""

    def __init__(
        self,
        space: Space,
        run: Run,
        seed: int,
        *,
        modified: bool,
        population: int = POPULATION,
        generations: int = GENERATIONS,
    ) -> None:
        self._encoding, self._run, self._modified = Encoding(space), run, modified
        self._size, self._generations = population, generations
        # Two generators, so that a GA and its mGA stay the same until the mGA first steps in.
        self._random, self._fate = np.random.default_rng(seed).spawn(2)
        self.history: list[Generation] = []

    @property
    def progress(self) -> float:
        return len(self.history) / (self._generations + 1)

    def steps(self) -> Steps[None]:
        population: Bits = self._random.random((self._size, self._encoding.length)) < 0.5
        parents, parent_scores = population, list[Score]()
        for number in range(self._generations + 1):
            if number:
                population = breed(parents, _costs(parent_scores), self._random)
            self._encoding.repair(population)
            scores = yield Question(self._encoding.decode(population), self._run)
            if self._modified and number:
                for victim, elite in replacements(_costs(scores), _costs(parent_scores), self._fate):
                    population[victim], scores[victim] = parents[elite], parent_scores[elite]
            costs = _costs(scores)
            best = int(costs.argmin())
            (design,) = self._encoding.decode(population[best : best + 1])
            stage = "mga" if self._modified else "ga"
            self.history.append(
                Generation(number, stage, design, scores[best].cost, scores[best].rate, float(costs.mean()))
            )
            parents, parent_scores = population, scores


def _costs(scores: list[Score]) -> NDArray[np.float64]:
    return np.array([score.cost for score in scores])


def breed(parents: Bits, costs: NDArray[np.float64], random: np.random.Generator) -> Bits:
    """Roulette on 1 / cost, one cut, then mutation bit by bit."""
    size, length = parents.shape
    pairs = (size + 1) // 2
    wheel = np.cumsum(1 / np.maximum(costs, 1e-9))
    first, second = parents[wheel.searchsorted(random.random((2, pairs)) * wheel[-1]).clip(max=size - 1)]
    cuts = np.where(
        random.random(pairs) < CROSSOVER, 1 + (random.random(pairs) * (length - 1)).astype(int), length
    )
    is_head = np.arange(length) < cuts[:, None]
    children = np.stack([np.where(is_head, first, second), np.where(is_head, second, first)], axis=1)
    return np.asarray(children.reshape(2 * pairs, length)[:size] ^ (random.random((size, length)) < MUTATION))


def replacements(
    costs: NDArray[np.float64], parent_costs: NDArray[np.float64], random: np.random.Generator
) -> list[tuple[int, int]]:
    """Figure 4.2: the (child, parent) places to swap when a generation's best is worse than the
    last one's."""
    if costs.min() <= parent_costs.min():
        return []
    # A random order of those above the mean. The thesis is silent on there being too few: the dearest follow.
    order = np.lexsort(
        (np.where(costs > costs.mean(), random.random(len(costs)), -costs), costs <= costs.mean())
    )
    return list(zip(order[:2].tolist(), parent_costs.argsort(kind="stable")[:2].tolist(), strict=True))
