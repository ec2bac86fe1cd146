"""Finds which of a sheet's rows hold stations."""

import math
import re
from functools import cached_property
from itertools import accumulate, pairwise, takewhile

from ..currency import without_currency
from ..grid import Cell, Grid
from ..numbers import is_nothing, split_number, starts_as_number, text_of
from ..overrules import Overrules
from ..plant.terms import TERMS, is_surely_a_term
from ..words import pattern
from .columns import Columns
from .context import holds_quantities
from .cycles import STANDARD, with_product
from .headings import Column, column_of
from .meanings import CYCLES, UNKNOWN_WORDS
from .table_notes import WHOLE_ROW, TableNotes

_BEYOND_CHANCE = 4  # stations above a row, for their sum in it to mark a total whatever its name


def is_told_a_term(label: str, overrules: Overrules) -> bool:
    told = overrules.of_heading(label)
    return bool(told and told.meaning in TERMS)


class Layout:
    """`rows` are those of the stations. The cells of the `overflowing` ones are not under their headings.

    The rows `around` the table may hold labelled cells, such as a demand.
    """

    def __init__(
        self, grid: Grid, notes: TableNotes, found: list[Column], first_row: int, overrules: Overrules
    ) -> None:
        self.grid, self.notes, self._overrules, mix = grid, notes, overrules, overrules.mix
        self.around = set(range(notes.heading_row))
        self.mix_row: int | None = None
        self.overflowing: set[int] = set()
        self._cycles = [column for column in found if column.key in CYCLES] or found[-1:]
        self._cycle = min(self._cycles, key=lambda column: (not column.is_told, column.penalty))
        self._names = [column for column in found if column.key == "name"]
        self._numeric = [column for column in found if column.is_numeric and column.penalty < UNKNOWN_WORDS]
        self._numeric += self._cycles
        self.rows = self._station_rows(first_row)
        texts = {column.position: [self.text(row, column) for row in self.rows] for column in found}
        if self.mix_row is not None:
            sized = [column for column in self._cycles if starts_as_number(self.text(self.mix_row, column))]
            mix += tuple(with_product(column).product or STANDARD for column in sized)
        self.columns = Columns(notes, found, texts, mix)
        self._warn_of_unheaded(found)

    def cell(self, row: int, column: Column) -> Cell:
        return self.grid.cell(row, column.position)

    def text(self, row: int, column: Column) -> str:
        return text_of(self.cell(row, column))

    @cached_property
    def remarks(self) -> list[str]:
        """Return the rows around the data, such as a title, in small letters."""
        others = sorted(set(range(len(self.grid.rows))) - {self.notes.heading_row, *self.rows})
        return [" ".join(self._filled(row)).lower() for row in others]

    def _filled(self, row: int) -> list[str]:
        return list(filter(None, map(text_of, self.grid.rows[row])))

    def _station_rows(self, first_row: int) -> list[int]:
        """Return the rows of the first table's stations, and say what each other row was taken for."""
        stations, is_apart, has_ended = list[int](), False, False
        headings = self._filled(self.notes.heading_row)
        for row in range(first_row, len(self.grid.rows)):
            filled, name = self._filled(row), self._name(row)
            label = (name or "".join(filled[:1])).lower()
            if not any(text.strip("-=:_` ") for text in filled):
                is_apart = True
            elif filled == headings:
                if has_ended or (is_apart and stations and not self._is_paged(row)):
                    self.notes.add("second-table", row)
                    break
                self.notes.add("ignored-headings", row)
                is_apart = True
            elif len(self._cycles) > 1 and pattern("mix").fullmatch(label):
                self.mix_row = row
            elif pattern("summary").fullmatch(label) or self._is_sum(row, name, stations):
                self.notes.add("ignored-total", row)
                is_apart, has_ended = True, bool(stations) and "sub" not in label
            elif (
                stations
                and len(filled) == 1
                and pattern("line-title").fullmatch(label)
                and not self._is_last(row)
            ):
                self.notes.add("second-line", row, title=filled[0])
                break
            elif self._is_spare(row, name):
                self.notes.add("ignored-spare-row", row)
            elif stations and self._holds_terms(row, is_apart):
                self.around.add(row)
                is_apart = True
            elif pattern("about-the-line").fullmatch(label) or self._is_remark(row, filled, is_apart):
                self.notes.add("ignored-remark", row, remark=filled[0][:40])
                self.around.add(row)
            else:
                if not self.grid.sheet and self._overflows(row, stations):
                    self.notes.add("row-overflows", row, key=WHOLE_ROW)
                    self.overflowing.add(row)
                stations.append(row)
                is_apart = False
        return stations

    def _holds_terms(self, row: int, is_apart: bool) -> bool:
        """Return whether a row has a value with a label like "Shifts a day". One word may name a station."""
        pairs = list(pairwise(self._filled(row)))[: None if is_apart else 1]
        labels = [label for label, value in pairs if starts_as_number(without_currency(value))]
        if any(is_told_a_term(label, self._overrules) for label in labels):
            return True
        known = list(filter(is_surely_a_term, labels))
        if is_apart or not known:
            return bool(known)
        later = takewhile(any, map(self._filled, range(row + 1, len(self.grid.rows))))
        return " " in known[0] and all(is_surely_a_term(filled[0]) or len(filled) == 1 for filled in later)

    def _warn_of_unheaded(self, found: list[Column]) -> None:
        width = max((len(self.grid.rows[row]) for row in self.rows if row not in self.overflowing), default=0)
        headed = {column.position for column in found if column.heading or column.is_told}
        for column in (column_of(position, "") for position in range(1, width) if position not in headed):
            if holds_quantities(column, [self.text(row, column) for row in self.rows]):
                self.notes.add("numbers-without-heading", None, column, position=column.position + 1)

    def _name(self, row: int) -> str:
        texts = list(filter(None, (self.text(row, column) for column in self._names)))
        return next((text for text in texts if not starts_as_number(text)), "".join(texts[:1]))

    def _is_paged(self, row: int) -> bool:
        return any(
            pattern("next-page").search(" ".join(self._filled(above)))
            for above in range(max(row - 4, 0), row)
        )

    def _is_spare(self, row: int, name: str) -> bool:
        """Return whether a row of a template was left as it was, with no cycle and no true name."""
        cycles = [self.text(row, column) for column in self._cycles]
        is_untimed = all(is_nothing(text) or re.fullmatch(r"0[0.,:]*( ?\D+)?", text) for text in cycles)
        texts = [text_of(cell) for cell in self.grid.rows[row] if isinstance(cell, str)]
        has_no_words = all(starts_as_number(text) or is_nothing(text) or text == name for text in texts)
        # Where rows have no names or only numbers, one among the others is a station.
        may_be_station = (
            not self._names or (name.isdigit() and len(self._names) == 1)
        ) and not self._is_last(row)
        return is_untimed and has_no_words and bool(pattern("spare").fullmatch(name)) and not may_be_station

    def _is_remark(self, row: int, filled: list[str], is_apart: bool) -> bool:
        """Return whether a row is no station. A name alone is one, unless it is a note or a last word."""
        if re.match(r"# \D", filled[0]):
            return True
        values = list(filter(None, (self.text(row, column) for column in self._numeric)))
        if any(map(starts_as_number, values)):
            return False
        is_below = self._is_last(row)
        is_signed = any(map(pattern("signature").match, filled))
        if is_below and (is_signed or (is_apart and not self._name(row))):
            return True
        if values and len(set(filled)) > 1:
            return False
        is_beside = not values and not self._name(row)
        return is_beside or bool(pattern("remark").match(filled[0])) or (is_apart and is_below)

    def _is_last(self, row: int) -> bool:
        """Return whether no later row has a cycle above 0."""
        later = (self.text(later, self._cycle) for later in range(row + 1, len(self.grid.rows)))
        return not any(starts_as_number(text) and text.strip("0.,:") for text in later)

    def _overflows(self, row: int, stations: list[int]) -> bool:
        """Return whether a comma in a cell has pushed the row along, even if only empty cells fell off."""
        rows, width = self.grid.rows, len(self.grid.rows[self.notes.heading_row])
        if len(rows[row]) <= width:
            return False
        is_odd = self.grid.mark == "." and any(len(rows[other]) == width for other in stations)
        return any(map(text_of, rows[row][width:])) or (
            is_odd and len(rows[row]) == width + 1 and text_of(rows[row][self._cycle.position + 1]).isdigit()
        )

    def _is_sum(self, row: int, name: str, stations: list[int]) -> bool:
        """Return whether a row holds the sum of the cycle times above it, and not by chance."""
        is_suspect = pattern("total").search(name) or (self._names and not name)
        is_at_end = len(stations) >= _BEYOND_CHANCE and self._is_last(row)
        if not (is_at_end or (is_suspect and len(stations) >= 2)):
            return False
        try:
            *parts, total = (split_number(self.cell(other, self._cycle))[0] for other in (*stations, row))
        except ValueError:
            return False
        sums = list(accumulate(reversed(parts)))  # one that is named a total may be that of a section
        return any(math.isclose(one, total, rel_tol=0.005) for one in sums[1 if is_suspect else -1 :])
