"""Checks upgrades' prices, scrap, breaks, the budget, NPV and IRR against sums worked out here."""

import pytest

# Nothing is random without the scrap, so the line makes 100/h, and 120/h with the robot.
STATIONS = [{"name": "Load", "cycle_time": 20}, {"name": "Weld", "cycle_time": 36}]
ROBOT = {"name": "Robot", "station": "Weld", "price": 99_000, "yearly_cost": 4250, "set": {"cycle_time": 30}}
LINE = {"stations": STATIONS, "move_time": 0, "upgrades": [ROBOT]}
PRESENT = {"buffers": [1, 1], "pallets": 2}
PROPOSED = {"buffers": [1, 2], "pallets": 3, "upgrades": ["Robot"]}
# 250 days of 7.5 h are 1,875 h. At 10% over 2 years, a year costs 0.1 / (1 - 1 / 1.21) of a price.
FACTOR = 0.121 / 0.21
COSTS = {"required_rate": 150 / 3600, "penalty_per_unit": 2, "owned": PRESENT, "life_years": 2}
COSTS |= {"days_per_year": 250, "breaks_per_shift": 1800, "floor": "linear", "floor_space": 1300}
COSTS |= {"pallet": 400, "conveyor": 600, "assembly_value": 0}
SCRAPPING = {
    "stations": [STATIONS[0], STATIONS[1] | {"scrap_probability": 0.2, "scrap_cost": 3}],
    "upgrades": [{"name": "Gauge", "station": "Weld", "price": 0, "scale": {"scrap_probability": 0.5}}],
}


def ask(api, route, design=PROPOSED, line=LINE, costs=COSTS, **more):
    body = {"line": line, "design": design, "costs": costs, "engine": "compiled"} | more
    answer = api.post(route, json={key: value for key, value in body.items() if value is not None})
    assert answer.status_code == 200, answer.json
    return answer.json


def case(api, **costs):
    return ask(api, "/case", costs=COSTS | costs, weeks=0)


def test_a_worked_example(api):
    expected = {
        "pallets": 3 * 400 * FACTOR,
        "floor_space": 5 * 1300,
        "conveyor": 5 * 600 * FACTOR,
        "holding": 0,
        "upgrades": 99_000 * FACTOR + 4250,
        "penalty": (150 - 120) * 1875 * 2,
    }
    cost = ask(api, "/cost")
    assert cost["cost"] == pytest.approx(expected | {"total": sum(expected.values())})
    found = ask(api, "/case", weeks=1)
    assert found["investment"] == cost["investment"] == 99_000 + 600 + 400
    assert found["purchase_price"] == 99_000 + 5 * 600 + 3 * 400
    robot = {"item": "upgrades", "station": "Weld", "upgrade": "Robot", "present": 0, "proposed": 1}
    assert found["changes"][-1] == robot | {"price": 99_000}
    saving = 20 * 1875 * 2 - 4250 - 1300  # 69,450
    assert found["yearly_saving"]["mean"] == pytest.approx(saving)
    assert found["cash_flow"] == pytest.approx([-100_000, saving, saving])
    assert found["payback_years"] == pytest.approx(100_000 / saving)
    assert found["npv"] == pytest.approx(-100_000 + saving / 1.1 + saving / 1.21)
    # 100,000 g² = 69,450 (g + 1), where g is 1 + IRR.
    assert found["irr"] == pytest.approx((0.6945 + (0.6945**2 + 4 * 0.6945) ** 0.5) / 2 - 1)
    fall = ask(api, "/cost", PRESENT)["cost"]["total"] - cost["cost"]["total"]
    assert fall == pytest.approx(saving - found["capital_charge"])
    shift = found["output"]["by_shift"]
    assert (shift["hours"], shift["required"], shift["mean"]) == pytest.approx((7.5, 1125, 900))


def test_returns_are_null_where_there_are_none(api):
    losing = case(api, penalty_per_unit=0)
    assert (losing["irr"], losing["payback_years"]) == (None, None)
    assert losing["npv"] == pytest.approx(-100_000 - 5550 / FACTOR)
    assert case(api, penalty_per_unit=1)["irr"] < 0  # it saves, but less than it costs
    unchanged, new_line = case(api, owned=PROPOSED), case(api, owned=None)
    assert (unchanged["npv"], unchanged["irr"]) == (0, None)
    assert [new_line[key] for key in ("npv", "irr", "cash_flow", "each_alone")] == [None] * 4


def test_a_part_of_a_year_saves_its_part_and_a_recovery_factor_implies_its_rate(api):
    assert case(api, life_years=1.5)["cash_flow"] == pytest.approx([-100_000, 69_450, 34_725])
    found = case(api, capital_recovery_factor=0.72)  # which is 28% or so
    assert found["npv"] == pytest.approx(69_450 / 0.72 - 100_000)
    assert case(api, capital_recovery_factor=0)["npv"] is None


