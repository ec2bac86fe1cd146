"""A design with upgrades must give exactly what the line gives that has their values."""

import pytest

from tests.lines import COSTS, DESIGN, LINE, exponential

RUN = {"length": 3000, "warmup": 500, "replications": 4, "control_variate": True}
OFFERS = [
    {"name": "Gripper", "station": "Press", "price": 12_000, "scale": {"jam_probability": 0.5}},
    {"name": "Feeder", "station": "Press", "price": 20_000, "set": {"jam_probability": 0}},
    {"name": "Spares", "station": "Weld", "price": 3000, "scale": {"repair_time": 0.5}},
    {"name": "Robot", "station": "Weld", "price": 40_000, "yearly_cost": 1500, "set": {"cycle_time": 4}},
]
OFFERED = LINE | {"upgrades": OFFERS}
FITTED = DESIGN | {"upgrades": ["Robot", "Gripper", "Spares"]}
WELD = {
    "name": "Weld",
    "cycle_time": {"distribution": "triangular", "low": 2, "mode": 4, "high": 8},
    "cycle_times": {"L": {"distribution": "gamma", "shape": 3, "mean": 6}},
    "worker": "Ann",
    "manual_time": {"distribution": "empirical", "values": [1, 2, 4]},
    "changeover_time": {"distribution": "weibull", "shape": 2, "scale": 10},
    "jam_probability": 0.04,
    "clear_time": {"distribution": "lognormal", "mean": 20, "sd": 8},
    "mtbf": 400,
    "repair_time": exponential(60),
    "scrap_probability": 0.06,
    "rework_probability": 0.1,
    "rework_time": 6,
}
HALVED = {
    "cycle_time": {"distribution": "triangular", "low": 1, "mode": 2, "high": 4},
    "cycle_times": {"L": {"distribution": "gamma", "shape": 3, "mean": 3}},
    "manual_time": {"distribution": "empirical", "values": [0.5, 1, 2]},
    "move_time": 0.5,
    "changeover_time": {"distribution": "weibull", "shape": 2, "scale": 5},
    "jam_probability": 0.02,
    "clear_time": {"distribution": "lognormal", "mean": 10, "sd": 4},
    "mtbf": 200,
    "repair_time": exponential(30),
    "scrap_probability": 0.03,
    "rework_probability": 0.05,
    "rework_time": 3,
}


def changed(line, **by_station):
    stations = [station | by_station.get(station["name"], {}) for station in line["stations"]]
    return line | {"stations": stations}


REBUILT = changed(
    LINE, Press={"jam_probability": 0.015}, Weld={"cycle_time": 4, "repair_time": exponential(30)}
)


def ask(api, route, line, design=None, **more):
    body = {"line": line, "design": design, "run": RUN, "engine": "compiled"} | more
    answer = api.post(route, json={key: value for key, value in body.items() if value is not None})
    assert answer.status_code == 200, answer.json
    return {key: value for key, value in answer.json.items() if key not in ("line", "design", "engine")}


def refusal(api, upgrades, fitted=(), line=LINE):
    body = {"line": line | {"upgrades": upgrades}, "design": DESIGN | {"upgrades": list(fitted)}}
    answer = api.post("/describe", json=body)
    assert answer.status_code == 422
    return answer.json["detail"]


@pytest.mark.parametrize(
    ("route", "more"),
    [("/simulate", {"trace": {}}), ("/records", {}), ("/describe", {}), ("/diagnose", {"grow": False})],
)
def test_each_route_answers_as_for_the_rebuilt_line(api, route, more):
    assert ask(api, route, OFFERED, FITTED, **more) == ask(api, route, REBUILT, DESIGN, **more)


def test_upgrades_that_are_not_fitted_change_nothing(api):
    assert ask(api, "/simulate", OFFERED, DESIGN) == ask(api, "/simulate", LINE, DESIGN)
    assert ask(api, "/describe", OFFERED, FITTED)["is_plain"]
    answer = api.post("/describe", json={"line": OFFERED, "design": DESIGN | {"upgrades": []}}).json
    assert answer["design"] == DESIGN


def test_the_output_by_shift_is_that_of_the_rebuilt_line(api):
    case = ask(api, "/case", OFFERED, FITTED, costs=COSTS, present=DESIGN, weeks=2)
    rebuilt, today = (ask(api, "/case", line, DESIGN, costs=COSTS, weeks=2) for line in (REBUILT, LINE))
    assert (case["output"], case["present_output"]) == (rebuilt["output"], today["output"])


@pytest.mark.parametrize(
    "change", [{"set": HALVED}, {"scale": dict.fromkeys(HALVED.keys() - {"cycle_times"}, 0.5)}]
)
def test_every_value_changes_in_both_engines_and_all_machines(api, change):
    products = [{"name": "S", "batch": 5}, {"name": "L", "batch": 3}]
    line = {"stations": [*LINE["stations"][:2], WELD], "products": products, "uncertainty": 0.3}
    offered = line | {"upgrades": [{"name": "All", "station": "Weld", "price": 1} | change]}
    design, run = DESIGN | {"machines": [1, 1, 2]}, RUN | {"length": 900}
    expected = ask(api, "/simulate", changed(line, Weld=HALVED), design, run=run)
    for engine in ("compiled", "salabim"):
        assert (
            ask(api, "/simulate", offered, design | {"upgrades": ["All"]}, run=run, engine=engine) == expected
        )


