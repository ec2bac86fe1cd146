"""Reads a station table: the rules propose a reading, the user overrules it, and a line is built from it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...domain.errors import ScenarioError, suggestion
from ...domain.notes import Note, Place
from ...domain.reading import IGNORE, ReadAs, Reading, SheetReading
from ...domain.wording import note
from .. import units
from ..arguments import names_in
from ..grid import Grid, texts_of
from ..numbers import starts_as_number
from ..overrules import NO_OVERRULES, Overrules, called
from ..plant.terms import is_surely_a_term
from ..source import Source, without_stations
from .headings import Column, Header, column_of, columns_under, upright
from .layout import Layout, is_told_a_term
from .meanings import MEANINGS, OFFERED, REPAIR_LOOP
from .table import Table
from .table_notes import TableNotes


def read_stations(path: Path, grid: Grid, overrules: Overrules = NO_OVERRULES) -> Source:
    """Return all that can be read, with its `reading`. What cannot is an error among the source's notes."""
    grid, header = upright(grid, overrules)
    sheet = SheetReading(grid.sheet or "", "stations", rows=texts_of(grid), meanings=OFFERED)
    if not header or not header.columns:
        error = note("no-station-headings", Place(str(path), grid.sheet or None))
        return replace(without_stations(str(path), [error]), reading=Reading((sheet,)))
    grid, header, around = _without_terms(grid, header, overrules)
    reader = _Reader(path, grid, header, overrules)
    source, proposed = reader.read(reader.blank(sheet))
    named = overrules.applied(replace(sheet, cells=reader.name_cells())).cells
    mending = tuple(cell for cell in named if cell.meaning in REPAIR_LOOP)
    said = replace(overrules.applied(proposed), cells=mending)
    said, errors = _without(said, overrules.ignored, Place(str(path), grid.sheet))
    if any(part.by == "user" for part in said.parts):
        source, said = reader.read(said)
    reading = Reading((said,), overrules.time_unit)
    return replace(source, notes=source.notes + errors, reading=reading, around=around or source.around)


def _without_terms(grid: Grid, header: Header, overrules: Overrules) -> tuple[Grid, Header, Grid | None]:
    """Part a turned table from the rows with one value, like a demand, which would pass for its columns."""
    terms = {
        at
        for at, label in (
            (column.position, column.heading) for column in header.columns if not column.is_numeric
        )
        if grid.is_turned and (is_surely_a_term(label) or is_told_a_term(label, overrules))
        if sum(starts_as_number(grid.text(row, at)) for row in range(len(grid.rows))) == 1
    }
    if not terms:
        return grid, header, None
    table, around = (
        grid._replace(
            rows=[
                [cell if (at in terms) == is_term else "" for at, cell in enumerate(cells)]
                for cells in grid.rows
            ]
        )
        for is_term in (False, True)
    )
    return (
        table,
        header._replace(columns=[one for one in header.columns if one.position not in terms]),
        around,
    )


