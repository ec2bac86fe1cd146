"""Finds how often each station stops, for how long, and how well a log tells either."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.capacity import least_part_time
from ...model.line import Line
from ...model.station import Station
from ..estimates import Document
from .durations import Durations, as_time, rounded
from .families import Choice, choose
from .kinds import short_and_long

_LONGEST_JAM = 300  # seconds: the mean that names a station's only kind of stop
_LONGEST_MTBF = 1e10  # seconds, that a station may have
_MOST_UNSEEN = 3  # a log that should hold more stops than this is empty less than one time in twenty
_FEWEST_BARS, _MOST_BARS = 6, 24
_UNKNOWN = {"stops": 1, "duration": 1}


class TooManyStops(ValueError):
    """A station stopped more often and for longer than it worked."""


class Exposure(NamedTuple):
    """Holds what a station did while the log ran, over all its machines."""

    cycles: float
    working: float
    expected_stops: float  # by the line as it was given


class _Kind(NamedTuple):
    name: str
    stops: Durations
    choice: Choice


def fit_line(line: Line, logged: Sequence[Durations], made: float) -> Document:
    """Return each station's fitted stops.

    `made` counts good products. Scrap, rework and a feeder's quantity add cycles.
    """
    started = made / line.expected_yield
    fitted = []
    for station, load, stops in zip(line.stations, line.workloads, logged, strict=True):
        exposure = Exposure(started * load.cycles, started * load.working, started * load.stops)
        if stops.count > exposure.cycles and stops.count * stops.mean > exposure.working:
            raise TooManyStops(
                f"gives {station.name} {exposure.cycles:,.0f} cycles, but the log has {stops.count:,.0f} "
                "stops there: give all the good products that were made while the log ran"
            )
        if stops.count:
            found = _logged(stops, exposure)
        else:
            found = _unlogged(station, exposure, _usual_stop(line, logged, station.cleared_by))
        fitted.append({"name": station.name, "stops": round(stops.count), "cycles": exposure.cycles} | found)
    return {"stations": fitted, "least_time": started * least_part_time(line)}


def _usual_stop(line: Line, logged: Sequence[Durations], team: str) -> float:
    """Return the mean of the logged stops that this team cleared, or of all if it cleared none."""
    seen = [(station, stops) for station, stops in zip(line.stations, logged, strict=True) if stops.count]
    alike = [stops for station, stops in seen if station.cleared_by == team] or [stops for _, stops in seen]
    return sum(stops.count * stops.mean for stops in alike) / sum(stops.count for stops in alike)


def _logged(stops: Durations, exposure: Exposure) -> Document:
    if stops.count > exposure.cycles:  # as in a furnace: a cycle jams only once, but may break down often
        parts = {"breakdown": stops}
    elif both := short_and_long(stops):
        parts = {"jam": both[0], "breakdown": both[1]}
    else:
        parts = {"jam" if stops.mean < _LONGEST_JAM else "breakdown": stops}
    kinds = [_Kind(name, part, choose(part)) for name, part in parts.items()]
    keys: Document = {}
    for kind in kinds:
        keys |= _keys(kind.name, kind.stops.count, kind.choice.time, exposure)
    bars = min(max(_FEWEST_BARS, round(1.5 * math.sqrt(stops.count))), _MOST_BARS)
    margin = 1.01 + 4 / stops.count  # a few stops leave much of their curve unseen
    edges = stops.edges_of(bars, margin)
    return {
        "basis": "log",
        "keys": keys | {"uncertainty": _uncertainty(kinds, exposure)},
        "kinds": [_described(kind, edges) for kind in kinds],
        "edges": edges.tolist(),
        "observed": stops.counts_in(edges).round().astype(int).tolist(),
    }


def _keys(kind: str, count: float, time: Document | float, exposure: Exposure) -> Document:
    if kind == "jam":
        return {"jam_probability": rounded(min(1, count / exposure.cycles)), "clear_time": time}
    return {"mtbf": rounded(min(exposure.working / count, _LONGEST_MTBF)), "repair_time": time}


def _described(kind: _Kind, edges: np.ndarray) -> Document:
    stops, below = kind.stops, kind.choice.below(edges)
    if edges[0] < stops.resolution:
        below[0] = 0  # the first tick stands for all shorter stops
    fitted = (np.diff(below) * stops.count).round(3).tolist()
    return {"kind": kind.name, "stops": stops.count, "mean": stops.mean, "sd": stops.sd, "fitted": fitted}


def _uncertainty(kinds: Sequence[_Kind], exposure: Exposure) -> Document:
    """Return how far the true count and mean may lie from those observed, as relative root mean squares.

    One pair of factors acts on both kinds, so each kind weighs as its share of the time lost: a few long
    breakdowns leave a station uncertain however many jams were seen.
    """
    lost = sum(kind.stops.count * kind.stops.mean for kind in kinds)
    count_variance = mean_variance = 0.0
    for name, stops, choice in kinds:
        weight = (stops.count * stops.mean / lost) ** 2
        unjammed = max(0, 1 - stops.count / exposure.cycles) if name == "jam" else 1
        count_variance += weight * unjammed * _count_variance(stops.count)
        mean_variance += weight * _mean_variance(stops.count, max(choice.spread, stops.sd / stops.mean))
    variances = {"stops": count_variance, "duration": mean_variance}
    return {key: min(1, float(f"{math.sqrt(variance):.2g}")) for key, variance in variances.items()}


def _count_variance(count: float) -> float:
    """Return the relative variance of the count to expect.

    Under Jeffreys' prior, that count has a gamma distribution of shape count + ½.
    """
    return min(1, (count + 0.75) / count**2)


def _mean_variance(count: float, spread: float) -> float:
    """Return the relative variance of the mean stop time.

    The standard error alone is too sure of a few stops that chanced to be short.

    Under Jeffreys' prior the mean of gamma times has an inverse gamma distribution, of this shape. It is
    count / spread², so a long tail is worth as little as a few stops.
    """
    shape = count / max(spread, 1e-6) ** 2
    return (shape + 2) / ((shape - 1) * (shape - 2)) if shape > 4 else 1


def _unlogged(station: Station, exposure: Exposure, usual_stop: float) -> Document:
    """Return the stops of a station that has none in the log.

    With no stop seen and a flat prior, the stops to expect in such a log are 1, give or take 1.
    """
    unseen: Document = {"kinds": [], "edges": [], "observed": []}
    if not exposure.cycles or (station.can_stop and exposure.expected_stops <= _MOST_UNSEEN):
        return unseen | {"basis": "given", "keys": {"uncertainty": _UNKNOWN}}
    kind = "jam" if usual_stop < _LONGEST_JAM else "breakdown"
    keys = _keys(kind, 1, {"distribution": "exponential", "mean": as_time(usual_stop)}, exposure)
    return unseen | {"basis": "assumed", "keys": keys | {"uncertainty": _UNKNOWN}}
