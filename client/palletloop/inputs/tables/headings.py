"""Finds a sheet's headings, and splits each into the words and the unit that give it a first meaning."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...domain.reading import ReadAs
from ..grid import Cell, Grid
from ..numbers import starts_as_number, text_of, tidy
from ..overrules import NO_OVERRULES, Overrules
from ..words import expanded, listed, marked, pattern, ruling, table
from . import meanings
from .meanings import CYCLES, MEANINGS, USUAL_HEADINGS

_EDGE = r"(?:(?<![^\W_])|(?![^\W_]))"  # not inside a word
_UNIT = re.compile(
    "|".join(rf"(?P<{kind}>{_EDGE}(?:{expanded(unit)}){_EDGE})" for kind, unit in table("units").items()),
    re.IGNORECASE,
)
_SHORTHAND = {re.compile(expanded(short)): full for short, full in table("shorthand").items()}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_LONGEST, _MOST_WORDS = 120, 9
NO_CYCLE = 99  # the penalty of a row with no heading for a cycle
_SEARCHED_ROWS, _ROWS_BELOW = 100, 5


class Column(NamedTuple):
    position: int  # from 0
    heading: str
    written: tuple[str, ...]  # its words as they were typed, without the unit
    words: tuple[str, ...]  # in the vocabulary of the rules
    unit: str
    unit_kind: str
    key: str | None
    product: str = ""  # where each product has a column
    adds_manual_time: bool = False  # it holds only the automatic part of the cycle
    is_told: bool = False  # the user said what it means
    letter: str = ""  # if its heading does not tell it from another

    @property
    def name(self) -> str:
        """Return what an option must call it."""
        return self.letter or self.heading

    @property
    def extra_words(self) -> list[str]:
        return meanings.extra_words(self.words)

    @property
    def penalty(self) -> int:
        """Return how far the heading is from the usual one: "task" is a looser word, "ideal" qualifies."""
        return int(self.ruling("penalties") or 0)

    @property
    def team_key(self) -> str | None:
        """Return the key of a team that it gives, if it is known to speak of teams."""
        return self.ruling("of_teams", ["<among-teams>"])

    def ruling(self, rules: str, marks: Iterable[str] = (), default: str | None = None) -> str | None:
        """Return what these rules make of its heading, given further marks."""
        heading = meanings.with_unit_kind(self.words, self.unit_kind) or {""}
        return ruling(rules, heading, [*_marks(self), *marks], default)

    @property
    def is_numeric(self) -> bool:
        return meanings.kind_of(self.key) not in ("", "text", "label")

    @property
    def meaning(self) -> str | None:
        """Return the key as the user would give it, with what the heading adds, like `buffer_after`."""
        if self.adds_manual_time:
            return "machine_time"
        variants = (key for key, meaning in MEANINGS.items() if meaning.get("as", "") == self.key)
        return next((key for key in variants if self.has(MEANINGS[key].get("word", ""))), self.key)

    def has(self, words: str) -> bool:
        """Return whether the heading has any of these words, which spaces part."""
        return not set(listed(words)).isdisjoint(self.words)

    def as_meaning(self, key: str) -> "Column":
        """Return the column as if it had the usual heading of this meaning, with the unit that it has."""
        meaning = MEANINGS[key]
        words = listed(meaning.get("words", "")) or column_of(0, meaning["heading"]).words
        return self._replace(key=meaning.get("as", key), words=words, adds_manual_time=key == "machine_time")

    def obeying(self, overrules: Overrules) -> "Column":
        """Return the column with the meaning that its user gives its heading, if any."""
        told = overrules.of_heading(self.heading)
        return self.as_told(told) if told else self

    def as_told(self, told: ReadAs) -> "Column":
        """Return the column with the meaning that its user gives it. Its unit stays, unless one is given."""
        if told.meaning not in MEANINGS:
            return self._replace(key=None, words=(), is_told=True)
        column = self.as_meaning(told.meaning)._replace(product=told.product, is_told=True)
        if told.unit:
            kind = _split_unit(f"({told.unit})")[1]
            return column._replace(unit=told.unit.lower(), unit_kind=kind)
        is_minimum = told.meaning == "shortest" and self.unit == "min" and not self.has("min")
        return column if self.unit_kind and not is_minimum else column._replace(unit="", unit_kind="")


@lru_cache(4096)
def _marks(column: Column) -> set[str]:
    """Return what the rules may ask of a column's heading."""
    facts = {"unit": column.unit_kind, "no-unit": not column.unit_kind, "told": column.is_told}
    facts["unknown-words"] = bool(column.extra_words)
    for name, text in (("headings", column.heading), ("written", " ".join(column.written))):
        facts |= {mark: bool(pattern(mark, name).search(text)) for mark in table(name)}
    return {f"is:{column.key or '-'}", *marked(facts)}


