"""Finds and reads a log's columns of text: which station stopped, why, and whether that was planned."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ..grid import Cell, Unreadable
from ..numbers import is_nothing, text_of
from .choices import LogChoices
from .columns import Heading, listed
from .ledger import Ledger
from .names import Match, Names, key_of
from .planned import PLANNED, STATE, kind_of, kind_of_flag
from .table import Table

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
        """From a value for each text."""
        return np.take(np.array(list(values)), self.codes)

    def among(self, which: np.ndarray) -> Counter[str]:
        counts = np.bincount(self.codes[which], minlength=len(self.texts)).tolist()
        return +Counter(dict(zip(self.texts, counts, strict=True)))


def _label(cell: Cell) -> str:
    text = text_of(cell)
    return "" if isinstance(cell, Unreadable) or is_nothing(text) or text.upper() == "#N/A" else text


def label_columns(table: Table, names: Names, taken: Iterable[Heading]) -> dict[str, Heading]:
    """The station's column is told by what it holds, since a plant may head it "Furnace"."""
    free = sorted((own for own in table.headings if own not in taken), key=lambda own: own.doubt)
    found = {"station": _station_column(table, names, free)}
    for role in ("machine", "reason", "category", "planned"):
        own = [heading for heading in free if heading.role == role and heading != found["station"]]
        if role == "category":  # only one that tells planned stops is of use
            own = [
                one for one in own if one.doubt < 0 or any(map(kind_of, Labels.of(table.sample(one)).texts))
            ] or own
        if own and (role != "machine" or max(names.machines) > 1):
            found[role] = own[0]
    return found


def _station_column(table: Table, names: Names, headings: list[Heading]) -> Heading:
    def merit(heading: Heading) -> tuple[bool, bool, float, bool]:
        labels = Labels.of(table.sample(heading) or [""])
        matched = labels.by_row(names.find(text) is not None for text in labels.texts).mean()
        is_named = heading.role in ("station", "machine") or bool(heading.words & names.words)
        is_likely = matched > (0 if is_named else 0.5)
        return heading.doubt < 0 and heading.role == "station", is_likely, matched * is_likely, is_named

    candidates = [
        heading
        for heading in headings
        if heading.role == "station" or (heading.role in (None, "machine") and not heading.is_about_people)
    ]
    merits = [(merit(heading), heading.role == "station", -heading.place) for heading in candidates]
    if not merits or not any(max(merits)[0]):
        raise ScenarioError(
            f"{table.where}: no column of {listed(table.headings)} holds the line's stations: name it, as in "
            '--column "station=HEADING"'
        )
    return candidates[merits.index(max(merits))]


def drop_planned(
    where: str,
    labels: Mapping[str, Labels],
    headings: Mapping[str, Heading],
    choices: LogChoices,
    ledger: Ledger,
) -> list[str]:
    """--planned decides first, then a column of yes and no, then the category, then the reason."""
    worded = {role: labels[role] for role in ("category", "reason") if role in labels}
    is_planned, is_decided = _named_as_planned(where, worded.values(), choices, ledger), ~ledger.is_used
    if flags := labels.get("planned"):
        kinds = flags.by_row(
            _flag(where, text, headings["planned"].text, flags, ledger) for text in flags.texts
        )
        is_planned |= kinds == PLANNED
        is_decided |= kinds != ""
    is_state = np.zeros_like(is_planned)
    planned: Counter[str] = Counter()
    states: Counter[str] = Counter()
    for role, own in worded.items():
        kinds = own.by_row(kind_of(text, headings[role].is_about_states) or "" for text in own.texts)
        by_its_words = (kinds == PLANNED) & ~is_decided & ~is_planned
        planned += own.among(by_its_words)
        is_planned |= by_its_words
        states += own.among((kinds == STATE) & ledger.is_used & ~is_planned & ~is_state)
        is_state |= kinds == STATE
        is_decided |= kinds != ""
    ledger.drop(is_planned, "planned")
    ledger.drop(is_state, "running, idle, starved or blocked, which the model works out itself")
    notes = []
    if planned:
        notes.append(f"Taken as planned, by their words: {quoted(planned)}. Name others with --planned.")
    elif not flags and not is_planned.any():
        notes.append(
            "Nothing in the log is marked as planned, so every stop counts. Name such reasons with --planned."
        )
    if states:
        notes.append(f"Left out, as no failure of their station: {quoted(states)}. Reword any that is one.")
    return notes


def _named_as_planned(
    where: str, worded: Iterable[Labels], choices: LogChoices, ledger: Ledger
) -> np.ndarray:
    chosen, is_named = {key_of(reason): reason for reason in choices.planned}, np.zeros_like(ledger.is_used)
    unseen = dict(chosen)
    for own in worded if chosen else ():
        keys = list(map(key_of, own.texts))
        is_named |= own.by_row(key in chosen for key in keys)
        unseen = {key: reason for key, reason in unseen.items() if key not in keys}
    if unseen:
        raise ScenarioError(f'--planned: {where} has no reason or category "{next(iter(unseen.values()))}"')
    return is_named


def _flag(where: str, text: str, heading: str, flags: Labels, ledger: Ledger) -> str:
    try:
        return (text and kind_of_flag(text, heading)) or ""
    except ValueError:
        rows = ledger.rows[(flags.codes == flags.texts.index(text)) & ledger.is_used]
        if not len(rows):
            return ""
        raise ScenarioError(
            f'{where}, row {rows[0]}: "{heading}" holds neither yes nor no: correct it, or leave the column '
            "out with --column planned="
        ) from None


def drop_remarks(stations: Labels, times: Iterable[list[Cell]], names: Names, ledger: Ledger) -> None:
    """Totals, and rows such as a footer that have neither a station of the line nor a figure for a time."""
    is_stranger = stations.by_row(names.find(text) is None for text in stations.texts)
    ledger.drop(is_stranger & stations.by_row(key_of(text) in _TOTALS for text in stations.texts), "a total")
    is_remark = is_stranger.copy()
    for cells in times:
        rows = np.flatnonzero(is_remark)
        is_remark[rows] = [isinstance(cells[row], str) and not _DIGIT.search(str(cells[row])) for row in rows]
    ledger.drop(is_remark, "a remark, not a stop")


def match_stations(
    where: str, stations: Labels, names: Names, choices: LogChoices, ledger: Ledger
) -> tuple[list[Match | None], list[str]]:
    """A match for each of the labels' texts, and notes. Drops the rows that have none."""
    ledger.drop(stations.by_row(not text for text in stations.texts), "no station", is_fault=True)
    matches = [names.find(text) for text in stations.texts]
    is_unmatched, notes = stations.by_row(match is None for match in matches), []
    if unmatched := stations.among(is_unmatched & ledger.is_used):
        if not choices.skip_unmatched:
            raise names.refusal(where, unmatched)
        notes.append(f"Left out, as not on this line: {quoted(unmatched)}.")
    ledger.drop(is_unmatched, "not on this line")
    inferred = [
        f'"{text}" as {names.stations[match.place]}'
        for text, match in zip(stations.texts, matches, strict=True)
        if match and match.is_inferred
    ]
    if inferred:
        notes.append(f"Read {_first_of(inferred)}. If that is wrong, give --match.")
    return matches, notes


def quoted(counts: Counter[str]) -> str:
    return _first_of([f'"{text[:60]}"' for text, _ in counts.most_common()])


def _first_of(items: list[str], most: int = 12) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if items[most:] else "")
