"""The designs that a regression of the rate expects to be best, near one design.

It only proposes them. The service scores them, and the objective ranks them.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..domain.design import Design
from .moves import SLACK
from .regression import Floats, PooledRegression, Readings, Regression
from .space import Space

_PRICED_RUNS = 8  # the latest, from whose designs the prices of a space and a pallet are read
_SMALL_STEP = 0.02  # of each buffer


class Surface:
    """Its proposals stay within `reach` of the centre, as a share of each buffer."""

    def __init__(self, space: Space, centre: Design, readings: Sequence[Readings], reach: float) -> None:
        self._space, self._centre, self._reach, self._readings = space, centre, reach, readings
        self._buffers = np.array(centre.buffers, float)
        leeway = np.maximum(1, np.round(reach * (self._buffers + SLACK)))
        lows, highs = np.array(space.buffers).T
        self._lows = np.maximum(lows, self._buffers - leeway)
        self._highs = np.minimum(highs, self._buffers + leeway)
        kind = PooledRegression if space.is_long else Regression
        self._fit = kind(space, centre, readings)

    def layouts(self, steps: Sequence[int]) -> list[Design]:
        """Return the fastest designs with this many spaces more or fewer than the centre.

        Each comes at the best load, and at the centre's, since pallets may be dear.
        """
        pallet_prices = (0.0, None) if self._centre.pallets else (None,)
        return [design for price in pallet_prices for design in self._layouts(steps, price)]

    def thrifty_layouts(self, steps: Sequence[int]) -> list[Design]:
        """Return each of the `layouts` once, with the pallets that gain more than spaces for their price."""
        return self._layouts(steps, self._pallet_price())

    def fastest_layout(self) -> Design:
        """Return the fastest design of the centre's size, whatever its pallets cost."""
        return self._layouts([], pallet_price=0.0)[0]

    def _layouts(self, steps: Sequence[int], pallet_price: float | None) -> list[Design]:
        load = float(self._fit.load(self._buffers, self._pallets(self._buffers, pallet_price)))
        ladder = self._ladder_by_price if self._space.prices else self._ladder
        return [
            self._design(buffers, self._pallets(buffers, pallet_price)) for buffers in ladder(steps, load)
        ]

    def shifts(self, design: Design, count: int) -> list[Design]:
        """Return the best ways to move one space."""
        buffers = np.array(design.buffers, float)
        gains = self._moves(buffers, float(self._fit.load(buffers, design.pallets)))
        best = np.argsort(-gains, axis=None, kind="stable")[:count]
        pairs = zip(*np.unravel_index(best[np.isfinite(gains.flat[best])], gains.shape), strict=True)
        return [self._design(_shifted(buffers, to, source), design.pallets) for to, source in pairs]

    def towards(self, design: Design, goal: Design, loss: float) -> Design:
        """Return the design with spaces moved to where `goal` has them, losing at most this share of rate."""
        buffers, wanted = np.array(design.buffers, float), np.array(goal.buffers)
        while True:
            gains = self._moves(buffers, float(self._fit.load(buffers, design.pallets)))
            gains = np.where(np.outer(buffers < wanted, buffers > wanted), gains, -np.inf)
            if (loss := loss + min(0, gains.max())) < 0:
                return self._design(buffers, design.pallets)
            buffers = _shifted(buffers, *divmod(int(gains.argmax()), len(buffers)))

    def _design(self, buffers: Floats, pallets: int) -> Design:
        return self._space.within(self._centre, buffers=buffers.astype(int).tolist(), pallets=pallets)

    def _pallets(self, buffers: Floats, price: float | None) -> int:
        """Return the best number, if each must add `price` to the log rate. With none, the load stays."""
        if not self._centre.pallets:
            return 0
        level = self._centre.pallets / float(np.exp(self._fit.load(buffers, self._centre.pallets)))
        if price is None:
            return round(level)
        leeway = max(1, self._reach * level / 2)
        counts = np.unique(np.linspace(level - leeway, level + leeway, 41).round().clip(*self._space.pallets))
        rates = self._fit.log_rates(np.tile(buffers, (len(counts), 1)), counts)
        return int(counts[(rates - price * counts).argmax()])

    def _pallet_price(self) -> float:
        """Return the log rate that a pallet's price would buy if it were spent on a larger line instead."""
        latest = self._readings[-_PRICED_RUNS:]
        prices = np.array(self._space.prices or np.ones(len(self._buffers)))
        amounts = np.vstack(
            [np.c_[run.buffers @ prices, run.pallets, np.ones(len(run.pallets))] for run in latest]
        )
        (of_space, of_pallet, _), *_ = np.linalg.lstsq(
            amounts, np.concatenate([run.equipment for run in latest])
        )
        added, pallets = _SMALL_STEP * (self._buffers + SLACK), np.array([self._centre.pallets])
        larger = self._buffers + added
        more_pallets = pallets / np.exp(self._fit.load(larger, pallets))
        (gain,) = self._fit.log_rates(larger[None], more_pallets)
        cost = of_space * (added @ prices) + of_pallet * (more_pallets - pallets)[0]
        if min(gain, cost, of_pallet) <= 0:
            return 0.0
        return float(of_pallet * gain / cost)

    def _gains(self, buffers: Floats, load: float) -> tuple[Floats, Floats, Floats]:
        """Return the log rate's gain from a space more in each buffer, and from one fewer.

        The third is how each stretch bends: the sum of its two gains.
        """
        stretches = self._space.stretches
        now, more, fewer = self._fit.effects(stretches @ buffers + np.array([[0], [1], [-1]]), load)
        adds = np.where(buffers < self._highs, (more - now) @ stretches, -np.inf)
        drops = np.where(buffers > self._lows, (fewer - now) @ stretches, -np.inf)
        return adds, drops, more + fewer - 2 * now

    def _moves(self, buffers: Floats, load: float) -> Floats:
        """Return the log rate's gain from moving one space, as [to, from]."""
        adds, drops, bends = self._gains(buffers, load)
        # A stretch that holds both buffers does not change. The last one holds them all.
        moves = (adds - bends[-1])[:, None] + drops
        stretch, to, source = self._space.pairs_in_stretches
        np.subtract.at(moves.reshape(-1), to * len(buffers) + source, bends[stretch])
        np.fill_diagonal(moves, -np.inf)
        return np.asarray(moves)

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
        while (gains := np.where(is_dearer, -np.inf, self._moves(buffers, load))).max() > 1e-9:
            buffers = _shifted(buffers, *divmod(int(gains.argmax()), len(buffers)))
        return buffers


def _shifted(buffers: Floats, to: int | np.intp, source: int | np.intp) -> Floats:
    shifted = buffers.copy()
    shifted[to] += 1
    shifted[source] -= 1
    return shifted
