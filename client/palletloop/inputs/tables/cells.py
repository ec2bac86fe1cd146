"""Reads the values of a table's rows, each in its column's unit."""

import re
from contextlib import suppress
from typing import Any

from ...domain.notes import Place
from .. import units
from ..currency import currency_in, price, scale_in, without_currency
from ..grid import Cell, readable, remarks_in
from ..numbers import Measured, is_nothing, mark_among, shown, split_number, text_of
from ..words import pattern
from .headings import Column, column_of, unit_of
from .layout import Layout
from .meanings import CYCLES, SCENARIO_KEYS, SPREADS, kind_of

_INVERSES = ("rate", "failure_rate", "repair_rate")
_STOP_TIMES = ("mtbf", "repair_time", "clear_time", "move_time", "rework_time", "changeover_time")
_FEWEST_CYCLES = 20  # between breakdowns; a bare MTBF below this was hardly meant as seconds
_LARGEST_BARE_LOSS = 0.1  # above this, a share with no % could as well be a percentage
_SHORT_CYCLE = 5  # bare cycles all below this, beside hours and minutes, may be in either

Values = dict[tuple[str, str], Any]  # by key and product; the product is "" where a value holds for all


class _BadCell(Exception):
    """Carries a note's code up to where the cell's place is known."""


