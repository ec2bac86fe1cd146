"""How the rate bends with the buffers and pallets near one design, fitted to every rate seen so far.

It only proposes designs. The service scores them, and the objective ranks them.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.design import Design
from .moves import SLACK
from .shape import stretches
from .space import Space

Floats = NDArray[np.float64]

# Spreads of the log rate. Only their ratios matter, and only until the readings outweigh them.
_NOISE = 0.1  # between two designs, times the root of the products that each made
_MISFIT = 0.007  # of a design far away, for each unit of its mean squared distance
_STRETCH_EFFECT = 0.04  # shared between the stations
_WHOLE_EFFECT = 0.3  # of the line's size and load
_ALIKE = 24  # designs on one run, past which they mostly repeat its luck


class Readings(NamedTuple):
    """The rates of designs on one run. They have the same set-up."""

    buffers: Floats  # [design, station]
    pallets: Floats
    rates: Floats
    products: float  # that each design made


class Surface:
    """A ridge regression of the log rate. Neighbouring buffers stand in for each other, so its terms are the
    spaces in each stretch of the line, each with diminishing returns; and the load of pallets.

    Its proposals stay within `reach` of the centre, as a share of each buffer.
    """

    def __init__(self, space: Space, centre: Design, readings: Sequence[Readings], reach: float) -> None:
        self._space, self._centre, self._reach = space, centre, reach
        self._buffers = np.array(centre.buffers, float)
        self._stretches = stretches(space.line)
        self._holds_pallets = np.array([not station.feeds for station in space.line.stations])
        self._slack = SLACK * self._stretches.sum(axis=1)
        self._room = self._stretches @ self._buffers + self._slack
        leeway = np.maximum(1, np.round(reach * (self._buffers + SLACK)))
        lows, highs = np.array(space.buffers).T
        self._lows = np.maximum(lows, self._buffers - leeway)
        self._highs = np.minimum(highs, self._buffers + leeway)
        self._weights = self._fitted(readings)

    def layouts(self, steps: Sequence[int]) -> list[Design]:
        """Return the fastest designs with this many spaces more or fewer than the centre.

        Each comes at the best load, and at the centre's, since pallets may be dear.
        """
        designs = []
        for is_fastest in (True, False) if self._centre.pallets else (False,):
            load = self._load(self._buffers, self._pallets(self._buffers, is_fastest))
            ladder = self._ladder_by_price if self._space.prices else self._ladder
            for buffers in ladder(steps, float(load)):
                designs.append(self._design(buffers, self._pallets(buffers, is_fastest)))
        return designs

    def shifts(self, design: Design, count: int) -> list[Design]:
        """Return the best ways to move one space."""
        buffers = np.array(design.buffers, float)
        _, _, gains = self._gains(buffers, float(self._load(buffers, design.pallets)))
        best = np.argsort(-gains, axis=None, kind="stable")[:count]
        pairs = zip(*np.unravel_index(best[np.isfinite(gains.flat[best])], gains.shape), strict=True)
        return [self._design(_shifted(buffers, to, source), design.pallets) for to, source in pairs]

    def towards(self, design: Design, goal: Design, loss: float) -> Design:
        """Return the design with spaces moved to where `goal` has them, losing at most this share of rate."""
        buffers, wanted = np.array(design.buffers, float), np.array(goal.buffers)
        while True:
            _, _, gains = self._gains(buffers, float(self._load(buffers, design.pallets)))
            gains = np.where(np.outer(buffers < wanted, buffers > wanted), gains, -np.inf)
            if (loss := loss + min(0, gains.max())) < 0:
                return self._design(buffers, design.pallets)
            buffers = _shifted(buffers, *divmod(int(gains.argmax()), len(buffers)))

    def _design(self, buffers: Floats, pallets: int) -> Design:
        return self._space.within(self._centre, buffers=buffers.astype(int).tolist(), pallets=pallets)

    def _fitted(self, readings: Sequence[Readings]) -> Floats:
        buffers = np.concatenate([batch.buffers for batch in readings])
        pallets = np.concatenate([batch.pallets for batch in readings])
        counts = [len(batch.rates) for batch in readings]
        products = np.repeat(
            [batch.products * min(1, _ALIKE / len(batch.rates)) for batch in readings], counts
        )
        distance = (np.log((buffers + SLACK) / (self._buffers + SLACK)) ** 2).mean(axis=1)
        distance += self._load(buffers, pallets) ** 2
        precision = 1 / (_NOISE**2 / products + (_MISFIT * distance) ** 2)

        table = np.column_stack(
            [self._terms(buffers, pallets), np.log(np.concatenate([batch.rates for batch in readings]))]
        )
        # Each run has its own luck, so only the differences within it count.
        starts = np.cumsum([0, *counts[:-1]])
        means = np.add.reduceat(table * precision[:, None], starts)
        means /= np.add.reduceat(precision, starts)[:, None]
        table = (table - np.repeat(means, counts, axis=0)) * np.sqrt(precision)[:, None]

        products_of_columns, stations = table.T @ table, len(self._buffers)
        spreads = np.full(table.shape[1] - 1, _STRETCH_EFFECT / stations)
        spreads[2 * len(self._room) + stations :] = _WHOLE_EFFECT
        spreads[[len(self._room) - 1, 2 * len(self._room) - 1]] = _WHOLE_EFFECT
        normal = products_of_columns[:-1, :-1] + np.diag(spreads**-2.0)
        return np.linalg.solve(normal, products_of_columns[:-1, -1]).astype(float)

    def _terms(self, buffers: Floats, pallets: Floats) -> Floats:
        relief = self._relief(buffers @ self._stretches.T)
        load = self._load(buffers, pallets)[:, None]
        single, whole = relief[:, : buffers.shape[1]], relief[:, -1:]
        return np.hstack([relief, relief**2, load * single, load * whole, load, load**2, load**3])

    def _relief(self, spaces: Floats) -> Floats:
        """Return the share of a stretch's loss at the centre that goes, if losses fall as 1 / room."""
        return np.asarray(1 - self._room / np.maximum(spaces + self._slack, 1))

    def _load(self, buffers: Floats, pallets: Floats | int) -> Floats:
        """Return the log of how full the line is, against the centre."""
        if not self._centre.pallets:
            return np.zeros(buffers.shape[:-1])
        positions = self._space.positions(self._centre)
        added = (buffers - self._buffers) @ self._holds_pallets
        growth = np.maximum(added + positions, 1) / positions
        return np.asarray(np.log(pallets / self._centre.pallets / growth))

    def _pallets(self, buffers: Floats, is_fastest: bool) -> int:
        if not self._centre.pallets:
            return 0
        level = self._centre.pallets / float(np.exp(self._load(buffers, self._centre.pallets)))
        if not is_fastest:
            return round(level)
        leeway = max(1, self._reach * level / 2)
        counts = np.unique(np.linspace(level - leeway, level + leeway, 41).round().clip(*self._space.pallets))
        rates = self._terms(np.tile(buffers, (len(counts), 1)), counts) @ self._weights
        return int(counts[rates.argmax()])

    def _gains(self, buffers: Floats, load: float) -> tuple[Floats, Floats, Floats]:
        """Return the log rate's gain from a space more in a buffer, one fewer, and one moved [to, from]."""
        count, stations = len(self._room), len(buffers)
        slopes, bends = self._weights[:count].copy(), self._weights[count : 2 * count]
        slopes[:stations] += load * self._weights[2 * count : 2 * count + stations]
        slopes[-1] += load * self._weights[2 * count + stations]
        relief = self._relief(self._stretches @ buffers + np.array([[0], [1], [-1]]))
        now, more, fewer = relief * (slopes + bends * relief)
        adds = np.where(buffers < self._highs, (more - now) @ self._stretches, -np.inf)
        drops = np.where(buffers > self._lows, (fewer - now) @ self._stretches, -np.inf)
        # A stretch that holds both buffers does not change.
        moves = adds[:, None] + drops - (self._stretches.T * (more + fewer - 2 * now)) @ self._stretches
        np.fill_diagonal(moves, -np.inf)
        return adds, drops, moves

    def _ladder(self, steps: Sequence[int], load: float) -> Iterator[Floats]:
        middle = self._arranged(self._buffers, load)
        yield middle
        for sign in (1, -1):
            buffers = middle.copy()
            for step in range(1, max(steps, default=0) + 1):
                gains = self._gains(buffers, load)[sign < 0]
                if not np.isfinite(gains.max()):
                    break
                buffers[gains.argmax()] += sign
                if step in steps:
                    buffers = self._arranged(buffers, load)
                    yield buffers.copy()

    def _ladder_by_price(self, steps: Sequence[int], load: float) -> Iterator[Floats]:
        """Yield the layouts of `_ladder` where spaces differ in price, so that one is no swap for another.

        From the smallest layout within reach, each space goes where it gains the most for its price.
        """
        prices, path = np.array(self._space.prices), [self._lows]
        while np.isfinite((gains := self._gains(path[-1], load)[0] / prices).max()):
            path.append(path[-1] + (np.arange(len(prices)) == gains.argmax()))
        costs, cost = np.array(path) @ prices, self._buffers @ prices
        usual_price = np.average(prices, weights=self._buffers + SLACK)
        for step in (0, *steps, *(-step for step in steps)):
            yield self._arranged(path[abs(costs - cost - step * usual_price).argmin()], load)

    def _arranged(self, buffers: Floats, load: float) -> Floats:
        """Return the buffers with spaces moved one by one for as long as that gains, and costs no more."""
        prices = np.array(self._space.prices or [1])
        is_dearer = prices[:, None] > prices
        while (gains := np.where(is_dearer, -np.inf, self._gains(buffers, load)[2])).max() > 1e-9:
            buffers = _shifted(buffers, *divmod(int(gains.argmax()), len(buffers)))
        return buffers


def _shifted(buffers: Floats, to: int | np.intp, source: int | np.intp) -> Floats:
    shifted = buffers.copy()
    shifted[to] += 1
    shifted[source] -= 1
    return shifted
