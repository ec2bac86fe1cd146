"""Turns a sheet with one row a station into a scenario's stations and buffers."""

import re
from pathlib import Path

from ..design import Document
from ..errors import ScenarioError
from . import units
from .grid import Cell, Grid, Unreadable
from .headings import USUAL_HEADINGS
from .numbers import Mark, mark_shown_by, shown, split_number
from .source import Source
from .table_layout import PARTNERS, Layout, text_of

_NOTHING = {"", "-", "--", "---", "–", "—", "n/a", "n.a.", "n.a", "na", "none", "null", "nan", "nil", "never"}
_NOT_A_COUNT = re.compile(
    r"[mc]?m|met(er|re)s?|ft|feet|inch(es)?|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?"
)
_FEWEST_CYCLES = 20  # between breakdowns; a bare MTBF below this was hardly meant as seconds


def read_stations(path: Path, grid: Grid) -> Source:
    return _Table(path, grid).source()


def _is_nothing(cell: Cell) -> bool:
    return text_of(cell).lower() in _NOTHING


class _Table:
    def __init__(self, path: Path, grid: Grid) -> None:
        self.path, self.layout = path, Layout(path, grid)
        self.unitless: dict[str, None] = {}
        cells = (cell for row in self.layout.rows for cell in self.layout.values(row))
        marks = {mark_shown_by(cell) for cell in cells if isinstance(cell, str)} - {"unknown"} or {grid.mark}
        self.mark: Mark = marks.pop() if len(marks) == 1 else "unknown"

    def source(self) -> Source:
        if len(self.layout.rows) < 2:
            raise ScenarioError(
                f"{self.layout.name}: a line needs at least 2 stations, one a row, but this has "
                f"{len(self.layout.rows)}"
            )
        document: Document = {"line": {"stations": [self._station(row) for row in self.layout.rows]}}
        origins = {"line.stations": self.layout.name}
        for place, row in enumerate(self.layout.rows):
            origins[f"line.stations[{place}]"] = self.layout.where(row)
            origins |= {
                f"line.stations[{place}].{key}": self.layout.where(row, key) for key in self.layout.columns
            }
        if not all(_is_nothing(self.layout.cell(row, "buffer")) for row in self.layout.rows):
            # A buffer after one station lies in front of the next.
            rows = (
                self.layout.rows[-1:] + self.layout.rows[:-1]
                if self.layout.columns["buffer"].key == "buffer_after"
                else self.layout.rows
            )
            document["design"] = {"buffers": [self._read(row, "buffer") or 0 for row in rows]}
            origins |= {
                f"design.buffers[{place}]": self.layout.where(row, "buffer") for place, row in enumerate(rows)
            }
        if self.unitless:
            self.layout.notes.append(f"read as seconds, for want of a unit: {', '.join(self.unitless)}")
        return Source(
            str(self.path),
            document,
            origins,
            tuple(f"{self.path.name}: {note}." for note in self.layout.notes),
        )

    def _station(self, row: int) -> Document:
        name = self.layout.cell(row, "name")
        if isinstance(name, Unreadable):
            raise ScenarioError(f"{self.layout.where(row, 'name')}: {name.why}")
        # Only the spacing of a name is tidied: its characters are the user's.
        written = " ".join(name.strip("\u200b\ufeff").split()) if isinstance(name, str) else text_of(name)
        if not written and any(text_of(self.layout.cell(other, "name")) for other in self.layout.rows):
            raise ScenarioError(
                f"{self.layout.where(row, 'name')}: is empty: name the station, or write Total if it is none"
            )
        station: Document = ({"name": written} if written else {}) | {
            "cycle_time": self._read(row, "cycle_time")
        }
        for time, cause in PARTNERS.items():
            often, mean = self._read(row, cause), self._read(row, time)
            if often and mean is None:
                raise ScenarioError(
                    f"{self.layout.where(row, time)}: this station stops, so it needs a "
                    f'"{USUAL_HEADINGS[time]}"'
                )
            if often:
                station |= {cause: often, time: {"distribution": "exponential", "mean": mean} if mean else 0}
        return station

    def _read(self, row: int, key: str) -> float | None:
        cell = self.layout.cell(row, key)
        try:
            if isinstance(cell, Unreadable):
                raise ValueError(cell.why)
            if key == "cycle_time" and _is_nothing(cell):
                raise ValueError("has no value: give the station's cycle time, or remove the row")
            if key == "buffer" and not text_of(cell):
                raise ValueError("is empty: give the number of spaces, 0 for none")
            return (
                None
                if _is_nothing(cell)
                else self._number(row, key, cell.lstrip("'") if isinstance(cell, str) else cell)
            )
        except ValueError as error:
            raise ScenarioError(f"{self.layout.where(row, key)}: {error}") from None

    def _number(self, row: int, key: str, cell: Cell) -> float:
        column = self.layout.columns[key]
        if key == "buffer":
            if _NOT_A_COUNT.fullmatch(column.unit):
                raise ValueError(f"is in {column.unit}: give the number of pallet spaces")
            return units.whole(cell, self.mark)
        is_bare = not column.unit and ":" not in text_of(cell) and split_number(cell, self.mark)[1:] == ("",)
        if key == "jam_probability":
            if (
                is_bare
                and not re.search(r"prob|chance|^p ", column.words)
                and split_number(cell, self.mark)[0]
            ):
                raise ValueError(
                    f'{shown(cell)} could be a percentage or a fraction: head the column "Jam rate (%)" or '
                    '"Jam probability", or write the % in the cell'
                )
            return units.fraction(cell, column.unit, self.mark)
        time = units.seconds(cell, column.unit, self.mark)
        if time < 0:
            raise ValueError(f"{shown(cell)} is negative")
        # A table headed with the scenario's own keys is in seconds, as a scenario is.
        if (
            is_bare
            and time
            and (column.heading.lower(), self.layout.columns["cycle_time"].heading.lower())
            != (key, "cycle_time")
        ):
            if key == "mtbf" and time < _FEWEST_CYCLES * (self._read(row, "cycle_time") or 0):
                raise ValueError(
                    f'{shown(cell)} is very short for seconds: add its unit, as in "MTBF (h)" or "MTBF (s)"'
                )
            if key == "repair_time" and units.factor(self.layout.columns["mtbf"].unit or "s", "s") != 1:
                raise ValueError(
                    f'{shown(cell)} has no unit, and the MTBF is not in seconds: add one, as in "MTTR (min)"'
                )
            self.unitless[column.heading] = None
        return time
