"""Lays out the plot of a search's best cost at each step.

Nearly every report has it, and loading Matplotlib for it would take a tenth of a search's time.
"""

from collections.abc import Iterator
from itertools import count, groupby, takewhile
from math import ceil, floor, log
from typing import NamedTuple

from ..domain.formats import money
from ..domain.optimization import Optimization

_STAGES = {
    "ga": "Genetic, on a short run",
    "mga": "Genetic, on a short run",
    "climb": "Trying nearby designs",
    "race": "Finalists, on longer runs",
}
_LOGARITHMIC = 4  # times the least cost, from which the axis is so
_MOST_TICKS, _MARGIN = 6, 0.05
_LETTER = 7  # pixels wide


class Series(NamedTuple):
    kind: str
    label: str
    points: list[tuple[float, float]]


class Level(NamedTuple):
    kind: str
    label: str
    y: float


class Convergence:
    """All places are in pixels."""

    right, top, bottom = 424, 8, 208

    def __init__(self, best: Optimization) -> None:
        levels = [("answer", "The answer, measured afresh", best.cost.total)]
        if best.present and best.present.feasible and not best.keeps_present:
            levels.append(("present", "The present design", best.present.cost.total))
        costs = [step.best_cost for step in best.history] + [cost for *_, cost in levels]
        self._is_logarithmic = 0 < _LOGARITHMIC * min(costs) < max(costs)
        spare = _MARGIN * (self._scaled(max(costs)) - self._scaled(min(costs))) or max(1, _MARGIN * costs[0])
        self._low, self._high = self._scaled(min(costs)) - spare, self._scaled(max(costs)) + spare
        self._steps = max(1, len(best.history) - 1)

        currency = best.costs.get("currency")
        self.cost_ticks = [(self.y(cost), money(cost, currency)) for cost in self._round_costs()]
        self.left = _LETTER * (1 + max((len(label) for _, label in self.cost_ticks), default=0))
        self.step_ticks = [(self._x(step), step) for step in _even_ticks(0, self._steps)]
        self.levels = [Level(kind, label, self.y(cost)) for kind, label, cost in levels]
        self.series = [
            Series(
                stage,
                _STAGES.get(stage, stage.capitalize()),
                [(self._x(place), self.y(step.best_cost)) for place, step in steps],
            )
            for stage, steps in groupby(enumerate(best.history), key=lambda numbered: numbered[1].stage)
        ]
        self.key = list(dict.fromkeys(drawn[:2] for drawn in (*self.series, *self.levels)))

    def y(self, cost: float) -> float:
        share = (self._scaled(cost) - self._low) / (self._high - self._low)
        return round(self.bottom - share * (self.bottom - self.top), 1)

    def _x(self, step: int) -> float:
        return round(self.left + (self.right - self.left) * (0.02 + 0.96 * step / self._steps), 1)

    def _scaled(self, cost: float) -> float:
        return log(cost) if self._is_logarithmic else cost

    def _round_costs(self) -> list[int]:
        if not self._is_logarithmic:
            return list(_even_ticks(self._low, self._high))
        below_top = takewhile(lambda cost: log(cost) <= self._high, _round_numbers())
        costs = [cost for cost in below_top if log(cost) >= self._low]
        return costs[:: max(1, len(costs) // _MOST_TICKS)]


def _round_numbers() -> Iterator[int]:
    """Yield 1, 2, 5, 10, 20 and so on."""
    return (digit * 10**power for power in count() for digit in (1, 2, 5))


def _even_ticks(low: float, high: float) -> range:
    apart = next(number for number in _round_numbers() if (high - low) / number < _MOST_TICKS)
    return range(ceil(low / apart) * apart, floor(high) + 1, apart)
