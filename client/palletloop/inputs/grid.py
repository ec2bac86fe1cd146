"""A sheet of cells, whatever file it came from."""

import datetime
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..domain.notes import Note, Place
from .numbers import Mark, Measured, text_of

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
    origins: Mapping[tuple[int, int], Place] = {}  # by row and column, of cells brought in from another sheet


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    """Return a row's cell, which is empty past the row's end."""
    return cells[position] if position < len(cells) else ""


def texts_of(grid: Grid) -> tuple[tuple[str, ...], ...]:
    """Return the text of each cell, where it stands in the file."""
    rows = turned(grid.rows) if grid.is_turned else grid.rows
    return ((),) * (grid.first_row - 1) + tuple(tuple(map(_shown, cells)) for cells in rows)


def _shown(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        return str(cell.date or "#")
    return text_of(cell)


def turned(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Return the columns as rows."""
    return [list(cells) for cells in zip_longest(*rows, fillvalue="")]
