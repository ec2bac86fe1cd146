"""Checks parallel machines, scrap, rework, products and open lines against exact and published answers."""

import copy
import random

import numpy as np
import pytest

from palletloop_service.analysis.rates import measure
from palletloop_service.analysis.work import most_parts_started
from palletloop_service.engines import tallies
from palletloop_service.engines.tally import CYCLES, Watch
from palletloop_service.model.capacity import capacity
from palletloop_service.model.line import Run
from palletloop_service.web.limits import LOWEST_YIELD
from tests.lines import exponential
from tests.random_lines import random_design, random_real_line, random_rules
from tests.service.test_exact_answers import assert_rate, both_engines, simulate

REAL = {
    "products": [{"name": "S", "batch": 30}, {"name": "L", "batch": 12}],
    "stations": [
        {
            "name": "Load",
            "cycle_time": 8,
            "move_time": 2,
            "jam_probability": 0.02,
            "clear_time": exponential(30),
        },
        {
            "name": "Press",
            "cycle_time": 7,
            "cycle_times": {"L": 10},
            "changeover_time": 25,
            "scrap_probability": 0.01,
        },
        {"name": "Test", "cycle_time": 19, "machines": 2, "rework_probability": 0.06, "machine_cost": 80_000},
        {
            "name": "Mend",
            "cycle_time": 60,
            "rework_for": "Test",
            "return_to": "Press",
            "scrap_probability": 0.1,
        },
        {"name": "Unload", "cycle_time": 6},
    ],
}
BODY = {"line": REAL, "design": {"buffers": [2, 3, 2, 1, 2], "pallets": 9}, "engine": "compiled"}
COSTS = {"required_rate": 0.05, "penalty_per_unit": 1, "capital_recovery_factor": 0.2}


def taking(mean, **keys):
    return {"cycle_time": exponential(mean), **keys}


def open_line(*stations):
    return {"stations": list(stations), "layout": "open", "move_time": 0, "operators": 2}


FAILING = taking(1, mtbf=200, repair_time=exponential(20))


@both_engines
@pytest.mark.parametrize(
    ("line", "buffers", "exact"),
    [
        # Markov chains
        (open_line(taking(1), taking(2.7, machines=3), taking(0.9)), [0, 2, 1], 0.801514),
        (
            open_line(taking(1, scrap_probability=0.1), taking(1.1, scrap_probability=0.05), taking(1.2)),
            [0, 2, 2],
            0.624007,
        ),
        (
            open_line(
                taking(1),
                taking(0.8),
                taking(0.7, rework_probability=0.15),
                taking(3, rework_for="Station 3", return_to="Station 2"),
            ),
            [0, 2, 2, 200],
            0.787266,
        ),
        # Pichitlamken, Nelson and Hong (2006)
        (open_line(taking(1 / 6), taking(1 / 7), taking(1 / 7)), [0, 11, 7], 5.776),
        # Sachs et al., doi 10.1080/24725854.2024.2382803, table 2
        (open_line(FAILING, FAILING), [0, 1], 0.6541),
        (open_line(FAILING, FAILING), [0, 2], 0.6927),
    ],
)
def test_exact_and_published_open_lines(api, engine, line, buffers, exact):
    products, precision = (600, 0.015) if engine == "salabim" else (100_000, 0.001)
    run = {"length": products / exact, "warmup": 80 / exact, "replications": 12, "control_variate": True}
    assert_rate(simulate(api, engine, line, buffers, 0, **run), exact, precision)


@both_engines
@pytest.mark.parametrize(
    ("line", "buffers", "pallets", "period"),
    [
        ({"stations": [{"cycle_time": 2}, {"cycle_time": 29, "machines": 3}]}, [1, 1], 5, 10),
        (
            {"stations": [{"cycle_time": 4 - move, "move_time": move} for move in (0.4, 3, 0.5)]},
            [0, 0, 0],
            3,
            4,
        ),
        (  # 3 × 5 s, 2 × 10 s and two changeovers for five products
            {
                "products": [{"name": "S", "batch": 3}, {"name": "L", "batch": 2}],
                "layout": "open",
                "stations": [
                    {"cycle_time": 1},
                    {"cycle_time": 4, "cycle_times": {"L": 9}, "changeover_time": 7.5},
                ],
            },
            [0, 1],
            0,
            10,
        ),
    ],
)
def test_fixed_times_reach_the_capacity(api, engine, line, buffers, pallets, period):
    answer = simulate(api, engine, line, buffers, pallets, length=3600, warmup=600, replications=1)
    assert answer["production_rate"]["mean"] == pytest.approx(1 / period)
    assert answer["capacity"]["rate"] == pytest.approx(1 / period)