class _Reader:
    def __init__(self, path: Path, grid: Grid, header: Header, overrules: Overrules) -> None:
        self.path, self.grid, self.heading_row, self.overrules = path, grid, header.row, overrules
        headed, self.first_row = columns_under(header, grid.rows)
        counts = Counter(column.heading.casefold() for column in headed)
        by_position = {column.position: column for column in headed}
        for at in (column.position for column in headed if counts[column.heading.casefold()] > 1):
            by_position[at] = by_position[at]._replace(letter=f"{grid.sheet or ''}!{grid.at(at)}".lstrip("!"))
        # A column with no heading can be given a meaning too, and the corner above the names often has none.
        filled = {at for cells in grid.rows[self.first_row :] for at, cell in enumerate(cells) if cell != ""}
        self.columns = [by_position.get(at, column_of(at, "")) for at in sorted({*filled, *by_position})]
        self._rows_by_cell: dict[str, int] = {}

    def blank(self, sheet: SheetReading) -> SheetReading:
        """Return the sheet with its headings, and no meanings yet."""
        grid = self.grid
        parts = tuple(ReadAs(grid.at(column.position), column.heading) for column in self.columns)
        first = 1 if grid.is_turned else grid.first_row
        return replace(sheet, heading_row=self.heading_row + first, is_turned=grid.is_turned, columns=parts)

    def name_cells(self) -> tuple[ReadAs, ...]:
        """Return the cells that name stations. Through one, the user says whose parts a station mends."""
        notes, cells = TableNotes(self.path, self.grid, self.heading_row), []
        for row in range(self.first_row, len(self.grid.rows)):
            for column in self.columns:
                text = str(self.grid.cell(row, column.position))
                if text and column.key in ("name", None):
                    cells.append(ReadAs(notes.place(row, column).cell or f"{row}", text))
                    self._rows_by_cell[cells[-1].at] = row
        return tuple(cells)

    def read(self, sheet: SheetReading) -> tuple[Source, SheetReading]:
        """Return the line that obeys the user's parts of a reading, and the reading with the rules' parts."""
        notes, columns = TableNotes(self.path, self.grid, self.heading_row), []
        for column, part in zip(self.columns, sheet.columns, strict=True):
            columns.append(_obeying(column, part, notes) if part.by == "user" else column)
        layout = Layout(self.grid, notes, columns, self.first_row, self.overrules)
        told = {(self._rows_by_cell[cell.at], str(cell.meaning)): cell.unit for cell in sheet.cells}
        roles: dict[int, str] = {}
        try:
            table = Table(self.path, layout, self.overrules.time_unit, told)
            source, roles = table.source(), table.labels.roles()
        except ScenarioError as error:
            source = without_stations(str(self.path), error.notes)
        around = [cells if row in layout.around else [] for row, cells in enumerate(self.grid.rows)]
        if any(map(any, around)):
            source = replace(source, around=self.grid._replace(rows=around))
        parts = list(sheet.columns)
        read = {column.position: column for column in (*layout.columns.labels, *layout.columns.read)}
        for index, column in enumerate(read.get(column.position, column) for column in columns):
            meaning = roles.get(column.position, column.meaning)
            if parts[index].by == "user":
                continue
            parts[index] = ReadAs(parts[index].at, column.heading, candidates=notes.candidates(column))
            if column.position in layout.columns.used and meaning in MEANINGS:
                unit = column.unit if column.is_numeric else ""
                parts[index] = replace(parts[index], meaning=meaning, unit=unit, product=column.product)
        return source, replace(sheet, columns=tuple(parts))


def _obeying(column: Column, part: ReadAs, notes: TableNotes) -> Column:
    """Return the column as its user reads it, with a note, so that every result says so."""
    told = column.as_told(part)
    if part.meaning != IGNORE:
        notes.add("read-as-given", heading=part.heading or part.at, answer=part.answer)
    if told.is_numeric and column.unit_kind and not _is_same_unit(column.unit, told.unit):
        notes.add("unit-overruled", None, column, written=column.unit, unit=told.unit)
    return told


def _is_same_unit(written: str, given: str) -> bool:
    sizes = {units.factor(units.period_of(1, unit) or unit, "s") for unit in (written, given)}
    return len(sizes) == 1


def _without(
    sheet: SheetReading, ignored: Sequence[str], place: Place
) -> tuple[SheetReading, tuple[Note, ...]]:
    """Return the sheet with the named columns left out, and errors. Commas part names, unless in one."""
    unwanted, errors = [], []
    for text in ignored:
        for name in names_in(re.split(r",(?![^(]*\))", text), lambda name: called(name, sheet)):
            unwanted += called(name, sheet)
            if not called(name, sheet):
                advice = suggestion(name, [part.heading for part in sheet.columns])
                errors.append(note("no-column-to-ignore", place, name=name, advice=advice))
    columns = (
        ReadAs(part.at, part.heading, IGNORE, by="user") if part in unwanted else part
        for part in sheet.columns
    )
    return replace(sheet, columns=tuple(columns)), tuple(errors)
