"""Works out which station, product and line each row belongs to, and refuses what is not one line."""

import re
from collections import Counter
from itertools import groupby, pairwise

from ...domain.errors import ScenarioError
from ...domain.formats import counted
from ..grid import Unreadable
from ..numbers import text_of
from .columns import overruling
from .context import is_unique
from .headings import Column
from .layout import SEVERAL_LINES, Layout

_STEPS = "operation process step stage task activity element"
_TASKS = "operation process step task activity element description desc"
_EVERY_PRODUCT = {"", "-", "all", "both", "any", "common", "*"}
_MOST_PRODUCTS = 50


class Labels:
    """`name` names the stations. Neighbouring rows that agree in `grouping` are one station if they differ in
    `machine` or in `task`."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.columns, self.rows = layout, layout.columns, list(layout.rows)
        self._filled_down: dict[int, dict[int, str]] = {}
        self._first_spellings: dict[tuple[int, str], str] = {}  # so that Cure and CURE are one
        self._names = sorted(self.columns.labelled("name"), key=_rank)
        self._refuse_log()
        self._refuse_several_lines()
        self._refuse_rows_of_products()
        self.product = self._product()
        self.step = self._most_distinct([own for own in self._names if _kind(own) == "step"])
        self.machine: Column | None = None
        self.task: Column | None = None
        self.name = self.grouping = self._choose_name()
        self._follow_sequence()
        self.columns.used |= {column.place for column in (self.name, self.product) if column}

    def text(self, row: int, column: Column | None) -> str:
        if column is None:
            return ""
        if column.place in self._filled_down:
            return self._filled_down[column.place][row]
        cell = self.layout.cell(row, column)
        # Only the spacing of a name is tidied: its characters are the user's.
        written = " ".join(cell.strip("\u200b\ufeff").split()) if isinstance(cell, str) else text_of(cell)
        return self._first_spellings.setdefault((column.place, text_of(cell).casefold()), written)

    def station_key(self, row: int) -> str:
        return self.text(row, self.grouping) or f"row {row}"

    def aliases(self, rows: tuple[int, ...]) -> set[str]:
        """All that another row may call this station by."""
        columns = [*self._names, *self.columns.labelled("sequence")]
        return {self.text(row, column).casefold() for row in rows for column in columns} - {""}

    def _texts(self, column: Column) -> list[str]:
        return [self.text(row, column) for row in self.rows]

    def _distinct(self, column: Column) -> int:
        return len(set(self._texts(column)) - {""})

    def _most_distinct(self, columns: list[Column]) -> Column | None:
        return max(columns, key=self._distinct, default=None)

    def _fill_down(self, column: Column) -> None:
        """A label is often written only in the first of its rows."""
        latest = ""
        self._filled_down[column.place] = {
            row: (latest := self.text(row, column) or latest) for row in self.rows
        }

    def _has_repeats(self) -> bool:
        """Whether a station has several rows. A bare id may only number the rows."""
        telling = [own for own in self._names if own.words != ("id",)] or self._names
        return all(self._distinct(column) < len(self.rows) for column in telling)

    def _refuse_log(self) -> None:
        stations = self._most_distinct([own for own in self._names if own.words != ("id",)])
        products = self.columns.labelled("product") if stations else []
        names = [tuple(self.text(row, own) for own in (stations, *products)) for row in self.rows]
        for column in self.columns.labelled("date"):
            # A workbook's dates all read alike, so there the repeated stations must tell.
            is_dated = isinstance(self.layout.cell(self.rows[0], column), Unreadable)
            visits = list(zip(names, self._texts(column), strict=True))
            if len(visits if is_dated else set(visits)) >= 1.5 * len(set(names)):
                raise self._log(column, stations)

    def _log(self, evidence: Column, stations: Column | None) -> ScenarioError:
        of = f" of {counted(self._distinct(stations), 'station')}" if stations else ""
        return ScenarioError(
            f'{self.layout.name}: is a log{of}, not a line: it has rows for each "{evidence.heading}". '
            f"Give one row to each station, with its mean cycle time. {overruling(evidence)}"
        )

    def _refuse_several_lines(self) -> None:
        for column in self.columns.labelled("line"):
            lines = [text for text in dict.fromkeys(self._texts(column)) if text]
            only_numbers_rows = len(lines) == len(self.rows) and self._names and not self._has_repeats()
            if len(lines) > 1 and not only_numbers_rows:
                listed = ", ".join(lines[:4]) + ", …" * (len(lines) > 4)
                raise self.columns.refusal(column, f"names {len(lines)} lines ({listed}): {SEVERAL_LINES}")

    def _refuse_rows_of_products(self) -> None:
        for column in [] if self._names else self.columns.labelled("product"):
            if column.has("product model") and self._distinct(column) > 1:
                raise self.columns.refusal(
                    column,
                    "names the rows, and no column names the stations: give a row to each station, and a "
                    'column like "Cycle time Large (s)" to each product',
                )

    def _product(self) -> Column | None:
        if any(column.product for column in self.columns.read):
            return None
        vague = [column for column in self._names if column.has("item type") and _kind(column) == "other"]
        for column in (*self.columns.labelled("product"), *vague):
            written = [text for text in self._texts(column) if text]
            is_written_once = is_unique(written) and len(written) <= len(self.rows) / 2
            if is_written_once and self.text(self.rows[0], column):
                self._fill_down(column)
            if self._names_products(column):
                self._names = [own for own in self._names if own != column]
                return column
            self._filled_down.pop(column.place, None)
        return None

    def _names_products(self, column: Column) -> bool:
        """Model, Part and Type may as well describe a station. Products show by visiting the same ones."""
        names = [own for own in self._names if own != column and own.words != ("id",)]
        rows_each = Counter(text for text in self._texts(column) if text.lower() not in _EVERY_PRODUCT)
        if not names or len(rows_each) < 2:
            return False
        repeating = [own for own in names if self._distinct(own) < len(self.rows)]
        is_even = len(set(rows_each.values())) == 1 and min(rows_each.values()) > 1
        is_revisited = repeating == names or (
            is_even and any(self._is_revisited(own, column) for own in names)
        )
        if not is_revisited:
            return column.has("product") and min(rows_each.values()) > 1
        is_serial = column.has("part item") and column.has("id") and self._is_count(column)
        if len(rows_each) > _MOST_PRODUCTS or (is_serial and len(rows_each) > 2):
            raise self._log(column, self._most_distinct(names))
        return (
            column.has("product")
            or any(self._is_revisited(own, column) for own in names)
            or "" in self._texts(names[0])
        )

    def _is_revisited(self, stations: Column, products: Column) -> bool:
        visits = set(zip(self._texts(stations), self._texts(products), strict=True))
        return len(visits) >= 1.5 * len(set(self._texts(stations)))

    def product_of(self, row: int) -> str:
        """Empty where the row holds for every product."""
        text = self.text(row, self.product)
        return "" if text.lower() in _EVERY_PRODUCT else text

    @property
    def products(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.product_of, self.layout.rows))))

    def _of_kind(self, kind: str) -> list[Column]:
        return [column for column in self._names if _kind(column) == kind]

    def _machine_ids(self) -> Column | None:
        codes = [own for own in self._of_kind("other") if own.has("id") and not self._is_count(own)]
        return self._most_distinct([own for own in self._of_kind("machine") + codes if not own.has("type")])

    def _tasks(self) -> Column | None:
        candidates = self._of_kind("step") + self._of_kind("other")
        return self._most_distinct([own for own in candidates if own.has(_TASKS) and not own.has("station")])

    def _choose_name(self) -> Column | None:
        """Also sets `machine` and `task`, where a station's rows may differ in them."""
        if not self._names:
            return None
        rows_each = len(self.rows) / (len(self.products) or 1)
        full = [column for column in self._names if "" not in self._texts(column)]
        unique = [column for column in full if self._distinct(column) >= rows_each]
        machine, stations = self._machine_ids(), self._of_kind("station")
        if named := [column for column in stations if column in unique]:
            return min(named[0], unique[0], key=_rank)
        if stations:
            self.machine, self.task = machine, self._tasks()
            if self.machine or self.task or self.product:
                self._fill_down(stations[0])
            return stations[0]
        has_own_names = any(column.words == ("name",) for column in unique)
        if self.step and self.step not in unique and machine and not has_own_names:
            if self._is_numbered_apart():
                return unique[0] if unique else self.step
            if machine in unique:
                self._fill_down(self.step)
            self.machine = machine
            return self.step
        if self.step in unique and machine and machine.has("id") and self._distinct(machine) < rows_each:
            is_one_run_each = len(list(groupby(self._texts(machine)))) == self._distinct(machine)
            if is_one_run_each and "" not in self._texts(machine):
                self.task = self.step
                return machine
        name = (unique or self._names)[0]
        if self.product:
            self._fill_down(name)
        return name

    def _is_count(self, column: Column) -> bool:
        return all(text.isdigit() for text in self._texts(column))

    def _is_numbered_apart(self) -> bool:
        """Whether a sequence gives every row a place of its own."""
        return any(self._distinct(own) == len(self.rows) for own in self.columns.labelled("sequence"))

    def _follow_sequence(self) -> None:
        numbered = [own for own in self._names if own.has("step") and own != self.name]
        for column in (*self.columns.labelled("sequence"), *numbered):
            is_numbered = all(re.fullmatch(r"\d{1,9}(\.\d+)?", text) for text in self._texts(column))
            if not is_numbered or self._distinct(column) < 2:
                continue
            places = {row: float(self.text(row, column)) for row in self.rows}
            is_ordered = self.product or all(places[a] <= places[b] for a, b in pairwise(self.rows))
            is_shared = len(set(places.values())) < len(places) and not self.product
            if is_shared and not is_ordered and not (self.machine or self.task):
                raise self.columns.refusal(column, f"starts again, as if for another line: {SEVERAL_LINES}")
            if is_shared and not (self.machine or self.task):
                self.grouping = column
            if not is_ordered:
                self.layout.note(f'put the stations in the order of "{column.heading}"')
            self.rows.sort(key=places.__getitem__)
            self.columns.used.add(column.place)
            return


def _kind(column: Column) -> str:
    if column.has("type") and not column.has("machine"):
        return "other"
    if column.has("station stations") and not column.has("description desc"):
        return "station"
    return "machine" if column.has("machine machines") else "step" if column.has(_STEPS) else "other"


def _rank(column: Column) -> tuple[int, int]:
    """Names before descriptions, and those before numbers and types; and then from the left."""
    is_number = column.has("id") or column.heading.lower().rstrip(".") in ("op", "step", "stn")
    if column.has("type item cell") or is_number:
        return 5 - (_kind(column) == "station"), column.place
    if column.has("description desc"):
        return 3, column.place
    return (0 if column.has("name") else 1 if _kind(column) == "station" else 2), column.place
