"""Holds a station's observed stop times, and the cells in which they are compared with a distribution."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engines.jit import Floats

LONGEST = 1e7  # seconds, that a time may have
_CELLS_PER_DOUBLING = 6


@dataclass(frozen=True)
class Durations:
    """`values` are seconds in rising order, and `counts` how many stops took each; they need not be whole.

    `resolution` is the tick of the log's clock. A time on such a grid stands for all that round to it, so
    fits compare counts in cells whose edges lie between ticks, and never densities.
    """

    values: Floats
    counts: Floats
    resolution: float

    @cached_property
    def count(self) -> float:
        return float(self.counts.sum())

    @cached_property
    def mean(self) -> float:
        return float(self.values @ self.counts) / self.count

    @cached_property
    def sd(self) -> float:
        return math.sqrt((self.values - self.mean) ** 2 @ self.counts / self.count)

    def share(self, shares: Floats) -> "Durations":
        """Return the part that holds this share of each value's stops."""
        return replace(self, counts=self.counts * shares)

    def edges_of(self, cells: int, margin: float = 1.01) -> Floats:
        """Return the edges of up to this many cells, equal on a logarithmic scale, that span the stops."""
        shortest, longest = self._span[0] / margin, self._span[1] * margin
        edges = np.geomspace(shortest, longest, cells + 1)
        if tick := self.resolution:
            between_ticks = np.floor(edges / tick) + 0.5
            between_ticks[0] = max(0.5, round(shortest / tick) - 0.5)
            between_ticks[-1] = round(longest / tick) + 0.5
            edges = np.unique(between_ticks.clip(between_ticks[0], between_ticks[-1])) * tick
        return edges if len(edges) > 1 else np.array([edges[0] / 2, edges[0]])

    @cached_property
    def _span(self) -> tuple[float, float]:
        return float(self.values[self.values > 0][0]), float(self.values[-1])

    @cached_property
    def edges(self) -> Floats:
        """Return the edges of the cells for fitting, from 0."""
        shortest, longest = self._span
        edges = self.edges_of(math.ceil(_CELLS_PER_DOUBLING * math.log2(longest / shortest)) + 1)
        # A polled log misses stops shorter than a tick, so their absence says nothing.
        hides_shortest = edges[0] < self.resolution
        return np.concatenate([[0], edges[1:] if hides_shortest else edges])

    def cells_of(self, edges: Floats) -> np.ndarray:
        """Return the cell of each value. The outer cells take whatever lies beyond them."""
        return np.searchsorted(edges[1:-1], self.values)

    def counts_in(self, edges: Floats) -> Floats:
        return np.bincount(self.cells_of(edges), self.counts, len(edges) - 1).astype(float)

    @cached_property
    def observed(self) -> Floats:
        return self.counts_in(self.edges)

    def log_likelihood(self, below_edges: Floats) -> float:
        """Return the log-likelihood of a distribution that has these probabilities below `edges`."""
        return float(self.observed @ np.log(np.diff(below_edges).clip(1e-300)))

    def slices(self, count: int) -> Floats:
        """Return the means of equally likely slices, shortest first. Together they keep the mean."""
        stops = np.concatenate([[0], self.counts.cumsum()])
        time = np.concatenate([[0], (self.counts * self.values).cumsum()])
        time_below: Floats = np.interp(np.linspace(0, self.count, count + 1), stops, time)
        return np.diff(time_below) * (count / self.count)


def rounded(number: float) -> float:
    """Round to four figures, for a scenario that people read."""
    short = float(f"{number:.4g}")
    return int(short) if short.is_integer() else short


def as_time(seconds: float) -> float:
    """Return the seconds rounded, and within the range that a distribution's parameter may have."""
    return rounded(min(max(seconds, 1e-6), LONGEST))
