"""The search chooses upgrades with all else, keeps to the budget, and says what each upgrade is worth."""

import threading
from itertools import combinations, product
from pathlib import Path

import pytest

from palletloop import Design, ScenarioError, load_result, load_scenario
from palletloop.studies.optimize.problem import Problem

PROJECTS = Path(__file__).parent / "plants" / "projects.xlsx"
QUICK = {"effort": 0.002, "generations": 0}
JAMS = {"jam_probability": 0.05, "clear_time": 40}


def upgrade(name, station, price, **factors):
    return {"name": name, "station": station, "price": price, "scale": factors}


# Press and Weld are equally slow, so that a faster one of them alone gains little.
UPGRADES = [
    upgrade("Fast press", "Press", 9000, cycle_time=0.75),
    upgrade("Fast weld", "Weld", 9000, cycle_time=0.75),
    upgrade("Tuned weld", "Weld", 4000, cycle_time=0.95),
    upgrade("Guide", "Load", 5000, jam_probability=0.2),
    upgrade("Gold guide", "Press", 900_000, jam_probability=0.5),
]
STATIONS = [
    {"name": "Load", "cycle_time": 7, **JAMS},
    {"name": "Press", "cycle_time": 10, "jam_probability": 0.01, "clear_time": 40},
    {"name": "Weld", "cycle_time": 10},
]
PRICES = {"pallet": 400, "conveyor": 1000, "floor_space": 50, "floor": "linear", "assembly_value": 10}
SCENARIO = {
    "line": {"stations": STATIONS, "move_time": 1, "upgrades": UPGRADES},
    "design": {"buffers": [1, 1, 1], "pallets": 4},
    "costs": {"required_rate": "420/h", "penalty_per_unit": 0.3, "existing": True, **PRICES},
}
LONG_RUN = {"length": 1e5, "replications": 8, "control_variate": True, "seed": 5}


def investment(client, design, scenario=SCENARIO, **options):
    return client.cost(scenario, design, production_rate=0, **options).investment


@pytest.fixture(scope="module")
def best(client):
    return client.optimize(SCENARIO, budget=21_000, effort=0.005, generations=0)


@pytest.fixture(scope="module")
def every_design(client):
    """Every set that may be fitted, but for the dearest upgrade, with up to 3 spaces in each buffer."""
    names = [offer["name"] for offer in UPGRADES[:4]]
    sets = [chosen for count in range(4) for chosen in combinations(names, count)]
    designs = [
        Design(buffers, pallets, upgrades=chosen)
        for chosen in sets
        if not {"Fast weld", "Tuned weld"} <= set(chosen)
        for buffers in product((1, 2, 3), repeat=3)
        for pallets in range(4, sum(buffers) + 3)
    ]
    return client.cost_batch(SCENARIO, designs, **LONG_RUN)


@pytest.mark.slow
@pytest.mark.parametrize("budget", [3000, 12_000, 26_000])
def test_the_answer_is_the_best_of_all_affordable_designs(client, every_design, budget):
    found = client.optimize(SCENARIO, budget=budget, max_buffer=3, effort=0.02)
    least = min(priced.cost.total for priced in every_design if priced.investment <= budget)
    (measured,) = client.cost_batch(SCENARIO, [found.design], **LONG_RUN)
    assert measured.investment <= budget
    assert measured.cost.total <= 1.01 * least


def test_two_upgrades_that_pay_only_together_are_both_bought(best):
    assert best.design.upgrades == ("Fast press", "Fast weld")
    assert best.investment <= 21_000
    values = {value.name: value for value in best.upgrade_values}
    for value in (values["Fast press"], values["Fast weld"]):
        assert value.given_rest.gain.low > 2 * value.alone.gain.high
        assert value.given_rest.payback_years == pytest.approx(9000 / value.given_rest.saving.mean)


def test_each_upgrade_that_is_left_out_has_its_reason(best):
    assert {value.name: value.why for value in best.upgrade_values if not value.chosen} == {
        "Tuned weld": "Fast weld was chosen instead",
        "Guide": "over the budget",
        "Gold guide": "it does not pay",
    }


