"""Some headings mean one thing or another by their neighbours, and by what stands under them."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from .. import units
from ..arguments import closest
from ..numbers import is_nothing, split_number, starts_as_number
from ..words import listed, marked, pattern, table
from .headings import Column, is_measure
from .meanings import CYCLES

_MOST_MACHINES = 20  # for a column of numbers to be taken for their count
_SLOWER = 1.4  # how many times as long a cycle takes, at least, where such a column holds more than 1
_MOST_SPARE = 2  # how many times as many machines as such a cycle needs
_LARGEST_DEVIATION = 0.6  # of the mean; a larger `std` is a standard time
_DWARFING = 100  # times the longest cycle; a longer time is that of a shift or a month
_FEWEST_NUMBERED = 3  # people, for rising numbers to be theirs and no head counts
_OF_WORKERS = ("worker", "cleared_by", "manual_time", "machine_time")  # their headings' words would mislead

Facts = dict[str, object]  # by the name of a mark, whether a column has it


class Context:
    """`texts` holds what stands in each column, by its position."""

    def __init__(self, columns: list[Column], texts: Mapping[int, list[str]]) -> None:
        self._columns, self._texts = columns, texts
        self._filled = {at: [text for text in texts[at] if not is_nothing(text)] for at in texts}
        self._numbers = {at: [_number(text) for text in texts[at]] for at in texts}
        self._marks = {at: _marks_of_cells(filled) for at, filled in self._filled.items()}

    def filled(self, column: Column) -> list[str]:
        return self._filled[column.position]

    def numbers(self, column: Column) -> list[float]:
        """Return the numbers, roughly read: good for telling what a column is, not for the model."""
        return [number for number in self._numbers[column.position] if number is not None]

    def reread(self) -> list[Column]:
        """Return the columns, each with the meaning that it has among the others."""
        for _ in range(2):  # one column's new meaning may settle another's
            self._apply("by_evidence", self._evidence)
        self._columns = list(map(_settled, self._columns))
        self._apply("of_people", self._signs_of_people)
        if workers := [column for column in self._columns if column.key == "worker"]:
            self._drop_namesakes(*workers)
            self._apply("beside_workers", _signs_of_work)
            self._apply("beside_manual_time", _signs_of_work)
        return [one.as_meaning(one.key) if one.key in _OF_WORKERS else one for one in self._columns]

    def _apply(self, rules: str, facts: Callable[[Column, list[Column]], Facts]) -> None:
        """Give each column the meaning that these rules find for it, unless its user has given it one."""
        columns = list(self._columns)
        for index, column in enumerate(self._columns):
            if column.is_told:
                continue
            others = [other for other in self._columns if other is not column]
            marks = self._marks[column.position] | marked(facts(column, others))
            for other in others:
                marks |= {f"has:{other.key}", *(f"beside:{word}" for word in other.words)}
                if other.position == column.position - 1:
                    marks.add(f"after:{other.key}")
            key = column.ruling(rules, marks, default=column.key)
            if "<beside-its-max>" in marks:
                column = column._replace(unit="", unit_kind="")
            columns[index] = column._replace(key=key)
        self._columns = columns

    def _evidence(self, column: Column, others: list[Column]) -> Facts:
        """Return what the rules may ask of a column's cells beside the others'."""
        filled, numbers, heading = self.filled(column), self.numbers(column), column.heading.lower()
        names = [other for other in others if other.key == "name"]
        cycle = next((other for other in others if other.key == "cycle_time" and not other.has("std")), None)
        is_small = len(numbers) == len(filled) and 0 < max(numbers, default=0) < _MOST_MACHINES
        are_names_unique, distinct = any(is_unique(self.filled(one)) for one in names), sorted(set(numbers))
        left = [other for other in others if other.position < column.position]
        plain_cycles = (one for one in others if one.key in CYCLES and one.has("cycle rate speed {PLANNED}"))
        by_hand = ("part_of_cycle", "manual_time")
        has_max = any(heading.replace("min", "max") == other.heading.lower() for other in others)
        return {
            "numbers": numbers,
            "words": filled and not numbers,
            "unusual": column.penalty,
            "for-numbers": column.is_numeric,
            "first-and-full": all(map(self._numbers_the_rows, left))
            and "" not in self._texts[column.position],
            "counts": is_small and not _count_up(numbers) and are_names_unique,
            "rising": numbers == sorted(numbers) and _count_up(distinct) and len(distinct) > 1,
            "ones-and-more": numbers.count(1) > 1 and max(numbers) > 1,
            "beside-its-max": has_max and column.unit == "min",
            "beside-work-by-hand": any(one.key in by_hand and one.has("{BY_HAND}") for one in others),
            "small-beside-the-cycle": cycle and sum(numbers) < _LARGEST_DEVIATION * sum(self.numbers(cycle)),
            "more-where-slow": cycle and not column.unit_kind and self._counts_machines(column, cycle),
            "dwarfs-a-cycle": self._dwarfs(column, next(plain_cycles, None)),
            "names-other-stations": any(self._names_other_rows(column, one) for one in names),
        }

    def _dwarfs(self, column: Column, cycle: Column | None) -> bool:
        """Return whether a column's times are all far longer than these cycles."""
        with suppress(ValueError):  # they have no numbers, or no unit of time
            if cycle and column.key == "cycle_time":
                read = units.cycle_of_rate if cycle.key == "rate" else units.seconds
                longest = max(read(end(self.numbers(cycle)), cycle.unit) for end in (min, max))
                return units.seconds(min(self.numbers(column)), column.unit) > _DWARFING * longest
        return False

    def _numbers_the_rows(self, column: Column) -> bool:
        return column.key == "sequence" or _count_up(self._numbers[column.position])

    def _signs_of_people(self, column: Column, others: list[Column]) -> Facts:
        numbers = self.numbers(column)
        is_in_order = numbers == sorted(numbers) or len(set(numbers)) == len(numbers)
        return {
            "like-operator": closest(" ".join(column.written), listed("{OPERATOR}"), likeness=0.85),
            "like-badges": (is_in_order and len(set(numbers)) >= _FEWEST_NUMBERED) or min(numbers or [0]) > 9,
        }

    def _drop_namesakes(self, workers: Column, *others: Column) -> None:
        """Take the meaning from columns that name the same people again, as by a number."""
        for other in others:
            pairs = set(zip(self.filled(workers), self.filled(other), strict=False))
            is_same = len(set(self.filled(workers))) == len(set(self.filled(other))) == len(pairs)
            if is_same and not other.is_told:
                self._columns[self._columns.index(other)] = other._replace(key=None, words=("id",))

    def _counts_machines(self, column: Column, cycle: Column) -> bool:
        """Return whether a column holds 1 at the quick stations, and more only at the slow ones."""
        counts = [1 if is_nothing(text) else _number(text) for text in self._texts[column.position]]
        if not set(counts) <= set(range(1, _MOST_MACHINES)) or _count_up(counts):
            return False
        rows = list(zip(counts, self._numbers[cycle.position], strict=True))
        single = [time or 0 for count, time in rows if count == 1]
        several = [(count or 0, time or 0) for count, time in rows if count != 1]
        usual = max(single, default=0)
        fits = (time > _SLOWER * usual and count * usual <= _MOST_SPARE * time for count, time in several)
        return bool(single and several) and all(fits)

    def _names_other_rows(self, column: Column, names: Column) -> bool:
        """Return whether most of a column's cells hold names that other rows have."""
        known, count = set(self.filled(names)), 0
        for text, name in zip(self._texts[column.position], self._texts[names.position], strict=True):
            count += text != name and (text in known or known >= set(pattern("between-names").split(text)))
        return 2 * count > len(self.filled(column))


