"""Rates of designs scattered around a good one, from which a surface is fitted.

Changing every buffer at once, on new random numbers for each batch, lets every product simulated tell on
every slope. Probing one buffer at a time on one run needs many times the simulation for the same precision.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..domain.design import Design
from .moves import SLACK, loaded
from .protocol import Question, Score
from .space import Machines, Space
from .surface import Readings, Surface

BATCH = 16  # designs on one run
_LOAD_SCATTER = 0.4  # of the buffers' scatter
_RUNS_KEPT = 400  # the latest, which are the longest; only a line of over 50 stations has more


class Survey:
    def __init__(self, space: Space, seed: int) -> None:
        self._space, self._random = space, np.random.default_rng(seed)
        self._readings: dict[tuple[Machines | None, int | None], list[Readings]] = {}

    def scatter(self, centre: Design, spread: float) -> list[Design]:
        """Opposite pairs, with each buffer changed by about this share. They may pass the cap on spaces."""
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
        groups: dict[tuple[Machines | None, int | None], dict[Design, float]] = {}
        for design, score in zip(question.designs, scores, strict=True):
            if score.feasible and (rate := score.rate - question.run.shift) > 0:
                groups.setdefault((design.machines, design.operators), {})[design] = rate
        for key, rates in groups.items():
            if len(rates) > 1:
                buffers = np.array([design.buffers for design in rates], float)
                pallets = np.array([design.pallets for design in rates], float)
                readings = Readings(buffers, pallets, np.array(list(rates.values())), products)
                kept = self._readings.setdefault(key, [])
                kept.append(readings)
                del kept[:-_RUNS_KEPT]

    def surface(self, centre: Design, reach: float) -> Surface | None:
        readings = self._readings.get((centre.machines, centre.operators))
        return Surface(self._space, centre, readings, reach) if readings else None
