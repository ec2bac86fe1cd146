"""Gathers all that there is to say about one table, each note with its place in the sheet."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...domain.errors import ScenarioError
from ...domain.notes import Note, Place
from ...domain.wording import catalogue, note, phrase
from ..grid import Grid
from .headings import Column
from .meanings import SCENARIO_KEYS

WHOLE_ROW = "*"  # in place of a column's key
Answer = Mapping[str, str | None]  # to a question, as the option `columns` takes it
_FEWEST_MERGED = 3  # rows with the same fault; fewer are slips, and each keeps its note
_MOST_LISTED = 20
_PARTICULARS = re.compile(r'"[^"]*"|[\d.,]+')  # in which one parser's problem differs from cell to cell


class _Added(NamedTuple):
    note: Note
    row: int | None  # None for a whole column, or the whole table
    key: str | None  # of the column whose value is at fault


class TableNotes:
    """Rows count from 0 in the upright grid here. Only a `Place` counts as the sheet does."""

    def __init__(self, path: Path, grid: Grid, heading_row: int) -> None:
        self._path, self._grid, self.heading_row = path, grid, heading_row
        self._by_kind: dict[tuple[object, ...], dict[_Added, None]] = {}
        self._answers: list[Answer] = []
        self._faulty: set[tuple[int | None, str | None]] = set()

    def place(self, row: int | None = None, column: Column | None = None) -> Place:
        """Return the place of a cell, a row, a column's heading or the table."""
        grid, file, at = self._grid, str(self._path), self.heading_row if row is None else row
        heading = position = None
        if column:
            heading, position = column.heading or None, column.position
            if (at, position) in grid.origins:
                return grid.origins[at, position]
        if grid.row_labels and row is not None:
            label = grid.row_labels[row]
            if label.isdecimal() and int(label):
                return Place(file, row=int(label), heading=heading)
            return Place(f"{file}, row {label}", heading=heading)
        if grid.row_labels or (row is None and column is None):
            return Place(file, grid.sheet, heading=heading)
        return grid.place(file, at, position, heading)

    def row_names(self, rows: Sequence[int]) -> str:
        """Return words like "rows 3, 4 and 9"."""
        grid, noun = self._grid, "row"
        if grid.is_turned:
            noun, labels = "column", [str(row + 1) for row in rows]
        elif grid.row_labels:
            labels = [grid.row_labels[row] for row in rows]
        else:
            labels = [str(row + grid.first_row) for row in rows]
        if len(labels) > _MOST_LISTED:
            labels[_MOST_LISTED:] = [phrase("more-rows", count=len(labels) - _MOST_LISTED)]
        return phrase("named-rows", noun=noun + "s" if len(rows) > 1 else noun, labels=labels)

    def worded(self, code: str, row: int | None, column: Column | None, /, **values: Any) -> Note:
        """Return a note without adding it. Its words may offer to `ignore` the column.

        In place of `choose` they offer its `answers`.
        """
        place, severity = self.place(row, column), catalogue()[code].table
        if severity != "error":  # it is stored with results, and shown in reports
            place = replace(place, file=str(place.file).replace(str(self._path), self._path.name, 1))
        if severity == "info" and row is None and column is None:
            place = replace(place, sheet=None)
        if column:
            values = {"ignore": column.name} | values
        if values.get("answers"):
            self._answers += values["answers"]
            return note(code, place, choose=phrase("choose-an-answer", answers=values["answers"]), **values)
        return note(code, place, choose="", **values)

    def candidates(self, column: Column) -> tuple[str, ...]:
        """Return what the notes so far offer as the column's meaning."""
        return tuple(dict.fromkeys(filter(None, (answer.get(column.name) for answer in self._answers))))

    def add(self, code: str, row: int | None = None, column: Column | None = None, /, **values: Any) -> None:
        """Add a note. An error marks the column's value as faulty, or that of the `key` among the values."""
        key = values.pop("key", column and column.key)
        made = self.worded(code, row, column, **values)
        if made.severity == "error":
            self._faulty.add((row, key))
        kind: tuple[object, ...] = (made,)
        if row is not None:
            kind = (code, column, key, values.get("product"), _PARTICULARS.sub("", values.get("problem", "")))
        self._by_kind.setdefault(kind, {})[_Added(made, row, key)] = None

    def add_for_columns(self, code: str, columns: Sequence[Column], /, **values: Any) -> None:
        """Add one note at the first of these columns. Its words name the `others`."""
        headings, others = [column.heading for column in columns], ""
        if len(headings) > 1:
            others = phrase("same-in-columns", headings=headings[1:])
        values |= {"headings": headings, "others": others, "ignore": ",".join(one.name for one in columns)}
        self.add(code, None, columns[0], **values)

    def has_fault(self, keys: Iterable[str], rows: Iterable[int] = ()) -> bool:
        """Return whether an error spoils a value of these keys, in these rows or in a whole column."""
        places = [None, *rows]
        return any((row, key) in self._faulty for key in (*keys, WHOLE_ROW) for row in places)

    def refusal(
        self, code: str, row: int | None = None, column: Column | None = None, /, **values: Any
    ) -> ScenarioError:
        """Return the error for a table that makes no line. It lists the faults found so far too."""
        earlier = [found for found in self.gathered({}) if found.severity == "error"]
        return ScenarioError(self.worded(code, row, column, **values), *earlier)

    def gathered(self, station_of_row: Mapping[int, int]) -> tuple[Note, ...]:
        """Return all notes by row, with one for a fault down a column. Errors get their scenario's key."""
        listed: list[tuple[int | None, Note]] = []
        for kind in self._by_kind.values():
            rows = list(dict.fromkeys(added.row for added in kind if added.row is not None))
            if len(rows) >= _FEWEST_MERGED or len(rows) == len(station_of_row) > 1:
                first = next(iter(kind))
                listed.append((first.row, _keyed(self._in_all(first.note, rows), first.key, None)))
                continue
            for found, row, key in kind:
                listed.append((row, _keyed(found, key, None if row is None else station_of_row.get(row))))
        listed.sort(key=lambda pair: pair[0] or 0)
        return (*self._grid.notes, *(found for _, found in listed))

    def _in_all(self, first: Note, rows: list[int]) -> Note:
        """Return the note of the first row, extended to the others."""
        same = phrase("same-in-rows", rows=self.row_names(rows[1:]))
        summary = first.summary if first.summary.endswith((".", "?")) else f"{first.summary}."
        places = map(self.place, rows)
        return replace(
            first,
            message=f"{summary} {same} {first.detail}".strip(),
            summary=summary,
            values=first.values | {"rows": [place.row or place.column for place in places]},
        )


def _keyed(found: Note, column_key: str | None, station: int | None) -> Note:
    """Return an error with the scenario's key that it spoils, at one station or at all."""
    if found.severity != "error" or not found.place:
        return found
    index = "" if station is None else station
    if column_key == WHOLE_ROW:
        key = f"line.stations[{index}]"
    elif column_key == "buffer":
        key = f"design.buffers[{index}]".removesuffix("[]")
    elif column_key in ("batch", "share", "product"):
        key = "line.products"
    elif column_key in SCENARIO_KEYS:
        key = f"line.stations[{index}].{SCENARIO_KEYS[column_key]}"
    else:
        return found
    return replace(found, place=replace(found.place, key=key))
