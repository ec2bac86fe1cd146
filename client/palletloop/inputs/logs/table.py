"""Opens a log, text or workbook, finds its headings, and takes out the columns that are wanted."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ..delimited import SEPARATORS, split_stated_separator
from ..files import WORKBOOK_MARKS
from ..grid import MOST_COLUMNS, Cell, Grid
from ..numbers import Mark
from ..text import decode, read_bytes
from .choices import LogChoices
from .columns import Heading, headings_of, merit

MOST_ROWS, MOST_SHEET_ROWS, LARGEST_LOG = 1_100_000, 100_000, 200 * 2**20
_SEARCHED_ROWS, _SAMPLE_ROWS = 100, 2000
_SHORTEN = "keep a shorter period, or only this line's stations"
Row = Sequence[Cell]


class Columns(NamedTuple):
    cells: dict[str, list[Cell]]  # by role
    rows: np.ndarray  # their numbers in the file
    is_too_wide: np.ndarray


class Table:
    """Its rows can be taken once."""

    def __init__(self, where: str, rows: Iterator[Row], grid: Grid, chosen: Mapping[str, str]) -> None:
        top = list(islice(rows, _SEARCHED_ROWS + _SAMPLE_ROWS))
        score, place = _header(top, chosen)
        if not score:
            raise ScenarioError(
                f'{where}: has no row of headings like "Station, Start, End" or "Station, Start, Duration '
                '(min)": add one, or name its own, as in --column "start=HEADING" --column "end=HEADING"'
            )
        self.where, self.notes, self.is_text = where, grid.notes, grid.sheet is None
        self.mark: Mark = grid.mark
        self.headings, self._heading_row = headings_of(top[place], chosen), top[place]
        self._sample = top[place + 1 :]
        self._rows = enumerate(chain(self._sample, rows), grid.first_row + place + 1)

    def sample(self, heading: Heading) -> list[Cell]:
        return [row[heading.place] for row in self._sample if heading.place < len(row)]

    def take(self, wanted: Mapping[str, Heading]) -> Columns:
        """Empty rows and repeated headings are no rows of the log."""
        cells: dict[str, list[Cell]] = {role: [] for role in wanted}
        times = [(own.place, cells[role].append) for role, own in wanted.items() if role in ("start", "end")]
        labels = [
            (own.place, cells[role].append) for role, own in wanted.items() if role not in ("start", "end")
        ]
        known: dict[Cell, Cell] = {}  # a label is held once, however many rows repeat it
        width, numbers, too_wide = len(self._heading_row), [], []
        for number, row in self._rows:
            if row == self._heading_row or not any(row):
                continue
            if len(row) < width:
                row = [*row, *[""] * (width - len(row))]
            numbers.append(number)
            too_wide.append(self.is_text and len(row) > width and any(row[width:]))
            for place, add in times:
                add(row[place])
            for place, add in labels:
                add(known.setdefault(row[place], row[place]))
        if not numbers:
            raise ScenarioError(f"{self.where}: has headings but no stops")
        return Columns(cells, np.array(numbers), np.array(too_wide))


def _header(rows: Sequence[Row], chosen: Mapping[str, str]) -> tuple[int, int]:
    """The merit and the place of the first row that looks most like headings."""
    merits = [merit(headings_of(row[:MOST_COLUMNS], chosen)) for row in rows[:_SEARCHED_ROWS]] or [0]
    return max(merits), merits.index(max(merits))


def open_table(path: Path, choices: LogChoices) -> Table:
    content = read_bytes(path, LARGEST_LOG, _SHORTEN)
    if content.startswith(WORKBOOK_MARKS):
        grid = _sheet(path, content, choices)
        return Table(f"{path}, sheet {grid.sheet}", iter(grid.rows), grid, choices.columns)
    if choices.sheet:
        raise ScenarioError(f"{path}: is not a workbook, so it has no sheets: leave out --sheet")
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_ROWS:
        raise ScenarioError(f"{path}: has more than {MOST_ROWS:,} rows: {_SHORTEN}")
    if b"\0" not in content[:400]:  # not UTF-16; and as text, each copy may be four times the size
        content = content.replace(b"\r\n", b"\n")
    text, notes = decode(content, path, choices.encoding)
    stated, body = split_stated_separator(text)

    def headings_shown(separator: str) -> int:
        lines = islice(_lines(body[:50_000]), _SEARCHED_ROWS)
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        return _header(rows, choices.columns)[0]

    separator = stated or max(SEPARATORS, key=headings_shown)
    first_row = 1 if len(body) == len(text) else 2
    grid = Grid([], mark="." if separator == "," else "unknown", first_row=first_row, notes=tuple(notes))
    return Table(str(path), _split(path, body, separator, first_row), grid, choices.columns)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _split(path: Path, text: str, separator: str, first_row: int) -> Iterator[Row]:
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
        raise ScenarioError(
            f"{path}, row {number}: a quotation mark is not closed, and would hide the rows below: remove it"
        ) from None


def _last_xlsx_row(content: bytes) -> int:
    """Of any sheet, found without the many seconds that reading its cells would take; or 0."""
    last = 0
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # the reader names any damage
        sheets = [own for own in archive.infolist() if own.filename.startswith("xl/worksheets/")]
        for xml in map(archive.read, sheets if sum(own.file_size for own in sheets) <= LARGEST_LOG else ()):
            start = xml.rfind(b"<row ", 0, max(0, xml.rfind(b"</v>"), xml.rfind(b"</is>")))
            if row := re.match(rb'<row r="(\d+)"', xml[start : start + 20]):
                last = max(last, int(row[1]))
    return last


def _sheet(path: Path, content: bytes, choices: LogChoices) -> Grid:
    from ..workbook import named_sheet, read_sheets

    if _last_xlsx_row(content) > MOST_SHEET_ROWS:
        raise ScenarioError(f"{path}: has a sheet of more than {MOST_SHEET_ROWS:,} rows: save the log as CSV")
    sheets = read_sheets(path, content, MOST_SHEET_ROWS + 1, "save the log as CSV")
    if choices.sheet:
        grid = named_sheet(path, sheets, choices.sheet)
    else:
        grids = [sheet.grid() for sheet in sheets if sheet.is_visible] or [Grid([], "")]
        logs = [grid for grid in grids if _header(grid.rows, choices.columns)[0]]
        if len(logs) > 1:
            names = ", ".join(f'"{grid.sheet}"' for grid in logs)
            raise ScenarioError(
                f"{path}: several sheets could be the log: choose one of {names} with --sheet"
            )
        grid = (logs or grids)[0]
    if any(map(any, grid.rows[MOST_SHEET_ROWS:])):
        raise ScenarioError(
            f"{path}: sheet {grid.sheet} has more than {MOST_SHEET_ROWS:,} rows: save it as CSV"
        )
    return grid
