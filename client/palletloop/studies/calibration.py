"""Measures the model of the design that the plant runs, and scales it until it makes what the plant did."""

from collections.abc import Callable
from itertools import pairwise
from math import hypot, sqrt
from statistics import pstdev
from typing import NamedTuple

from ..domain.answers import Cost
from ..domain.design import Design
from ..domain.errors import ScenarioError
from ..domain.formats import HOUR
from ..domain.line import Line, NoSuchTime, Station
from ..domain.runs import lot_for, run_against_plant
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..remote.connection import Connection
from .statistics import UNPRICED, compare, measured

_LEAST_TOLERANCE = 0.02  # cycle times and a plant's count are no better than this
_USUAL_PERIOD = 160 * HOUR  # over which a rate is taken to be measured: a month of one shift
_DEVIATIONS = 1.96
_CLOSE_ENOUGH, _MOST_TRIES = 0.001, 6
_DIGITS = 4


class Scaling(NamedTuple):
    """One thing that is scaled at every station, and the factors that are plausible for it."""

    scaled: Callable[[Station, float], Station]
    least: float
    most: float

    def applied(self, line: Line, factor: float) -> Line:
        return line.with_stations(self.scaled(station, factor) for station in line.stations)


def _with_longer_cycles(station: Station, factor: float) -> Station:
    longer = {
        key: time.scaled(factor) for key in ("cycle_time", "manual_time") if (time := station.time(key))
    }
    if by_product := station.cycles_by_product:
        longer["cycle_times"] = {product: time.scaled(factor) for product, time in by_product.items()}
    return station.changed(**longer)


STOPS = Scaling(Station.stopping_more, least=1 / 3, most=3)
CYCLES = Scaling(_with_longer_cycles, least=0.5, most=2)


class Model:
    """The model of one design. Its run depends on the line alone, so every command finds the same rate."""

    def __init__(self, connection: Connection, scenario: Scenario, design: Design) -> None:
        self._connection, self._design = connection, design
        facts = connection.describe(scenario, design)
        self._lot, self.line = lot_for(facts, design), scenario.typed_line
        self._run = run_against_plant(facts, self._lot)
        self._scenario = scenario.with_sections(run=self._run.options(), design={}, costs=UNPRICED, search={})
        self._as_given = self._measured(self.line)
        self.rate = self._as_given.production_rate.mean

    def _measured(self, line: Line) -> Cost:
        return measured(self._connection, self._scenario, self._design, self._lot, line)

    @property
    def range(self) -> tuple[float, float]:
        """Return the rates between which it lies in 9 of 10 cases that the stop data allow."""
        percentiles = self._as_given.rate_percentiles or {}
        return percentiles.get("p5", self.rate), percentiles.get("p95", self.rate)

    def tolerance(self) -> float:
        """Return the gap that the stop data, the luck of the measured period and that of the run explain."""
        lucky, of_data = self._as_given.replications, 0.0
        if self._as_given.rate_percentiles:
            without_luck = self._as_given.document["adjusted_replications"]
            of_data = pstdev(without_luck)
            lucky = tuple(rate - steady for rate, steady in zip(lucky, without_luck, strict=True))
        of_period = pstdev(lucky) * sqrt((self._run.length - self._run.warmup) / _USUAL_PERIOD)
        of_run = (self._as_given.production_rate.high or self.rate) - self.rate
        return self._as_share(hypot(_DEVIATIONS * hypot(of_data, of_period), of_run))

    def tolerance_in_log(self) -> float:
        """Return the gap that is explained where the stop data and the rate come from the same log.

        The model then has the very stops that the plant had, so the two are closer than its range is wide.
        """
        low, high = self.range
        return self._as_share((high - low) / 4)

    def _as_share(self, rate: float) -> float:
        if not self.rate:
            return _LEAST_TOLERANCE
        return round(min(max(_LEAST_TOLERANCE, rate / self.rate), 1), 3)

    def scaled_to(self, wanted: float, scaling: Scaling) -> tuple[float, float]:
        """Return the plausible factor that comes nearest to the wanted rate, and the rate that it gives."""

        def tried(factor: float) -> tuple[float, float]:
            factor = float(f"{factor:.{_DIGITS}g}")
            return factor, self._measured(scaling.applied(self.line, factor)).production_rate.mean

        near = (1.0, self.rate)
        if _is_close(self.rate, wanted):
            return near
        far = latest = tried(scaling.most if self.rate > wanted else scaling.least)
        for _ in range(_MOST_TRIES):
            is_between = (near[1] - wanted) * (far[1] - wanted) < 0
            if _is_close(latest[1], wanted) or not (is_between and near[1] and far[1]):
                break
            latest = tried(_factor_between(near, far, wanted))
            if (latest[1] > wanted) == (near[1] > wanted):
                near = latest
            else:
                far = latest
        return latest


def stops_factor(model: Model, plant: float) -> tuple[float, float]:
    """Return how many times as often the stations must stop to make the plant's rate, and the rate then."""
    factor, rate = model.scaled_to(plant, STOPS)
    if _is_reached(rate, plant):
        return factor, rate
    if rate > plant:
        raise ScenarioError(note("plant-too-slow-to-calibrate", factor=factor, rate=rate, measured=plant))
    raise ScenarioError(note("plant-too-fast-to-calibrate", factor=factor, rate=rate, measured=plant))


def rough_stops_factor(
    connection: Connection, scenario: Scenario, design: Design, plant: float
) -> float | None:
    """Return about that factor, from one comparison on the scenario's run, or None if none seems to do."""
    line, factors = scenario.typed_line, (STOPS.least, 1.0, STOPS.most)
    lines = [STOPS.applied(line, factor).section for factor in factors]
    results = compare(connection, scenario, [design] * len(lines), "compiled", lines).results
    tried = zip(factors, (result.production_rate.mean for result in results), strict=True)
    for fast, slow in pairwise(tried):
        if fast[1] >= plant > slow[1] > 0:
            return _factor_between(fast, slow, plant)
    return None


def cycles_factor(model: Model, plant: float) -> float | None:
    """Return how many times as long the cycles must be to make the plant's rate, if any factor does that."""
    try:
        factor, rate = model.scaled_to(plant, CYCLES)
    except NoSuchTime:
        return None
    return factor if _is_reached(rate, plant) else None


def _factor_between(near: tuple[float, float], far: tuple[float, float], wanted: float) -> float:
    """Return the factor for a rate, from two factors with theirs. A product's time grows evenly with it."""
    part = (1 / wanted - 1 / near[1]) / (1 / far[1] - 1 / near[1])
    return near[0] + part * (far[0] - near[0])


def _is_close(rate: float, wanted: float) -> bool:
    return abs(rate / wanted - 1) <= _CLOSE_ENOUGH


def _is_reached(rate: float, wanted: float) -> bool:
    """Return whether the rate will do. A noisy line may never come close, as each factor draws anew."""
    return abs(rate / wanted - 1) <= 5 * _CLOSE_ENOUGH
