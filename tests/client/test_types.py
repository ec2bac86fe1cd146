"""What `palletloop` exports, and how its types turn into JSON and back."""

import inspect
import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import palletloop
from palletloop import Design, Interval, Optimization, RequestRefused, load_result
from tests.lines import SCENARIO

STORED = Path(__file__).parent / "stored" / "result-1.json"


def types_in(hint):
    if inspect.isclass(hint) and hint.__module__.startswith("palletloop."):
        yield hint
    for part in hint if isinstance(hint, list) else get_args(hint):
        yield from types_in(part)


def test_every_type_that_a_user_meets_is_exported():
    exported = {name: getattr(palletloop, name) for name in palletloop.__all__}
    assert all(getattr(kind, "__name__", name) == name for name, kind in exported.items())
    for kind in filter(inspect.isclass, exported.values()):
        public = [name for name in dir(kind) if name[0] != "_" and name != "dispatcher"]
        members = [getattr(kind, name, None) for name in public]
        code = [getattr(member, "fget", getattr(member, "__func__", member)) for member in members]
        for owner in [kind, *filter(inspect.isfunction, code)]:
            for met in types_in(list(get_type_hints(owner).values())):
                assert exported.get(met.__name__) is met, f"{met} in {owner}"


def test_a_stored_search_is_written_again_from_its_fields_alone():
    stored = load_result(STORED)
    rebuilt = replace(stored.answer, document={})
    earlier = {"all_notes": [note.to_dict() for note in rebuilt.all_notes]} | stored.document
    assert rebuilt.document == {key: earlier[key] for key in stored.answer.document}
    assert replace(rebuilt, notes=("New",)).document["notes"] == ["New"]


def test_a_new_field_is_read_and_written_and_may_be_missing():
    @dataclass(frozen=True)
    class Later(Optimization):
        payback: Interval | None = None
        spares: tuple[Design, ...] = field(default=())

    earlier = Later.from_dict(load_result(STORED).answer.document)
    assert (earlier.payback, "payback" in earlier.document) == (None, False)
    later = replace(earlier, payback=Interval(2.0), spares=(Design([1, 2, 3], 4),))
    assert Later.from_dict(json.loads(json.dumps(later.document))) == later


def test_describe_gives_the_capacity_and_why_a_design_cannot_run(client):
    facts = client.describe(SCENARIO, Design([1, 1, 1], 50))
    assert facts.capacity == client.simulate(SCENARIO, engine="compiled").capacity
    assert [station.next for station in facts.stations] == [1, 2, 0]
    assert "50 pallets" in facts.reason
    assert client.describe(SCENARIO).reason is None


def test_advice_on_a_design_that_cannot_run_names_where_it_was_written(client):
    with pytest.raises(RequestRefused, match=r"^`pallets`: 50 pallets"):
        client.advise(SCENARIO, pallets=50)
