"""Statistics of a series of batch means."""

import math

import numpy as np

from .. import special
from ..engines.jit import Floats

MSER_GROUP = 5


def von_neumann(series: Floats) -> float | None:
    """Near 2 for independent batches, and lower when each resembles the last. None when all are equal."""
    if series.min() == series.max():
        return None
    return float((np.diff(series) ** 2).sum() / ((series - series.mean()) ** 2).sum())


def acceptance_interval(batches: int) -> tuple[float, float]:
    """Where 95% of the ratios of independent batches lie."""
    half = float(special.ndtri(0.975)) * math.sqrt(4 * (batches - 2) / ((batches - 1) * (batches + 1)))
    return 2 - half, 2 + half


def rejections_by_chance(tests: int) -> int:
    """The most 5% tests that fail by chance alone, 19 times in 20."""
    return next(count for count in range(tests + 1) if special.bdtr(count, tests, 0.05) >= 0.95 - 1e-12)


def cumulative_averages(series: Floats, deleted: int) -> Floats:
    """The mean so far at each batch, without the first `deleted`."""
    kept = series[deleted:]
    return np.asarray(kept.cumsum() / np.arange(1, len(kept) + 1))


def mser(observations: Floats) -> int:
    """MSER-5 (White, Cobb and Spratt, 2000): how many observations to delete, at most half."""
    groups = observations[: len(observations) // MSER_GROUP * MSER_GROUP].reshape(-1, MSER_GROUP).mean(axis=1)
    groups = groups - groups[-1]  # so that a level series gives exact zeros
    errors = [groups[cut:].var() / (len(groups) - cut) for cut in range(len(groups) // 2 + 1)]
    return int(np.argmin(errors)) * MSER_GROUP


def replications_needed(sd: float, half_width: float) -> int:
    """The fewest, from 2, whose 95% interval is expected to be this narrow."""
    count = max(2, math.ceil((special.ndtri(0.975) * sd / half_width) ** 2))
    while count < 10**6 and special.stdtrit(count - 1, 0.975) * sd > half_width * math.sqrt(count):
        count += 1
    return count