def test_one_pallet_takes_the_sum_of_its_times(api):
    """A scrapped assembly's pallet only moves through the later stations, and rework repeats in place."""
    first = {"cycle_time": 4, "scrap_probability": 0.2, "rework_probability": 0.5, "rework_time": 2}
    second = {"cycle_time": 10, "cycle_times": {"B": 20}, "changeover_time": 8}
    mix = [{"name": "A", "share": 3}, {"name": "B", "share": 1}]
    answer = simulate(api, "compiled", {"stations": [first, second], "products": mix}, [1, 0], 1, length=2e6)
    survives, changes = 0.3 / 0.5, 2 * 0.75 * 0.25
    lap = 3 + 4 + 2 + survives * (12.5 + changes * 8)
    assert_rate(answer, survives / lap, 0.001)
    assert (answer["line_yield"], answer["lap_time"]) == pytest.approx((survives, lap), rel=0.003)
    assert answer["scrap_rate"] == pytest.approx(0.4 / lap, rel=0.003)
    assert answer["stations"][1]["changeover"] == pytest.approx(survives * changes * 8 / lap, rel=0.01)


def test_no_line_passes_its_capacity_or_the_bound_on_its_work():
    rng = random.Random(3)
    for number in range(150):
        line = random_real_line(rng, [rule for rule in random_rules(rng) if rule != "uncertainty"])
        design, run = random_design(rng, line), Run(20_000, 2000, 8, number)
        line = line.with_machines(design.machines)
        if line.expected_yield < LOWEST_YIELD:  # the schema refuses these
            continue
        rate = measure("compiled", line, [design], run).best
        counting = 3 * sum(line.machines) / 18_000
        assert (
            rate.mean[0] - 5 * rate.error[0] - counting
            <= capacity(line, design.crew(line), design.teams).rate
        ), (
            line,
            design,
        )
        (tally,) = tallies("compiled", line, design, Run(replications=1), Watch(0, run.marks[1]))
        bound = most_parts_started(line, run.length, design.most_parts(line))
        assert tally.counts[CYCLES].sum() <= 1.2 * bound * sum(load.cycles for load in line.workloads)


def test_scrap_and_rework_as_controls_narrow_the_interval_around_the_same_rate(api):
    line = open_line(
        {"cycle_time": 5, "scrap_probability": 0.1}, {"cycle_time": 3, "rework_probability": 0.3}
    )
    answer = simulate(api, "compiled", line, [0, 3], 0, length=20_000, replications=48, control_variate=True)
    rate, plain = answer["production_rate"], answer["plain_production_rate"]
    assert rate["high"] - rate["low"] < (plain["high"] - plain["low"]) / 3
    assert_rate(
        answer, simulate(api, "compiled", line, [0, 3], 0, length=2e7)["production_rate"]["mean"], 0.001
    )


@pytest.mark.parametrize("path", ["/simulate", "/cost"])
def test_engines_batches_and_records_give_one_answer(api, path):
    run = {"length": 4000, "warmup": 500, "replications": 4, "control_variate": True}
    body = BODY | {"run": run}
    extra = {"costs": COSTS} if path == "/cost" else {"trace": {}}
    answer = api.post(path, json=body | extra).json
    assert api.post(path, json=body | extra | {"engine": "salabim"}).json | {"engine": "compiled"} == answer
    records = api.post("/records", json=body).json["records"]
    assert api.post(path, json=body | extra | {"records": records}).json == answer


def test_a_batch_may_mix_machines(api):
    line = {"stations": [taking(3), taking(5, machine_cost=1000)]}
    designs = [{"buffers": [1, 1], "pallets": 4, "machines": [1, count]} for count in (2, 1, 3)]
    body = {"line": line, "costs": COSTS, "engine": "compiled", "run": {"control_variate": True}}
    results = api.post("/cost/batch", json=body | {"designs": designs}).json["results"]
    for design, result in zip(designs, results, strict=True):
        assert result.items() <= api.post("/cost", json=body | {"design": design}).json.items()
        assert result["cost"]["machines"] == pytest.approx(design["machines"][1] * 200)


@pytest.mark.parametrize(
    ("layout", "floor", "area"),
    [("loop", None, 16 * (0.2259 + 0.0314 * 16)), ("loop", "linear", 16), ("open", None, 14)],
)
def test_the_cost_counts_spaces_and_machines(api, layout, floor, area):
    design = BODY["design"] if layout == "loop" else {"buffers": [0, 3, 2, 1, 2]}
    costs = COSTS | ({"floor": floor} if floor else {})
    body = {"line": REAL | {"layout": layout}, "design": design, "costs": costs, "production_rate": 0.05}
    positions, pallets, held = (16, 9, 9) if layout == "loop" else (14, 0, 14)
    terms = {"pallets": pallets * 100, "floor_space": area * 1500, "conveyor": positions * 3000}
    terms |= {"holding": held * 10, "machines": 32_000, "penalty": 0}
    assert api.post("/cost", json=body).json["cost"] == pytest.approx(terms | {"total": sum(terms.values())})


