"""Finds which columns of a sheet are read, and which of its rows are stations."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from ..errors import ScenarioError
from .grid import Cell, Grid
from .headings import USUAL_HEADINGS, Column, Header, find_header, is_unit, name_rank, resembled_key, unit_of
from .numbers import split_number, tidy

PARTNERS = {"clear_time": "jam_probability", "repair_time": "mtbf"}
_TOTAL = r"total(s|e|aal)?|sum|summe|suma|somme|gesamt|average|avg|mean|overall|σ|итого|合計|合计"
_SUMMARY = re.compile(
    rf"((grand|line|sub)[ -]?)?({_TOTAL})([ /]+(line|all|of|cycle|times?|{_TOTAL}|\(.*\)|\d+ \w+))*\W*"
)
_REMARK = re.compile(
    r"[#*(]|(\S+ ){3}.*\.$|(notes?|remarks?|source|end of|page \d|exported|generated|printed|created)\b",
    re.IGNORECASE,
)
_BEYOND_CHANCE = 4  # stations above a row, for their sum in it to mark a total whatever its name


def text_of(cell: Cell) -> str:
    if isinstance(cell, int | float):
        return f"{cell:.15g}"
    return tidy(cell) if isinstance(cell, str) else str(cell)


class Layout:
    def __init__(self, path: Path, grid: Grid) -> None:
        self.grid, self.name = grid, f"{path}, sheet {grid.sheet}" if grid.sheet else str(path)
        self.notes: list[str] = []
        header = find_header(grid.rows)
        if not header:
            raise ScenarioError(
                f"{self.name}: has no row of headings such as Station and Cycle time (s), with one station "
                "a row below it. `palletloop init line.xlsx` writes a table to fill in"
            )
        self._header = header
        self.columns = self._choose_columns(header)
        self.rows = list(self._station_rows())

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
            if (key := resembled_key(column)) and key not in chosen and self._holds_numbers(column):
                raise ScenarioError(
                    f'{where}: "{column.heading}" is not a known heading: did you mean '
                    f'"{USUAL_HEADINGS[key]}"? '
                    "If not, rename the column or remove it"
                )
        if "cycle_time" not in chosen:
            raise ScenarioError(f'{where}: has no column of cycle times: head one "Cycle time (s)"')
        for time, cause in PARTNERS.items():
            if time in chosen and cause not in chosen:
                raise ScenarioError(
                    f'{where}: "{chosen[time].heading}" needs a column "{USUAL_HEADINGS[cause]}" too'
                )
        if ignored:
            self.notes.append(f"ignored columns: {', '.join(column.heading for column in ignored)}")
        return chosen

    def _holds_numbers(self, column: Column) -> bool:
        below = (
            row[column.place] for row in self.grid.rows[self._header.row + 1 :] if column.place < len(row)
        )
        return any(re.match(r"[.,]?\d(?!\d*[-/]\d+[-/])", text_of(cell)) for cell in below)  # a date is none

    def cell(self, row: int, key: str) -> Cell:
        cells, column = self.grid.rows[row], self.columns.get(key)
        return cells[column.place] if column and column.place < len(cells) else ""

    def values(self, row: int) -> list[Cell]:
        return [self.cell(row, key) for key in self.columns if key != "name"]

    def _station_rows(self) -> Iterator[int]:
        rows, stations, is_apart = self.grid.rows, list[int](), False
        headings = [text_of(cell) for cell in rows[self._header.row]]
        for row in range(self._header.row + 1, len(rows)):
            texts = [text_of(cell) for cell in rows[row]]
            filled, name = [text for text in texts if text], text_of(self.cell(row, "name"))
            values = [text for cell in self.values(row) if (text := text_of(cell))]
            if not any(text.strip("-=:_` ") for text in filled) or texts == headings:
                is_apart = True
            elif (
                row == self._header.row + 1 and values and all(map(is_unit, values)) and set(values) != {"-"}
            ):
                for key, column in self.columns.items():
                    self.columns[key] = column._replace(
                        unit=column.unit or unit_of(text_of(self.cell(row, key))).strip("-")
                    )
            elif _SUMMARY.fullmatch((name or filled[0]).lower()) or self._is_sum(row, name, stations):
                self.notes.append(f"ignored row {row + self.grid.first_row}, a total")
                is_apart = True
            elif self._is_remark(row, filled, values, is_apart) or re.match(r"# \D", filled[0]):
                self.notes.append(f'ignored row {row + self.grid.first_row}, "{filled[0][:40]}"')
            elif not self.grid.sheet and self._overflows(row, stations):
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
        is_beside = not values and not text_of(self.cell(row, "name"))
        return is_beside or bool(_REMARK.match(filled[0])) or (is_apart and self._is_last(row))

    def _is_last(self, row: int) -> bool:
        return not any(
            text_of(self.cell(later, "cycle_time")) for later in range(row + 1, len(self.grid.rows))
        )

    def _overflows(self, row: int, stations: list[int]) -> bool:
        """A decimal comma in a comma-separated row pushes its cells along, even if only empty
        ones fall off."""
        rows, width = self.grid.rows, len(self.grid.rows[self._header.row])
        if len(rows[row]) <= width:
            return False
        is_odd = self.grid.mark == "." and any(len(rows[other]) == width for other in stations)
        return any(map(text_of, rows[row][width:])) or (
            is_odd
            and len(rows[row]) == width + 1
            and text_of(rows[row][self.columns["cycle_time"].place + 1]).isdigit()
        )

    def _is_sum(self, row: int, name: str, stations: list[int]) -> bool:
        """Whether a row holds the sum of the cycle times above it, and not by chance."""
        is_suspect = re.search(_TOTAL, name.lower()) or ("name" in self.columns and not name)
        if len(stations) < (2 if is_suspect else _BEYOND_CHANCE) or (
            not is_suspect and not self._is_last(row)
        ):
            return False
        try:
            *parts, total = (split_number(self.cell(own, "cycle_time"))[0] for own in (*stations, row))
        except ValueError:
            return False
        return math.isclose(sum(parts), total, rel_tol=0.005)
