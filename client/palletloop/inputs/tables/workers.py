"""Reads who works each station and who clears its stops, and what a table says of their teams."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...domain.documents import Document
from ...domain.notes import Note
from ...domain.reading import Meaning, ReadAs, SheetReading
from .. import units
from ..currency import A_YEAR, priced
from ..grid import Cell, Grid, readable, texts_of
from ..numbers import Mark, is_nothing, shown
from ..overrules import Overrules
from ..source import TeamValue
from ..words import pattern
from .cells import Cells
from .context import holds_quantities
from .entries import Entry
from .headings import Column, column_of
from .meanings import CYCLES
from .table_notes import TableNotes

_TEAM_HEADINGS = {"size": "Size", "cost": "Cost a year", "max_size": "Max size", "walk_time": "Walk time (s)"}
_SEARCHED_ROWS = 10


class Workers:
    """Names that differ only in case or spacing are one, spelt as it is first."""

    def __init__(self, cells: Cells) -> None:
        self.cells, self.columns, self.notes = cells, cells.columns, cells.notes
        self._spellings: dict[str, str] = {}
        self._teams_by_row: dict[int, str] = {}
        self._clearing: dict[str, TeamValue] = {}
        manual, cycle = self.columns.get("manual_time"), self.columns.get("cycle_time")
        if manual and cycle and not cycle.has("cycle total"):
            self.columns.refuse("column-of-cycle-parts", manual)
        elif manual and cycle and cycle.has("machine auto automatic"):
            self.notes.add("machine-cycle-taken-as-whole", None, cycle)
        elif cycle and cycle.adds_manual_time:
            self.notes.add("cycle-is-manual-and-automatic", heading=cycle.heading)

    def keys_of(self, entry: Entry) -> Document:
        """Return a station's `worker`, `manual_time` and `cleared_by`, as far as it has them."""
        worker, manual = self._name(entry, "worker"), entry.get("manual_time")
        keys: Document = {}
        if worker:
            self._teams_by_row |= dict.fromkeys(entry.rows, worker)
        if worker and manual != 0:
            keys["worker"] = worker
            if manual:
                keys["manual_time"] = manual
            elif self.columns.get("manual_time") and not self.notes.has_fault(["manual_time"], entry.rows):
                self.notes.add("worker-stays", name=entry.name)
        elif manual and not self.notes.has_fault(["worker"], entry.rows):
            self.notes.add("manual-work-of-nobody", entry.rows[0], self.columns.get("worker"))
        written = entry.get("cleared_by") or ""
        if pattern("its-worker").fullmatch(written) and worker:
            keys["cleared_by"] = worker
        elif not pattern("the-technicians").fullmatch(written) and (team := self._name(entry, "cleared_by")):
            keys["cleared_by"] = team
            place = self.notes.place(entry.rows[0], self.columns.get("cleared_by"))
            self._clearing.setdefault(team, TeamValue(team, "name", team, place))
        return keys

    def _name(self, entry: Entry, key: str) -> str | None:
        written = entry.get(key)
        if not written or pattern("nobody").fullmatch(written):
            return None
        if pattern("several-people").search(written):
            self.notes.add("several-workers", entry.rows[0], self.columns.get(key), cell=shown(written))
            return None
        name = _team_name(written)
        return self._spellings.setdefault(re.sub(r"[\s._-]", "", name).casefold(), name)

    def team_values(self) -> tuple[TeamValue, ...]:
        """Return what columns like "Team size" say. Call it once every station's keys are read."""
        columns = self.columns.labelled("team")
        self.columns.used |= {column.position for column in columns}
        grid = self.cells.layout.grid._replace(mark=self.cells.mark)
        keys = {column: str(column.team_key) for column in columns}
        values = _values(self.notes, grid, self._teams_by_row, keys)
        # A team that only clears stops has to be listed.
        only_clearing = [
            value for team, value in self._clearing.items() if team not in self._teams_by_row.values()
        ]
        return (*values, *only_clearing)


def _team_name(written: str) -> str:
    return f"Operator {written}" if written.isdecimal() else written


