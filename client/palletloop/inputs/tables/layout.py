"""Finds a sheet's headings, and which of its rows hold data."""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from ...domain.errors import ScenarioError
from ...domain.notes import Place
from ...domain.wording import note
from .. import units
from ..grid import Cell, Grid, turned
from ..numbers import split_number, starts_as_number, text_of
from .columns import Columns
from .context import holds_quantities
from .headings import Column, Header, column_of, find_header, is_unit, unit_of, with_unit
from .meanings import CYCLES, UNKNOWN_WORDS
from .table_notes import WHOLE_ROW, TableNotes

_TOTAL = r"total(s|e|aal)?|sum|summe|suma|somme|gesamt|average|avg|mean|overall|σ|итого|合計|合计"
_SUMMARY = re.compile(
    rf"((grand|line|sub)[ -]?)?({_TOTAL})([ /]+(line|all|of|cycle|times?|{_TOTAL}|\(.*\)|\d+ \w+))*\W*"
)
_REMARK = re.compile(
    r"[#*(]|(\S+ ){3}.*\.$|(notes?|remarks?|source|end of|page \d|exported|generated|printed|created)\b",
    re.IGNORECASE,
)
_BEYOND_CHANCE = 4  # stations above a row, for their sum in it to mark a total whatever its name
_ABOUT_THE_LINE = re.compile(
    r"((line|target|customer) )?(takt( time)?|(daily |annual )?demand|bottleneck|lead time"
    r"|max|min|m(ax|in)imum)( \(.*\))?\W*"
)
_MIX = re.compile(r"(product |model )?(mix|share|(batch|lot)( size)?)( \(.*\))?\W*")
_LINE_TITLE = re.compile(r"((assembly|production) )?line \S+|.{1,30} line( \w)?", re.IGNORECASE)
_STATED_UNIT = re.compile(
    r"\b(?:times?|units?|values)\b(?: are| is)?(?: given)?(?: in |: ?| \((?:in )?)([a-z]+)"
)


def upright(grid: Grid) -> tuple[Grid, Header | None]:
    """Return the grid with one station a row, and its headings. Papers often give each station a column."""
    header = find_header(grid.rows)
    if header and header.has_times and header.score > 1:
        return grid, header
    side = find_header(turned(grid.rows[:100])[:3])
    if side and side.has_times and (not header or side.merit[:2] > header.merit[:2]):
        return grid._replace(rows=turned(grid.rows), is_turned=True, row_labels=()), side
    return grid, header


