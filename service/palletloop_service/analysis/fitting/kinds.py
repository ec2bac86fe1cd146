"""Tells short jams from long breakdowns, where the stop times show two kinds."""

import math
from typing import NamedTuple

import numpy as np

from ... import special
from ...engines.jit import Floats
from .durations import Durations
from .families import FAMILIES, SPREADS, best_family

_FEWEST_STOPS = 12
_LEAST_RATIO = 4  # of the two kinds' means
_STRONG_EVIDENCE = 6  # a difference in the Bayesian information criterion
_LEAST_PURITY = 0.7  # how sure we are, on average, that a kind's stops are its own
_WIDEST_KIND = 2  # a wider one would hold both kinds by itself
_WIDE_GAP, _SURPRISING = 2.5, 4
_PAIRS = [
    ("exponential", "exponential"),
    ("exponential", "lognormal"),
    ("lognormal", "exponential"),
    ("lognormal", "lognormal"),
    ("gamma", "exponential"),
    ("gamma", "gamma"),
]


class _Mixture(NamedTuple):
    bic: float
    long_shares: Floats  # of each cell's stops


def short_and_long(stops: Durations) -> tuple[Durations, Durations] | None:
    """Return the short stops and the long ones, or None if they are of one kind.

    A stop of middling length counts partly as each kind, so every stop and second is kept once.
    """
    for find in (_mixed, _beyond_gap) if stops.count >= _FEWEST_STOPS else ():
        if (long_shares := find(stops)) is not None and _are_two_kinds(stops, long_shares):
            return stops.share(1 - long_shares), stops.share(long_shares)
    return None


def _are_two_kinds(stops: Durations, long_shares: Floats) -> bool:
    short, long = stops.share(1 - long_shares), stops.share(long_shares)
    if min(short.count, long.count) < 0.5 or not long.mean >= _LEAST_RATIO * short.mean > 0:
        return False
    # With enough stops any odd shape is fitted better by two parts, but those lie on top of each other.
    short_purity = np.average(1 - long_shares, weights=short.counts)
    long_purity = np.average(long_shares, weights=long.counts * long.values)
    return bool(min(short_purity, long_purity) >= _LEAST_PURITY)


def _mixed(stops: Durations) -> Floats | None:
    """Return the long kind's share of each value, if two distributions fit clearly better than one."""
    if not (starts := _starts(stops)):
        return None
    best = min((_fit(stops, pair, starts) for pair in _PAIRS), key=lambda mixture: mixture.bic)
    is_better = best.bic <= best_family(stops).bic - _STRONG_EVIDENCE
    return best.long_shares[stops.cells_of(stops.edges)] if is_better else None


def _beyond_gap(stops: Durations) -> Floats | None:
    """Return 1 for each value beyond a wide gap near the top, if any, for jams that suit no family."""
    longer = stops.count - stops.counts.cumsum()[:-1]
    ratios = stops.values[1:] / stops.values[:-1].clip(stops.mean)
    is_wide = (ratios >= _WIDE_GAP) & (longer <= stops.count / 10)
    # In one kind's tail, the logarithm of the gap below the k longest is about c / k, with c well under 1.
    surprises = longer * np.log(ratios) * is_wide
    if surprises.max(initial=0) < _SURPRISING:
        return None
    return np.where(np.arange(len(stops.values)) > surprises.argmax(), 1.0, 0.0)


def _starts(stops: Durations) -> list[Floats]:
    """Return the parameters of `_parts` for each of several cuts between short and long."""
    starts = []
    for cut in stops.edges[1:-1][::-4]:
        short, long = stops.share(1.0 * (stops.values <= cut)), stops.share(1.0 * (stops.values > cut))
        if short.count and long.count and short.mean:
            spreads = np.clip([short.sd / short.mean, long.sd / long.mean], 0.3, _WIDEST_KIND)
            starts.append(np.log([long.count / short.count, short.mean, long.mean, *spreads]))
    return starts


def _parts(stops: Durations, pair: tuple[str, str], parameters: Floats) -> tuple[Floats, Floats]:
    """Return each kind's probability below the edges.

    The parameters are logarithms: of the odds of a long stop, the two means and the two spreads.
    """
    long_share = special.expit(parameters[0])
    short_mean, long_mean, short_spread, long_spread = np.exp(parameters[1:]).tolist()
    return (
        (1 - long_share) * FAMILIES[pair[0]](stops.edges, short_mean, short_spread),
        long_share * FAMILIES[pair[1]](stops.edges, long_mean, long_spread),
    )


def _fit(stops: Durations, pair: tuple[str, str], starts: list[Floats]) -> _Mixture:
    from scipy.optimize import minimize  # slow to import, and no other route needs it

    def misfit(parameters: Floats) -> float:
        """Return the misfit for each stop, so that one tolerance suits any number of them."""
        return -stops.log_likelihood(np.add(*_parts(stops, pair, parameters))) / stops.count

    means, spreads = np.log([stops.edges[1] / 10, stops.edges[-1]]), np.log([SPREADS[0], _WIDEST_KIND])
    best = minimize(
        misfit,
        min(starts, key=misfit),
        method="SLSQP",
        bounds=[(-20, 20), means, means, spreads, spreads],
        options={"ftol": 0.005 / stops.count},
    )
    short, long = map(np.diff, _parts(stops, pair, best.x))
    if best.x[1] > best.x[2]:
        short, long = long, short
    is_foreseen = short + long > 0
    shares = np.divide(long, short + long, out=1.0 * (stops.edges[1:] > stops.mean), where=is_foreseen)
    parameter_count = 5 - pair.count("exponential")
    return _Mixture(2 * best.fun * stops.count + parameter_count * math.log(stops.count), shares.clip(0, 1))
