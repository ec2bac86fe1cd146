"""Matches a log's names for stations with the line's."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...domain.errors import ScenarioError, suggestion

Key = tuple[str, ...]
_MOST_SHOWN = 12


class Match(NamedTuple):
    place: int
    machine: str  # which of the station's machines, if the name says
    is_inferred: bool = False


def key_of(name: str) -> Key:
    """Its words and numbers, whatever their case, accents, punctuation and leading zeros."""
    letters = unicodedata.normalize("NFKD", name[:200].casefold())
    bare = re.sub("[\u0300-\u036f]", "", letters)
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", bare))


class Names:
    def __init__(self, stations: Sequence[str], machines: Sequence[int], match: Mapping[str, str]) -> None:
        self.stations, self.machines = stations, machines
        self._keys = [key_of(name) for name in stations]
        self.words = {word for key in self._keys for word in key if word.isalpha()}
        if repeated := [name for name, count in Counter(stations).items() if count > 1]:
            raise ScenarioError(
                f'several stations are named "{repeated[0]}", so a log cannot tell them apart'
            )
        self._places: dict[str, list[int]] = {}
        for own_place, key in enumerate(self._keys):
            self._places.setdefault(_run_together(key), []).append(own_place)
        self._given: dict[Key, int] = {}
        for name, station in match.items():
            if (place := self._same(station)) is None:
                raise ScenarioError(f'--match: "{station}" is not a station: {suggestion(station, stations)}')
            self._given[key_of(name)] = place

    def find(self, name: str) -> Match | None:
        if not (key := key_of(name)) and name not in self.stations:
            return None
        if (place := self._given.get(key)) is not None:
            return Match(place, key[-1] if _ends_in_label(key) else " ".join(key))
        if (place := self._same(name)) is not None:
            return Match(place, "")
        found = [Match(place, "", True) for place, own in enumerate(self._keys) if _abbreviates(key, own)]
        found += [
            Match(place, key[-1], True)
            for place, own in enumerate(self._keys)
            if self.machines[place] > 1 and _ends_in_label(key) and key[:-1] == own
        ]
        return found[0] if len(found) == 1 else None

    def _same(self, name: str) -> int | None:
        if name in self.stations:
            return self.stations.index(name)
        places = self._places.get(_run_together(key_of(name)), [])
        return places[0] if len(places) == 1 else None

    def refusal(self, where: str, unmatched: Counter[str]) -> ScenarioError:
        lines, example = [], None
        spellings = {" ".join(key): name for key, name in zip(self._keys, self.stations, strict=True)}
        for name, count in unmatched.most_common(_MOST_SHOWN):
            close = difflib.get_close_matches(" ".join(key_of(name)), spellings, n=1, cutoff=0.5)
            close = close or [own for own in spellings if own[:4] == name[:4].casefold()]
            hint = f': did you mean "{spellings[close[0]]}"?' if close else ""
            lines.append(f'  "{name[:60]}", in {count:,} row{"s" * (count > 1)}{hint}')
            example = example or (close and f"{name[:60]}={spellings[close[0]]}")
        if len(unmatched) > _MOST_SHOWN:
            lines.append(f"  and {len(unmatched) - _MOST_SHOWN:,} more")
        garbled = "" if all(map(str.isascii, unmatched)) else " If a name looks garbled, give --encoding."
        return ScenarioError(
            f"{where}: these names match no station of the line:\n" + "\n".join(lines) + "\n"
            f'Say which station each is, as in --match "{example or "NAME=STATION"}", or give '
            f"--skip-unmatched if they are not on this line. Its stations are {', '.join(self.stations)}."
            + garbled
        )


def _run_together(key: Key) -> str:
    """So that LeakTest is Leak test, while 1-2 is not 12."""
    return "".join(f"<{word}>" if word.isdigit() else word for word in key)


def _ends_in_label(key: Key) -> bool:
    return len(key) > 1 and (key[-1].isdigit() or len(key[-1]) == 1)


def _abbreviates(key: Key, other: Key) -> bool:
    """As FURN-02 does Furnace 02. Without a number in common, Press could pass for Pressure."""
    if len(key) != len(other) or not any(map(str.isdigit, key)):
        return False
    pairs = (sorted(pair, key=len) for pair in zip(key, other, strict=True))
    return all(
        short == long or (short.isalpha() and len(short) > 1 and long.startswith(short))
        for short, long in pairs
    )
