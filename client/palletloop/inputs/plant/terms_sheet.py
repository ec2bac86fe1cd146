"""Reads a workbook's sheet of demand and prices: a label, with its value beside or below it."""

import re
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

from ...domain.errors import ScenarioError
from ...domain.notes import Note, Place
from ...domain.reading import IGNORE, Meaning, ReadAs, SheetReading
from ...domain.wording import note
from .. import units, words
from ..currency import currency_in, scale_in, without_currency
from ..findings import placed
from ..grid import Cell, Grid, cell_at, readable, remarks_in, texts_of
from ..numbers import is_nothing, mark_among, starts_as_number, text_of
from ..overrules import Overrules
from ..source import Stated
from ..tables.headings import is_unit
from .terms import (
    SHEET_NAME,
    TERMS,
    THOUSANDS,
    both_units,
    is_surely_a_term,
    label_of,
    resembled_term,
    value_of,
)

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 200, 40
_MEANINGS = tuple(
    Meaning(meaning, term.label, tuple(words.table("term_units").get(term.kind, ())))
    for meaning, term in TERMS.items()
)


class _Labelled(NamedTuple):
    """A value and its label. It `has_rival` if another number stands beside it, as for a later year."""

    place: Place
    read_as: ReadAs
    value: Cell
    has_rival: bool

    @property
    def is_number(self) -> bool:
        return _is_number(self.value)

    def require_scale(self, scales: dict[str, str], place: Place) -> None:
        """Raise a ScenarioError that asks, if the number is bare and a remark gives its kind a scale."""
        label, meaning, unit = self.read_as.heading, str(self.read_as.meaning), self.read_as.unit
        kind = TERMS[meaning].kind
        scale, is_bare = scales.get(kind), unit.startswith("/") if kind == "rate" else not unit
        if scale and isinstance(self.value, float) and self.read_as.by != "user" and is_bare:
            answers = [{label: f"{meaning}:{scale}{unit}"}, {label: f"{meaning}:{unit or 'x1'}"}]
            raise ScenarioError(note("term-may-be-scaled", place, answers=answers))


