from collections import Counter

import pytest

from palletloop import ScenarioError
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
        (("mtbf", "1 h"), "--station"),
        (("penalty",), "--values"),
        (("pallets", "9..3"), "must rise"),
    ],
)
def test_a_wrong_sweep_is_explained(client, arguments, said):
    with pytest.raises(ScenarioError, match=said):
        client.sweep(SCENARIO, *arguments)


def test_advice_gives_the_exact_gain_on_a_steady_line(client):
    steady = {"line": {"stations": [{"cycle_time": 5}, {"name": "Slow", "cycle_time": 10}]}}
    machine, cycle, *others = client.advise(steady, buffers=2, pallets=4, length=1e6)
    assert [(own.change, own.station) for own in (machine, cycle)] == [("machine", "Slow"), ("cycle", "Slow")]
    assert machine.rate_gain.mean == pytest.approx(1 / 6 - 1 / 11, abs=2e-6)
    assert cycle.rate_gain.mean == pytest.approx(1 / 10.5 - 1 / 11, abs=2e-6)
    assert [own.rate_gain.mean for own in others] == pytest.approx([0, 0, 0], abs=2e-6)


def test_advice_is_ranked(client):
    advice = client.advise(SCENARIO)
    gains = [item.rate_gain.mean for item in advice]
    assert gains == sorted(gains, reverse=True)
    assert {own.description for own in advice[:2]} == {
        "Halve the stops at Press",
        "One more machine at Press",
    }
    assert advice[0].cost_change.high < 0 < advice[0].rate_gain.low
    counts = Counter(item.change for item in advice)
    assert counts == {"cycle": 3, "stops": 2, "pallet": 2, "operator": 1, "machine": 1}


def test_the_frontier_rises_and_marks_a_rate_out_of_reach(client):
    low, high, beyond = client.frontier(SCENARIO, ["460/h", "491/h", "600/h"], effort=0.02)
    assert low.equipment < high.equipment
    assert all(point.is_met and point.production_rate.mean > point.required_rate for point in (low, high))
    assert not beyond.is_met
