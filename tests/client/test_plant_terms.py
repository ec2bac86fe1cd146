"""Shifts, currencies, absurd numbers, and a workbook's sheet of demand and prices."""

import json

import pytest

from palletloop import ScenarioError, load_scenario
from palletloop.cli.starters import write_starter
from palletloop.inputs.stored import RESULT, header
from palletloop.report.spreadsheets import workbook_bytes
from tests.lines import LINE, SCENARIO
from tests.servers import ROOT

GEARBOX = ROOT / "examples" / "gearbox.csv"
TWO_SHIFTS = {"hours_per_shift": "7:30:00", "shifts_per_day": 2, "days_per_year": 240}
STATIONS = [["Station", "Cycle time (s)", "Buffer before"], ["A", 30, 2], ["B", 32, 2]]


@pytest.mark.parametrize(
    "demand",
    [
        *("900/shift", "1800 pcs per day", "9000 a week", "36000/month", "432000/year"),
        *("30 s", "takt 30", "0.5 min takt", "30 s/piece", "0:00:30"),
    ],
)
def test_demand_in_the_plant_s_terms(demand):
    scenario = load_scenario(SCENARIO, required_rate=demand, **TWO_SHIFTS)
    assert scenario.costs["required_rate"] == pytest.approx(120 / 3600)
    assert scenario.notes == ()


def test_shifts_that_were_assumed_are_said_and_those_unknown_are_asked_for():
    (note,) = load_scenario(SCENARIO, required_rate="800/day").notes
    assert "8 working hours, so the demand is 100.00/h" in note
    with pytest.raises(ScenarioError, match="`required_rate`: 4,000 hours a year do not tell how long a day"):
        load_scenario(SCENARIO, required_rate="800/day", hours_per_year=4000)


@pytest.mark.parametrize(
    ("options", "currency"),
    [
        ({"penalty": "€40"}, "€"),
        ({"penalty": "40 €", "pallet_cost": "EUR 1.2k"}, "€"),
        ({"penalty": "40 zł"}, "zł"),
        ({"penalty": "$40", "currency": "cad"}, "CAD"),
        ({"penalty": "$40"}, None),
    ],
)
def test_a_price_sets_the_currency(options, currency):
    scenario = load_scenario(SCENARIO, **options)
    assert (scenario.currency, scenario.costs["penalty_per_unit"]) == (currency, 40)


@pytest.mark.parametrize("other", [{"pallet_cost": "$500"}, {"currency": "GBP"}, {"conveyor_cost": "9k CHF"}])
def test_two_currencies_are_refused(other):
    with pytest.raises(ScenarioError, match="give every price in one currency"):
        load_scenario(SCENARIO, penalty="€40", **other)


def test_a_table_has_a_currency_and_an_uncertainty(tmp_path):
    path = tmp_path / "line.csv"
    table = "Station,Cycle time (s),Machine cost (k€),Uncertainty (%)\nA,5,80,20\nB,6,{},\n"
    path.write_text(table.format(""), "utf-8")
    scenario = load_scenario(path)
    assert scenario.currency == "€"
    assert scenario.line["stations"][0] == {
        "name": "A",
        "cycle_time": 5,
        "machine_cost": 80_000,
        "uncertainty": 0.2,
    }
    with pytest.raises(ScenarioError, match=r"`penalty`: is in £, but .*row 2, Machine cost"):
        load_scenario(path, penalty="£3")
    path.write_text(table.format("$90"), "utf-8")
    with pytest.raises(ScenarioError, match=r"row 3, Machine cost \(k€\): is in \$"):
        load_scenario(path)


def test_an_existing_line_owns_its_present_design():
    scenario = load_scenario(SCENARIO, existing=True)
    assert scenario.require_costs()["owned"] == SCENARIO["design"]
    assert load_scenario(scenario.to_dict()).costs == scenario.costs
    with pytest.raises(ScenarioError, match="give `pallets`"):
        load_scenario(GEARBOX, existing=True, required_rate="90/h", overtime_per_hour=80).require_costs()


@pytest.mark.parametrize(
    ("options", "meant"),
    [
        ({"required_rate": "100"}, ["100/h"]),
        ({"required_rate": 2}, ["2/min"]),
        ({"required_rate": 200_000}, ["200000/year"]),
        ({"pallet_length": 500, "conveyor_speed": 15}, ["500 mm", "15 m/min"]),
        ({"move_time": 2000}, ["2000 ms"]),
        ({"length": 8, "warmup": 0}, ["8 h"]),
        ({"interest_rate": 1}, ["1%"]),
        ({"days_per_year": 5}, ["260, which is 5 a week"]),
        ({"required_rate": "100/s", "pallet_length": "500 m", "conveyor_speed": "15 m/s"}, []),
        ({"required_rate": 0.05, "pallet_length": 0.5, "conveyor_speed": 0.25}, []),
    ],
)
def test_an_absurd_bare_number_is_doubted(options, meant):
    doubts = load_scenario(GEARBOX, **options).doubts
    assert [doubt.partition("did you mean ")[2] for doubt in doubts] == [f"{amount}?" for amount in meant]


