"""The bottleneck is what gains most when improved."""

import json
import random

import pytest

from benchmarks.bottlenecks import KINDS, random_case, verdict
from palletloop_service.analysis.performance import performance
from palletloop_service.analysis.records import record
from palletloop_service.web.limits import LOWEST_YIELD
from tests.lines import exponential
from tests.random_lines import random_design, random_real_line, random_rules, random_run

JAMMING = {"cycle_time": 5, "jam_probability": 0.04, "clear_time": exponential(40)}


def steady(*cycles):
    return [{"cycle_time": cycle} for cycle in cycles]


def bottleneck(api, stations, size, pallets, **line):
    named = [station | {"name": f"S{place}"} for place, station in enumerate(stations, 1)]
    design = {"buffers": [size] * len(stations), "pallets": pallets}
    body = {"line": {"stations": named} | line, "design": design, "run": {"length": 2e5}}
    return api.post("/simulate", json=body | {"engine": "compiled"}).json["bottleneck"]


def test_equal_stations_that_wait_for_one_operator_are_limited_by_the_crew(api):
    found = bottleneck(api, [JAMMING] * 8, 3, 18)
    assert (found["kind"], found["cause"], found["ties"]) == ("crew", "crew", [])
    assert found["station"] == f"S{found['index'] + 1}"


def test_equal_stations_with_an_operator_each_tie(api):
    found = bottleneck(api, [JAMMING] * 4, 3, 10, operators=4)
    assert (found["kind"], found["cause"]) == ("station", "stops")
    assert sorted([found["station"], *found["ties"]]) == ["S1", "S2", "S3", "S4"]


@pytest.mark.parametrize(
    ("stations", "size", "pallets", "line", "kind", "cause", "named"),
    [
        (steady(20, 30, 25, 28), 2, 6, {}, "station", "cycle", {"S2"}),
        (steady(30, 20, 30, 28), 2, 6, {}, "station", "cycle", {"S1", "S3"}),
        # A lap takes 115 s, so three pallets give a product every 38 s, and S2 could every 31 s.
        (steady(20, 30, 25, 28), 2, 3, {}, "pallets", "too_few_pallets", set()),
        # The one gap takes 40 s to travel round, and a cycle only 6 s.
        (steady(5, 5, 5, 5), 10, 43, {"release": "singulated"}, "pallets", "too_many_pallets", set()),
        # Three machines at 60 s are faster than one at 25 s.
        ([*steady(25), {"cycle_time": 60, "machines": 3}], 2, 6, {}, "station", "cycle", {"S1"}),
    ],
)
def test_a_steady_line(api, stations, size, pallets, line, kind, cause, named):
    found = bottleneck(api, stations, size, pallets, **line)
    assert (found["kind"], found["cause"]) == (kind, cause)
    assert {*found["ties"], *[found["station"]] * (kind == "station")} == named


@pytest.mark.filterwarnings("error")
def test_any_line_gets_one_however_short_its_run():
    rng = random.Random(3)
    for _ in range(300):
        line = random_real_line(rng, random_rules(rng))
        if line.expected_yield < LOWEST_YIELD:
            continue
        design, run = random_design(rng, line), random_run(rng, rng.choice([2, 30, 500]), 1)
        line = line.with_machines(design.machines)
        found = performance(line, design, run, record("compiled", line, design, run))["bottleneck"]
        assert "nan" not in json.dumps(found, allow_nan=False)
        assert not (line.is_open and "the pallets" in [f"the {found['kind']}", *found["ties"]])


@pytest.mark.slow
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "fed"])
def test_it_agrees_with_brute_force_on_random_lines(kind):
    verdicts = [verdict(*random_case(kind, seed)) for seed in range(20)]
    assert sum(verdict.is_close for verdict in verdicts) >= 16
    assert sum(verdict.is_among_ties for verdict in verdicts) >= 18
    assert sum(verdict.ties for verdict in verdicts) <= 20


@pytest.mark.slow
def test_with_feeders_the_best_step_is_at_least_among_the_ties():
    verdicts = [verdict(*random_case("fed", seed)) for seed in range(20)]
    assert sum(verdict.is_among_ties for verdict in verdicts) >= 18
    assert sum(verdict.ties for verdict in verdicts) <= 20
