"""Recognises a station table's columns from the headings that people write."""

import difflib
import re
from collections.abc import Sequence
from typing import NamedTuple

from .grid import Cell
from .numbers import tidy

USUAL_HEADINGS = {
    "name": "Station",
    "cycle_time": "Cycle time (s)",
    "jam_probability": "Jam rate (%)",
    "clear_time": "Clear time (s)",
    "mtbf": "MTBF (h)",
    "repair_time": "MTTR (min)",
    "buffer": "Buffer size",
}
# Within a key, the earlier spelling wins; that matters only for names, which tables often have several of.
_SPELLINGS = {
    "name": (
        "name, station name, workstation name, machine name, operation name, process name, station, "
        "stations, workstation, work station, machine, operation, process, process step, equipment, "
        "description, station description, station id, station no, station number, stn, op, step, id, no, "
        "nr"
    ),
    "cycle_time": (
        "cycle time, cycle times, cycletime, cycle, ct, c t, processing time, process time, station cycle "
        "time, machine cycle time, operation time, machine time, station time, work time, service time, "
        "time cycle"
    ),
    "jam_probability": (
        "jam probability, jam prob, probability jam, p jam, jam chance, chance jam, stop probability, jam "
        "rate, jam rates, jamrate, jams, jam, jam frequency, jamming rate, jam ratio, jam share, stop rate"
    ),
    "clear_time": (
        "clear time, cleartime, clearing time, jam clear time, jam clearing time, clearance time, jam "
        "clearance time, time clear, time clear jam, clear, jam clear, jam duration, jam time, mttc, unjam "
        "time"
    ),
    "mtbf": "mtbf, time between failures, time between breakdowns, mttf, time failure",
    "repair_time": "repair time, mttr, time repair, repair, repair duration",
    "buffer": (
        "buffer, buffers, buffer size, buffersize, buffer sizes, buffer spaces, buffer capacity, buffer "
        "places, buffer slots, buffer positions, spaces, buffer before, buffer front, input buffer, "
        "upstream buffer, infeed buffer, queue size, queue capacity, number buffer spaces"
    ),
    "buffer_after": "buffer after, output buffer, downstream buffer, outfeed buffer, buffer size after",
}
_KNOWN = {
    text: (key, rank) for key, texts in _SPELLINGS.items() for rank, text in enumerate(texts.split(", "))
}
_FILLER = {"mean", "average", "avg", "of", "to", "the", "a", "in", "present", "current"}
_UNIT = (
    r"%|‰|percent(?:age)?|pct|ppm|fraction|0-1|(?:per ?|/ ?)10+(?: cycles| parts)?|(?:h?h:)?mm:ss|hh:mm"
    r"|ms|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?"
)
_TRAILING_UNIT = re.compile(rf"(.+?)(?:[ ,/-]+|(?=%))({_UNIT})\.?")
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_PER_PIECE = re.compile(r" ?(?:/|\bper |\bof ) ?(?:cycles?|parts?|pcs?|pieces?|units?|jam|pallet)\b")
_HINTS = {
    "jam_probability": "jam",
    "clear_time": "clear",
    "mtbf": "mtbf|failure|breakdown",
    "repair_time": "mttr|repair",
}
_SEARCHED_ROWS, _LONGEST = 100, 120


class Column(NamedTuple):
    place: int
    heading: str
    words: str  # without the unit and the filler
    unit: str
    key: str | None


class Header(NamedTuple):
    row: int
    columns: list[Column]

    @property
    def score(self) -> int:
        return len({column.key for column in self.columns} - {None})


def find_header(rows: Sequence[Sequence[Cell]]) -> Header | None:
    """The first row with the most known headings. A title or notes may stand above it."""
    headers = (
        Header(
            number,
            [
                column_of(place, cell)
                for place, cell in enumerate(row)
                if isinstance(cell, str) and tidy(cell)
            ],
        )
        for number, row in enumerate(rows[:_SEARCHED_ROWS])
    )
    return max((header for header in headers if header.score), key=lambda header: header.score, default=None)


def column_of(place: int, cell: str) -> Column:
    heading = tidy(cell[:_LONGEST])
    text = _PER_PIECE.sub("", heading.lower().replace("_", " ")).strip(" :*")
    # A bracket holds the unit, unless it only says the heading again or in other words.
    asides = [
        own
        for aside in _BRACKETS.findall(text)
        if ((own := unit_of(aside)) and _words(own) not in (*_KNOWN, "")) or own in ("%", "‰")
    ]
    text, unit = _BRACKETS.sub(" ", text).strip(), asides[-1] if asides else ""
    if not unit and (trailing := _TRAILING_UNIT.fullmatch(text)):
        text, unit = trailing.groups()
    elif not unit and text.startswith("%"):
        unit = "%"
    words = _words(text)
    spelling = words if words in _KNOWN else _UNSPACED.get(words.replace(" ", "").removeprefix("mean"), words)
    return Column(place, heading, spelling, unit, _KNOWN[spelling][0] if spelling in _KNOWN else None)


_UNSPACED = {text.replace(" ", ""): text for text in _KNOWN}


def unit_of(text: str) -> str:
    """`(in s)`, `[s/part]` and `mean, s` all give `s`."""
    bare = _PER_PIECE.sub("", tidy(text).lower()).strip("()[]{} ")
    return re.sub(r"^(?:(?:in|mean|avg|average)\b[ ,.]*)+", "", bare)


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(rf"(?:{_UNIT}|pcs|pallets|spaces|units?|-)\.?", unit_of(text)))


def _words(text: str) -> str:
    return " ".join(word for word in re.findall(r"[^\W_]+", text) if word not in _FILLER)


def name_rank(column: Column) -> int:
    return _KNOWN[column.words][1]


def resembled_key(column: Column) -> str | None:
    """The key that an unknown heading may be a misspelling or another wording of."""
    if re.search(r"\b(costs?|price|date|last|next|code|id|clearance$)\b", column.words):
        return None
    close = difflib.get_close_matches(column.words, _KNOWN, n=1, cutoff=0.8)
    if close and _KNOWN[close[0]][0] != "name":
        return _KNOWN[close[0]][0].removesuffix("_after")
    return next((key for key, hint in reversed(_HINTS.items()) if re.search(hint, column.words)), None)
