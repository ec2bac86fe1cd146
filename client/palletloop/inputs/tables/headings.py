"""Splits a heading into its words and its unit, and finds a sheet's row of headings."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .. import units
from ..grid import Cell
from ..numbers import starts_as_number, text_of, tidy
from . import meanings
from .vocabulary import without_shorthand

_TIME = "|".join(sorted(units.TIME_UNITS, key=len, reverse=True))
_PERIOD = rf"(?:{_TIME}|shifts?|yrs?|annum)"
_PER = r" ?(?:/|\bper\b) ?"
_MONEY = r"(?:k ?)?(?:[$€£¥]|usd|eur|gbp|chf|dollars|euros?)(?: ?(?:k|m|'?000s?))?"
# The first kind that fits a stretch of text names it, so the longer forms come first.
_UNITS = {
    "clock": r"(?:h?h:)?mm:ss|hh:mm",
    "other": (
        rf"(?:{_MONEY}|[mc]?m|ft|kg|l|kwh){_PER}\w+"
        r"|[mc]m|m ?2|met(?:er|re)s?|ft|feet|inch(?:es)?|kwh?|kg|°[cf]|bar|psi|mpa|rpm|(?<=[(\[])m(?=[)\]])"
    ),
    "square": rf"(?:{_TIME})(?:\^?2)",
    "rate": rf"(?:(?:{units.PIECES}){_PER}|{_PER}){_PERIOD}|{'|'.join(units.SHORT_RATES)}|(?:{_TIME})\^-1",
    "share": rf"%|‰|percent(?:age)?|pct|ppm|fraction|0-1|{_PER}10+(?: cycles| parts)?",
    "money": _MONEY,
    "time": rf"(?:{_TIME})\.?(?:{_PER}(?:{_PERIOD}|batch|lot|\d+(?: \w+)?))?",
}
_EDGE = r"(?:(?<![^\W_])|(?![^\W_]))"  # not inside a word
_UNIT = re.compile(
    "|".join(rf"(?P<{kind}>{_EDGE}(?:{_UNITS[kind]}){_EDGE})" for kind in _UNITS),
    re.IGNORECASE,
)
_WORD_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|_")
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_PER_PIECE = re.compile(
    r" ?(?:/|\bper |\bof ) ?(?:cycles?|parts?|pcs?|pieces?|units?|jam|pallet|item|job)\b"
    r"(?!\.? ?(?:time|/|per\b))",
    re.IGNORECASE,
)
_PIECES_A_CYCLE = re.compile(rf"\b(?:{units.PIECES}){_PER}(?:cycle|pallet|shot|stroke)\b", re.IGNORECASE)
NO_CYCLE = 99  # the penalty of a row with no heading for a cycle
_SEARCHED_ROWS, _LONGEST, _MOST_WORDS = 100, 120, 9


class Column(NamedTuple):
    position: int  # from 0
    heading: str
    written: tuple[str, ...]  # its words as they were typed, without the unit
    words: tuple[str, ...]  # in the vocabulary of `meanings`
    unit: str
    unit_kind: str
    key: str | None
    product: str = ""  # where each product has a column
    adds_manual_time: bool = False  # it holds only the automatic part of the cycle

    @property
    def extra_words(self) -> list[str]:
        return meanings.extra_words(self.words)

    @property
    def penalty(self) -> int:
        """Return 0 for a usual heading. Of several columns with one meaning, that with the least is read."""
        return meanings.penalty(self.key, self.words)

    @property
    def is_numeric(self) -> bool:
        return self.key in meanings.USUAL_HEADINGS and self.key not in (*meanings.TEXTS, "name")

    def has(self, words: str) -> bool:
        """Return whether the heading has any of these words, which spaces part."""
        return not set(words.split()).isdisjoint(self.words)


class Header(NamedTuple):
    row: int
    columns: list[Column]
    has_times: bool  # numbers stand under a heading for the cycle

    @property
    def score(self) -> int:
        return len({column.key for column in self.columns} & meanings.USUAL_HEADINGS.keys())

    @property
    def merit(self) -> tuple[bool, int, int]:
        return self.has_times, self.score, -self.penalty

    @property
    def penalty(self) -> int:
        return min(
            (column.penalty for column in self.columns if column.key in meanings.CYCLES), default=NO_CYCLE
        )


def find_header(rows: Sequence[Sequence[Cell]]) -> Header | None:
    """Return the first row with the most known headings. A title or notes may stand above it."""
    headers = (_header(rows, row) for row in range(min(len(rows), _SEARCHED_ROWS)))
    return max((header for header in headers if header.score), key=lambda header: header.merit, default=None)


def _header(rows: Sequence[Sequence[Cell]], row: int) -> Header:
    texts = {
        position: cell for position, cell in enumerate(rows[row]) if isinstance(cell, str) and tidy(cell)
    }
    columns = [column_of(position, text) for position, text in texts.items()]
    below = (
        cells[column.position]
        for column in columns
        if column.key in meanings.CYCLES
        for cells in rows[row + 1 : row + 6]
        if column.position < len(cells)
    )
    return Header(row, columns, any(starts_as_number(text_of(cell)) for cell in below))


def column_of(position: int, cell: str) -> Column:
    return _column(tidy(cell[:_LONGEST]))._replace(position=position)


@lru_cache(4096)
def _column(heading: str) -> Column:
    text = _WORD_BREAK.sub(" ", heading).replace("'s ", " ")
    text = _PER_PIECE.sub("", _PIECES_A_CYCLE.sub("batch", without_shorthand(text)))
    unit, kind, text = _split_unit(text)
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
        if not (match.start() == 0 and re.match(r"(min|second|day|year|[dh])\.? +(?![(\[])\w", text, re.I))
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
    bare = _PER_PIECE.sub("", tidy(text).lower()).strip("()[]{} ")
    return re.sub(r"^(?:(?:in|mean|avg|average)\b[ ,.]*)+", "", bare)


def is_unit(text: str) -> bool:
    unit = unit_of(text).removesuffix(".")
    return bool(_UNIT.fullmatch(unit) or re.fullmatch(r"pcs|pallets|spaces|units?|no|#|cycles|-", unit))


def with_unit(column: Column, unit: str) -> Column:
    """Return the column, with a unit that was written outside its heading."""
    if column.unit or not unit:
        return column
    return column_of(column.position, f"{column.heading} ({unit})")._replace(heading=column.heading)
