"""Checks each money figure against a sum worked out here."""

import random

import numpy as np
import pytest

from palletloop_service.model import prices
from palletloop_service.web.app import create_app
from palletloop_service.web.schemas.scenario import CostsSchema, to_costs
from palletloop_service.web.settings import Settings
from tests.lines import DESIGN, LINE

PRICES = {"pallet": 400, "conveyor": 1000, "floor_space": 50, "floor": "linear", "assembly_value": 70}
PRICES |= {"capital_recovery_factor": 0.2, "required_rate": 0.125, "penalty_per_unit": 2}
PRICED_LINE = {"stations": [*LINE["stations"][:2], LINE["stations"][2] | {"machine_cost": 9000}]}
PRESENT = {"buffers": [4, 1, 2], "pallets": 5}
PROPOSED = {"buffers": [2, 3, 2], "pallets": 8, "machines": [1, 1, 2]}
STEADY = {"stations": [{"cycle_time": 59}, {"cycle_time": 30}]}  # with its move, exactly 60 an hour


def cost(api, costs, rate=0.1, design=DESIGN, line=LINE):
    return api.post("/cost", json={"line": line, "design": design, "costs": costs, "production_rate": rate})


def case(api, **given):
    body = {"line": PRICED_LINE, "design": PROPOSED, "costs": PRICES, "engine": "compiled", "weeks": 0}
    answer = api.post("/case", json=body | given)
    assert answer.status_code == 200, answer.json
    return answer.json


@pytest.mark.parametrize(
    ("shortfall_prices", "penalty"),
    [
        ({"penalty_per_day_late": 1000}, 260 * 0.25 * 1000),
        ({"overtime_per_hour": 90}, 2080 * 0.25 * 90),
        ({"overtime_per_hour": 90, "hours_per_year": 4000}, 4000 * 0.25 * 90),
        (
            {"penalty_per_unit": 2, "penalty_per_day_late": 1000, "overtime_per_hour": 90}
            | {"hours_per_shift": 7.5, "shifts_per_day": 2, "days_per_year": 240},
            0.025 * 3600 * 3600 * 2 + 240 * 0.25 * 1000 + 3600 * 0.25 * 90,
        ),
    ],
)
def test_the_prices_of_a_shortfall_add_up_and_one_is_enough(api, shortfall_prices, penalty):
    costs = {"required_rate": 0.125} | shortfall_prices
    answer = cost(api, costs).json
    assert answer["cost"]["penalty"] == pytest.approx(penalty)
    assert cost(api, costs, 0.125).json["cost"]["penalty"] == 0
    assert cost(api, answer["costs"]).json == answer  # the echo can be sent again


@pytest.mark.parametrize("required", [0, 1e-300, 0.125, 1e6])
def test_the_penalty_is_finite_and_never_rises_with_the_rate(required):
    highest = dict.fromkeys(("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour"), 1e12)
    costs = to_costs(CostsSchema().load(highest | {"required_rate": required}))
    rates = np.array([-1, 0, *np.geomspace(1e-12, 1e6, 58)]).reshape(3, 4, 5)
    penalty = costs.penalty(rates)
    assert penalty.shape == rates.shape
    assert np.isfinite(penalty).all()
    assert (np.diff(penalty.ravel()) <= 0).all()


@pytest.mark.parametrize(
    ("hours", "shifts", "days"),
    [(2080, 1, 260), (4160, 2, 260), (6000, 3, 250), (3000, 2, 187.5), (8784, 3, 366)],
)
def test_hours_alone_give_the_shifts(api, hours, shifts, days):
    echo = cost(api, PRICES | {"hours_per_year": hours}).json["costs"]
    assert (echo["hours_per_shift"], echo["shifts_per_day"], echo["days_per_year"]) == (8, shifts, days)


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ({"required_rate": 0.1}, "penalty_per_day_late or overtime_per_hour"),
        (PRICES | {"hours_per_year": 2080, "shifts_per_day": 2}, "make 4,160"),
        (PRICES | {"hours_per_shift": 12, "shifts_per_day": 3}, "do not fit in a day"),
        (PRICES | {"currency": "euros and cents"}, "a code or a sign"),
        (PRICES | {"owned": {"buffers": [1, 1], "pallets": 2}}, "2 buffers for 3 stations"),
    ],
)
def test_costs_that_make_no_sense_are_refused(api, costs, words):
    answer = cost(api, costs)
    assert answer.status_code == 422
    assert words in answer.json["detail"]


