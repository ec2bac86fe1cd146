"""The page of a fit: each distribution over its histogram, and a Pareto chart of downtime."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..domain.fit import Fit, Loss, StationFit
from ..domain.formats import duration
from . import fit_words
from .page import render

_LEFT, _RIGHT, _TOP, _BOTTOM = 46, 390, 10, 150  # of a histogram, in the units of its SVG
_TIME_TICKS = (0.01, 0.1, 1, 3, 10, 30, 120, 600, 1800, 7200, 28_800, 86_400, 360_000, 3_600_000)
_TICK_ROOM = 38


class Bar(NamedTuple):
    left: float
    top: float
    width: float
    height: float
    title: str


class Histogram:
    """Times on a logarithmic scale, and counts on a square-root one so that a few breakdowns still show."""

    left, right, bottom = _LEFT, _RIGHT, _BOTTOM

    def __init__(self, station: StationFit) -> None:
        self.station, self._cells = station, list(pairwise(station.edges))
        self._tallest = max(*station.observed, *(max(kind.fitted) for kind in station.kinds))
        self._ends = math.log(station.edges[0] / 1.2), math.log(station.edges[-1] * 1.2)

    def _x(self, seconds: float) -> float:
        first, last = self._ends
        return round(_LEFT + (_RIGHT - _LEFT) * (math.log(seconds) - first) / (last - first), 1)

    def _y(self, count: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * math.sqrt(max(0, count) / self._tallest), 1)

    @property
    def bars(self) -> list[Bar]:
        return [
            Bar(
                left=self._x(low),
                top=self._y(count),
                width=round(self._x(high) - self._x(low), 1),
                height=round(_BOTTOM - self._y(count), 1),
                title=f"{duration(low)} to {duration(high)}: {count:,}",
            )
            for (low, high), count in zip(self._cells, self.station.observed, strict=True)
            if count
        ]

    def curve(self, fitted: Sequence[float]) -> str:
        """Return the points of an SVG line through the stops that a distribution puts in each bar."""
        points = [
            (math.sqrt(low * high), count) for (low, high), count in zip(self._cells, fitted, strict=True)
        ]
        if len(points) == 1:
            points = [(edge, fitted[0]) for edge in self._cells[0]]
        return " ".join(f"{self._x(seconds)},{self._y(count)}" for seconds, count in points)

    @property
    def time_ticks(self) -> list[tuple[float, str]]:
        first, last = self.station.edges[0], self.station.edges[-1]
        inside = [tick for tick in _TIME_TICKS if first <= tick <= last]
        ticks: list[tuple[float, str]] = []
        for seconds in inside if len(inside) > 1 else (first, last):
            if not ticks or self._x(seconds) - ticks[-1][0] >= _TICK_ROOM:
                ticks.append((self._x(seconds), duration(seconds)))
        return ticks

    @property
    def count_ticks(self) -> list[tuple[float, str]]:
        ticks: list[tuple[float, str]] = []
        for count in (step * 10**power for power in range(6, -1, -1) for step in (5, 2, 1)):
            highest_free = ticks[-1][0] + 24 if ticks else 0
            if count <= self._tallest and highest_free <= self._y(count) < _BOTTOM - 8:
                ticks.append((self._y(count), f"{count:,}"))
        return ticks


class ParetoRow(NamedTuple):
    loss: Loss
    lost: str  # in one unit for all rows
    length: float  # of its bar, as a share of the longest
    cumulative: float


def pareto(losses: Sequence[Loss]) -> list[ParetoRow]:
    losses = [loss for loss in losses if loss.seconds]
    seconds = [loss.seconds for loss in losses]
    size, unit = (3600, "h") if max(seconds, default=0) >= 7200 else (60, "min")
    return [
        ParetoRow(
            loss, f"{loss.seconds / size:,.1f} {unit}", loss.seconds / max(seconds), so_far / sum(seconds)
        )
        for loss, so_far in zip(losses, accumulate(seconds), strict=True)
    ]


def fit_page(fit: Fit) -> str:
    return render(
        "fit.html",
        fit=fit,
        words=fit_words,
        paretos={"station": pareto(fit.log.by_station), "reason": pareto(fit.log.by_reason)},
        histograms=[Histogram(station) for station in fit.stations if station.stops],
    )
