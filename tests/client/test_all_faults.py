"""One reading lists every fault of a scenario, each once and with its place."""

import copy
import json
import random

import pytest
import yaml

from palletloop import Client, RequestRefused, ScenarioError, load_scenario
from palletloop.inputs.scenario import check_scenario
from palletloop.report.spreadsheets import workbook_bytes
from tests.client.test_validity import NUMBERS, OTHERS, TEXTS, WHOLE, places
from tests.lines import SCENARIO

FAULTY = """line:
  stations:
    - {name: Load, cycle_tme: 5}
    - {name: Press, cycle_time: fast, jam_probability: 3%}
    - {name: Weld, cycle_time: 5, mtbf: 8 h, machines: 0}
    - {name: Test, cycle_time: 5, mtbf: 9 h, cycle_times: {Large: 7}}
    - {name: Mend, cycle_time: 50, rework_for: Tset}
  pallet_length: 300 mm
design: {buffers: [2, 2, -1], pallets: 4}
run: {length: 1 h, warmup: 2 h}
costs:
  required_rate: 400/fortnight
  penalty_per_unit: €10
  pallet: $500
"""
FAULTS = {
    ("unknown-key", "line.stations[0].cycle_tme", 3),
    ("unreadable-value", "line.stations[1].cycle_time", 4),
    ("no-clear-time", "line.stations[1].clear_time", 4),
    ("out-of-range", "line.stations[2].machines", 5),
    ("no-repair-time", "line.stations[2].repair_time", 5),
    ("no-mix", "line.products", 1),
    ("no-station-of-that-name", "line.stations[4].rework_for", 7),
    ("move-time-or-conveyor", "line.pallet_length", 8),
    ("out-of-range", "design.buffers[2]", 9),
    ("not-one-a-station", "design.buffers", 9),
    ("warmup-fills-run", "run.warmup", 10),
    ("unreadable-value", "costs.required_rate", 12),
    ("two-currencies", "costs.pallet", 14),
}


def codes(source, needs=(), **options):
    return [error.code for error in check_scenario(source, options, needs).errors]


def test_yaml_json_and_a_mapping_show_all_their_faults_at_once(tmp_path):
    (tmp_path / "line.yaml").write_text(FAULTY, "utf-8")
    (tmp_path / "line.json").write_text(json.dumps(yaml.safe_load(FAULTY)))
    errors = check_scenario(tmp_path / "line.yaml", {}, ["design", "costs"]).errors
    assert sorted((error.code, error.place.key, error.place.line) for error in errors) == sorted(FAULTS)
    for source in (tmp_path / "line.json", yaml.safe_load(FAULTY)):
        with pytest.raises(ScenarioError) as raised:
            load_scenario(source)
        found = [(error.code, error.place.key) for error in raised.value.notes]
        assert found == [(error.code, error.place.key) for error in errors]
        assert len(str(raised.value).splitlines()) == len(FAULTS)
        assert isinstance(raised.value, RequestRefused)
        assert ("design.buffers[2]", "must be from 0 to 100,000, not -1") in raised.value.errors


def test_a_check_keeps_what_could_be_read(tmp_path):
    (tmp_path / "line.yaml").write_text(FAULTY, "utf-8")
    check = Client().check(tmp_path / "line.yaml")
    assert check.scenario is None
    assert check.typed_line.names == ["Load", "Press", "Weld", "Test", "Mend"]
    assert check.stations[1] == {"name": "Press", "jam_probability": 0.03}
    assert (check.sections["design"], check.sections["run"]) == ({"pallets": 4}, {"length": 3600})


def test_one_cause_at_many_stations_is_one_error_that_names_them():
    stations = [{"name": name, "cycle_time": 5, "availability": "90%"} for name in "ABC"]
    (error,) = check_scenario({"line": {"stations": stations}}, {}).errors
    assert (error.values["stations"], error.setting) == (["A", "B", "C"], "repair_time")
    assert error.message.endswith("(At 3 stations: A, B and C.)")


