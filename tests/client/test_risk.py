import pytest

from palletloop import load_result
from palletloop.domain import runs

RUN = {"length": 200_000, "warmup": 1000, "replications": 16}


def lone_stopper(required, **station):
    """Return a line on which only Weld stops, and is never starved: a product takes 10 + 5% × 40 = 12 s."""
    stations = [
        {"name": "Load", "cycle_time": 1},
        {"name": "Weld", "cycle_time": 10, "jam_probability": 0.05, "clear_time": 40} | station,
    ]
    return {
        "line": {"stations": stations, "move_time": 0},
        "design": {"buffers": [3, 3], "pallets": 4},
        "run": RUN,
        "costs": {"required_rate": required, "penalty_per_unit": 1},
    }


def risk_of(client, scenario):
    return client.risk(scenario, client.cost(scenario, engine="compiled", control_variate=True))


@pytest.mark.parametrize(("seconds", "margin"), [(13, 0.5), (12.2, 0.1), (11.5, -0.25), (16, 2)])
def test_the_margin_is_where_the_stops_use_up_the_spare_time(client, seconds, margin):
    assert risk_of(client, lone_stopper(1 / seconds)).margin == pytest.approx(margin, abs=0.02)


@pytest.mark.parametrize(("seconds", "is_met"), [(30, True), (9, False)])
def test_a_demand_far_from_the_rate_has_no_margin(client, seconds, is_met):
    found = risk_of(client, lone_stopper(1 / seconds))
    assert (found.margin, found.is_always_met, found.chance_rate_met) == (None, is_met, float(is_met))


def test_exact_data_are_tried_at_20_percent(client):
    """The product of the two factors is lognormal, with a log variance of 2 ln 1.04."""
    found = risk_of(client, lone_stopper(1 / 12.5))
    assert (found.supposed, found.plants) == (0.2, 256)
    assert found.chance_rate_met == pytest.approx(0.826, abs=0.04)
    percentiles = [found.rate_percentiles[rank] for rank in ("p5", "p95")]
    assert percentiles == pytest.approx([1 / 13.048, 1 / 11.213], rel=0.01)
    assert [ranked.share for ranked in found.doubt_by_input] == pytest.approx([0.5, 0.5], abs=0.05)


def test_an_answer_over_samples_keeps_its_figures_and_gains_a_ranking(client):
    scenario = lone_stopper(1 / 13, uncertainty={"stops": 0.1, "duration": 0.3})
    answer = client.cost(scenario, engine="compiled", replications=8)
    found = client.risk(scenario, answer)
    assert (found.supposed, found.plants, found.total) == (None, 8, answer.total)
    assert (found.doubt_by_input[0].station, found.doubt_by_input[0].input) == ("Weld", "duration")
    assert found.doubt_by_input[0].share == pytest.approx(0.9, abs=0.03)
    assert found.margin == pytest.approx(0.5, abs=0.02)


def test_a_line_that_never_stops_has_no_risk(client):
    assert risk_of(client, lone_stopper(0.05, jam_probability=0)) is None


def test_many_stations_get_enough_samples_for_a_ranking(client, monkeypatch):
    monkeypatch.setattr(runs, "_FEWEST_SAMPLES", 8)
    assert len(risk_of(client, lone_stopper(0.05)).doubt_by_input) == 2


def test_the_risk_is_stored_even_without_a_demand(client, tmp_path):
    scenario = lone_stopper(0) | {"costs": {}}
    result = client.report(scenario, tmp_path, engine="compiled")
    assert result.risk.rate_percentiles["p5"] < result.production_rate.mean
    assert (result.risk.total, result.risk.chance_rate_met, result.risk.margin) == (None, None, None)
    assert load_result(tmp_path).risk == result.risk
