"""Reads the values of a table's rows, each in its column's unit."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...domain.errors import ScenarioError
from .. import units
from ..currency import currency_in, price
from ..grid import Cell, Unreadable
from ..numbers import Mark, is_nothing, mark_shown_by, shown, split_number, text_of
from .columns import overruling
from .headings import Column, unit_of
from .layout import Layout
from .meanings import PACES, TEXTS, USUAL_HEADINGS

SPREADS = ("deviation", "variation", "variance", "shortest", "likeliest", "longest", "distribution")
GOOD_SHARES = ("availability", "yield", "first_pass_yield")
BAD_SHARES = ("jam_probability", "unavailability", "scrap_probability", "rejects", "rework_probability")
_RATES = {"rate": "cycle_time", "failure_rate": "mtbf", "repair_rate": "repair_time"}  # and their inverses
_OTHER_TIMES = ("mtbf", "repair_time", "clear_time", "move_time", "rework_time", "changeover_time")
_ENDLESS = re.compile(r"∞|inf(inite|inity)?|unlimited", re.IGNORECASE)
_FEWEST_CYCLES = 20  # between breakdowns; a bare MTBF below this was hardly meant as seconds
_LARGEST_BARE_LOSS = 0.1  # above this, a share with no % could as well be a percentage
_SHORT_CYCLE = 5  # bare cycles all below this, beside hours and minutes, may be in either

Values = dict[tuple[str, str], Any]  # by key and product; the product is "" where a value holds for all


class Cells:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.columns = layout, layout.columns
        self.unitless: dict[str, None] = {}
        self.currencies: dict[str, str] = {}  # where each is first shown
        self._largest: dict[int, float | None] = {}
        cells = (layout.cell(row, column) for row in layout.rows for column in self.columns.read)
        marks = {mark_shown_by(cell) for cell in cells if isinstance(cell, str)} - {"unknown"}
        marks = marks or {layout.grid.mark}
        self.mark: Mark = marks.pop() if len(marks) == 1 else "unknown"

    def values(self, row: int, product: str = "") -> Values:
        """Rates are turned into times, and empty cells left out."""
        values: Values = {}
        for column in self.columns.read:
            key = _RATES.get(str(column.key), str(column.key))
            if key == "unit" or (value := self.read(row, column)) is None:
                continue
            own = (column.product or product) if key in (*PACES, *SPREADS) else ""
            if key == "reading":
                values[key, own] = (*values.get((key, own), ()), value)
            else:
                values.setdefault((key, own), value)
        if not any(key in PACES for key, _ in values):
            pace = next(column for column in self.columns.read if column.key in PACES)
            raise ScenarioError(
                f"{self.layout.where(row, pace)}: has no value: give the station's cycle time, or remove "
                "the row"
            )
        return values

    def read(self, row: int, column: Column) -> Any:
        cell = self.layout.cell(row, column)
        try:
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
        except ValueError as error:
            is_needed = column.key in (*PACES, "buffer")
            remedy = "" if is_needed else f". {overruling(column)}"
            raise ScenarioError(f"{self.layout.where(row, column)}: {error}{remedy}") from None

    def _number(self, row: int, column: Column, cell: Cell) -> float | None:
        key = str(column.key)
        if key in ("buffer", "machines", "max_machines", "batch"):
            if column.unit_kind:
                what = "pallet spaces" if key == "buffer" else "machines"
                raise ValueError(f"is in {column.unit}: give the number of {what}")
            return units.whole(
                re.sub(r"^[x×] ?| ?[x×]$", "", cell) if isinstance(cell, str) else cell, self.mark
            )
        if key == "machine_cost":
            for own in filter(None, map(currency_in, (column.heading, cell))):
                self.currencies.setdefault(own, self.layout.where(row, column))
            return price(cell, column.unit, self.mark)
        if key in (*GOOD_SHARES, *BAD_SHARES, "uncertainty"):
            return self._share(column, cell)
        if ":" not in text_of(cell) and split_number(cell, self.mark)[0] < 0:
            raise ValueError(f"{shown(cell)} is negative")
        if key in _RATES:
            return self._inverse(column, cell)
        if key in ("variation", "share", "cycles_between_jams", "cycles_between_failures"):
            number, own = split_number(cell, self.mark)
            return number / (units.parts_of(own or column.unit) or 1)
        if key == "deviation" and "%" in (
            column.unit,
            split_number(cell, self.mark)[1] if ":" not in text_of(cell) else "",
        ):
            raise ValueError('is a percentage: head the column "Cycle time CV (%)"')
        if key == "variance":
            root = split_number(cell, self.mark)[0] ** 0.5
            return self._time(row, column._replace(unit=re.sub(r"\^?2$", "", column.unit)), root) ** 2
        if key == "cycle_time" and units.is_rate(cell):
            return units.cycle_of_rate(cell, mark=self.mark)
        return self._time(row, column, cell)

    def _inverse(self, column: Column, cell: Cell) -> float | None:
        number, own = split_number(cell, self.mark)
        if column.key != "rate" and not number:
            return None
        if not own and not column.unit:
            raise ValueError(f'{shown(cell)} has no unit: add one, as in "{USUAL_HEADINGS[str(column.key)]}"')
        unit = "/min" if column.unit == "ppm" and column.key == "rate" else column.unit
        return units.cycle_of_rate(cell, unit, self.mark)

    def _largest_bare(self, column: Column) -> float | None:
        """Of the column's numbers that have no unit of their own."""
        if column.place not in self._largest:
            numbers = []
            for row in self.layout.rows:
                with suppress(ValueError):
                    number, unit = split_number(self.layout.cell(row, column), self.mark)
                    numbers += [] if unit else [number]
            self._largest[column.place] = max(numbers, default=None)
        return self._largest[column.place]

    def _share(self, column: Column, cell: Cell) -> float:
        number, own = split_number(cell, self.mark)
        usual, unit = USUAL_HEADINGS[str(column.key)], column.unit
        largest = 0 if own else self._largest_bare(column) or 0
        if column.key in GOOD_SHARES and not own:
            if unit == "%" and largest <= 1:
                raise ValueError(f"{shown(cell)} is very low for a percentage: write 95 or 95%, not 0.95")
            unit = unit or ("%" if largest > 1 else "")
            if unit == "%" and number <= 1:
                raise ValueError(f"{shown(cell)} stands among percentages: write it as they are")
        elif column.key == "uncertainty" and not own and not unit:
            unit = "%" if largest > 1 else ""
        elif number and not own and not unit and not column.has("probability"):
            if column.key == "jam_probability" or largest > _LARGEST_BARE_LOSS:
                raise ValueError(
                    f'{shown(cell)} could be a percentage or a fraction: head the column "{usual}" or '
                    f'"{usual.split()[0]} probability", or write the % in the cell'
                )
            self.layout.note(f'read "{column.heading}" as fractions, so 0.01 is 1%')
        return units.fraction(cell, unit, self.mark)

    def _unit_for(self, row: int, column: Column) -> str:
        """Its own, or else the row's, the mean's for a spread, or the one that the table states for all."""
        if column.unit:
            return column.unit
        if column.key in (*PACES, *SPREADS) and (stated := self.columns.get("unit")):
            unit = unit_of(text_of(self.layout.cell(row, stated)))
            if units.factor(unit, "s"):
                return unit
        leading = ("repair_time",) if column.key == "repair_deviation" else (*PACES, "longest")
        if column.key in (*SPREADS, "repair_deviation", "reading") or column.product:
            for other in self.columns.read:
                if other.key in leading and other.unit and other.unit_kind == "time":
                    return other.unit
        return self.layout.time_unit()

    def _time(self, row: int, column: Column, cell: Cell) -> float:
        unit = self._unit_for(row, column)
        time = units.seconds(cell, unit, self.mark)
        if time and not unit and ":" not in text_of(cell) and not split_number(cell, self.mark)[1]:
            self._check_seconds(row, column, cell, time)
        return time

    def _check_seconds(self, row: int, column: Column, cell: Cell, time: float) -> None:
        """A bare time is in seconds, unless the rest of the table makes that doubtful."""
        pace = next(own for own in self.columns.read if own.key in PACES)
        others = [own for own in self.columns.read if own.key in _OTHER_TIMES and self._largest_bare(own)]
        scales = {units.factor(own.unit or "s", "s") or Fraction(1) for own in others}
        usual = USUAL_HEADINGS[str(column.key)]
        if column.key in PACES and scales and min(scales) > 1:
            is_short = (self._largest_bare(column) or 0) < _SHORT_CYCLE
            if is_short or (len(scales) == 1 and len(others) > 1):
                raise ValueError(
                    f'{shown(cell)} has no unit, and "{others[0].heading}" is not in seconds: add one, as in '
                    '"Cycle time (s)" or "Cycle time (h)"'
                )
        if (column.heading.lower(), pace.heading.lower()) == (column.key, "cycle_time"):
            return  # headed with the scenario's own keys, so in seconds as a scenario is
        if column.key == "mtbf" and time < _FEWEST_CYCLES * (self.read(row, pace) or 0):
            raise ValueError(
                f'{shown(cell)} is very short for seconds: add its unit, as in "MTBF (h)" or "MTBF (s)"'
            )
        mtbf = self.columns.get("mtbf")
        if column.key == "repair_time" and mtbf and units.factor(mtbf.unit or "s", "s") != 1:
            raise ValueError(
                f'{shown(cell)} has no unit, and the MTBF is not in seconds: add one, as in "{usual}"'
            )
        is_often_minutes = column.key == "changeover_time" or (column.key == "repair_time" and not mtbf)
        is_beside_minutes = pace.unit_kind == "time" and (units.factor(pace.unit, "s") or 1) > 1
        if is_often_minutes or is_beside_minutes:
            raise ValueError(f'{shown(cell)} has no unit: add one, as in "{usual}"')
        self.unitless[column.heading] = None
