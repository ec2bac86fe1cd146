"""Searches and studies on open lines, and with parallel machines, scrap, repair loops and products."""

import re
from dataclasses import replace
from itertools import product

import pytest

from palletloop import Design, ScenarioError, load_scenario
from palletloop.search.objectives import Objective
from palletloop.search.protocol import Score
from palletloop.search.standings import Standings
from palletloop.storage.checkpoint import Checkpoint
from palletloop.studies.optimize.settings import SearchSettings
from tests.lines import exponential

QUICK = {"effort": 0.01}
SMALL_GA = {"population": 10, "generations": 2, "length": 4000, "warmup": 200, "max_pallets": 9}
LOAD = {"name": "Load", "cycle_time": 9, "jam_probability": 0.03, "clear_time": exponential(40)}
TEST = {"name": "Test", "cycle_time": exponential(9), "rework_probability": 0.1}
MEND = {"name": "Mend", "cycle_time": 30, "rework_for": "Test", "scrap_probability": 0.2}


def inspected(layout="loop", **tester):
    return load_scenario(
        {
            "line": {"layout": layout, "stations": [LOAD, TEST | tester, MEND]},
            "costs": {"required_rate": "268/h", "penalty_per_unit": 2},
            "search": {"max_buffer": [1, 7, 2]},
        }
    )


ON_OFFER = {"machine_cost": 200_000, "max_machines": 3}
MIXED = {
    "line": {
        "layout": "open",
        "move_time": 0,
        "products": [{"name": "S", "batch": 3}, {"name": "L", "batch": 1}],
        "stations": [
            {"name": "Feed", "cycle_time": 1},
            {"name": "Press", "cycle_time": 8, "cycle_times": {"L": 16}, "changeover_time": 10},
        ],
    },
    "design": {"buffers": [0, 1]},
    "run": {"length": 1e6, "replications": 2},
}


@pytest.fixture(scope="module")
def every_design(client):
    designs = [
        Design([1, queue, repairs], pallets, machines=[1, testers, 1])
        for queue, repairs, testers in product(range(1, 8), range(1, 3), range(1, 4))
        for pallets in range(2, queue + testers + 2)
    ]
    run = {"length": 5e4, "replications": 8, "control_variate": True, "seed": 99}
    return client.cost_batch(inspected(**ON_OFFER), designs, **run)


@pytest.mark.parametrize(("price", "testers"), [(20_000, 2), (600_000, 1)])
@pytest.mark.slow
def test_a_second_tester_or_more_buffer(client, every_design, price, testers):
    scenario = inspected(machine_cost=price, max_machines=3)
    best = client.optimize(scenario, effort=0.04)

    def total(simulated):
        return client.cost(
            scenario, simulated.design, production_rate=simulated.production_rate.mean
        ).cost.total

    assert best.design == min(every_design, key=total).design
    assert best.design.machines == (1, testers, 1)
    assert best.document["engines_agree"]


def test_meeting_a_rate_that_one_tester_cannot(client, every_design):
    best = client.optimize(inspected(**ON_OFFER), objective="meet-rate", required_rate="300/h", **QUICK)
    surely = [cost.cost.equipment for cost in every_design if cost.production_rate.low > 300 / 3600]
    perhaps = [cost.cost.equipment for cost in every_design if cost.production_rate.high > 300 / 3600]
    assert best.design.machines == (1, 2, 1)
    assert min(perhaps) <= best.cost.equipment <= min(surely)


def test_the_highest_rate_takes_every_machine_that_helps_and_says_so(client):
    best = client.optimize(inspected("open", **ON_OFFER), objective="max-rate", max_spaces=2, **QUICK)
    assert best.design == Design([0, 1, 1], machines=[1, 3, 1])
    assert "(max_machines) at Test" in best.notes[0]
    assert "whatever it costs" in best.notes[1]


