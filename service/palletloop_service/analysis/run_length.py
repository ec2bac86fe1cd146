"""Rules of thumb for how long a line must run, and warnings for runs that fall short.

/diagnose measures it.
"""

from typing import NamedTuple

from ..model.capacity import capacity
from ..model.line import Line, Run
from .estimates import Document

_MATTERS = 0.002  # of a station's time; a stop that takes less cannot move the rate much
_FEWEST_STOPS = 20  # of each kind, over all replications
_FEWEST_PRODUCTS = 100  # in a replication; the count is off by up to one
_MOST_WARNINGS = 3


class _Stop(NamedTuple):
    name: str
    every: float  # seconds between two
    lasts: float


def _stops_that_matter(line: Line) -> list[_Stop]:
    period = line.expected_yield / capacity(line, line.operators).rate  # for a part started
    return [
        _Stop(f"{kind} at {station.name}", period / per_part, time.mean)
        for station, load in zip(line.stations, line.workloads, strict=True)
        for kind, per_part, time in (
            ("jams", load.jams, station.clear_time),
            ("breakdowns", load.breakdowns, station.repair_time),
        )
        if per_part * time.mean >= _MATTERS * period
    ]


def _mix_period(line: Line) -> float:
    """Seconds until the batches repeat; 0 with one product, or a random mix."""
    has_batches = len(line.mix.amounts) > 1 and not line.mix.is_random
    return sum(line.mix.amounts) * line.expected_yield / capacity(line, line.operators).rate * has_batches


def suggested_run(line: Line) -> Document:
    """A replication that outlasts the start and sees every kind of stop a few times."""
    stops, period = _stops_that_matter(line), 1 / capacity(line, line.operators).rate
    warmup = 20 * len(line.stations) * period + 5 * max((stop.lasts for stop in stops), default=0)
    measured = max([1000 * period, *(5 * stop.every for stop in stops), *(50 * stop.lasts for stop in stops)])
    measured = max(measured, 20 * _mix_period(line))
    return {"length": float(f"{warmup + measured:.2g}"), "warmup": float(f"{warmup:.2g}")}


def warnings(line: Line, run: Run) -> list[str]:
    measured, found = run.length - run.warmup, []
    for stop in sorted(_stops_that_matter(line), key=lambda stop: -stop.every):
        if (seen := measured * run.replications / stop.every) < _FEWEST_STOPS:
            found.append(f"it sees only about {seen:.2g} {stop.name}")
        elif measured < 20 * stop.lasts:
            found.append(f"{stop.name} last {stop.lasts:,.0f} s, much of a replication")
    if measured < _FEWEST_PRODUCTS * line.pace / line.expected_yield:
        found.append(f"a replication makes fewer than {_FEWEST_PRODUCTS} products")
    if measured < 5 * _mix_period(line):
        found.append("a replication goes through the products' batches fewer than 5 times")
    lap = sum(pace * machines for pace, machines in zip(line.paces, line.machines, strict=True))
    if run.warmup < lap and measured < 100 * lap:
        found.append("the warm-up is shorter than one lap")
    if not found:
        return []
    better = suggested_run(line)
    remedy = f"Use a length of {better['length']:,.10g} s or more, a warm-up of {better['warmup']:,.10g} s"
    return [
        f"The run is too short to trust: {'; '.join(found[:_MOST_WARNINGS])}. {remedy} and 10 replications."
    ]
