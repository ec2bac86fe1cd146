"""Some headings mean one thing or another by their neighbours, and by what stands under them."""

import re
from collections.abc import Mapping, Sequence

from ..numbers import is_nothing, split_number, starts_as_number
from .headings import Column, is_unit
from .meanings import BREAKDOWNS, FEEDER_LINE, MAIN_LINE
from .staffing import with_staffing

_YES_OR_NO = {"yes", "no", "y", "n", "x", "true", "false"}
_SEVERAL_IDS = re.compile(r"\d ?[,;/+&] ?[^\W\d]+[ -]?\d")  # like C1, C2
_OTHER_TIMES = ("repair_time", "mtbf", "clear_time", "changeover_time", "move_time")
_MOST_MACHINES = 20  # for a column of numbers to be taken for their count
_SLOWER = 1.4  # how many times as long a cycle takes, at least, where such a column holds more than 1
_LARGEST_DEVIATION = 0.6  # of the mean; a larger `std` is a standard time
_FOR_EACH = re.compile(
    r"^(qty|quantity|usage)\b|\b(qty|quantity|parts|pieces|pcs|units|number|count) ?(per\b|/)", re.IGNORECASE
)
_PURCHASE = re.compile(r"price|purchase|capital|capex|investment", re.IGNORECASE)
_OF_A_PRODUCT = re.compile(r"unit|piece|pc|part|item|job|cycle|pallet", re.IGNORECASE)


