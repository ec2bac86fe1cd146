"""Reads an XLSX, XLS or ODS workbook's cells as their user sees them: a cell's format can carry its unit."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ..domain.errors import ScenarioError, suggestion
from ..domain.notes import Place
from ..domain.wording import note
from .grid import MOST_COLUMNS, Cell, Grid, Unreadable
from .numbers import Measured
from .tables.headings import is_unit

_LARGEST_UNPACKED = 50 * 2**20
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_LAST_XLSX_ROW = 2**20
_ERROR = Unreadable("holds an error value: correct its formula")
_DATE = Unreadable("holds a date: format the cell as a number, and type the value again")
_UNCOMPUTED = Unreadable("holds a formula that was never computed: open the workbook and save it")


class _Sheet(NamedTuple):
    name: str
    is_visible: bool
    rows: list[list[Cell]]
    merged: list[tuple[int, int, int]]  # column, first row, and the row after the last, from 0
    is_too_long: bool = False  # there are values below the rows that were read
    is_too_wide: bool = False

    def grid(self, path: Path, most_rows: int) -> Grid:
        """Return the cells. One that is merged down a column holds for each of its rows."""
        done, place = (0, 0), Place(str(path), self.name)
        for column, first, end in sorted(self.merged):
            is_overlapping = (column, first) < done  # only in a damaged file, where it could take hours
            if not is_overlapping and first < len(self.rows) and column < len(self.rows[first]):
                for row in self.rows[first + 1 : end]:
                    row += [""] * (column + 1 - len(row))
                    row[column] = self.rows[first][column]
                done = (column, end)
        errors = [note("sheet-too-long", place, most=most_rows)] if self.is_too_long else []
        if self.is_too_wide:
            errors.append(note("table-too-wide", place, most=MOST_COLUMNS))
        return Grid(self.rows, self.name, notes=tuple(errors), is_hidden=not self.is_visible)


def read_sheets(path: Path, content: bytes, most_rows: int, remedy: str) -> dict[str, Grid]:
    """Return each sheet by its name, with an error on any that is read only in part.

    `remedy` is for a workbook that is too large.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are not read
            found = list(_reader(path, content, remedy)(content, most_rows))
    except ScenarioError:
        raise
    except Exception:  # each library has different errors for a damaged file
        raise ScenarioError(note("damaged-workbook", Place(str(path)))) from None
    return {sheet.name: sheet.grid(path, most_rows) for sheet in found}


def _reader(path: Path, content: bytes, remedy: str) -> Callable[[bytes, int], Iterator[_Sheet]]:
    if not content.startswith(b"PK"):
        return _read_xls
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
            size = _LARGEST_UNPACKED // 2**20
            raise ScenarioError(note("workbook-too-large", Place(str(path)), size=size, remedy=remedy))
        return _read_ods if "content.xml" in archive.namelist() else _read_xlsx


def sheet_called(path: Path, sheets: Collection[str], name: str) -> str:
    """Return the name of the sheet that the user means, or raise a ScenarioError."""
    for sheet in sheets:
        if sheet.strip().lower() == name.strip().lower():
            return sheet
    raise ScenarioError(note("no-such-sheet", Place(str(path)), name=name, advice=suggestion(name, sheets)))


def _has_values(values: Sequence[object]) -> bool:
    return values.count(None) + values.count("") < len(values)


def _date(read: Callable[[], datetime.date]) -> Unreadable:
    try:
        return _DATE._replace(date=read())
    except (ValueError, OverflowError):
        return _DATE


def cell_of(value: Any, number_format: str) -> Cell:
    """Return a value as this format shows it."""
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return str(value)
    style = number_format.partition(";")[0]
    literal, codes = "".join(map("".join, _LITERAL.findall(style))).strip(), _LITERAL.sub("", style).lower()
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds(), 3)
        # Excel takes a typed 1:30 for hours and minutes; its writer may not have. The heading must decide.
        if "s" in codes or seconds % 60:
            return Measured(seconds, "s")
        return f"{seconds // 3600:.0f}:{seconds // 60 % 60:02.0f}"
    if isinstance(value, datetime.date):
        return _DATE._replace(date=value)
    if "%" in codes:
        return Measured(float(Decimal(f"{value:.15g}") * 100), "%")
    number = float(f"{value:.15g}")  # as the spreadsheet shows it, without a formula's rounding dust
    if sign := re.search(r"\[\$([^-\]]+)", style):  # a currency, as in [$€-407]
        return Measured(number, sign[1])
    return Measured(number, literal) if is_unit(literal) and literal != "-" else number


