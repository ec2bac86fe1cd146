"""Reads a column of durations, and finds the grid that times lie on."""

import math
import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import islice

import numpy as np

from ...domain.wording import note
from .. import units
from ..grid import Cell, Unreadable
from ..numbers import Mark, is_nothing, mark_shown_by, split_number, text_of
from .choices import CLOCK_UNITS, TIME_UNITS
from .columns import Heading
from .ledger import Ledger

_TICKS = (900, 600, 360, 300, 120, 60, 36, 30, 20, 15, 10, 6, 5, 3, 2, 1, 0.6, 0.5, 0.1)
_SHORT_CLOCK = re.compile(r"\d+:[0-5]\d")
_PLAIN = {".": re.compile(r"\d{1,9}(?:\.\d+)?"), ",": re.compile(r"\d{1,9}(?:,\d+)?")}
_EITHER = re.compile(r" *[1-9]\d{0,2}[.,]\d{3}(?!\d)")
_PART = r"(\d+(?:[.,]\d+)?) ?([a-z]+),? ?"
_PARTS = re.compile(rf"((?:{_PART})+)(\d+:\d\d:\d\d(?:\.\d+)?)?")
_SAMPLE = 2000
UNREADABLE = -math.inf


def tick_of(seconds: np.ndarray) -> float:
    """Return the coarsest usual step that nearly all are multiples of, as when a log is polled; or 0."""
    seconds = seconds[seconds > 0]
    if not len(seconds):
        return 0
    seconds = seconds[:: len(seconds) // 20_000 + 1]
    for tick in _TICKS:
        error = np.abs(seconds - np.round(seconds / tick).clip(1) * tick)
        if np.mean(error <= min(0.02 * tick, 0.3)) >= 0.98:
            return tick
    return 0


def read_lengths(
    heading: Heading, cells: list[Cell], mark: Mark, unit: str | None, spans: np.ndarray, ledger: Ledger
) -> np.ndarray | None:
    """Return each cell's seconds, NaN if it is empty, or UNREADABLE; or None after an error.

    `spans`, the seconds from start to end, may show the unit.
    """
    texts = list(islice((cell for cell in dict.fromkeys(cells) if isinstance(cell, str)), _SAMPLE))
    marks = Counter(shown for shown in map(mark_shown_by, texts) if shown != "unknown")
    if marks:
        mark = marks.most_common(1)[0][0]
    is_ambiguous = mark == "unknown" and any(map(_EITHER.match, texts))
    if is_ambiguous:
        text = next(filter(_EITHER.match, texts))
        ledger.add(note("duration-mark-ambiguous", heading.place_in(ledger.place), text=text))
        mark = "."
    unit = unit or _evident_unit(heading, cells, mark, spans, ledger)
    if is_ambiguous or unit is None:
        return None
    return np.fromiter(map(length_reader(unit, mark), cells), float, len(cells))


def _evident_unit(
    heading: Heading, cells: list[Cell], mark: Mark, spans: np.ndarray, ledger: Ledger
) -> str | None:
    """Return the unit that the heading or the spans show, "" if the cells have theirs, or None."""
    step = len(cells) // _SAMPLE + 1
    sample, spans, place = cells[::step], spans[::step], heading.place_in(ledger.place)
    bare = [text for text in map(text_of, sample) if _is_bare_number(text, mark)]
    clocks = [text for text in map(text_of, sample) if _SHORT_CLOCK.fullmatch(text)]
    candidates: tuple[str, ...]
    if len(clocks) > len(bare) and heading.unit not in CLOCK_UNITS:
        candidates, question = CLOCK_UNITS, note("duration-clock-ambiguous", place, text=clocks[0])
    elif len(bare) > len(sample) / 20 and not heading.unit:
        candidates, question = TIME_UNITS, note("duration-without-unit", place, text=bare[0])
    else:
        return heading.unit
    is_known = spans > 0
    for unit in candidates:
        ratios = np.fromiter(map(length_reader(unit, mark), sample), float)[is_known] / spans[is_known]
        if np.sum((ratios > 1 / 2) & (ratios < 2)) > len(ratios) / 2:
            return unit
    ledger.add(question)
    return None


def _is_bare_number(text: str, mark: Mark) -> bool:
    try:
        return not split_number(text, "." if mark == "unknown" else mark)[1]
    except ValueError:
        return False


def length_reader(unit: str, mark: Mark) -> Callable[[Cell], float]:
    """Return a function that gives a cell's seconds."""
    scale, plain = float(units.factor(unit, "s") or 0), _PLAIN.get(mark)

    @lru_cache(2**16)
    def read(cell: Cell) -> float:
        if scale and plain and isinstance(cell, str) and plain.fullmatch(cell):  # ten times as fast
            return float(cell.replace(",", ".")) * scale
        if isinstance(cell, Unreadable):
            return UNREADABLE
        text = text_of(cell).lstrip("'").lower()
        if is_nothing(text) or text == "#n/a":
            return math.nan
        if not unit and _is_bare_number(text, mark):
            return UNREADABLE
        try:
            return _of_parts(text, mark) or units.seconds(text if isinstance(cell, str) else cell, unit, mark)
        except ValueError:
            return UNREADABLE

    return read


def _of_parts(text: str, mark: Mark) -> float | None:
    """Return the seconds in a text such as `1h 5m`, `PT90S` or `0 days 00:05:00`."""
    if len(text) > 40:
        return None
    match = _PARTS.fullmatch(re.sub(r"^pt?|(?<=d)t", "", text))
    if not match:
        return None
    parts = (
        units.seconds(f"{size} {'min' if unit == 'm' else unit}", "", mark)
        for size, unit in re.findall(_PART, match[1])
    )
    return sum(parts) + (units.seconds(match[4]) if match[4] else 0)
