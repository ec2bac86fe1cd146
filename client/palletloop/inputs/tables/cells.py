"""Reads the values of a table's rows, each in its column's unit."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...domain.notes import Place
from .. import units
from ..currency import currency_in, price
from ..grid import Cell, Unreadable
from ..numbers import Mark, is_nothing, mark_shown_by, shown, split_number, text_of
from .headings import Column, unit_of
from .layout import Layout
from .meanings import CYCLES, SPREADS, TEXTS, USUAL_HEADINGS

GOOD_SHARES = ("availability", "yield", "first_pass_yield")
BAD_SHARES = ("jam_probability", "unavailability", "scrap_probability", "rejects", "rework_probability")
_RATES = {"rate": "cycle_time", "failure_rate": "mtbf", "repair_rate": "repair_time"}  # and their inverses
_OTHER_TIMES = ("mtbf", "repair_time", "clear_time", "move_time", "rework_time", "changeover_time")
_ENDLESS = re.compile(r"∞|inf(inite|inity)?|unlimited", re.IGNORECASE)
_FEWEST_CYCLES = 20  # between breakdowns; a bare MTBF below this was hardly meant as seconds
_LARGEST_BARE_LOSS = 0.1  # above this, a share with no % could as well be a percentage
_SHORT_CYCLE = 5  # bare cycles all below this, beside hours and minutes, may be in either

Values = dict[tuple[str, str], Any]  # by key and product; the product is "" where a value holds for all


class _BadCell(Exception):
    """Carries a note's code and values up to where the cell's place is known."""

    def __init__(self, code: str, **values: object) -> None:
        self.code, self.values = code, values


class Cells:
    """Every cell is read at the start, so that its fault is known even if the rows make no line."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.columns, self.notes = layout, layout.columns, layout.notes
        self.currencies: dict[str, Place] = {}  # where each is first shown
        self.rate_periods: dict[int, str] = {}  # the "s", "min" or "h" of each row that gives a rate
        self._unitless: dict[Column, None] = {}
        self._largest: dict[int, float | None] = {}
        self._read: dict[tuple[int, Column], Any] = {}
        cells = (layout.cell(row, column) for row in layout.rows for column in self.columns.read)
        marks = {mark_shown_by(cell) for cell in cells if isinstance(cell, str)} - {"unknown"}
        marks = marks or {layout.grid.mark}
        self.mark: Mark = marks.pop() if len(marks) == 1 else "unknown"
        for row in layout.rows:
            has_cycle = any(key in CYCLES for key, _ in self.values(row))
            if not has_cycle and not self.notes.has_fault(CYCLES, [row]):
                self.notes.add("no-cycle-in-row", row, self.columns.cycle)
        self.notes.add_for_columns("seconds-guessed", list(self._unitless))

    def values(self, row: int, product: str = "") -> Values:
        """Return a row's values, with rates turned into times. Empty and faulty cells are left out."""
        values: Values = {}
        for column in self.columns.read:
            key, value = _RATES.get(str(column.key), str(column.key)), self.read(row, column)
            if key == "unit" or value is None:
                continue
            timed = (column.product or product) if key in (*CYCLES, *SPREADS) else ""
            if key == "reading":
                values[key, timed] = (*values.get((key, timed), ()), value)
            else:
                values.setdefault((key, timed), value)
        if self.columns.cycle and self.columns.cycle.adds_manual_time and ("manual_time", "") in values:
            automatic = values.get(("cycle_time", product), 0)
            values["cycle_time", product] = round(automatic + values["manual_time", ""], 9)
        return values

    def read(self, row: int, column: Column) -> Any:
        """Return a cell's value, or None if it is empty or faulty. A fault is added to the notes."""
        if (row, column) not in self._read and row not in self.layout.overflowing:
            self._read[row, column] = None
            cell = self.layout.cell(row, column)
            try:
                self._read[row, column] = self._value(row, column, cell)
            except _BadCell as fault:
                self.notes.add(fault.code, row, column, cell=shown(cell), **fault.values)
            except ValueError as error:
                code = "bad-needed-cell" if column.key in (*CYCLES, "buffer") else "bad-table-cell"
                self.notes.add(code, row, column, problem=str(error))
        return self._read.get((row, column))

    def _value(self, row: int, column: Column, cell: Cell) -> Any:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.why)
        if column.product and column.key == "cycle_time" and is_nothing(cell) and text_of(cell):
            return 0  # a dash: this product only passes through
        if column.key == "buffer" and _ENDLESS.fullmatch(text_of(cell)):
            return float("inf")
        if is_nothing(cell) or (column.key == "mtbf" and _ENDLESS.fullmatch(text_of(cell))):
            return None
        if column.key in TEXTS:
            return text_of(cell)
        return self._number(row, column, cell.lstrip("'") if isinstance(cell, str) else cell)

    def _number(self, row: int, column: Column, cell: Cell) -> float | None:
        key, is_clock = str(column.key), ":" in text_of(cell)
        if key in ("buffer", "machines", "max_machines", "batch", "quantity"):
            return self._count(column, cell)
        if key in ("machine_cost", "space_cost"):
            for currency in filter(None, map(currency_in, (column.heading, cell))):
                self.currencies.setdefault(currency, self.notes.place(row, column))
            return price(cell, column.unit, self.mark)
        if key in (*GOOD_SHARES, *BAD_SHARES, "uncertainty"):
            return self._share(column, cell)
        if not is_clock and split_number(cell, self.mark)[0] < 0:
            raise _BadCell("negative-cell")
        if key in ("rate", "cycle_time"):
            unit = "/min" if column.unit == "ppm" else column.unit
            if period := units.period_of_rate(cell, unit):
                self.rate_periods[row] = period
        if key in _RATES:
            return self._inverse(column, cell)
        if key in ("variation", "share", "cycles_between_jams", "cycles_between_failures"):
            number, unit = split_number(cell, self.mark)
            return number / (units.parts_of(unit or column.unit) or 1)
        if key == "deviation" and (column.unit == "%" or text_of(cell).endswith("%")):
            raise _BadCell("deviation-in-percent")
        if key == "variance":
            root = split_number(cell, self.mark)[0] ** 0.5
            return self._time(row, column._replace(unit=re.sub(r"\^?2$", "", column.unit)), root) ** 2
        if key == "cycle_time" and units.is_rate(cell):
            return units.cycle_of_rate(cell, mark=self.mark)
        return self._time(row, column, cell)

    def _count(self, column: Column, cell: Cell) -> int:
        if column.unit_kind:
            raise _BadCell("buffer-in-unit" if column.key == "buffer" else "count-in-unit", unit=column.unit)
        if isinstance(cell, str):
            cell = re.sub(r"^[x×] ?| ?[x×]$", "", cell) or cell
        return units.whole(cell, self.mark)

    def _inverse(self, column: Column, cell: Cell) -> float | None:
        """Return the time between the events of a rate."""
        number, cell_unit = split_number(cell, self.mark)
        if column.key != "rate" and not number:
            return None
        if not cell_unit and not column.unit:
            raise _BadCell("cell-without-unit", usual=USUAL_HEADINGS[str(column.key)])
        unit = "/min" if column.unit == "ppm" and column.key == "rate" else column.unit
        return units.cycle_of_rate(cell, unit, self.mark)

    def _largest_bare(self, column: Column) -> float | None:
        """Return the largest of the column's numbers that have no unit in their cell."""
        if column.position not in self._largest:
            numbers = []
            for row in self.layout.rows:
                with suppress(ValueError):
                    number, unit = split_number(self.layout.cell(row, column), self.mark)
                    if not unit:
                        numbers.append(number)
            self._largest[column.position] = max(numbers, default=None)
        return self._largest[column.position]

    def _share(self, column: Column, cell: Cell) -> float:
        number, cell_unit = split_number(cell, self.mark)
        if cell_unit:
            return units.fraction(cell, mark=self.mark)
        unit, largest = column.unit, self._largest_bare(column) or 0
        if not unit and largest > 1 and column.key in (*GOOD_SHARES, "uncertainty"):
            unit = "%"
        if column.key in GOOD_SHARES:
            if unit == "%" and number <= 1:
                raise _BadCell("low-percentage" if largest <= 1 else "fraction-among-percentages")
        elif column.key in BAD_SHARES and number and not unit and not column.has("probability"):
            if column.key == "jam_probability" or largest > _LARGEST_BARE_LOSS:
                usual = USUAL_HEADINGS[str(column.key)]
                raise _BadCell("percentage-or-fraction", usual=usual, subject=usual.split()[0])
            self.notes.add("fractions-guessed", None, column)
        return units.fraction(cell, unit, self.mark)

    def _unit_for(self, row: int, column: Column) -> str:
        """Return the column's unit, or else the row's, the mean's for a spread, or the whole table's."""
        if column.unit:
            return column.unit
        stated = self.columns.get("unit")
        if stated and column.key in (*CYCLES, *SPREADS):
            unit = unit_of(self.layout.text(row, stated))
            if units.factor(unit, "s"):
                return unit
        leading = ("repair_time",) if column.key == "repair_deviation" else (*CYCLES, "longest")
        if column.key in (*SPREADS, "repair_deviation", "reading") or column.product:
            for other in self.columns.read:
                if other.key in leading and other.unit and other.unit_kind == "time":
                    return other.unit
        return self.layout.time_unit()

    def _time(self, row: int, column: Column, cell: Cell) -> float:
        unit = self._unit_for(row, column)
        time = units.seconds(cell, unit, self.mark)
        if time and not unit and ":" not in text_of(cell) and not split_number(cell, self.mark)[1]:
            self._assume_seconds(row, column, time)
        return time

    def _assume_seconds(self, row: int, column: Column, time: float) -> None:
        """Note that a bare time is taken as seconds, or refuse it if the rest of the table speaks against."""
        cycle = self.columns.cycle or column
        others = [other for other in self.columns.read if other.key in _OTHER_TIMES]
        others = list(filter(self._largest_bare, others))
        scales = {units.factor(other.unit or "s", "s") or Fraction(1) for other in others}
        if column.key in CYCLES and scales and min(scales) > 1:
            is_short = (self._largest_bare(column) or 0) < _SHORT_CYCLE
            if is_short or (len(scales) == 1 and len(others) > 1):
                raise _BadCell("cycle-without-unit", other=others[0].heading)
        if (column.heading.lower(), cycle.heading.lower()) == (column.key, "cycle_time"):
            return  # headed with a scenario's keys, so in seconds as a scenario is
        if column.key == "mtbf" and time < _FEWEST_CYCLES * (self.read(row, cycle) or 0):
            raise _BadCell("short-bare-mtbf")
        mtbf = self.columns.get("mtbf")
        has_mtbf_in_seconds = mtbf and units.factor(mtbf.unit or "s", "s") == 1
        is_unclear_repair = column.key == "repair_time" and not has_mtbf_in_seconds
        is_beside_minutes = cycle.unit_kind == "time" and (units.factor(cycle.unit, "s") or 1) > 1
        if column.key == "changeover_time" or is_unclear_repair or is_beside_minutes:
            raise _BadCell("cell-without-unit", usual=USUAL_HEADINGS[str(column.key)])
        self._unitless[column] = None