def test_what_is_owned_is_paid_for_whether_it_is_used_or_not(api):
    owned = PRICES | {"owned": PRESENT | {"pallets": 9}}
    terms = cost(api, owned, 1, PROPOSED, PRICED_LINE).json["cost"]
    positions = (4 + 3 + 2) + (1 + 1 + 2)
    expected = {"pallets": 9 * 400 * 0.2, "conveyor": positions * 1000 * 0.2, "floor_space": positions * 50}
    expected |= {"holding": 9 * 7, "machines": 2 * 9000 * 0.2, "penalty": 0}
    assert terms == pytest.approx(expected | {"total": sum(expected.values())})


def test_the_line_s_own_machines_are_owned_too(api):
    line = {"stations": [*LINE["stations"][:2], PRICED_LINE["stations"][2] | {"machines": 3}]}
    terms = cost(api, PRICES | {"owned": PRESENT}, 1, PROPOSED, line).json["cost"]
    assert terms["machines"] == pytest.approx(3 * 9000 * 0.2)


@pytest.mark.parametrize("is_owned", [False, True])
def test_investment_and_payback(api, is_owned):
    costs = PRICES | ({"owned": PRESENT} if is_owned else {})
    old, new = (
        cost(api, costs, rate, design, PRICED_LINE).json["cost"]["total"]
        for design, rate in ((PRESENT, 0.12), (PROPOSED, 0.13))
    )
    answer = case(
        api,
        costs=costs,
        total={"mean": new, "low": new, "high": new + 300},
        present_total={"mean": old, "low": old - 400, "high": old + 1000},
        **({} if is_owned else {"present": PRESENT}),
    )
    investment = 3 * 400 + 2 * 1000 + (9000 + 1000)
    saving = 0.005 * 3600 * 2080 * 2 - 3 * 7 - (3 if is_owned else 1) * 50
    assert answer["investment"] == investment
    assert answer["purchase_price"] == 8 * 400 + 11 * 1000 + 2 * 9000
    assert [tuple(change.values()) for change in answer["changes"]] == [
        ("pallets", None, 5, 8, 1200),
        ("spaces", "Load", 4, 2, 0),
        ("spaces", "Press", 1, 3, 2000),
        ("machines", "Weld", 1, 2, 10_000),
    ]
    assert answer["yearly_saving"] == pytest.approx(
        {"mean": saving, "low": saving - 500, "high": saving + 1000}
    )
    assert answer["payback_years"] == pytest.approx(investment / saving)
    assert answer["payback_range"] == pytest.approx(
        {"low": investment / (saving + 1000), "high": investment / (saving - 500)}
    )


def test_no_investment_is_charged_for_what_is_owned(api):
    owned = {"buffers": [4, 2, 2], "pallets": 9, "machines": [1, 1, 2]}
    answer = case(api, present=PRESENT, costs=PRICES | {"owned": owned})
    assert [tuple(change.values()) for change in answer["changes"]] == [
        ("pallets", None, 5, 8, 0),
        ("spaces", "Load", 4, 2, 0),
        ("spaces", "Press", 1, 3, 1000),
        ("machines", "Weld", 1, 2, 0),
    ]
    assert answer["investment"] == 1000


def repayment(api, costs, design):
    terms = cost(api, costs, 1, design, PRICED_LINE).json["cost"]
    return terms["pallets"] + terms["conveyor"] + terms["machines"]


def test_the_annual_cost_pays_off_the_purchase_price_and_the_investment(api):
    rng = random.Random(1)

    def random_design():
        machines = rng.choices([1, 2, 3], k=3)
        return {"buffers": rng.choices(range(2, 6), k=3), "pallets": rng.randint(1, 8), "machines": machines}

    def larger_of(first, second):
        counts = {key: list(map(max, first[key], second[key])) for key in ("buffers", "machines")}
        return counts | {"pallets": max(first["pallets"], second["pallets"])}

    for _ in range(20):
        owned, present, proposed = random_design(), random_design(), random_design()
        costs = PRICES | {"owned": owned, "operator": 30_000}
        answer = case(api, design=proposed, present=present, costs=costs)
        assert 0.2 * answer["purchase_price"] == pytest.approx(repayment(api, PRICES, proposed))
        rise = repayment(api, costs, larger_of(present, proposed)) - repayment(api, costs, present)
        assert 0.2 * answer["investment"] == pytest.approx(rise)


