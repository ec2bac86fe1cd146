"""The runs that the hybrid search asks for, and what it keeps of their scores."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..domain.design import Design
from ..domain.runs import Run
from .moves import SLACK, loaded
from .objectives import Objective
from .protocol import Budget, Question, Score, Seeds, Steps
from .space import Setup, Space, setup_of
from .standings import Standings
from .surface import Readings, Surface

REPLICATIONS_APART = 2**14  # more than a run may have, and a multiple of any block of samples
BATCH = 16  # designs on one run
_LOAD_SCATTER = 0.4  # of the buffers' scatter
_RUNS_KEPT = 400  # the latest, which are the longest; only a line of over 50 stations has more


class Survey:
    """Rates of designs scattered around a good one, from which a surface is fitted.

    Changing every buffer at once, on new random numbers for each batch, lets every product simulated tell on
    every slope. Probing one buffer at a time on one run needs many times the simulation to be as precise.
    """

    def __init__(self, space: Space, seed: int) -> None:
        self._space, self._random = space, np.random.default_rng(seed)
        self._readings: dict[Setup, list[Readings]] = {}

    def scatter(self, centre: Design, spread: float) -> list[Design]:
        """Return opposite pairs, each buffer changed by about this share, even past the cap on spaces."""
        sizes = np.array([*centre.buffers, 0])
        widths = spread * np.array([*(sizes[:-1] + SLACK), _LOAD_SCATTER * centre.pallets])
        draws = self._random.uniform(-1.5, 1.5, (BATCH // 2, len(sizes)))
        steps = np.floor(widths * draws + self._random.random(draws.shape)).astype(int)
        rows, (lows, highs) = sizes + np.vstack([steps, -steps]), np.array(self._space.buffers).T
        return [
            loaded(self._space, centre, replace(centre, buffers=tuple(buffers)), more)
            for buffers, more in zip(
                rows[:, :-1].clip(lows, highs).tolist(), rows[:, -1].tolist(), strict=True
            )
        ]

    def record(self, question: Question, scores: Iterable[Score], products: float) -> None:
        groups: dict[Setup, dict[Design, float]] = {}
        for design, score in zip(question.designs, scores, strict=True):
            if score.feasible and (rate := score.rate - question.run.shift) > 0:
                groups.setdefault(setup_of(design), {})[design] = rate
        for key, rates in groups.items():
            if len(rates) > 1:
                buffers = np.array([design.buffers for design in rates], float)
                pallets = np.array([design.pallets for design in rates], float)
                readings = Readings(buffers, pallets, np.array(list(rates.values())), products)
                kept = self._readings.setdefault(key, [])
                kept.append(readings)
                del kept[:-_RUNS_KEPT]

    def surface(self, centre: Design, reach: float) -> Surface | None:
        readings = self._readings.get(setup_of(centre))
        return Surface(self._space, centre, readings, reach) if readings else None


class Trials:
    """`standings` holds the scores on `run`, where designs compete. `survey` holds the rates on all runs."""

    def __init__(self, space: Space, objective: Objective, budget: Budget, seeds: Seeds) -> None:
        self.space, self.objective, self.budget = space, objective, budget
        self.survey, self._runs = Survey(space, seeds.search), 0
        self.use(Run(0, 0, 0, seeds.simulation))

    def use(self, run: Run) -> None:
        space = self.space
        self.run, self.standings = (
            run,
            Standings(self.objective, space.max_spaces, space.size, space.is_affordable),
        )

    def new_numbers(self) -> int:
        """Return the first replication of a run that shares no random numbers with any before it."""
        self._runs += 1
        return self._runs * REPLICATIONS_APART

    def score(self, designs: Iterable[Design]) -> Steps[None]:
        if new := [design for design in dict.fromkeys(designs) if design not in self.standings.scores]:
            scores = yield from self._ask(Question(new, self.run))
            self.standings.scores.update(zip(new, scores, strict=True))

    def sample(self, batches: list[list[Design]]) -> Steps[None]:
        """Score batches for the survey alone, each on a run like the present one with new random numbers."""
        asked = [
            (batch, self.run._replace(first_replication=self.new_numbers(), shift=0.0)) for batch in batches
        ]
        for place, (designs, run) in enumerate(asked, 1):
            yield from self._ask(Question(designs, run, asked[place:]))

    def _ask(self, question: Question) -> Steps[list[Score]]:
        scores = yield question
        self.survey.record(question, scores, self.budget.sizing.products(question.run))
        return scores
