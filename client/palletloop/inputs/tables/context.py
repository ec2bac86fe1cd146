"""Some headings mean one thing or another by their neighbours, and by what stands under them."""

import re
from collections.abc import Mapping, Sequence

from ..numbers import is_nothing, split_number, starts_as_number
from .headings import Column
from .unusable import BREAKDOWNS

_YES_OR_NO = {"yes", "no", "y", "n", "x", "true", "false"}
_SEVERAL_IDS = re.compile(r"\d ?[,;/+&] ?[^\W\d]+[ -]?\d")  # like C1, C2
_OTHER_TIMES = ("repair_time", "mtbf", "clear_time", "changeover_time", "move_time")
_MOST_MACHINES = 20  # for a column of numbers to be taken for their count


class Context:
    """`texts` holds what stands in each column, by its place."""

    def __init__(self, columns: list[Column], texts: Mapping[int, list[str]]) -> None:
        self._columns, self._texts = columns, texts
        self._keys = {column.key for column in columns}

    def filled(self, column: Column) -> list[str]:
        return [text for text in self._texts[column.place] if not is_nothing(text)]

    def numbers(self, column: Column) -> list[float]:
        """Roughly read: good for telling what a column is, not for the model."""
        return [number for text in self._texts[column.place] if (number := _number(text)) is not None]

    def reread(self) -> list[Column]:
        return [self._as_spread(own) or own._replace(key=self._key(own)) for own in self._columns]

    def counts_machines(self, column: Column, cycle: Column) -> bool:
        """Whether a column holds 1 at the quick stations, and more only at the slow ones."""
        counts = [1 if is_nothing(text) else _number(text) for text in self._texts[column.place]]
        times = [_number(text) or 0 for text in self._texts[cycle.place]]
        if column.unit_kind or not set(counts) <= set(range(1, _MOST_MACHINES)) or _only_numbers_rows(counts):
            return False
        single = [time for count, time in zip(counts, times, strict=True) if count == 1]
        several = [time for count, time in zip(counts, times, strict=True) if count != 1]
        return bool(single and several) and min(several) > 1.4 * max(single)

    def _as_spread(self, column: Column) -> Column | None:
        headings = {own.heading.lower() for own in self._columns if own is not column}
        if column.unit == "min" and column.heading.lower().replace("min", "max") in headings:
            return column._replace(key="shortest" if column.key == "cycle_time" else None, unit="")
        if (column.key == "cycle_time" and column.has("std")) or column.words == ("std",):
            if not self._is_deviation(column):
                return None
            column = column._replace(key="deviation", words=("sd", *column.words[1:]))
        elif column.key not in ("deviation", "variation"):
            return None
        left = next((own.key for own in self._columns if own.place == column.place - 1), None)
        if len(column.words) > 1 or left not in _OTHER_TIMES:
            return column
        is_usable = (left, column.key) == ("repair_time", "deviation")
        return column._replace(key="repair_deviation" if is_usable else "spread")

    def _is_deviation(self, column: Column) -> bool:
        """Whether `std` is a deviation, and not a standard time."""
        means = [own for own in self._columns if own.key == "cycle_time" and not own.has("std")]
        if not means or column.words[0] != "std" or len(column.words) == 1:
            return bool(means)
        return sum(self.numbers(column)) < 0.6 * sum(self.numbers(means[0]))

    def _key(self, column: Column) -> str | None:
        key, filled, heading = column.key, self.filled(column), column.heading.lower()
        if key == "price":
            return "machine_cost" if "max_machines" in self._keys else None
        if key == "repair_time" and column.has("downtime stop stoppage"):
            return "downtime" if self._keys.isdisjoint((*BREAKDOWNS, "availability")) else key
        if column.words == ("time",) and any(re.match(r"\d{4}-\d\d-|holds a date", text) for text in filled):
            return "date"
        if heading == "cycles" or (heading in ("operator", "worker") and is_unique(filled)):
            return None  # how many were timed, or who stands where
        if filled and not self.numbers(column):
            return self._key_of_words(column, filled)
        return self._key_of_numbered(column, filled) if key == "name" else key

    def _key_of_words(self, column: Column, filled: list[str]) -> str | None:
        key, answers = column.key, {text.lower() for text in filled}
        if key in ("rework_at", "rework_probability") and answers <= _YES_OR_NO:
            return "rework_flag"
        if key in ("name", "machines") and column.has("machine machines parallel"):
            if column.has("parallel") or any(map(_SEVERAL_IDS.search, filled)):
                return "machine_list" if answers - {"no", "n", "false"} else None
            return "name" if len(column.words) == 1 else key
        if column.is_numeric and (column.doubt or column.has("type id name")):
            return None
        if key == "rework_probability":
            return "rework_for"  # as in "Rework of"
        is_first_and_full = column.place == 0 and "" not in self._texts[0]
        return "name" if not key and is_first_and_full and "name" not in self._keys else key

    def _key_of_numbered(self, column: Column, filled: list[str]) -> str:
        """Beside other names, `Stations` or `Machine` may be a count."""
        numbers = self.numbers(column)
        others = [own for own in self._columns if own.key == "name" and own is not column]
        is_small = len(numbers) == len(filled) and 0 < max(numbers, default=0) < _MOST_MACHINES
        if (
            not is_small
            or _only_numbers_rows(numbers)
            or not any(is_unique(self.filled(own)) for own in others)
        ):
            return "name"
        is_rising = numbers == sorted(numbers) and _only_numbers_rows(sorted(set(numbers)))
        if column.words == ("stations",):
            return "count" if is_rising and max(numbers) > 1 else "machines"
        return (
            "count" if column.words == ("machine",) and numbers.count(1) > 1 and max(numbers) > 1 else "name"
        )


def is_unique(texts: Sequence[str]) -> bool:
    return 0 < len(texts) == len(set(texts))


def _only_numbers_rows(numbers: Sequence[float | None]) -> bool:
    return list(numbers) == list(range(1, len(numbers) + 1))


def _number(text: str) -> float | None:
    try:
        return split_number(text.lstrip("'$€£¥ "), ",")[0] if starts_as_number(text) else None
    except ValueError:
        return None
