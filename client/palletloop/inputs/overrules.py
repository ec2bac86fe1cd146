"""What the user says that a file's sheets, columns and cells mean. It wins over what the rules propose."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..domain.documents import Document
from ..domain.errors import ScenarioError, suggestion
from ..domain.notes import Note, Place
from ..domain.reading import IGNORE, ReadAs, Reading, Role, SheetReading
from ..domain.wording import note
from . import units
from .arguments import plain
from .keys import SECTIONS
from .nested import read_part
from .numbers import text_of, tidy
from .text import read_bytes

_ASIDE = re.compile(r" ?[(\[][^)\]]*[)\]]")


@dataclass(frozen=True)
class Overrules:
    """The options on how to read a file. `saved` is the reading that was given.

    `mix` names the products of the line's mix, which tell whose times a column holds.
    """

    columns: tuple[ReadAs, ...] = ()
    time_unit: str | None = None
    saved: Reading = Reading()  # noqa: RUF009  # it is frozen
    mix: tuple[str, ...] = field(default=(), compare=False)
    sheet_name: str | None = field(default=None, compare=False)
    encoding: str | None = field(default=None, compare=False)
    ignored: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, options: Document) -> "Overrules":
        """Return what these options say of reading, or raise a ScenarioError."""
        for name in ("sheet", "encoding"):
            if not isinstance(options.get(name), str | None):
                raise ScenarioError(note("choice-is-no-text", Place(setting=name)))
        if not isinstance(options.get("ignore_columns"), Iterable | None):
            raise ScenarioError(note("ignored-columns-are-no-headings", Place(setting="ignore_columns")))
        saved = _saved(options.get("reading"))
        unit = options.get("time_unit") or saved.time_unit
        if unit and not units.factor(str(unit), "s"):
            raise ScenarioError(note("not-a-time-unit", Place(setting="time_unit"), unit=unit))
        told = tuple(_told(*pair) for pair in _pairs(options.get("columns")))
        sheet, encoding, ignored = map(options.get, ("sheet", "encoding", "ignore_columns"))
        given = cls(told, unit, saved, sheet_name=sheet, encoding=encoding, ignored=as_texts(ignored))
        return given.with_mix(options.get("products"))

    def over(self, pointed: "Overrules") -> "Overrules":
        """Return them with what a scenario says beside its table's name. Only its encoding wins."""
        return replace(
            self,
            columns=pointed.columns + self.columns,
            time_unit=self.time_unit or pointed.time_unit,
            sheet_name=self.sheet_name or pointed.sheet_name,
            encoding=pointed.encoding or self.encoding,
            ignored=self.ignored + pointed.ignored,
        )

    def with_mix(self, products: object) -> "Overrules":
        """Return them with the names of these products, unless they have a mix or it cannot be read."""
        read = read_part(SECTIONS["line"]["products"], plain(products), "", faults=[]) or ()
        return replace(self, mix=self.mix or tuple(one["name"] for one in read if one and "name" in one))

    def sheet(self, name: str | None) -> SheetReading | None:
        """Return what the saved reading says of a sheet. One of a single sheet fits whatever its name."""
        sheets = self.saved.sheets
        named = [sheet for sheet in sheets if _folded(sheet.name) == _folded(name or "")]
        if not named and len(sheets) == 1:
            return replace(sheets[0], by="rule")
        return next(iter(named), None)

    def of_heading(self, heading: str) -> ReadAs | None:
        """Return the meaning that the user gives a heading, if any. It helps to find the row of headings."""
        saved = (part for sheet in self.saved.sheets for part in sheet.parts if part.by == "user")
        told = (part for part in (*self.columns, *saved) if part.meaning != IGNORE)
        return next((part for part in told if _folded(part.heading) in _names_of(heading)), None)

    def role_of(self, name: str | None) -> Role | None:
        """Return the role that the saved reading gives the sheet of this name, if it has one."""
        named = (sheet for sheet in self.saved.sheets if _folded(sheet.name) == _folded(name or ""))
        return next((sheet.role for sheet in named), None)

    def applied(self, proposed: SheetReading) -> SheetReading:
        """Return a proposal with the user's word on each part. Those that it changes are `by` the user."""
        said = {}
        for part, earlier in self._saved_parts(proposed):
            if part and earlier.meaning and (earlier.by == "user" or earlier.answer != part.answer):
                said[part] = earlier
        for told in self.columns:
            said |= dict.fromkeys(called(told.heading, proposed), told)
        known = {IGNORE, *(meaning.key for meaning in proposed.meanings)}

        def obeyed(part: ReadAs) -> ReadAs:
            if part not in said or said[part].meaning not in known:
                return part
            return replace(said[part], at=part.at, heading=part.heading, by="user", candidates=())

        columns, cells = (tuple(map(obeyed, parts)) for parts in (proposed.columns, proposed.cells))
        return replace(proposed, columns=columns, cells=cells)

    def misfits(self, file: str, sheets: Iterable[SheetReading]) -> list[Note]:
        """Return a note on all that the user said and that fits none of these sheets of a file."""
        sheets = [sheet for sheet in sheets if sheet.parts]
        notes, found = [], set()
        for told in self.columns:
            holders = [sheet for sheet in sheets if called(told.heading, sheet)]
            notes += _unknown_meaning(file, told, holders)
            if sheets and not holders:
                headings = [part.heading for sheet in sheets for part in sheet.parts if part.heading]
                advice = suggestion(told.heading, headings)
                notes.append(note("no-column-to-overrule", Place(file), name=told.heading, advice=advice))
        for sheet in sheets:
            for part, earlier in self._saved_parts(sheet):
                if part:
                    found.add(earlier)
                    notes += _unknown_meaning(file, earlier, [sheet])
        wanted = [part for sheet in self.saved.sheets if sheet.role != "left out" for part in sheet.parts]
        lost = [part for part in wanted if part not in found and part.meaning not in (None, IGNORE)]
        if sheets and lost:
            headings = [part.heading or part.at for part in lost]
            notes.append(note("reading-does-not-fit", Place(Path(file).name), headings=headings))
        return notes

    def _saved_parts(self, sheet: SheetReading) -> list[tuple[ReadAs | None, ReadAs]]:
        """Return each part of the saved sheet after the one that now has its heading, if any."""
        namesakes = (saved for saved in self.saved.sheets if saved.role == sheet.role)
        saved = self.sheet(sheet.name) or next(namesakes, None)  # exports are often named for their month
        left, pairs = list(sheet.parts), []
        for earlier in saved.parts if saved else ():
            part = next((part for part in left if _folded(part.heading) == _folded(earlier.heading)), None)
            pairs.append((part, earlier))
            if part:
                left.remove(part)
        return pairs


