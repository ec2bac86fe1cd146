"""Tells what kind of file a scenario is in, and reads it."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..domain.errors import ScenarioError, StorageError
from ..domain.notes import Note, Place, notes_in
from ..domain.reading import Reading, Upload
from ..domain.wording import located, note, phrase
from .arguments import is_frame
from .grid import MOST_COLUMNS, MOST_ROWS, Cell, Grid
from .keys import STATION
from .overrules import NO_OVERRULES, Overrules
from .source import Source, Stated, without_stations
from .stored import RESULT, read_versioned
from .text import decode, read_bytes

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SCENARIO_SUFFIXES = (".yaml", ".yml", ".json")
_ON_READING = {"sheet", "encoding", "ignore_columns", "columns", "time_unit"}  # beside a scenario's `file`
_SCENARIO_START = re.compile(r"\A\s*\{|^line: *(\{|#|$)", re.MULTILINE)


def read_source(file: Path | Upload, overrules: Overrules) -> Source:
    """Read a file by its content more than its name, since exports are often text that is named .xls."""
    if isinstance(file, Path) and file.is_dir() and (file / "result.json").exists():
        file = file / "result.json"
    path, content, notes = _open(file, overrules.encoding)
    if isinstance(content, str) and (
        path.suffix.lower() in _SCENARIO_SUFFIXES or _SCENARIO_START.search(content)
    ):
        from .scenario_file import read_scenario_file

        source = read_scenario_file(path, content)
        if isinstance(file, Upload) and (
            "format" in source.document or names_table(source.written("line", "stations"))
        ):
            raise ScenarioError(note("upload-needs-other-files", Place(file.name)))
        if "format" in source.document:
            return _stored_scenario(path)
        return with_table(replace(source, notes=(*notes, *source.notes)), path.parent, overrules)
    return _read_table(path, content, notes, overrules)


def _open(file: Path | Upload, encoding: str | None) -> tuple[Path, bytes | str, list[Note]]:
    """Return the file's name, a workbook's bytes or else its text, and any notes on decoding it."""
    path, content = (Path(file.name), file.content) if isinstance(file, Upload) else (file, read_bytes(file))
    if isinstance(content, str) or content.startswith(WORKBOOK_MARKS):
        return path, content, []
    return path, *decode(content, path, encoding)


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


def read_table(table: Any, overrules: Overrules, is_alone: bool = True) -> Source:
    """Read the stations from a path, an upload or a DataFrame."""
    if not is_frame(table):
        return _read_table(*_open(table, overrules.encoding), overrules, is_alone)
    from .data_frame import NAME, read_frame

    return _read_table(Path(NAME), read_frame(table), [], overrules)


def _read_table(
    path: Path, content: bytes | str | Grid, notes: list[Note], overrules: Overrules, is_alone: bool = True
) -> Source:
    """Read demand and prices too if the table `is_alone`. A scenario that names it gives them itself."""
    from .delimited import read_delimited
    from .plant.plan import with_terms
    from .plant.terms_sheet import terms_around
    from .tables.reader import read_stations

    if isinstance(content, bytes):
        from .plant.book import Book

        return Book(path, content, overrules).source(with_plan=is_alone)
    if overrules.sheet_name:
        raise ScenarioError(note("sheet-of-no-workbook", Place(str(path))))
    grid = content if isinstance(content, Grid) else read_delimited(path, content)
    table = read_stations(path, grid, overrules)
    sheets = table.reading.sheets if table.reading else ()
    values, said = list[Stated](), list[Note]()
    if table.around:
        sheet, values, said = terms_around(path, table.around, sheets[0], overrules, () if is_alone else None)
        sheets = (sheet,)
        table = replace(table, reading=Reading(sheets, overrules.time_unit))
    table = replace(table, notes=(*notes, *table.notes, *overrules.misfits(str(path), sheets)))
    return with_terms(replace(table, notes=(*table.notes, *said), table=table), values)


def with_table(source: Source, folder: Path, overrules: Overrules) -> Source:
    """Return the source with the stations of the table that it names or lists, if it does.

    What the scenario itself says of buffers, layout and products wins, but not what an earlier table said.
    """
    source = _with_stations_in_line(source)
    stations = source.written("line", "stations")
    overrules = overrules.with_mix(source.written("line", "products"))
    if listed := _listed_table(stations, overrules):
        table = _read_table(Path(source.name), listed, [], overrules)
    elif names_table(stations):
        table = _named_table(stations, source.place_of("line.stations"), folder, overrules)
    elif overrules != NO_OVERRULES:
        return replace(source, notes=(*source.notes, note("no-table-to-overrule", Place(source.name))))
    else:
        return source
    line = source.document["line"]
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
        plan=source.plan,
        resolved=source.resolved + table.resolved,
        document=source.document | {"line": table.document["line"] | stated},
        origins=table.origins | origins,
        notes=tuple(kept for kept in source.notes if kept not in earlier.notes) + table.notes,
    )


def _named_table(stations: Any, place: Place, folder: Path, overrules: Overrules) -> Source:
    """Read the table that `stations` is, or points to with its `file` and options on how to read it."""
    pointer = dict(stations) if isinstance(stations, dict) else {"file": stations}
    file, ignored = pointer.pop("file"), pointer.get("ignore_columns") or []
    texts = [pointer.get("sheet", ""), pointer.get("encoding", "")]
    texts += ignored if isinstance(ignored, list) else [ignored]
    is_table = isinstance(file, str | os.PathLike | Upload) or is_frame(file)
    if pointer.keys() - _ON_READING or not is_table or not all(isinstance(text, str) for text in texts):
        return without_stations("", [note("table-badly-named", place)])
    if isinstance(file, str | os.PathLike):
        file = folder / os.fspath(file).replace("\\", "/")
    try:
        return read_table(file, overrules.over(Overrules.of(pointer)), is_alone=False)
    except ScenarioError as error:
        named_in = phrase("table-named-in", where=located(place))
        errors = [replace(found, message=f"{found.message} {named_in}") for found in error.notes]
        return without_stations("", errors)


def names_table(stations: object) -> bool:
    if isinstance(stations, dict):
        return "file" in stations
    return isinstance(stations, str | os.PathLike | Upload) or is_frame(stations)


def _with_stations_in_line(source: Source) -> Source:
    """Return the source with `stations` that stand at its top moved into its `line`."""
    document = dict(source.document)
    line = document.get("line") or {}
    if "stations" not in document or not isinstance(line, dict) or "stations" in line:
        return source
    document["line"] = line | {"stations": document.pop("stations")}
    moved = {f"line.{key}": place for key, place in source.origins.items() if key.startswith("stations")}
    return replace(source, document=document, origins=source.origins | moved)


def _listed_table(stations: Any, overrules: Overrules) -> Grid | None:
    """Return the stations as a table, or None if they have a scenario's keys, even misspelt ones."""
    if not isinstance(stations, list) or not all(isinstance(station, dict) for station in stations):
        return None
    keys = list(dict.fromkeys(key for station in stations for key in station))
    unknown = [str(key) for key in keys if key not in STATION]
    if not any(_is_heading(key, overrules) for key in unknown):
        return None
    values = [[station.get(key) for key in keys] for station in stations]
    is_flat = all(isinstance(value, str | int | float | None) for row in values for value in row)
    if not is_flat or len(values) > MOST_ROWS or len(keys) > MOST_COLUMNS:
        return None
    rows: list[list[Cell]] = [list(map(str, keys)), *(list(map(_cell, row)) for row in values)]
    return Grid(rows, mark=".", row_labels=("of headings", *map(str, range(1, len(rows)))))


def _is_heading(key: str, overrules: Overrules) -> bool:
    from .tables.headings import column_of  # only now, as its words take time to load

    column = column_of(0, key)
    is_sure = column.is_numeric and not column.extra_words and (column.unit_kind or " " in key)
    return bool(is_sure or overrules.of_heading(key))


def _cell(value: str | float | None) -> Cell:
    if value is None:
        return ""
    return str(value) if isinstance(value, bool) else value
