"""The model beside the plant's measured rate, and its calibration."""

import threading
from pathlib import Path

import pytest

from palletloop import Design, ScenarioError, load_result, load_scenario
from palletloop.domain import runs

PLANTS = Path(__file__).parent / "plants"
STOPPING = {"jam_probability": 0.05, "clear_time": {"distribution": "exponential", "mean": 40}}


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(runs, "_PLANT_WORK", 4e6)


def lone_stopper(seconds, **weld):
    """Return a line that takes 10 + 5% × 40 = 12 s for a product, in a plant that takes so many seconds."""
    stations = [{"name": "Load", "cycle_time": 1}, {"name": "Weld", "cycle_time": 10} | STOPPING | weld]
    return {
        "line": {"stations": stations, "move_time": 0},
        "design": {"buffers": [3, 3], "pallets": 4, "measured_rate": f"{3600 / seconds}/h"},
        "costs": {"required_rate": "290/h", "penalty_per_unit": 1},
        "run": {"length": 100_000, "warmup": 1000, "replications": 8, "control_variate": True},
    }


def two_stoppers(measured):
    """Return a line that makes about 270/h, and that buffers help only because its stations stop."""
    return {
        "line": {"stations": [{"name": name, "cycle_time": 10} | STOPPING for name in "AB"], "layout": "open"}
        | {"move_time": 0, "operators": 2},
        "design": {"buffers": [0, 2], "measured_rate": f"{measured}/h"},
        "costs": {"required_rate": "400/h", "penalty_per_unit": 1, "conveyor": 2000, "floor_space": 0}
        | {"existing": True},
    }


def with_gripper(plant):
    gripper = {"name": "Gripper", "station": "Weld", "price": 1, "scale": {"jam_probability": 0.5}}
    return plant | {"line": plant["line"] | {"upgrades": [gripper]}}


def codes(result):
    return [said.code for said in result.all_notes]


CALLS = {
    "simulate": lambda client, plant: client.simulate(plant, engine="compiled"),
    "cost": lambda client, plant: client.cost(plant, engine="compiled"),
    "cost_batch": lambda client, plant: client.cost_batch(plant, [Design(1, 2)]),
    "compare": lambda client, plant: client.compare(plant, [Design(1, 2), Design(2, 3)]),
    "diagnose": lambda client, plant: client.diagnose(plant),
    "advise": lambda client, plant: client.advise(plant),
    "upgrades": lambda client, plant: client.upgrades(with_gripper(plant)),
    "sweep": lambda client, plant: client.sweep(plant, "pallets", [1, 2]),
    "frontier": lambda client, plant: client.frontier(plant, ["280/h"], effort=0.01),
    "optimize": lambda client, plant: client.optimize(plant, effort=0.01),
}


SEARCHES = [pytest.param(call, marks=pytest.mark.slow) for call in ("frontier", "optimize")]


@pytest.mark.parametrize("call", [*list(CALLS)[:-2], *SEARCHES])
def test_every_result_says_that_the_model_misses_the_plant(client, call):
    result = CALLS[call](client, lone_stopper(13.2))
    against = result.against_plant
    assert (against.design, against.is_explained) == (Design([3, 3], 4), False)
    assert (against.model, against.gap) == pytest.approx((1 / 12, 0.1), abs=0.003)
    assert codes(result).count("plant-makes-less") == 1
    assert next(said.code for said in result.all_notes if said.blocks_advice) == "plant-makes-less"
    if call in ("advise", "upgrades", "frontier", "optimize"):
        assert "faster than the plant" in result.obstacle


@pytest.mark.parametrize(
    ("seconds", "weld", "code"),
    [
        (12.1, {}, "model-matches-plant"),
        (11.5, {}, "plant-makes-more"),
        (12.6, {}, "plant-makes-less"),
        (12.6, {"uncertainty": 0.2}, "model-matches-plant"),
        (12.6, {"jam_probability": 0.0005, "clear_time": 4000}, "model-matches-plant"),
    ],
    ids=["close", "plant faster", "plant slower", "rough stop data", "a month's luck"],
)
def test_the_gap_is_judged_by_what_the_data_explain(client, seconds, weld, code):
    assert codes(client.cost(lone_stopper(seconds, **weld), engine="compiled"))[0] == code


def test_another_design_is_never_held_against_the_measured_rate(client):
    changed = load_scenario(lone_stopper(12), pallets=1).replace(buffers=1, operators=2)
    for scenario in (changed, changed.to_dict()):
        result = client.simulate(scenario, engine="compiled")
        assert result.production_rate.mean == pytest.approx(1 / 13, rel=0.01)
        assert (result.against_plant.design, result.against_plant.is_explained) == (
            Design([3, 3], 4, operators=1, machines=[1, 1]),
            True,
        )
        assert "the design that was measured" in result.warnings[0]
    measured_anew = client.simulate(changed, measured_rate="277/h", engine="compiled").against_plant
    assert (measured_anew.design.pallets, measured_anew.is_explained) == (1, True)


