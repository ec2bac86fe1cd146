"""Lays out the sheets for Reading: their cells, what each part is taken for, and where the problems are."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...domain.notes import column_letters
from ...domain.reading import IGNORE, ReadAs, Reading, SheetReading
from ...inputs.tables.meanings import REPAIR_LOOP
from .questions import Question, label_of

_MOST_CELLS, _MOST_ROWS, _FEWEST_ROWS = 5000, 250, 15  # that are shown of a sheet


class Option(NamedTuple):
    """An entry of a list, and the answer that it gives as the option `columns` takes it."""

    label: str
    answer: str
    is_chosen: bool = False


class Control(NamedTuple):
    """The lists that change what a part is taken for. `name` is what the option `columns` calls it."""

    part: ReadAs
    name: str
    meanings: list[Option]
    units: list[Option]
    values: list[Option]  # of a label that has several

    @property
    def is_read(self) -> bool:
        return self.part.meaning not in (None, IGNORE)


def position_of(at: str) -> tuple[int | None, int | None]:
    """Return the row and the column of a part that is at a letter like C, a row like 4, or a cell like C4."""
    letters, digits = re.sub(r"[^A-Z]", "", at), re.sub(r"\D", "", at)
    column = 0
    for letter in letters:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(digits or 0) or None, column or None


class SheetView:
    """Rows and columns count from 1. `above` holds each column's control, and `beside` each row's."""

    def __init__(self, sheet: SheetReading, questions: Sequence[Question], headings: Counter[str]) -> None:
        self.sheet, self.questions = sheet, questions
        self.letters = [column_letters(index + 1) for index in range(max(map(len, sheet.rows), default=0))]
        self.above: dict[int, Control] = {}
        self.beside: dict[int, list[Control]] = {}
        # A cell that says whose parts a station mends has no list: its question's buttons answer for it.
        for part in (
            part for part in sheet.parts if part.meaning not in REPAIR_LOOP or part in sheet.columns
        ):
            row, column = position_of(part.at)
            control = _control(sheet, part, is_unique=headings[part.heading.casefold()] == 1)
            if row:
                self.beside.setdefault(row, []).append(control)
            elif column:
                self.above[column] = control
        self.at_cell: dict[tuple[int, int], list[Question]] = {}
        self.in_row: dict[int, list[Question]] = {}
        for asked in questions:
            place = asked.note.place
            if place and place.row:
                self.in_row.setdefault(place.row, []).append(asked)
                self.at_cell.setdefault((place.row, place.column or 1), []).append(asked)

    @property
    def rows(self) -> list[tuple[int, tuple[str, ...]]]:
        """Return the first rows and those with a problem, by their numbers, all of one length."""
        width = len(self.letters)
        most = min(_MOST_ROWS, _MOST_CELLS // max(width, 1))
        if most < _FEWEST_ROWS or self.sheet.role == "left out":
            most = _FEWEST_ROWS
        if not self.sheet.is_turned:
            most += self.sheet.heading_row or 0
        return [
            (number, cells + ("",) * (width - len(cells)))
            for number, cells in enumerate(self.sheet.rows, start=1)
            if number <= most or number in self.in_row or number in self.beside
        ]

    def is_title(self, row: int) -> bool:
        """Return whether a row stands above the headings with one cell, which may run across the sheet."""
        is_above = not self.sheet.is_turned and row < (self.sheet.heading_row or 0)
        return is_above and not any(self.sheet.rows[row - 1][1:]) and row not in self.in_row | self.beside

    def is_heading(self, row: int, column: int) -> bool:
        if self.sheet.is_turned:
            return column == self.sheet.heading_row
        return row == self.sheet.heading_row

    def is_read(self, row: int, column: int) -> bool:
        if row not in self.beside:
            is_in_table = row >= (self.sheet.heading_row or 0)
            return is_in_table and column in self.above and self.above[column].is_read
        return any(control.is_read for control in self.beside[row])


def sheet_views(reading: Reading | None, questions: Sequence[Question]) -> list[SheetView]:
    """Return each sheet with the questions that are about it."""
    sheets = reading.sheets if reading else ()
    headings = Counter(part.heading.casefold() for sheet in sheets for part in sheet.parts)
    return [SheetView(sheet, [one for one in questions if _is_on(one, sheet)], headings) for sheet in sheets]


def _is_on(asked: Question, sheet: SheetReading) -> bool:
    place = asked.note.place
    return bool(place and not place.setting and (place.sheet or "") == sheet.name)


def _control(sheet: SheetReading, part: ReadAs, *, is_unique: bool) -> Control:
    name = part.heading if part.heading and is_unique else f"{sheet.name}!{part.at}"
    known = sheet.cell_meanings if sheet.cell_meanings and part in sheet.cells else sheet.meanings
    labels = {IGNORE: "Leave out"} | {meaning.key: label_of(meaning) for meaning in known}
    if part.meaning:
        labels.setdefault(part.meaning, part.meaning.replace("_", " ").capitalize())
    meanings = [Option(label, key, is_chosen=key == part.meaning) for key, label in labels.items()]
    offered = next((meaning.units for meaning in known if meaning.key == part.meaning), ())
    present = part.unit.replace("per ", "/")
    units = [
        Option(_unit_label(unit), replace(part, unit=unit).answer, is_chosen=unit == present)
        for unit in dict.fromkeys((*offered, present))
    ]
    values = [
        Option(f"for {title}", replace(part, product=title).answer, is_chosen=title == part.product)
        for title in (part.candidates if part.meaning not in (None, IGNORE) and part in sheet.cells else ())
    ]
    return Control(part, name, meanings, units if offered else [], values)


def _unit_label(unit: str) -> str:
    if unit.startswith("/"):
        return f"per {unit[1:]}"
    return unit or "as written"