def column_of(position: int, cell: str) -> Column:
    return _column(tidy(cell[:_LONGEST]))._replace(position=position)


@lru_cache(4096)
def _column(heading: str) -> Column:
    text = heading
    for short, full in _SHORTHAND.items():
        text = short.sub(full, text)
    unit, kind, text = _split_unit(pattern("per-piece").sub("", text))
    written = tuple(re.findall(r"[^\W_]+|[#±]", text))
    words = meanings.words_of(written)
    if not unit:  # a bracket that says nothing known may hold a unit that is not known
        asides = (aside.strip().lower() for aside in _BRACKETS.findall(text))
        unit = next((aside for aside in asides if meanings.extra_words(meanings.words_of(aside.split()))), "")
    key = meanings.key_of(words, kind) if len(words) <= _MOST_WORDS and heading else None
    return Column(0, heading, written, words, unit, kind, key)


def _split_unit(text: str) -> tuple[str, str, str]:
    """Return the unit, its kind and the rest of the text. A unit in brackets wins, and then the last."""
    found = [
        match
        for match in _UNIT.finditer(text)
        if match.start() or not pattern("no-unit-at-start").match(text)
    ]
    if not found:
        return "", "", text
    bracketed = [match for match in found if re.search(r"[(\[{][^)\]}]*$", text[: match.start()])]
    match = (bracketed or found)[-1]
    kind = "time" if match.lastgroup == "clock" else str(match.lastgroup)
    unit = re.sub(r"(.+)\^-1", r"/\1", match[0].strip(" .").lower())
    return unit, kind, f"{text[: match.start()]} {text[match.end() :]}"


def unit_of(text: str) -> str:
    """Return the bare unit: `s` for each of `(in s)`, `[s/part]` and `mean, s`."""
    bare = pattern("per-piece").sub("", tidy(text).lower()).strip("()[]{} ")
    return re.sub(r"^(?:(?:in|mean|avg|average)\b[ ,.]*)+", "", bare)


def is_unit(text: str) -> bool:
    unit = unit_of(text).removesuffix(".")
    return bool(_UNIT.fullmatch(unit) or pattern("unit-of-a-count").fullmatch(unit))


def is_measure(text: str) -> bool:
    """Return whether a text is a number, with or without a unit. "1st pass yield" is none."""
    rest = text.lstrip("'$€£¥ -0123456789.,:")
    return starts_as_number(text) and (not rest or is_unit(rest))


class Header(NamedTuple):
    row: int
    columns: list[Column]
    has_times: bool  # numbers stand under a heading for the cycle
    is_over_numbers: bool  # it holds only texts, and numbers stand under some, as in any language

    @property
    def score(self) -> int:
        return len({column.key for column in self.columns} & USUAL_HEADINGS.keys() - {"unit"})

    @property
    def merit(self) -> tuple[bool, int, int]:
        return self.has_times, self.score, -self.penalty

    @property
    def penalty(self) -> int:
        return min((column.penalty for column in self.columns if column.key in CYCLES), default=NO_CYCLE)


