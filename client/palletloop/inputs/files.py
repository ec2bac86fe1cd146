"""Tells what kind of file a scenario is in, and reads it."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..domain.documents import Document
from ..domain.errors import ScenarioError, StorageError
from ..domain.notes import from_old_text, notes_in
from .arguments import is_frame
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
        return cls(options.get("sheet"), options.get("encoding"), headings_in(options.get("ignore_columns")))


def headings_in(named: str | Iterable[str] | None) -> tuple[str, ...]:
    if not isinstance(named, str | Iterable | None):
        raise ScenarioError('ignore_columns takes the headings to pass over, like ["OEE"]')
    return (named,) if isinstance(named, str) else tuple(map(str, named or ()))


def read_source(path: Path, choices: TableChoices) -> Source:
    """By its content more than its name: exports are often text that is named .xls."""
    if path.is_dir() and (path / "result.json").exists():
        path = path / "result.json"
    content, notes = _open(path, choices.encoding)
    if isinstance(content, str) and (
        path.suffix.lower() in _SCENARIO_SUFFIXES or _SCENARIO_START.search(content)
    ):
        from .scenario_file import read_scenario_file

        source = replace(read_scenario_file(path, content), notes=tuple(map(_as_note, notes)))
        if "format" in source.document:
            return _stored_scenario(path)
        return with_table(source, path.parent, choices)
    return _read_table(path, content, notes, choices)


def _as_note(remark: Any) -> Any:
    return from_old_text(remark) if isinstance(remark, str) else remark


def _open(path: Path, encoding: str | None) -> tuple[bytes | str, list[str]]:
    """A workbook's bytes, or else the file's text, and any notes on decoding it."""
    content = read_bytes(path)
    return (content, []) if content.startswith(WORKBOOK_MARKS) else decode(content, path, encoding)


def _stored_scenario(path: Path) -> Source:
    stored = read_versioned(path, RESULT)
    if not all(isinstance(stored.get(key), dict) for key in ("scenario", "settings")):
        raise StorageError(f"{path} is damaged: it has no scenario")
    return Source(
        str(path),
        stored["scenario"],
        notes=notes_in(stored, "scenario_all_notes", "scenario_notes"),
        resolved=("",),
        settings=stored["settings"] if stored.get("command") == "optimize" else {},
    )


def read_table(table: Any, choices: TableChoices, is_alone: bool = True) -> Source:
    """From a path or a DataFrame."""
    if not is_frame(table):
        return _read_table(table, *_open(table, choices.encoding), choices, is_alone)
    from .data_frame import NAME, read_frame

    return _read_table(Path(NAME), read_frame(table), [], choices)


def _read_table(
    path: Path, content: bytes | str | Grid, notes: list[str], choices: TableChoices, is_alone: bool = True
) -> Source:
    """Demand and prices are read only from a table that `is_alone`: a scenario that names it has its own."""
    from .delimited import read_delimited
    from .tables.reader import read_stations
    from .terms_sheet import with_terms

    if isinstance(content, bytes):
        from .workbook import read_workbook

        grid, terms = read_workbook(path, content, choices.sheet)
    elif choices.sheet:
        raise ScenarioError(f"{path}: is not a workbook, so it has no sheets: leave out --sheet")
    else:
        grid, terms = content if isinstance(content, Grid) else read_delimited(path, content), None
    if terms and not is_alone:
        notes = [f'{path.name}: sheet "{terms.grid.sheet}" was not read, as the scenario gives these.']
    table = read_stations(path, grid, choices.ignore_columns)
    table = replace(table, notes=(*map(_as_note, notes), *table.notes))
    table = replace(table, table=table)
    return with_terms(table, path, terms) if terms and is_alone else table


def with_table(source: Source, folder: Path, choices: TableChoices) -> Source:
    """`stations` may be a table, or `{file, sheet, encoding, ignore_columns}`. What the scenario itself says
    of buffers, layout and products wins, but not what an earlier table said."""
    line = source.document.get("line")
    if not (isinstance(line, dict) and names_table(line.get("stations"))):
        return source
    where = source.locate("line.stations")
    pointer = dict(line["stations"]) if isinstance(line["stations"], dict) else {"file": line["stations"]}
    file, ignored = pointer.pop("file"), pointer.pop("ignore_columns", None) or []
    file = os.fspath(file) if isinstance(file, os.PathLike) else file
    texts = [*pointer.values(), *(ignored if isinstance(ignored, list) else [ignored])]
    texts += [] if is_frame(file) else [file]
    if pointer.keys() - set(TableChoices._fields) or not all(isinstance(text, str) for text in texts):
        raise ScenarioError(
            f"{where}: a table is named by the text keys file, sheet, encoding and ignore_columns"
        )
    choices = TableChoices(
        choices.sheet or pointer.get("sheet"),
        pointer.get("encoding") or choices.encoding,
        choices.ignore_columns + headings_in(ignored),
    )
    try:
        table = read_table(
            file if is_frame(file) else folder / file.replace("\\", "/"), choices, is_alone=False
        )
    except ScenarioError as error:
        raise ScenarioError(f"{error}\n(The table is named in {where}.)") from None
    earlier = source.table or Source("", {"line": {}})
    own = {key: value for key, value in line.items() if key != "stations"}
    own = {key: value for key, value in own.items() if earlier.document["line"].get(key) != value}
    return replace(
        table,
        name=source.name,
        settings=source.settings,
        resolved=source.resolved + table.resolved,
        document=source.document | {"line": table.document["line"] | own},
        origins=table.origins | source.origins | {"line.stations": table.origins["line.stations"]},
        notes=tuple(note for note in source.notes if note not in earlier.notes) + table.notes,
    )


def names_table(stations: object) -> bool:
    if isinstance(stations, dict):
        return "file" in stations
    return isinstance(stations, str | os.PathLike) or is_frame(stations)
