"""Opens a log, text or workbook, finds its headings, and takes out the columns that are wanted."""

import csv
import io
import re
import zipfile
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ...domain.notes import Place, of_severity
from ...domain.reading import Upload
from ...domain.wording import note, phrase
from ..delimited import with_separator
from ..files import WORKBOOK_MARKS
from ..grid import MOST_COLUMNS, Cell, Grid, cell_at
from ..numbers import Mark, text_of
from ..text import decode, read_bytes
from .choices import LogChoices
from .columns import Heading, headings_of, unread_sheet
from .ledger import Ledger
from .moments import content_of

MOST_ROWS, MOST_SHEET_ROWS, LARGEST_LOG = 1_100_000, 100_000, 200 * 2**20
_SEARCHED_ROWS, _SAMPLE_ROWS = 100, 2000
Row = Sequence[Cell]


class Columns(NamedTuple):
    cells: dict[str, list[Cell]]  # by role
    rows: np.ndarray  # their numbers in the file
    is_too_wide: np.ndarray


class Table:
    """The headings of a log and the rows below them, which can be taken once."""

    def __init__(self, place: Place, rows: Iterator[Row], grid: Grid, choices: LogChoices) -> None:
        top = list(islice(rows, _SEARCHED_ROWS + _SAMPLE_ROWS))
        header = _header(top, choices)
        if not header.width:
            raise ScenarioError(note("log-has-no-headings", place), *of_severity(grid.notes, "error"))
        self._place, self._is_text = place, grid.sheet is None
        self.mark: Mark = grid.mark
        self._heading_row, below = top[header.row], top[header.row + 1 :]
        self.headings, number = headings_of(self._heading_row, choices), grid.first_row + header.row
        self.sheet = replace(unread_sheet(self._heading_row), name=grid.sheet or "", heading_row=number)
        self._sample = [row for row in below if row != self._heading_row and any(row)]
        self._rows = enumerate(chain(below, rows), number + 1)

    def sample(self, heading: Heading) -> list[Cell]:
        """Return a column's cells in the first of the rows that `take` gives."""
        return [cell_at(row, heading.column) for row in self._sample]

    def holding(self, content: str, headings: Iterable[Heading]) -> list[Heading]:
        """Return those whose cells are mostly of this content. A number that counts the rows is no amount."""
        found = []
        for heading in headings:
            cells = self.sample(heading)[:_SEARCHED_ROWS]
            contents = Counter(filter(None, map(content_of, cells)))
            is_count = heading.has("codes") or list(map(text_of, cells[:3])) == ["1", "2", "3"]
            if contents[content] > contents.total() / 2 and not (content == "amount" and is_count):
                found.append(heading)
        return found

    def take(self, wanted: Mapping[str, Heading]) -> Columns:
        """Return the cells of these columns. Empty rows and repeated headings are no rows of the log."""
        cells: dict[str, list[Cell]] = {role: [] for role in wanted}
        adders = {role: (heading.column, cells[role].append) for role, heading in wanted.items()}
        times = [adders.pop(role) for role in ("start", "end") if role in adders]
        labels = list(adders.values())
        known: dict[Cell, Cell] = {}  # a label is held once, however many rows repeat it
        width, numbers, too_wide = len(self._heading_row), array("q"), bytearray()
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
        return Columns(cells, np.array(numbers), np.array(too_wide, bool))


class _Header(NamedTuple):
    """Of two rows that could be the headings, the greater is."""

    roles: int = 0  # that its words name, if they name a time and something else
    width: int = 0
    row: int = 0  # from 0


