"""Sweeps, advice and the frontier."""

from collections import Counter

import pytest

from palletloop import ScenarioError, Sweep, load_scenario
from tests.lines import DESIGN, LINE, SCENARIO

RUN = {"length": 50_000, "replications": 8}


def test_each_point_of_a_sweep_is_what_cost_gives(client):
    sweep = client.sweep(SCENARIO, "pallets", "9..11", **RUN)
    for point in sweep.points[:2]:
        assert point.total == client.cost(SCENARIO, pallets=point.value, engine="compiled", **sweep.run).total
    assert "ring has 10 positions" in sweep.points[2].reason


def test_sweeping_a_jam_rate_and_the_penalty(client):
    jams = client.sweep(
        {"line": LINE, "design": DESIGN}, "jam rate", "0%..6%..3%", station="Press", **RUN
    ).points
    assert [point.value for point in jams] == [0, 0.03, 0.06]
    assert (
        jams[0].production_rate.low
        > jams[1].production_rate.high
        > jams[1].production_rate.low
        > jams[2].production_rate.high
    )
    assert jams[0].total is None
    none, one, two = (
        point.total.mean for point in client.sweep(SCENARIO, "penalty", [0, 1, 2], **RUN).points
    )
    assert two - one == pytest.approx(one - none)
    assert one > none


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("palets",), 'did you mean "pallets"'),
        (("mtbf", "1 h"), "name one with `station`"),
        (("penalty",), "with `values`"),
        (("pallets", "9..3"), "^`values`: a range must rise"),
    ],
)
def test_a_wrong_sweep_is_explained(client, arguments, said):
    with pytest.raises(ScenarioError, match=said):
        client.sweep(SCENARIO, *arguments)


def test_a_sweep_gives_each_kind_of_warning_once_with_the_values_that_it_holds_for(client):
    sweep = client.sweep(SCENARIO, "clear_time", [30, 5000, 9000], station="Press", length=20_000)
    (too_short,) = (note for note in sweep.all_notes if note.code == "run-too-short")
    assert too_short.values["at"] == [5000, 9000]
    assert too_short.message.startswith("With clear_time at 5000 (and likewise at 9000): ")
    assert sweep.warnings == tuple(note.message for note in sweep.all_notes)
    assert Sweep.from_dict(sweep.to_dict()) == sweep


def test_studies_give_the_scenarios_notes_first_and_as_data(client):
    scenario = load_scenario(SCENARIO, required_rate=500, length=400, warmup=100)
    for study in (client.advise(scenario), client.sweep(scenario, "cycle_time", [4, 6], station="Load")):
        assert [note.code for note in study.all_notes][:2] == ["doubtful-unit", "run-too-short"]
        assert study.warnings == tuple(note.message for note in study.all_notes)


@pytest.mark.parametrize(("scenario", "severity"), [(SCENARIO, "warning"), ("thesis-1", "info")])
def test_pricing_the_present_line_as_new_is_a_warning_but_for_a_preset(client, scenario, severity):
    best = client.optimize(scenario, algorithm="mga", population=10, generations=2)
    (as_new,) = (note for note in best.all_notes if note.setting == "existing")
    assert as_new.severity == severity
    assert as_new.message in best.notes


def test_advice_gives_the_exact_gain_on_a_steady_line(client):
    steady = {"line": {"stations": [{"cycle_time": 5}, {"name": "Slow", "cycle_time": 10}]}}
    machine, cycle, *others = client.advise(steady, buffers=2, pallets=4, length=1e6)
    assert [(item.change, item.station) for item in (machine, cycle)] == [
        ("machine", "Slow"),
        ("cycle", "Slow"),
    ]
    assert machine.rate_gain.mean == pytest.approx(1 / 6 - 1 / 11, abs=2e-6)
    assert cycle.rate_gain.mean == pytest.approx(1 / 10.5 - 1 / 11, abs=2e-6)
    assert [item.rate_gain.mean for item in others] == pytest.approx([0, 0, 0], abs=2e-6)


def test_advice_is_ranked(client):
    advice = client.advise(SCENARIO)
    gains = [item.rate_gain.mean for item in advice]
    assert gains == sorted(gains, reverse=True)
    assert {item.description for item in advice[:2]} == {
        "Halve the downtime at Press",
        "One more machine at Press",
    }
    assert advice[0].cost_change.high < 0 < advice[0].rate_gain.low
    counts = Counter(item.change for item in advice)
    assert counts == {"cycle": 3, "stops": 2, "pallet": 2, "operator": 1, "machine": 1}


@pytest.mark.slow
def test_the_frontier_rises_and_marks_a_rate_out_of_reach(client):
    low, high, beyond = client.frontier(SCENARIO, ["460/h", "491/h", "600/h"], effort=0.02)
    assert low.equipment < high.equipment
    assert all(point.is_met and point.production_rate.mean > point.required_rate for point in (low, high))
    assert not beyond.is_met
