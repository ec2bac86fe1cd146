import copy
import json

import pytest

from palletloop_service.web.spec import spec_yaml
from tests.lines import COSTS, DESIGN, LINE, SCENARIO, exponential
from tests.servers import ROOT
from tests.specs import Spec

SHORT = {"length": 2000, "warmup": 100, "replications": 4}


def test_the_spec_is_not_stale():
    assert (ROOT / "openapi.yaml").read_text("utf-8") == spec_yaml(), "run `make openapi`"


def test_each_example_of_the_spec_gets_an_answer_that_fits_it(api):
    spec = Spec(api.get("/openapi.json").json).closed()
    posts = {path: methods["post"] for path, methods in spec["paths"].items() if "post" in methods}
    assert {"/simulate", "/cost", "/cost/batch", "/diagnose", "/compare"} <= posts.keys()
    for path, post in posts.items():
        answer = api.post(path, json=post["requestBody"]["content"]["application/json"]["example"])
        schema = post["responses"]["200"]["content"]["application/json"]["schema"]
        spec.validate(schema, answer.json)


@pytest.mark.parametrize("control_variate", [False, True])
@pytest.mark.parametrize("path", ["/simulate", "/cost"])
def test_engines_give_the_same_answer_and_salabim_is_the_default(api, path, control_variate):
    body = {"line": LINE, "design": DESIGN, "run": SHORT | {"control_variate": control_variate}}
    body |= {"costs": COSTS} if path == "/cost" else {"trace": {}}
    default, compiled = (api.post(path, json=body | engine).json for engine in ({}, {"engine": "compiled"}))
    assert default["engine"] == "salabim"
    assert default | {"engine": "compiled"} == compiled
    assert ("plain_production_rate" in default) == control_variate


@pytest.mark.parametrize("engine", ["salabim", "compiled"])
@pytest.mark.parametrize("control_variate", [False, True])
def test_a_batch_gives_what_cost_gives_and_marks_the_infeasible(api, engine, control_variate):
    designs = [
        DESIGN,
        {"buffers": [0, 0, 0], "pallets": 4},
        {"buffers": [1, 1, 1], "pallets": 6},
        DESIGN | {"operators": 2},
    ]
    body = {
        "line": LINE,
        "costs": COSTS,
        "run": SHORT | {"control_variate": control_variate},
        "engine": engine,
    }
    results = api.post("/cost/batch", json=body | {"designs": designs}).json["results"]
    assert [result["feasible"] for result in results] == [True, False, True, True]
    assert results[1]["production_rate"]["mean"] == 0
    assert results[1]["cost"]["penalty"] == pytest.approx(0.139 * 2080 * 3600)
    for place in (0, 2, 3):
        assert (
            results[place].items() <= api.post("/cost", json=body | {"design": designs[place]}).json.items()
        )


def test_the_control_variate_narrows_the_interval_around_the_same_rate(api):
    run = {"length": 50_000, "replications": 48, "control_variate": True}
    answer = api.post("/cost", json=SCENARIO | {"run": run, "engine": "compiled"}).json
    rate, plain = answer["production_rate"], answer["plain_production_rate"]
    assert rate["high"] - rate["low"] < (plain["high"] - plain["low"]) / 3
    long = api.post("/cost", json=SCENARIO | {"run": {"length": 1e7}, "engine": "compiled"}).json[
        "production_rate"
    ]
    assert rate["low"] < long["high"]
    assert long["low"] < rate["high"]


def changed(path, value):
    body = copy.deepcopy(SCENARIO) | {"run": {}}
    *parents, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    place = body
    for key in parents:
        place = place[key]
    place[last] = value
    return body


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        ("design.pallets", 60, "design.pallets: 60 pallets, but the ring has 10 positions"),
        ("design.pallets", 2.7, "design.pallets: must be a whole number"),
        ("design.pallets", True, "design.pallets: must be a whole number"),
        ("design.buffers", [1, 1], "design.buffers: 2 buffers for 3 stations"),
        ("design.buffers.1", 10**6, "design.buffers[1]: must be from 0 to 100,000"),
        ("line.stations.0.cycle_time", "1.5", "line.stations[0].cycle_time: must be a number"),
        ("line.stations.0.cycle_time", 0, "at least a microsecond"),
        ("line.stations.0.cycle_tim", 5, 'did you mean "cycle_time"'),
        ("line.stations.0.jam_probability", 0.1, "line.stations[0].clear_time: is missing"),
        (
            "line.stations.1.clear_time",
            {"distribution": "exponentail", "mean": 1},
            'did you mean "exponential"',
        ),
        ("line.stations.1.clear_time", {"distribution": "uniform", "low": 2, "high": 1}, "must not be above"),
        (
            "line.stations.1.clear_time",
            {"distribution": "lognormal", "mean": 1, "sd": 1e6},
            "within 20 times",
        ),
        ("line.stations", [{"cycle_time": 1}] * 201, "from 2 to 200 items"),
        ("run.warmup", 13_000, "run.warmup: 13,000 s leaves nothing"),
        ("run.length", 1e9, "use a length of at most"),
        ("run.replications", 5000, "ask for at most"),
        ("run", {"control_variate": True, "replications": 2}, "at least 4 replications"),
        ("costs.required_rate", None, "costs.required_rate: is null"),
        ("engine", "fast", "engine: 'fast' is not known"),
    ],
)
def test_a_wrong_field_is_named_with_its_remedy(api, path, value, said):
    answer = api.post("/cost", json=changed(path, value))
    assert (answer.status_code, answer.mimetype) == (422, "application/problem+json")
    assert said in answer.json["detail"]


