"""Checks /fit against draws from known distributions."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from palletloop_service.web.schemas.fitting import Fit
from palletloop_service.web.schemas.times import to_time

LINE = {"stations": [{"name": "Load", "cycle_time": 5}, {"name": "Press", "cycle_time": 10}]}


@pytest.fixture
def fit(api):
    def fit(durations, line=LINE, made=100_000, **more):
        values, counts = np.unique(np.round(durations, 1), return_counts=True)
        stops = [{"durations": []}, {"durations": values.tolist(), "counts": counts.tolist()}]
        answer = api.post("/fit", json={"line": line, "made": made, "stops": stops} | more)
        assert answer.status_code == 200, answer.json
        assert Fit().validate(answer.json) == {}
        return answer.json["stations"]

    return fit


@pytest.fixture
def chance():
    return np.random.default_rng(1)


@pytest.mark.parametrize(
    ("family", "draw"),
    [
        ("exponential", lambda chance: chance.exponential(40, 2000)),
        ("lognormal", lambda chance: chance.lognormal(3.5, 0.9, 2000)),
        ("gamma", lambda chance: chance.gamma(4, 10, 2000)),
        ("weibull", lambda chance: 40 * chance.weibull(3, 2000)),
        ("empirical", lambda chance: np.r_[chance.normal(30, 2, 1000), chance.normal(60, 2, 1000)]),
    ],
)
def test_the_family_is_found_and_the_mean_is_kept(fit, chance, family, draw):
    durations = draw(chance)
    keys = fit(durations)[1]["keys"]
    assert (keys["clear_time"]["distribution"], keys["jam_probability"]) == (family, 0.02)
    assert "mtbf" not in keys
    assert to_time(keys["clear_time"]).mean == pytest.approx(durations.mean(), rel=1e-3)
    assert to_time(keys["clear_time"]).sd == pytest.approx(durations.std(), rel=0.1)


def test_jams_and_breakdowns_are_told_apart_and_no_time_is_lost(fit, chance):
    jams, breakdowns = chance.exponential(30, 3000), chance.exponential(1200, 100)
    keys = fit(np.r_[jams, breakdowns])[1]["keys"]
    assert keys["jam_probability"] == pytest.approx(0.03, rel=0.01)
    assert keys["mtbf"] == pytest.approx(10 * 100_000 / 100, rel=0.1)
    lost = (
        keys["jam_probability"] * keys["clear_time"]["mean"] + 10 / keys["mtbf"] * keys["repair_time"]["mean"]
    )
    assert lost * 100_000 == pytest.approx(jams.sum() + breakdowns.sum(), rel=1e-3)


def test_a_gap_parts_breakdowns_from_jams_of_an_odd_shape(fit, chance):
    jams = chance.lognormal(5.5, 0.8, 1100).clip(60, 840)
    kinds = fit(np.r_[jams, 3000, 3900, 4200, 11_600])[1]["kinds"]
    assert [round(kind["stops"]) for kind in kinds] == [1100, 4]


def test_few_observed_values_keep_the_mean_and_the_spread_of_a_long_tail(fit, chance):
    durations = np.r_[chance.lognormal(5, 0.8, 1100).clip(60, 500), 900, 1100, 1500]
    time = fit(durations)[1]["keys"]["clear_time"]
    assert len(time["values"]) == 40
    assert to_time(time).mean == pytest.approx(durations.mean(), rel=1e-3)
    assert to_time(time).sd == pytest.approx(durations.std(), rel=0.02)


def test_a_long_cycle_may_stop_several_times(fit):
    line = {"stations": [{"cycle_time": 5}, {"cycle_time": 14_400}]}
    keys = fit([120] * 300, line, made=100)[1]["keys"]
    assert (keys["mtbf"], keys["repair_time"], "jam_probability" in keys) == (4800, 120, False)


@pytest.mark.parametrize("count", [300, 100_000])
def test_a_polling_grid_makes_no_second_kind(fit, chance, count):
    polled = (chance.uniform(0, 15, count) + chance.exponential(40, count)) // 15 * 15
    (kind,) = fit(polled[polled > 0], made=10**7, resolution=15)[1]["kinds"]
    assert kind["stops"] * kind["mean"] == pytest.approx(polled.sum())


def test_exposure_counts_scrap_and_rework_but_not_machines(fit):
    press = {"cycle_time": 10, "machines": 3, "rework_probability": 0.2, "rework_time": 20}
    line = {"stations": [{"cycle_time": 5, "scrap_probability": 0.5}, press]}
    load, jamming = fit([30] * 50, line, made=1000)
    assert (load["cycles"], jamming["cycles"]) == pytest.approx((2000, 1250))
    assert (jamming["keys"]["jam_probability"], jamming["keys"]["clear_time"]) == (0.04, 30)
    assert fit([900] * 50, line, made=1000)[1]["keys"]["mtbf"] == (1000 * 10 + 250 * 20) / 50


def test_uncertainty_is_the_standard_error_of_the_time_lost(fit, chance):
    assert fit(chance.exponential(40, 400))[1]["keys"]["uncertainty"] == pytest.approx(
        {"stops": 0.05, "duration": 0.05}, rel=0.1
    )
    assert fit([600])[1]["keys"]["uncertainty"] == {"stops": 1, "duration": 1}
    # A compound Poisson sum has the variance Σd², so a few breakdowns outweigh many jams.
    durations = np.r_[chance.exponential(20, 5000), chance.exponential(3600, 100)]
    both = np.hypot(*fit(durations)[1]["keys"]["uncertainty"].values())
    sd, mean = math.sqrt(2 * (5000 * 20**2 + 100 * 3600**2)), 5000 * 20 + 100 * 3600
    assert both == pytest.approx(sd / mean, rel=0.1)


def test_a_few_stops_leave_more_uncertainty_than_their_standard_error(fit):
    count, mean = stats.gamma(6.5, scale=1 / 6), stats.invgamma(6, scale=6)  # each over the observed one
    spreads = [math.sqrt(law.expect(lambda ratio: (ratio - 1) ** 2)) for law in (count, mean)]
    uncertainty = fit([400, 500, 600, 700, 800, 900])[1]["keys"]["uncertainty"]
    assert [uncertainty["stops"], uncertainty["duration"]] == pytest.approx(spreads, abs=0.005)
    assert min(spreads) > 1 / math.sqrt(6)


def test_a_station_with_no_stop_is_uncertain_and_not_perfect(fit):
    assert fit([30, 50], made=1000)[0]["keys"] == {
        "jam_probability": 0.001,
        "clear_time": {"distribution": "exponential", "mean": 40},
        "uncertainty": {"stops": 1, "duration": 1},
    }


@pytest.mark.parametrize(("mtbf", "basis"), [(50_000, "given"), (500, "assumed")])
def test_its_own_stops_stand_unless_the_log_refutes_them(fit, mtbf, basis):
    line = {"stations": [{"cycle_time": 5, "mtbf": mtbf, "repair_time": 600}, {"cycle_time": 10}]}
    assert fit([30, 50], line, made=1000)[0]["basis"] == basis


@pytest.mark.parametrize(
    ("stops", "field"),
    [
        ([{"durations": []}] * 2, "stops"),
        ([{"durations": [5]}] * 3, "stops"),
        ([{"durations": [5], "counts": [1, 2]}] * 2, "stops[0].counts"),
        ([{"durations": [0]}] * 2, "stops[0].durations"),
        ([{"durations": [50], "counts": [101]}] * 2, "made"),
    ],
)
def test_refusals(api, stops, field):
    answer = api.post("/fit", json={"line": LINE, "made": 100, "stops": stops})
    assert (answer.status_code, answer.json["errors"][0]["field"]) == (422, field)


@pytest.mark.slow
def test_the_service_starts_without_the_optimiser():
    code = "import sys, palletloop_service.web.app; sys.exit('scipy.optimize' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.slow
@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.just(0) | st.floats(1e-3, 1e7), st.integers(1, 10**6)), min_size=1, max_size=12),
    st.sampled_from([0, 0.1, 15, 900, 86_400]),
)
def test_any_stops_give_a_line_that_the_service_takes(api, stops, resolution):
    durations, counts = map(list, zip(*stops, strict=True))
    assume(any(durations))
    logged = [{"durations": []}, {"durations": durations, "counts": counts}]
    answer = api.post("/fit", json={"line": LINE, "made": 1e8, "stops": logged, "resolution": resolution})
    assert answer.status_code == 200
    assert Fit().validate(answer.json) == {}
    for station in answer.json["stations"]:
        for key in station["keys"].keys() & {"clear_time", "repair_time"}:
            to_time(station["keys"][key])
