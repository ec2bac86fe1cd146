"""Finds the station that another sheet means."""

import re
from collections.abc import Iterable, Mapping

_CODED = re.compile(r"([^\W\d]*[ -]?\d+[a-z]?)\W+(\w.*)", re.IGNORECASE)  # like "OP20 Press"


class StationNames:
    """A station goes by each of its names, and by the code or the words of one like "OP20 Press"."""

    def __init__(self, names: Mapping[int, Iterable[str]]) -> None:
        whole: dict[str, list[int]] = {}
        parts: dict[str, list[int]] = {}
        for station, texts in names.items():
            for text in {text.casefold() for text in texts if _letters(text)}:
                whole.setdefault(_letters(text), []).append(station)
                coded = _CODED.fullmatch(text)
                for part in coded.groups() if coded else ():
                    parts.setdefault(_letters(part), []).append(station)
        self._stations = parts | whole

    def called(self, text: str) -> list[int]:
        """Return the stations of this name. None is meant if its code is one's and its words another's."""
        found = self._stations.get(_letters(text), [])
        coded = _CODED.fullmatch(text)
        if not found and coded:
            by_code, by_words = (self._stations.get(_letters(part), []) for part in coded.groups())
            found = [station for station in by_code if station in by_words or not by_words]
        return list(dict.fromkeys(found))


def _letters(text: str) -> str:
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", text.casefold())