class Cells:
    """Every cell is read at the start, so that its fault is known even if the rows make no line."""

    def __init__(self, layout: Layout, time_unit: str | None) -> None:
        self.layout, self.columns, self.notes = layout, layout.columns, layout.notes
        self.currencies: dict[str, Place] = {}  # where each is first shown
        self.rate_periods: dict[int, str] = {}  # the "s", "min" or "h" of each row that gives a rate
        self._time_unit, self._guessed = time_unit, list[Column]()
        self._read: dict[tuple[int, Column], Any] = {}
        cells = (layout.cell(row, column) for row in layout.rows for column in self.columns.read)
        self.mark = mark_among(cells, layout.grid.mark)
        stating = filter(None, map(pattern("stated-unit").search, layout.remarks))
        self._unit_remarks = [stated for stated in stating if units.factor(stated["unit"], "s")]
        self._units = {column: self._unit_of_bare(column) for column in self.columns.read}
        if self._guessed:
            self.notes.add_for_columns(
                "seconds-guessed", self._guessed, answers=self.columns.units_for(self._guessed[0])
            )
        for row in layout.rows:
            has_cycle = any(key in CYCLES for key, _ in self.values(row))
            if not has_cycle and not self.notes.has_fault(CYCLES, [row]):
                self.notes.add("no-cycle-in-row", row, self.columns.cycle)

    def values(self, row: int, product: str = "") -> Values:
        """Return a row's values, with rates turned into times. Empty and faulty cells are left out."""
        values: Values = {}
        for column in self.columns.read:
            key, value = str(column.key), self.read(row, column)
            if key == "unit" or value is None:
                continue
            if key in _INVERSES:
                key = SCENARIO_KEYS[key]
            timed = (column.product or product) if key in (*CYCLES, *SPREADS) else ""
            if key == "reading":
                values[key, timed] = (*values.get((key, timed), ()), value)
            else:
                values.setdefault((key, timed), value)
        if self.columns.cycle and self.columns.cycle.adds_manual_time and ("manual_time", "") in values:
            automatic = values.get(("cycle_time", product), 0)
            values["cycle_time", product] = round(automatic + values["manual_time", ""], 9)
        if not self.columns.get("worker"):
            values.pop(("manual_time", ""), None)
        return values

    def read(self, row: int, column: Column) -> Any:
        """Return a cell's value, or None if it is empty or faulty. A fault is added to the notes."""
        unit = self._units.get(column, column.unit)
        if (row, column) not in self._read and row not in self.layout.overflowing and unit is not None:
            self._read[row, column] = None
            cell = self.layout.cell(row, column)
            try:
                self._read[row, column] = self._value(
                    row, column, readable(cell), self._unit_in_row(row, column) or unit
                )
            except _BadCell as fault:
                self.notes.add(str(fault), row, column, cell=shown(cell), unit=unit)
            except ValueError as error:
                code = "bad-needed-cell" if column.key in (*CYCLES, "buffer") else "bad-table-cell"
                self.notes.add(code, row, column, problem=str(error))
        return self._read.get((row, column))

    def _value(self, row: int, column: Column, cell: Cell, unit: str) -> Any:
        key, kind, text = column.key, kind_of(column.key), text_of(cell)
        if column.product and key == "cycle_time" and is_nothing(cell) and text:
            return 0  # a dash: this product only passes through
        if key in ("buffer", "mtbf") and pattern("endless").fullmatch(text):
            return float("inf") if key == "buffer" else None
        if is_nothing(cell):
            return None
        if kind == "text":
            return text
        if isinstance(cell, str):
            cell = cell.lstrip("'")
        if kind in ("count", "spaces") or key == "batch":
            return self._count(column, cell)
        if kind == "money":
            for currency in filter(None, map(currency_in, (column.heading, unit, cell))):
                self.currencies.setdefault(currency, self.notes.place(row, column))
            return price(cell, unit, self.mark)
        if ":" in text and kind == "time":
            return units.seconds(cell, unit, self.mark)
        return self._measure(row, column, cell, unit)

    def _count(self, column: Column, cell: Cell) -> float:
        """Return a whole number, or the metres of a buffer that is given by its length."""
        if column.key == "buffer" and column.unit_kind == "length":
            number, unit = split_number(cell, self.mark)
            return units.metres(Measured(number, unit or column.unit))
        if column.unit_kind:
            raise _BadCell("buffer-in-unit" if column.key == "buffer" else "count-in-unit")
        if isinstance(cell, str):
            cell = re.sub(r"^[x×] ?| ?[x×]$", "", cell) or cell
        return units.whole(cell, self.mark)

    def _measure(self, row: int, column: Column, cell: Cell, unit: str) -> Any:
        """Return a time, a share or a plain number. A rate gives the time between its events."""
        key, kind = column.key, kind_of(column.key)
        number, cell_unit = split_number(cell, self.mark)
        if kind == "good share" and not cell_unit and unit == "%" and number <= 1:
            raise _BadCell(
                "low-percentage" if self._largest_bare(column) <= 1 else "fraction-among-percentages"
            )
        if "share" in kind:
            return units.fraction(cell, unit, self.mark)
        if number < 0:
            raise _BadCell("negative-cell")
        if key == "deviation" and "%" in (cell_unit or unit):
            raise _BadCell("deviation-in-percent")
        if kind == "square":
            return units.seconds(number**0.5, re.sub(r"\^?2$", "", unit)) ** 2
        if kind in ("rate", "frequency") or (key == "cycle_time" and units.period_of(cell)):
            return self._rate(row, column, Measured(number, cell_unit or unit))
        several = pattern("for-pieces").fullmatch(cell_unit or unit)
        if several and key in (*CYCLES, "longest", "manual_time"):
            time, count = units.seconds(number, several[1]), int(several[2])
            if row == self.layout.rows[0]:
                sum_ = {"time": f"{number:g} {several[1]}", "count": count, "each": time / count}
                self.notes.add("time-for-several-pieces", heading=column.heading, **sum_)
            return round(time / count, 9)
        if kind == "time":
            return units.seconds(cell, unit, self.mark)
        return number / (units.parts_of(cell_unit or unit) or 1)

    def _rate(self, row: int, column: Column, rate: Measured) -> float | Measured | None:
        """Return the time between events, or else their number in a period that only the plan can measure."""
        if column.key in CYCLES:
            rate = rate._replace(unit=rate.unit.replace("ppm", "/min"))
            self.rate_periods[row] = units.period_of_rate(rate) or "h"
        elif not rate.number:
            return None
        period = re.fullmatch(r".*(?:/|per )\s*(\w+)", rate.unit.lower())
        # A failure rate is by working time, but stops are counted by the clock.
        is_by_work = units.period_of_rate(rate) and column.has("rate") and column.key != "jam_frequency"
        if period and kind_of(column.key) == "frequency" and not is_by_work:
            return Measured(rate.number, f"/{period[1]}")
        return units.cycle_of_rate(rate)

    def _unit_in_row(self, row: int, column: Column) -> str:
        """Return the unit that a column `Unit` gives a row's cycle."""
        stated = self.columns.get("unit")
        if column.unit or not stated or column.key not in (*CYCLES, *SPREADS):
            return ""
        unit = unit_of(self.layout.text(row, stated))
        return unit if units.factor(unit, "s") or units.period_of(f"1 {unit}") else ""

    def _largest_bare(self, column: Column) -> float:
        """Return the largest of the column's numbers that have no unit in their cell or their row."""
        numbers = [0.0]
        for row in self.layout.rows:
            with suppress(ValueError):
                number, unit = split_number(self.layout.cell(row, column), self.mark)
                if not unit and not self._unit_in_row(row, column):
                    numbers.append(number)
        return max(numbers)

    def _unit_of_bare(self, column: Column) -> str | None:
        """Return the unit of a column's bare numbers. If it is not sure, ask for it and return None."""
        kind, largest = kind_of(column.key), self._largest_bare(column)
        if kind == "money" and not without_currency(column.unit) and (scale := self._stated_scale()):
            self.notes.add("prices-scaled-by-remark", scale=scale)
            return scale + column.unit
        if column.unit or not largest:
            return column.unit
        if column.key in SPREADS and self.notes.has_fault(CYCLES):
            return None  # it will have the cycle's unit
        unit: str | None = ""
        if kind in ("time", "square"):
            unit = self._stated_time_unit(column) or self._seconds_if_likely(column, largest)
        elif kind in ("rate", "frequency"):
            unit = None
        elif kind in ("good share", "share") and largest > 1:
            unit = "%"
        elif kind == "bad share" and (column.is_told or not column.has("probability")):
            if column.key == "jam_probability" or largest > _LARGEST_BARE_LOSS:
                unit = None
            else:
                self.notes.add("fractions-guessed", None, column, answers=self.columns.units_for(column))
        if unit is None:
            code = "percentage-or-fraction" if "share" in kind else "column-without-unit"
            self.notes.add(code, None, column, answers=self.columns.units_for(column))
        return unit

    def _stated_scale(self) -> str:
        """Return the scale that a remark gives all prices. That of a heading or a value is only for it."""
        rows = (cells for row, cells in enumerate(self.layout.grid.rows) if row != self.notes.heading_row)
        return scale_in(remarks_in(rows))

    def _stated_time_unit(self, column: Column) -> str | None:
        """Return the mean's unit for a spread, or else the user's, or that of a remark on all times."""
        leading = ("repair_time",) if column.key == "repair_deviation" else (*CYCLES, "longest")
        if column.key in (*SPREADS, "repair_deviation", "reading") or column.product:
            for other in self.columns.read:
                if other.key in leading and other.unit_kind == "time":
                    return other.unit
        if self._time_unit:
            self.notes.add("unit-as-given", unit=self._time_unit)
            return self._time_unit
        for stated in self._unit_remarks:
            subject = column_of(0, f"{stated['subject']} time")
            is_named = subject.has("cycle {WORK} {STOP} {TERMS_OF_ART}")
            is_of_others = is_named and subject.key != SCENARIO_KEYS[str(column.key)]
            if len(_units_in(stated.string)) <= 1 and not is_of_others:
                self.notes.add("unit-from-remark", unit=stated["unit"], remark=stated.string[:40])
                return str(stated["unit"])
        return None

    def _seconds_if_likely(self, column: Column, largest: float) -> str | None:
        """Return "s" for bare times, with a warning, or None if the rest of the table speaks against it."""
        cycle, mtbf = self.columns.cycle or column, self.columns.get("mtbf")
        if any(_units_in(stated.string) != {1} for stated in self._unit_remarks):
            return None
        if column.key in CYCLES and self._is_like_longer_times(largest):
            return None
        if (column.heading.lower(), cycle.heading.lower()) == (column.key, "cycle_time"):
            return "s"  # headed with a scenario's keys, so in seconds as a scenario is
        least, least_cycle = (
            min(filter(None, self.columns.numbers(one)), default=0) for one in (column, cycle)
        )
        is_short_mtbf = column.key == "mtbf" and least < _FEWEST_CYCLES * least_cycle
        has_mtbf_in_seconds = mtbf and _scale(mtbf) == 1 and not self.notes.has_fault(["mtbf"])
        is_unclear_repair = column.key == "repair_time" and not has_mtbf_in_seconds
        if column.key == "changeover_time" or is_short_mtbf or is_unclear_repair or _scale(cycle) > 1:
            return None
        self._guessed.append(column)
        return "s"

    def _is_like_longer_times(self, largest_cycle: float) -> bool:
        """Return whether bare cycles seem to be in the minutes or hours that other columns are in."""
        stops = [
            other for other in self.columns.read if other.key in _STOP_TIMES and self._largest_bare(other)
        ]
        scales = {_scale(other) for other in stops}
        if scales and min(scales) > 1 and (largest_cycle < _SHORT_CYCLE or len(scales) == 1 < len(stops)):
            return True
        # Beside a time that was not read, they are nearer to its numbers than to its seconds.
        unread = [other for other in self.columns.unknown if 1 < _scale(other) <= units.TIME_UNITS["h"]]
        return any(largest_cycle < self._largest_bare(other) * _scale(other) ** 0.5 for other in unread)


def _units_in(remark: str) -> set[object]:
    """Return the seconds in each unit of up to an hour that a remark names."""
    sizes = (units.factor(word, "s") for word in re.findall(r"(?<!')\b[a-z]+", remark))
    return {size for size in sizes if size and size <= units.TIME_UNITS["h"]}


def _scale(column: Column) -> float:
    """Return the seconds in a column's unit, or 1 if it has no unit of time."""
    return float(units.factor(pattern("for-pieces").sub(r"\1", column.unit), "s") or 1)
