"""An answer keeps to the bounds that are set, and is never dearer than an allowed present design."""

import random
import shutil
from pathlib import Path

import pytest

from palletloop import Design, ScenarioError, load_scenario
from palletloop.domain.decisions import MACHINES
from palletloop.studies.optimize.problem import Problem
from tests.lines import LINE, SCENARIO, exponential

STORED = Path(__file__).parent / "stored"
LARGE = {"buffers": [40, 0, 50], "pallets": 70}


def space(client, scenario, is_hybrid=True, **options):
    return Problem(client, load_scenario(scenario, **options), "compiled", is_hybrid).space


@pytest.mark.parametrize(
    ("options", "buffers"),
    [
        ({}, [(0, 1000)] * 3),
        ({"min_buffer": 40}, [(40, 1000)] * 3),
        ({"max_buffer": 5}, [(1, 5)] * 3),
        ({"max_buffer": [5, 0, 5]}, [(0, 5), (0, 0), (0, 5)]),
        ({"max_buffer": 60} | LARGE, [(0, 60)] * 3),
        ({"existing": True}, [(2, 1000), (3, 1000), (2, 1000)]),
        ({"existing": True, "min_buffer": 1}, [(1, 1000)] * 3),
        ({"existing": True, "max_buffer": 2}, [(2, 2)] * 3),
        ({"existing": True, "uniform_buffers": True, "max_buffer": 3}, [(3, 3)] * 3),
        (
            {"existing": True, "uniform_buffers": True, "fixed_buffers": "Press"},
            [(2, 1000), (3, 3), (2, 1000)],
        ),
    ],
)
def test_the_hybrids_bounds(client, options, buffers):
    found = space(client, SCENARIO, **options)
    assert (list(found.buffers), found.pallets) == (buffers, (1, 20_000))


def test_the_thesis_methods_and_the_presets_keep_the_thesis_bounds(client):
    for found in (space(client, SCENARIO, is_hybrid=False, **LARGE), space(client, "thesis-2", pallets=64)):
        assert (set(found.buffers), found.pallets) == ({(1, 31)}, (1, 63))
    assert space(client, "thesis-2", existing=True).buffers[1:4] == ((5, 31), (17, 31), (4, 31))
    assert space(client, SCENARIO, is_hybrid=False, existing=True, **LARGE).buffers[0] == (40, 50)


def test_an_existing_line_keeps_its_machines_and_explains_a_cap_below_its_spaces(client):
    offer = {"machines": 2, "max_machines": 3, "machine_cost": 1000}
    scenario = SCENARIO | {"line": {"stations": [station | offer for station in LINE["stations"]]}}
    assert space(client, scenario).ranges[MACHINES] == ((1, 3),) * 3
    assert space(client, scenario, existing=True).ranges[MACHINES] == ((2, 3),) * 3
    with pytest.raises(ScenarioError, match="keeps its spaces, which takes 7: give `min_buffer`"):
        space(client, scenario, existing=True, max_spaces=6)


def test_a_line_gets_the_buffers_and_pallets_that_it_needs(client):
    """A stop lasts 50 cycles, and spaces are cheap."""
    station = {"cycle_time": 1, "mtbf": 500, "repair_time": exponential(50)}
    line = {"stations": [station] * 2, "move_time": 0.05, "operators": 2}
    prices = {"pallet": 5, "conveyor": 20, "floor_space": 1, "floor": "linear", "assembly_value": 1}
    scenario = {"line": line, "costs": prices | {"required_rate": 0.84, "penalty_per_unit": 1}}
    best = client.optimize(scenario, effort=0.002)
    held = client.cost(scenario, Design([31, 31], 33), engine="compiled", length=1e5)
    assert min(best.design.buffers) > 31
    assert best.design.pallets > 63
    assert best.total.high < held.total.low / 5
    assert not any("limit" in note for note in best.notes)


@pytest.mark.slow
def test_a_present_crew_above_its_bound_is_not_kept(client):
    station = {"cycle_time": 5, "jam_probability": 0.2, "clear_time": 30}
    scenario = {"line": {"operators": 2, "stations": [station] * 2}, "design": {"buffers": 2, "pallets": 4}}
    options = {"penalty": "€10", "operator_cost": 1000, "max_operators": 1, "effort": 0.001}
    assert client.optimize(scenario, required_rate="300/h", **options).design.operators == 1
    best = client.optimize(scenario, required_rate="235/h", **options)
    assert (best.design.operators, best.present.design.operators) == (1, 2)
    said = f"The present design costs €{-best.saving:,.0f} a year less, but it is outside the limits"
    assert any(note.startswith(said) and "`max_operators`" in note for note in best.notes)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["checkpoint-1", "checkpoint-1-preset"])
