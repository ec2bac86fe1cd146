"""Finds and reads a log's columns of text: which station stopped, and why."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from ...domain.notes import Place
from ...domain.wording import note
from ..grid import Cell, Unreadable
from ..numbers import is_nothing, text_of
from .columns import Heading, texts_of
from .ledger import Ledger
from .names import MOST_SHOWN, Match, Names, key_of
from .table import Table

_MOST_NAMES = 5000
_DIGIT = re.compile(r"\d")
_TOTALS = {("total",), ("totals",), ("sum",), ("grand", "total"), ("subtotal",), ("summe",), ("gesamt",)}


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


def _label(cell: Cell) -> str:
    text = text_of(cell)
    if isinstance(cell, Unreadable) or is_nothing(text) or text.upper() == "#N/A":
        return ""
    return text


def most_common(counts: Counter[str]) -> list[str]:
    return [text for text, _ in counts.most_common()]


def station_column(table: Table, names: Names, free: Collection[Heading], ledger: Ledger) -> Heading | None:
    """Return the column of stations. It is told by what it holds, since a plant may head it "Furnace"."""

    def evidence(heading: Heading) -> tuple[bool, bool, float, bool, bool]:
        labels = Labels.of(table.sample(heading) or [""])
        matched = labels.by_row(names.find(text) is not None for text in labels.texts).mean()
        is_named = heading.role in ("station", "machine") or bool(heading.words & names.words)
        is_likely = matched > (0 if is_named else 0.5)
        is_station = heading.role == "station"
        return heading.is_chosen and is_station, is_likely, matched * is_likely, is_named, is_station

    candidates = {
        heading: evidence(heading)
        for heading in sorted(free, key=lambda heading: heading.column)
        if heading.role == "station" or (heading.role in (None, "machine") and not heading.is_about_people)
    }
    if any(map(any, candidates.values())):
        return max(candidates, key=candidates.__getitem__)
    if names.stations:
        headings, pairs = texts_of(table.headings), {"station": "HEADING"}
        ledger.add(note("log-stations-missing", ledger.place, headings=headings, pairs=pairs))
    return None


def drop_remarks(stations: Labels, times: Iterable[list[Cell]], names: Names, ledger: Ledger) -> None:
    """Drop totals, and rows such as a footer that have neither a station of the line nor a time."""
    is_stranger = stations.by_row(names.find(text) is None for text in stations.texts)
    ledger.drop(is_stranger & stations.by_row(key_of(text) in _TOTALS for text in stations.texts), "a total")
    is_remark = is_stranger.copy()
    for cells in times:
        rows = np.flatnonzero(is_remark)
        is_remark[rows] = [isinstance(cells[row], str) and not _DIGIT.search(str(cells[row])) for row in rows]
    ledger.drop(is_remark, "a remark, not a stop")


def has_few_names(stations: Labels, place: Place, ledger: Ledger) -> bool:
    """Return whether the column can be one of stations. If not, add an error: matching would take long."""
    if len(stations.texts) <= _MOST_NAMES:
        return True
    ledger.add(note("log-too-many-names", place, most=_MOST_NAMES, pairs={"station": "HEADING"}))
    return False


def match_stations(
    stations: Labels, place: Place, names: Names, skip_unmatched: bool, ledger: Ledger
) -> list[Match | None]:
    """Return a match for each of the labels' texts. Rows with none are an error, unless they are skipped."""
    ledger.drop(stations.by_row(not text for text in stations.texts), "no station", is_fault=True)
    matches = [names.find(text) for text in stations.texts]
    is_unmatched = stations.by_row(match is None for match in matches)
    unmatched = stations.among(is_unmatched & ledger.is_used)
    if unmatched and skip_unmatched:
        ledger.add(note("log-names-skipped", place, names=most_common(unmatched)))
        ledger.drop(is_unmatched, "not on this line")
    elif unmatched:
        ledger.add(names.refusal(place, unmatched))
    inferred = {
        text: names.stations[match.place]
        for text, match in zip(stations.texts, matches, strict=True)
        if match and match.is_inferred
    }
    if inferred:
        readings = ", ".join([f'"{text}" as {station}' for text, station in inferred.items()][:MOST_SHOWN])
        if len(inferred) > MOST_SHOWN:
            readings += f" and {len(inferred) - MOST_SHOWN:,} more"
        ledger.add(note("log-names-inferred", place, names=inferred, readings=readings))
    return matches
