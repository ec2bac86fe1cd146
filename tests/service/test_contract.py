"""Generated clients send defaults and nulls, refuse what the spec does not list, and round large integers."""

import json
from copy import deepcopy

import pytest

from palletloop_service.web.app import create_app
from palletloop_service.web.settings import Settings
from tests.lines import COSTS, DESIGN, LINE, exponential
from tests.specs import Spec, types

LARGEST_EXACT = 2**53 - 1
SHORT = {"length": 2000, "warmup": 100, "replications": 4}
QUICK = {"line": LINE, "design": DESIGN, "run": SHORT, "engine": "compiled"}


@pytest.fixture(scope="module")
def spec(api):
    return Spec(api.get("/openapi.json").json)


def post(api, path, body):
    answer = api.post(path, json=body)
    assert answer.status_code == 200, answer.json
    return answer.json


def variations(spec, schema, example, tried):
    """Yield the example with one key left out, or one number added, for each key that is not yet `tried`."""
    body = json.loads(json.dumps(example))
    for given, keys in list(spec.objects(schema, body)):
        for key, inner in keys.items():
            if (tuple(keys), key) in tried:
                continue
            tried.add((tuple(keys), key))
            if key in given:
                value = given.pop(key)
                yield deepcopy(body)
                given[key] = value
            elif {"minimum", "maximum"} <= inner.keys():
                given[key] = min(max(2, inner["minimum"]), inner["maximum"])
                yield deepcopy(body)
                del given[key]


def test_defaults_and_nulls_change_no_answer_on_any_route(api, spec):
    for path, request in spec.requests().items():
        expected = post(api, path, request["example"])
        for fill in (spec.with_defaults, spec.with_nulls):
            body = fill(request["schema"], request["example"])
            spec.validate(request["schema"], body)
            assert post(api, path, body) == expected, (path, fill.__name__)


@pytest.mark.slow
def test_nor_do_they_beside_any_other_key(api, spec):
    tried, statuses = set(), []
    for path, request in spec.requests().items():
        example = request["example"]
        if "engine" in spec.resolved(request["schema"])["properties"]:
            example = example | {"engine": "compiled", "run": SHORT}
        for body in variations(spec, request["schema"], example, tried):
            expected = api.post(path, json=body)
            statuses.append(expected.status_code)
            assert api.post(path, json=spec.with_defaults(request["schema"], body)).json == expected.json
            nulled = api.post(path, json=spec.with_nulls(request["schema"], body))
            assert nulled.status_code == expected.status_code, (path, body)
            if expected.status_code == 200:  # a required key is refused as null, not as missing
                assert nulled.json == expected.json, (path, body)
    assert statuses.count(200) > 50


@pytest.mark.parametrize("costs", [{"shifts_per_day": 2}, {"hours_per_year": 4000}])
def test_the_defaults_overrule_neither_the_shifts_nor_the_hours(api, spec, costs):
    body = QUICK | {"costs": COSTS | costs}
    filled = spec.with_defaults(spec.requests()["/cost"]["schema"], body)
    assert post(api, "/cost", filled) == post(api, "/cost", body)


def test_the_spec_lets_every_optional_key_be_null_and_keeps_requests_strict(spec):
    for request in spec.requests().values():
        for schema in spec.within(request["schema"]):
            assert "properties" not in schema or schema["additionalProperties"] is False
            for key, inner in schema.get("properties", {}).items():
                takes_null = any("null" in types(spec.resolved(form)) for form in inner.get("oneOf", [inner]))
                assert takes_null == (key not in schema.get("required", ())), key


def test_null_is_passed_over_inside_times_and_designs_of_a_batch(api):
    def answer(time, by_product, design):
        station = {"cycle_time": time, "cycle_times": {"A": time} | by_product}
        products = [{"name": "A", "batch": 2}, {"name": "B", "batch": 2}]
        line = {"stations": [*LINE["stations"][:2], station], "products": products}
        return post(api, "/cost/batch", {"line": line, "designs": [design], "costs": COSTS, "run": SHORT})

    nulled = answer(
        exponential(5) | {"sd": None}, {"B": None}, DESIGN | {"operators": None, "machines": None}
    )
    assert nulled == answer(exponential(5), {}, DESIGN)