def test_a_machine_that_is_added_was_not_measured(client):
    against = client.cost(lone_stopper(12), machines=[1, 2], engine="compiled").against_plant
    assert (against.is_present, against.is_explained) == (False, True)
    assert client.cost(lone_stopper(12), pallets=4, engine="compiled").against_plant.is_present


def test_without_a_present_design_a_warning_says_that_nothing_was_compared(client):
    plant = lone_stopper(12) | {"design": {"measured_rate": "300/h"}}
    result = client.cost(plant, Design(3, 4), engine="compiled")
    assert (result.against_plant, codes(result)[0]) == (None, "plant-not-compared")


@pytest.mark.parametrize(("seconds", "factor"), [(13.2, 1.6), (11.5, 0.75)])
def test_calibration_scales_the_stops_to_the_measured_rate(client, seconds, factor):
    result = client.simulate(lone_stopper(seconds), calibrate=True, engine="compiled")
    calibration = result.against_plant.calibration
    assert (calibration.factor, calibration.rate_before) == pytest.approx((factor, 1 / 12), rel=0.02)
    assert result.production_rate.mean == pytest.approx(1 / seconds, rel=0.005)
    assert f"{calibration.factor:g} times as often" in result.warnings[0]


def test_an_upgrade_applies_to_the_calibrated_line(client):
    plant = with_gripper(lone_stopper(14))
    result = client.cost(plant, calibrate=True, upgrades=["Gripper"], engine="compiled")
    assert result.production_rate.mean == pytest.approx(1 / 12, rel=0.005)


@pytest.mark.parametrize(
    ("plant", "code"),
    [
        (lone_stopper(20), "plant-too-slow-to-calibrate"),
        (lone_stopper(10.2), "plant-too-fast-to-calibrate"),
        (lone_stopper(13, jam_probability=0), "calibration-needs-stops"),
        (lone_stopper(13) | {"design": {"buffers": 3, "pallets": 4}}, "calibration-needs-rate"),
        (lone_stopper(13) | {"design": {"measured_rate": "280/h"}}, "calibration-needs-design"),
    ],
)
def test_calibration_is_refused_where_no_plausible_scale_will_do(client, plant, code):
    with pytest.raises(ScenarioError) as refusal:
        client.optimize(plant, calibrate=True)
    assert [said.code for said in refusal.value.notes] == [code]
    if code.startswith("calibration-needs"):
        assert client.check(plant, calibrate=True).errors == refusal.value.notes


@pytest.mark.slow
def test_advice_that_only_suits_stops_fails_with_slow_cycles(client):
    plant = two_stoppers(210)
    plant["line"]["stations"][0]["jam_probability"] = 0.04
    fewer_jams = {"name": "Guide", "station": "B", "price": 150_000, "set": {"jam_probability": 0.05}}
    plant["line"]["upgrades"] = [fewer_jams]
    best = client.optimize(plant, calibrate=True, effort=0.02, max_buffer=2)
    found = best.against_plant.calibration.if_slow_cycles
    assert (best.design.upgrades, found.holds) == (("Guide",), False)
    assert found.saving < 0
    assert "advice-fails-with-slow-cycles" in codes(best)


@pytest.mark.slow
def test_a_calibrated_search_is_resumed_stored_and_rerun(client, tmp_path):
    search = {"calibrate": True, "effort": 0.05, "out": tmp_path}
    stop = threading.Event()
    cut = client.optimize(two_stoppers(250), on_progress=lambda _: stop.set(), stop=stop, **search)
    best = client.optimize(two_stoppers(250), resume=True, **search)
    stored = load_result(tmp_path)
    assert (cut.interrupted, best.interrupted, best.obstacle) == (True, False, None)
    assert best.present.production_rate.mean == pytest.approx(250 / 3600, rel=0.005)
    assert best.against_plant.calibration.if_slow_cycles.holds
    assert any(f"{best.saving:,.0f} below, as calibrated" in note.message for note in best.all_notes)
    assert stored.scenario.stations[0]["jam_probability"] == 0.05
    again = client.rerun(stored)
    assert (again.design, again.total, again.against_plant) == (best.design, best.total, stored.against_plant)
    assert client.risk(stored.scenario, best) == best.risk
    assert "times as often" in (tmp_path / "report.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("made", "is_explained"), [(44_865, True), (41_000, False)])
def test_a_report_judges_the_fitted_line_as_the_fit_did(client, tmp_path, made, is_explained):
    log, line, out = PLANTS / "month-of-stops.xlsx", PLANTS / "logged-line.xlsx", tmp_path / "fitted.yaml"
    fitted = client.fit(log, line, made=made, hours=315, longest_stop="4h", out=out)
    against = client.cost(out, engine="compiled").against_plant
    assert (against.model, against.measured) == pytest.approx((fitted.rate.model, made / 315 / 3600))
    assert (against.is_explained, fitted.rate.differs) == (is_explained, not is_explained)
    if not is_explained:
        best = client.optimize(out, existing=True, effort=0.02, out=tmp_path / "report")
        page = (tmp_path / "report" / "report.html").read_text()
        assert "faster than the plant" in page.partition("<body")[2][:1500]
        assert "Nothing is proposed" in page
        assert f"{best.investment:,.0f}" not in page
