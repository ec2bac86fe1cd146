"""How the rate bends with the buffers and pallets near one design, fitted to every rate seen so far."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..domain.design import Design
from .moves import SLACK
from .space import Space

Floats = NDArray[np.float64]

# Spreads of the log rate. Only their ratios matter, and only until the readings outweigh them.
_NOISE = 0.1  # between two designs, times the root of the products that each made
_MISFIT = 0.007  # of a design far away, for each unit of its mean squared distance
_STRETCH_EFFECT = 0.04  # shared between the stations
_WHOLE_EFFECT = 0.3  # of the line's size and load
_POOLED_EFFECT = 0.04  # of all the stretches of one width together
_UNEVENNESS = (0.25, 1, 4)  # times the usual effect of a stretch, as a long line's readings may show it
_ALIKE = 24  # designs on one run, past which they mostly repeat its luck


class Readings(NamedTuple):
    """The rates of designs on one run, and their annual costs without the penalty. They have one set-up."""

    buffers: Floats  # [design, station]
    pallets: Floats
    rates: Floats
    equipment: Floats
    products: float  # that each design made


class _Ridge(NamedTuple):
    weights: Floats
    evidence: float  # the log of how likely the readings are under its spreads, but for a constant


class Regression:
    """A ridge regression of the log rate. Neighbouring buffers stand in for each other, so its terms are the
    spaces in each stretch of the line, each with diminishing returns; and the load of pallets.
    """

    _noise, _misfit = _NOISE, _MISFIT

    def __init__(self, space: Space, centre: Design, readings: Sequence[Readings]) -> None:
        self._centre, self._buffers = centre, np.array(centre.buffers, float)
        self._positions, self._stretches = space.positions(centre), space.stretches
        self._holds_pallets = np.array([not station.feeds for station in space.line.stations])
        self._widths = self._stretches.sum(axis=1)
        self._slack = SLACK * self._widths
        self._room = self._stretches @ self._buffers + self._slack
        self._weights = self._fitted(readings)
        self._by_load: dict[float, tuple[Floats, Floats]] = {}

    def log_rates(self, buffers: Floats, pallets: Floats) -> Floats:
        """Return the log of each design's rate, against the centre's."""
        return self._terms(buffers, pallets) @ self._weights

    def effects(self, spaces: Floats, load: float) -> Floats:
        """Return what each stretch adds to the log rate, with these spaces in it."""
        if load not in self._by_load:
            self._by_load[load] = self._slopes_and_bends(load)
        slopes, bends = self._by_load[load]
        relief = self._relief(spaces)
        return relief * (slopes + bends * relief)

    def load(self, buffers: Floats, pallets: Floats | int) -> Floats:
        """Return the log of how full the line is, against the centre."""
        if not self._centre.pallets:
            return np.zeros(buffers.shape[:-1])
        added = (buffers - self._buffers) @ self._holds_pallets
        growth = np.maximum(added + self._positions, 1) / self._positions
        return np.asarray(np.log(pallets / self._centre.pallets / growth))

    def _fitted(self, readings: Sequence[Readings]) -> Floats:
        buffers = np.concatenate([batch.buffers for batch in readings])
        pallets = np.concatenate([batch.pallets for batch in readings])
        counts = [len(batch.rates) for batch in readings]
        products = np.repeat(
            [batch.products * min(1, _ALIKE / len(batch.rates)) for batch in readings], counts
        )
        distance = (np.log((buffers + SLACK) / (self._buffers + SLACK)) ** 2).mean(axis=1)
        distance += self.load(buffers, pallets) ** 2
        precision = 1 / (self._noise**2 / products + (self._misfit * distance) ** 2)

        table = np.column_stack(
            [self._terms(buffers, pallets), np.log(np.concatenate([batch.rates for batch in readings]))]
        )
        # Each run has its own luck, so only the differences within it count.
        ends = np.cumsum(counts)[:-1]
        for rows, weights in zip(np.split(table, ends), np.split(precision, ends), strict=True):
            rows -= weights @ rows / weights.sum()
        table *= np.sqrt(precision)[:, None]

        products_of_columns = table.T @ table
        fits = [_ridge(products_of_columns, spreads) for spreads in self._spreads()]
        return max(fits, key=lambda fit: fit.evidence).weights

    def _relief(self, spaces: Floats) -> Floats:
        """Return the share of a stretch's loss at the centre that goes, if losses fall as 1 / room."""
        return np.asarray(1 - self._room / np.maximum(spaces + self._slack, 1))

    def _terms(self, buffers: Floats, pallets: Floats) -> Floats:
        relief = self._relief(buffers @ self._stretches.T)
        load = self.load(buffers, pallets)[:, None]
        single, whole = relief[:, : buffers.shape[1]], relief[:, -1:]
        return np.hstack([relief, relief**2, load * single, load * whole, load, load**2, load**3])

    def _spreads(self) -> list[Floats]:
        """Return beliefs of how large each term's weight is. The readings choose among them."""
        count, stations = self._stretches.shape
        spreads = np.full(2 * count + stations + 4, _STRETCH_EFFECT / stations)
        spreads[2 * count + stations :] = spreads[[count - 1, 2 * count - 1]] = _WHOLE_EFFECT
        return [spreads]

    def _slopes_and_bends(self, load: float) -> tuple[Floats, Floats]:
        count, stations = self._stretches.shape
        slopes, bends = self._weights[:count].copy(), self._weights[count : 2 * count]
        slopes[:stations] += load * self._weights[2 * count : 2 * count + stations]
        slopes[-1] += load * self._weights[2 * count + stations]
        return slopes, bends