class Layout:
    """`rows` are those of the stations. The cells of the `overflowing` ones are not under their headings."""

    def __init__(self, path: Path, grid: Grid, ignored: Sequence[str]) -> None:
        self.grid, header = upright(grid)
        if not header:
            raise ScenarioError(note("no-station-headings", Place(str(path), grid.sheet or None)))
        self.notes = TableNotes(path, self.grid, header.row)
        self.mix_row: int | None = None
        self.overflowing: set[int] = set()
        self._heading_row = header.row
        found, self._first = self._with_second_row(header)
        if found[0].position == 1 and all(column.key != "name" for column in found):
            found = [column_of(0, ""), *found]  # the corner above the names is often left empty
        self._cycles = [column for column in found if column.key in CYCLES] or found[-1:]
        self._cycle = min(self._cycles, key=lambda column: column.penalty)
        self._names = [column for column in found if column.key == "name"]
        self._numeric = [column for column in found if column.is_numeric and column.penalty < UNKNOWN_WORDS]
        self._numeric += self._cycles
        self.rows = self._station_rows()
        texts = {column.position: [self.text(row, column) for row in self.rows] for column in found}
        self.columns = Columns(self.notes, found, texts, ignored)
        self._warn_of_unheaded(found)

    def cell(self, row: int, column: Column) -> Cell:
        cells = self.grid.rows[row]
        return cells[column.position] if column.position < len(cells) else ""

    def text(self, row: int, column: Column) -> str:
        return text_of(self.cell(row, column))

    @cached_property
    def remarks(self) -> list[str]:
        """Return the rows around the data, such as a title, in small letters."""
        others = sorted(set(range(len(self.grid.rows))) - {self._heading_row, *self.rows})
        return [" ".join(filter(None, map(text_of, self.grid.rows[row]))).lower() for row in others]

    def time_unit(self) -> str:
        """Return the unit of a remark like "All times in minutes"."""
        for remark in filter(None, self.remarks):
            stated = _STATED_UNIT.search(remark)
            if stated and units.factor(stated[1], "s"):
                self.notes.add("unit-from-remark", unit=stated[1], remark=remark[:40])
                return stated[1]
        return ""

    def _with_second_row(self, header: Header) -> tuple[list[Column], int]:
        """Return the columns, and the first row below their headings, which may go on in a second row."""
        below = [text_of(cell) for row in self.grid.rows[header.row + 1 : header.row + 2] for cell in row]
        under = {
            column.position: "".join(below[column.position : column.position + 1])
            for column in header.columns
        }
        values = [under[column.position] for column in header.columns if column.key not in ("name", None)]
        values = list(filter(None, values))
        if values and all(map(is_unit, values)) and set(values) != {"-"}:
            stated = {
                position: unit_of(text).strip("-") if is_unit(text) else ""
                for position, text in under.items()
            }
            return [with_unit(column, stated[column.position]) for column in header.columns], header.row + 2
        is_spanned = any(text and position not in under for position, text in enumerate(below))
        if not (values and is_spanned) or any(map(starts_as_number, below)):
            return header.columns, header.row + 1
        # A heading that spans several columns, as "Cycle time (s)" over "Mean" and "SD".
        upper = {column.position: column.heading for column in header.columns}
        columns, spanning = [], ""
        for position in range(max(len(below), max(upper) + 1)):
            lower = "".join(below[position : position + 1])
            spanning = upper.get(position, spanning if lower else "")
            if spanning or lower:
                columns.append(column_of(position, f"{spanning} {lower}"))
        return columns, header.row + 2

    def _station_rows(self) -> list[int]:
        """Return the rows of the first table's stations, and say what each other row was taken for."""
        rows, stations, is_apart, has_ended = self.grid.rows, list[int](), False, False
        headings = [text_of(cell) for cell in rows[self._heading_row]]
        for row in range(self._first, len(rows)):
            filled, name = list(filter(None, map(text_of, rows[row]))), self._name(row)
            label = (name or "".join(filled[:1])).lower()
            if not any(text.strip("-=:_` ") for text in filled):
                is_apart = True
            elif filled == list(filter(None, headings)):
                if has_ended or (is_apart and stations and not self._is_paged(row)):
                    self.notes.add("second-table", row)
                    break
                self.notes.add("ignored-headings", row)
                is_apart = True
            elif len(self._cycles) > 1 and _MIX.fullmatch(label):
                self.mix_row = row
            elif _SUMMARY.fullmatch(label) or self._is_sum(row, name, stations):
                self.notes.add("ignored-total", row)
                is_apart, has_ended = True, bool(stations) and "sub" not in label
            elif stations and self._is_line_title(row, filled):
                self.notes.add("second-line", row, title=filled[0])
                break
            elif _ABOUT_THE_LINE.fullmatch(label) or self._is_remark(row, filled, is_apart):
                self.notes.add("ignored-remark", row, remark=filled[0][:40])
            else:
                if not self.grid.sheet and self._overflows(row, stations):
                    self.notes.add("row-overflows", row, key=WHOLE_ROW)
                    self.overflowing.add(row)
                stations.append(row)
                is_apart = False
        return stations

    def _warn_of_unheaded(self, found: list[Column]) -> None:
        width = max((len(self.grid.rows[row]) for row in self.rows if row not in self.overflowing), default=0)
        headed = {column.position for column in found}
        for column in (column_of(position, "") for position in range(width) if position not in headed):
            if holds_quantities(column, [self.text(row, column) for row in self.rows]):
                self.notes.add("numbers-without-heading", None, column, position=column.position + 1)

    def _is_line_title(self, row: int, filled: list[str]) -> bool:
        return len(filled) == 1 and bool(_LINE_TITLE.fullmatch(filled[0])) and not self._is_last(row)

    def _name(self, row: int) -> str:
        texts = list(filter(None, (self.text(row, column) for column in self._names)))
        return next((text for text in texts if not starts_as_number(text)), "".join(texts[:1]))

    def _is_paged(self, row: int) -> bool:
        above = (text_of(cell) for cells in self.grid.rows[max(row - 4, 0) : row] for cell in cells)
        return any(re.search(r"\bpage \d|continued", text, re.IGNORECASE) for text in above)

    def _is_remark(self, row: int, filled: list[str], is_apart: bool) -> bool:
        """Return whether a row is no station. A name alone is one, unless it is a note or a last word."""
        if re.match(r"# \D", filled[0]):
            return True
        values = list(filter(None, (self.text(row, column) for column in self._numeric)))
        if any(text[:1].isdigit() for text in values) or (values and len(set(filled)) > 1):
            return False
        is_beside = not values and not self._name(row)
        return is_beside or bool(_REMARK.match(filled[0])) or (is_apart and self._is_last(row))

    def _is_last(self, row: int) -> bool:
        return not any(self.text(later, self._cycle) for later in range(row + 1, len(self.grid.rows)))

    def _overflows(self, row: int, stations: list[int]) -> bool:
        """Return whether a comma in a cell has pushed the row along, even if only empty cells fell off."""
        rows, width = self.grid.rows, len(self.grid.rows[self._heading_row])
        if len(rows[row]) <= width:
            return False
        is_odd = self.grid.mark == "." and any(len(rows[other]) == width for other in stations)
        return any(map(text_of, rows[row][width:])) or (
            is_odd and len(rows[row]) == width + 1 and text_of(rows[row][self._cycle.position + 1]).isdigit()
        )

    def _is_sum(self, row: int, name: str, stations: list[int]) -> bool:
        """Return whether a row holds the sum of the cycle times above it, and not by chance."""
        is_suspect = re.search(_TOTAL, name.lower()) or (self._names and not name)
        is_at_end = len(stations) >= _BEYOND_CHANCE and self._is_last(row)
        if not (is_at_end or (is_suspect and len(stations) >= 2)):
            return False
        try:
            *parts, total = (split_number(self.cell(other, self._cycle))[0] for other in (*stations, row))
        except ValueError:
            return False
        return math.isclose(sum(parts), total, rel_tol=0.005)
