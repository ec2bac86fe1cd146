"""The descriptions from which the page's grids and forms are made."""

import re

import pytest

from palletloop.inputs import keys
from palletloop.ui.grid.fields import Field, form_fields, grids, label_of

COLUMNS = [column for grid in grids().values() for column in grid["columns"]]
FIELDS = [*COLUMNS, *form_fields()]


def keys_under(path, reader):
    """Yield the key of every value that this reader takes."""
    inner = getattr(reader, "args", [None])[0]
    if isinstance(inner, dict):
        for name, part in inner.items():
            yield from keys_under(f"{path}.{name}", part)
    elif inner:
        yield from keys_under(path, inner)
    else:
        yield path


def test_every_key_of_a_scenario_has_a_column_or_a_field():
    wanted = {
        key
        for section, readers in keys.SECTIONS.items()
        for name, reader in readers.items()
        for key in keys_under(f"{section}.{name}", reader)
    }
    wanted -= {"line.teams", "line.products"}
    wanted |= {f"line.teams.{name}" for name in keys.TEAM}
    wanted |= {f"line.products.{name}" for name in ("name", "batch", "share")}
    wanted |= {f"line.stations.uncertainty.{name}" for name in ("stops", "duration")}
    offered = {field.get(name) for field in FIELDS for name in ("key", "overruled_by")} - {None}

    assert {re.sub(r"\[#\]|\.[*@]", "", key) for key in offered} == wanted


def test_fields_say_only_what_the_page_understands():
    column_keys = {column["key"] for column in COLUMNS}
    for field in FIELDS:
        assert Field.__required_keys__ <= field.keys() <= Field.__annotations__.keys()
        assert column_keys.issuperset(field.get("brings", ()))


def test_the_defaults_shown_are_those_used(client):
    station = {"name": "Press", "cycle_time": "6 s", "jam_probability": "3%", "clear_time": "36 s"}
    bare = {
        "line": {"stations": [station, station | {"name": "Pack"}]},
        "design": {"buffers": 2, "pallets": 3},
        "costs": {"required_rate": "900/h", "penalty_per_unit": 1},
        "run": {"length": "2 h"},
        "search": {},
    }
    spelt_out = {section: dict(values) for section, values in bare.items()}
    for field in form_fields():
        if "default" in field:
            section, key = field["key"].split(".")
            spelt_out[section][key] = field["default"]

    assert client.cost(spelt_out).total == client.cost(bare).total


@pytest.mark.parametrize(
    ("setting", "label"),
    [("penalty", "Lost margin"), ("buffers", "Buffer"), ("operators", "Technicians"), ("sheet", None)],
)
def test_a_setting_is_known_by_its_label(setting, label):
    assert label_of(setting) == label
