"""Writes rows for Excel. Text stays text: nothing in it can run as a formula."""

import csv
import io
from collections.abc import Mapping, Sequence

Value = str | float | None
Rows = Sequence[Sequence[Value]]
_WIDEST = 100  # characters; longer text wraps
_WIDEST_BESIDE_NUMBERS = 45
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(rows: Rows) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [
            f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
            for value in row
        ]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is its headings."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        numeric = {
            place for row in rows for place, value in enumerate(row, 1) if isinstance(value, int | float)
        }
        for number, row in enumerate(rows, 1):
            for place, value in enumerate(row, 1):
                cell = sheet.cell(number, place)
                cell.font = Font(name="Calibri", size=11, bold=number == 1)
                if isinstance(value, str):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)
                    cell.data_type, cell.quotePrefix = "s", value.startswith(_FORMULA_STARTS)
                    column = sheet.column_dimensions[cell.column_letter]
                    widest = _WIDEST_BESIDE_NUMBERS if place in numeric else _WIDEST
                    column.width = min(max(column.width, len(value) + 2), widest)
                    cell.alignment = Alignment(vertical="top", wrap_text=len(value) > widest)
                elif value is not None:
                    cell.value = value
                    if isinstance(value, float) and abs(value) >= 10:
                        cell.number_format = "#,##0" if abs(value) >= 5000 else "#,##0.00"
                    elif isinstance(value, float) and abs(value) >= 0.1 and value != round(value, 2):
                        cell.number_format = "0.00"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
