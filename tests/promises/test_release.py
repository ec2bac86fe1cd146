"""Against every release, later code may only add. Stored files are in test_stored.py."""

import json
from operator import attrgetter

import pytest
import yaml

from tests.promises import snapshot
from tests.specs import Spec, types

RELEASES = sorted(snapshot.RELEASES.iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=attrgetter("name"))


def released(release, part):
    return json.loads((release / f"{part}.json").read_text())


@each_release
def test_every_flag_stays(release):
    now = snapshot.flags()
    for command, flags in released(release, "flags").items():
        assert set(flags) <= set(now[command]), command


@each_release
def test_every_exported_name_takes_what_it_took(release):
    now = snapshot.exports()
    for name, members in released(release, "exports").items():
        for member, old in members.items():
            assert member in now[name], (name, member)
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
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-9), path
    else:
        assert new == old, path


@pytest.fixture(scope="module")
def answers(client):
    return snapshot.answers(client)


@each_release
def test_seeded_answers_keep_their_numbers(release, answers):
    assert_within(released(release, "answers"), answers)


@pytest.mark.parametrize(
    "release", [release for release in RELEASES if (release / "program.py").exists()], ids=attrgetter("name")
)
def test_a_program_prints_what_it_printed(release, url, tmp_path):
    assert_within(released(release, "program"), snapshot.program_output(release, url, tmp_path))


# Sending one of these is not the same as leaving it out, so its default has moved to its description.
DESCRIBED_DEFAULTS = tuple(
    f".costs.{key}"
    for key in (
        *("hours_per_year", "hours_per_shift", "shifts_per_day", "days_per_year"),
        *("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour"),
        *("pallet", "floor_space", "conveyor", "assembly_value"),
    )
)


def assert_accepts_as_much(old, new, path):
    assert types(old) <= types(new), path
    if "default" in old and path.endswith(DESCRIBED_DEFAULTS):
        assert f"By default {old['default']:,g}." in new["description"], path
    elif "default" in old and path.endswith(".run"):  # generators fail on an object as a default
        assert {key: new["properties"][key]["default"] for key in old["default"]} == old["default"], path
    elif "default" in old:
        assert new.get("default") == old["default"], path
    assert set(new.get("required", ())) <= set(old.get("required", ())), path
    assert set(old.get("enum", ())) <= set(new.get("enum", ())), path
    for key in new.keys() & {"minimum", "minItems"}:
        assert new[key] <= old[key], (path, key)
    for key in new.keys() & {"maximum", "maxItems", "maxLength"}:
        assert new[key] >= old[key], (path, key)


def assert_gives_as_much(old, new, path):
    """An echo has its defaults filled in, so a key that had a default was always there."""
    as_sent = {"string"} if path.endswith(".run.seed") else set()  # text only for those who send text
    assert types(new) == types(old) | as_sent, path
    defaults = {key for key, schema in old.get("properties", {}).items() if "default" in schema}
    assert set(old.get("required", ())) | defaults <= set(new.get("required", ())), path


def assert_compatible(specs, schemas, assert_rule, path):
    old, new = (spec.resolved(schema) for spec, schema in zip(specs, schemas, strict=True))
    assert_rule(old, new, path)
    inner = [(key, schema, new["properties"][key]) for key, schema in old.get("properties", {}).items()]
    if "items" in old:
        inner.append(("items", old["items"], new["items"]))
    for kind in ("oneOf", "anyOf"):
        inner += [(kind, schema, new[kind][place]) for place, schema in enumerate(old.get(kind, ()))]
    for key, *pair in inner:
        assert_compatible(specs, pair, assert_rule, f"{path}.{key}")


@each_release
def test_every_route_takes_and_gives_what_it_did(release, api):
    old = Spec(yaml.load((release / "openapi.yaml").read_text("utf-8"), yaml.CSafeLoader))
    new = Spec(api.get("/openapi.json").json)
    for path, methods in old["paths"].items():
        for method, before in methods.items():
            now = new["paths"][path][method]
            bodies = [
                (assert_gives_as_much, response, now["responses"][status])
                for status, response in before["responses"].items()
            ]
            if method == "post":
                bodies.append((assert_accepts_as_much, before["requestBody"], now["requestBody"]))
            for assert_rule, *both in bodies:
                for kind in both[0]["content"]:
                    schemas = [body["content"][kind]["schema"] for body in both]
                    assert_compatible((old, new), schemas, assert_rule, path)