def upright(grid: Grid, overrules: Overrules = NO_OVERRULES) -> tuple[Grid, Header | None]:
    """Return the grid with one station a row, and its headings. Papers often give each station a column."""
    sideways = grid.sideways()
    said = overrules.sheet(grid.sheet)
    if said and said.by == "user" and said.heading_row:
        chosen = sideways if said.is_turned else grid
        row = said.heading_row - (1 if said.is_turned else grid.first_row)
        return chosen, _header(chosen.rows, row, overrules) if 0 <= row < len(chosen.rows) else None
    header = find_header(grid.rows, overrules)
    if header and header.has_times and header.score > 1:
        return grid, header
    side = find_header([cells[:_SEARCHED_ROWS] for cells in sideways.rows[:3]], overrules)
    is_table = side and (side.has_times or (side.is_over_numbers and side.score > 1))
    if side and is_table and (not header or side.merit[:2] > header.merit[:2]):
        return sideways, side
    return grid, header


def find_header(rows: Sequence[Sequence[Cell]], overrules: Overrules = NO_OVERRULES) -> Header | None:
    """Return the first row with the most known headings. A title or notes may stand above it."""
    headers = (_header(rows, row, overrules) for row in range(min(len(rows), _SEARCHED_ROWS)))
    return max(
        (header for header in headers if header.score or header.is_over_numbers),
        key=lambda header: (header.has_times, header.is_over_numbers, header.merit, len(header.columns)),
        default=None,
    )


def _header(rows: Sequence[Sequence[Cell]], row: int, overrules: Overrules) -> Header:
    texts = {at: cell for at, cell in enumerate(rows[row]) if isinstance(cell, str) and tidy(cell)}
    is_of_values = all(is_unit(text) or is_measure(text) for text in texts.values())
    columns, has_times, most_numbers = [], False, 0
    for position, text in texts.items():
        column = column_of(position, text).obeying(overrules)
        if not column.is_told and (is_measure(text) or (is_of_values and len(texts) > 1)):
            column = column._replace(key=None)
        below = (cells[position] for cells in rows[row + 1 : row + 1 + _ROWS_BELOW] if position < len(cells))
        numbers = sum(starts_as_number(text_of(cell)) for cell in below)
        has_times = has_times or (numbers > 0 and column.key in CYCLES)
        most_numbers = max(most_numbers, numbers)
        columns.append(column)
    has_numbers = any(is_measure(text_of(cell)) for cell in rows[row])
    return Header(
        row, columns, has_times, len(texts) > 1 and most_numbers > 1 and not (has_numbers or is_of_values)
    )


def columns_under(header: Header, rows: Sequence[Sequence[Cell]]) -> tuple[list[Column], int]:
    """Return the columns by their whole headings, and the first row below these."""
    columns = {column.position: column_of(column.position, column.heading) for column in header.columns}
    for row in (header.row + 1, header.row + 2):
        below = [text_of(cell) for cells in rows[row : row + 1] for cell in cells]
        lower = dict.fromkeys(range(max(columns, default=0) + 1), "") | dict(enumerate(below))
        known = [lower[at] for at, column in columns.items() if column.key not in ("name", None)]
        values = set(known or below) - {""}
        if values - {"-"} and all(map(is_unit, values)):
            return [_with_unit(column, lower[at]) for at, column in columns.items()], row + 1
        is_spanned = row == header.row + 1 and any(text and at not in columns for at, text in lower.items())
        if not (values and is_spanned) or any(map(starts_as_number, below)):
            break
        columns = _spanned(columns, lower)
    return list(columns.values()), row


def _spanned(upper: dict[int, Column], lower: dict[int, str]) -> dict[int, Column]:
    """Return the columns under headings that span several, as "Cycle time (s)" over "Mean" and "SD"."""
    columns, spanning = {}, ""
    for position, text in lower.items():
        if position in upper or not text:
            spanning = upper[position].heading if position in upper else ""
        if spanning or text:
            columns[position] = column_of(position, f"{spanning} {text}")
    return columns


def _with_unit(column: Column, text: str) -> Column:
    """Return the column with the unit that stands under its heading."""
    unit = unit_of(text).strip("-")
    if column.unit or not unit or not is_unit(text):
        return column
    return column_of(column.position, f"{column.heading} ({unit})")._replace(heading=column.heading)
