"""Turns what there is to say about a file into questions that a click or a small field answers."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...domain.check import Check
from ...domain.documents import Document
from ...domain.notes import Note, Place, of_severity
from ...domain.reading import IGNORE, Meaning
from ...domain.wording import located, note, phrase


class Choice(NamedTuple):
    """A button, and the options that it gives."""

    label: str
    options: Document


class Field(NamedTuple):
    """A small field for a `setting`, or for one `key` in it."""

    setting: str
    label: str
    example: str
    key: str = ""


@dataclass(frozen=True)
class Question:
    """An error or a warning. Its `text` follows its `subject`, and `advice` says what can be done."""

    number: int
    note: Note
    subject: str
    text: str
    advice: str
    choices: tuple[Choice, ...] = ()
    fields: tuple[Field, ...] = ()


_FIELDS = (
    Field("repair_time", "Repair time", "10 min"),
    Field("products", "Products", "A=200, B=100"),
    Field("pallet_length", "Pallet length", "400 mm"),
    Field("operators", "Technicians", "2"),
    Field("teams", "Teams", "Fitters=2"),
    Field("measured_rate", "Measured rate", "95/h"),
    Field("required_rate", "Demand", "440/h"),
    Field("hours_per_shift", "Hours per shift", "8"),
    Field("days_per_year", "Days per year", "240"),
    Field("encoding", "Encoding", "cp1252"),
)
_MOST_NAMED = 3  # columns, on a button
_TIME_UNITS = {"s": "seconds", "min": "minutes", "h": "hours"}
_ROLES = {"terms": "demand and prices", "stations": "stations", "projects": "projects", "teams": "teams"}
# Their advice only says how to give, with an option, what their buttons give.
_ADVISED_BY_BUTTONS = (
    "repair-station-without-tester",
    "sheets-left-out",
    "column-without-unit",
    "seconds-guessed",
    "terms-among-stations",
)
_ADVICE_ON_PAGE = {"numbers-not-read": "page-choose-meaning"}
_UNIT_IN_HEADING = re.compile(r" \([^)]*\)$")


def questions_in(check: Check) -> list[Question]:
    """Return the errors, and then the warnings, each with the answers that can be given to it."""
    sheets = check.reading.sheets if check.reading else ()
    meanings = [meaning for sheet in sheets for meaning in sheet.meanings + sheet.cell_meanings]
    notes = (*check.errors, *of_severity(check.notes, "warning"))
    return [
        question(number, said, _choices(said, meanings), _fields(said))
        for number, said in enumerate(notes, start=1)
    ]


def question(number: int, said: Note, choices: Iterable[Choice], fields: Iterable[Field] = ()) -> Question:
    """Return a note as a question, without the words that only list its buttons."""
    worded, place = said, said.place
    if said.values.get("choose") and said.values["choose"] in said.detail:
        worded = note(said.code, place, **said.values | {"choose": ""})
    text, subject, advice = worded.summary, "", worded.detail
    if said.code in _ADVISED_BY_BUTTONS:
        advice = said.values.get("others", "")
    if said.code in _ADVICE_ON_PAGE:
        advice = said.values.get("others", "") + phrase(_ADVICE_ON_PAGE[said.code])
    if said.code == "no-mix":
        text = phrase("page-ask-for-mix", products=said.values["products"])
    if place and text.startswith(f"{located(place)}: "):
        text = text.removeprefix(f"{located(place)}: ")
        subject = _subject(place)
    return Question(number, said, subject, text, advice, tuple(choices), tuple(fields))


def _subject(place: Place) -> str:
    """Return a place in few words, since the page shows which file and sheet it is in."""
    if place.heading and not place.setting:
        return place.heading
    if place.line:
        return located(place)
    return located(replace(place, key=None))


def fields_for_line(check: Check, options: Document) -> list[Field]:
    """Return the fields that a harmless note speaks of or that were filled in, unless a question has them."""
    asked = {said.setting for said in check.notes if said.severity != "info"}
    wanted = {said.setting for said in check.notes}
    wanted |= {setting for setting, value in options.items() if isinstance(value, str)}
    return [field for field in _FIELDS if field.setting in wanted - asked]


def remarks_in(notes: Iterable[Note]) -> list[str]:
    """Return the harmless notes as sentences, without the name of the file that all of them are about."""
    remarks = []
    for said in of_severity(notes, "info"):
        text = said.message
        if said.place and said.place.file:
            text = text.removeprefix(f"{said.place.file}: ")
        remarks.append(text[:1].upper() + text[1:])
    return remarks


def label_of(meaning: Meaning) -> str:
    return _UNIT_IN_HEADING.sub("", meaning.heading)


def column_choice(columns: dict[str, str], meanings: Sequence[Meaning]) -> Choice:
    """Return the button that gives headings these meanings."""
    label = ", and ".join(_in_words(heading, answer, meanings) for heading, answer in columns.items())
    return Choice(label, {"columns": columns})


def _in_words(heading: str, answer: str, meanings: Sequence[Meaning]) -> str:
    if answer == IGNORE:
        return f"Leave out “{heading.removeprefix('sheet ')}”"
    if answer == "rework_for:none":
        return f"Every part passes through {heading}"
    if answer.startswith("rework_for:"):
        return f"{heading} mends for {answer.removeprefix('rework_for:')}"
    answer, _, product = answer.partition(" for ")
    key, _, unit = answer.partition(":")
    meaning = next((label_of(meaning) for meaning in meanings if meaning.key == key), key.replace("_", " "))
    words = f"“{heading}” is {meaning}"
    if unit:
        words += f" ({_TIME_UNITS.get(unit, unit)})"
    if product:
        words += f" for {product}"
    return words


def sheet_choices(said: Note) -> list[Choice]:
    if said.setting != "sheet":
        return []
    return [Choice(f"Read sheet “{name}”", {"sheet": name}) for name in said.values.get("sheets", ())]


def _choices(said: Note, meanings: Sequence[Meaning]) -> Iterator[Choice]:
    values = said.values
    yield from sheet_choices(said)
    if said.setting == "time_unit":
        for unit, name in _TIME_UNITS.items():
            yield Choice(f"Times without a unit are in {name}", {"time_unit": unit})
    else:
        yield from (column_choice(columns, meanings) for columns in values.get("answers", ()))
    if said.setting == "layout":
        yield Choice("The line is open, with no pallets", {"layout": "open"})
    if said.code == "sheets-left-out":
        name = values["sheets"][0]
        for role, content in _ROLES.items():
            yield Choice(f"“{name}” holds {content}", {"columns": {f"sheet {name}": role}})
    ignored = values.get("ignore")
    if isinstance(ignored, dict):
        yield column_choice(ignored, meanings)
    elif ignored and said.setting in ("ignore_columns", "columns"):
        yield _leaving_out(ignored, said.place, len(values.get("headings", ())))


def _leaving_out(headings: str, place: Place | None, count: int) -> Choice:
    """Return the button that leaves out one column, or several that commas part."""
    if place and headings == place.heading:  # the list above the column can then change its mind
        return column_choice({headings: IGNORE}, ())
    named = f"these {count} columns" if count > _MOST_NAMED else f"“{headings}”"
    return Choice(f"Leave out {named}", {"ignore_columns": [headings]})


def _fields(said: Note) -> list[Field]:
    if said.code == "no-mix":
        return [Field("products", f"Batch of {name}", "20 or 50%", name) for name in said.values["products"]]
    return [field for field in _FIELDS if field.setting == said.setting]
