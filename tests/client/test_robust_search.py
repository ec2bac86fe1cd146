"""Searches on lines whose stops are only roughly known."""

import json
from itertools import product

import numpy as np
import pytest
from scipy import stats

from palletloop import Client, Cost, Design, Optimization, ScenarioError, load_scenario
from palletloop.studies.optimize.problem import Problem, rate_reached
from tests.lines import exponential

JAMMING = {"cycle_time": 5, "jam_probability": 0.04, "clear_time": exponential(30)}
LINE = {"stations": [{"cycle_time": 5}, JAMMING, JAMMING], "operators": 2, "uncertainty": 0.2}
ROUGH = load_scenario({"line": LINE}, required_rate=0.124, penalty=3)
SMALL = {"min_buffer": 1, "max_buffer": [1, 8, 8], "effort": 0.05}
SAMPLES = {"replications": 1024, "length": 9000, "warmup": 1500, "control_variate": True, "seed": 99}
MANY_SAMPLES = SAMPLES | {"replications": 2048, "length": 20_000}


@pytest.fixture(scope="module")
def every_design(client):
    """With the pallets that can be best: fewer leave the spaces empty, and more block the line."""
    designs = [
        Design([1, first, second], pallets)
        for first, second in product(range(2, 9), repeat=2)
        for pallets in range(second + 2, second + 5)
    ]
    return [priced for priced in client.cost_batch(ROUGH, designs, **SAMPLES) if priced.feasible]


@pytest.fixture(scope="module")
def cheapest(client):
    return client.optimize(ROUGH, **SMALL)


@pytest.mark.parametrize(
    ("system", "design", "if_exact", "expected", "share"),
    [
        ("thesis-2", Design([6, 1, 12, 6, 2, 3, 1, 1, 3, 1], 30), 230_000, 427_000, 0.5),
        ("thesis-4", Design([1, 1, 2, 1, 3, 1, 2, 1, 1, 2], 17), 100_000, 278_000, 0.52),
    ],
)
def test_an_optimum_for_exact_data_costs_what_an_independent_simulation_found(
    client, system, design, if_exact, expected, share
):
    """That was on 600 samples, so its standard errors are about $12,000 and 2%."""
    (priced,) = client.cost_batch(system, [design], uncertainty=0.2, **MANY_SAMPLES)
    assert priced.cost.equipment == pytest.approx(if_exact, abs=500)
    assert priced.cost.total == pytest.approx(expected, abs=24_000)
    assert priced.chance_rate_met == pytest.approx(share, abs=0.04)


@pytest.mark.slow
def test_the_search_on_system_4_does_as_well_as_the_best_known_design(client):
    best, known = client.optimize("thesis-4", uncertainty=0.2), Design([3, 2, 5, 2, 1, 2, 2, 2, 1, 2], 22)
    found, other = client.cost_batch("thesis-4", [best.design, known], uncertainty=0.2, **MANY_SAMPLES)
    assert found.cost.total <= min(other.cost.total, 253_000)
    assert best.exact.if_exact.cost.total == pytest.approx(100_500, rel=0.005)


@pytest.mark.slow
def test_the_expected_cost_is_the_least_of_all_designs(client, cheapest, every_design):
    (found,) = client.cost_batch(ROUGH, [cheapest.design], **SAMPLES)
    assert found.cost.total <= 1.005 * min(priced.cost.total for priced in every_design)


def test_the_answer_stands_beside_the_design_for_exact_data(client, cheapest):
    exact = cheapest.exact
    assert exact.design.spaces < cheapest.design.spaces
    assert exact.in_plants.cost.total > cheapest.cost.total
    assert exact.in_plants.chance_rate_met < cheapest.chance_rate_met
    assert exact.if_exact.cost.total < exact.robust_if_exact.cost.total
    assert exact.if_exact.chance_rate_met is None
    (again,) = client.cost_batch(ROUGH, [exact.design], **cheapest.run.to_dict())
    assert again.total == exact.in_plants.total
    assert Optimization.from_dict(json.loads(json.dumps(cheapest.document))).exact == exact


def test_the_final_runs_are_long_enough_for_their_luck_not_to_count(client, cheapest):
    run = cheapest.run.to_dict() | {"length": 10 * cheapest.run.length}
    (longer,) = client.cost_batch(ROUGH, [cheapest.design], **run)
    assert cheapest.run.replications >= 256
    assert cheapest.cost.total == pytest.approx(longer.cost.total, rel=0.02)
    assert cheapest.chance_rate_met == pytest.approx(longer.chance_rate_met, abs=0.02)


def test_better_known_stops_need_longer_runs_to_tell_the_samples_apart(client):
    """A third of the spread is a ninth of the variance."""
    rough, fine = (
        Problem(client, ROUGH.replace(uncertainty=share), "compiled").sizing for share in (0.3, 0.1)
    )
    assert fine.sample_noise / rough.sample_noise == pytest.approx(9, rel=0.3)