def _marks_of_cells(texts: list[str]) -> set[str]:
    """Return what the rules may ask of a column's filled cells."""
    numbers = list(map(starts_as_number, texts))
    facts: Facts = {"unique": is_unique(texts), "all-numbers": all(numbers), "some-number": any(numbers)}
    for name, holds in (("every_cell", all), ("some_cell", any)):
        facts |= {mark: holds(map(pattern(mark, name).fullmatch, texts)) for mark in table(name)}
    return marked(facts) if texts else {"<empty>"}


def _signs_of_work(column: Column, others: list[Column]) -> Facts:
    has_cycle = any(other.key in CYCLES and not other.has("{HANDS}") for other in others)
    return {"of-a-team": column.ruling("of_teams"), "beside-a-whole-cycle": has_cycle}


def _settled(column: Column) -> Column:
    """Return the column with the words of its meaning, where its heading's would mislead."""
    if column.key in ("machine_time", "manual_time", "quantity") or (
        column.key == "deviation" and column.has("std")
    ):
        return column.as_meaning(column.key)._replace(unit=column.unit if column.unit_kind else "")
    return column


def holds_quantities(column: Column, texts: Sequence[str]) -> bool:
    """Return whether a column's texts are mostly numbers, and neither count the rows nor give them codes."""
    filled = [text for text in texts if not is_nothing(text)]
    counters = [[str(first + row) for row in range(len(filled))] for first in (0, 1)]
    if not filled or column.has("id") or (len(filled) > 1 and filled in counters and not column.unit_kind):
        return False
    return 2 * sum(map(is_measure, filled)) >= len(filled)


def holds_names(column: Column, texts: Sequence[str]) -> bool:
    """Return whether a column's texts are short, and recur or have capitals, as names do."""
    is_remark = column.key not in (None, "product") or column.has("{REMARKS}")
    are_short = all(re.fullmatch(r"[^\W\d][\w.&/-]*( [\w.-]+)?", text) for text in texts)
    are_names = not is_unique(texts) or all(text[:1].isupper() for text in texts)
    return not is_remark and are_short and are_names and len(set(texts)) > 1


def is_unique(texts: Sequence[str]) -> bool:
    return 0 < len(texts) == len(set(texts))


def _count_up(numbers: Sequence[float | None]) -> bool:
    return list(numbers) == list(range(1, len(numbers) + 1))


def _number(text: str) -> float | None:
    try:
        return split_number(text.lstrip("'$€£¥ "), ",")[0] if starts_as_number(text) else None
    except ValueError:
        return None
