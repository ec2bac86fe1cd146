"""Tests roughly known stops, and rates that counting or a short run would misstate."""

import numpy as np
import pytest
from scipy import stats

from palletloop import load_scenario
from palletloop_service.engines.draws.uncertainty import sample_factors
from palletloop_service.model import times
from palletloop_service.model.line import Line, Run
from palletloop_service.model.station import Station
from tests.lines import COSTS, DESIGN, LINE, exponential

UNCERTAIN = {"line": LINE | {"uncertainty": 0.2}, "design": DESIGN, "engine": "compiled"}


def test_factors_are_lognormal_independent_stratified_and_the_same_however_a_job_is_split():
    line = Line((Station("a", times.fixed(1), 0.1, uncertainty=(0.2, 0.5)),) * 10)
    factors = sample_factors(line, Run(replications=4096))
    for factor, spread in zip(factors, (0.2, 0.5), strict=True):
        assert (factor.mean(axis=0), factor.std(axis=0)) == (
            pytest.approx(1, rel=0.001),
            pytest.approx(spread, rel=0.02),
        )
    assert np.abs(np.corrcoef(np.log(np.hstack(factors).T)) - np.eye(20)).max() < 4.5 / 64
    law = stats.lognorm(np.sqrt(np.log(1.04)), scale=1.04**-0.5)
    assert (range(16) == np.sort((16 * law.cdf(factors[0, 32:48])).astype(int), axis=0).T).all()
    assert np.array_equal(sample_factors(line, Run(replications=5, first_replication=77)), factors[:, 77:82])


def test_each_sample_runs_at_the_rate_of_its_own_factors(api):
    """With one pallet, a lap is the sum of the cycles and the stops."""
    jamming = {"cycle_time": 5, "jam_probability": 0.1, "clear_time": 20, "uncertainty": {"duration": 0.6}}
    failing = {"cycle_time": 5, "mtbf": 100, "repair_time": exponential(30)}
    body = {
        "line": {"stations": [jamming, failing], "move_time": 0, "uncertainty": 0.3},
        "engine": "compiled",
    }
    body |= {
        "design": {"buffers": [0, 0], "pallets": 1},
        "costs": {"required_rate": 0.075, "penalty_per_unit": 1},
    }
    answer = api.post(
        "/cost", json=body | {"run": {"length": 1e6, "replications": 64, "control_variate": True}}
    ).json
    line = Line(
        tuple(Station("", times.fixed(5), 0.1, uncertainty=spreads) for spreads in ((0.3, 0.6), (0.3, 0.3)))
    )
    rates = 1 / (10 + sample_factors(line, Run(replications=64)).prod(axis=0) @ [2, 1.5])
    assert answer["adjusted_replications"] == pytest.approx(rates, rel=0.01)
    assert answer["cost"]["penalty"] == pytest.approx(
        np.maximum(0.075 - rates, 0).mean() * 2080 * 3600, rel=0.02
    )
    assert answer["chance_rate_met"] == pytest.approx((rates >= 0.075).mean(), abs=2 / 64)
    assert answer["rate_percentiles"]["p50"] == pytest.approx(np.median(rates), rel=0.005)
    assert answer["doubt_by_input"][0] | {"share": 0} == {
        "station": "Station 1",
        "input": "duration",
        "share": 0,
    }
    assert sum(entry["share"] for entry in answer["doubt_by_input"]) == pytest.approx(1)


def test_engines_batches_records_and_comparisons_meet_the_same_samples(api):
    body = UNCERTAIN | {"run": {"length": 1500, "warmup": 100, "replications": 9, "control_variate": True}}
    answer = api.post("/cost", json=body | {"costs": COSTS}).json
    assert (
        api.post("/cost", json=body | {"costs": COSTS, "engine": "salabim"}).json | {"engine": "compiled"}
        == answer
    )
    parts = (
        body | {"run": body["run"] | {"first_replication": first, "replications": 3}} for first in (0, 3, 6)
    )
    records = [record for part in parts for record in api.post("/records", json=part).json["records"]]
    assert api.post("/cost", json=body | {"costs": COSTS, "records": records}).json == answer
    many = {key: body[key] for key in ("line", "run", "engine")} | {
        "costs": COSTS,
        "designs": [DESIGN | {"pallets": 3}, DESIGN],
    }
    assert api.post("/cost/batch", json=many).json["results"][1].items() <= answer.items()
    few, same = api.post("/compare", json=many).json["results"]
    assert same["cost_difference"]["mean"] == pytest.approx(answer["cost"]["total"] - few["cost"]["total"])


