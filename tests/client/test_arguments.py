"""What a program may pass to the SDK, and what a type checker makes of it."""

import datetime
import inspect
import os
import subprocess
import sys
from decimal import Decimal
from types import MappingProxyType
from typing import Unpack, get_origin

import numpy as np
import pytest

from palletloop import Client, Design, Sample, ScenarioError, ScenarioOptions, load_result, load_scenario
from palletloop.inputs.scenario import OPTIONS
from tests.client.test_scenario_files import read_design
from tests.lines import SCENARIO
from tests.servers import ROOT

SHORT = SCENARIO | {"run": {"length": 2000, "warmup": 200, "replications": 2}}
CALLS = {
    "search": lambda client, n: (
        client.optimize(SHORT, algorithm="mga", generations=n(2), population=n(10), search_seed=n(3)).history
    ),
    "diagnose": lambda client, n: client.diagnose(SHORT, batches=n(200), batch_length=n(50)).document,
    "sweep": lambda client, n: client.sweep(SHORT, "cycle_time", [n(5), n(6)], station=n(2)),
    "cost": lambda client, n: client.cost(SHORT, Design(n(2), n(6), n(2)), production_rate=n(1)),
    "published": lambda client, n: client.compare_published([n(1), n(2), n(4)], Sample(n(2), n(1), n(5))),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_numpy_numbers_give_the_same_answer(client, call):
    assert call(client, np.int64) == call(client, int)


def test_a_station_is_named_by_its_number(client):
    by_number, by_name = (client.sweep(SHORT, "cycle_time", np.arange(5, 7), station=s) for s in (2, "Press"))
    assert by_number.points == by_name.points


@pytest.mark.slow
def test_numpy_settings_are_stored(client, tmp_path):
    client.optimize(SHORT, effort=np.float32(0.001), time_limit=np.int64(30), out=tmp_path)
    settings = load_result(tmp_path).settings
    assert (settings["effort"], settings["time_limit"]) == (0.001, 30)


@pytest.mark.parametrize(
    ("option", "given", "meant"),
    [
        ("control_variate", np.True_, True),
        ("holding_rate", np.float32(0.03), 0.03),
        ("penalty", Decimal("2.5"), 2.5),
        ("pallets", np.array(5), 5),
        ("buffers", np.array([1, 2, 3], np.uint8), [1, 2, 3]),
        ("buffers", map(np.int64, "123"), [1, 2, 3]),
        ("fixed_buffers", np.array([1, 3]), ["1", "3"]),
        ("products", {np.str_("S"): np.int64(3), "L": np.int64(2)}, "S=3,L=2"),
        ("length", np.timedelta64(8, "h"), "8 h"),
        ("length", np.timedelta64(8 * 3600 * 10**9, "ns"), "8 h"),
        ("hours_per_shift", datetime.timedelta(minutes=450), 7.5),
        ("required_rate", datetime.timedelta(seconds=8), 0.125),
    ],
)
def test_an_option_means_the_same_in_any_type(option, given, meant):
    scenario = load_scenario(SCENARIO).replace(**{option: given}).replace(seed=2)
    assert scenario.to_dict() == load_scenario(SCENARIO, **{option: meant}, seed=2).to_dict()


def test_a_mapping_may_hold_any_type():
    observed = {"distribution": np.str_("empirical"), "values": np.float32([0.1, 7])}
    station = MappingProxyType({"name": np.int64(10), "cycle_time": observed})
    read = load_scenario({"line": {"stations": (station, station)}}).line["stations"][1]
    assert read == {"name": "10", "cycle_time": {"distribution": "empirical", "values": [0.1, 7]}}


@pytest.mark.parametrize("duration", [np.timedelta64(8), np.timedelta64(1, "M"), np.timedelta64("NaT", "s")])
def test_a_duration_of_no_known_length_is_refused(duration):
    with pytest.raises(ScenarioError, match=r"^`length`: .* is not a number"):
        load_scenario(SCENARIO, length=duration)


@pytest.mark.parametrize(
    ("design", "text", "options"),
    [
        (Design(3, 8), "3:8", {}),
        (Design(3, 8), "3:8", {"machines": [1, 2, 1]}),
        ({"buffers": 3, "pallets": 8, "operators": 2, "machines": 2}, "3:8:2@2", {}),
        (Design(3), "3", {"layout": "open"}),
        (Design([3, 4]), "3,4", {"layout": "open"}),
    ],
)
def test_a_short_design_means_what_it_does_on_the_command_line(client, design, text, options):
    scenario = load_scenario(SHORT, **options)
    meant = read_design(scenario, text)
    assert client.simulate(scenario, design, engine="compiled").design == meant
    assert client.cost(scenario, design, production_rate=0.1).design == meant
    assert client.describe(scenario, design) == client.describe(scenario, meant)
    assert client.cost_batch(scenario, [design]) == client.cost_batch(scenario, [meant])
    assert [result.design for result in client.compare(scenario, [design, meant]).results] == [meant] * 2


def test_a_known_rate_may_have_a_unit_and_a_wrong_number_is_named(client):
    assert client.cost(SHORT, production_rate="450/h") == client.cost(SHORT, production_rate=0.125)
    with pytest.raises(ScenarioError, match=r"^production_rate: is NaN"):
        client.cost(SHORT, production_rate=np.nan)
    with pytest.raises(ScenarioError, match=r"^`time_limit` must be a number"):
        client.optimize(SHORT, time_limit=np.timedelta64(1, "m"))


def test_every_option_is_typed():
    assert ScenarioOptions.__annotations__.keys() == OPTIONS.keys()
    for name, method in inspect.getmembers(Client, inspect.isfunction):
        if options := inspect.signature(method).parameters.get("options"):
            assert get_origin(options.annotation) is Unpack, name


@pytest.mark.parametrize(
    ("method", "keyword", "meant"),
    [("optimize", "efort", "effort"), ("simulate", "tracee", "trace"), ("cost", "palets", "pallets")],
)
def test_a_misspelt_keyword_suggests_the_right_one(method, keyword, meant):
    with pytest.raises(ScenarioError, match=f'^`{keyword}`: is not an option: did you mean "{meant}"'):
        getattr(Client(), method)(SCENARIO, **{keyword: None})


SCRIPT = """
from pathlib import Path

import numpy as np

import palletloop

shared: palletloop.Options = {"length": "200 h", "seed": np.int64(3)}
line = palletloop.load_scenario(Path("line.xlsx"), sheet="Now", buffers=np.arange(8)).replace(penalty=2.5)
with palletloop.Client() as client:
    best = client.optimize(line, effort=0.1, max_spaces=20)
    costs = client.cost_batch(line, [palletloop.Design(3, 12)], **shared)
    rates: list[float] = [best.production_rate.mean, *(cost.production_rate.mean for cost in costs)]
"""


@pytest.mark.slow
def test_a_script_passes_strict_mypy_until_an_option_is_wrong(tmp_path):
    wrong = {"misspelt": ("effort=", "efort="), "mistyped": ("max_spaces=20", "max_spaces=[20]")}
    (tmp_path / "right.py").write_text(SCRIPT)
    for name, change in wrong.items():
        (tmp_path / f"{name}.py").write_text(SCRIPT.replace(*change))
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "--no-error-summary", "--config-file=", "."],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT / "client")},  # so it is read as an installed package
        capture_output=True,
        text=True,
    )
    misspelt, mistyped = sorted(line for line in checked.stdout.splitlines() if ": error:" in line)
    assert misspelt.startswith('misspelt.py:11: error: Unexpected keyword argument "efort"')
    assert mistyped.startswith('mistyped.py:11: error: Argument "max_spaces"')
