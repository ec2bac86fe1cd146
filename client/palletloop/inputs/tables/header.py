"""Finds a sheet's headings, which may run down its side, or go on in a second row."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from ..grid import Cell, Grid, turned
from ..numbers import starts_as_number, text_of, tidy
from ..overrules import NO_OVERRULES, Overrules
from .headings import NO_CYCLE, Column, column_of, is_measure, is_unit, unit_of
from .meanings import CYCLES, USUAL_HEADINGS

_SEARCHED_ROWS, _ROWS_BELOW = 100, 5


class Header(NamedTuple):
    row: int
    columns: list[Column]
    has_times: bool  # numbers stand under a heading for the cycle
    is_over_numbers: bool  # it holds only texts, and numbers stand under some, as in any language

    @property
    def score(self) -> int:
        return len({column.key for column in self.columns} & USUAL_HEADINGS.keys() - {"unit"})

    @property
    def merit(self) -> tuple[bool, int, int]:
        return self.has_times, self.score, -self.penalty

    @property
    def penalty(self) -> int:
        return min((column.penalty for column in self.columns if column.key in CYCLES), default=NO_CYCLE)


def upright(grid: Grid, overrules: Overrules = NO_OVERRULES) -> tuple[Grid, Header | None]:
    """Return the grid with one station a row, and its headings. Papers often give each station a column."""
    sideways = grid._replace(rows=turned(grid.rows), is_turned=True, row_labels=())
    said = overrules.sheet(grid.sheet)
    if said and said.by == "user" and said.heading_row:
        chosen, row = (
            (sideways, said.heading_row - 1) if said.is_turned else (grid, said.heading_row - grid.first_row)
        )
        return chosen, _header(chosen.rows, row, overrules) if 0 <= row < len(chosen.rows) else None
    header = find_header(grid.rows, overrules)
    if header and header.has_times and header.score > 1:
        return grid, header
    side = find_header([cells[:_SEARCHED_ROWS] for cells in sideways.rows[:3]], overrules)
    is_table = side and (side.has_times or (side.is_over_numbers and side.score > 1))
    if side and is_table and (not header or side.merit[:2] > header.merit[:2]):
        return sideways, side
    return grid, header


def find_header(rows: Sequence[Sequence[Cell]], overrules: Overrules = NO_OVERRULES) -> Header | None:
    """Return the first row with the most known headings. A title or notes may stand above it."""
    headers = (_header(rows, row, overrules) for row in range(min(len(rows), _SEARCHED_ROWS)))
    return max(
        (header for header in headers if header.score or header.is_over_numbers),
        key=lambda header: (header.has_times, header.is_over_numbers, header.merit, len(header.columns)),
        default=None,
    )


def _header(rows: Sequence[Sequence[Cell]], row: int, overrules: Overrules) -> Header:
    texts = {at: cell for at, cell in enumerate(rows[row]) if isinstance(cell, str) and tidy(cell)}
    is_of_values = all(is_unit(text) or is_measure(text) for text in texts.values())
    columns, has_times, most_numbers = [], False, 0
    for position, text in texts.items():
        column = column_of(position, text)
        if told := overrules.of_heading(text):
            column = column.as_told(told)
        elif is_measure(text) or (is_of_values and len(texts) > 1):
            column = column._replace(key=None)
        below = (cells[position] for cells in rows[row + 1 : row + 1 + _ROWS_BELOW] if position < len(cells))
        numbers = sum(starts_as_number(text_of(cell)) for cell in below)
        has_times = has_times or (numbers > 0 and column.key in CYCLES)
        most_numbers = max(most_numbers, numbers)
        columns.append(column)
    has_numbers = any(is_measure(text_of(cell)) for cell in rows[row])
    return Header(
        row, columns, has_times, len(texts) > 1 and most_numbers > 1 and not (has_numbers or is_of_values)
    )


def columns_under(header: Header, rows: Sequence[Sequence[Cell]]) -> tuple[list[Column], int]:
    """Return the columns by their whole headings, and the first row below these."""
    upper = {column.position: column_of(column.position, column.heading) for column in header.columns}
    below = [text_of(cell) for cells in rows[header.row + 1 : header.row + 2] for cell in cells]
    lower = dict(zip_longest(range(max(len(below), max(upper, default=0) + 1)), below, fillvalue=""))
    known = [lower[position] for position, column in upper.items() if column.key not in ("name", None)]
    values = set(known or below) - {""}
    if values - {"-"} and all(map(is_unit, values)):
        return [_with_unit(column, lower[position]) for position, column in upper.items()], header.row + 2
    is_spanned = any(text and position not in upper for position, text in lower.items())
    if not (values and is_spanned) or any(map(starts_as_number, below)):
        return list(upper.values()), header.row + 1
    # A heading that spans several columns, as "Cycle time (s)" over "Mean" and "SD".
    columns, spanning = [], ""
    for position, text in enumerate(lower.values()):
        if position in upper or not text:
            spanning = upper[position].heading if position in upper else ""
        if spanning or text:
            columns.append(column_of(position, f"{spanning} {text}"))
    return columns, header.row + 2


def _with_unit(column: Column, text: str) -> Column:
    """Return the column with the unit that stands under its heading."""
    unit = unit_of(text).strip("-")
    if column.unit or not unit or not is_unit(text):
        return column
    return column_of(column.position, f"{column.heading} ({unit})")._replace(heading=column.heading)