@pytest.mark.parametrize("share", [0.5, 0.8, 0.95])
def test_the_rate_that_a_share_of_samples_reach_is_their_quantile(share):
    rates = stats.norm(10, 1).ppf((np.random.default_rng(1).permutation(1024) + 0.5) / 1024)
    rate, low, high = rate_reached(Cost(Design([1], 1), {"replications": rates.tolist()}), share)
    score = stats.norm.ppf(1 - share)
    error = np.sqrt(share * (1 - share) / 1024) / stats.norm.pdf(score)
    assert (rate, high - low) == (pytest.approx(10 + score, abs=0.01), pytest.approx(4 * error, rel=0.05))


@pytest.mark.slow
def test_the_cheapest_design_that_meets_the_rate_in_a_share_of_samples(client, every_design):
    best = client.optimize(ROUGH, objective="meet-rate", confidence="60%", **SMALL)
    least, most = (
        min(priced.cost.equipment for priced in every_design if priced.chance_rate_met >= share)
        for share in (0.57, 0.64)
    )
    assert best.chance_rate_met >= 0.6
    assert least <= best.cost.equipment <= most


@pytest.mark.slow
def test_a_share_out_of_reach_is_said_with_what_can_be_had(client):
    """Each jamming station alone is too slow in 1.9% of the samples: where it loses 1.72 times as much."""
    best = client.optimize(ROUGH, objective="meet-rate", confidence=0.99, effort=0.02)
    assert "in 99% of the cases" in best.obstacle
    assert 0.9 < best.chance_rate_met < 0.975
    assert "`confidence`" in best.obstacle
    assert best.exact is None


@pytest.mark.slow
def test_with_exact_data_the_confidence_is_statistical(client):
    exact = ROUGH.replace(uncertainty=0, objective="meet-rate", required_rate=0.1275)
    even, sure = (client.optimize(exact, confidence=level, effort=0.001) for level in (0.5, 0.99))
    assert even.cost.equipment < sure.cost.equipment
    assert even.confidence_rate_met >= 0.5
    assert sure.confidence_rate_met >= 0.99


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"confidence": "20%"}, "`confidence`: must be from 50% to 99%"),
        ({"confidence": "99.9%"}, "`confidence`: must be from 50% to 99%"),
        ({"confidence": "100%", "uncertainty": 0}, "from 50% to 99.9%"),
    ],
)
def test_a_confidence_that_cannot_be_used_is_refused(client, options, said):
    with pytest.raises(ScenarioError, match=said):
        client.optimize(ROUGH, **{"objective": "meet-rate"} | options)


def test_the_thesis_methods_score_on_many_samples_and_say_how_many(client):
    best = client.optimize(ROUGH, algorithm="mga", population=10, generations=2, confidence=0.9)
    run = {"length": 13_000, "warmup": 3000, "replications": 32, "control_variate": True}
    (again,) = client.cost_batch(ROUGH, [best.design], **run)
    assert best.search_cost == again.cost.total
    assert best.run.replications >= 256
    assert any("32 samples" in note for note in best.notes)
    assert any("confidence that was given played no part" in note for note in best.notes)


@pytest.mark.slow
@pytest.mark.parametrize("fraction", [0.15, 0.6])
def test_a_search_resumes_in_either_stage_and_at_any_concurrency(url, client, cheapest, tmp_path, fraction):
    def interrupt(progress):
        if progress.fraction > fraction:
            raise KeyboardInterrupt

    cut = client.optimize(ROUGH, out=tmp_path, on_progress=interrupt, **SMALL)
    assert cut.interrupted
    assert cut.chance_rate_met is not None
    with Client(url, batch_size=5, concurrency=3) as other:
        assert other.optimize(ROUGH, out=tmp_path, resume=True, **SMALL) == cheapest


@pytest.mark.slow
def test_doubt_can_make_another_machine_worth_its_price(client):
    """One press makes 1 / (6 + 0.05 · 40) = 0.125 a second if the data are right."""
    press = {"cycle_time": 5, "jam_probability": 0.05, "clear_time": exponential(40)}
    press |= {"machine_cost": 400_000, "max_machines": 2}
    line = {"layout": "open", "operators": 2, "stations": [{"cycle_time": 3}, press, {"cycle_time": 3}]}
    best = client.optimize({"line": line}, required_rate=0.12, penalty=10, uncertainty=0.5, effort=0.01)
    assert (best.exact.design.machines, best.design.machines) == ((1, 1, 1), (1, 2, 1))


@pytest.mark.slow
def test_a_frontier_meets_each_rate_in_the_share_of_samples(client):
    scenario = ROUGH.replace(confidence=0.8, max_buffer=9)
    points = client.frontier(scenario, points=2, effort=0.02)
    assert points[0].equipment < points[1].equipment
    for point in points:
        (priced,) = client.cost_batch(
            scenario, [point.design], required_rate=point.required_rate, **MANY_SAMPLES
        )
        assert point.is_met
        assert priced.chance_rate_met > 0.77


@pytest.mark.slow
def test_the_highest_rate_is_the_mean_over_the_samples(client, every_design):
    best = client.optimize(ROUGH, objective="max-rate", max_spaces=10, **SMALL)
    (found,) = client.cost_batch(ROUGH, [best.design], **SAMPLES)
    fastest = max(priced.production_rate.mean for priced in every_design if priced.design.spaces <= 10)
    assert found.production_rate.mean >= 0.9995 * fastest
