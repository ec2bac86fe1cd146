"""Works out how long a worker stays at a cycle: for the manual time, or to the cycle's end if sooner."""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from .. import special
from .times import Law, Time

Floats = NDArray[np.float64]

_STEPS = 1000  # in each of the grids that the integral is taken on
_SDS = 8  # on each side of a mean, where the grid is finest
_SHORTEST, _LONGEST = 1e-6, 1e5  # times the smaller mean; a stay outside that range adds nothing to speak of

# A batch asks again for each set of machines. An entry goes when its request does.
_known: WeakKeyDictionary[Time, dict[Time, float]] = WeakKeyDictionary()


def mean_stay(manual: Time | None, cycle: Time) -> float:
    """Return the mean of the shorter of two independent times, or the cycle's if there is no manual time."""
    if manual is None:
        return cycle.mean
    if not (manual.sd or cycle.sd) or not manual.mean:
        return min(manual.mean, cycle.mean)
    by_cycle = _known.setdefault(manual, {})
    if cycle not in by_cycle:
        by_cycle[cycle] = _integrated(manual, cycle)
    return by_cycle[cycle]


def _integrated(manual: Time, cycle: Time) -> float:
    """Return the integral of the chance that both times last longer, which is good to about five digits."""
    smaller_mean = min(manual.mean, cycle.mean)
    whole_range = smaller_mean * np.geomspace(_SHORTEST, _LONGEST, _STEPS)
    edges = np.unique(np.concatenate([[0], whole_range, _edges(manual), _edges(cycle)]).clip(0))
    middles = (edges[1:] + edges[:-1]) / 2
    both_last = _chance_longer(manual, middles) * _chance_longer(cycle, middles)
    return min(float((both_last * np.diff(edges)).sum()), smaller_mean)


def _edges(time: Time) -> Floats:
    """Return the seconds at which the chance that a time lasts longer jumps, or else falls fastest."""
    if time.law in (Law.FIXED, Law.EMPIRICAL):
        return np.array(time.parameters)
    edges = time.mean + time.sd * np.linspace(-_SDS, _SDS, _STEPS)
    if time.law == Law.GEOMETRIC:
        return edges.round()
    return edges


def _chance_longer(time: Time, seconds: Floats) -> Floats:
    """Return the chance that a time lasts longer than each of these seconds, which must be above 0."""
    if not time.sd:
        return np.asarray(seconds < time.mean, np.float64)
    match time.law, time.parameters:
        case Law.EXPONENTIAL, (mean,):
            chance = np.exp(-seconds / mean)
        case Law.GEOMETRIC, (scale,):
            chance = np.exp(-np.floor(seconds) / scale)
        case Law.UNIFORM, (low, high):
            chance = (high - seconds.clip(low, high)) / (high - low)
        case Law.TRIANGULAR, (low, mode, high):
            rising = (mode - low) - (seconds.clip(low, mode) - low) ** 2 / (mode - low or 1)
            falling = (high - seconds.clip(mode, high)) ** 2 / (high - mode or 1)
            chance = (rising + falling) / (high - low)
        case Law.NORMAL, (mean, sd):
            chance = special.ndtr((mean - seconds) / sd) / special.ndtr(mean / sd)
        case Law.LOGNORMAL, (log_mean, log_sd):
            chance = special.ndtr((log_mean - np.log(seconds)) / max(log_sd, 1e-12))
        case Law.GAMMA, (shape, scale):
            chance = 1 - special.gammainc(shape, seconds / scale)
        case Law.WEIBULL, (shape, scale):
            with np.errstate(over="ignore"):
                chance = np.exp(-((seconds / scale) ** shape))
        case _, values:
            chance = 1 - np.searchsorted(np.sort(values), seconds) / len(values)
    return np.asarray(chance)
