"""Describes every column and form field, from the two data files here. The browser draws and edits by it."""

from functools import cache
from importlib.resources import files
from typing import Required, TypedDict

import yaml

from ...domain.documents import Document
from ...domain.wording import phrase
from ...inputs.keys import UPGRADE_SCALES, UPGRADE_SETS
from ...inputs.scenario import OPTIONS

_SECTIONS = ("line.", "design.", "costs.", "search.", "run.")
_USUAL_CHANGES = ("set.cycle_time", "scale.jam_probability")  # shown until there are upgrades


class Field(TypedDict, total=False):
    """A column, or a field of a form.

    In a `key`, # stands for the row's place, @ for the row's name, and * for each product's name.
    """

    key: Required[str]
    label: Required[str]
    kind: Required[str]  # how it is typed; values.js has each kind's units
    hint: str
    unit: str  # of a bare number, if not the kind's first
    takes_rates: bool  # a time may be given as a rate
    per: str  # words that follow the unit
    default: str
    choices: dict[str, str]  # each value's words
    among: str  # the grid whose names are suggested
    overruled_by: str  # a key that is shown and edited in its place, wherever that has a value
    starts: str  # the spread of a newly typed time: a distribution, or "kept" for the station's
    fill: str  # for the empty places of a list that must have a number for every station
    group: str
    always: bool  # it cannot be removed
    usual: bool  # it is shown at first, unless the column `instead` is in use
    instead: str
    quiet: bool  # its values alone do not bring it up
    offer: str  # the words of a button that adds it
    brings: list[str]  # the columns that are added with it


def _read(name: str) -> Document:
    document: Document = yaml.safe_load(files(__package__).joinpath(name).read_bytes())
    return document


@cache
def forms() -> Document:
    """Return each card's groups of fields."""
    cards = _read("forms.yaml")
    for groups in cards.values():
        for group in groups:
            group["fields"] = [{"key": key, **field} for key, field in group["fields"].items()]
    return cards


@cache
def grids() -> Document:
    """Return each grid, with its `columns`."""
    described = _read("columns.yaml")
    described["upgrades"]["groups"] |= _changes(described["stations"]["groups"])
    for grid in described.values():
        grid["columns"] = [
            _column(grid["key"], name, column | {"group": group})
            for group, columns in grid.pop("groups").items()
            for name, column in columns.items()
        ]
    return described


def _column(rows: str, name: str, column: Document) -> Document:
    """Return the column with whole keys in place of those that start at its row."""
    if "instead" in column:
        column["instead"] = _whole_key(rows, column["instead"])
    brings = [_whole_key(rows, other) for other in column.get("brings", ())]
    return column | {"key": _whole_key(rows, name), "brings": brings}


def _whole_key(rows: str, name: str) -> str:
    if name.startswith(_SECTIONS):
        return name
    return f"{rows}[#].{name}"


def _changes(station_groups: Document) -> Document:
    """Return an upgrade's columns for each value of a station that it can set, and can scale."""
    set_columns: Document = {}
    scale_columns: Document = {}
    for columns in station_groups.values():
        for name, column in columns.items():
            label = column["label"]
            if name.removesuffix(".*") in UPGRADE_SETS:
                new = {key: column[key] for key in column.keys() & {"kind", "unit", "takes_rates"}}
                new |= {"label": phrase("grid-set-label", label=label), "hint": phrase("grid-set-hint")}
                if column["kind"] == "spread" and "*" not in name:
                    new["starts"] = "kept"
                set_columns[f"set.{name}"] = new
            if name in UPGRADE_SCALES:
                words = {"label": phrase("grid-scale-label", label=label), "hint": phrase("grid-scale-hint")}
                scale_columns[f"scale.{name}"] = {
                    "kind": "factor",
                    "unit": phrase("grid-scale-unit"),
                    **words,
                }
    for name in _USUAL_CHANGES:
        (set_columns | scale_columns)[name]["usual"] = True
    return {phrase("grid-set-group"): set_columns, phrase("grid-scale-group"): scale_columns}


def form_fields() -> list[Field]:
    """Return the fields of all forms."""
    return [field for groups in forms().values() for group in groups for field in group["fields"]]


def label_of(setting: str) -> str | None:
    """Return the label under which the page asks for one of the SDK's keywords, or None if it does not."""
    key = ".".join(OPTIONS.get(setting, ()))
    labels = {column["key"].removesuffix("[#]"): column["label"] for column in grids()["stations"]["columns"]}
    labels |= {grid["key"]: grid.get("title") for grid in grids().values()}
    labels |= {field["key"]: field["label"] for field in form_fields()}
    return labels.get(key)