def test_no_uncertainty_gives_the_usual_answer(api):
    exact, zero = (
        api.post("/simulate", json=UNCERTAIN | {"line": LINE | change}).json
        for change in ({}, {"uncertainty": 0})
    )
    assert exact | {"line": None} == zero | {"line": None}
    assert "rate_percentiles" not in exact


def test_a_design_for_system_4_costs_what_an_independent_simulation_found(api):
    """The reference is $253,000 and 64% on 600 samples, whose standard errors are about $11,000 and 2%."""
    scenario = load_scenario("thesis-4")
    body = {"line": scenario.line | {"uncertainty": 0.2}, "costs": scenario.costs, "engine": "compiled"}
    body |= {"design": {"buffers": [3, 2, 5, 2, 1, 2, 2, 2, 1, 2], "pallets": 22}}
    answer = api.post(
        "/cost", json=body | {"run": {"length": 4e5, "replications": 512, "control_variate": True}}
    ).json
    assert answer["cost"]["total"] == pytest.approx(253_000, abs=22_000)
    assert answer["chance_rate_met"] == pytest.approx(0.64, abs=0.04)


def steady(api, cycles, size, pallets, per_hour):
    body = {"line": {"stations": [{"cycle_time": cycle} for cycle in cycles]}, "engine": "compiled"}
    body |= {"design": {"buffers": [size] * len(cycles), "pallets": pallets}}
    return api.post(
        "/cost", json=body | {"costs": {"required_rate": per_hour / 3600, "penalty_per_unit": 100}}
    ).json


def test_a_line_that_makes_exactly_the_rate_meets_it(api):
    answer = steady(api, (20, 59), 1, 3, 60)
    rate = answer["production_rate"]
    assert (rate["mean"], rate["high"] - rate["low"]) == pytest.approx((1 / 60, 2 / 10_000))
    assert (answer["cost"]["penalty"], answer["confidence_rate_met"], answer["warnings"]) == (0, 1, [])
    assert steady(api, (20, 59), 1, 3, 60.1)["confidence_rate_met"] == 0
    assert steady(api, (20, 30, 25, 28), 2, 6, 1)["production_rate"]["mean"] == 1 / 31


def test_a_rate_above_capacity_is_flagged_and_not_taken_as_met(api):
    answer = steady(api, (60, 57), 15, 24, 59.5)
    assert "above the line's capacity of 59.0164/h" in answer["warnings"][0]
    assert answer["confidence_rate_met"] == 0


def test_a_rate_within_its_error_of_capacity_is_not_flagged(api):
    slowest = {"cycle_time": 6, "jam_probability": 0.03, "clear_time": 36}
    line = {"stations": [{"cycle_time": 1}, slowest, {"cycle_time": 1}]}
    asked = {"line": line, "design": {"buffers": [4, 4, 4], "pallets": 7}}
    answers = [api.post("/simulate", json=asked | {"run": {"seed": seed}}).json for seed in range(8)]
    within = [
        answer
        for answer in answers
        if answer["production_rate"]["low"] < answer["capacity"]["rate"] < answer["production_rate"]["mean"]
    ]
    assert within
    assert not [text for answer in within for text in answer["warnings"] if "capacity" in text]


@pytest.mark.parametrize(("sd", "said"), [(10, ["from 10 s to 12.88 s at Station 1"]), (3, [])])
def test_a_normal_whose_cut_moves_its_mean_is_flagged(api, sd, said):
    stations = [{"cycle_time": {"distribution": "normal", "mean": 10, "sd": sd}}, {"cycle_time": 1}]
    warnings = api.post("/describe", json={"line": {"stations": stations}}).json["warnings"]
    assert all(words in warning for words, warning in zip(said, warnings, strict=True))