def test_describe_gives_the_routing_and_the_yield(api):
    answer = api.post("/describe", json=BODY | {"design": {"buffers": [0] * 5, "pallets": 5}}).json
    assert [(station["next"], station["repair"]) for station in answer["stations"]] == [
        (1, None),
        (2, None),
        (4, 3),
        (1, None),
        (0, None),
    ]
    assert answer["line_yield"] == pytest.approx(0.99 * 0.94 / (1 - 0.99 * 0.06 * 0.9))
    assert answer["capacity"]["rate"] == pytest.approx(answer["line_yield"] / (2 + 8 + 0.02 * 30))  # Load's
    assert "use at most 4 pallets" in answer["reason"]


def test_a_trace_follows_every_pallet(api):
    trace = api.post("/simulate", json=BODY | {"trace": {"length": 3000}}).json["trace"]
    places = {
        pallet: place for place, station in enumerate(trace["stations"]) for pallet in station["pallets"]
    }
    assert sorted(places) == list(range(9))
    moves = [
        (move["time"], place, move)
        for place, station in enumerate(trace["stations"])
        for move in station["arrivals"]
    ]
    for _, place, move in sorted(moves, key=lambda row: row[0]):
        assert places[move["pallet"]] == move["origin"]
        places[move["pallet"]] = place
    assert {(move["origin"], place) for _, place, move in moves} == {
        (0, 1),
        (1, 2),
        (2, 3),
        (2, 4),
        (3, 1),
        (4, 0),
    }
    tests = trace["stations"][2]["spans"]
    assert np.bincount(
        [span["machine"] for span in tests], [span["end"] - span["start"] for span in tests]
    ) == pytest.approx(3000)


@pytest.mark.parametrize(
    ("place", "keys", "said"),
    [
        (3, {"rework_for": "Tset"}, "stations[3].rework_for: 'Tset' is not a station: did you mean \"Test\""),
        (3, {"rework_for": "Mend"}, "stations[3].rework_for: Mend is this station itself"),
        (3, {"rework_for": "Press"}, "stations[1].rework_probability: is missing"),
        (
            3,
            {"return_to": "Mend"},
            "stations[3].return_to: a repaired pallet cannot rejoin at Mend: name Test",
        ),
        (0, {"rework_for": "Test"}, "stations[0].rework_for: the first station starts the main line"),
        (4, {"return_to": "Test"}, "stations[4].return_to: is for a rework station"),
        (4, {"rework_for": "Test", "return_to": "Test"}, "return_to: differs from that of Unload"),
        (4, {"name": "Test"}, "stations[3].rework_for: several stations are named 'Test'"),
        (2, {"rework_time": 5}, "stations[2].rework_time: is for rework in place"),
        (2, {"scrap_probability": 0.95}, "stations[2].rework_probability: and scrap_probability add up"),
        (4, {"scrap_probability": 1}, "stations[4].scrap_probability: leaves the line almost no good"),
        (1, {"cycle_times": {"XL": 3}}, "stations[1].cycle_times: 'XL' is not a product"),
        (1, {"cycle_times": {"L": "3"}}, "stations[1].cycle_times.L: must be a number"),
        (2, {"machines": 0}, "stations[2].machines: must be from 1 to 100"),
        (
            "line",
            {"products": [{"name": "S", "batch": 1}, {"name": "L", "share": 1}]},
            "products[1]: mixes batches",
        ),
        ("line", {"products": [{"name": "L", "batch": 1}] * 2}, "products[1].name: 'L' is listed twice"),
        ("line", {"products": [{"name": "L"}]}, "products[0].batch: give either a batch"),
        ("line", {"layout": "open"}, "design.pallets: an open line has no pallets"),
        ("design", {"pallets": 14}, "design.pallets: 14 pallets, but the main line has 14 positions"),
        ("design", {"pallets": 0}, "design.pallets: a loop needs at least 1"),
        ("design", {"machines": [1, 2]}, "design.machines: 2 numbers for 5 stations"),
    ],
)
def test_a_wrong_loop_or_product_is_named_with_its_remedy(api, place, keys, said):
    body = copy.deepcopy(BODY)
    (body[place] if isinstance(place, str) else body["line"]["stations"][place]).update(keys)
    answer = api.post("/simulate", json=body)
    assert answer.status_code == 422
    assert said in answer.json["detail"]


def test_two_loops_may_not_share_a_station(api):
    body = copy.deepcopy(BODY)
    body["line"]["stations"][1]["rework_probability"] = 0.1
    body["line"]["stations"][4]["rework_for"] = "Press"
    detail = api.post("/simulate", json=body).json["detail"]
    assert "stations[3].return_to: the repair loops of Press and Test both take in Press" in detail