class Context:
    """`texts` holds what stands in each column, by its position."""

    def __init__(self, columns: list[Column], texts: Mapping[int, list[str]]) -> None:
        self._columns, self._texts = columns, texts
        self._keys = {column.key for column in columns}

    def filled(self, column: Column) -> list[str]:
        return [text for text in self._texts[column.position] if not is_nothing(text)]

    def numbers(self, column: Column) -> list[float]:
        """Return the numbers, roughly read: good for telling what a column is, not for the model."""
        return [number for number in map(_number, self._texts[column.position]) if number is not None]

    def reread(self) -> list[Column]:
        """Return the columns, each with the key that it has among the others."""
        columns = [
            self._as_spread(one) or self._as_quantity(one) or one._replace(key=self._key(one))
            for one in self._columns
        ]
        return with_staffing(columns, self.filled)

    def counts_machines(self, column: Column, cycle: Column) -> bool:
        """Return whether a column holds 1 at the quick stations, and more only at the slow ones."""
        counts = [1 if is_nothing(text) else _number(text) for text in self._texts[column.position]]
        times = [_number(text) or 0 for text in self._texts[cycle.position]]
        if column.unit_kind or not set(counts) <= set(range(1, _MOST_MACHINES)) or _only_numbers_rows(counts):
            return False
        single = [time for count, time in zip(counts, times, strict=True) if count == 1]
        several = [time for count, time in zip(counts, times, strict=True) if count != 1]
        return bool(single and several) and min(several) > _SLOWER * max(single)

    def _as_spread(self, column: Column) -> Column | None:
        """Return the column as the spread of another, or None if it is not one."""
        headings = {other.heading.lower() for other in self._columns if other is not column}
        if column.unit == "min" and column.heading.lower().replace("min", "max") in headings:
            return column._replace(key="shortest" if column.key == "cycle_time" else None, unit="")
        if (column.key == "cycle_time" and column.has("std")) or column.words == ("std",):
            if not self._is_deviation(column):
                return None
            column = column._replace(key="deviation", words=("sd", *column.words[1:]))
        elif column.key not in ("deviation", "variation"):
            return None
        left = next((other.key for other in self._columns if other.position == column.position - 1), None)
        if len(column.words) > 1 or left not in _OTHER_TIMES:
            return column
        is_usable = (left, column.key) == ("repair_time", "deviation")
        return column._replace(key="repair_deviation" if is_usable else "spread")

    def _as_quantity(self, column: Column) -> Column | None:
        """Return the column as the parts that a feeder supplies for each piece, or None if it is not."""
        has_links = not self._keys.isdisjoint(("next", "previous"))
        is_of_other = (
            column.unit_kind or column.key in ("machines", "batch", "buffer") or column.has("pallet")
        )
        if not has_links or is_of_other or not _FOR_EACH.search(column.heading.replace("_", " ")):
            return None
        return column._replace(key="quantity", words=("count",), unit="")

    def _is_deviation(self, column: Column) -> bool:
        """Return whether `std` is a deviation, and not a standard time."""
        means = [other for other in self._columns if other.key == "cycle_time" and not other.has("std")]
        if not means or column.words[0] != "std" or len(column.words) == 1:
            return bool(means)
        return sum(self.numbers(column)) < _LARGEST_DEVIATION * sum(self.numbers(means[0]))

    def _key(self, column: Column) -> str | None:
        key, filled, heading = column.key, self.filled(column), column.heading.lower()
        if key == "price":
            is_of_machines = _PURCHASE.search(heading) and not _OF_A_PRODUCT.search(heading)
            return "machine_cost" if is_of_machines or "max_machines" in self._keys else key
        if key == "repair_time" and column.has("downtime stop stoppage"):
            return "downtime" if self._keys.isdisjoint((*BREAKDOWNS, "availability")) else key
        if column.words == ("time",) and any(re.match(r"\d{4}-\d\d-|holds a date", text) for text in filled):
            return "date"
        if heading == "cycles":
            return None  # how many were timed
        if filled and not self.numbers(column):
            return self._key_of_words(column, filled)
        return self._key_of_numbered(column, filled) if key == "name" else key

    def _key_of_words(self, column: Column, filled: list[str]) -> str | None:
        key, answers = column.key, {text.lower() for text in filled}
        has_both = any(map(MAIN_LINE.fullmatch, filled)) and any(map(FEEDER_LINE.fullmatch, filled))
        if has_both and not is_unique(filled) and key in (None, "name", "next"):
            return "line"
        if key in ("rework_at", "rework_probability") and answers <= _YES_OR_NO:
            return "rework_flag"
        if key in ("name", "machines") and column.has("machine machines parallel"):
            if column.has("parallel") or any(map(_SEVERAL_IDS.search, filled)):
                return "machine_list" if answers - {"no", "n", "false"} else None
            return "name" if len(column.words) == 1 else key
        if key is None and self._names_other_stations(column):
            return "stations"
        if column.is_numeric and (column.penalty or column.has("type id name")):
            return None
        if key == "rework_probability":
            return "rework_for"  # as in "Rework of"
        is_first_and_full = column.position == 0 and "" not in self._texts[0]
        return "name" if not key and is_first_and_full and "name" not in self._keys else key

    def _names_other_stations(self, column: Column) -> bool:
        """Return whether most of a column's cells hold the name that another row has."""
        texts = self._texts[column.position]
        for names in (self._texts[other.position] for other in self._columns if other.key == "name"):
            naming = [text for text, name in zip(texts, names, strict=True) if text and text != name]
            if 2 * sum(text in names for text in naming) > len(self.filled(column)):
                return True
        return False

    def _key_of_numbered(self, column: Column, filled: list[str]) -> str:
        """Return the key of a numbered name. Beside other names, `Stations` or `Machine` may be a count."""
        numbers = self.numbers(column)
        others = [other for other in self._columns if other.key == "name" and other is not column]
        is_small = len(numbers) == len(filled) and 0 < max(numbers, default=0) < _MOST_MACHINES
        if not is_small or _only_numbers_rows(numbers) or not any(map(is_unique, map(self.filled, others))):
            return "name"
        is_rising = numbers == sorted(numbers) and _only_numbers_rows(sorted(set(numbers)))
        if column.words == ("stations",):
            return "count" if is_rising and max(numbers) > 1 else "machines"
        is_count = column.words == ("machine",) and numbers.count(1) > 1 and max(numbers) > 1
        return "count" if is_count else "name"


def holds_quantities(column: Column, texts: Sequence[str]) -> bool:
    """Return whether a column's texts are mostly numbers, and neither count the rows nor give them codes."""
    filled = [text for text in texts if not is_nothing(text)]
    counters = [[str(first + row) for row in range(len(filled))] for first in (0, 1)]
    if not filled or column.has("id") or (len(filled) > 1 and filled in counters and not column.unit_kind):
        return False
    rests = [text.lstrip("'$€£¥ -0123456789.,:") for text in filled if starts_as_number(text)]
    return 2 * sum(not rest or is_unit(rest) for rest in rests) >= len(filled)


def is_unique(texts: Sequence[str]) -> bool:
    return 0 < len(texts) == len(set(texts))


def _only_numbers_rows(numbers: Sequence[float | None]) -> bool:
    return list(numbers) == list(range(1, len(numbers) + 1))


def _number(text: str) -> float | None:
    try:
        return split_number(text.lstrip("'$€£¥ "), ",")[0] if starts_as_number(text) else None
    except ValueError:
        return None