def test_the_curve_runs_from_nothing_through_the_answer_to_beyond_the_budget(best):
    curve = best.budget_curve
    (answer,) = (point for point in curve if point.is_answer)
    assert (answer.budget, answer.design, answer.saving) == (21_000, best.design, best.yearly_saving)
    assert (curve[0].budget, curve[0].investment) == (0, 0)
    assert all(point.investment <= point.budget for point in curve)
    totals = [point.total.mean for point in curve]
    assert totals == sorted(totals, reverse=True)
    assert "Guide" in curve[-1].design.upgrades
    assert type(best).from_dict(best.to_dict()).budget_curve == curve


def test_an_upgrade_alone_is_valued_without_a_search(client):
    """Without stops the rates are exact: the press and the weld each take 10 s, and 1 s to move in."""
    stations = [{"name": station["name"], "cycle_time": station["cycle_time"]} for station in STATIONS]
    stations[2]["cycle_time"] = 9
    line = SCENARIO["line"] | {"stations": stations, "upgrades": UPGRADES[:2]}
    press, weld = client.upgrades(SCENARIO | {"line": line}, Design(1, 5))
    gain = 1 / 10 - 1 / 11
    assert press.alone.gain.mean == pytest.approx(gain, rel=1e-3)
    assert press.alone.saving.mean == pytest.approx(gain * 2080 * 3600 * 0.3, rel=1e-3)
    assert (weld.alone.gain.mean, weld.alone.payback_years) == (pytest.approx(0, abs=1e-5), None)


@pytest.mark.slow
def test_a_budget_of_nothing_buys_nothing(client):
    found = client.optimize(SCENARIO, budget=0, **QUICK)
    assert (found.design.upgrades, found.design.buffers, found.investment) == ((), (1, 1, 1), 0)
    assert found.budget_curve[-1].saving.mean > 0


def test_a_new_line_that_the_budget_cannot_buy_is_refused_with_its_price(client):
    with pytest.raises(
        ScenarioError, match=r"\$3,000 buys no line: .* costs \$3,400\. If the line is already"
    ):
        client.optimize(SCENARIO, existing=False, budget=3000)


@pytest.mark.parametrize("unpriced", [(), ("penalty_per_unit",)], ids=["priced", "with no margin"])
def test_a_check_finds_that_too(client, unpriced):
    costs = {key: value for key, value in SCENARIO["costs"].items() if key not in unpriced}
    scenario = SCENARIO | {"costs": costs}
    (error,) = client.check(scenario, existing=False, budget=3399).errors
    assert "$3,399 buys no line: the cheapest design within the search's limits costs $3,400" in error.message
    assert not client.check(scenario, existing=False, budget=3400).errors
    assert not client.check(scenario, budget=0).errors


@pytest.mark.slow
def test_a_time_limit_ends_the_searches_for_other_budgets_too(client):
    found = client.optimize(SCENARIO, budget=13_000, effort=1e6, time_limit=3)
    curve = found.budget_curve
    assert not found.interrupted
    assert curve[0].budget < 13_000 < curve[-1].budget
    assert all(point.investment <= point.budget for point in curve)
    assert [point.design for point in curve if point.is_answer] == [found.design]


@pytest.mark.parametrize("existing", [True, False])
@pytest.mark.parametrize("uniform", [True, False])
def test_any_design_is_brought_within_the_budget_at_the_service_prices(client, existing, uniform):
    stations = [*STATIONS[:2], STATIONS[2] | {"machine_cost": 7000, "max_machines": 3, "space_cost": 300}]
    scenario = load_scenario(
        SCENARIO | {"line": SCENARIO["line"] | {"stations": stations}},
        budget=23_000,
        existing=existing,
        uniform_buffers=uniform,
    )
    space = Problem(client, scenario, "compiled").space
    names = [offer["name"] for offer in UPGRADES]
    wanted = product(([9, 2, 40], [1, 1, 1]), (3, 30), (1, 3), range(len(names) + 1))
    designs = [
        space.within(Design(buffers, pallets, machines=(1, 1, machines), upgrades=names[:count]))
        for buffers, pallets, machines, count in wanted
    ]
    for priced in client.cost_batch(scenario, designs, length=100, warmup=0, replications=1):
        assert priced.within_budget
        assert priced.investment == pytest.approx(space.investment(priced.design))
        assert not uniform or len(set(priced.design.buffers)) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "question",
    [
        {"algorithm": "ga", "population": 20, "generations": 3},
        {"algorithm": "mga", "population": 20, "generations": 3, "existing": False},
        {"objective": "meet-rate", "required_rate": "315/h", **QUICK},
        {"objective": "meet-rate", "required_rate": "380/h", **QUICK},
        {"objective": "max-rate", "max_spaces": 30, **QUICK},
        {"uncertainty": 0.2, **QUICK},
        {"existing": False, **QUICK},
    ],
    ids=str,
)
def test_no_search_exceeds_the_budget(client, question):
    found = client.optimize(SCENARIO, budget=13_000, **question)
    designs = [
        found.design,
        *(rival.design for rival in found.runners_up),
        *(step.design for step in found.history),
    ]
    existing = question.get("existing", True)
    assert max(investment(client, design, existing=existing) for design in set(designs)) <= 13_000
    assert ("within the budget of $13,000" in (found.obstacle or "")) == (
        question.get("required_rate") == "380/h"
    )