def _header(rows: Sequence[Row], choices: LogChoices) -> _Header:
    """Return the row of headings. Errors quote it, so no row of data and no title may pass for it."""
    rows = [row[:MOST_COLUMNS] for row in rows[:_SEARCHED_ROWS]]
    contents = {index: list(map(content_of, row)) for index, row in enumerate(rows) if any(row)}
    widths = {index: sum(map(bool, kinds)) for index, kinds in contents.items()}
    data = [index for index, kinds in contents.items() if set(kinds) - {"", "text"}]
    usual_width = sorted(widths[index] for index in data)[len(data) // 2] if data else 0
    best = _Header()
    for index, below in zip_longest(contents, list(contents)[1:]):
        kinds = zip_longest(contents[index], contents.get(below, contents[index]))
        if any(kind not in (None, "", "text") and under for kind, under in kinds):
            continue
        pairs = (
            pair for other in data if other != index for pair in zip(rows[index], rows[other], strict=False)
        )
        recurring = {cell for cell, other in pairs if cell and cell == other}
        if len(recurring) > 1 or widths[index] < max(2, usual_width / 2):
            continue
        roles = {heading.role for heading in headings_of(rows[index], choices)} - {None}
        is_named = len(roles) > 1 and bool(roles & {"start", "end", "duration"})
        heads_all_data = below in data and widths[index] + (not rows[index][0]) >= usual_width
        header = _Header(len(roles) if is_named else 0, widths[index], index)
        if (is_named or heads_all_data) and header[:2] > best[:2]:
            best = header
    return best


def open_table(file: Path | Upload, choices: LogChoices, ledger: Ledger) -> Table:
    """Return the log's table, and tell the ledger which sheet it is on."""
    if isinstance(file, Path):
        path, content = file, read_bytes(file, LARGEST_LOG, phrase("shorten-log"))
    else:
        path = Path(file.name)
        content = file.content.encode() if isinstance(file.content, str) else file.content
    if content.startswith(WORKBOOK_MARKS):
        grid = _sheet(path, content, choices, ledger.place)
        ledger.place = replace(ledger.place, sheet=grid.sheet)
        ledger.notes += grid.notes
        return Table(ledger.place, iter(grid.rows), grid, choices)
    if choices.sheet:
        ledger.add(note("log-has-no-sheets", ledger.place))
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_ROWS:
        raise ScenarioError(note("log-too-long", ledger.place, most=MOST_ROWS))
    if b"\0" not in content[:400]:  # not UTF-16; and as text, each copy may be four times the size
        content = content.replace(b"\r\n", b"\n")
    text, notes = decode(content, path, choices.encoding)
    ledger.notes += notes

    def headings_shown(opening: str, separator: str) -> _Header:
        rows = csv.reader(islice(_lines(opening), _SEARCHED_ROWS), delimiter=separator, skipinitialspace=True)
        return _header(list(rows), choices)

    body, separator, grid = with_separator(text, headings_shown)
    return Table(ledger.place, _split(ledger.place, body, separator, grid.first_row), grid, choices)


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
    from ..workbook import read_sheets, sheet_called

    if _last_xlsx_row(content) > MOST_SHEET_ROWS:
        raise ScenarioError(note("log-sheet-too-long", place, most=MOST_SHEET_ROWS))
    sheets = read_sheets(path, content, MOST_SHEET_ROWS + 1, phrase("save-log-as-csv"))
    if choices.sheet:
        grid = sheets[sheet_called(path, sheets, choices.sheet)]
    else:
        grids = [grid for grid in sheets.values() if not grid.is_hidden] or [Grid([], "")]
        headers = [(grid, _header(grid.rows, choices)) for grid in grids]
        logs = [grid for grid, header in headers if header.roles]
        logs = logs or [grid for grid, header in headers if header.width]
        logs = [grid for grid in logs if grid.sheet == choices.saved.sheets[0].name] or logs
        if len(logs) > 1:
            names = [grid.sheet for grid in logs]
            raise ScenarioError(note("log-in-several-sheets", place, sheets=names, first=names[0]))
        grid = (logs or grids)[0]
    if any(map(any, grid.rows[MOST_SHEET_ROWS:])):
        raise ScenarioError(
            note("log-sheet-too-long", replace(place, sheet=grid.sheet), most=MOST_SHEET_ROWS)
        )
    return grid
