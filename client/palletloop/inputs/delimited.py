"""Splits a text table at whichever separator shows its headings."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from ..domain.errors import ScenarioError
from ..domain.notes import Place
from ..domain.wording import note
from .grid import MOST_COLUMNS, MOST_ROWS, Cell, Grid
from .tables.headings import upright

_SEPARATORS = ",;\t|"


def with_separator(text: str, merit: Callable[[str, str], tuple[int, ...]]) -> tuple[str, str, Grid]:
    """Return a table's text, its separator, and a grid for its rows.

    A first line like Excel's `sep=;` names the separator. Else it is that of most `merit` for the opening.
    """
    stated = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    body = text[stated.end() :] if stated else text
    candidates = stated[1] if stated and stated[1] in _SEPARATORS else _SEPARATORS
    separator = max(candidates, key=lambda candidate: merit(body[:50_000], candidate))
    return (
        body,
        separator,
        Grid([], mark="." if separator == "," else "unknown", first_row=2 if stated else 1),
    )


def _headings_shown(text: str, separator: str) -> tuple[int, ...]:
    try:
        _, header = upright(Grid(_split(text, separator, is_strict=False)))
    except csv.Error:
        return ()
    if not header:
        return ()
    is_table = len(header.columns) > 1 and (header.has_times or header.is_over_numbers)
    return is_table, header.score, header.has_times, len(header.columns)


def read_delimited(path: Path, text: str) -> Grid:
    body, separator, grid = with_separator(text, _headings_shown)
    try:
        rows = _split(body, separator, is_strict=False)
        if _has_open_quote(body, separator):
            raise csv.Error("a quotation mark is never closed")
    except csv.Error as error:
        raise ScenarioError(note("unsound-table", Place(str(path)), problem=str(error))) from None
    if len(rows) > MOST_ROWS:
        raise ScenarioError(note("table-too-long", Place(str(path)), most=MOST_ROWS))
    if any(len(row) > MOST_COLUMNS for row in rows):
        raise ScenarioError(note("table-too-wide", Place(str(path)), most=MOST_COLUMNS))
    return grid._replace(rows=rows)


def _split(text: str, separator: str, is_strict: bool) -> list[list[Cell]]:
    """Return the rows, with one cell or row more than can be read where the text has more."""
    lines = io.StringIO(text.rstrip(f"\n {separator}") + "\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=is_strict)
    rows: list[list[Cell]] = []
    for row in islice(reader, MOST_ROWS + 1):
        rows.append([*row[:MOST_COLUMNS], *islice(filter(None, row[MOST_COLUMNS:]), 1)])
    return rows


def _has_open_quote(text: str, separator: str) -> bool:
    try:
        _split(text, separator, is_strict=True)
    except csv.Error as error:
        return "end of data" in str(error)
    return False