def test_margin_and_overtime_are_summed_and_also_given_alone(api):
    both = case(api, overtime_per_hour=80)
    overtime = 1875 * 80 * (150 / 100 - 150 / 120)
    assert both["yearly_saving"]["mean"] == pytest.approx(69_450 + overtime)
    alone = {"margin": case(api), "overtime": case(api, overtime_per_hour=80, penalty_per_unit=0)}
    for name, found in alone.items():
        expected = {key: found[key] for key in ("payback_years", "npv", "irr")}
        expected["yearly_saving"] = found["yearly_saving"]["mean"]
        assert both["each_alone"][name] == pytest.approx(expected)
        assert found["each_alone"] is None


def test_an_owned_upgrade_is_not_bought_again_and_costs_nothing_to_run_once_it_is_off(api):
    costs = COSTS | {"owned": PROPOSED}
    assert ask(api, "/cost", costs=costs)["investment"] == 0
    assert ask(api, "/cost", PRESENT, costs=costs)["cost"]["upgrades"] == pytest.approx(99_000 * FACTOR)


@pytest.mark.parametrize(
    ("budget", "within"), [(0, [True, False]), (99_999, [True, False]), (1e5, [True, True])]
)
def test_the_budget_is_for_what_is_added(api, budget, within):
    more = {"costs": COSTS | {"budget": budget}, "designs": [PRESENT, PROPOSED], "production_rate": 0}
    results = ask(api, "/cost/batch", None, **more)["results"]
    assert [result["within_budget"] for result in results] == within


def test_unit_prices_give_the_purchase_price_of_a_new_line(api):
    stations = [STATIONS[0] | {"space_cost": 50}, STATIONS[1] | {"machine_cost": 7000}]
    asked = {"line": LINE | {"stations": stations}, "costs": COSTS | {"owned": None}}
    prices = {"pallets": [400], "spaces": [50, 600], "machines": [600, 7600], "upgrades": [99_000]}
    assert ask(api, "/describe", **asked)["unit_prices"] == prices
    assert ask(api, "/cost", **asked)["investment"] == 3 * 400 + 50 + 2 * 600 + 600 + 7600 + 99_000


@pytest.mark.parametrize(("rate", "overtime", "made"), [(90, 0, 90), (200, 0, 150), (90, 80, 150)])
def test_scrap_is_priced_on_the_products_that_are_made(api, rate, overtime, made):
    asked = {
        "line": SCRAPPING,
        "costs": COSTS | {"overtime_per_hour": overtime},
        "production_rate": rate / 3600,
    }
    for upgrades, scrapped in (([], 0.2 / 0.8), (["Gauge"], 0.1 / 0.9)):
        terms = ask(api, "/cost", PRESENT | {"upgrades": upgrades}, **asked)["cost"]
        assert terms["scrap"] == pytest.approx(made * 1875 * scrapped * 3)
        assert 2 * terms["total"] == pytest.approx(sum(terms.values()))


@pytest.mark.parametrize("uncertainty", [0, 0.2])
def test_less_scrap_is_worth_its_price_where_the_demand_is_met_anyway(api, uncertainty):
    stations = [STATIONS[0] | {"mtbf": 900, "repair_time": 10}, SCRAPPING["stations"][1]]
    line = SCRAPPING | {"stations": stations, "uncertainty": uncertainty}
    designs, costs = [PRESENT, PRESENT | {"upgrades": ["Gauge"]}], COSTS | {"required_rate": 50 / 3600}
    _, gauged = ask(api, "/compare", None, line, costs, designs=designs)["results"]
    saved = 50 * 1875 * 3 * (0.2 / 0.8 - 0.1 / 0.9)
    assert gauged["worth"] == pytest.approx(dict.fromkeys(("mean", "low", "high"), saved))


def test_a_cost_that_rises_with_the_rate_has_its_interval_in_order(api):
    found = ask(api, "/cost", PRESENT, SCRAPPING, COSTS | {"penalty_per_unit": 0})
    assert found["cost_interval"]["low"] < found["cost"]["total"] < found["cost_interval"]["high"]


@pytest.mark.parametrize(
    ("hours", "worked"),
    [
        ({}, 1950),
        ({"shifts_per_day": 2, "days_per_year": 250}, 3750),
        ({"shifts_per_day": 2, "days_per_year": 250, "hours_per_year": 4000}, 3750),
        ({"shifts_per_day": 2, "days_per_year": 250, "hours_per_year": 3750}, 3750),
        ({"hours_per_year": 4000}, 3750),
    ],
)
def test_breaks_come_off_the_year_once(api, hours, worked):
    costs = {"required_rate": 1, "penalty_per_unit": 1, "breaks_per_shift": 1800} | hours
    echo = ask(api, "/describe", costs=costs)["costs"]
    assert (echo["hours_per_year"], echo["hours_per_shift"]) == (worked, 8)
    assert ask(api, "/describe", costs=echo)["costs"] == echo


def test_breaks_cannot_fill_the_shift(api):
    answer = api.post("/describe", json={"line": LINE, "costs": COSTS | {"breaks_per_shift": 8 * 3600}})
    assert "costs.breaks_per_shift: leave nothing of a shift of 8 h" in answer.json["detail"]
