import json
import subprocess
import sys

import pytest

from palletloop import Design, RequestRefused, ScenarioError, load_scenario
from palletloop.cli.options import Line
from palletloop.cli.session import Question
from tests.lines import SCENARIO

WITH_UNITS = """line:
  stations:
    - &usual {name: no, cycle_time: 1.5 min, jam_probability: 3%, clear_time: "0:01:30"}
    - {<<: *usual, name: 010}
  pallet_length: 300 mm
  conveyor_speed: 12 m/min
design: {buffers: 2, pallets: 3}
run: {length: 1e5}
costs: {required_rate: 36/h, penalty_per_unit: $10}
"""


def read_design(scenario, text):
    """Return the design that this text means on the command line."""
    (design,) = Question(Line(scenario)).read_designs([text])
    return design


@pytest.fixture
def read(tmp_path):
    def read(text, name="line.yaml", encoding="utf-8", **options):
        (tmp_path / name).write_text(text, encoding)
        return load_scenario(tmp_path / name, **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_units_become_seconds_and_names_stay_text(read, encoding):
    station = {"cycle_time": 90, "jam_probability": 0.03, "clear_time": 90}
    assert read(WITH_UNITS, encoding=encoding).to_dict() == {
        "line": {"stations": [station | {"name": "no"}, station | {"name": "010"}], "move_time": 1.5},
        "design": {"buffers": [2, 2], "pallets": 3},
        "run": {"length": 100_000},
        "costs": {"required_rate": 0.01, "penalty_per_unit": 10},
    }
    assert read(json.dumps(SCENARIO), "line.json", encoding).to_dict() == SCENARIO


def test_options_win(read):
    scenario = read(WITH_UNITS, move_time="2 s", buffers="1,4", penalty=1)
    assert (scenario.line["move_time"], scenario.buffers, scenario.costs["penalty_per_unit"]) == (
        2,
        [1, 4],
        1,
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (WITH_UNITS.replace("pallets", "palets"), 'line 7, design.palets: .*did you mean "pallets"'),
        (WITH_UNITS.replace("36/h", "36/fortnight"), "line 9, costs.required_rate: "),
        (WITH_UNITS + "run: {}", '"run" is given twice'),
        (WITH_UNITS.replace("{length", "[length"), "line 8: is not valid YAML"),
        ("line: " + "[" * 3000 + "]" * 3000, "nested too deeply"),
        (
            "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 30}]\n" for n in range(9)),
            "more than 500,000 values",
        ),
        ("line: {stations: nowhere.csv}", r"nowhere.csv: cannot be read"),
        ("", "is not a scenario"),
    ],
    ids=range(8),
)
def test_faults_are_located(read, text, said):
    with pytest.raises(ScenarioError, match=said):
        read(text)


def test_a_refusal_by_the_service_points_to_the_line_or_the_option(read, client):
    with pytest.raises(
        RequestRefused, match=r"line 7, design.pallets: 30 pallets, but the ring has 6 positions"
    ):
        client.simulate(read(WITH_UNITS.replace("pallets: 3", "pallets: 30")))
    with pytest.raises(RequestRefused, match=r"^`operators`: must be from 1"):
        client.simulate(read(WITH_UNITS), operators=0)


REAL_LINE = """line:
  products: [{name: S, batch: 30}, {name: L, batch: 12}]
  stations:
    - {name: Load, cycle_time: 1800/h, move_time: 2}
    - {name: Press, rate: 10 pcs/min, cycle_times: {L: 0.5 min}, changeover_time: 1 min}
    - {name: Test, cycle_time: 19, machines: 2, rework_probability: 6%, machine_cost: $80000, max_machines: 3}
    - {name: Mend, cycle_time: 60, rework_for: Test, return_to: Press, scrap_probability: 10%}
"""


def test_the_keys_of_real_lines(read):
    assert read(REAL_LINE, floor="Linear").costs == {"floor": "linear"}
    load, press, test, mend = read(REAL_LINE).line["stations"]
    assert load == {"name": "Load", "cycle_time": 2, "move_time": 2}
    assert press.pop("move_time") == 0  # it is part of the rate
    assert press == {"name": "Press", "cycle_time": 6, "cycle_times": {"L": 30}, "changeover_time": 60}
    assert (test["machines"], test["rework_probability"], test["machine_cost"]) == (2, 0.06, 80000)
    assert (mend["rework_for"], mend["return_to"], mend["scrap_probability"]) == ("Test", "Press", 0.1)


@pytest.mark.parametrize(
    ("mix", "key", "sizes"),
    [
        ("S=3, L=1", "batch", [3, 1]),
        ("S=75%,L=25%", "share", [0.75, 0.25]),
        ({"S": 0.6, "L": 0.4}, "share", [0.6, 0.4]),
    ],
)
def test_a_mix_is_batches_or_shares(read, mix, key, sizes):
    assert read(REAL_LINE, products=mix).line["products"] == [
        {"name": "S", key: sizes[0]},
        {"name": "L", key: sizes[1]},
    ]


@pytest.mark.parametrize("mix", ["S,L", "S=3,L=20%"])
def test_an_unclear_mix_is_refused(read, mix):
    with pytest.raises(ScenarioError, match=r"^`products`: .*write batches like"):
        read(REAL_LINE, products=mix)


@pytest.mark.parametrize("buffers", [2, "2,2,2", "0,2,2,2"])
def test_an_open_line_has_no_pallets_and_no_first_buffer(read, buffers):
    scenario = read(REAL_LINE + "design: {pallets: 5}", layout="open", buffers=buffers)
    assert scenario.design == scenario.require_design() == Design([0, 2, 2, 2])
    assert read_design(scenario, "3@1,1,3,1") == Design([0, 3, 3, 3], machines=[1, 1, 3, 1])


def test_present_machines_stand_in_every_design_unless_a_search_may_choose_them(read):
    scenario = read(REAL_LINE, machines="1,2,3,1", buffers=1, pallets=3)
    assert [station.get("machines") for station in scenario.line["stations"]] == [None, 2, 2, None]
    assert scenario.design.machines == read_design(scenario, "4:6").machines == (1, 2, 3, 1)


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("from palletloop.cli import app", {"numpy", "requests"}),
        ("import palletloop; palletloop.Client()", {"numpy", "requests"}),
        (
            "from palletloop import Client",
            {"flask", "numba", "matplotlib", "openpyxl", "jinja2", "xlrd", "odfdo"},
        ),
    ],
)
def test_heavy_libraries_load_only_when_used(code, absent):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], text=True
    )
    assert not absent & set(loaded.split())
