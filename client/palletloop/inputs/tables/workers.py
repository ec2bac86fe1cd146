"""Reads who works each station and who clears its stops, and what a table says of their teams."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ...domain.documents import Document
from ...domain.notes import Note
from .. import units
from ..currency import currency_in, price
from ..grid import Cell, Grid, Unreadable
from ..numbers import Mark, Measured, is_nothing, shown, split_number, text_of
from ..source import TeamValue
from .cells import Cells
from .context import holds_quantities
from .entries import Entry
from .headings import Column, column_of
from .meanings import CYCLES
from .staffing import team_key
from .table_notes import TableNotes

_NOBODY = re.compile(r"auto(matic|mated)?|robot|machine|unmanned|unattended|nobody|no( one| operator)?|0")
_SEVERAL = re.compile(r"[,;/+]| & | and | or ")
_ITS_WORKER = re.compile(r"(the |its |same |station )?(operator|worker)|self|same")
_THE_TECHNICIANS = re.compile(r"(the )?(technicians?|operators)")
_A_YEAR = re.compile(r" ?(/|\bper |\ba ) ?(year|yr|annum|a)\b|\bp\.? ?a\b\.?", re.IGNORECASE)
_OTHER_PERIOD = re.compile(r"hour|\bhr?\b|shift|\bda(y|ily)|week|month|\bmin", re.IGNORECASE)
_NAMES_TEAMS = re.compile(r"((team|worker|operator|crew|employee)s?( name| id)?|name|role)")
_SHEET_OF_TEAMS = re.compile(r"team|worker|operator|crew|staff|labou?r|people|manning", re.IGNORECASE)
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
        written = (entry.get("cleared_by") or "").lower()
        if _ITS_WORKER.fullmatch(written) and worker:
            keys["cleared_by"] = worker
        elif not _THE_TECHNICIANS.fullmatch(written) and (team := self._name(entry, "cleared_by")):
            keys["cleared_by"] = team
            place = self.notes.place(entry.rows[0], self.columns.get("cleared_by"))
            self._clearing.setdefault(team, TeamValue(team, "name", team, place))
        return keys

    def _name(self, entry: Entry, key: str) -> str | None:
        written = entry.get(key)
        if not written or _NOBODY.fullmatch(written.lower()):
            return None
        if _SEVERAL.search(written):
            self.notes.add("several-workers", entry.rows[0], self.columns.get(key), cell=shown(written))
            return None
        name = _team_name(written)
        return self._spellings.setdefault(re.sub(r"[\s._-]", "", name).casefold(), name)

    def team_values(self) -> tuple[TeamValue, ...]:
        """Return what columns like "Team size" say. Call it once every station's keys are read."""
        columns = self.columns.labelled("team")
        self.columns.used |= {column.position for column in columns}
        rows = self.cells.layout.grid.rows
        values = _values(self.notes, rows, self._teams_by_row, columns, self.cells.mark)
        # A team that only clears stops has to be listed.
        only_clearing = [
            value for team, value in self._clearing.items() if team not in self._teams_by_row.values()
        ]
        return (*values, *only_clearing)


def _team_name(written: str) -> str:
    return f"Operator {written}" if written.isdecimal() else written


class TeamsSheet(NamedTuple):
    """A sheet with a row for each team. `names` is its column of their names."""

    grid: Grid
    heading_row: int
    names: Column
    others: list[Column]

    def read(self, path: Path) -> tuple[tuple[TeamValue, ...], tuple[Note, ...]]:
        """Return the teams' values, and notes on what cannot be read."""
        notes, rows = TableNotes(path, self.grid, self.heading_row), self.grid.rows
        written = {row: _cell(rows[row], self.names) for row in range(self.heading_row + 1, len(rows))}
        teams = {
            row: _team_name(text_of(name))
            for row, name in written.items()
            if not is_nothing(name) and not text_of(name).lower().startswith("total")
        }
        columns = [column for column in self.others if team_key(column, is_on_sheet_of_teams=True)]
        values = [TeamValue(name, "name", name, notes.place(row, self.names)) for row, name in teams.items()]
        values += _values(notes, rows, teams, columns, self.grid.mark)
        for column in self.others:
            texts = [text_of(_cell(rows[row], column)) for row in teams]
            if column not in columns and holds_quantities(column, texts):
                notes.add("team-numbers-not-read", None, column)
        return tuple(values), notes.gathered({})


def teams_in(grid: Grid) -> TeamsSheet | None:
    """Return the sheet as one of teams, if it is one."""
    for row, cells in enumerate(grid.rows[:_SEARCHED_ROWS]):
        columns = [
            column_of(place, cell) for place, cell in enumerate(cells) if isinstance(cell, str) and cell
        ]
        if not columns or not _NAMES_TEAMS.fullmatch(" ".join(columns[0].written).lower()):
            continue
        names, *others = columns
        is_of_people = _SHEET_OF_TEAMS.search(f"{grid.sheet} {names.heading}")
        has_values = any(team_key(one, is_on_sheet_of_teams=True) or one.key == "name" for one in others)
        if is_of_people and has_values and all(one.key not in CYCLES or _is_pay(one) for one in others):
            return TeamsSheet(grid, row, names, others)
    return None


def _is_pay(column: Column) -> bool:
    return team_key(column, is_on_sheet_of_teams=True) == "cost"


def _cell(cells: Sequence[Cell], column: Column) -> Cell:
    return cells[column.position] if column.position < len(cells) else ""


def _values(
    notes: TableNotes,
    rows: Sequence[Sequence[Cell]],
    teams: Mapping[int, str],
    columns: list[Column],
    mark: Mark,
) -> Iterator[TeamValue]:
    """Yield what these columns say of the team of each row. A team has one value for each key."""
    seen: dict[tuple[str, str], Any] = {}
    for column in columns:
        key = str(team_key(column, is_on_sheet_of_teams=True))
        for row, team in teams.items():
            cell = _cell(rows[row], column)
            if is_nothing(cell):
                continue
            try:
                value = _value(key, cell, column, mark)
            except ValueError as error:
                notes.add("bad-needed-cell", row, column, problem=str(error))
                continue
            if seen.setdefault((team, key), value) == value:
                yield TeamValue(team, key, value, notes.place(row, column))
            else:
                notes.add("team-with-two-values", row, column, name=team)


def _value(key: str, cell: Cell, column: Column, mark: Mark) -> Any:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.why)
    if key == "walk_time":
        return units.seconds(cell, column.unit, mark)
    if key != "cost":
        return units.whole(cell, mark)
    unit = column.unit if column.unit_kind in ("money", "other") else ""
    if isinstance(cell, str):
        cell = _A_YEAR.sub("", cell)
    periods = column.heading
    with suppress(ValueError):
        periods += f" {split_number(cell, mark)[1]}"
    if _OTHER_PERIOD.search(periods):
        raise ValueError('is not for a year: give the cost of one person as "Cost a year"')
    currency = currency_in(cell) or currency_in(column.heading) or ""
    return Measured(price(cell, _A_YEAR.sub("", unit), mark), currency)