def test_a_checkpoint_of_the_first_release_resumes(client, tmp_path, name):
    shutil.copy(STORED / f"{name}.json", tmp_path / "checkpoint.json")
    scenario, options = "thesis-4", {"population": 4, "effort": 0.001}
    if name == "checkpoint-1":
        scenario = SCENARIO | {"run": {"length": 3100}, "search": {"max_buffer": 7, "max_pallets": 15}}
        options = {"algorithm": "mga", "population": 4, "generations": 2}
    resumed = client.optimize(scenario, out=tmp_path, resume=True, **options)
    assert not resumed.interrupted
    assert not (tmp_path / "checkpoint.json").exists()
    assert max(resumed.design.buffers) <= 31


def random_line(rng):
    def station(name):
        jams = {"jam_probability": rng.choice([0.01, 0.05]), "clear_time": exponential(rng.randint(10, 60))}
        breaks = {"mtbf": rng.randint(300, 2000), "repair_time": exponential(rng.randint(20, 100))}
        return {"name": name, "cycle_time": rng.randint(4, 6), **rng.choice([{}, jams, jams, breaks])}

    stations = [station(name) for name in "ABCD"[: rng.randint(2, 4)]]
    line = {"stations": stations, "operators": rng.randint(1, 3), "move_time": rng.choice([0, 1])}
    line |= rng.choice([{}, {}, {"release": "singulated"}, {"layout": "open"}])
    if rng.random() < 0.5:
        return line
    stations[0] |= rng.choice([{}, {"scrap_probability": 0.05}])
    stations[1] |= rng.choice(
        [{}, {"machines": rng.randint(1, 2), "max_machines": 2, "machine_cost": 30_000}]
    )
    if rng.random() < 0.4:
        line["products"] = [{"name": "S", "batch": 5}, {"name": "L", "batch": 2}]
        stations[0] |= {"cycle_times": {"L": 7}, "changeover_time": 4}
    if rng.random() < 0.4:
        stations[1]["rework_probability"] = 0.1
        stations.append({"name": "Mend", "cycle_time": 20, "rework_for": "B"})
    return line


def random_present(rng, line):
    largest = rng.choice([0, 2, 6, 45])
    buffers = [rng.randint(0, largest) for _ in line["stations"]]
    if line.get("layout") == "open":
        return {"buffers": [0, *buffers[1:]]}
    room = sum(
        size + 1
        for size, station in zip(buffers, line["stations"], strict=True)
        if "rework_for" not in station
    )
    return {"buffers": buffers, "pallets": max(1, round(rng.uniform(0.4, 0.9) * (room - 1)))}


