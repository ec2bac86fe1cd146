import json
import subprocess
import sys

import pytest

import palletloop
from palletloop import RequestRefused, ScenarioError, load_scenario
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
        (WITH_UNITS.replace("36/h", "36/shift"), "line 9, costs.required_rate: "),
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
    with pytest.raises(RequestRefused, match=r"^--operators: must be from 1"):
        client.simulate(read(WITH_UNITS), operators=0)


def test_every_public_name_exists():
    assert [getattr(palletloop, name).__name__ for name in palletloop.__all__] == palletloop.__all__


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("import palletloop.cli", {"numpy", "requests"}),
        (
            "from palletloop import Client",
            {"flask", "numba", "matplotlib", "openpyxl", "pint", "jinja2", "xlrd", "odfdo"},
        ),
    ],
)
def test_heavy_libraries_load_only_when_used(code, absent):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], text=True
    )
    assert not absent & set(loaded.split())