@pytest.mark.parametrize("uncertainty", [0, 0.2])
def test_a_batch_that_mixes_sets_gives_each_design_its_answer(api, uncertainty):
    line = OFFERED | {"uncertainty": uncertainty}
    sets = [["Robot"], [], ["Spares", "Feeder"], ["Robot"], ["Feeder", "Spares"]]
    designs = [DESIGN | {"pallets": 4 + place, "upgrades": names} for place, names in enumerate(sets)]
    stuck = DESIGN | {"pallets": 99, "upgrades": ["Robot"]}
    first, *results = ask(api, "/cost/batch", line, designs=[stuck, *designs], costs=COSTS)["results"]
    compared = ask(api, "/compare", line, designs=designs, costs=COSTS)["results"]
    assert not first["feasible"]
    for design, result, in_comparison in zip(designs, results, compared, strict=True):
        alone = ask(api, "/cost", line, design, costs=COSTS)
        assert result == {key: alone[key] for key in result}
        assert in_comparison["cost"] == alone["cost"]


def test_lots_are_those_of_the_rebuilt_line(api):
    stops = {"mtbf": 900, "repair_time": exponential(120)}
    stations = [{"name": name, "cycle_time": 0.1} | stops for name in "AB"]
    line = {"stations": stations, "layout": "open", "move_time": 0}
    offer = {"name": "Quick", "station": "B", "price": 0, "scale": {"cycle_time": 0.5, "repair_time": 0.25}}
    rebuilt, design = (
        changed(line, B={"cycle_time": 0.05, "repair_time": exponential(30)}),
        {"buffers": [0, 900]},
    )
    offered, fitted = line | {"upgrades": [offer]}, design | {"upgrades": ["Quick"]}
    (result,) = ask(api, "/cost/batch", offered, designs=[fitted], costs=COSTS, lot=100)["results"]
    assert result["replications"] == ask(api, "/cost", rebuilt, design, costs=COSTS, lot=100)["replications"]
    trace = {"lot": 100}
    assert ask(api, "/simulate", offered, fitted, trace=trace) == ask(
        api, "/simulate", rebuilt, design, trace=trace
    )


def test_the_work_of_a_batch_is_that_of_its_fastest_upgrades(api):
    line = {"stations": [{"name": name, "cycle_time": 5} for name in "AB"], "move_time": 0}
    line["upgrades"] = [
        {"name": name, "station": name, "price": 0, "scale": {"cycle_time": 1e-6}} for name in "AB"
    ]
    designs = [{"buffers": [1, 1], "pallets": 2, "upgrades": names} for names in ([], ["A"], ["A", "B"])]
    body = {"line": line, "costs": COSTS, "engine": "compiled"}
    assert api.post("/cost/batch", json=body | {"designs": designs[:2]}).status_code == 200
    assert api.post("/cost/batch", json=body | {"designs": designs}).json["fits"]["replications"] < 10


def test_an_upgrade_that_adds_scrap_keeps_a_ring_from_running_full(api):
    offer = {"name": "Gauge", "station": "Weld", "price": 0, "set": {"scrap_probability": 0.1}}
    designs = [DESIGN | {"pallets": 10, "upgrades": names} for names in ([], ["Gauge"])]
    results = ask(api, "/cost/batch", LINE | {"upgrades": [offer]}, designs=designs, costs=COSTS)["results"]
    assert [result["feasible"] for result in results] == [True, False]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"station": "Pres"}, "upgrades[0].station: 'Pres' is not a station: did you mean \"Press\"?"),
        ({"scale": {"speed": 2}}, "upgrades[0].scale.speed: is not a known key"),
        ({"set": {"machines": 2}}, "upgrades[0].set.machines: is not a known key"),
        ({"scale": {}}, "'Gripper' changes nothing"),
        (
            {"scale": {"jam_probability": 50}},
            "'Gripper', the jam_probability of Press must be from 0 to 1, not 1.5",
        ),
        ({"scale": {"cycle_time": 0}}, "the cycle_time of Press must have a mean of at least"),
        ({"scale": {"mtbf": 2}}, "upgrades[0].scale.mtbf: Press has no mtbf to scale"),
        ({"station": "Load"}, "Load has no jam_probability to scale"),
        ({"set": {"jam_probability": 0}}, "upgrades[0].scale.jam_probability: is in set too"),
        ({"set": {"mtbf": 900}}, "the repair_time of Press is missing"),
        ({"set": {"scrap_probability": 1}}, "the scrap_probability of Press leaves the line almost no good"),
        ({"set": {"changeover_time": 5}}, "the changeover_time of Press is for a line of several products"),
        ({"price": None}, "upgrades[0].price: is null"),
    ],
)
def test_a_wrong_upgrade_is_refused_by_name(api, change, words):
    assert words in refusal(api, [OFFERS[0] | change])


def test_a_design_with_wrong_upgrades_is_refused_by_name(api):
    assert "design.upgrades: 'Robo' is not an upgrade: did you mean" in refusal(api, OFFERS, ["Robo"])
    assert "and the line has none" in refusal(api, [], ["Robot"])
    assert "'Gripper' and 'Feeder' are alternatives" in refusal(api, OFFERS, ["Gripper", "Feeder"])
    assert "upgrades[1].name: 'Gripper' is listed twice" in refusal(api, [OFFERS[0], OFFERS[0]])
    losses = [
        {"name": key, "station": "Weld", "price": 0, "set": {f"{key}_probability": 0.6}}
        for key in ("scrap", "rework")
    ]
    assert "add up to more than 1" in refusal(api, losses, ["scrap", "rework"])


def test_one_cycle_time_is_refused_where_products_have_theirs(api):
    line = {"stations": [*LINE["stations"][:2], WELD], "products": [{"name": "L", "batch": 1}]}
    assert "Weld has a cycle time for each product" in refusal(api, [OFFERS[3]], line=line)
