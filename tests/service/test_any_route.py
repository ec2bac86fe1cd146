"""A design's result depends neither on the route that it takes nor on the designs beside it."""

import random

import pytest

from tests.lines import COSTS, exponential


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


def random_request(rng):
    """Return a body for /cost/batch, most of whose designs have other machines than the line."""
    products = rng.choice([[], [], [{"name": "A", "batch": 3}, {"name": "B", "batch": 2}]])
    stations = [random_station(rng, products) for _ in range(rng.randint(2, 4))]
    line = {"stations": stations, "uncertainty": rng.choice([0, 0, 0.3])}
    if products:
        line["products"] = products
    designs = []
    for _ in range(4):
        design = {"buffers": [rng.randint(1, 5) for _ in stations], "operators": rng.randint(1, 2)}
        design["pallets"] = rng.randint(1, sum(design["buffers"]))
        if rng.random() < 0.75:
            design["machines"] = [rng.choice([1, 1, 2, 3]) for _ in stations]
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
