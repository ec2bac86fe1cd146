"""A line on the page is text, which must read back to the numbers that it was written from."""

import json
import random

import pytest

from palletloop import load_scenario
from palletloop.domain.reading import Upload
from palletloop.ui.intake.examples import examples
from palletloop.ui.intake.typed import as_typed
from tests.servers import ROOT


def read_back(typed):
    return load_scenario(Upload(json.dumps(typed), "line.yaml"))


def assert_alike(one, other):
    """Assert that two scenarios hold the same, whether or not they spell out their stations' names."""
    assert one.stations == other.stations
    assert without_stations(one) == without_stations(other)


def without_stations(scenario):
    return scenario.to_dict() | {"line": scenario.line | {"stations": None}}


def assert_reads_back(scenario):
    typed = as_typed(scenario.to_dict())
    assert_alike(read_back(typed), scenario)
    return typed


@pytest.mark.parametrize("source", [*sorted((ROOT / "examples").glob("*.yaml")), "thesis-1"], ids=str)
def test_the_examples_read_back(source):
    assert_reads_back(load_scenario(source))


def random_number(rng, most):
    return round(rng.uniform(most / 10, most), rng.choice([1, 2, 5, 17])) or most


def random_time(rng, most):
    mean = random_number(rng, most)
    shapes = [
        {"distribution": "exponential", "mean": mean},
        {"distribution": "weibull", "shape": 1.5, "scale": mean},
    ]
    return rng.choice([mean, *shapes, {"distribution": "empirical", "values": [mean, mean / 3]}])


def random_station(rng):
    cycles = [{"cycle_time": random_time(rng, most)} for most in (0.9, 60, 9000)]
    cycles += [{"rate": f"{rng.randint(1, 900)}/{unit}"} for unit in ("min", "h")]
    extras = [
        {"jam_probability": random_number(rng, 0.2), "clear_time": random_time(rng, 600)},
        {"availability": rng.uniform(0.8, 1), "repair_time": random_time(rng, 7200)},
        {"scrap_probability": rng.random() / 1e7, "scrap_cost": random_number(rng, 50)},
        {"uncertainty": {"stops": rng.random(), "duration": 0.07}},
        {"move_time": rng.choice([0, 0.3])},
        {"machines": 2, "max_machines": 3, "machine_cost": random_number(rng, 1e6)},
    ]
    station = rng.choice(cycles)
    for extra in rng.sample(extras, rng.randint(0, 4)):
        station |= extra
    return station


def test_random_lines_read_back():
    for seed in range(60):
        rng = random.Random(seed)
        line = {"stations": [random_station(rng) for _ in range(rng.randint(2, 4))]}
        line |= rng.choice([{}, {"layout": "open"}]) | rng.choice([{}, {"move_time": 0}, {"rate_unit": "s"}])
        demand = f"{random_number(rng, 900)}{rng.choice([' s', '/min', '/h', '/shift', '/week', '/year'])}"
        costs = {"required_rate": demand} | rng.choice(
            [{}, {"hours_per_shift": 7.5, "breaks_per_shift": 1200}]
        )
        assert_reads_back(load_scenario({"line": line, "design": {"buffers": 3}, "costs": costs}))


def test_numbers_are_written_as_people_type_them():
    press = {"name": "Press", "cycle_time": 90, "jam_probability": 0.035, "clear_time": 36, "mtbf": 28800}
    press["repair_time"] = {"distribution": "gamma", "shape": 2, "scale": 240}
    upgrade = {"name": "Feeder", "station": "Press", "price": 12000.0, "scale": {"mtbf": 2}}
    line = {"stations": [press, {"cycle_time": 600}], "upgrades": [upgrade]}
    typed = assert_reads_back(load_scenario({"line": line}))
    assert typed["line"]["stations"][1] == {"name": "Station 2", "cycle_time": "10 min"}
    assert typed["line"]["stations"][:1] == [
        {
            "name": "Press",
            "cycle_time": "90 s",
            "jam_probability": "3.5%",
            "clear_time": "36 s",
            "mtbf": "8 h",
        }
        | {"repair_time": {"distribution": "gamma", "shape": "2", "scale": "4 min"}}
    ]
    assert typed["line"]["upgrades"] == [upgrade | {"price": "12000", "scale": {"mtbf": "2"}}]


@pytest.mark.parametrize("demand", ["440/h", "7.3/min", "2296/day", "7.4 s", "1000000/year"])
def test_a_demand_keeps_its_period(demand):
    costs = {"required_rate": demand, "hours_per_shift": 7.25, "shifts_per_day": 3}
    scenario = load_scenario({"line": {"stations": [{"cycle_time": 5}] * 2}, "costs": costs})
    assert assert_reads_back(scenario)["costs"]["required_rate"] == demand


def test_a_rate_stays_a_rate():
    line = {"layout": "open", "stations": [{"rate": "690/min"}, {"rate": "600/min"}]}
    stations = assert_reads_back(load_scenario({"line": line}))["line"]["stations"]
    assert [station["cycle_time"] for station in stations] == ["690/min", "600/min"]


@pytest.mark.parametrize("example", examples(), ids=lambda example: example["name"])
def test_the_examples_on_start_are_whole_and_bring_no_warning(example):
    scenario = read_back(example["scenario"])
    assert scenario.design
    assert scenario.has_costs
    assert [said.message for said in scenario.all_notes if said.severity != "info"] == []
