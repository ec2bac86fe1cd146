"""Against the last release, later code may only add. Stored files are in tests/client/test_storage.py."""

import json

import pytest
import yaml

from tests.promises import snapshot


def released(name):
    return json.loads((snapshot.RELEASE / f"{name}.json").read_text())


def test_every_flag_stays():
    now = snapshot.flags()
    for command, flags in released("flags").items():
        assert set(flags) <= set(now[command]), command


def test_every_exported_name_takes_what_it_took():
    now = snapshot.exports()
    for name, members in released("exports").items():
        for member, old in members.items():
            new = now[name][member]
            if old:
                assert new["positional"][: len(old["positional"])] == old["positional"], (name, member)
                assert set(old["keywords"]) <= {*new["keywords"], *new["positional"]}, (name, member)
                assert set(new["required"]) <= set(old["required"]), (name, member)


def assert_within(old, new, path=""):
    if isinstance(old, dict):
        for key, value in old.items():
            assert_within(value, new[key], f"{path}.{key}")
    elif isinstance(old, list):
        for place, pair in enumerate(zip(old, new, strict=True)):
            assert_within(*pair, f"{path}[{place}]")
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), path


def test_seeded_answers_keep_their_numbers(client):
    assert_within(released("answers"), snapshot.answers(client))


class Spec(dict):
    def resolved(self, schema):
        own = {key: value for key, value in schema.items() if key != "$ref"}
        return self["components"]["schemas"][schema["$ref"].split("/")[-1]] | own if "$ref" in schema else own


def assert_compatible(specs, schemas, is_request, path):
    old, new = (spec.resolved(schema) for spec, schema in zip(specs, schemas, strict=True))
    assert (new.get("type"), new.get("default")) == (
        old.get("type"),
        old.get("default", new.get("default")),
    ), path
    if is_request:
        assert set(new.get("required", ())) <= set(old.get("required", ())), path
        assert set(old.get("enum", ())) <= set(new.get("enum", ())), path
        for key, sign in {
            "minimum": 1,
            "minItems": 1,
            "maximum": -1,
            "maxItems": -1,
            "maxLength": -1,
        }.items():
            assert key not in new or sign * new[key] <= sign * old[key], (path, key)
    else:  # an echo has its defaults filled in
        defaults = {key for key, own in new.get("properties", {}).items() if "default" in own}
        assert set(old.get("required", ())) <= set(new.get("required", ())) | defaults, path
    inner = [(key, own, new["properties"][key]) for key, own in old.get("properties", {}).items()]
    inner += [("items", old["items"], new["items"])] if "items" in old else []
    for kind in ("oneOf", "anyOf"):
        inner += [(kind, own, new[kind][place]) for place, own in enumerate(old.get(kind, ()))]
    for key, *pair in inner:
        assert_compatible(specs, pair, is_request, f"{path}.{key}")


def test_every_route_takes_and_gives_what_it_did(api):
    old = Spec(yaml.load((snapshot.RELEASE / "openapi.yaml").read_text("utf-8"), yaml.CSafeLoader))
    new = Spec(api.get("/openapi.json").json)
    for path, methods in old["paths"].items():
        for method, operation in methods.items():
            pair = operation, new["paths"][path][method]
            bodies = [
                (False, [own["responses"][status] for own in pair]) for status in operation["responses"]
            ]
            bodies += [(True, [own["requestBody"] for own in pair])] if method == "post" else []
            for is_request, both in bodies:
                for kind in both[0]["content"]:
                    schemas = [body["content"][kind]["schema"] for body in both]
                    assert_compatible((old, new), schemas, is_request, path)