class TermsSheet:
    """A sheet as labelled cells, which it need not be: see `names_demand` and `holds_terms`."""

    def __init__(self, path: Path, grid: Grid, overrules: Overrules) -> None:
        self.path, self.grid = path, grid
        corner = grid._replace(rows=[row[:_SEARCHED_COLUMNS] for row in grid.rows[:_SEARCHED_ROWS]])
        down, across = self._cells(corner), self._cells(corner.sideways())
        self._is_turned = _merit(across) > _merit(down)
        self._overrules = overrules
        self.cells = self._overruled(across if self._is_turned else down)

    def _overruled(self, cells: list[_Labelled]) -> list[_Labelled]:
        proposed = tuple(cell.read_as for cell in cells)
        sheet = SheetReading(self.grid.sheet or "", "terms", cells=proposed, meanings=_MEANINGS)
        self._reading = self._overrules.applied(sheet)
        return [
            cell._replace(read_as=replace(said, unit=said.unit or cell.read_as.unit))
            for cell, said in zip(cells, self._reading.cells, strict=True)
        ]

    @property
    def reading(self) -> SheetReading:
        return replace(self._reading, rows=texts_of(self.grid))

    @property
    def _meanings(self) -> set[str]:
        return {cell.read_as.meaning for cell in self.cells if cell.read_as.meaning in TERMS}

    @property
    def names_demand(self) -> bool:
        name = (self.grid.sheet or "").strip().lower().replace("&", "and")
        is_about_demand = len(self._meanings) > 1 or "demand" in name
        return name == SHEET_NAME.lower() or ("required_rate" in self._meanings and is_about_demand)

    @property
    def is_mostly_terms(self) -> bool:
        """Return whether most of its numbers stand beside a known label."""
        numbers = [cell for cell in self.cells if cell.is_number]
        known = [cell for cell in numbers if cell.read_as.meaning in TERMS]
        return 2 * len(known) > len(numbers)

    @property
    def holds_terms(self) -> bool:
        """Return whether it gives terms though it names no demand. A list of quotations does not."""
        given = [cell.read_as for cell in self.cells if cell.read_as.meaning in TERMS and not cell.has_rival]
        telling = [part for part in given if is_surely_a_term(part.heading)]
        is_named = words.key_for(self.grid.sheet or "", "sheets") == "terms"
        return len(telling) >= (1 if is_named else 2) or any(part.by == "user" for part in given)

    def _cells(self, grid: Grid) -> list[_Labelled]:
        """Return the labelled cells of the column with the most labels, and of any lists beside that."""
        merits = [
            _merit_of_column(grid.rows, column) for column in range(max(map(len, grid.rows), default=0))
        ]
        if not merits:
            return []
        best = merits.index(max(merits))
        cells = self._beside(grid, best)
        for column, (_, before_numbers) in enumerate(merits):
            if column != best and before_numbers:
                taken = {cell.read_as.at for cell in cells}
                cells += [
                    one for one in self._beside(grid, column) if one.is_number and one.read_as.at not in taken
                ]
        return cells

    def _beside(self, grid: Grid, column: int) -> list[_Labelled]:
        """Return the cells that a column labels: those headed Value, or else the next in each row."""
        rows = grid.rows
        given = (
            row for row, cells in enumerate(rows) if grid.cell(row, column) and any(map(_is_number, cells))
        )
        titles = [title for cells in rows[: next(given, 1)] for title in enumerate(cells)]
        # Of several lists side by side, each has the nearest headings to its right.
        titles.sort(key=lambda title: (title[0] > column, -title[0]))
        headings = {text_of(cell).lower(): position for position, cell in titles}
        headed = headings.get("value", headings.get("amount"))
        found = []
        for row, cells in enumerate(rows):
            label = cell_at(cells, column)
            position = _position_of_value(cells, column) if headed is None else headed
            value, following = cell_at(cells, position), cell_at(cells, position + 1)
            if not isinstance(label, str) or is_nothing(label) or is_nothing(value):
                continue
            meaning, unit = label_of(label)
            if _is_heading(value) or (_is_number(label) and not re.search(r"[^\W\d]{4}", label)):
                continue
            beside = text_of(cell_at(cells, headings.get("unit", headings.get("units", position + 1))))
            if not is_nothing(beside) and (_is_unit(beside) or headings.keys() & {"unit", "units"}):
                unit = both_units(beside, unit)
            place = grid.place(self.path, row, position, text_of(label))
            read_as = ReadAs(str(place.cell), text_of(label), meaning, unit)
            found.append(_Labelled(place, read_as, value, has_rival=headed is None and _is_number(following)))
        return found

    def read(self) -> tuple[list[Stated], list[Note]]:
        """Return the sheet's values, and notes on those that cannot be read."""
        self.cells = self._overruled(self._cells(self.grid.sideways() if self._is_turned else self.grid))
        mark = mark_among(without_currency(cell.value) for cell in self.cells if isinstance(cell.value, str))
        values, notes = [], []
        remarks = [text for text in remarks_in(self.grid.rows) if not label_of(text)[0]]
        scales = {"price": scale_in(remarks), "rate": scale_in(filterfalse(currency_in, remarks))}
        for cell in self.cells:
            if cell.read_as.meaning not in TERMS:
                continue
            key = TERMS[cell.read_as.meaning].key
            place = replace(cell.place, key=key)
            try:
                cell.require_scale(scales, place)
                values.append(
                    Stated(key, value_of(cell.read_as, readable(cell.value), mark, place), cell.place)
                )
            except ValueError as error:
                notes.append(note("unreadable-value", place, problem=str(error)))
            except ScenarioError as question:
                notes += question.notes
            if cell.has_rival:
                warning = note("term-with-several-values", label=cell.read_as.heading, cell=cell.place.cell)
                notes.append(placed(warning, place))
        return values, notes + self._unknown_labels()

    def _unknown_labels(self) -> list[Note]:
        """Return an error for each misspelt label, and one warning for the other unread numbers."""
        notes, unread = [], []
        for cell in self.cells:
            if cell.read_as.meaning in (*TERMS, IGNORE):
                continue
            if meant := resembled_term(cell.read_as.heading):
                values = {"meant": meant.label, "meant_key": meant.key}
                notes.append(
                    note("term-nearly-known", cell.place, ignore={cell.read_as.heading: IGNORE}, **values)
                )
            elif cell.is_number:
                unread.append(cell)
        if unread:
            labels = [cell.read_as.heading[:40] for cell in unread]
            ignore = {unread[0].read_as.heading: IGNORE}
            about = {"file": self.path.name, "sheet": self.grid.sheet, "ignore": ignore}
            notes.append(placed(note("terms-not-read", labels=labels, **about), unread[0].place))
        return notes


def _is_number(cell: Cell) -> bool:
    return bool(cell != "" and starts_as_number(without_currency(text_of(cell))))


def _is_heading(cell: Cell) -> bool:
    return text_of(cell).lower() in ("value", "amount")


def _is_unit(text: str) -> bool:
    if text.startswith("%") or THOUSANDS.match(text):
        return True
    return is_unit(text) or bool(currency_in(text) and len(text.split()) < 4) or bool(units.factor(text, "m"))


def _position_of_value(cells: list[Cell], label: int) -> int:
    """Return where a label's value stands: next to it, or past a unit or empty cells that may be merged."""
    for position in range(label + 1, len(cells)):
        if _is_number(cells[position]):
            return position
        if cells[position] != "" and not _is_unit(text_of(cells[position])):
            break
    return label + 1


def _merit_of_column(rows: list[list[Cell]], column: int) -> tuple[int, int]:
    """Return how many of its cells are known labels, and how many are any text before a number."""
    known = before_number = 0
    for cells in rows:
        label = cell_at(cells, column)
        if isinstance(label, str) and label and not _is_number(label):
            known += bool(label_of(label)[0]) and sum(cell != "" for cell in cells) > 1
            before_number += _is_number(cell_at(cells, _position_of_value(cells, column)))
    return known, before_number


def _merit(cells: list[_Labelled]) -> tuple[int, int]:
    numbers = [cell for cell in cells if cell.is_number]
    return sum(bool(cell.read_as.meaning) for cell in numbers), sum(not cell.has_rival for cell in numbers)
