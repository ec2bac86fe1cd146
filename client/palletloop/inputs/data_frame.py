"""Turns a pandas DataFrame into a sheet of cells. It never imports pandas."""

import datetime
import re
from typing import Any

from ..domain.errors import ScenarioError
from ..domain.notes import Place
from ..domain.wording import note
from .arguments import plain
from .grid import MOST_COLUMNS, MOST_ROWS, Cell, Grid, Unreadable
from .workbook import cell_of

NAME = "DataFrame"
_NO_HEADING = re.compile(r"Unnamed: \d+(_level_\d+)?")  # pandas's word for an empty one


def read_frame(frame: Any) -> Grid:
    if len(frame) > MOST_ROWS:
        raise ScenarioError(note("table-too-long", Place(NAME), most=MOST_ROWS))
    if frame.iloc[:, MOST_COLUMNS:].notna().to_numpy().any():
        raise ScenarioError(note("table-too-wide", Place(NAME), most=MOST_COLUMNS))
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    named = [(level.name, level) for level in levels if _tells_something(level, frame)]
    named += list(frame.iloc[:, :MOST_COLUMNS].items())
    columns = [[_heading(label), *_cells(values)] for label, values in named]
    low = [str(column[0]) for column in columns if _is_low_percentage(column)]
    return Grid(
        [list(row) for row in zip(*columns, strict=True)],
        notes=tuple(note("percentages-below-one", Place(NAME, heading=heading)) for heading in low),
        row_labels=("of headings", *map(str, frame.index)),
    )


def _tells_something(level: Any, frame: Any) -> bool:
    """Return whether a level of the index is neither a mere count of the rows nor a copy of a column."""
    return level.dtype.kind not in "iu" if level.name is None else level.name not in list(frame.columns)


def _heading(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts if part is not None and not _NO_HEADING.fullmatch(str(part)))


def _cells(values: Any) -> list[Cell]:
    # The array keeps a float32 as it is printed, where the column would widen it.
    pairs = zip(values.array, values.isna(), strict=True)
    return ["" if is_missing else _cell(value) for value, is_missing in pairs]


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.timedelta):
        return cell_of(value, "s")
    value = plain(value)
    if isinstance(value, str | int | float | datetime.date | datetime.time):
        return cell_of(value, "")
    return Unreadable(f"holds a {type(value).__name__}, where a number or text is needed")


def _is_low_percentage(column: list[Cell]) -> bool:
    numbers = [cell for cell in column if isinstance(cell, float)]
    return "%" in str(column[0]) and 0 < max(numbers, default=0) < 1
