"""Turns a sheet with one row a station into a scenario's stations and buffers."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from ..design import Document
from ..errors import ScenarioError
from . import units
from .grid import Cell, Grid, Unreadable
from .headings import Column, Header, find_header, is_unit, name_rank, resembled_key, unit_of
from .numbers import Mark, mark_shown_by, shown, split_number, tidy
from .source import Source

USUAL_HEADINGS = {
    "name": "Station",
    "cycle_time": "Cycle time (s)",
    "jam_probability": "Jam rate (%)",
    "clear_time": "Clear time (s)",
    "mtbf": "MTBF (h)",
    "repair_time": "MTTR (min)",
    "buffer": "Buffer size",
}
_PARTNERS = {"clear_time": "jam_probability", "repair_time": "mtbf"}
_NOTHING = {"", "-", "--", "---", "–", "—", "n/a", "n.a.", "n.a", "na", "none", "null", "nan", "nil", "never"}
_SUMMARY = re.compile(
    r"((grand|line|sub)[ -]?)?(totals?|sum|summe|gesamt|average|avg|mean|overall|σ|合計|合计)( line| all| "
    r"\(.*\)| \d+ \w+)?\W*"
)
_REMARK = re.compile(
    r"[#*(]|(\S+ ){3}.*\.$|(notes?|remarks?|source|end of|page \d|exported|generated|printed|created)\b",
    re.IGNORECASE,
)
_NOT_A_COUNT = re.compile(
    r"[mc]?m|met(er|re)s?|ft|feet|inch(es)?|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?"
)
_FEWEST_CYCLES = 20  # between breakdowns; a bare MTBF below this was hardly meant as seconds


def read_stations(path: Path, grid: Grid) -> Source:
    return _Table(path, grid).source()


def _text(cell: Cell) -> str:
    return (
        tidy(cell)
        if isinstance(cell, str)
        else f"{cell:.15g}"
        if isinstance(cell, int | float)
        else str(cell)
    )


def _is_nothing(cell: Cell) -> bool:
    return _text(cell).lower() in _NOTHING


class _Table:
    def __init__(self, path: Path, grid: Grid) -> None:
        self.path, self.grid = path, grid
        self.name = f"{path}, sheet {grid.sheet}" if grid.sheet else str(path)
        self.notes: list[str] = []
        self.unitless: dict[str, None] = {}
        header = find_header(grid.rows)
        if not header:
            raise ScenarioError(
                f"{self.name}: has no row of headings such as Station and Cycle time (s), with one station "
                "a row below it. `palletloop init line.xlsx` writes a table to fill in"
            )
        self.header, self.columns = header, self._choose_columns(header)
        self.rows = list(self._station_rows())
        marks = {
            mark_shown_by(cell) for row in self.rows for cell in self._values(row) if isinstance(cell, str)
        }
        marks = marks - {"unknown"} or {grid.mark}
        self.mark: Mark = marks.pop() if len(marks) == 1 else "unknown"

    def where(self, row: int, key: str | None = None) -> str:
        place = f"{self.name}, row {row + self.grid.first_row}"
        return f"{place}, {self.columns[key].heading}" if key in self.columns else place

    def _choose_columns(self, header: Header) -> dict[str, Column]:
        where, chosen = f"{self.name}, row {header.row + self.grid.first_row}", dict[str, Column]()
        for column in header.columns:
            key = column.key and column.key.removesuffix("_after")
            if key == "name":
                chosen[key] = min(chosen.get(key, column), column, key=name_rank)
            elif key in chosen:
                raise ScenarioError(
                    f'{where}: "{chosen[key].heading}" and "{column.heading}" both give the {key}: rename one'
                )
            elif key:
                chosen[key] = column
        ignored = [column for column in header.columns if column not in chosen.values()]
        for column in ignored:
            if (key := resembled_key(column)) and key not in chosen:
                raise ScenarioError(
                    f'{where}: "{column.heading}" is not a known heading: did you mean '
                    f'"{USUAL_HEADINGS[key]}"? '
                    "If not, rename the column or remove it"
                )
        if "cycle_time" not in chosen:
            raise ScenarioError(f'{where}: has no column of cycle times: head one "Cycle time (s)"')
        for time, cause in _PARTNERS.items():
            if time in chosen and cause not in chosen:
                raise ScenarioError(
                    f'{where}: "{chosen[time].heading}" needs a column "{USUAL_HEADINGS[cause]}" too'
                )
        if ignored:
            self.notes.append(f"ignored columns: {', '.join(column.heading for column in ignored)}")
        return chosen

    def _cell(self, row: int, key: str) -> Cell:
        cells, column = self.grid.rows[row], self.columns.get(key)
        return cells[column.place] if column and column.place < len(cells) else ""

    def _values(self, row: int) -> list[Cell]:
        return [self._cell(row, key) for key in self.columns if key != "name"]

    def _station_rows(self) -> Iterator[int]:
        rows, stations, is_apart = self.grid.rows, list[int](), False
        headings = [_text(cell) for cell in rows[self.header.row]]
        for row in range(self.header.row + 1, len(rows)):
            texts = [_text(cell) for cell in rows[row]]
            filled, name = [text for text in texts if text], _text(self._cell(row, "name"))
            values = [text for cell in self._values(row) if (text := _text(cell))]
            if not any(text.strip("-=:_` ") for text in filled) or texts == headings:
                is_apart = True
            elif row == self.header.row + 1 and values and all(map(is_unit, values)) and set(values) != {"-"}:
                for key, column in self.columns.items():
                    self.columns[key] = column._replace(
                        unit=column.unit or unit_of(_text(self._cell(row, key))).strip("-")
                    )
            elif _SUMMARY.fullmatch((name or filled[0]).lower()) or (not name and self._sums(row, stations)):
                self.notes.append(f"ignored row {row + self.grid.first_row}, a total")
                is_apart = True
            elif self._is_remark(row, filled, values, is_apart) or filled[0].startswith("# "):
                self.notes.append(f'ignored row {row + self.grid.first_row}, "{filled[0][:40]}"')
            elif any(texts[len(headings) :]) and not self.grid.sheet:
                raise ScenarioError(
                    f"{self.where(row)}: has more cells than there are headings: put quotes around a name "
                    "or a number that holds the separator"
                )
            else:
                stations.append(row)
                is_apart = False
                yield row

    def _is_remark(self, row: int, filled: list[str], values: list[str], is_apart: bool) -> bool:
        """A name alone is a station that lacks its cycle time, unless it reads as a note or
        stands apart at the end."""
        if any(text[:1].isdigit() for text in values) or (values and len(set(filled)) > 1):
            return False
        is_last = not any(
            _text(self._cell(later, "cycle_time")) for later in range(row + 1, len(self.grid.rows))
        )
        is_beside = not values and not _text(self._cell(row, "name"))
        return is_beside or bool(_REMARK.match(filled[0])) or (is_apart and is_last)

    def _sums(self, row: int, stations: list[int]) -> bool:
        """Whether a row without a name holds the sum of the cycle times above it."""
        if "name" not in self.columns or len(stations) < 2:
            return False
        try:
            *parts, total = (split_number(self._cell(own, "cycle_time"))[0] for own in (*stations, row))
        except ValueError:
            return False
        return math.isclose(sum(parts), total, rel_tol=0.005)

    def source(self) -> Source:
        if len(self.rows) < 2:
            raise ScenarioError(
                f"{self.name}: a line needs at least 2 stations, one a row, but this has {len(self.rows)}"
            )
        document: Document = {"line": {"stations": [self._station(row) for row in self.rows]}}
        origins = {"line.stations": self.name}
        for place, row in enumerate(self.rows):
            origins[f"line.stations[{place}]"] = self.where(row)
            origins |= {f"line.stations[{place}].{key}": self.where(row, key) for key in self.columns}
        if not all(_is_nothing(self._cell(row, "buffer")) for row in self.rows):
            # A buffer after one station lies in front of the next.
            rows = (
                self.rows[-1:] + self.rows[:-1] if self.columns["buffer"].key == "buffer_after" else self.rows
            )
            document["design"] = {"buffers": [self._read(row, "buffer") or 0 for row in rows]}
            origins |= {
                f"design.buffers[{place}]": self.where(row, "buffer") for place, row in enumerate(rows)
            }
        if self.unitless:
            self.notes.append(f"read as seconds, for want of a unit: {', '.join(self.unitless)}")
        return Source(
            str(self.path), document, origins, tuple(f"{self.path.name}: {note}." for note in self.notes)
        )

    def _station(self, row: int) -> Document:
        name = self._cell(row, "name")
        if isinstance(name, Unreadable):
            raise ScenarioError(f"{self.where(row, 'name')}: {name.why}")
        # Only the spacing of a name is tidied: its characters are the user's.
        written = " ".join(name.strip("\u200b\ufeff").split()) if isinstance(name, str) else _text(name)
        if not written and any(_text(self._cell(other, "name")) for other in self.rows):
            raise ScenarioError(
                f"{self.where(row, 'name')}: is empty: name the station, or write Total if it is none"
            )
        station: Document = ({"name": written} if written else {}) | {
            "cycle_time": self._read(row, "cycle_time")
        }
        for time, cause in _PARTNERS.items():
            often, mean = self._read(row, cause), self._read(row, time)
            if often and mean is None:
                raise ScenarioError(
                    f'{self.where(row, time)}: this station stops, so it needs a "{USUAL_HEADINGS[time]}"'
                )
            if often:
                station |= {cause: often, time: {"distribution": "exponential", "mean": mean} if mean else 0}
        return station

    def _read(self, row: int, key: str) -> float | None:
        cell = self._cell(row, key)
        try:
            if isinstance(cell, Unreadable):
                raise ValueError(cell.why)
            if key == "cycle_time" and _is_nothing(cell):
                raise ValueError("has no value: give the station's cycle time, or remove the row")
            if key == "buffer" and not _text(cell):
                raise ValueError("is empty: give the number of spaces, 0 for none")
            return (
                None
                if _is_nothing(cell)
                else self._number(row, key, cell.lstrip("'") if isinstance(cell, str) else cell)
            )
        except ValueError as error:
            raise ScenarioError(f"{self.where(row, key)}: {error}") from None

    def _number(self, row: int, key: str, cell: Cell) -> float:
        column = self.columns[key]
        if key == "buffer":
            if _NOT_A_COUNT.fullmatch(column.unit):
                raise ValueError(f"is in {column.unit}: give the number of pallet spaces")
            return units.whole(cell, self.mark)
        is_bare = not column.unit and ":" not in _text(cell) and split_number(cell, self.mark)[1:] == ("",)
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
        if is_bare and time:
            if key == "mtbf" and time < _FEWEST_CYCLES * (self._read(row, "cycle_time") or 0):
                raise ValueError(
                    f'{shown(cell)} is very short for seconds: add its unit, as in "MTBF (h)" or "MTBF (s)"'
                )
            if key == "repair_time" and units.factor(self.columns["mtbf"].unit or "s", "s") != 1:
                raise ValueError(
                    f'{shown(cell)} has no unit, and the MTBF is not in seconds: add one, as in "MTTR (min)"'
                )
            if column.heading.lower() != key or column.heading == "MTBF":
                self.unitless[column.heading] = None
        return time
