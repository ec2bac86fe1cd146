"""The runs that the hybrid search asks for, and what it keeps of their scores."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from ..domain.design import Design
from ..domain.runs import Run
from .moves import SLACK, pallets_for
from .objectives import Objective
from .protocol import Ahead, Budget, Question, Score, Seeds, Steps
from .regression import Readings
from .space import RESOURCES, Setup, Space, setup_of
from .standings import Standings
from .surface import Surface

REPLICATIONS_APART = 2**14  # more than a run may have, and a multiple of any block of samples
BATCH = 16  # designs on one run
_LOAD_SCATTER = 0.4  # of the buffers' scatter
_LONG_SCATTERS = (0.6, 1.4)  # of a long line's nearest pair and its furthest, against the usual
_LONG_LOAD_SCATTER = 0.5  # likewise; there the load tells far more than any buffer
_RUNS_KEPT = 400  # the latest, which are the longest; only a search of many steps has more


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
        if self._space.is_long:
            # Pairs that all lay equally far out would not show how the rate bends.
            draws[:, :-1] *= np.linspace(*_LONG_SCATTERS, len(draws))[:, None]
            draws[:, -1] *= _LONG_LOAD_SCATTER
        steps = np.floor(widths * draws + self._random.random(draws.shape)).astype(int)
        rows, (lows, highs) = sizes + np.vstack([steps, -steps]), np.array(self._space.buffers).T
        buffers, before = rows[:, :-1].clip(lows, highs), self._space.positions(centre)
        main_line = [station.place for station in self._space.line.main_line]
        positions = before + (buffers - sizes[:-1])[:, main_line].sum(axis=1)
        pallets = [
            pallets_for(self._space, centre.pallets, before, after, more)
            for after, more in zip(positions.tolist(), rows[:, -1].tolist(), strict=True)
        ]
        return [
            replace(centre, buffers=row, pallets=count)
            for row, count in zip(buffers.tolist(), pallets, strict=True)
        ]

    def record(self, question: Question, scores: Iterable[Score], products: float) -> None:
        groups: dict[Setup, dict[Design, Score]] = {}
        for design, score in zip(question.designs, scores, strict=True):
            if score.feasible and score.rate > question.run.shift:
                groups.setdefault(setup_of(design), {})[design] = score
        for key, scored in groups.items():
            if len(scored) > 1:
                readings = Readings(
                    buffers=np.array([design.buffers for design in scored], float),
                    pallets=np.array([design.pallets for design in scored], float),
                    rates=np.array([score.rate for score in scored.values()]) - question.run.shift,
                    equipment=np.array([score.equipment for score in scored.values()]),
                    products=products,
                )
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

    def use(self, run: Run, shifts: Mapping[Setup, float] | None = None) -> None:
        """Start new standings. `shifts` replace the run's for the designs with some sets of resources."""
        space, self._shifts = self.space, shifts or {}
        self.run, self.standings = (
            run,
            Standings(self.objective, space.max_spaces, space.size, space.is_affordable),
        )

    def new_numbers(self) -> int:
        """Return the first replication of a run that shares no random numbers with any before it."""
        self._runs += 1
        return self._runs * REPLICATIONS_APART

    def score(self, designs: Iterable[Design], ahead: Ahead = ()) -> Steps[None]:
        """Add the designs to the standings. `ahead` is as in a `Question`."""
        by_shift: dict[float, list[Design]] = {}
        for design in dict.fromkeys(designs):
            if design not in self.standings.scores:
                shift = self._shifts.get(setup_of(design, RESOURCES), self.run.shift)
                by_shift.setdefault(shift, []).append(design)
        asked = [(new, self.run._replace(shift=shift)) for shift, new in by_shift.items()]
        scores = yield from self._ask(asked, ahead)
        self.standings.scores.update(zip(chain(*by_shift.values()), scores, strict=True))

    def sample(
        self, batches: list[list[Design]], like: Run | None = None, ahead: Ahead = ()
    ) -> Steps[list[Score]]:
        """Score batches outside the standings, each on new random numbers, by default on runs like `run`."""
        like = (like or self.run)._replace(shift=0.0)
        asked = [(batch, like._replace(first_replication=self.new_numbers())) for batch in batches]
        return self._ask(asked, ahead)

    def _ask(self, asked: list[tuple[list[Design], Run]], ahead: Ahead) -> Steps[list[Score]]:
        """Return all the scores in one list. Each question announces those after it."""
        found: list[Score] = []
        for place, (designs, run) in enumerate(asked, 1):
            question = Question(designs, run, [*asked[place:], *ahead])
            scores = yield question
            self.survey.record(question, scores, self.budget.sizing.products(run))
            found += scores
        return found
