"""Says what a log's headings mean: by the user's word, or else by their words."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...domain.notes import Place, column_letters
from ...domain.reading import ReadAs, SheetReading
from ..grid import Cell
from ..numbers import starts_as_number, text_of
from ..tables.headings import column_of
from ..words import listed, marked, ruling, table
from .choices import LONGEST_HEADING, MEANINGS, ROLES, TIME_ROLES, LogChoices

_NO_AMOUNTS = ("", "hh:mm", "h:mm:ss", "hh:mm:ss", "hour", "week", "wk", "month", "year", "yr")  # as units
_CHOSEN, VAGUE = -1, 5  # the penalties of a heading that the user named, and of one such as "Time"
_MOST_LISTED = 30


class Heading(NamedTuple):
    column: int  # from 0
    text: str
    words: frozenset[str]
    unit: str  # of time, or the order of a date's parts
    # Also "stop" and "stop_date", which may be either end; "count", as in a summary; and "other" if the user
    # gave its role to another column.
    role: str | None
    penalty: int  # of several with one role, that with the lowest is read
    clock: str = ""  # how its times of day are written, if with no colon

    def place_in(self, log: Place, row: int | None = None) -> Place:
        """Return the place of its column, or of one cell of it."""
        return replace(log, row=row, column=self.column + 1, heading=self.text)

    def is_among(self, found: Mapping[str, "Heading"]) -> bool:
        return any(other.column == self.column for other in found.values())

    def has(self, *groups: str) -> bool:
        return bool(self.words & _words_for(*groups))

    def meaning(self, answer: str) -> dict[str, str]:
        """Return the option `columns` that gives it this meaning, spelt so that it cannot pass for a role."""
        return {self.text.capitalize() if self.text in ROLES else self.text: answer}

    @property
    def is_chosen(self) -> bool:
        return self.penalty == _CHOSEN

    @property
    def is_unknown(self) -> bool:
        """Return whether its words say nothing of what it holds."""
        return self.role is None and not self.has("people", "remarks", "asides")

    @property
    def is_plain_label(self) -> bool:
        """Return whether its cells may be printed. Any other word may make it a person: "Fault reporter"."""
        return self.is_chosen or all(map(str.isdigit, self.words - _words_for("labels")))


def unread_sheet(cells: Sequence[Cell]) -> SheetReading:
    """Return the reading of a log with these headings, in which no column has a meaning yet."""
    texts = enumerate((text_of(cell)[:LONGEST_HEADING] for cell in cells), 1)
    columns = tuple(ReadAs(column_letters(number), text) for number, text in texts)
    return SheetReading(role="log", columns=columns, meanings=MEANINGS)


def headings_of(cells: Sequence[Cell], choices: LogChoices) -> list[Heading]:
    """Return a row's cells as headings. A role that the user has given to one is given to no other."""
    sheet = unread_sheet(cells)
    headings, taken = [], choices.roles_told(sheet)
    for index, part in enumerate(choices.overrules(sheet).applied(sheet).columns):
        column = column_of(index, part.heading)
        words = frozenset(word.casefold() for word in column.written or [part.heading])
        is_unit = column.unit_kind == "time" and part.heading.casefold() != "day"
        heading = Heading(index, part.heading, words, column.unit if is_unit else "", role=None, penalty=0)
        if part.meaning == "state":
            headings.append(heading._replace(role="category", penalty=_CHOSEN, words=words | {"state"}))
        elif part.meaning:
            headings.append(
                heading._replace(role=part.meaning, penalty=_CHOSEN, unit=part.unit or heading.unit)
            )
        elif part.heading:
            role, penalty = _role(heading)
            headings.append(
                heading._replace(
                    role="other" if role in taken and role != "category" else role, penalty=penalty
                )
            )
    return headings


def _role(heading: Heading) -> tuple[str | None, int]:
    """Return the role that a heading's words suggest, and a penalty for the words that do not fit it."""
    facts: dict[str, object] = {
        "number": starts_as_number(heading.text),
        "plain-label": heading.is_plain_label,
    }
    facts |= {"unit": heading.unit, "amount": heading.unit not in _NO_AMOUNTS}
    role, words = ruling("of_logs", heading.words, marked(facts)), heading.words
    if role in (*TIME_ROLES, "stop", "stop_date"):
        penalty = len(words - _words_for("times"))
        if role == "start" and not heading.has("start", "from"):
            penalty += VAGUE
        return role, penalty
    if role in ("state", "category", "reason", "station", "machine") and heading.has(role):
        others = words - _words_for(role, "stop") - {"name", "downtime", "root"}
        return role.replace("state", "category"), len(others) + len(words & _words_for("codes"))
    return role, 0


def _words_for(*groups: str) -> set[str]:
    return {word for group in groups for word in listed(table("log")[group])}


def texts_of(headings: Iterable[Heading]) -> list[str]:
    return [heading.text for heading in headings][:_MOST_LISTED]