def test_a_new_thing_to_buy_is_one_entry(api, monkeypatch):
    before = case(api, present=PRESENT), cost(api, PRICES, 1, PROPOSED).json["cost"]
    fixtures = prices.Thing(
        "fixtures", counts=lambda line, design: [2 * design.pallets], prices=lambda line, costs: [50]
    )
    monkeypatch.setattr(prices, "THINGS", (*prices.THINGS, fixtures))
    after = case(api, present=PRESENT), cost(api, PRICES, 1, PROPOSED).json["cost"]
    assert after[0]["purchase_price"] - before[0]["purchase_price"] == 16 * 50
    assert after[0]["investment"] - before[0]["investment"] == 6 * 50
    assert after[0]["yearly_saving"] == pytest.approx(before[0]["yearly_saving"])
    assert after[1]["fixtures"] == pytest.approx(after[1]["total"] - before[1]["total"]) == 16 * 50 * 0.2


def test_totals_that_are_not_sent_are_measured_as_cost_measures_them(api):
    body = {"line": PRICED_LINE, "costs": PRICES, "engine": "compiled"}
    old, new = (
        api.post("/cost", json=body | {"design": design}).json["cost"] for design in (PRESENT, PROPOSED)
    )
    saving = sum(old[term] - new[term] for term in ("floor_space", "holding", "penalty"))
    assert case(api, present=PRESENT)["yearly_saving"]["mean"] == pytest.approx(saving)


def test_there_is_no_payback_where_nothing_is_saved(api):
    dearer = case(api, present=PRESENT, costs=PRICES | {"penalty_per_unit": 0})
    same, stuck, new = case(api, present=PROPOSED), case(api, present=PRESENT | {"pallets": 99}), case(api)
    assert [answer["payback_years"] for answer in (dearer, same, stuck, new)] == [None] * 4
    assert [answer["investment"] for answer in (dearer, same, stuck, new)] == [13_200, 0, 12_000, None]


def test_the_share_on_defaults_is_that_of_the_terms_whose_price_was_left_out(api):
    costs = {"required_rate": 0, "penalty_per_unit": 1, "conveyor": 1000, "capital_recovery_factor": 0.2}
    assumed = 8 * 500 * 0.2 + 11 * (0.2259 + 0.0314 * 11) * 1500 + 8 * 10
    given = 11 * 1000 * 0.2 + 2 * 9000 * 0.2
    assert case(api, costs=costs)["share_on_defaults"] == pytest.approx(assumed / (assumed + given))
    assert case(api)["share_on_defaults"] == 0


@pytest.mark.parametrize(("per_hour", "share"), [(60, 0), (60.2, 1)])
def test_a_steady_line_makes_the_same_in_every_shift(api, per_hour, share):
    costs = PRICES | {"required_rate": per_hour / 3600, "shifts_per_day": 2, "days_per_year": 300}
    output = case(api, line=STEADY, design={"buffers": [1, 1], "pallets": 3}, costs=costs, weeks=4)["output"]
    for name, hours, periods in (("by_shift", 8, 48), ("by_week", 96, 4)):
        period = output[name]
        assert (period["hours"], period["periods"], period["mean"]) == (hours, periods, 60 * hours)
        assert period["required"] == pytest.approx(per_hour * hours)
        assert period["share_short"]["mean"] == share
        assert period["histogram"] == {"first": 60 * hours, "width": 1, "counts": [periods]}


def test_output_under_scrap_is_binomial(api):
    from scipy.stats import binom

    line = {"stations": [STEADY["stations"][0], STEADY["stations"][1] | {"scrap_probability": 0.2}]}
    costs = PRICES | {"required_rate": 47.5 / 3600}
    output = case(api, line=line, design={"buffers": [1, 1], "pallets": 3}, costs=costs, weeks=512)["output"]
    for period, parts in ((output["by_shift"], 480), (output["by_week"], 2400)):
        exact = binom.cdf(period["required"] - 0.5, parts, 0.8)
        assert period["share_short"]["low"] < exact < period["share_short"]["high"] < exact + 0.1
        assert period["percentiles"]["p5"] == pytest.approx(binom.ppf(0.05, parts, 0.8), abs=4)
        assert sum(period["histogram"]["counts"]) == period["periods"]


@pytest.mark.parametrize(("limit", "shifts", "weeks"), [(2.5e6, 64, 16), (1e6, 32, None), (1e5, None, None)])
def test_the_work_for_the_output_is_bounded(limit, shifts, weeks):
    api = create_app(Settings(max_work_compiled=int(limit))).test_client()
    output = case(api, line=LINE, design=DESIGN, weeks=1024, total={"mean": 1e5})["output"]
    assert [period and period["periods"] for period in output.values()] == [shifts, weeks]