def _read_xlsx(content: bytes, most_rows: int) -> Iterator[_Sheet]:
    from openpyxl import load_workbook
    from openpyxl.utils import range_boundaries

    computed, written = (
        load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
    )
    for sheet, formulas in zip(computed.worksheets, written.worksheets, strict=True):
        sheet.reset_dimensions()  # some writers state them wrongly
        formulas.reset_dimensions()
        rows, is_too_wide = [], False
        for row, sources in zip(
            sheet.iter_rows(max_row=most_rows), formulas.iter_rows(max_row=most_rows), strict=True
        ):
            rows.append([_xlsx_cell(*pair) for pair in zip(row[:MOST_COLUMNS], sources, strict=False)])
            is_too_wide = is_too_wide or _has_values([cell.value for cell in row[MOST_COLUMNS:]])
        below = sheet.iter_rows(min_row=most_rows + 1, max_row=_LAST_XLSX_ROW, values_only=True)
        is_too_long = len(rows) == most_rows and any(map(_has_values, below))
        with sheet._get_source() as source:  # the streaming reader passes over merged cells
            ranges = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', source.read())
        bounds = [range_boundaries(text.decode()) for text in ranges]
        yield _Sheet(
            sheet.title,
            sheet.sheet_state == "visible",
            rows,
            [(left - 1, top - 1, end) for left, top, _, end in bounds],
            is_too_long,
            is_too_wide,
        )


def _xlsx_cell(cell: Any, source: Any) -> Cell:
    if cell.value is None:
        return _UNCOMPUTED if source.data_type == "f" and cell.data_type == "n" else ""
    return _ERROR if cell.data_type == "e" else cell_of(cell.value, cell.number_format or "")


def _read_xls(content: bytes, most_rows: int) -> Iterator[_Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def read(cell: Any) -> Cell:
        style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
        if cell.ctype == xlrd.XL_CELL_DATE:
            if not re.search("[dy]", _LITERAL.sub("", style).lower()):
                return cell_of(datetime.timedelta(cell.value), style)
            return _date(lambda: xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return _ERROR
        return cell_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, style)

    for sheet in book.sheets():
        rows = [list(map(read, sheet.row(row)[:MOST_COLUMNS])) for row in range(min(sheet.nrows, most_rows))]
        values = [sheet.row_values(row) for row in range(sheet.nrows)]
        yield _Sheet(
            sheet.name,
            not sheet.visibility,
            rows,
            [(left, top, end) for top, end, left, _ in sheet.merged_cells],
            is_too_long=any(map(_has_values, values[most_rows:])),
            is_too_wide=any(_has_values(row[MOST_COLUMNS:]) for row in values),
        )


def _read_ods(content: bytes, most_rows: int) -> Iterator[_Sheet]:
    from odfdo import Document

    body = Document(io.BytesIO(content)).body
    hiding = body.get_elements('//style:style[style:table-properties/@table:display="false"]')
    hidden = {style.get_attribute_string("style:name") for style in hiding}
    # Rows and cells are repeated here, within bounds: a sheet often ends in a million empty ones.
    for table in body.get_elements("table:table"):
        is_visible = table.get_attribute_string("table:style-name") not in hidden
        sheet = _Sheet(table.get_attribute_string("table:name") or "", is_visible, [], [])
        for row in table.get_elements("descendant::table:table-row"):
            cells: list[Cell] = []
            for cell in row.get_elements("table:table-cell|table:covered-table-cell"):
                if (span := _count(cell, "rows-spanned")) > 1:
                    sheet.merged.append((len(cells), len(sheet.rows), len(sheet.rows) + span))
                value, repeats = _ods_cell(cell), _count(cell, "columns-repeated")
                if value != "" and len(cells) + repeats > MOST_COLUMNS:
                    sheet = sheet._replace(is_too_wide=True)
                cells += [value] * min(repeats, MOST_COLUMNS - len(cells))
            while cells and cells[-1] == "":
                cells.pop()
            repeats, room = _count(row, "rows-repeated"), most_rows - len(sheet.rows)
            if cells and repeats > room:
                sheet = sheet._replace(is_too_long=True)
            sheet.rows.extend(list(cells) for _ in range(min(repeats, room)))
        yield sheet


def _count(element: Any, name: str) -> int:
    return int(element.get_attribute_string(f"table:number-{name}") or 1)


def _ods_duration(cell: Any) -> datetime.timedelta:
    """Return a cell's duration. odfdo's reading drops the decimal point of the seconds."""
    written = cell.get_attribute_string("office:time-value") or ""
    names = {"D": "days", "H": "hours", "M": "minutes", "S": "seconds"}
    parts = re.findall(r"([\d.]+)([DHMS])", written.replace(",", "."))
    duration = sum(
        (datetime.timedelta(**{names[unit]: float(size)}) for size, unit in parts), datetime.timedelta()
    )
    return -duration if written.startswith("-") else duration


def _ods_cell(cell: Any) -> Cell:
    kind = cell.get_attribute_string("office:value-type")
    shown = " ".join(paragraph.inner_text for paragraph in cell.get_elements("text:p"))
    if kind == "time":
        return cell_of(_ods_duration(cell), "" if re.fullmatch(r"0?\d:\d\d", shown) else "s")
    if kind in ("float", "percentage", "currency"):
        unit = re.sub(r"^[-+\d.,\s]+", "", shown)
        return cell_of(
            float(cell.get_attribute_string("office:value")), "%" if kind == "percentage" else f'"{unit}"'
        )
    if kind == "date":
        return _date(
            lambda: datetime.datetime.fromisoformat(cell.get_attribute_string("office:date-value") or "")
        )
    if cell.get_attribute_string("table:formula") and (kind is None or shown.startswith(("#", "Err:"))):
        return _ERROR if shown else _UNCOMPUTED
    return shown