def test_a_design_that_only_just_meets_the_rate_loses_to_a_slightly_dearer_safe_one():
    standings, tight, safe = Standings(Objective("cost", 1), None), Design([0, 1]), Design([0, 2])
    standings.scores = {
        tight: Score(100, 100, 130, 100, 1.0, 0.99, 1.01),
        safe: Score(102, 102, 102, 102, 1.02, 1.01, 1.03),
    }
    assert standings.ranked() == [tight, safe]
    assert standings.by_expected_cost() == [safe, tight]


def test_the_published_open_line(client):
    """Pichitlamken, Nelson and Hong (2006), as SimOpt's documentation quotes it."""
    stations = [{"cycle_time": exponential(1 / rate)} for rate in (6, 7, 7)]
    line = {"layout": "open", "move_time": 0, "stations": stations}
    best = client.optimize({"line": line}, objective="max-rate", max_spaces=18, effort=0.05)
    assert best.design == Design([0, 11, 7])
    assert best.production_rate.low < 5.776 < best.production_rate.high


@pytest.mark.parametrize(("algorithm", "layout"), [("ga", "loop"), ("mga", "open")])
def test_the_thesis_methods_keep_the_present_machines_and_say_so(client, algorithm, layout):
    best = client.optimize(inspected(layout, **ON_OFFER), algorithm=algorithm, machines=[1, 2, 1], **SMALL_GA)
    assert {step.design.machines for step in best.history} == {(1, 2, 1)}
    assert (best.design.pallets == 0) == (best.design.buffers[0] == 0) == (layout == "open")
    assert f"{algorithm} leaves the machines at Test as they are" in best.notes[-1]


@pytest.mark.parametrize(("given", "missing"), [list(ON_OFFER), list(ON_OFFER)[::-1]])
def test_half_an_offer_of_machines_is_noted(client, given, missing):
    best = client.optimize(inspected("open", **{given: ON_OFFER[given]}), **QUICK)
    assert best.design.machines is None
    assert any(f"give {missing} as well as {given}" in note for note in best.notes)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"required_rate": "400/h"}, "station Load caps the line at .*, even with the most machines"),
        ({"required_rate": "305/h", "min_buffer": 0, "max_buffer": 0}, "needs more spaces than"),
    ],
)
def test_a_shortfall_is_judged_with_the_most_machines(client, options, said):
    best = client.optimize(inspected("open", machine_cost=1e8, max_machines=2), effort=0.02, **options)
    assert best.design.machines == (1, 1, 1)
    assert re.search(said, best.obstacle or best.notes[0])


def test_pallets_that_only_the_most_machines_can_hold(client):
    best = client.optimize(inspected(**ON_OFFER), min_pallets=11, effort=0.001)
    assert (best.design.pallets, best.design.machines) == (11, (1, 3, 1))
    with pytest.raises(ScenarioError, match="lower `min_pallets`"):
        client.optimize(inspected(**ON_OFFER), min_pallets=12, effort=0.001)


def test_an_open_lines_bounds_may_skip_its_first_buffer_and_its_pallets_earn_no_saving(client):
    bounds = {"min_buffer": [4, 2], "max_buffer": [4, 2]}
    best = client.optimize(inspected("open"), buffers=2, pallets=4, effort=0.001, **bounds)
    assert best.design == Design([0, 4, 2])
    assert "an open line has no pallets" in best.present.reason
    assert best.saving is None


def test_a_choice_of_machines_resumes_exactly(client, tmp_path):
    scenario, options = inspected(**ON_OFFER), {"buffers": 1, "pallets": 3, "effort": 0.003}

    def interrupt(progress):
        if progress.latest and progress.latest.stage == "race":
            raise KeyboardInterrupt

    client.optimize(scenario, out=tmp_path, on_progress=interrupt, **options)
    stored = Checkpoint(
        tmp_path / "checkpoint.json",
        scenario.replace(buffers=1, pallets=3),
        vars(SearchSettings(effort=0.003)),
    )
    stored.resume()
    assert {(1, 1, 1), (1, 2, 1)} <= {
        design.machines for scores in stored.scores.values() for design in scores
    }
    resumed = client.optimize(scenario, out=tmp_path, resume=True, **options)
    assert resumed == client.optimize(scenario, **options)
    assert resumed.present.design == Design([1, 1, 1], 3, machines=[1, 1, 1])


