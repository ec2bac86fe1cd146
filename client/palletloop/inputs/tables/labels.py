"""Works out which station, product and line each row belongs to, and refuses what is not one line."""

import re
from collections import Counter
from itertools import groupby, pairwise

from ...domain.errors import ScenarioError
from ..grid import Unreadable
from ..numbers import text_of
from ..words import pattern
from .context import is_unique
from .headings import Column
from .layout import Layout

_MOST_PRODUCTS = 50
_REVISITED = 1.5  # rows for each station, from which they are visits to it


class Labels:
    """`name` is the column that names the stations, and `line` one that tells feeders from the main line.

    Neighbouring rows that agree in `grouping` are one station if they differ in `machine` or in `task`.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, self.columns, self.rows = layout, layout.columns, list(layout.rows)
        self.notes = layout.notes
        self._filled_down: dict[int, dict[int, str]] = {}
        self._first_spellings: dict[tuple[int, str], str] = {}  # so that Cure and CURE are one
        self._names = sorted(self.columns.labelled("name"), key=_rank)
        self._refuse_log()
        self.line = self._column_of_lines()
        if not (self.columns.labelled("next") or self.columns.labelled("previous")):
            self.refuse_several_lines()
        elif self.line:
            self._fill_down(self.line)
        self._refuse_rows_of_products()
        self.product = self._product()
        self.step = self._most_distinct([column for column in self._names if _kind(column) == "step"])
        self.machine: Column | None = None
        self.task: Column | None = None
        self.name = self.grouping = self._choose_name()
        if not self.line:  # each line may be numbered anew, and the links give the order
            self._follow_sequence()
        self.columns.used |= {column.position for column in (self.name, self.product) if column}

    def roles(self) -> dict[int, str]:
        """Return the meaning that each column of names has turned out to have, by its position."""
        roles = {"machine_id": self.machine, "task": self.task, "product": self.product, "name": self.name}
        return {column.position: role for role, column in roles.items() if column}

    def text(self, row: int, column: Column | None) -> str:
        if column is None:
            return ""
        if column.position in self._filled_down:
            return self._filled_down[column.position][row]
        cell = self.layout.cell(row, column)
        # Only the spacing of a name is tidied: its characters are the user's.
        written = " ".join(cell.strip("\u200b\ufeff").split()) if isinstance(cell, str) else text_of(cell)
        return self._first_spellings.setdefault((column.position, text_of(cell).casefold()), written)

    def station_key(self, row: int) -> str:
        return self.text(row, self.grouping) or f"row {row}"

    def aliases(self, rows: tuple[int, ...]) -> set[str]:
        """Return all that another row may call this station by."""
        columns = [*self._names, *self.columns.labelled("sequence")]
        return {self.text(row, column).casefold() for row in rows for column in columns} - {""}

    def _texts(self, column: Column) -> list[str]:
        return [self.text(row, column) for row in self.rows]

    def _distinct(self, column: Column) -> int:
        return len(set(self._texts(column)) - {""})

    def _most_distinct(self, columns: list[Column]) -> Column | None:
        return max(columns, key=self._distinct, default=None)

    def _fill_down(self, column: Column) -> None:
        """Let a label hold for the empty cells below it, as it is often written only in its first row."""
        filled, latest = {}, ""
        for row in self.rows:
            filled[row] = latest = self.text(row, column) or latest
        self._filled_down[column.position] = filled

    def _has_repeats(self) -> bool:
        """Return whether a station has several rows. A bare id may only number the rows."""
        telling = [column for column in self._names if column.words != ("id",)] or self._names
        return all(self._distinct(column) < len(self.rows) for column in telling)

    def _refuse_log(self) -> None:
        stations = self._most_distinct([column for column in self._names if column.words != ("id",)])
        products = self.columns.labelled("product") if stations else []
        names = [tuple(self.text(row, column) for column in (stations, *products)) for row in self.rows]
        for column in self.columns.labelled("date"):
            # A workbook's dates all read alike, so there the repeated stations must tell.
            is_dated = isinstance(self.layout.cell(self.rows[0], column), Unreadable)
            visits = list(zip(names, self._texts(column), strict=True))
            if len(visits if is_dated else set(visits)) >= _REVISITED * len(set(names)):
                raise self._log(column, stations)

    def _log(self, evidence: Column, stations: Column | None) -> ScenarioError:
        """Return the error for a log. What its columns lack as a table of stations is beside the point."""
        count = self._distinct(stations) if stations else 1
        return ScenarioError(self.notes.worded("log-as-table", None, evidence, count=count))

    def _column_of_lines(self) -> Column | None:
        for column in self.columns.labelled("line"):
            count = self._distinct(column)
            only_numbers_rows = count == len(self.rows) and self._names and not self._has_repeats()
            if count > 1 and not only_numbers_rows:
                return column
        return None

    def refuse_several_lines(self) -> None:
        """Raise a ScenarioError if the rows name several lines. It is for lines that no link joins."""
        if self.line:
            lines = [text for text in dict.fromkeys(self._texts(self.line)) if text]
            raise self.notes.refusal("column-of-lines", None, self.line, lines=lines[:4])

    def _refuse_rows_of_products(self) -> None:
        for column in self.columns.labelled("product"):
            if not self._names and column.has("product model") and self._distinct(column) > 1:
                raise self.notes.refusal("rows-of-products", None, column)

    def _product(self) -> Column | None:
        """Return the column that names each row's product, and take it out of the stations' names."""
        if any(column.product for column in self.columns.read):
            return None
        vague = [column for column in self._names if column.has("item type") and _kind(column) == "other"]
        for column in (*self.columns.labelled("product"), *vague):
            written = [text for text in self._texts(column) if text]
            is_written_once = is_unique(written) and len(written) <= len(self.rows) / 2
            if is_written_once and self.text(self.rows[0], column):
                self._fill_down(column)
            if column.is_told or self._names_products(column):
                self._names = [name for name in self._names if name != column]
                return column
            self._filled_down.pop(column.position, None)
        return None

    def _names_products(self, column: Column) -> bool:
        """Return whether its values visit the same stations. Model, Part and Type may describe a station."""
        names = [name for name in self._names if name != column and name.words != ("id",)]
        rows_each = Counter(
            text for text in self._texts(column) if not pattern("every-product").fullmatch(text)
        )
        if not names or len(rows_each) < 2:
            return False
        repeating = [name for name in names if self._distinct(name) < len(self.rows)]
        is_even = len(set(rows_each.values())) == 1 and min(rows_each.values()) > 1
        is_revisited = any(self._is_revisited(name, column) for name in names)
        if repeating != names and not (is_even and is_revisited):
            return column.has("product") and min(rows_each.values()) > 1
        is_serial = column.has("part item") and column.has("id") and self._is_count(column)
        if len(rows_each) > _MOST_PRODUCTS or (is_serial and len(rows_each) > 2):
            raise self._log(column, self._most_distinct(names))
        return column.has("product") or is_revisited or "" in self._texts(names[0])

    def _is_revisited(self, stations: Column, products: Column) -> bool:
        visits = set(zip(self._texts(stations), self._texts(products), strict=True))
        return len(visits) >= _REVISITED * len(set(self._texts(stations)))

    def product_of(self, row: int) -> str:
        """Return the row's product, or nothing if the row holds for every product."""
        text = self.text(row, self.product)
        return "" if pattern("every-product").fullmatch(text) else text

    @property
    def products(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.product_of, self.layout.rows))))

    def _of_kind(self, kind: str) -> list[Column]:
        return [column for column in self._names if _kind(column) == kind]

    def _machine_ids(self) -> Column | None:
        codes = [code for code in self._of_kind("other") if code.has("id") and not self._is_count(code)]
        candidates = self._of_kind("machine") + codes
        return self._most_distinct([column for column in candidates if not column.has("type")])

    def _tasks(self) -> Column | None:
        tasks = [column for column in self._of_kind("step") + self._of_kind("other") if column.has("{TASKS}")]
        return self._most_distinct([column for column in tasks if not column.has("station")])

    def _choose_name(self) -> Column | None:
        """Return the column of names. Set `machine` and `task` where a station's rows may differ in them."""
        if not self._names:
            return None
        rows_each = len(self.rows) / (len(self.products) or 1)
        full = [column for column in self._names if "" not in self._texts(column)]
        unique = [column for column in full if self._distinct(column) >= rows_each]
        machine, stations = self._machine_ids(), self._of_kind("station")
        stations = [column for column in stations if column.is_told] or stations
        if not stations and any(column.has("element task") for column in unique):  # as in a time study
            stations = [column for column in self._names if column.has("operation") and column not in unique]
        named = [column for column in stations if column in unique]
        if named:
            return min(named[0], unique[0], key=_rank)
        if stations:
            self.machine, self.task = machine, self._tasks()
            if self.machine or self.task or self.product:
                self._fill_down(stations[0])
            return stations[0]
        has_unique_names = any(column.words == ("name",) for column in unique)
        if self.step and self.step not in unique and machine and not has_unique_names:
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
        """Return whether a sequence gives every row a different number."""
        return any(self._distinct(column) == len(self.rows) for column in self.columns.labelled("sequence"))

    def _follow_sequence(self) -> None:
        """Sort the rows by a column that numbers them. Rows of one number become one group."""
        numbered = [column for column in self._names if column.has("step") and column != self.name]
        for column in (*self.columns.labelled("sequence"), *numbered):
            is_numbered = all(re.fullmatch(r"\d{1,9}(\.\d+)?", text) for text in self._texts(column))
            if not is_numbered or self._distinct(column) < 2:
                continue
            numbers = {row: float(self.text(row, column)) for row in self.rows}
            is_ordered = self.product or all(numbers[a] <= numbers[b] for a, b in pairwise(self.rows))
            is_shared = len(set(numbers.values())) < len(numbers) and not self.product
            if is_shared and not is_ordered and not (self.machine or self.task):
                raise self.notes.refusal("sequence-starts-again", None, column)
            if is_shared and not (self.machine or self.task):
                self.grouping = column
            if not is_ordered:
                self.notes.add("stations-reordered", heading=column.heading)
            self.rows.sort(key=numbers.__getitem__)
            self.columns.used.add(column.position)
            return


def _kind(column: Column) -> str | None:
    return column.ruling("name_kinds", default="other")


def _rank(column: Column) -> tuple[int, int]:
    """Return a key that sorts the best names first, and those that are as good from the left."""
    return int(column.ruling("name_ranks", [f"<{_kind(column)}>"]) or 2), column.position
