"""Tells what kind of file a scenario is in, and reads it."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..domain.documents import Document
from ..domain.errors import ScenarioError, StorageError
from ..domain.notes import Note, Place, notes_in
from ..domain.wording import located, note, phrase
from .arguments import is_frame
from .findings import placed
from .grid import Grid
from .source import Source
from .stored import RESULT, read_versioned
from .text import decode, read_bytes

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SCENARIO_SUFFIXES = (".yaml", ".yml", ".json")
_SCENARIO_START = re.compile(r"\A\s*\{|^line: *(\{|#|$)", re.MULTILINE)


class TableChoices(NamedTuple):
    sheet: str | None = None
    encoding: str | None = None
    ignore_columns: tuple[str, ...] = ()

    @classmethod
    def of(cls, options: Document) -> "TableChoices":
        for name in ("sheet", "encoding"):
            if not isinstance(options.get(name), str | None):
                raise ScenarioError(note("choice-is-no-text", Place(setting=name)))
        return cls(options.get("sheet"), options.get("encoding"), headings_in(options.get("ignore_columns")))


def headings_in(named: str | Iterable[str] | None) -> tuple[str, ...]:
    if isinstance(named, str):
        return (named,)
    if not isinstance(named, Iterable | None):
        raise ScenarioError(note("ignored-columns-are-no-headings", Place(setting="ignore_columns")))
    return tuple(map(str, named or ()))


def read_source(path: Path, choices: TableChoices) -> Source:
    """Read a file by its content more than its name, since exports are often text that is named .xls."""
    if path.is_dir() and (path / "result.json").exists():
        path = path / "result.json"
    content, notes = _open(path, choices.encoding)
    if isinstance(content, str) and (
        path.suffix.lower() in _SCENARIO_SUFFIXES or _SCENARIO_START.search(content)
    ):
        from .scenario_file import read_scenario_file

        source = read_scenario_file(path, content)
        if "format" in source.document:
            return _stored_scenario(path)
        return with_table(replace(source, notes=(*notes, *source.notes)), path.parent, choices)
    return _read_table(path, content, notes, choices)


def _open(path: Path, encoding: str | None) -> tuple[bytes | str, list[Note]]:
    """Return a workbook's bytes, or else the file's text, and any notes on decoding it."""
    content = read_bytes(path)
    if content.startswith(WORKBOOK_MARKS):
        return content, []
    return decode(content, path, encoding)


def _stored_scenario(path: Path) -> Source:
    stored = read_versioned(path, RESULT)
    if not all(isinstance(stored.get(key), dict) for key in ("scenario", "settings")):
        raise StorageError(note("stored-file-without-scenario", Place(str(path))))
    return Source(
        str(path),
        stored["scenario"],
        notes=notes_in(stored, "scenario_all_notes", "scenario_notes"),
        resolved=("",),
        settings=stored["settings"] if stored.get("command") == "optimize" else {},
    )


def read_table(table: Any, choices: TableChoices, is_alone: bool = True) -> Source:
    """Read the stations from a path or a DataFrame."""
    if not is_frame(table):
        return _read_table(table, *_open(table, choices.encoding), choices, is_alone)
    from .data_frame import NAME, read_frame

    return _read_table(Path(NAME), read_frame(table), [], choices)


def _read_table(
    path: Path, content: bytes | str | Grid, notes: list[Note], choices: TableChoices, is_alone: bool = True
) -> Source:
    """Read demand and prices too if the table `is_alone`. A scenario that names it gives them itself."""
    from .delimited import read_delimited
    from .tables.reader import read_stations
    from .terms_sheet import with_terms

    terms, teams = None, None
    if isinstance(content, bytes):
        from .workbook import read_workbook

        grid, terms, teams = read_workbook(path, content, choices.sheet)
    elif choices.sheet:
        raise ScenarioError(note("sheet-of-no-workbook", Place(str(path))))
    elif isinstance(content, Grid):
        grid = content
    else:
        grid = read_delimited(path, content)
    if terms and not is_alone:
        unread = note("terms-sheet-not-used", file=path.name, sheet=terms.grid.sheet)
        notes = [placed(unread, Place(str(path), terms.grid.sheet))]
    try:
        table = read_stations(path, grid, choices.ignore_columns)
    except ScenarioError as error:
        table = _without_stations(str(path), error.notes)
    table = replace(table, notes=(*notes, *table.notes))
    if teams:
        values, about_teams = teams.read(path)
        if not any(
            "worker" in keys or "cleared_by" in keys for keys in table.written("line", "stations") or ()
        ):
            values, about_teams = (), (note("teams-sheet-not-used", Place(path.name, teams.grid.sheet)),)
        table = replace(table, teams=table.teams + values, notes=table.notes + about_teams)
    table = replace(table, table=table)
    if terms and is_alone:
        return with_terms(table, path, terms)
    return table


def _without_stations(name: str, notes: Iterable[Note]) -> Source:
    """Return a table that could not be made out, so that the rest of the scenario is still read."""
    notes = [
        replace(found, place=replace(found.place or Place(name), key="line.stations")) for found in notes
    ]
    return Source(name, {"line": {}}, {"line.stations": Place(name)}, tuple(notes))


def with_table(source: Source, folder: Path, choices: TableChoices) -> Source:
    """Return the source with the stations of the table that it names, if it names one.

    What the scenario itself says of buffers, layout and products wins, but not what an earlier table said.
    """
    line = source.document.get("line")
    if not (isinstance(line, dict) and names_table(line.get("stations"))):
        return source
    table = _named_table(line["stations"], source.place_of("line.stations"), folder, choices)
    earlier = source.table or Source("", {"line": {}})
    stated = {
        key: value
        for key, value in line.items()
        if key != "stations" and earlier.document["line"].get(key) != value
    }
    origins = {key: place for key, place in source.origins.items() if not key.startswith("line.stations")}
    return replace(
        table,
        name=source.name,
        settings=source.settings,
        resolved=source.resolved + table.resolved,
        document=source.document | {"line": table.document["line"] | stated},
        origins=table.origins | origins,
        notes=tuple(kept for kept in source.notes if kept not in earlier.notes) + table.notes,
    )


def _named_table(stations: Any, place: Place, folder: Path, choices: TableChoices) -> Source:
    """Read the table that `stations` is, or points to with `{file, sheet, encoding, ignore_columns}`."""
    pointer = dict(stations) if isinstance(stations, dict) else {"file": stations}
    file, ignored = pointer.pop("file"), pointer.pop("ignore_columns", None) or []
    if isinstance(file, os.PathLike):
        file = os.fspath(file)
    texts = [*pointer.values(), *(ignored if isinstance(ignored, list) else [ignored])]
    is_text = all(isinstance(text, str) for text in texts) and (isinstance(file, str) or is_frame(file))
    if pointer.keys() - set(TableChoices._fields) or not is_text:
        return _without_stations("", [note("table-badly-named", place)])
    if isinstance(file, str):
        file = folder / file.replace("\\", "/")
    choices = TableChoices(
        choices.sheet or pointer.get("sheet"),
        pointer.get("encoding") or choices.encoding,
        choices.ignore_columns + headings_in(ignored),
    )
    try:
        return read_table(file, choices, is_alone=False)
    except ScenarioError as error:
        named_in = phrase("table-named-in", where=located(place))
        errors = [replace(found, message=f"{found.message} {named_in}") for found in error.notes]
        return _without_stations("", errors)


def names_table(stations: object) -> bool:
    if isinstance(stations, dict):
        return "file" in stations
    return isinstance(stations, str | os.PathLike) or is_frame(stations)
