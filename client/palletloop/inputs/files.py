"""Tells what kind of file a scenario is in, and reads it."""

import re
from dataclasses import replace
from pathlib import Path

from ..errors import ScenarioError, StorageError
from ..storage.files import RESULT, read_versioned
from .source import Source
from .text import decode, read_bytes

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SCENARIO_SUFFIXES = (".yaml", ".yml", ".json")
_SCENARIO_START = re.compile(r"\A\s*\{|^line: *(\{|#|$)", re.MULTILINE)


def read_source(path: Path, sheet: str | None, encoding: str | None) -> Source:
    """By its content more than its name: exports are often text that is named .xls."""
    if path.is_dir() and (path / "result.json").exists():
        path = path / "result.json"
    content, notes = _open(path, encoding)
    if isinstance(content, str) and (
        path.suffix.lower() in _SCENARIO_SUFFIXES or _SCENARIO_START.search(content)
    ):
        from .scenario_file import read_scenario_file

        source = replace(read_scenario_file(path, content), notes=tuple(notes))
        if "format" in source.document:
            return _stored_scenario(path)
        return _with_table(source, path.parent, sheet, encoding)
    return _read_table(path, content, notes, sheet)


def _open(path: Path, encoding: str | None) -> tuple[bytes | str, list[str]]:
    """A workbook's bytes, or else the file's text, and any notes on decoding it."""
    content = read_bytes(path)
    return (content, []) if content.startswith(_WORKBOOK_MARKS) else decode(content, path, encoding)


def _stored_scenario(path: Path) -> Source:
    stored = read_versioned(path, RESULT)
    if not all(isinstance(stored.get(key), dict) for key in ("scenario", "settings")):
        raise StorageError(f"{path} is damaged: it has no scenario")
    return Source(
        str(path),
        stored["scenario"],
        settings=stored["settings"] if stored.get("command") == "optimize" else {},
    )


def _read_table(path: Path, content: bytes | str, notes: list[str], sheet: str | None) -> Source:
    from .delimited import read_delimited
    from .station_table import read_stations

    if isinstance(content, bytes):
        from .workbook import read_workbook

        return read_stations(path, read_workbook(path, content, sheet))
    if sheet:
        raise ScenarioError(f"{path}: is not a workbook, so it has no sheets: leave out --sheet")
    table = read_stations(path, read_delimited(path, content))
    return replace(table, notes=(*notes, *table.notes))


def _with_table(source: Source, folder: Path, sheet: str | None, encoding: str | None) -> Source:
    """`stations` may be a table's name, or `{file, sheet, encoding}`. The scenario's own buffers win."""
    line, design = source.document.get("line"), source.document.get("design") or {}
    pointer = line.get("stations") if isinstance(line, dict) else None
    pointer = {"file": pointer} if isinstance(pointer, str) else pointer
    if not (
        isinstance(line, dict)
        and isinstance(design, dict)
        and isinstance(pointer, dict)
        and "file" in pointer
    ):
        return source
    where = source.locate("line.stations")
    if pointer.keys() - {"file", "sheet", "encoding"} or not all(
        isinstance(text, str) for text in pointer.values()
    ):
        raise ScenarioError(f"{where}: a table is named by the text keys file, sheet and encoding")
    path = folder / pointer["file"].replace("\\", "/")
    try:
        content, notes = _open(path, pointer.get("encoding") or encoding)
        table = _read_table(path, content, notes, sheet or pointer.get("sheet"))
    except ScenarioError as error:
        raise ScenarioError(f"{error}\n(The table is named in {where}.)") from None
    origins = {
        key: place for key, place in table.origins.items() if "buffers" not in design or "buffers" not in key
    }
    document = {"line": line | table.document["line"], "design": table.document.get("design", {}) | design}
    return Source(
        source.name, source.document | document, source.origins | origins, source.notes + table.notes
    )
