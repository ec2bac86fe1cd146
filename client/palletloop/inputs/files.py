"""Tells what kind of file a scenario is in, and reads it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..domain.errors import ScenarioError, StorageError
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

        source = replace(read_scenario_file(path, content), notes=tuple(notes))
        if "format" in source.document:
            return _stored_scenario(path)
        return _with_table(source, path.parent, choices)
    return _read_table(path, content, notes, choices)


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
        notes=tuple(stored.get("scenario_notes", ())),
        resolved=("",),
        settings=stored["settings"] if stored.get("command") == "optimize" else {},
    )


def _read_table(
    path: Path, content: bytes | str, notes: list[str], choices: TableChoices, is_alone: bool = True
) -> Source:
    """Demand and prices are read only from a table that `is_alone`: a scenario that names it has its own."""
    from .delimited import read_delimited
    from .tables.reader import read_stations

    if isinstance(content, bytes):
        from .terms_sheet import with_terms
        from .workbook import read_workbook

        grid, terms = read_workbook(path, content, choices.sheet)
        table = read_stations(path, grid, choices.ignore_columns)
        if terms and not is_alone:
            unread = f'{path.name}: sheet "{terms.grid.sheet}" was not read, as the scenario gives these.'
            return replace(table, notes=(*table.notes, unread))
        return with_terms(table, path, terms) if terms else table
    if choices.sheet:
        raise ScenarioError(f"{path}: is not a workbook, so it has no sheets: leave out --sheet")
    table = read_stations(path, read_delimited(path, content), choices.ignore_columns)
    return replace(table, notes=(*notes, *table.notes))


def _with_table(source: Source, folder: Path, choices: TableChoices) -> Source:
    """`stations` may be a table's name, or `{file, sheet, encoding, ignore_columns}`. What the scenario
    itself says of buffers, layout and products wins."""
    line = source.document.get("line")
    pointer = line.get("stations") if isinstance(line, dict) else None
    pointer = {"file": pointer} if isinstance(pointer, str) else pointer
    if not (isinstance(line, dict) and isinstance(pointer, dict) and "file" in pointer):
        return source
    where, ignored = source.locate("line.stations"), pointer.get("ignore_columns") or []
    texts = [text for key, text in pointer.items() if key != "ignore_columns"]
    texts += ignored if isinstance(ignored, list) else [ignored]
    if pointer.keys() - {"file", *TableChoices._fields} or not all(isinstance(text, str) for text in texts):
        raise ScenarioError(
            f"{where}: a table is named by the text keys file, sheet, encoding and ignore_columns"
        )
    path = folder / pointer["file"].replace("\\", "/")
    choices = TableChoices(
        choices.sheet or pointer.get("sheet"),
        pointer.get("encoding") or choices.encoding,
        choices.ignore_columns + headings_in(ignored),
    )
    try:
        table = _read_table(path, *_open(path, choices.encoding), choices, is_alone=False)
    except ScenarioError as error:
        raise ScenarioError(f"{error}\n(The table is named in {where}.)") from None
    merged = table.document["line"] | line | {"stations": table.document["line"]["stations"]}
    return replace(
        table,
        name=source.name,
        document=source.document | {"line": merged},
        origins=table.origins | source.origins | {"line.stations": table.origins["line.stations"]},
        notes=source.notes + table.notes,
    )