def test_an_unknown_key_is_refused_even_if_null(api):
    assert 'did you mean "trace"' in api.post("/simulate", json=QUICK | {"trase": None}).json["detail"]
    line = {"stations": [{"cycle_time": exponential(5) | {"sdd": None}}] * 3}
    assert "but got" in api.post("/simulate", json=QUICK | {"line": line}).json["detail"]


def test_answers_are_open_to_new_keys_and_words(spec):
    for methods in spec["paths"].values():
        for route in methods.values():
            for response in route["responses"].values():
                (content,) = response["content"].values()
                for schema in spec.within(content["schema"]):
                    assert schema.get("additionalProperties") is not False
    for name, schema in spec["components"]["schemas"].items():
        if name in ("Bottleneck", "Span", "Doubt"):
            assert not any("enum" in inner for inner in spec.within(schema))
    assert "`blocked`" in spec["components"]["schemas"]["Span"]["properties"]["state"]["description"]


def test_a_name_may_be_a_number(api, spec):
    def body(tester, repair, product):
        stations = [
            {"name": tester, "cycle_time": 5, "rework_probability": 0.1, "cycle_times": {"7": 6}},
            {"name": repair, "cycle_time": 9, "rework_for": tester, "return_to": tester},
            {"name": "Pack", "cycle_time": 5},
        ]
        products = [{"name": product, "batch": 2}, {"name": "B", "batch": 2}]
        return QUICK | {
            "line": {"stations": stations, "products": products},
            "design": DESIGN | {"pallets": 4},
        }

    spec.validate(spec.requests()["/simulate"]["schema"], body(10, 10.5, 7.0))
    assert post(api, "/simulate", body(10, 10.5, 7.0)) == post(api, "/simulate", body("10", "10.5", "7"))
    assert "must be text or a number" in api.post("/simulate", json=body(True, 2, 7)).json["detail"]


def largest_integer(document):
    found = [0]
    json.loads(json.dumps(document), parse_int=lambda digits: found.append(abs(int(digits))))
    return max(found)


def test_a_large_seed_may_be_text_and_comes_back_as_it_was_sent(api):
    seed = 2**63 - 1
    as_text, as_number = (
        post(api, "/simulate", QUICK | {"run": SHORT | {"seed": sent}}) for sent in (str(seed), seed)
    )
    assert (as_text["run"].pop("seed"), as_number["run"].pop("seed")) == (str(seed), seed)
    assert as_text == as_number
    assert largest_integer(as_text) <= LARGEST_EXACT
    for wrong in (str(2**63), "-1", "1.5", "", "1\n", "\N{ARABIC-INDIC DIGIT ONE}"):
        refusal = api.post("/simulate", json=QUICK | {"run": {"seed": wrong}}).json
        assert refusal["errors"][0]["field"] == "run.seed"


def test_the_records_of_a_very_long_run_survive_javascript(api):
    stations = [{"cycle_time": exponential(1e6)}, {"cycle_time": exponential(2e6)}]
    design, run = {"buffers": [20, 20], "pallets": 30}, {"length": 4e9, "replications": 4}
    body = {"line": {"stations": stations}, "design": design, "run": run, "engine": "compiled"}
    records, whole = post(api, "/records", body)["records"], post(api, "/simulate", body)
    assert whole["buffers"][1]["mean_content"] * 4e15 > LARGEST_EXACT
    assert largest_integer(records) <= LARGEST_EXACT
    assert post(api, "/simulate", body | {"records": records}) == whole
    unsplit = [
        [high * 2**32 + low for high, low in zip(row[1::2], row[2::2], strict=True)] for row in records
    ]
    assert post(api, "/simulate", body | {"records": unsplit}) == whole  # as earlier releases gave them
    cut = api.post("/simulate", json=body | {"records": [row[:-1] for row in records]})
    assert "records[0]: is cut short" in cut.json["detail"]


def test_so_do_the_limits_and_the_spec(spec):
    unlimited = create_app(Settings(max_work_compiled=10**30, max_body_bytes=2**60)).test_client()
    assert largest_integer([unlimited.get("/info").json, spec]) == LARGEST_EXACT
