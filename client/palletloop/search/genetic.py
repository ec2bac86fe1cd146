"""The thesis's genetic algorithm and its modified form (Hsiao 1994, chapter 4 and appendix B)."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..domain.design import Design
from ..domain.optimization import GENERATIONS, POPULATION, Generation
from ..domain.runs import Run
from .protocol import Question, Score, Steps
from .space import Space

CROSSOVER, MUTATION = 0.6, 0.005
Bits = NDArray[np.bool_]


class Encoding:
    """Designs as strings of bits (section 4.2): a field for each buffer, then one for the pallets.

    A field of n bits, high bit first, holds a code from 1 to 2ⁿ − 1, spread evenly over its bounds. With the
    thesis's bounds, 1 to 31 and 1 to 63, the code is the value.
    """

    def __init__(self, space: Space) -> None:
        self._space = space
        stations_first = sorted(space.ranges, key=lambda decision: not decision.is_by_station)
        self._variables = [variable for decision in stations_first for variable in space.variables(decision)]
        self._fields, self.length = [], 0
        for variable in self._variables:
            width = (variable.high - variable.low + 1).bit_length()
            self._fields.append(slice(self.length, self.length + width))
            self.length += width

    def repair(self, population: Bits) -> None:
        """Set the lowest bit of each field of zeros, in the chromosome itself."""
        for field in self._fields:
            population[:, field.stop - 1] |= ~population[:, field].any(axis=1)

    def decode(self, population: Bits) -> list[Design]:
        space = self._space
        counts = {
            decision: np.tile(space.fewest(decision), (len(population), 1)) for decision in space.ranges
        }
        for field, (decision, places, low, high) in zip(self._fields, self._variables, strict=True):
            width = field.stop - field.start
            codes = population[:, field] @ (1 << np.arange(width - 1, -1, -1))
            counts[decision][:, places] = (low + (codes - 1) * (high - low + 1) // (2**width - 1))[:, None]
        fields = [decision.field for decision in counts]
        columns = [
            [decision.value_of(row, space.line) for row in table.tolist()]
            for decision, table in counts.items()
        ]
        designs = [Design(**dict(zip(fields, row, strict=True))) for row in zip(*columns, strict=True)]
        if space.max_spaces is None and space.funds is None:
            return designs
        return list(map(space.within, designs))


class GeneticSearch:
    """Its answer is the best of the last generation. Without `modified`, an earlier one may be better."""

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
        self.costs: dict[Design, float] = {}  # of every design that it bred and that can run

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
            designs = self._encoding.decode(population)
            scores = yield Question(designs, self._run)
            self.costs |= {
                design: score.cost for design, score in zip(designs, scores, strict=True) if score.feasible
            }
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


class Together:
    """Searches of one run and length, driven as one so that their generations share requests."""

    def __init__(self, searches: Sequence[GeneticSearch]) -> None:
        self._searches, self.history = searches, searches[0].history

    @property
    def progress(self) -> float:
        return self._searches[0].progress

    def steps(self) -> Steps[None]:
        running = [search.steps() for search in self._searches]
        questions = [next(steps) for steps in running]
        while questions:
            designs = [design for question in questions for design in question.designs]
            scores = iter((yield Question(designs, questions[0].run)))
            answered, questions = questions, []
            for steps, question in zip(running, answered, strict=True):
                try:
                    questions.append(steps.send(list(islice(scores, len(question.designs)))))
                except StopIteration:
                    continue


def _costs(scores: list[Score]) -> NDArray[np.float64]:
    return np.array([score.cost for score in scores])


def breed(parents: Bits, costs: NDArray[np.float64], random: np.random.Generator) -> Bits:
    """Return the next generation: by roulette on 1 / cost, one cut, and then mutation bit by bit."""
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
    """Return the (child, parent) places to swap when the best has become worse, as in figure 4.2."""
    if costs.min() <= parent_costs.min():
        return []
    # A random order of those above the mean. The thesis is silent on there being too few: the dearest follow.
    order = np.lexsort(
        (np.where(costs > costs.mean(), random.random(len(costs)), -costs), costs <= costs.mean())
    )
    return list(zip(order[:2].tolist(), parent_costs.argsort(kind="stable")[:2].tolist(), strict=True))
