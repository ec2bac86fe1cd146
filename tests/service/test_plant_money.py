"""Checks the prices of feeders and teams against sums worked out here."""

import pytest

from tests.service.plants import FED_AND_STAFFED

PRICES = {"pallet": 400, "conveyor": 1000, "floor_space": 50, "assembly_value": 70}
PRICES |= {"capital_recovery_factor": 0.2, "required_rate": 0.03, "penalty_per_unit": 2}
LINE, PRESENT = FED_AND_STAFFED["line"], FED_AND_STAFFED["design"]
PROPOSED = {
    "buffers": [2, 3, 1, 5, 6, 30],
    "pallets": 6,
    "machines": [1, 1, 1, 1, 1, 2],
    "teams": {"Fitters": 3},
}


def terms(api, design, line=LINE, costs=PRICES):
    body = {"line": line, "design": design, "costs": costs, "production_rate": 0.03}
    return api.post("/cost", json=body).json["cost"]


def test_the_annual_cost_of_a_loop(api):
    # The loop has 9 positions, Wind and Solder 12, and Screws 21, of which 20 are spaces at 40.
    expected = {
        "pallets": 6 * 400 * 0.2,
        "floor_space": (9 * (0.2259 + 0.0314 * 9) + 12 + 21) * 50,
        "conveyor": ((9 + 12 + 1) * 1000 + 20 * 40) * 0.2,
        "holding": (6 + 12 + 21 / 2) * 7,
        "teams": 2 * 45_000,
        "penalty": 0,
    }
    assert terms(api, PRESENT) == pytest.approx(expected | {"total": sum(expected.values())})


def test_an_open_line_holds_a_piece_in_each_position_and_free_people_have_no_term(api):
    line = LINE | {"layout": "open", "teams": []}
    found = terms(api, {"buffers": [0, 3, 1, 4, 6, 20]}, line)
    assert found["holding"] == pytest.approx((7 + 12 + 21 / 2) * 7)
    assert found["floor_space"] == (7 + 12 + 21) * 50
    assert "teams" not in found


def test_a_space_may_be_free_on_the_main_line_too(api):
    line = LINE | {"stations": [LINE["stations"][0] | {"space_cost": 0}, *LINE["stations"][1:]]}
    assert terms(api, PRESENT)["conveyor"] - terms(api, PRESENT, line)["conveyor"] == pytest.approx(2 * 200)


def test_people_are_never_owned(api):
    assert terms(api, PRESENT, costs=PRICES | {"owned": PROPOSED})["teams"] == 2 * 45_000


@pytest.mark.parametrize("key", ["present", "owned"])
def test_a_person_is_no_investment_but_counts_in_the_saving(api, key):
    costs = PRICES | {"owned": PRESENT} if key == "owned" else PRICES
    old, new = (terms(api, design, costs=costs)["total"] for design in (PRESENT, PROPOSED))
    body = {"line": LINE, "design": PROPOSED, "costs": costs, "weeks": 0}
    body |= {"total": {"mean": new}, "present_total": {"mean": old + 100_000}}
    if key == "present":
        body["present"] = PRESENT
    answer = api.post("/case", json=body).json
    assert answer["changes"] == [
        {"item": "teams", "station": None, "team": "Fitters", "present": 2, "proposed": 3, "price": 0},
        {"item": "spaces", "station": "Wind", "present": 4, "proposed": 5, "price": 1000},
        {"item": "spaces", "station": "Screws", "present": 20, "proposed": 30, "price": 10 * 40},
        {"item": "machines", "station": "Screws", "present": 1, "proposed": 2, "price": 1000},
    ]
    assert answer["investment"] == 2400
    assert answer["purchase_price"] == 6 * 400 + (9 + 13 + 2) * 1000 + 30 * 40
    assert answer["yearly_saving"]["mean"] == pytest.approx(100_000 - 45_000 - 12 * 50 - (1 + 11 / 2) * 7)


def test_spaces_with_a_price_rest_on_no_default(api):
    costs = {key: value for key, value in PRICES.items() if key != "conveyor"}
    body = {"line": LINE, "design": PRESENT, "costs": costs, "weeks": 0, "total": {"mean": 1e6}}
    assert api.post("/case", json=body).json["share_on_defaults"] == pytest.approx(22 * 15_000 * 0.2 / 1e6)
