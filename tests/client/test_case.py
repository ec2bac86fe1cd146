"""The case of an answer, through a real service."""

import shutil

import pytest

from palletloop import load_result, load_scenario
from tests.lines import LINE, SCENARIO
from tests.servers import ROOT

SMALL = SCENARIO | {"design": {"buffers": [1, 1, 1], "pallets": 3}}
PRICES = {"penalty": "€10", "pallet_cost": 400, "conveyor_cost": 1000, "effort": 0.02}


def test_a_search_gives_investment_and_payback_and_they_are_stored(client, tmp_path):
    best = client.optimize(SMALL, existing=True, out=tmp_path, **PRICES)
    investment = (best.design.pallets - 3) * 400 + (best.design.spaces - 3) * 1000
    old, new = best.present.cost, best.cost
    saving = sum(getattr(old, term) - getattr(new, term) for term in ("floor_space", "holding", "penalty"))
    assert best.investment == best.document["investment"] == investment > 0
    assert best.payback_years == best.document["payback_years"] == pytest.approx(investment / saving)
    case = best.case
    assert case.payback_range.low < best.payback_years < case.payback_range.high
    assert case.share_on_defaults == pytest.approx((new.floor_space + new.holding) / new.total)
    assert case.output.by_week.mean == pytest.approx(best.production_rate.mean * 40 * 3600, rel=0.01)
    assert case.present_output.by_week.share_short.mean == 1
    assert (case.currency, case.is_existing) == ("€", True)
    assert not any("new line" in note for note in best.notes)
    stored = load_result(tmp_path)
    assert stored.case == stored.answer.case == case


def test_a_search_says_when_it_prices_a_new_line(client):
    assert any("give existing=True" in note for note in client.optimize(SMALL, **PRICES).notes)
    new = client.optimize({"line": LINE, "costs": SCENARIO["costs"]}, **PRICES)
    assert not any("existing=True" in note for note in new.notes)
    assert new.document["investment"] is new.document["payback_years"] is None


def test_a_cost_lists_its_assumptions(client, tmp_path):
    client.report(SCENARIO, tmp_path, command="cost", engine="compiled", shifts_per_day=2, seed=4)
    assumptions = load_result(tmp_path).case.assumptions
    found = {assumed.key: (assumed.value, assumed.is_default) for assumed in assumptions}
    expected = {
        "costs.conveyor": (15_000, True),
        "costs.penalty_per_unit": (1, False),
        "run.seed": ("4", False),
    }
    expected |= {"costs.hours_per_year": (4160, False), "costs.days_per_year": (260, True)}
    assert found.items() >= (expected | {"line.operators": (1, True), "costs.existing": ("no", True)}).items()


@pytest.mark.parametrize("days", [200, 240, 260, 300, 365])
def test_a_week_is_the_same_to_the_client_and_the_service(client, days):
    scenario = load_scenario(SCENARIO, required_rate="9000/week", days_per_year=days, hours_per_shift=1)
    case = client.case(scenario, client.cost(scenario, engine="compiled"))
    assert case.output.by_week.required == pytest.approx(9000)


def test_a_doubtful_unit_reaches_the_answer_and_is_stored_until_it_is_mended(client, tmp_path):
    result = client.report(SCENARIO, tmp_path, engine="compiled", pallet_length=50, conveyor_speed="3 m/s")
    (doubt,) = result.answer.doubts
    assert load_result(tmp_path).scenario.doubts == load_scenario(tmp_path).doubts == (doubt,)
    assert load_scenario(tmp_path, move_time=1).doubts == ()


def test_floor_space_by_the_position_and_by_the_loop(client):
    line = {"line": {"stations": [{"cycle_time": 50}] * 12}, "costs": SCENARIO["costs"]}
    scenario = load_scenario(line, buffers=10, pallets=63, floor_space_cost=200)
    loop, linear = (client.cost(scenario, production_rate=1, floor=floor).cost for floor in (None, "linear"))
    assert (round(loop.floor_space), linear.floor_space) == (115_386, 26_400)


def test_the_release_s_result_has_no_case(tmp_path):
    shutil.copy(ROOT / "tests" / "client" / "stored" / "result-1.json", tmp_path / "result.json")
    stored = load_result(tmp_path)
    assert stored.case is stored.answer.investment is None
