"""Compares a log's labels with known words, and its names for stations with the line's."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...domain.errors import suggestion
from ...domain.notes import Place
from ...domain.wording import note
from ..words import pattern

Key = tuple[str, ...]
_LONGEST = 200  # of a name; what follows is not compared


class Match(NamedTuple):
    place: int
    machine: str  # which of the station's machines, if the name says
    is_inferred: bool = False


def key_of(name: str) -> Key:
    """Return a name's words and numbers, whatever their case, accents, punctuation and leading zeros."""
    letters = unicodedata.normalize("NFKD", name[:_LONGEST].casefold())
    bare = re.sub("[\u0300-\u036f]", "", letters)
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", bare))


def plain(label: str) -> str:
    """Return a label as it is compared: its words, or else its signs."""
    return " ".join(key_of(label)) or label


def first_kind(label: str, *kinds: str) -> str:
    """Return the first of these kinds of label that it is, or ""."""
    words = plain(label)
    return next((kind for kind in kinds if pattern(kind, "log_labels").search(words)), "")


class Names:
    """The line's stations, and the names that the user matched with them. `errors` holds what is wrong.

    There are no `stations` if the line could not be read.
    """

    def __init__(self, stations: Sequence[str], machines: Sequence[int], match: Mapping[str, str]) -> None:
        self.stations, self.machines = stations, machines
        self._keys = [key_of(name) for name in stations]
        self.words = {word for key in self._keys for word in key if word.isalpha()}
        self.errors = [
            note("stations-named-alike", Place(setting="line"), name=name)
            for name, count in Counter(stations).items()
            if count > 1
        ]
        self._places: dict[str, list[int]] = {}
        for index, key in enumerate(self._keys):
            self._places.setdefault(_run_together(key), []).append(index)
        self._given: dict[Key, int] = {}
        for name, station in match.items():
            place = self._same(station)
            if place is None and stations:
                hint = suggestion(station, stations)
                self.errors.append(
                    note("match-to-no-station", Place(setting="match"), station=station, hint=hint)
                )
            self._given[key_of(name)] = place or 0  # after that error, the name need not be called unmatched

    def find(self, name: str) -> Match | None:
        """Return the one station that the log's name stands for, if there is one."""
        key = key_of(name)
        if not key and name not in self.stations:
            return None
        if key in self._given:
            return Match(self._given[key], machine=key[-1] if _ends_in_label(key) else " ".join(key))
        if (place := self._same(name)) is not None:
            return Match(place, machine="")
        found = []
        for place, station_key in enumerate(self._keys):
            if _abbreviates(key, station_key):
                found.append(Match(place, machine="", is_inferred=True))
            if self.machines[place] > 1 and _ends_in_label(key) and key[:-1] == station_key:
                found.append(Match(place, machine=key[-1], is_inferred=True))
        return found[0] if len(found) == 1 else None

    def _same(self, name: str) -> int | None:
        if name in self.stations:
            return self.stations.index(name)
        places = self._places.get(_run_together(key_of(name)), [])
        return places[0] if len(places) == 1 else None

    def nearest(self, name: str) -> str | None:
        """Return the station that an unmatched name may be a slip for."""
        spellings = {" ".join(key): station for key, station in zip(self._keys, self.stations, strict=True)}
        close = difflib.get_close_matches(" ".join(key_of(name)), spellings, n=1, cutoff=0.5)
        close = close or [spelling for spelling in spellings if spelling[:4] == name[:4].casefold()]
        return spellings[close[0]] if close else None


def _run_together(key: Key) -> str:
    """Return a key as one text, in which LeakTest is Leak test while 1-2 is not 12."""
    return "".join(f"<{word}>" if word.isdigit() else word for word in key)


def _ends_in_label(key: Key) -> bool:
    return len(key) > 1 and (key[-1].isdigit() or len(key[-1]) == 1)


def _abbreviates(key: Key, other: Key) -> bool:
    """Return whether one is short for the other, as FURN-02 is for Furnace 02.

    They must have a number in common, or Press could pass for Pressure.
    """
    if len(key) != len(other) or not any(map(str.isdigit, key)):
        return False
    pairs = (sorted(pair, key=len) for pair in zip(key, other, strict=True))
    return all(
        short == long or (short.isalpha() and len(short) > 1 and long.startswith(short))
        for short, long in pairs
    )