class PooledRegression(Regression):
    """For a long line, whose readings are too few to show how each stretch bends.

    Stretches of one width share a slope and a bend, and each has only a slope of its own beside them.
    """

    _noise, _misfit = 2 * _NOISE, 3 * _MISFIT  # more buffers differ between two designs

    @cached_property
    def _pools(self) -> Floats:
        """Return a table, [stretch, width], that averages over the stretches of each width."""
        members = self._widths[:, None] == np.unique(self._widths)
        return np.asarray(members / members.sum(axis=0))

    def _terms(self, buffers: Floats, pallets: Floats) -> Floats:
        relief = self._relief(buffers @ self._stretches.T)
        load = self.load(buffers, pallets)[:, None]
        pooled = [relief @ self._pools, relief**2 @ self._pools]
        return np.hstack([relief, *pooled, load * relief[:, -1:], load, load**2, load**3])

    def _spreads(self) -> list[Floats]:
        (count, stations), pools = self._stretches.shape, self._pools.shape[1]
        return [
            np.repeat(
                [times * _STRETCH_EFFECT / stations, _POOLED_EFFECT, _WHOLE_EFFECT], [count, 2 * pools, 4]
            )
            for times in _UNEVENNESS
        ]

    def _slopes_and_bends(self, load: float) -> tuple[Floats, Floats]:
        count, pools = self._pools.shape
        slopes, shared_slopes, shared_bends, of_load = np.split(
            self._weights, np.cumsum([count, pools, pools])
        )
        slopes = slopes + self._pools @ shared_slopes
        slopes[-1] += load * of_load[0]
        return slopes, self._pools @ shared_bends


def _ridge(products_of_columns: Floats, spreads: Floats) -> _Ridge:
    """Return the fit of a table's last column to the others, whose weights have these spreads beforehand."""
    normal, with_rate = products_of_columns[:-1, :-1] + np.diag(spreads**-2.0), products_of_columns[:-1, -1]
    weights = np.linalg.solve(normal, with_rate).astype(float)
    volume = np.log(np.linalg.cholesky(normal).diagonal() * spreads).sum()
    return _Ridge(weights, float(weights @ with_rate / 2 - volume))
