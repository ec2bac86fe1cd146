"""Reads a column of durations, and finds the grid that times lie on."""

import math
import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from itertools import islice

import numpy as np

from ...domain.errors import ScenarioError
from .. import units
from ..grid import Cell, Unreadable
from ..numbers import Mark, is_nothing, mark_shown_by, split_number, text_of
from .columns import Heading

_TICKS = (900, 600, 360, 300, 120, 60, 36, 30, 20, 15, 10, 6, 5, 3, 2, 1, 0.6, 0.5, 0.1)
_UNITS, _CLOCKS = ("s", "min", "h", "ms", "d"), ("mm:ss", "hh:mm")
_SHORT_CLOCK = re.compile(r"\d+:[0-5]\d")
_PLAIN = {".": re.compile(r"\d{1,9}(?:\.\d+)?"), ",": re.compile(r"\d{1,9}(?:,\d+)?")}
_EITHER = re.compile(r" *[1-9]\d{0,2}[.,]\d{3}(?!\d)")
_PART = r"(\d+(?:[.,]\d+)?) ?([a-z]+),? ?"
_PARTS = re.compile(rf"((?:{_PART})+)(\d+:\d\d:\d\d(?:\.\d+)?)?")
_SAMPLE = 2000
UNREADABLE = -math.inf


def tick_of(seconds: np.ndarray) -> float:
    """The coarsest usual step that nearly all of these are multiples of, as when a log is polled; or 0."""
    seconds = seconds[seconds > 0]
    seconds = seconds[:: len(seconds) // 20_000 + 1]
    for tick in _TICKS if len(seconds) else ():
        error = np.abs(seconds - np.round(seconds / tick).clip(1) * tick)
        if np.mean(error <= min(0.02 * tick, 0.3)) >= 0.98:
            return tick
    return 0


def read_lengths(
    where: str, heading: Heading, cells: list[Cell], mark: Mark, unit: str | None, spans: np.ndarray
) -> np.ndarray:
    """Seconds; NaN for an empty cell, and UNREADABLE. `spans`, from start to end, may show the unit."""
    if unit and unit not in _CLOCKS and not units.factor(unit, "s"):
        raise ScenarioError(f'--duration-unit: "{unit}" is not known: use {", ".join(_UNITS + _CLOCKS)}')
    texts = list(islice((cell for cell in dict.fromkeys(cells) if isinstance(cell, str)), _SAMPLE))
    shown = Counter(own for own in map(mark_shown_by, texts) if own != "unknown")
    mark = shown.most_common(1)[0][0] if shown else mark
    where = f'{where}, column "{heading.text}"'
    if mark == "unknown" and (either := next(filter(_EITHER.match, texts), None)):
        raise ScenarioError(f'{where}: "{either}" could be two numbers: write them with 2 or 4 decimals')
    unit = unit or _unit(where, heading.unit, cells, mark, spans)
    return np.fromiter(map(_reader(unit, mark), cells), float, len(cells))


def _unit(where: str, stated: str, cells: list[Cell], mark: Mark, spans: np.ndarray) -> str:
    sample = cells[:: len(cells) // _SAMPLE + 1]
    bare = [text for cell in sample if _is_bare_number(text := text_of(cell), mark)]
    clocks = [text for cell in sample if _SHORT_CLOCK.fullmatch(text := text_of(cell))]
    candidates: tuple[str, ...]
    if len(clocks) > len(bare) and stated not in _CLOCKS:
        candidates, example = _CLOCKS, f'"{clocks[0]}" could be minutes and seconds, or hours and minutes'
    elif len(bare) > len(sample) / 20 and not stated:
        candidates, example = _UNITS, f'"{bare[0]}" has no unit'
    else:
        return stated
    spans = spans[:: len(cells) // _SAMPLE + 1]
    known = spans > 0
    for unit in candidates if known.any() else ():
        ratios = np.fromiter(map(_reader(unit, mark), sample), float)[known] / spans[known]
        if np.mean((ratios > 1 / 2) & (ratios < 2)) > 0.5:
            return unit
    raise ScenarioError(f"{where}: {example}: give --duration-unit {' or '.join(candidates[:3])}")


def _is_bare_number(text: str, mark: Mark) -> bool:
    try:
        return not split_number(text, "." if mark == "unknown" else mark)[1]
    except ValueError:
        return False


def _reader(unit: str, mark: Mark) -> Callable[[Cell], float]:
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
    """Such as `1h 5m`, `PT90S` or `0 days 00:05:00`."""
    if len(text) > 40 or not (match := _PARTS.fullmatch(re.sub(r"^pt?|(?<=d)t", "", text))):
        return None
    parts = (
        units.seconds(f"{size} {'min' if unit == 'm' else unit}", "", mark)
        for size, unit in re.findall(_PART, match[1])
    )
    return sum(parts) + (units.seconds(match[4]) if match[4] else 0)
