"""A sheet of cells, whatever file it came from."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..domain.notes import Note, Place, column_letters
from .numbers import Mark, Measured, starts_as_number, text_of

MOST_ROWS, MOST_COLUMNS = 5000, 256


class Unreadable(NamedTuple):
    """A cell with no usable value. It is an error only in a column that is read."""

    why: str
    date: datetime.date | None = None  # if it holds one, which only a log has a use for

    def __str__(self) -> str:
        return self.why


Cell = str | float | Measured | Unreadable  # an empty cell is ""


class Grid(NamedTuple):
    rows: list[list[Cell]]
    sheet: str | None = None
    mark: Mark = "unknown"  # the decimal mark, unless the cells show another
    first_row: int = 1  # the file's number for the first row that was kept
    is_turned: bool = False  # its rows are the file's columns
    notes: tuple[Note, ...] = ()  # on how it was found, errors too
    row_labels: tuple[str, ...] = ()  # a DataFrame's, in place of numbers
    is_hidden: bool = False
    origins: Mapping[tuple[int, int], Place] = {}  # by row and column, of cells brought in from another sheet

    def sideways(self) -> "Grid":
        """Return the grid with the file's columns as its rows."""
        return self._replace(rows=_turned(self.rows), is_turned=not self.is_turned, row_labels=())

    def cell(self, row: int, position: int) -> Cell:
        return cell_at(self.rows[row], position)

    def text(self, row: int, position: int) -> str:
        return text_of(self.cell(row, position))

    def at(self, position: int) -> str:
        """Return what the file calls a column: its letter, or a row's number if the grid is turned."""
        return str(position + self.first_row) if self.is_turned else column_letters(position + 1)

    def place(self, file: object, row: int, position: int | None = None, heading: str | None = None) -> Place:
        """Return the place in the file of a row, or of its cell at a position."""
        if self.is_turned:
            across = None if position is None else position + self.first_row
            return Place(str(file), self.sheet, across, row + 1, heading, is_turned=True)
        across = None if position is None else position + 1
        return Place(str(file), self.sheet, row + self.first_row, across, heading)


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    """Return a row's cell, which is empty past the row's end."""
    return cells[position] if position < len(cells) else ""


def readable(cell: Cell) -> str | float | Measured:
    """Return the cell, or raise a ValueError that says why it has no value."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.why)
    return cell


def remarks_in(rows: Iterable[Sequence[Cell]]) -> list[str]:
    """Return the texts of the rows that hold no number, such as titles and headings."""
    texts = (list(filter(None, map(text_of, cells))) for cells in rows)
    return [text for row in texts if not any(map(starts_as_number, row)) for text in row]


def texts_of(grid: Grid) -> tuple[tuple[str, ...], ...]:
    """Return the text of each cell, where it stands in the file."""
    rows = _turned(grid.rows) if grid.is_turned else grid.rows
    return ((),) * (grid.first_row - 1) + tuple(tuple(map(shown_as, cells)) for cells in rows)


def shown_as(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        return str(cell.date or "#")
    return text_of(cell)


def _turned(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Return the columns as rows."""
    return [list(cells) for cells in zip_longest(*rows, fillvalue="")]
