"""Estimates the means of replications with their 95% intervals, for many designs at once.

Each design's figures come from its row alone, by sums along the last axis, never from a matrix product,
so they are the same to the last digit in any batch.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import special
from ..engines.jit import Floats

Document = dict[str, Any]


def t_quantile(freedom: ArrayLike) -> Floats:
    """Return the half-width of a 95% interval, in standard errors."""
    distinct, places = np.unique(freedom, return_inverse=True)
    return np.asarray(special.stdtrit(distinct, 0.975)[places])


class Estimates(NamedTuple):
    """Holds an estimate for each design. With one replication there is no interval, and `error` is None."""

    values: Floats  # [design, replication]; their mean is `mean`
    mean: Floats
    error: Floats | None
    freedom: Floats

    def no_narrower_than(self, half_width: float) -> "Estimates":
        if self.error is None:
            return self
        return self._replace(error=np.maximum(self.error, half_width / t_quantile(self.freedom)))

    def bounds(self, floor: float = -np.inf) -> tuple[Floats, Floats] | None:
        if self.error is None:
            return None
        half = t_quantile(self.freedom) * self.error
        return np.maximum(self.mean - half, floor), np.maximum(self.mean + half, floor)

    def intervals(self, floor: float = -np.inf) -> list[Document]:
        means, bounds = np.maximum(self.mean, floor).tolist(), self.bounds(floor)
        if bounds is None:
            return [{"mean": mean, "low": None, "high": None} for mean in means]
        rows = zip(means, bounds[0].tolist(), bounds[1].tolist(), strict=True)
        return [{"mean": mean, "low": low, "high": high} for mean, low, high in rows]

    def chance_of_at_least(self, level: float) -> list[float] | list[None]:
        """Return the confidence that each true mean is `level` or more."""
        if self.error is None:
            return [None] * len(self.mean)
        score = (self.mean - level) / np.where(self.error > 0, self.error, 1)
        chances = np.where(self.error > 0, special.stdtr(self.freedom, score), self.mean >= level)
        return list(chances.tolist())


def estimate(values: Floats, controls: Floats | None = None) -> Estimates:
    """Return the means of [design, replication] values.

    Any `controls` are [control, design, replication], and have a true mean of zero.

    With controls this is the intercept of a least-squares fit, with the fit's own interval (Lavenberg and
    Welch, 1981). A control that does not vary is left out.
    """
    designs, count = values.shape
    values, freedom, leverage = np.ascontiguousarray(values), np.full(designs, count - 1.0), np.zeros(designs)
    rest = [] if controls is None else list(np.ascontiguousarray(controls))
    while rest:  # Gram-Schmidt: take each control out of the values and of the controls still to come
        control = rest.pop()
        centre = control.mean(axis=1)
        spread = control - centre[:, None]
        squares = (spread * spread).sum(axis=1)
        varies = squares > 1e-12 * (control * control).sum(axis=1) + 1e-9
        weight = varies / np.where(varies, squares, 1)
        values, *rest = (
            row - ((row * spread).sum(axis=1) * weight)[:, None] * control for row in (values, *rest)
        )
        freedom, leverage = freedom - varies, leverage + centre * centre * weight
    mean = values.mean(axis=1)
    if count == 1:
        return Estimates(values, mean, None, freedom)
    # Around the first value, so that equal values give exactly no error.
    variance = (values - values[:, :1]).var(axis=1) * count / freedom
    return Estimates(values, mean, np.sqrt(variance * (1 / count + leverage)), freedom)