def read_teams(path: Path, grid: Grid, sheet: SheetReading) -> tuple[tuple[TeamValue, ...], tuple[Note, ...]]:
    """Return the values on a sheet with a row for each team, and notes on what cannot be read."""
    first = sheet.heading_row or 0
    notes = TableNotes(path, grid, heading_row=first - 1)
    pairs = zip(_headed(grid.rows[first - 1]), sheet.columns, strict=True)
    columns = {column._replace(unit=part.unit or column.unit): part.meaning for column, part in pairs}
    names = min(columns, key=lambda column: columns[column] != "team")
    teams = {
        row: _team_name(name)
        for row in range(first, len(grid.rows))
        if not is_nothing(name := grid.text(row, names.position)) and not pattern("sum-of-rows").match(name)
    }
    keys = {column: str(meaning) for column, meaning in columns.items() if meaning in _TEAM_HEADINGS}
    values = [TeamValue(name, "name", name, notes.place(row, names)) for row, name in teams.items()]
    values += _values(notes, grid, teams, keys)
    for column, meaning in columns.items():
        if meaning is None and holds_quantities(column, [grid.text(row, column.position) for row in teams]):
            notes.add("team-numbers-not-read", None, column)
    return tuple(values), notes.gathered({})


def teams_in(grid: Grid, overrules: Overrules, *, is_sure: bool = False) -> SheetReading | None:
    """Return the reading of a sheet of teams, if it is one. If that `is_sure`, its headings may be any."""
    headed = list(map(_headed, grid.rows[:_SEARCHED_ROWS]))
    wide = [row for row, columns in enumerate(headed) if len(columns) > 1]
    found = [row for row in wide if _are_of_teams(headed[row], grid.sheet or "")]
    if not (found or (is_sure and wide)):
        return None
    row = (found or wide)[0]
    keys = {column: column.team_key for column in headed[row]} | {headed[row][0]: "team"}
    parts = tuple(ReadAs(grid.at(one.position), one.heading, key, one.unit) for one, key in keys.items())
    meanings = tuple(Meaning(*pair) for pair in ({"team": "Team"} | _TEAM_HEADINGS).items())
    sheet = SheetReading(grid.sheet or "", "teams", row + 1, columns=parts, meanings=meanings)
    return overrules.applied(replace(sheet, rows=texts_of(grid)))


def _headed(cells: Sequence[Cell]) -> list[Column]:
    return [
        column_of(position, cell) for position, cell in enumerate(cells) if isinstance(cell, str) and cell
    ]


def _are_of_teams(columns: list[Column], sheet: str) -> bool:
    names, *others = columns
    is_named = pattern("names-teams").fullmatch(" ".join(names.written))
    has_values = any(one.team_key or one.has("name station stations machine machines") for one in others)
    cycles = [one for one in others if one.key in CYCLES and not one.has("walk walking")]
    is_of_people = pattern("sheet-of-teams").search(f"{sheet} {names.heading}")
    return bool(is_named and is_of_people and has_values) and all(one.team_key == "cost" for one in cycles)


def _values(
    notes: TableNotes, grid: Grid, teams: Mapping[int, str], keys: Mapping[Column, str]
) -> Iterator[TeamValue]:
    """Yield what these columns say of the team of each row. A team has one value for each key."""
    seen: dict[tuple[str, str], Any] = {}
    for column, key in keys.items():
        for row, team in teams.items():
            cell = grid.cell(row, column.position)
            if is_nothing(cell):
                continue
            try:
                value = _value(key, readable(cell), column, grid.mark)
            except ValueError as error:
                notes.add("bad-needed-cell", row, column, problem=str(error))
                continue
            if seen.setdefault((team, key), value) == value:
                yield TeamValue(team, key, value, notes.place(row, column))
            else:
                notes.add("team-with-two-values", row, column, name=team)


def _value(key: str, cell: Cell, column: Column, mark: Mark) -> Any:
    if key == "walk_time":
        return units.seconds(cell, column.unit, mark)
    if key != "cost":
        return units.whole(cell, mark)
    if pattern("not-a-year").search(f"{column.heading} {cell}"):
        raise ValueError('is not for a year: give the cost of one person as "Cost a year"')
    unit = column.unit if column.unit_kind in ("money", "other") else ""
    return priced(cell, unit, column.heading, mark, A_YEAR)
