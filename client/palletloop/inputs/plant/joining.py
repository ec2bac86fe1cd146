"""Makes one table of sheets that each say something of the stations, by the stations' names."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...domain.notes import Note, Place
from ...domain.reading import ReadAs, SheetReading
from ...domain.wording import note
from ..grid import Grid, texts_of
from ..numbers import is_nothing, starts_as_number, text_of
from ..overrules import Overrules, called
from ..tables.headings import Column, column_of, is_unit, upright
from ..tables.meanings import CYCLES, USUAL_HEADINGS
from ..words import pattern

_LABELS = ("name", "sequence")
_USED = (*USUAL_HEADINGS, "operators", "next", "previous", "part_of_cycle")
_SEARCHED_COLUMNS = 4
_CODED = re.compile(r"([^\W\d]*[ -]?\d+[a-z]?)\W+(\w.*)", re.IGNORECASE)  # like "OP20 Press"


class StationNames:
    """A station goes by each of its names, and by the code or the words of one like "OP20 Press"."""

    def __init__(self, names: Mapping[int, Iterable[str]]) -> None:
        whole: dict[str, list[int]] = {}
        parts: dict[str, list[int]] = {}
        for station, texts in names.items():
            for text in {text.casefold() for text in texts if _letters(text)}:
                whole.setdefault(_letters(text), []).append(station)
                coded = _CODED.fullmatch(text)
                for part in coded.groups() if coded else ():
                    parts.setdefault(_letters(part), []).append(station)
        self._stations = parts | whole

    def called(self, text: str) -> list[int]:
        """Return the stations of this name. None is meant if its code is one's and its words another's."""
        found = self._stations.get(_letters(text), [])
        coded = _CODED.fullmatch(text)
        if not found and coded:
            by_code, by_words = (self._stations.get(_letters(part), []) for part in coded.groups())
            found = [station for station in by_code if station in by_words or not by_words]
        return list(dict.fromkeys(found))


class _Side(NamedTuple):
    """A sheet whose `key` column names stations. `rows` maps each of its rows to those of the table."""

    grid: Grid
    heading_row: int
    key: int
    rows: dict[int, list[int]]
    strangers: list[str]


class JoinedTable:
    """The `grid` of one sheet's stations, to which `join` adds other sheets' columns."""

    def __init__(self, path: Path, grid: Grid, overrules: Overrules) -> None:
        self.path, self.overrules, self._given = path, overrules, grid
        self._upright, header = upright(grid, overrules)
        self.grid, self.columns = grid, list(header.columns) if header else []
        self._heading_row = header.row if header else 0
        labels = [column for column in self.columns if column.key in _LABELS] or self.columns[:1]
        rows = range(self._heading_row + 1, len(self._upright.rows))
        self.aliases = {row: [self._upright.text(row, column.position) for column in labels] for row in rows}
        self._names = StationNames(self.aliases)
        self._sheets: list[tuple[_Side, dict[str, str]]] = []  # with the letter at home of each column here

    def join(self, grid: Grid, *, only_workers: bool = False) -> bool:
        """Add a sheet's columns, if it names the stations and says something new. Return whether it did."""
        side = self._side(grid)
        if side is None:
            return False
        columns = _columns_of(side)
        self._know_by_headings(side, columns)
        columns = [column.obeying(self.overrules) for column in columns]
        known = {column.key for column in self.columns} - {None}
        if only_workers:
            columns = [column_of(columns[0].position, "Worker")] if columns else []
        elif not known.isdisjoint(CYCLES) and any(one.key in CYCLES and not one.penalty for one in columns):
            return False  # it is another version of the line
        repeated = [column for column in columns if column.key in known - {*CYCLES, *_LABELS}]
        new = [column for column in columns if column not in repeated and column.key not in _LABELS]
        says_more = any(column.key in _USED for column in new) or (new and known.isdisjoint(CYCLES))
        if not (only_workers or says_more):
            return False
        self._add(side, new, self._notes_on(side, repeated))
        return True

    def is_named_in(self, grid: Grid) -> bool:
        """Return whether a sheet names several of the stations."""
        texts = {text_of(cell) for cells in grid.rows[:100] for cell in cells}
        return sum(bool(self._names.called(text)) for text in texts) > 1

    def _know_by_headings(self, side: _Side, columns: list[Column]) -> None:
        """Let what the user says of `Sheet!C` follow that column into the table."""
        parts = tuple(ReadAs(side.grid.at(column.position), column.heading) for column in columns)
        sheet = SheetReading(side.grid.sheet or "", columns=parts)
        named = (told for told in self.overrules.columns if "!" in told.heading)
        moved = [
            replace(told, heading=part.heading) for told in named for part in called(told.heading, sheet)
        ]
        self.overrules = replace(self.overrules, columns=(*self.overrules.columns, *moved))

    def _side(self, grid: Grid) -> _Side | None:
        """Return the sheet by its column, or else its row, that names most stations and each only once."""
        sides = [
            side
            for one in (grid, grid._replace(rows=grid.rows[:100]).sideways())
            for position in range(_SEARCHED_COLUMNS)
            if (side := self._side_by(one, position))
        ]
        return max(sides, key=lambda side: len(side.rows), default=None)

    def _side_by(self, grid: Grid, key: int) -> _Side | None:
        texts = {row: text for row in range(len(grid.rows)) if (text := grid.text(row, key))}
        rows = {row: found for row, text in texts.items() if (found := self._rows_called(text))}
        above = [row for row in texts if row < min(rows, default=0) and sum(map(bool, grid.rows[row])) > 1]
        headed = [row for row in above if not any(starts_as_number(text_of(cell)) for cell in grid.rows[row])]
        if not headed:
            return None
        heading_row = headed[-1]
        strangers = [text for row, text in texts.items() if row > heading_row and row not in rows]
        strangers = [text for text in strangers if not pattern("footer").match(text)]
        named = [row for found in rows.values() for row in found]
        # Rows of many a sheet are numbered, so numbers name stations only under a heading for that.
        names_stations = column_of(0, texts[heading_row]).has("station operation machine step process")
        is_numbered = all(texts[row].isdecimal() for row in rows) and not names_stations
        if is_numbered or len(set(named)) < len(named) or len(strangers) > 3 * len(rows):
            return None
        return _Side(grid, heading_row, key, rows, strangers)

    def _rows_called(self, text: str) -> list[int]:
        """Return the table's rows of a station, or of a list of them."""
        found = [self._names.called(name) for name in re.split(r" ?(?:[,;/+&]| and ) ?", text)]
        return self._names.called(text) or [row for rows in found for row in rows if all(found)]

    def _notes_on(self, side: _Side, repeated: list[Column]) -> list[Note]:
        place = Place(self.path.name, side.grid.sheet)
        notes = [note("sheet-joined", sheet=side.grid.sheet, other=self.grid.sheet)]
        if side.strangers:
            notes.append(note("joined-names-unknown", place, names=side.strangers, other=self.grid.sheet))
        if repeated:
            headings = [column.heading for column in repeated]
            notes.append(note("joined-columns-repeated", place, headings=headings, other=self.grid.sheet))
        return notes

    def _add(self, side: _Side, columns: list[Column], notes: list[Note]) -> None:
        table = self._upright
        width = max(map(len, table.rows))
        rows = [[*cells, *[""] * (width + len(columns) - len(cells))] for cells in table.rows]
        origins, letters = dict(table.origins), {}
        # Tasks' values add up, so only a station's first task gets one.
        has_tasks = any(
            column.key == "name" and column.has("task element activity") for column in self.columns[1:]
        )
        for position, column in enumerate(columns, start=width):
            rows[self._heading_row][position] = column.heading
            for row in range(len(rows)):
                origins[row, position] = side.grid.place(
                    self.path, side.heading_row, column.position, column.heading
                )
            for row, targets in side.rows.items():
                is_one_station = len({self.aliases[target][0] for target in targets} - {""}) == 1
                for target in targets[:1] if has_tasks and is_one_station else targets:
                    rows[target][position] = side.grid.cell(row, column.position)
                    origins[target, position] = side.grid.place(
                        self.path, row, column.position, column.heading
                    )
            letters[table.at(position)] = side.grid.at(column.position)
            self.columns.append(column._replace(position=position))
        self.grid = self._upright = table._replace(rows=rows, origins=origins, notes=(*table.notes, *notes))
        self._sheets.append((side, letters))

    def readings(self, whole: SheetReading) -> list[SheetReading]:
        """Return the reading of each sheet, from that of the whole table."""
        sheets, columns = [], whole.columns
        for side, letters in self._sheets:
            brought = tuple(
                replace(part, at=letters[part.at]) for part in whole.columns if part.at in letters
            )
            columns = tuple(part for part in columns if part.at not in letters)
            sheet = replace(whole, name=side.grid.sheet or "", heading_row=side.heading_row + 1, cells=())
            sheets.append(
                replace(sheet, is_turned=side.grid.is_turned, columns=brought, rows=texts_of(side.grid))
            )
        return [replace(whole, columns=columns, rows=texts_of(self._given)), *sheets]


def _columns_of(side: _Side) -> list[Column]:
    """Return the columns beside the names. A unit in the row below a heading becomes part of it."""
    columns = []
    for position, cell in enumerate(side.grid.rows[side.heading_row]):
        below = side.grid.text(side.heading_row + 1, position).strip("()[]")
        has_unit = side.heading_row + 1 not in side.rows and is_unit(below)
        if position != side.key and not is_nothing(cell):
            columns.append(column_of(position, f"{text_of(cell)} ({below})" if has_unit else text_of(cell)))
    return columns


def _letters(text: str) -> str:
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", text.casefold())
