"""Gathers what there is to say of a scenario while it is read, so that one run shows every fault once."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..domain.documents import Document
from ..domain.line import Line
from ..domain.notes import Note, Place
from ..domain.wording import note, phrase
from .source import Source, enclosing

_INDEX = re.compile(r"\[\d+\]")
_AT_STATION = re.compile(r"(?:line\.stations|(?:design|costs\.owned)\.(?:buffers|machines))\[(\d+)\]")
_OBSERVATION = re.compile(r"(?<=\.values)\[\d+\]$")


class Findings:
    """After an error at a key, nothing more is said of that key or of what lies under it."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.refusals: list[tuple[str, str]] = []  # keys and messages, as the service would give them
        self._notes: list[Note] = []
        self._alike: dict[str, list[Note]] = {}  # errors, by their cause
        self._faulty: set[str] = set()
        self._holding_faults: set[str] = set()
        for earlier in source.notes:
            self.add(earlier)

    def add(self, found: Note) -> None:
        """Keep a note that is already worded."""
        self._notes.append(found)
        if found.severity == "error" and found.place and found.place.key:
            self.give_up(found.place.key)
        meant = found.values.get("meant_key")
        if meant and self.source.written(*meant.split(".")) is None:  # it is misspelt, not missing
            self.give_up(meant)

    def remark(self, code: str, key: str, /, **values: Any) -> None:
        """Keep a warning or an info about this key. Each kind is said once."""
        if not any(earlier.code == code for earlier in self._notes):
            self.add(placed(note(code, **values), self.source.place_of(key)))

    def error(self, code: str, key: str, /, **values: Any) -> None:
        """Keep an error at this key, unless it follows from an earlier one."""
        if self.is_faulty(key):
            return
        found = note(code, self.source.place_of(key), **values)
        alike = self._alike.setdefault(f"{code} {_INDEX.sub('[]', key)} {values}", [])
        alike.append(found)
        if len(alike) == 1:
            self._notes.append(found)
        self.give_up(key)

    def refuse(self, code: str, key: str, /, **values: Any) -> None:
        """Keep an error for which the service too would refuse the scenario."""
        if not self.is_faulty(key):
            self.refusals.append((key, note(code, **values).message))
            self.error(code, key, **values)

    def withdraw(self, code: str) -> None:
        self._notes = [found for found in self._notes if found.code != code]

    def add_origins(self, origins: dict[str, Place]) -> None:
        self.source = replace(self.source, origins=self.source.origins | origins)

    def give_up(self, key: str) -> None:
        """Take the key for faulty, because of an error that has been reported."""
        key = _OBSERVATION.sub("", key)  # one example will do for a list of thousands
        self._faulty.add(key)
        self._holding_faults.update(enclosing(key))

    def is_faulty(self, key: str) -> bool:
        """Return whether there is an error at this key, at one that holds it, or in its whole column."""
        if not self.source.is_readable and not self.source.place_of(key).setting:
            return True
        if not self._faulty:
            return False
        return not self._faulty.isdisjoint([*enclosing(key), *enclosing(_INDEX.sub("[]", key, count=1))])

    def is_sound(self, *keys: str) -> bool:
        """Return whether these values, and all that lies in them, can be relied on so far."""
        return not any(key in self._holding_faults or self.is_faulty(key) for key in keys)

    def drop_faulty(self, sections: dict[str, Document]) -> None:
        """Take every value that has an error out of the sections. The stations keep their places."""
        if not self._faulty:
            return
        holders = dict(sections)
        for station in Line(sections["line"]).stations:
            holders[station_key(station.place)] = station.keys
        for path, values in holders.items():
            for key in values.keys() - {"stations"}:
                if not self.is_sound(f"{path}.{key}"):
                    del values[key]

    def notes(self, line: Line) -> list[Note]:
        """Return all that was found. One cause at several stations is one note, which names them."""
        repeated = {alike[0]: _at_stations(alike, line.names) for alike in self._alike.values()}
        return [repeated.get(found, found) for found in self._notes]


def station_key(place: int, key: str = "") -> str:
    return f"line.stations[{place}].{key}".rstrip(".")


def placed(remark: Note, place: Place) -> Note:
    """Return the remark with a place that its words leave out. It goes into reports, so no folder shows."""
    return replace(remark, place=replace(place, file=place.file and Path(place.file).name))


def _at_stations(alike: list[Note], names: list[str]) -> Note:
    first = alike[0]
    matches = [_AT_STATION.match(error.place.key or "") for error in alike if error.place]
    places = sorted({int(match[1]) for match in matches if match})
    stations = [names[place] for place in places if place < len(names)]
    if len(stations) < 2:
        return first
    message = f"{first.message} {phrase('at-several-stations', count=len(stations), stations=stations)}"
    return replace(first, message=message, values=first.values | {"stations": stations})