@pytest.mark.parametrize(
    ("station", "meant"),
    [
        ({"mtbf": 8, "repair_time": 600}, "8 h"),
        ({"mtbf": "8 h", "repair_time": {"distribution": "exponential", "mean": 20}}, "20 min"),
        ({"jam_probability": 0.5, "clear_time": 30}, "0.5%"),
        ({"cycle_time": 5000}, "5000 ms"),
    ],
)
def test_so_is_a_station_s(station, meant):
    stations = [*LINE["stations"], {"name": "Test", "cycle_time": 5} | station]
    (doubt,) = load_scenario({"line": {"stations": stations}}).doubts
    assert doubt.startswith("At Test, ")
    assert doubt.endswith(f"did you mean {meant}?")


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.yaml")), ids=lambda path: path.name)
def test_the_examples_raise_no_warning(path):
    assert [note for note in load_scenario(path).all_notes if note.severity != "info"] == []


@pytest.mark.parametrize("has_data", [True, False], ids=["notes", "only the sentences of older releases"])
def test_a_stored_doubt_lapses_when_its_number_is_replaced(tmp_path, has_data):
    stations = [*LINE["stations"], {"name": "Test", "cycle_time": 5, "mtbf": 8, "repair_time": 600}]
    first = load_scenario(
        {"line": {"stations": stations}}, interest_rate=1, pallet_length=500, conveyor_speed=1
    )
    stored = header(RESULT) | {"scenario": first.to_dict(), "settings": {}, "scenario_notes": first.notes}
    if has_data:
        stored["scenario_all_notes"] = [
            note.to_dict() | {"message": note.place.key} for note in first.all_notes
        ]
    (tmp_path / "result.json").write_text(json.dumps(stored))
    interest, length, mtbf = load_scenario(tmp_path).doubts
    assert load_scenario(tmp_path, interest_rate="1%").doubts == (length, mtbf)
    assert load_scenario(tmp_path, move_time=2).doubts == (interest, mtbf)
    assert load_scenario(tmp_path, stations=LINE["stations"]).doubts == (interest, length)


def test_a_copy_doubts_only_the_sections_that_it_was_given():
    copy = load_scenario(SCENARIO, required_rate="100/s").with_sections(run={"length": 8})
    assert [note.place.key for note in copy.all_notes] == ["run.length"]


def workbook(tmp_path, rows, name="Plant"):
    path = tmp_path / "line.xlsx"
    path.write_bytes(workbook_bytes({name: rows, "Stations": STATIONS}))
    return path


def test_the_starter_workbook_is_a_whole_scenario(tmp_path):
    write_starter(tmp_path / "line.xlsx", overwrite=False)
    scenario = load_scenario(tmp_path / "line.xlsx")
    assert scenario.notes == ()
    assert scenario.to_dict()["costs"] == {
        "required_rate": 485 / 3600,
        "penalty_per_unit": 10,
        "existing": True,
    }
    assert scenario.design.pallets == 6


TYPED = [
    ["Daily demand", 1500],
    ["Shifts per day:", 2],
    ["Shift length (h)", "7,5"],
    ["PALLET PRICE", "1.200 €"],
    ["Conveyor cost (k€/position)", 3],
    ["Interest rate (%)", 8],
    ["penalty_per_unit", "40 € each"],
    ["Pallets", 5],
    ["Floor space", "n/a"],
]
WITH_UNITS = [
    ["Prices for 2027"],
    [None, "What", "Unit", "Value"],
    [None, "Takt time", "min", 0.6],
    *([None, label, "-", value] for label, value in TYPED[1:]),
]


@pytest.mark.parametrize(
    "rows", [TYPED, WITH_UNITS, list(zip(*TYPED, strict=True))], ids=["typed", "units", "turned"]
)
def test_a_sheet_of_demand_and_prices_is_read_however_it_is_laid_out(tmp_path, rows):
    scenario = load_scenario(workbook(tmp_path, rows))
    assert scenario.costs == {
        "required_rate": pytest.approx(100 / 3600),
        **{"shifts_per_day": 2, "hours_per_shift": 7.5, "pallet": 1200, "conveyor": 3000},
        **{"interest_rate": 0.08, "penalty_per_unit": 40, "currency": "€"},
    }
    assert (scenario.design.pallets, scenario.notes) == (5, ())


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            ["Operator cost (€/h)", 35],
            'row 10, Operator cost (€/h): is in €/h: give it as "Cost of a technician',
        ),
        (["Price of a palet", 35], 'did you mean "Price of a pallet"?'),
        (["Demand", "90/h"], 'gives the same as "Daily demand"'),
        (["Holding rate", 12], "row 10, Holding rate: "),
        (["Product value", "$12"], "one currency"),
    ],
)
def test_what_such_a_sheet_gets_wrong_is_located(tmp_path, row, words):
    with pytest.raises(ScenarioError) as error:
        load_scenario(workbook(tmp_path, [*TYPED, row]))
    assert words in str(error.value)


def test_what_such_a_sheet_does_not_give_is_said(tmp_path):
    path = workbook(tmp_path, [["Demand", 100], ["Energy", 12], ["Currency", "EUR"]])
    doubt, ignored = load_scenario(path).all_notes
    assert doubt.message.endswith("did you mean 100/h?")
    assert ignored.summary.endswith('ignored on sheet "Plant": Energy.')
    assert (doubt.place.cell, ignored.place.cell, ignored.severity) == ("B1", "B2", "warning")
    (tmp_path / "line.yaml").write_text("line: {stations: line.xlsx}")
    named = load_scenario(tmp_path / "line.yaml")
    assert named.costs == {}
    assert "was not read" in named.notes[0]