@pytest.mark.parametrize(
    ("body", "kind", "status"),
    [
        (b"", "application/json", 400),
        (b"{", "application/json", 400),
        (b'{"run": {"seed": NaN}}', "application/json", 400),
        (b"[" * 3000 + b"]" * 3000, "application/json", 400),
        (b"9" * 5000, "application/json", 400),
        (b"[]", "application/json", 422),
        (json.dumps(SCENARIO).encode(), "text/plain", 415),
        (b" " * 5_000_000, "application/json", 413),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_body_gets_a_problem_document(api, body, kind, status):
    answer = api.post("/cost", data=body, content_type=kind)
    assert (answer.status_code, answer.json["status"], answer.mimetype) == (
        status,
        status,
        "application/problem+json",
    )


def test_a_wrong_method_says_what_is_allowed(api):
    answer = api.get("/cost")
    assert answer.status_code == 405
    assert "POST" in answer.headers["Allow"]


def test_what_a_refusal_says_would_fit_does(api, monkeypatch):
    settings = api.application.config["SETTINGS"]
    monkeypatch.setitem(vars(settings), "max_work_compiled", 10**6)
    body = SCENARIO | {"engine": "compiled", "run": {"length": 1e8, "replications": 1}}
    body["run"] |= api.post("/cost", json=body).json["fits"]
    assert api.post("/cost", json=body).status_code == 200
    assert api.get("/info").json["limits"]["work_compiled"] == 10**6


def test_rare_long_breakdowns_draw_a_warning_that_the_suggested_run_ends(api):
    rare = {"cycle_time": 5, "mtbf": 360_000, "repair_time": exponential(7200)}
    body = SCENARIO | {"line": {"stations": [*LINE["stations"][:2], rare]}, "engine": "compiled"}
    answer = api.post("/cost", json=body).json
    assert "breakdowns at Station 3" in answer["warnings"][0]
    assert api.post("/cost", json=body | {"run": answer["suggested_run"]}).json["warnings"] == []


def test_each_list_of_warnings_is_also_given_as_notes(api):
    wide = {"cycle_time": {"distribution": "normal", "mean": 5, "sd": 5}}
    body = {
        "line": {"stations": [*LINE["stations"][:2], wide]},
        "designs": [{"buffers": [0, 0, 0], "pallets": 3}, {"buffers": [90, 90, 90], "pallets": 130}],
        "costs": COSTS,
        "run": {"length": 600, "warmup": 100},
        "engine": "compiled",
    }
    answer = api.post("/cost/batch", json=body).json
    tight, roomy = answer["results"]
    assert [note["code"] for note in answer["all_notes"]] == ["normal-mean-moved", "run-too-short"]
    assert [note["code"] for note in roomy["all_notes"][-3:]] == [
        "warmup-too-short",
        "normal-mean-moved",
        "run-too-short",
    ]
    assert tight.keys().isdisjoint({"warnings", "all_notes", "notes"})
    for holder in (answer, roomy):
        assert [note["message"] for note in holder["all_notes"]] == holder["warnings"]
        assert {note["severity"] for note in holder["all_notes"]} == {"warning"}


@pytest.mark.parametrize(
    ("station", "design", "is_plain"),
    [
        ({}, {}, True),
        ({"move_time": 2, "machine_cost": 9, "changeover_time": 0}, {}, True),
        ({"scrap_probability": 0.1}, {}, False),
        ({"machines": 2}, {}, False),
        ({"machines": 2}, {"machines": [1, 1, 1]}, True),
        ({}, {"machines": [1, 2, 1]}, False),
    ],
)
def test_a_description_says_whether_the_line_is_plain(api, station, design, is_plain):
    line = {"stations": [*LINE["stations"][:2], {"cycle_time": 5} | station]}
    assert api.post("/describe", json={"line": line, "design": DESIGN | design}).json["is_plain"] is is_plain


def jamming(probability, mean=40):
    return {"cycle_time": 5, "jam_probability": probability, "clear_time": exponential(mean)}


@pytest.mark.parametrize(
    ("stations", "size", "pallets", "place", "cause"),
    [
        ([{"cycle_time": 5}, {"cycle_time": 9}, jamming(0.001)], 3, 7, 1, "cycle"),
        ([{"cycle_time": 5}, {"cycle_time": 5}, jamming(0.05)], 3, 7, 2, "stops"),
        ([jamming(0.1)] * 4, 8, 20, None, "crew"),
        ([jamming(0.002)] * 4, 3, 2, None, "too_few_pallets"),
        ([jamming(0.004, 30)] * 6, 5, 36, None, "too_many_pallets"),
    ],
)
def test_the_bottleneck_and_its_cause(api, stations, size, pallets, place, cause):
    design = {"buffers": [size] * len(stations), "pallets": pallets}
    body = {"line": {"stations": stations}, "design": design, "run": {"length": 1e5}, "engine": "compiled"}
    found = api.post("/simulate", json=body).json["bottleneck"]
    assert found["cause"] == cause
    assert place in (None, found["index"])


def test_a_trace_covers_its_time_and_is_bounded(api):
    body = {"line": LINE, "design": DESIGN, "engine": "compiled", "run": {"length": 1e6, "replications": 1}}
    trace = api.post("/simulate", json=body | {"trace": {"length": 500}}).json["trace"]
    assert sorted(pallet for station in trace["stations"] for pallet in station["pallets"]) == list(range(7))
    for station in trace["stations"]:
        spans = station["spans"]
        assert [span["start"] for span in spans] + [3500] == [3000] + [span["end"] for span in spans]
    assert "ask for at most" in api.post("/simulate", json=body | {"trace": {"length": 9e5}}).json["detail"]
