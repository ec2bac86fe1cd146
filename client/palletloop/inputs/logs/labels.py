"""Reads a log's columns of text: which station stopped, and why."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...domain.errors import suggestion
from ...domain.notes import Note, Place
from ...domain.wording import note, phrase
from ..grid import Cell, Unreadable
from ..numbers import is_nothing, text_of
from .ledger import Ledger
from .names import Match, Names, first_kind, plain

_MOST_NAMES, _MOST_SHOWN = 5000, 12
_DIGIT = re.compile(r"\d")


class Labels(NamedTuple):
    texts: list[str]  # each once; "" for an empty cell
    codes: np.ndarray  # each row's place among them

    @classmethod
    def of(cls, cells: list[Cell]) -> "Labels":
        texts: dict[str, int] = {}
        codes = {cell: texts.setdefault(_label(cell), len(texts)) for cell in dict.fromkeys(cells)}
        return cls(list(texts), np.fromiter(map(codes.__getitem__, cells), int, len(cells)))

    def by_row(self, values: Iterable[object]) -> np.ndarray:
        """Return each row's value, given one for each text."""
        return np.take(np.array(list(values)), self.codes)

    def among(self, which: np.ndarray) -> Counter[str]:
        """Return how many of these rows have each text."""
        counts = np.bincount(self.codes[which], minlength=len(self.texts)).tolist()
        return +Counter(dict(zip(self.texts, counts, strict=True)))

    def hours(self, lengths: np.ndarray) -> dict[str, float]:
        """Return the hours of each text, the most first, given each row's seconds."""
        hours = np.bincount(self.codes, np.where(lengths > 0, lengths, 0), len(self.texts)) / 3600
        return {self.texts[place]: float(hours[place]) for place in np.argsort(-hours) if hours[place]}

    def alike(self, keys: Iterable[str]) -> np.ndarray:
        """Return a number for each row, alike for the rows whose texts have the same key."""
        return self.by_row(np.unique(list(keys), return_inverse=True)[1])


def _label(cell: Cell) -> str:
    text = text_of(cell)
    if isinstance(cell, Unreadable) or is_nothing(text) or text.upper() == "#N/A":
        return ""
    return text


def most_common(counts: Counter[str]) -> list[str]:
    return [text for text, _ in counts.most_common()]


def listing(rows: Mapping[str, int], hours: Mapping[str, float], near: Mapping[str, str] = {}) -> str:
    """Return a line for each of the first labels, with its rows, its hours and any station it is near."""
    labels, lines = list(hours or rows), []
    for label in labels[:_MOST_SHOWN]:
        line = phrase("label-rows", name=label[:60], rows=rows[label])
        if label in hours:
            line += f" ({hours[label]:,.2f} h)"
        if label in near:
            line += phrase("label-near", station=near[label])
        lines.append(line)
    if len(labels) > _MOST_SHOWN:
        lines.append(f"and {len(labels) - _MOST_SHOWN:,} more")
    return "".join(f"\n  {line}" for line in lines)


def drop_remarks(
    labels: Mapping[str, Labels], times: Mapping[str, list[Cell]], names: Names, ledger: Ledger
) -> None:
    """Drop totals, and rows such as a footer that have neither a station of the line nor a time."""
    is_stranger = ledger.is_used.copy()
    if stations := labels.get("station"):
        is_stranger &= stations.by_row(names.find(text) is None for text in stations.texts)
    elif "start" in times:  # with no station, only its lack of a start shows a total
        times = {"start": times["start"]}
    for column in [stations] if stations else labels.values():
        ledger.drop(
            is_stranger & column.by_row(bool(first_kind(text, "total")) for text in column.texts), "a total"
        )
    for cells in times.values():
        rows = np.flatnonzero(is_stranger)
        is_stranger[rows] = [
            isinstance(cells[row], str) and not _DIGIT.search(str(cells[row])) for row in rows
        ]
    if times:
        ledger.drop(is_stranger, "a remark, not a stop")


def only_station(station: str, logged: Labels | None, place: Place, names: Names, ledger: Ledger) -> Labels:
    """Return the stations of a log that the user says is of one station. Names that deny it are an error."""
    match = names.find(station)
    if not match:
        hint = suggestion(station, names.stations)
        ledger.add(note("match-to-no-station", Place(setting="station"), station=station, hint=hint))
        return Labels([names.stations[0]], np.zeros_like(ledger.rows))
    if logged:
        found = {plain(text): names.find(text) for text in logged.among(ledger.is_used) if text}
        places = {other and other.place for other in found.values()}
        if places - {match.place} and not (places == {None} and len(found) == 1):
            ledger.add(note("log-names-other-stations", place, station=station))
        elif None not in places:  # its names may tell the station's machines apart
            return logged._replace(texts=[text or station for text in logged.texts])
    return Labels([station], np.zeros_like(ledger.rows))


def has_few_names(stations: Labels, place: Place, ledger: Ledger) -> bool:
    """Return whether the column can be one of stations. If not, add an error: matching would take long."""
    if len(stations.texts) <= _MOST_NAMES:
        return True
    ledger.add(note("log-too-many-names", place, most=_MOST_NAMES))
    return False


def match_stations(
    stations: Labels,
    lengths: np.ndarray | None,
    place: Place,
    names: Names,
    skip_unmatched: bool,
    ledger: Ledger,
) -> list[Match | None]:
    """Return a match for each of the labels' texts. Rows with none are an error, unless they are skipped."""
    ledger.drop(stations.by_row(not text for text in stations.texts), "no station", is_fault=True)
    matches = [names.find(text) for text in stations.texts]
    is_unmatched = stations.by_row(match is None for match in matches) & ledger.is_used
    if unmatched := stations.among(is_unmatched):
        hours = {} if lengths is None else stations.hours(np.where(is_unmatched, lengths, 0))
        if skip_unmatched:
            total = sum(hours.values()) * 3600
            ledger.add(
                note("log-names-skipped", place, names=most_common(unmatched), hours=hours, seconds=total)
            )
            ledger.drop(is_unmatched, "not on this line")
        else:
            ledger.add(_refusal(place, dict(unmatched.most_common()), hours, names))
    inferred = {
        text: names.stations[match.place]
        for text, match in zip(stations.texts, matches, strict=True)
        if match and match.is_inferred
    }
    if inferred:
        readings = ", ".join([f'"{text}" as {station}' for text, station in inferred.items()][:_MOST_SHOWN])
        if len(inferred) > _MOST_SHOWN:
            readings += f" and {len(inferred) - _MOST_SHOWN:,} more"
        ledger.add(note("log-names-inferred", place, names=inferred, readings=readings))
    return matches


def _refusal(place: Place, rows: dict[str, int], hours: dict[str, float], names: Names) -> Note:
    """Return the error for names that match no station. `near` has the station that each may mean."""
    near = {name: station for name in list(hours or rows)[:_MOST_SHOWN] if (station := names.nearest(name))}
    return note(
        "log-names-unmatched",
        place,
        names=rows,
        hours=hours,
        near=near,
        listing=listing(rows, hours, near),
        pairs={name[:200]: station for name, station in near.items()} or {"NAME": "STATION"},
        stations=names.stations,
        if_garbled="" if all(map(str.isascii, rows)) else phrase("if-names-garbled"),
    )