def random_bounds(rng, present, is_existing):
    choices = {
        "min_buffer": rng.randint(0, 2),
        "max_buffer": rng.choice([2, 5, 50]),
        "min_pallets": rng.randint(1, 1 + len(present["buffers"]) // 3),
        "max_pallets": rng.choice([3, 10, 90]),
        "max_operators": rng.randint(1, 3),
        "fixed_buffers": ["B"],
        "uniform_buffers": True,
    }
    bounds = {key: value for key, value in choices.items() if rng.random() < 0.2}
    bounds["objective"] = rng.choice(["cost", "cost", "meet-rate", "max-rate"])
    if bounds["objective"] == "max-rate" or rng.random() < 0.2:
        kept = max(present["buffers"]) if is_existing else 0
        least = max(kept, bounds.get("min_buffer", 1)) * len(present["buffers"]) + present["buffers"][1]
        bounds["max_spaces"] = least + rng.randint(0, 10)
    return bounds


def keeps_to(bounds, design, line, present, is_existing):
    """Written from the manual, without the search's own code."""
    is_open, free = line.get("layout") == "open", dict(enumerate(design.buffers))
    kept = [not is_open or free.pop(0) == 0, design.spaces <= bounds.get("max_spaces", design.spaces)]
    if "fixed_buffers" in bounds:
        kept.append(free.pop(1) == present["buffers"][1])
    most = bounds.get("max_buffer", 1000)
    for place, size in free.items():
        owned = min(present["buffers"][place], most) if is_existing else 0
        kept.append(bounds.get("min_buffer", owned) <= size <= most)
    kept.append("uniform_buffers" not in bounds or len(set(free.values())) <= 1)
    kept.append(
        is_open or bounds.get("min_pallets", 1) <= design.pallets <= bounds.get("max_pallets", 20_000)
    )
    crew = design.operators or line["operators"]
    kept.append(crew <= bounds["max_operators"] if "max_operators" in bounds else crew == line["operators"])
    for count, station in zip(design.machines or (), line["stations"], strict=False):
        kept.append(1 <= count <= station.get("max_machines", station.get("machines", 1)))
    return all(kept)


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 80))]
)
def test_an_answer_obeys_its_bounds_and_is_no_dearer_than_an_allowed_present_design(client, seed):
    rng = random.Random(seed)
    line, is_existing = random_line(rng), rng.random() < 0.4
    present = random_present(rng, line)
    bounds = random_bounds(rng, present, is_existing)
    scenario = {"line": line, "design": present, "search": bounds, "run": {"seed": seed}}
    today = client.simulate(scenario, engine="compiled", length=20_000, warmup=2000, replications=2)
    scenario["costs"] = {
        "required_rate": round(today.production_rate.mean * rng.choice([0.8, 0.97, 1, 1.03, 1.1, 2]), 4),
        rng.choice(["penalty_per_unit", "penalty_per_day_late", "overtime_per_hour"]): rng.choice([1, 100]),
        "conveyor": rng.choice([100, 15_000]),
        "floor_space": rng.choice([0, 1500]),
        "operator": 20_000,
        "existing": is_existing,
    }
    best = client.optimize(scenario, effort=rng.choice([0.0002, 0.002]), population=20)

    assert keeps_to(bounds, best.design, line, present, is_existing)
    assert best.production_rate.mean > 0
    if best.obstacle:
        assert not best.investment
    if not keeps_to(bounds, Design(**present), line, present, is_existing):
        assert not best.keeps_present
    elif best.obstacle:
        assert best.production_rate.mean >= best.present.production_rate.mean
    elif best.objective == "max-rate":
        assert best.keeps_present or best.production_rate.mean > best.present.production_rate.mean
    elif best.objective == "cost" or best.present.confidence_rate_met >= 0.95:
        assert best.keeps_present or best.cost.total < best.present.cost.total
        assert best.objective == "cost" or best.confidence_rate_met >= 0.95


def test_every_bad_bound_and_setting_is_listed_at_once(client):
    bounds = {"min_buffer": 5, "max_buffer": 2, "min_pallets": 0, "min_operators": 2, "confidence": 0.2}
    expected = {"bounds-crossed", "bound-too-low", "bound-needs-other-end", "confidence-out-of-range"}
    with pytest.raises(ScenarioError) as refused:
        client.optimize(SCENARIO, **bounds)
    assert {note.code for note in refused.value.notes} == expected
    assert {note.code for note in client.check(SCENARIO, **bounds).errors} == expected
    with pytest.raises(ScenarioError) as refused:
        client.optimize(SCENARIO, algorithm="tabu", population=1, move_time="soon")
    assert len(refused.value.notes) == 3


def test_a_check_finds_what_takes_the_model_to_see_and_simulates_nothing(client, monkeypatch):
    paths, send = set(), client.dispatcher.transport.send
    monkeypatch.setattr(
        client.dispatcher.transport, "send", lambda path, body=None: paths.add(path) or send(path, body)
    )
    assert client.check(SCENARIO).notes == ()
    (crowded,) = client.check(SCENARIO, pallets=11).errors
    assert (crowded.code, crowded.setting) == ("design-cannot-run", "pallets")
    mender = {"name": "Mend", "cycle_time": 9, "rework_for": LINE["stations"][1]["name"]}
    (unsent,) = client.check({"line": {"stations": [*LINE["stations"], mender]}}).errors
    assert unsent.place.key == "line.stations[1].rework_probability"
    beside_others = client.check(
        {"line": {"stations": [*LINE["stations"], mender]}}, penalty="dear", min_pallets=0
    )
    assert [note.place.key for note in beside_others.errors] == [
        "costs.penalty_per_unit",
        unsent.place.key,
        "search.min_pallets",
    ]
    assert paths == {"/info", "/describe"}