def test_how_a_table_was_read_is_in_the_warnings_once(client, tmp_path):
    table = tmp_path / "line.csv"
    table.write_text("Station,Cycle (s),Machines,Colour\nCut,5,1,red\nDrill,9,2,blue\n")
    scenario = load_scenario(table, layout="open", required_rate="500/h", penalty=1)
    warnings = client.optimize(scenario, effort=0.001).document["warnings"]
    assert scenario.notes
    assert [warnings.count(note) for note in scenario.notes] == [1] * len(scenario.notes)


def test_advice_reaches_every_product_and_the_changeovers(client):
    """Four products take 3 × 8 + 16 s, and two changeovers."""
    gains = {item.change: item.rate_gain.mean for item in client.advise(MIXED) if item.station == "Press"}
    assert gains.pop("machine") > gains["changeover"]
    assert gains == pytest.approx({"changeover": 4 / 50 - 4 / 60, "cycle": 4 / 58 - 4 / 60}, abs=5e-6)


def test_advice_offers_machines_up_to_the_limit_and_fewer_rejects(client):
    scenario, design = inspected(**ON_OFFER), Design([2, 2, 1], 4)
    advice = {item.description: item for item in client.advise(scenario, design)}
    for description in ("One more machine at Test", "Halve the rework at Test", "Halve the scrap at Mend"):
        assert advice[description].rate_gain.low > 0
    at_the_limit = client.advise(scenario, replace(design, machines=(1, 3, 1)))
    assert "machine" not in {item.change for item in at_the_limit}


@pytest.mark.parametrize(
    ("vary", "value", "seconds_a_product"),
    [
        ("cycle_time", "4", 10),
        ("changeover_time", "0", 10),
        ("move_time", "2", 17),
        ("scrap_probability", "25%", 20),
        ("rework_probability", "50%", 25),
    ],
)
def test_sweeping_a_station_gives_the_exact_rate(client, vary, value, seconds_a_product):
    (point,) = client.sweep(MIXED, vary, value, station="Press").points
    assert point.production_rate.mean == pytest.approx(1 / seconds_a_product, rel=0.005)


def test_sweeping_machines_pallets_and_a_repair_loop_down_to_nothing(client):
    scenario = inspected(**ON_OFFER).replace(buffers=[2, 2, 1], pallets=4, machines=[1, 2, 1], length=20_000)
    machines = client.sweep(scenario, "machines", station="Test").points
    assert [point.value for point in machines] == [1, 2, 3]
    for point in machines:
        assert point.total == client.cost(scenario, machines=[1, point.value, 1], engine="compiled").total
    pallets = client.sweep(scenario, "pallets").points
    assert [bool(point.reason) for point in pallets] == [False] * 6 + [True]
    none, some = client.sweep(scenario, "rework", "0%,30%", station="Test").points
    assert none.production_rate.low > some.production_rate.high


@pytest.mark.parametrize(
    ("vary", "station", "said"),
    [
        ("pallets", None, "an open line has no pallets"),
        ("buffer", "Load", "no buffer in front of its first station"),
        ("changeover_time", "Load", "makes one product"),
        ("rework_time", "Load", "reworks nothing"),
        ("machines", "Test", "at least 1 machine"),
    ],
)
def test_a_sweep_that_means_nothing_is_refused(client, vary, station, said):
    with pytest.raises(ScenarioError, match=said):
        client.sweep(inspected("open"), vary, "0,1", station=station, buffers=2)


def test_the_frontier_spans_the_machines(client):
    low, high = client.frontier(inspected("open", **ON_OFFER), points=2, effort=0.05)
    assert low.is_met
    assert high.is_met
    assert low.design.machines[1] == 1 < high.design.machines[1]
