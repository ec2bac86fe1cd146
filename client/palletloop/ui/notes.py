"""Notes as the page shows them: settings by their names on the page, and places by stations' names."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from flask import g, has_app_context

from ..domain.documents import Document
from ..domain.errors import ModelMismatch, PalletloopError, ServiceUnavailable
from ..domain.notes import Note
from ..domain.wording import Given, located, note, phrase
from ..inputs.scenario import OPTIONS
from .grid import fields

_ON_READING = {"columns": "Meaning", "ignore_columns": "Leave out"}
_LONGEST_LIST = 80  # characters
_IN_A_LIST = re.compile(r"[\w.]+\.(\w+)\[(\d+)\]")
_ONE_A_STATION = ("buffers", "machines", "min_buffer", "max_buffer")


def as_on_page(setting: str, value: Given) -> str:
    """Spell a setting as the page does, like “Repair time” as 10 min."""
    label = f"“{_label(setting)}”"
    if value is None or value == "True" or setting == "buffers":  # those are typed one by one
        return label
    if setting == "ignore_columns":
        if len(value) > _LONGEST_LIST:
            return f"each the meaning {label}"
        return f"“{value}” the meaning {label}"
    if setting == "columns" and isinstance(value, str):
        heading, _, meaning = value.rpartition("=")
        value = {heading: meaning}
    if isinstance(value, str):
        return f"{label} as {value}"
    if setting == "columns":
        return " and ".join(f"“{heading}” the meaning {_meaning(item)}" for heading, item in value.items())
    return f"{label} as " + ", ".join(f"{key} = {item}" for key, item in value.items())


def _label(name: str) -> str:
    """Return the page's label for a setting, a whole key, or a key within a row."""
    name = name.removeprefix(".")
    return _labels().get(name) or name.rpartition(".")[2].replace("_", " ").capitalize()


@cache
def _labels() -> dict[str, str | None]:
    labels = {setting: fields.label_of(setting) for setting in OPTIONS}
    labels |= {"set": phrase("grid-set-group"), "scale": phrase("grid-scale-group")}
    for grid in reversed(fields.grids().values()):  # of keys that are alike, a station's is meant
        labels[grid["key"]] = grid.get("title")
        for column in grid["columns"]:
            labels[column["key"]] = labels[column["key"].removeprefix(f"{grid['key']}[#].")] = column["label"]
    return labels | {field["key"]: field["label"] for field in fields.form_fields()} | _ON_READING


def _meaning(answer: str) -> str:
    """Return an answer like `cycle_time:min` as “Cycle time” in min."""
    key, _, unit = answer.partition(":")
    if unit:
        return f"“{_label(key)}” in {unit}"
    return f"“{_label(key)}”"


def for_page(notes: Iterable[Note]) -> list[Document]:
    """Return each note's document, with its `key` and its `text`, which leaves out the place."""
    return [_for_page(said) for said in dict.fromkeys(notes)]


def _for_page(said: Note) -> Document:
    place = said.place
    if not place:
        return said.to_dict() | {"key": None, "text": said.message}
    text = said.message.removeprefix(f"{located(place)}: ")
    document = said.to_dict() | {"key": place.key, "text": text}
    is_in_work = not (place.row or place.line or place.sheet or place.heading or place.setting)
    if place.key and is_in_work and text != said.message:
        where = _where(place.key)
        summary = said.summary.removeprefix(f"{located(place)}: ")
        return document | {"message": f"{where}: {text}", "summary": f"{where}: {summary}"}
    return document


def _where(key: str) -> str:
    """Return a key of the work as the user sees it, like "Press, Cycle time"."""
    found = _IN_A_LIST.match(key)
    if not found:
        return _label(key)
    items, place = found[1], int(found[2])
    column = _column_label(key.replace(f"[{place}]", "[#]", 1))
    if items in _ONE_A_STATION:
        items, column = "stations", column or _label(items)
    name = f"{_label(items)}, row {place + 1}"
    if has_app_context():
        with suppress(LookupError, TypeError):  # the work may have any shape
            name = str(g.get("scenario")["line"][items][place]["name"] or name)
    if column:
        return f"{name}, {column}"
    return name


def _column_label(key: str) -> str | None:
    """Return the label of the column that holds a key like `line.stations[#].cycle_time.mean`, if any."""
    holder = key
    while "#" in holder:
        if holder in _labels():
            return _labels()[holder]
        holder = holder.rpartition(".")[0]
    within_row = key.partition("[#].")[2]
    return _label(within_row.partition(".")[0]) or None


def failure(error: PalletloopError) -> Document:
    """Return an error for the browser, which asks again later if the service `is_down`."""
    notes = map(_with_blame, error.notes)
    return {"notes": for_page(notes), "is_down": isinstance(error, ServiceUnavailable | ModelMismatch)}


def _with_blame(said: Note) -> Note:
    """Return the note, or for a fault of the service, one that says that the user has nothing to mend."""
    if said.code == "http-failure":
        return note("page-service-fault", cause=said.message)
    return said
