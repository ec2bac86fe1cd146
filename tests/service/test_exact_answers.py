"""Checks both engines against queueing theory and the published tables."""

import numpy as np
import pytest
from scipy import stats

from palletloop import load_scenario
from palletloop.thesis import printed
from palletloop_service.engines.draws.dice import Dice
from palletloop_service.engines.draws.laws import laws_of
from palletloop_service.model import times
from palletloop_service.model.line import Line, Run
from palletloop_service.model.station import Station
from tests.lines import DESIGN, LINE, exponential

both_engines = pytest.mark.parametrize("engine", ["salabim", "compiled"])


def simulate(api, engine, line, buffers, pallets, **run):
    body = {"line": line, "design": {"buffers": buffers, "pallets": pallets}, "run": run, "engine": engine}
    return api.post("/simulate", json=body).json


def assert_rate(answer, exact, precision):
    """Assert agreement within four standard errors, of a run long enough for that to mean something."""
    rates = answer.get("adjusted_replications", answer["replications"])
    error = np.std(rates, ddof=1) / np.sqrt(len(rates))
    assert error < precision * exact
    assert answer["production_rate"]["mean"] == pytest.approx(exact, abs=4 * error)


RANDOM = {"cycle_time": exponential(1)}
FAILING = RANDOM | {"mtbf": 200, "repair_time": exponential(10)}


@both_engines
@pytest.mark.parametrize(
    ("stations", "buffers", "pallets", "exact"),
    [
        ([RANDOM] * 2, [10, 0], 10, 0.66667),
        ([RANDOM] * 3, [10, 0, 0], 10, 0.56410),
        ([RANDOM] * 4, [10, 0, 0, 0], 10, 0.51478),
        ([FAILING] * 2, [10, 1], 10, 0.69970),
        ([RANDOM] * 3, [4, 4, 4], 4, 4 / 6),
        ([RANDOM] * 5, [2] * 5, 2, 2 / 6),
    ],
)
def test_exponential_lines(api, engine, stations, buffers, pallets, exact):
    length, precision = (1000, 0.01) if engine == "salabim" else (100_000, 0.001)
    line = {"stations": stations, "move_time": 0, "operators": 2}
    run = {"length": length, "warmup": 50, "replications": 12, "control_variate": True}
    assert_rate(simulate(api, engine, line, buffers, pallets, **run), exact, precision)


@both_engines
@pytest.mark.parametrize("pallets", [1, 2, 3, 5, 9])
def test_fixed_times_without_stops(api, engine, pallets):
    line = {"stations": [{"cycle_time": cycle} for cycle in (3, 7, 5)], "move_time": 1}
    answer = simulate(api, engine, line, [1, 2, 3], pallets, length=2640, warmup=240, replications=1)
    assert answer["production_rate"] == {"mean": min(1 / 8, pallets / 24), "low": None, "high": None}


@both_engines
def test_a_full_ring_indexes_together(api, engine):
    stations = [
        {"cycle_time": 5, "jam_probability": p, "clear_time": exponential(12)} for p in (0.1, 0.2, 0.05)
    ]
    length = 5000 if engine == "salabim" else 500_000
    answer = simulate(
        api, engine, {"stations": stations}, [1, 0, 2], 6, length=length, warmup=0, replications=12
    )
    assert_rate(answer, 1 / (1 + 5 + 0.35 * 12), 0.02)


@pytest.mark.parametrize(
    ("release", "rates"),
    [
        ("singulated", (0.1404, 0.1221, 0.1232, 0.1248, 0.1465)),
        ("train", (0.1409, 0.1232, 0.1238, 0.1251, 0.1470)),
    ],
)
def test_the_five_reference_rates(client, release, rates):
    run = {"length": 2.5e6, "replications": 24, "control_variate": True}
    for system, expected in enumerate(rates, 1):
        rate = client.cost(f"thesis-{system}", release=release, engine="compiled", **run).production_rate.mean
        assert rate == pytest.approx(expected, abs=0.00015)  # the table's ±0.0001, and its rounding


def test_cost_matches_the_74_sound_rows_of_the_thesis(api):
    sound = {key: row for key, row in printed.winners().items() if "implies a rate" not in row.erratum}
    assert len(sound) == 74
    for key, row in sound.items():
        scenario = load_scenario(f"thesis-{key.system}", penalty=key.penalty)
        body = {
            "line": scenario.line,
            "costs": scenario.costs,
            "design": row.design.to_dict(),
            "production_rate": row.rate,
        }
        assert api.post("/cost", json=body).json["cost"]["total"] == pytest.approx(row.cost, abs=0.25)


@both_engines
def test_the_statistics_add_up(api, engine):
    answer = simulate(api, engine, LINE, **DESIGN, replications=3)
    rate, stations = answer["production_rate"]["mean"], answer["stations"]
    for station in stations:
        states = ("moving", "working", "waiting", "clearing", "blocked", "starved")
        assert sum(station[state] for state in states) == pytest.approx(1)
        assert station["working"] == pytest.approx(5 * rate, rel=0.005)
    in_stations = sum(1 - station["starved"] for station in stations)
    assert in_stations + sum(buffer["mean_content"] for buffer in answer["buffers"]) == pytest.approx(7)
    assert answer["crew_utilisation"] == pytest.approx(sum(station["clearing"] for station in stations))
    assert answer["lap_time"] == pytest.approx(7 / rate)
    assert stations[0]["stops"] == 0 < stations[1]["stops"]


@pytest.mark.parametrize(
    ("time", "law"),
    [
        (times.exponential(3), stats.expon(scale=3)),
        (times.geometric(4), stats.geom(1 / 4)),
        (times.uniform(1, 4), stats.uniform(1, 3)),
        (times.triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
        (times.normal(2, 2), stats.truncnorm(-1, np.inf, 2, 2)),
        (times.lognormal(2, 2), stats.lognorm(np.sqrt(np.log(2)), scale=np.sqrt(2))),
        (times.gamma(3, 1), stats.gamma(9, scale=1 / 3)),
        (times.gamma(shape=0.5, scale=2), stats.gamma(0.5, scale=2)),
        (times.weibull(shape=1.5, scale=2), stats.weibull_min(1.5, scale=2)),
        (times.empirical([1, 1, 7]), stats.rv_discrete(values=([1, 7], [2 / 3, 1 / 3]))),
    ],
)
def test_draws_follow_their_distribution(time, law):
    line = Line((Station("a", time),))
    dice = Dice(line, laws_of(line, Run()), 1, 0, 0, 0)
    drawn = np.array([dice.cycle(0, False)[0] for _ in range(20_000)]) / 1e6
    points = law.ppf(np.linspace(0.02, 0.98, 25))
    assert np.abs((drawn[:, None] <= points).mean(axis=0) - law.cdf(points)).max() < 1.63 / np.sqrt(
        len(drawn)
    )  # KS at 1%
    assert (time.mean, time.sd) == pytest.approx((law.mean(), law.std()))