NO_OVERRULES = Overrules()


def as_texts(given: Any) -> tuple[str, ...]:
    """Return the texts of an option that takes one, several or none."""
    if given is None:
        return ()
    return tuple(map(text_of, [given] if isinstance(given, str | int | float) else given))


@lru_cache(maxsize=4096)  # each name that the user gives is held against every heading
def _folded(text: str) -> str:
    return tidy(text).casefold()


@lru_cache(maxsize=4096)
def _names_of(heading: str) -> tuple[str, str]:
    return _folded(heading), _ASIDE.sub("", _folded(heading))


def called(name: str, sheet: SheetReading) -> list[ReadAs]:
    """Return the parts that go by a name: a heading, one without its unit, or a letter or a cell.

    A sheet's name and `!` may stand before it.
    """
    name = _folded(name).removeprefix(f"{_folded(sheet.name)}!")
    return (
        [part for part in sheet.parts if _folded(part.heading) == name]
        or [part for part in sheet.parts if name in _names_of(part.heading)]
        or [part for part in sheet.parts if part.at.casefold() == name]
    )


def _unknown_meaning(file: str, told: ReadAs, sheets: list[SheetReading]) -> list[Note]:
    known = [*(meaning.key for sheet in sheets for meaning in sheet.meanings + sheet.cell_meanings), IGNORE]
    if not sheets or told.meaning is None or told.meaning in known:
        return []
    advice = suggestion(told.meaning, known)
    return [note("unknown-meaning", Place(file), heading=told.heading, meaning=told.meaning, advice=advice)]


def _pairs(given: Any) -> list[tuple[str, str]]:
    """Return each heading and what is said of it, from a mapping or from texts like `Zeit=cycle_time`."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        texts = given if isinstance(given, list | tuple) else [given]
        pairs = [str(text).rpartition("=")[::2] for text in texts if text is not None]
    if not all(str(heading).strip() and isinstance(answer, str) and answer for heading, answer in pairs):
        example = {"Zykluszeit": "cycle_time:min"}
        raise ScenarioError(note("columns-badly-given", Place(setting="columns"), example=example))
    return [(str(heading), answer) for heading, answer in pairs]


def _told(heading: str, answer: str) -> ReadAs:
    answer, _, product = answer.partition(" for ")
    meaning, _, unit = answer.partition(":")
    key = re.sub(r"[ -]", "_", meaning.strip().lower())
    return ReadAs("", heading.strip(), key, unit.strip(), product.strip(), by="user")


def _saved(given: Any) -> Reading:
    """Return a reading that is given as itself, as its JSON or as a file's path."""
    if given is None or isinstance(given, Reading):
        return given or Reading()
    place = Place(setting="reading")
    try:
        if isinstance(given, str | os.PathLike):
            place = Place(os.fspath(given))
            given = json.loads(read_bytes(Path(given)))
        reading = Reading.from_dict(given)
        texts = [sheet.name for sheet in reading.sheets]
        for part in (part for sheet in reading.sheets for part in sheet.parts):
            texts += [part.at, part.heading, part.meaning or "", part.unit, part.product]
        has_rows = all(isinstance(sheet.heading_row, int | None) for sheet in reading.sheets)
        if "sheets" in given and has_rows and all(isinstance(text, str) for text in texts):
            return reading
    except (ValueError, TypeError, AttributeError, RecursionError):
        pass
    raise ScenarioError(note("not-a-reading", place))