@pytest.mark.slow
def test_the_frontier_keeps_to_the_budget(client):
    points = client.frontier(SCENARIO, points=2, budget=13_000, effort=0.004)
    assert max(investment(client, point.design) for point in points) <= 13_000


@pytest.mark.slow
def test_an_owned_upgrade_is_not_bought_again_and_may_give_way_to_a_better(client):
    found = client.optimize(SCENARIO, upgrades=["Fast press", "Tuned weld"], budget=9000, **QUICK)
    assert (found.design.upgrades, found.investment) == (("Fast press", "Fast weld"), 9000)


@pytest.mark.slow
def test_a_stopped_search_keeps_to_the_budget_and_resumes_to_the_same_answer(client, best, tmp_path):
    stop, search = threading.Event(), {"budget": 21_000, "effort": 0.005, "generations": 0, "out": tmp_path}

    def stop_midway(progress):
        if progress.fraction > 0.2:
            stop.set()

    cut = client.optimize(SCENARIO, on_progress=stop_midway, stop=stop, **search)
    assert (cut.interrupted, investment(client, cut.design) <= 21_000) == (True, True)
    resumed = client.optimize(SCENARIO, resume=True, **search)
    assert (resumed.design, resumed.budget_curve) == (best.design, best.budget_curve)
    assert load_result(tmp_path).answer.upgrade_values == best.upgrade_values


@pytest.mark.slow
def test_a_fast_line_keeps_to_the_budget_in_round_sizes(client):
    stations = [
        {"name": name, "cycle_time": 0.1, "mtbf": 1800, "repair_time": 90} for name in ("Fill", "Label")
    ]
    line = {"layout": "open", "move_time": 0, "operators": 2, "stations": stations}
    line["upgrades"] = [upgrade("Overhaul", "Fill", 20_000, mtbf=3)]
    costs = {
        "required_rate": 10,
        "penalty_per_unit": 0.02,
        "conveyor": 10,
        "floor_space": 0,
        "floor": "linear",
    }
    costs |= {"assembly_value": 0, "existing": True, "budget": 26_000}
    found = client.optimize({"line": line, "design": {"buffers": [0, 333]}, "costs": costs}, effort=0.01)
    assert found.design.upgrades == ("Overhaul",)
    assert 25_000 < found.investment <= 26_000


@pytest.mark.slow
def test_a_workbook_of_projects_is_told_what_to_buy(run):
    code, out, _ = run("optimize", PROJECTS, "--out=out")
    found = load_result("out").answer
    assert (code, found.design.upgrades, found.investment) == (0, ("Faster robot", "New bowl feeder"), 59_800)
    assert (found.design.spaces, found.design.pallets) == (24 + 4, 18 + 2)
    assert 3600 * found.production_rate.mean == pytest.approx(152.4, abs=0.4)
    assert 3600 * found.present.production_rate.mean == pytest.approx(143.4, abs=0.4)
    assert all(words in out for words in ("New bowl feeder", "Faster robot", "59,800", "160"))


@pytest.mark.slow
def test_a_sold_out_line_without_projects_or_budget_is_still_improved(client):
    scenario = load_scenario(PROJECTS)
    line = {key: value for key, value in scenario.line.items() if key != "upgrades"}
    costs = {key: value for key, value in scenario.costs.items() if key != "budget"}
    found = client.optimize(scenario.with_sections(line=line, costs=costs), effort=0.3)
    assert (found.obstacle, found.saving > 118_000) == (None, True)
