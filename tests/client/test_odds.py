"""How sure a payback is, and how many weeks fall short."""

from pathlib import Path

import pytest

from palletloop import load_scenario
from palletloop.studies import case

PLANTS = Path(__file__).parent / "plants"
PROPOSED = {
    "buffers": [30, 7, 5, 6, 3, 5, 5, 5, 7, 7, 5, 5, 5],
    "pallets": 27,
    "machines": [1, 1, 1, 1, 1, 1, 2, 1, 1, 3, 1, 1, 1],
}


def test_each_sample_has_its_payback(api):
    """Two spaces cost 1,000, and a product more a second earns 3,600,000 a year."""
    costs = {"required_rate": 0.1, "penalty_per_unit": 1, "hours_per_year": 1000, "conveyor": 500}
    body = {
        "line": {"stations": [{"cycle_time": 5}] * 2, "layout": "open"},
        "costs": costs | {"floor_space": 0, "assembly_value": 0, "life_years": 10},
        "design": {"buffers": [0, 3]},
        "present": {"buffers": [0, 1]},
        "rates": [0.11] * 20,
        "present_rates": [0.105, 0.09999, *[0.0995] * 15, *[0.099] * 3],
    }
    odds = api.post("/payback", json=body).json
    assert (odds["low"], odds["median"]) == pytest.approx((1000 / 3600, 1000 / 1800))
    assert (odds["chance_never"], odds["chance_too_late"]) == (0.05, 0.05)
    assert odds["high"] == pytest.approx(1000 / 36)
    assert api.post("/payback", json=body | {"rates": [0.11]}).status_code == 422


@pytest.mark.slow
def test_a_line_that_nearly_meets_its_demand_may_never_pay_back(client):
    best = client.optimize(PLANTS / "nearly-enough.yaml", effort=0.1)
    odds = best.risk.payback
    assert odds.chance_never == pytest.approx(0.1, abs=0.05)
    assert (odds.low < 0.6 * best.payback_years, odds.high) == (True, None)
    assert (best.case.payback_range.low, best.case.payback_range.high) == (odds.low, None)


@pytest.mark.slow
def test_exact_data_get_the_payback_if_they_are_20_percent_off(client):
    scenario = load_scenario(PLANTS / "nearly-enough.yaml", required_rate="150/h")
    exact = scenario.with_sections(line=scenario.typed_line.with_uncertainty(0).section)
    best = client.optimize(exact, effort=0.02)
    simulated, supposed = best.case.payback_range, best.risk.payback
    assert best.risk.supposed == 0.2
    assert supposed.low < simulated.low < simulated.high < (supposed.high or float("inf"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plant", "options", "share"),
    [
        ("loop-converted.xlsx", PROPOSED, 0.49),
        ("loop-converted.xlsx", {"required_rate": "96.2/h"}, 0.44),  # of 2,000 weeks
        ("bottling.xlsx", {}, 0),
    ],
)
def test_the_share_of_short_weeks_is_known_to_six_points(client, monkeypatch, plant, options, share):
    monkeypatch.setattr(case, "_WEEKS", 1024)
    scenario = load_scenario(PLANTS / plant, **options)
    output = client.case(scenario, client.cost(scenario, engine="compiled")).output
    assert output.by_week.share_short.mean == pytest.approx(share, abs=0.06)
    for short in (output.by_week.share_short, output.by_shift.share_short):
        assert short.mean - 0.06 <= short.low <= short.high <= short.mean + 0.06
