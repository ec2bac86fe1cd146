"""Finds a sheet's headings, and which of its rows hold data."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from ...domain.errors import ScenarioError
from .. import units
from ..grid import Cell, Grid
from ..numbers import split_number, starts_as_number, text_of
from .columns import Columns
from .headings import Column, Header, column_of, find_header, is_unit, unit_of, with_unit
from .meanings import PACES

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
SEVERAL_LINES = "keep one line in the table, or put each on its own sheet and choose with --sheet"


def upright(grid: Grid) -> tuple[Grid, Header | None]:
    """Papers often give a column to each station, with the headings down the side."""
    header = find_header(grid.rows)
    if header and header.has_times and header.score > 1:
        return grid, header
    turned: list[list[Cell]] = [list(cells) for cells in zip_longest(*grid.rows[:100], fillvalue="")]
    side = find_header(turned[:3])
    if side and side.has_times and (not header or side.merit[:2] > header.merit[:2]):
        return grid._replace(rows=turned, is_turned=True, first_row=1, row_names=()), side
    return grid, header


class Layout:
    def __init__(self, path: Path, grid: Grid, ignored: Sequence[str]) -> None:
        self.name = f"{path}, sheet {grid.sheet}" if grid.sheet else str(path)
        self.grid, header = upright(grid)
        if not header:
            raise ScenarioError(
                f"{self.name}: has no row of headings such as Station and Cycle time (s), with one station "
                "a row below it. `palletloop init line.xlsx` writes a table to fill in"
            )
        self.notes = list(grid.notes)
        self.mix_row: int | None = None
        self._heading_row = header.row
        found, self._first = self._with_second_row(header)
        if found[0].place == 1 and all(column.key != "name" for column in found):
            found = [column_of(0, ""), *found]  # the corner above the names is often left empty
        self._paces = [column for column in found if column.key in PACES] or found[-1:]
        self._pace = min(self._paces, key=lambda column: column.doubt)
        self._names = [column for column in found if column.key == "name"]
        self._numeric = [column for column in found if column.is_numeric and column.doubt < 4] + self._paces
        self.rows = list(self._data_rows())
        texts = {column.place: [self.text(row, column) for row in self.rows] for column in found}
        self.columns = Columns(self.where(header.row), found, texts, ignored)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def row_name(self, row: int) -> str:
        if self.grid.row_names:
            return self.grid.row_names[row]
        return f"{'column' if self.grid.is_turned else 'row'} {row + self.grid.first_row}"

    def where(self, row: int, column: Column | None = None) -> str:
        return f"{self.name}, {self.row_name(row)}" + (f", {column.heading}" if column else "")

    def cell(self, row: int, column: Column) -> Cell:
        cells = self.grid.rows[row]
        return cells[column.place] if column.place < len(cells) else ""

    def text(self, row: int, column: Column) -> str:
        return text_of(self.cell(row, column))

    @cached_property
    def remarks(self) -> list[str]:
        """The rows around the data, such as a title, in small letters."""
        others = sorted(set(range(len(self.grid.rows))) - {self._heading_row, *self.rows})
        return [" ".join(filter(None, map(text_of, self.grid.rows[row]))).lower() for row in others]

    def time_unit(self) -> str:
        """That of a remark like "All times in minutes"."""
        for remark in filter(None, self.remarks):
            if (stated := _STATED_UNIT.search(remark)) and units.factor(stated[1], "s"):
                self.note(f'times with no unit are in {stated[1]}, from "{remark[:40]}"')
                return stated[1]
        return ""

    def _with_second_row(self, header: Header) -> tuple[list[Column], int]:
        """The columns, and the first row below their headings, which may go on in a second row."""
        below = [text_of(cell) for row in self.grid.rows[header.row + 1 : header.row + 2] for cell in row]
        under = {own.place: "".join(below[own.place : own.place + 1]) for own in header.columns}
        values = [
            text for own in header.columns if own.key not in ("name", None) and (text := under[own.place])
        ]
        if values and all(map(is_unit, values)) and set(values) != {"-"}:
            stated = {
                place: unit_of(text).strip("-") if is_unit(text) else "" for place, text in under.items()
            }
            return [with_unit(own, stated[own.place]) for own in header.columns], header.row + 2
        is_spanned = any(text and place not in under for place, text in enumerate(below))
        if not (values and is_spanned) or any(map(starts_as_number, below)):
            return header.columns, header.row + 1
        # A heading that spans several columns, as "Cycle time (s)" over "Mean" and "SD".
        upper = {own.place: own.heading for own in header.columns}
        columns, spanning = [], ""
        for place in range(max(len(below), max(upper) + 1)):
            lower = "".join(below[place : place + 1])
            spanning = upper.get(place, spanning if lower else "")
            if spanning or lower:
                columns.append(column_of(place, f"{spanning} {lower}"))
        return columns, header.row + 2

    def _data_rows(self) -> Iterator[int]:
        rows, stations, is_apart, has_ended = self.grid.rows, list[int](), False, False
        headings = [text_of(cell) for cell in rows[self._heading_row]]
        for row in range(self._first, len(rows)):
            texts = [text_of(cell) for cell in rows[row]]
            filled, name = [text for text in texts if text], self._name(row)
            values = [text for column in self._numeric if (text := self.text(row, column))]
            label = (name or "".join(filled[:1])).lower()
            if not any(text.strip("-=:_` ") for text in filled):
                is_apart = True
            elif filled == list(filter(None, headings)):
                if has_ended or (is_apart and stations and not self._is_paged(row)):
                    raise ScenarioError(f"{self.where(row)}: starts a second table: {SEVERAL_LINES}")
                self.note(f"ignored {self.row_name(row)}, the headings again")
                is_apart = True
            elif len(self._paces) > 1 and _MIX.fullmatch(label):
                self.mix_row = row
            elif _SUMMARY.fullmatch(label) or self._is_sum(row, name, stations):
                self.note(f"ignored {self.row_name(row)}, a total")
                is_apart, has_ended = True, bool(stations) and "sub" not in label
            elif (
                stations and len(filled) == 1 and _LINE_TITLE.fullmatch(filled[0]) and not self._is_last(row)
            ):
                raise ScenarioError(f'{self.where(row)}: "{filled[0]}" starts another line: {SEVERAL_LINES}')
            elif (
                _ABOUT_THE_LINE.fullmatch(label)
                or self._is_remark(row, filled, values, is_apart)
                or re.match(r"# \D", filled[0])
            ):
                self.note(f'ignored {self.row_name(row)}, "{filled[0][:40]}"')
            elif not self.grid.sheet and self._overflows(row, stations):
                raise ScenarioError(
                    f"{self.where(row)}: has more cells than there are headings: put quotes around a name "
                    "or a number that holds the separator"
                )
            else:
                stations.append(row)
                is_apart = False
                yield row

    def _name(self, row: int) -> str:
        texts = [text for column in self._names if (text := self.text(row, column))]
        return next((text for text in texts if not starts_as_number(text)), "".join(texts[:1]))

    def _is_paged(self, row: int) -> bool:
        above = (text_of(cell) for cells in self.grid.rows[max(row - 4, 0) : row] for cell in cells)
        return any(re.search(r"\bpage \d|continued", text, re.IGNORECASE) for text in above)

    def _is_remark(self, row: int, filled: list[str], values: list[str], is_apart: bool) -> bool:
        """A name alone is a station that lacks its cycle time, unless it reads as a note or
        stands apart at the end."""
        if any(text[:1].isdigit() for text in values) or (values and len(set(filled)) > 1):
            return False
        is_beside = not values and not self._name(row)
        return is_beside or bool(_REMARK.match(filled[0])) or (is_apart and self._is_last(row))

    def _is_last(self, row: int) -> bool:
        return not any(self.text(later, self._pace) for later in range(row + 1, len(self.grid.rows)))

    def _overflows(self, row: int, stations: list[int]) -> bool:
        """A decimal comma in a comma-separated row pushes its cells along, even if only empty
        ones fall off."""
        rows, width = self.grid.rows, len(self.grid.rows[self._heading_row])
        if len(rows[row]) <= width:
            return False
        is_odd = self.grid.mark == "." and any(len(rows[other]) == width for other in stations)
        return any(map(text_of, rows[row][width:])) or (
            is_odd and len(rows[row]) == width + 1 and text_of(rows[row][self._pace.place + 1]).isdigit()
        )

    def _is_sum(self, row: int, name: str, stations: list[int]) -> bool:
        """Whether a row holds the sum of the cycle times above it, and not by chance."""
        is_suspect = re.search(_TOTAL, name.lower()) or (self._names and not name)
        if len(stations) < (2 if is_suspect else _BEYOND_CHANCE) or (
            not is_suspect and not self._is_last(row)
        ):
            return False
        try:
            *parts, total = (split_number(self.cell(own, self._pace))[0] for own in (*stations, row))
        except ValueError:
            return False
        return math.isclose(sum(parts), total, rel_tol=0.005)
