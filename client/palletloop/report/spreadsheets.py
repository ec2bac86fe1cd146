"""Writes rows for Excel. Text stays text: nothing in it can run as a formula."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from ..domain.notes import column_letters


class Formula(NamedTuple):
    """A formula of ours, without its equals sign, and the `result` that shows until it is recalculated."""

    text: str
    result: float | str


Value = str | float | Formula | None
Row = list[Value]
Rows = Sequence[Sequence[Value]]
_FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')
_WIDEST = 100  # characters; longer text wraps
_WIDEST_BESIDE_NUMBERS = 45
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Rows) -> bytes:
    """Return a CSV file with a byte-order mark, without which Excel misreads UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(value: Value) -> Value:
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """Return a workbook's file. The first row of each sheet is its headings."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        _fill(book.create_sheet(name), rows)
    file = io.BytesIO()
    book.save(file)
    return _with_results(file, list(sheets.values()))


def _with_results(file: io.BytesIO, sheets: Sequence[Rows]) -> bytes:
    """Return the file with each formula's result, which openpyxl cannot write and a preview needs."""
    parts = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in enumerate(sheets, 1)}
    completed = io.BytesIO()
    with ZipFile(file) as source, ZipFile(completed, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            if name in parts:
                content = _sheet_with_results(content.decode(), parts[name]).encode()
            target.writestr(name, content)
    return completed.getvalue()


def _sheet_with_results(markup: str, rows: Rows) -> str:
    results = {
        f"{column_letters(place)}{number}": value.result
        for number, row in enumerate(rows, 1)
        for place, value in enumerate(row, 1)
        if isinstance(value, Formula)
    }

    def with_result(cell: re.Match[str]) -> str:
        name, attributes, formula = cell.groups()
        if isinstance(results[name], str):
            attributes += ' t="str"'
        return f'<c r="{name}"{attributes}>{formula}<v>{results[name]}</v>'

    return _FORMULA_CELL.sub(with_result, markup)


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font

    sheet.freeze_panes = "A2"
    numeric = {place for row in rows for place, value in enumerate(row, 1) if isinstance(value, int | float)}
    bold = Font(name="Calibri", size=11, bold=True)  # the workbook's font; setting one on every cell is slow
    at_the_top = {wraps: Alignment(vertical="top", wrap_text=wraps) for wraps in (False, True)}
    for number, row in enumerate(rows, 1):
        for place, value in enumerate(row, 1):
            cell = sheet.cell(number, place)
            if number == 1:
                cell.font = bold
            if isinstance(value, str):
                cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
                cell.data_type, cell.quotePrefix = "s", value.startswith(_FORMULA_STARTS)
                column = sheet.column_dimensions[cell.column_letter]
                widest = _WIDEST_BESIDE_NUMBERS if place in numeric else _WIDEST
                column.width = min(max(column.width, len(value) + 2), widest)
                cell.alignment = at_the_top[len(value) > widest]
            elif isinstance(value, Formula):
                cell.value, cell.number_format = f"={value.text}", "#,##0.00"
            elif value is not None:
                cell.value, cell.number_format = value, _number_format(value)


def _number_format(value: float) -> str:
    if not isinstance(value, float):
        return "General"
    if abs(value) >= 5000:
        return "#,##0"
    if abs(value) >= 10:
        return "#,##0.00"
    if abs(value) >= 0.1 and value != round(value, 2):
        return "0.00"
    return "General"
