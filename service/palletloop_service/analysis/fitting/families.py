"""Chooses the distribution of one kind of stop."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import special
from ...engines.jit import Floats
from ...model import times
from ..estimates import Document
from .durations import LONGEST, Durations, as_time, rounded

SPREADS = (0.02, 10)  # the bounds of a standard deviation over its mean
_FEWEST_FOR_A_SHAPE = 8
_FEWEST_FOR_OBSERVED = 30
_KOLMOGOROV = 1.36  # over √stops: a gap that a true distribution shows one time in twenty
_HARMLESS_GAP = 0.03
_HARMLESS_SPREAD_ERROR = 0.2  # buffers are sized by the spread of stops as well as by their mean
_MOST_MOVED = 0.05  # of the time, to the longest slice
_SLICES = (40, 120, 400)  # the spread of 400 values is under 20, which is the limit for a time


def _exponential(seconds: Floats, mean: float, _: float) -> Floats:
    return -np.expm1(-seconds / mean)


def _gamma(seconds: Floats, mean: float, spread: float) -> Floats:
    return np.asarray(special.gammainc(spread**-2, seconds / (mean * spread**2)))


def _lognormal(seconds: Floats, mean: float, spread: float) -> Floats:
    centre, sigma = times.lognormal(mean, mean * spread).parameters
    return np.asarray(special.ndtr((np.log(seconds.clip(1e-300)) - centre) / sigma))


def _weibull(seconds: Floats, mean: float, spread: float) -> Floats:
    shape, scale = times.weibull(mean, mean * spread).parameters
    return np.asarray(-np.expm1(-((seconds / scale).clip(max=1e4) ** shape)))


# The probability below each of some times, given a mean and a spread.
FAMILIES = {"exponential": _exponential, "gamma": _gamma, "lognormal": _lognormal, "weibull": _weibull}


class Choice(NamedTuple):
    time: Document | float  # as a scenario gives it
    spread: float
    below: Callable[[Floats], Floats]


class Candidate(NamedTuple):
    bic: float
    family: str
    spread: float


def best_family(stops: Durations) -> Candidate:
    """Return the best family by the Bayesian information criterion.

    Each keeps the observed mean, and so the downtime.
    """
    from scipy.optimize import minimize_scalar  # slow to import, and no other route needs it

    def misfit(log_spread: float, family: str) -> float:
        return -2 * stops.log_likelihood(FAMILIES[family](stops.edges, stops.mean, math.exp(log_spread)))

    price = math.log(max(stops.count, 1))  # of a parameter
    candidates = [Candidate(misfit(0, "exponential") + price, "exponential", 1)]
    for family in list(FAMILIES)[1:] if stops.count >= _FEWEST_FOR_A_SHAPE else ():
        best = minimize_scalar(misfit, bounds=np.log(SPREADS), args=(family,), options={"xatol": 0.002})
        candidates.append(Candidate(best.fun + 2 * price, family, math.exp(best.x)))
    return min(candidates)


def choose(stops: Durations) -> Choice:
    """Return the best family, or the observed values where even that one fits badly."""
    mean, observed_spread = as_time(stops.mean), stops.sd / stops.mean
    if stops.count >= _FEWEST_FOR_A_SHAPE and observed_spread < SPREADS[0]:
        return Choice(mean, 0, lambda seconds: (seconds >= mean).astype(float))
    _, family, spread = best_family(stops)
    below = partial(_below, family, mean, spread)
    gap = np.abs(below(stops.edges[1:]) - stops.observed.cumsum() / stops.count).max()
    has_wrong_shape = gap > max(_HARMLESS_GAP, _KOLMOGOROV / math.sqrt(stops.count))
    has_wrong_spread = abs(spread / max(observed_spread, SPREADS[0]) - 1) > max(
        _HARMLESS_SPREAD_ERROR, 3 / math.sqrt(stops.count)
    )
    if stops.count >= _FEWEST_FOR_OBSERVED and (has_wrong_shape or has_wrong_spread):
        return _observed(stops)
    shape = {} if family == "exponential" else {"sd": as_time(mean * spread)}
    return Choice({"distribution": family, "mean": mean, **shape}, spread, below)


def _below(family: str, mean: float, spread: float, seconds: Floats) -> Floats:
    return FAMILIES[family](seconds, mean, spread)


def _observed(stops: Durations) -> Choice:
    """Return an empirical time of as few values as keep the mean and the spread.

    Slicing flattens the longest stops, so a little of every slice's time is moved to the last.
    """
    moved = np.linspace(0, _MOST_MOVED, 51)[:, None]
    for count in _SLICES:
        slices = stops.slices(min(count, round(stops.count)))
        trials = slices * (1 - moved)
        trials[:, -1:] += moved * slices.sum()
        values = trials[np.abs(trials.std(axis=1) - stops.sd).argmin()]
        if values.std() >= 0.98 * stops.sd:
            break
    return Choice(
        {"distribution": "empirical", "values": [rounded(min(value, LONGEST)) for value in values.tolist()]},
        stops.sd / stops.mean,
        lambda seconds: np.searchsorted(values, seconds, "right") / len(values),
    )
