"""A design's result depends neither on the route that it takes nor on the designs beside it."""

import random

import pytest

from tests.lines import COSTS, exponential
from tests.service.plants import BOTTLING, FED_AND_STAFFED


def random_station(rng, products):
    station = {"cycle_time": rng.choice([rng.randint(2, 9), exponential(rng.randint(2, 9))])}
    options = [
        {"jam_probability": 0.05, "clear_time": exponential(20)},
        {"mtbf": 300, "repair_time": exponential(30)},
        {"machines": 2},
        {"machine_cost": 7000.1},
        {"scrap_probability": 0.1},
        {"rework_probability": 0.2},
    ]
    if products:
        options.append({"changeover_time": 4})
    for option in options:
        if rng.random() < 0.35:
            station |= option
    return station


def add_feeders_and_teams(rng, line):
    stations = line["stations"]
    for _ in range(rng.randint(0, 2)):
        feeder = {"feeds": f"Station {rng.randint(1, len(stations))}", "quantity": rng.randint(1, 2)}
        stations.append(random_station(rng, products=[]) | feeder | rng.choice([{}, {"space_cost": 40.1}]))
    line["teams"] = [{"name": "Fitters", "size": 2, "walk_time": 1, "cost": 45_000.1}]
    stations[0]["worker"] = "Ann"
    for station in stations[1:]:
        station |= rng.choice(
            [{}, {"worker": "Fitters"}, {"worker": "Fitters", "manual_time": exponential(2)}]
        )
        station |= rng.choice([{}, {"cleared_by": "Fitters"}, {"cleared_by": "Ann"}])


def random_request(rng):
    """Return a body for /cost/batch, most of whose designs have other machines and teams than the line."""
    products = rng.choice([[], [], [{"name": "A", "batch": 3}, {"name": "B", "batch": 2}]])
    stations = [random_station(rng, products) for _ in range(rng.randint(2, 4))]
    line = {"stations": stations, "uncertainty": rng.choice([0, 0, 0.3])}
    if products:
        line["products"] = products
    on_main_line = len(stations)
    if rng.random() < 0.4:
        add_feeders_and_teams(rng, line)
    designs = []
    for _ in range(4):
        design = {"buffers": [rng.randint(1, 5) for _ in stations], "operators": rng.randint(1, 2)}
        design["pallets"] = rng.randint(1, sum(design["buffers"][:on_main_line]))
        if rng.random() < 0.75:
            design["machines"] = [rng.choice([1, 1, 2, 3]) for _ in stations]
        if "teams" in line:
            design["teams"] = {name: rng.randint(1, 3) for name in ("Ann", "Fitters") if rng.random() < 0.6}
        designs.append(design)
    run = {
        "length": rng.choice([700, 4000]),
        "warmup": 100,
        "replications": rng.choice([4, 8, 24]),
        "seed": rng.randrange(10**6),
        "control_variate": rng.random() < 0.8,
    }
    costs = COSTS | rng.choice([{}, {"owned": designs[0], "operator": 100}])
    return {"line": line, "designs": designs, "run": run, "costs": costs, "engine": "compiled"}


@pytest.mark.parametrize("seed", range(3))
def test_a_design_gets_the_same_figures_on_every_route_and_in_any_company(api, seed):
    def post(path, body):
        answer = api.post(path, json=body)
        assert answer.status_code == 200, answer.json
        return answer.json

    rng = random.Random(seed)
    for _ in range(20):
        body = random_request(rng)
        batch, compared = post("/cost/batch", body), post("/compare", body)
        designs = body.pop("designs")
        in_other_company = post("/cost/batch", body | {"designs": designs[:0:-1]})
        assert in_other_company["results"] == batch["results"][:0:-1], (body, designs)
        for design, in_batch, in_comparison in zip(
            designs, batch["results"], compared["results"], strict=True
        ):
            alone = post("/cost", body | {"design": design})
            assert in_batch.items() <= alone.items(), (body, design)
            assert in_batch.get("all_notes", batch["all_notes"]) == alone["all_notes"], (body, design)
            for key in ("production_rate", "cost"):
                assert in_comparison[key] == alone[key], (body, design)
        del body["costs"]
        simulated = post("/simulate", body | {"design": designs[-1]})
        assert simulated["production_rate"] == batch["results"][-1]["production_rate"], (body, designs[-1])
        recorded = post("/records", body | {"design": designs[-1]})["records"]
        assert post("/simulate", body | {"design": designs[-1], "records": recorded}) == simulated


def test_a_design_s_teams_are_as_if_the_line_had_them(api):
    def answers(size, design):
        line = FED_AND_STAFFED["line"] | {"teams": [FED_AND_STAFFED["line"]["teams"][0] | {"size": size}]}
        body = FED_AND_STAFFED | {
            "line": line,
            "design": design,
            "run": {"length": 8000},
            "engine": "compiled",
        }
        unpriced = {key: value for key, value in body.items() if key != "costs"}
        bodies = {"/cost": body, "/describe": body, "/case": body | {"weeks": 1}, "/records": unpriced}
        bodies |= {"/simulate": unpriced | {"trace": {}}, "/diagnose": unpriced | {"grow": False}}
        echoes = {"line": None, "design": None}
        return {path: api.post(path, json=sent).json | echoes for path, sent in bodies.items()}

    design = FED_AND_STAFFED["design"]
    by_design, by_line = answers(3, design | {"teams": {"Fitters": 1}}), answers(1, design)
    for path, answer in by_line.items():
        assert answer["capacity"]["team"] == "Fitters"
        assert by_design[path] == answer, path


def test_in_lots_too_a_design_does_not_depend_on_its_company(api):
    designs = [{"buffers": [0, 900, 800], "machines": [1, count, 1]} for count in (1, 3)]
    body = {"line": BOTTLING, "costs": COSTS, "run": {"length": 20_000}, "engine": "compiled", "lot": 1000}
    together = api.post("/cost/batch", json=body | {"designs": designs}).json["results"]
    compared = api.post("/compare", json=body | {"designs": designs}).json["results"]
    for design, in_batch, in_comparison in zip(designs, together, compared, strict=True):
        alone, exact = (
            api.post("/cost", json=body | {"design": design, "lot": lot}).json for lot in (1000, 1)
        )
        assert in_batch["replications"] == in_comparison["replications"] == alone["replications"]
        assert alone["replications"] != exact["replications"]
        assert alone["production_rate"]["mean"] == pytest.approx(exact["production_rate"]["mean"], rel=0.01)
