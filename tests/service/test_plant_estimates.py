"""Holds the workloads and the control variate of lines with feeders and teams to long runs."""

import random
from dataclasses import replace

import numpy as np
import pytest

from palletloop_service.analysis.rates import measure
from palletloop_service.engines import counts_in_parts, tallies
from palletloop_service.engines.tally import ATTENDED, CYCLES, LOST, WORKED, Watch
from palletloop_service.model import times
from palletloop_service.model.attendance import mean_stay
from palletloop_service.model.line import Design, Line, Run
from palletloop_service.model.station import Station, Team
from palletloop_service.web.limits import LOWEST_YIELD
from tests.random_lines import random_design, random_real_line

TIMES = [
    times.fixed(4),
    times.exponential(5),
    times.geometric(3),
    times.uniform(1, 8),
    times.triangular(2, 2, 9),
    times.triangular(0, 5, 7),
    times.normal(4, 3),
    times.lognormal(5, 10),
    times.gamma(5, 0.01),
    times.weibull(4, 6),
    times.empirical([0, 1, 4, 12]),
]
JAMS = {"jam_probability": 0.05, "clear_time": times.exponential(20)}
LINE = Line(
    (
        Station("Load", times.exponential(4), worker="Ann", manual_time=times.exponential(3)),
        Station("Marry", times.fixed(6), cleared_by="Ann", scrap_probability=0.05, **JAMS),
        Station("Screws", times.exponential(2), feeds=1, quantity=2, scrap_probability=0.2, **JAMS),
        Station("Rods", times.fixed(1), feeds=2, worker="Ann", rework_probability=0.1),
    ),
    move_time=0.5,
    teams=(Team("Ann", size=2, walk_time=0.5),),
)
DESIGN = Design((2, 3, 6, 2), pallets=5)


def test_a_worker_s_mean_stay_has_its_closed_forms():
    five, three = times.exponential(5), times.exponential(3)
    assert mean_stay(five, three) == pytest.approx(1 / (1 / 5 + 1 / 3), rel=1e-4)
    assert mean_stay(times.fixed(4), five) == pytest.approx(5 * (1 - np.exp(-4 / 5)), rel=1e-4)
    assert mean_stay(times.empirical([1, 9]), times.fixed(4)) == pytest.approx(2.5)
    assert (mean_stay(None, five), mean_stay(times.fixed(0), five)) == (5, 0)


@pytest.mark.filterwarnings("error")
def test_and_is_that_of_the_engine_for_every_distribution():
    for manual, cycle in zip(TIMES, TIMES[3:] + TIMES[:3], strict=True):
        stations = (Station("A", cycle, worker="Ann", manual_time=manual), Station("B", times.fixed(0.1)))
        line, run = Line(stations, is_open=True), Run(1e6, 0, replications=1)
        (tally,) = tallies("compiled", line, Design((0, 5), 0), run, Watch(*run.marks))
        stay = tally.counts[ATTENDED, 0] / tally.counts[CYCLES, 0] / times.TICKS_PER_SECOND
        assert mean_stay(manual, cycle) == pytest.approx(stay, rel=0.01), (manual, cycle)


def test_each_station_works_as_many_cycles_as_its_workload_says():
    rng, run = random.Random(1), Run(300_000, 10_000, replications=1)
    for _ in range(25):
        line = random_real_line(rng, ["feeders", "scrap", "rework", "loops", *rng.choice([[], ["open"]])], 3)
        if line.expected_yield < LOWEST_YIELD:
            continue
        (tally,) = tallies("compiled", line, random_design(rng, line), run, Watch(*run.marks))
        expected = np.array([load.cycles for load in line.workloads])
        expected *= tally.counts[CYCLES].sum() / expected.sum()
        assert tally.counts[CYCLES] == pytest.approx(expected, rel=0.1, abs=100), line


def test_the_surplus_has_a_mean_of_zero_even_in_runs_of_a_few_cycles():
    run = Run(60, 20, replications=10_000, control_variate=True)
    ((_, (counts,)),) = counts_in_parts("compiled", LINE, [DESIGN], run)
    assert counts[:, WORKED].any(axis=0).all()
    assert (abs(counts[:, LOST].mean(axis=0)) <= 3.5 * counts[:, LOST].std(axis=0) / 100).all()


def test_the_control_variate_narrows_the_interval_around_the_rate_of_a_long_plain_run():
    long = measure("compiled", LINE, [DESIGN], Run(2e6, 2000, replications=8, seed=99)).best
    short = Run(6000, 500, replications=24, control_variate=True)
    runs = [measure("compiled", LINE, [DESIGN], replace(short, seed=seed)) for seed in range(60)]
    controlled, plain = np.array([(rates.best.mean[0], rates.plain.mean[0]) for rates in runs]).T
    assert abs(controlled.mean() - long.mean[0]) < 3 * np.hypot(controlled.std() / np.sqrt(60), long.error[0])
    assert controlled.std() < 0.7 * plain.std()
    assert (
        sum(low[0] <= long.mean[0] <= high[0] for low, high in (rates.best.bounds() for rates in runs)) >= 52
    )