@pytest.mark.parametrize(
    ("station", "options"),
    [
        ({"rate": "fast"}, {}),
        ({"cycle_time": 5, "jam_probability": 0.1, "clear_time": "long"}, {}),
        ({"cycle_time": 5, "mtbf": "long", "repair_time": 60}, {}),
        ({"cycle_time": 5, "mtbf": "long", "availability": 0.9}, {}),
        ({"cycle_time": 5, "availability": "high", "repair_time": 60}, {}),
        ({"cycle_time": 5, "mtbf": 900}, {"repair_time": "long"}),
        ({"cycle_time": 5, "cycle_times": {"L": 6}}, {"products": "S,L"}),
        ({"cycle_time": 5}, {"pallet_length": "long", "conveyor_speed": 0.2}),
        ({"cycle_time": 5}, {"layout": "straight", "pallets": None}),
        ({"cycle_time": 5}, {"required_rate": "900/day", "hours_per_shift": "long", "hours_per_year": 4000}),
        ({"cycle_time": 5}, {"buffers": "2,many"}),
        ({"cycle_time": 5}, {"penalty": "much"}),
        ("Press", {}),
    ],
)
def test_what_cannot_be_read_is_not_also_missing(station, options):
    options = {"buffers": 2, "pallets": 3, "required_rate": "9/h", "penalty": 1} | options
    source = {"line": {"stations": [{"cycle_time": 5}, station]}}
    assert codes(source, ["design", "costs"], **options) == ["unreadable-value"]


def test_what_a_command_needs_joins_the_list():
    line = {"line": SCENARIO["line"]}
    assert codes(line, ["design", "costs"], seed="x") == [
        *(
            "unreadable-value",
            "no-buffers",
            "no-pallets-or-layout",
            "no-required-rate",
            "no-price-of-shortfall",
        )
    ]
    assert codes(load_scenario(line), ["demand"], existing=True, layout="open") == [
        *("no-buffers", "no-required-rate")
    ]
    assert codes(line, ["design"], buffers=2, palets=3) == ["unknown-option"]


def test_options_are_checked_together_and_even_without_a_file(tmp_path):
    with pytest.raises(ScenarioError) as raised:
        load_scenario(SCENARIO).replace(pallets="many", replications=0, sead=1)
    assert [error.place.setting for error in raised.value.notes] == ["sead", "pallets", "replications"]
    assert codes(tmp_path / "none.yaml", ["design"], replications=0) == ["no-such-scenario", "out-of-range"]


def test_a_table_that_cannot_be_read_hides_nothing_else(tmp_path):
    (tmp_path / "line.yaml").write_text("line: {stations: none.csv}\nrun: {seed: x, seed: -1}")
    twice, table, seed = check_scenario(tmp_path / "line.yaml", {"pallets": 3}, ["design"]).errors
    assert (twice.code, twice.place.line, seed.code) == ("key-given-twice", 2, "out-of-range")
    assert "line.yaml, line 1" in table.message


def test_a_damaged_result_is_a_finding(tmp_path):
    (tmp_path / "result.json").write_text('{"format": "palletloop.result", "format_version": 99}')
    assert codes(tmp_path) == ["stored-file-too-new"]


PLANNING = [
    ["Demand", "lots"],
    ["Shifts a day", 40],
    ["Price of a palet", 900],
    ["Operator cost (€/h)", 35],
    ["Energy", 12],
]


@pytest.mark.parametrize(
    ("stations", "table_faults"),
    [
        ([["Station", "Cycle time (s)", "MTBF (h)"], ["A", "?", None], ["B", 5, 8], ["C", 5, 9]], 2),
        ([["Station", "Cycle time (s)"], ["A", 5]], 1),
    ],
    ids=["faulty cells", "no line"],
)
def test_a_workbook_shows_the_faults_of_both_its_sheets(tmp_path, stations, table_faults):
    path = tmp_path / "line.xlsx"
    path.write_bytes(workbook_bytes({"Stations": stations, "Planning": PLANNING}))
    check = check_scenario(path, {"penalty": 5}, ["demand"])
    planning = [error for error in check.errors if error.place.sheet == "Planning"]
    assert sorted(error.place.cell for error in planning) == ["B1", "B2", "B3", "B4"]
    others = [error for error in check.errors if error not in planning]
    assert len(others) == table_faults
    assert [note.values["labels"] for note in check.notes if note.severity == "warning"] == [["Energy"]]
    mended = check_scenario(path, {"required_rate": "9/h", "operator_cost": 70_000})
    assert len(mended.errors) == len(check.errors) - 2


def test_a_check_never_raises_however_much_is_wrong():
    chance, refused = random.Random(1), 0
    for _ in range(400):
        document = copy.deepcopy(WHOLE)
        document["line"]["stations"][0] |= {"availability": 0.9}
        document["line"] |= {"repair_time": {"distribution": "normal", "mean": 60, "sd": 9}}
        for holder, key in chance.sample(list(places(document)), 6):
            holder[key] = copy.deepcopy(chance.choice(NUMBERS + TEXTS + OTHERS))
        check = check_scenario(document, {}, ["design", "costs"])
        assert all(error.place.key for error in check.errors)
        assert json.loads(json.dumps(check.to_dict()))["scenario"] == (check.sections or None)
        refused += check.scenario is None
    assert refused > 350
