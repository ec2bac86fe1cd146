"""Defines times, fixed or random, and the microsecond clock that the engines share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

TICKS_PER_SECOND = 1_000_000


def ticks(seconds: float) -> int:
    """Return the time in whole microseconds, so that ties are exact."""
    return round(seconds * TICKS_PER_SECOND)


class Law(IntEnum):
    FIXED = 0
    EXPONENTIAL = 1
    GEOMETRIC = 2
    UNIFORM = 3
    TRIANGULAR = 4
    NORMAL = 5
    LOGNORMAL = 6
    GAMMA = 7
    WEIBULL = 8
    EMPIRICAL = 9


@dataclass(frozen=True)
class Time:
    """Describes a duration in seconds. `mean` and `sd` are those of the values really drawn."""

    law: Law
    parameters: tuple[float, ...]
    mean: float
    sd: float

    @property
    def is_random(self) -> bool:
        return self.law != Law.FIXED


def fixed(value: float) -> Time:
    return Time(Law.FIXED, (value,), ticks(value) / TICKS_PER_SECOND, 0.0)


def exponential(mean: float) -> Time:
    return Time(Law.EXPONENTIAL, (mean,), mean, mean)


def geometric(mean: float) -> Time:
    """Return a time of whole seconds from 1 up."""
    if mean < 1:
        raise ValueError("a geometric time counts whole seconds from 1, so its mean must be at least 1")
    if mean == 1:
        return fixed(1)
    return Time(Law.GEOMETRIC, (-1 / math.log1p(-1 / mean),), mean, math.sqrt(mean * (mean - 1)))


def uniform(low: float, high: float) -> Time:
    if low > high:
        raise ValueError(f"low ({low:g}) must not be above high ({high:g})")
    return Time(Law.UNIFORM, (low, high), (low + high) / 2, (high - low) / math.sqrt(12))


def triangular(low: float, mode: float, high: float) -> Time:
    if not low <= mode <= high:
        raise ValueError(f"low, mode and high must be in rising order, not {low:g}, {mode:g}, {high:g}")
    variance = ((high - low) ** 2 + (mode - low) ** 2 + (high - mode) ** 2) / 36
    return Time(Law.TRIANGULAR, (low, mode, high), (low + mode + high) / 3, math.sqrt(variance))


def normal(mean: float, sd: float) -> Time:
    """Return a time whose negative draws are drawn again, which raises its mean when `sd` is near it."""
    if sd <= mean * 1e-9:
        return fixed(mean)
    z = mean / sd
    hazard = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / (0.5 * math.erfc(-z / math.sqrt(2)))
    return Time(Law.NORMAL, (mean, sd), mean + sd * hazard, sd * math.sqrt(1 - hazard * (z + hazard)))


def lognormal(mean: float, sd: float) -> Time:
    """Return a time that itself has this `mean` and `sd`, rather than its logarithm."""
    variance = math.log1p((sd / mean) ** 2)
    return Time(Law.LOGNORMAL, (math.log(mean) - variance / 2, math.sqrt(variance)), mean, sd)


def gamma(mean: float = 0, sd: float = 0, shape: float = 0, scale: float = 0) -> Time:
    """Return a gamma time, from mean and sd, shape and mean, or shape and scale."""
    if not shape and sd <= mean * 1e-9:
        return fixed(mean)
    shape = shape or (mean / sd) ** 2
    scale = scale or mean / shape
    return Time(Law.GAMMA, (shape, scale), shape * scale, math.sqrt(shape) * scale)


def weibull(mean: float = 0, sd: float = 0, shape: float = 0, scale: float = 0) -> Time:
    """Return a Weibull time, from mean and sd, shape and mean, or shape and scale."""
    if not shape and sd <= mean * 1e-9:
        return fixed(mean)
    shape = shape or _weibull_shape(sd / mean)
    scale = scale or mean / math.gamma(1 + 1 / shape)
    mean = scale * math.gamma(1 + 1 / shape)
    return Time(Law.WEIBULL, (shape, scale), mean, mean * _weibull_spread(shape))


def empirical(values: Sequence[float]) -> Time:
    """Return a time that is one of the observed values, each as likely as the next."""
    mean = math.fsum(values) / len(values)
    variance = math.fsum((value - mean) ** 2 for value in values) / len(values)
    return Time(Law.EMPIRICAL, tuple(values), mean, math.sqrt(variance))


def _weibull_spread(shape: float) -> float:
    return math.sqrt(max(0.0, math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))))


def _weibull_shape(spread: float) -> float:
    low, high = 0.05, 1e6
    for _ in range(60):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if _weibull_spread(middle) > spread else (low, middle)
    return high


_SHAPED = (("mean", "sd"), ("shape", "scale"), ("shape", "mean"))

# Each distribution's constructor, and the sets of parameters that it takes.
DISTRIBUTIONS: dict[str, tuple[Callable[..., Time], tuple[tuple[str, ...], ...]]] = {
    "fixed": (fixed, (("value",),)),
    "exponential": (exponential, (("mean",),)),
    "geometric": (geometric, (("mean",),)),
    "uniform": (uniform, (("low", "high"),)),
    "triangular": (triangular, (("low", "mode", "high"),)),
    "normal": (normal, (("mean", "sd"),)),
    "lognormal": (lognormal, (("mean", "sd"),)),
    "gamma": (gamma, _SHAPED),
    "weibull": (weibull, _SHAPED),
    "empirical": (empirical, (("values",),)),
}
