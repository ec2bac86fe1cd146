"""A sheet of cells, whatever file it came from."""

import datetime
from typing import NamedTuple

from .numbers import Mark, Measured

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
    first_row: int = 1
    is_turned: bool = False  # its rows are the file's columns
    notes: tuple[str, ...] = ()
    row_names: tuple[str, ...] = ()  # where its rows have no numbers
