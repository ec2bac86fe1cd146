"""Opens a log, text or workbook, finds its headings, and takes out the columns that are wanted."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ...domain.notes import Place, of_severity
from ...domain.wording import note, phrase
from ..delimited import SEPARATORS, split_stated_separator
from ..files import WORKBOOK_MARKS
from ..grid import MOST_COLUMNS, Cell, Grid
from ..numbers import Mark
from ..text import decode, read_bytes
from .choices import LogChoices
from .columns import Heading, headings_of, merit
from .ledger import Ledger

MOST_ROWS, MOST_SHEET_ROWS, LARGEST_LOG = 1_100_000, 100_000, 200 * 2**20
_SEARCHED_ROWS, _SAMPLE_ROWS = 100, 2000
Row = Sequence[Cell]


class Columns(NamedTuple):
    cells: dict[str, list[Cell]]  # by role
    rows: np.ndarray  # their numbers in the file
    is_too_wide: np.ndarray


class Table:
    """The headings of a log and the rows below them, which can be taken once."""

    def __init__(self, place: Place, rows: Iterator[Row], grid: Grid, chosen: Mapping[str, str]) -> None:
        top = list(islice(rows, _SEARCHED_ROWS + _SAMPLE_ROWS))
        score, index = _header(top, chosen)
        if not score:
            pairs = {"start": "HEADING", "end": "HEADING"}
            raise ScenarioError(
                note("log-has-no-headings", place, pairs=pairs), *of_severity(grid.notes, "error")
            )
        self._place, self._is_text = place, grid.sheet is None
        self.mark: Mark = grid.mark
        self.headings, self._heading_row = headings_of(top[index], chosen), top[index]
        self._sample = top[index + 1 :]
        self._rows = enumerate(chain(self._sample, rows), grid.first_row + index + 1)

    def sample(self, heading: Heading) -> list[Cell]:
        return [row[heading.column] for row in self._sample if heading.column < len(row)]

    def take(self, wanted: Mapping[str, Heading]) -> Columns:
        """Return the cells of these columns. Empty rows and repeated headings are no rows of the log."""
        cells: dict[str, list[Cell]] = {role: [] for role in wanted}
        adders = {role: (heading.column, cells[role].append) for role, heading in wanted.items()}
        times = [adders.pop(role) for role in ("start", "end") if role in adders]
        labels = list(adders.values())
        known: dict[Cell, Cell] = {}  # a label is held once, however many rows repeat it
        width, numbers, too_wide = len(self._heading_row), [], []
        for number, row in self._rows:
            if row == self._heading_row or not any(row):
                continue
            if len(row) < width:
                row = [*row, *[""] * (width - len(row))]
            numbers.append(number)
            too_wide.append(self._is_text and len(row) > width and any(row[width:]))
            for column, add in times:
                add(row[column])
            for column, add in labels:
                add(known.setdefault(row[column], row[column]))
        if not numbers:
            raise ScenarioError(note("log-has-no-stops", self._place))
        return Columns(cells, np.array(numbers), np.array(too_wide))


def _header(rows: Sequence[Row], chosen: Mapping[str, str]) -> tuple[int, int]:
    """Return the merit and the index of the first row that looks most like headings."""
    merits = [merit(headings_of(row[:MOST_COLUMNS], chosen)) for row in rows[:_SEARCHED_ROWS]] or [0]
    return max(merits), merits.index(max(merits))


def open_table(path: Path, choices: LogChoices, ledger: Ledger) -> Table:
    """Return the log's table, and tell the ledger which sheet it is on."""
    content = read_bytes(path, LARGEST_LOG, phrase("shorten-log"))
    if content.startswith(WORKBOOK_MARKS):
        grid = _sheet(path, content, choices, ledger.place)
        ledger.place = replace(ledger.place, sheet=grid.sheet)
        ledger.notes += grid.notes
        return Table(ledger.place, iter(grid.rows), grid, choices.columns)
    if choices.sheet:
        ledger.add(note("log-has-no-sheets", ledger.place))
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_ROWS:
        raise ScenarioError(note("log-too-long", ledger.place, most=MOST_ROWS))
    if b"\0" not in content[:400]:  # not UTF-16; and as text, each copy may be four times the size
        content = content.replace(b"\r\n", b"\n")
    text, notes = decode(content, path, choices.encoding)
    ledger.notes += notes
    stated, body = split_stated_separator(text)

    def headings_shown(separator: str) -> int:
        lines = islice(_lines(body[:50_000]), _SEARCHED_ROWS)
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        return _header(rows, choices.columns)[0]

    separator = stated or max(SEPARATORS, key=headings_shown)
    first_row = 1 if len(body) == len(text) else 2
    grid = Grid([], mark="." if separator == "," else "unknown", first_row=first_row)
    return Table(ledger.place, _split(ledger.place, body, separator, first_row), grid, choices.columns)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _split(place: Place, text: str, separator: str, first_row: int) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    number, lines, width = first_row, 0, 2
    try:
        for row in reader:
            # A cell may hold several lines, but not whole rows.
            if reader.line_num > lines + 1 and any(
                line.count(separator) >= width - 1 for cell in row for line in cell.split("\n")[1:]
            ):
                raise csv.Error
            yield row
            number, lines, width = number + 1, reader.line_num, max(width, len(row))
    except csv.Error:
        raise ScenarioError(note("log-quote-not-closed", replace(place, row=number))) from None


def _last_xlsx_row(content: bytes) -> int:
    """Return the last row of any sheet, or 0, without the many seconds that reading its cells would take."""
    last = 0
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # the reader names any damage
        sheets = [entry for entry in archive.infolist() if entry.filename.startswith("xl/worksheets/")]
        if sum(sheet.file_size for sheet in sheets) > LARGEST_LOG:
            return 0
        for xml in map(archive.read, sheets):
            start = xml.rfind(b"<row ", 0, max(0, xml.rfind(b"</v>"), xml.rfind(b"</is>")))
            if row := re.match(rb'<row r="(\d+)"', xml[start : start + 20]):
                last = max(last, int(row[1]))
    return last


def _sheet(path: Path, content: bytes, choices: LogChoices, place: Place) -> Grid:
    """Return the chosen sheet of a workbook, or else the one that looks like a log."""
    from ..workbook import named_sheet, read_sheets

    if _last_xlsx_row(content) > MOST_SHEET_ROWS:
        raise ScenarioError(note("log-sheet-too-long", place, most=MOST_SHEET_ROWS))
    sheets = read_sheets(path, content, MOST_SHEET_ROWS + 1, phrase("save-log-as-csv"))
    if choices.sheet:
        grid = named_sheet(path, sheets, choices.sheet)
    else:
        grids = [sheet.grid() for sheet in sheets if sheet.is_visible] or [Grid([], "")]
        logs = [grid for grid in grids if _header(grid.rows, choices.columns)[0]]
        if len(logs) > 1:
            names = [grid.sheet for grid in logs]
            raise ScenarioError(note("log-in-several-sheets", place, sheets=names, first=names[0]))
        grid = (logs or grids)[0]
    if any(map(any, grid.rows[MOST_SHEET_ROWS:])):
        raise ScenarioError(
            note("log-sheet-too-long", replace(place, sheet=grid.sheet), most=MOST_SHEET_ROWS)
        )
    return grid
