"""Reads columns of dates and times of day. A date is read once, however many rows share it."""

import datetime
import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..grid import Cell, Unreadable
from ..numbers import Measured, is_nothing, tidy
from .dates import read_dates
from .ledger import Ledger

DAY = 86_400
EPOCH = datetime.datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)
_CLOCK = re.compile(
    r"(?<![\d:])(\d\d?)[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?![\d:])"
    r"(?: ?([ap])\.? ?m\b\.?)?(?: ?(z|utc|gmt)\b)?(?: ?([-+])(\d\d?):?(\d\d)?$)?",
    re.IGNORECASE,
)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d)[ T]([01]\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_DOTTED_CLOCK = re.compile(
    r"(?<=\d[ T])(\d\d?)\.(\d\d)(?:\.(\d\d))?$|(?<=^\d{8})[T ]?(\d\d)(\d\d)(\d\d)?(?=Z?$)"
)
_BESIDE_DATE = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)T$|(?i: at| uhr)$| [A-Z]{1,3}T$", re.I
)
_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?|\d{10}(?:\.\d+)?|\d{13}")
_DATE = re.compile(r"\d[-/.年]\w+[-/.月]\d|^\d{8}T?\s*$|\d,? \d{4}\b|\d \w{3,9} \d{4}\b")
_AMOUNT = re.compile(r"(?:PT|[-+'])?\d[\d.,: ]*(?:(?:sec|min|[hmsHMS])[\d.,: ]*)*")
_LONGEST_USUAL_STOP = 3 * 3600  # a later time with no date is more likely a time of day
_STILL_OPEN = {"open", "ongoing", "active", "nat", "#n/a", "0", "0000-00-00", "?", "\\n"}


class Moments(NamedTuple):
    """Seconds for each row, or NaN where the cell does not say."""

    midnight: np.ndarray  # of its date, since 1970
    clock: np.ndarray
    offset: np.ndarray  # of the clock from UTC
    is_unreadable: np.ndarray
    is_stub: np.ndarray  # its date is a spreadsheet's first, which stands for no date


def read_moments(columns: Mapping[str, list[Cell]], order: str | None, ledger: Ledger) -> dict[str, Moments]:
    """Return the moments in each column. The columns share one order of day and month."""
    codes: dict[str, int] = {"": 0}
    split = {
        role: np.fromiter((_split(cell, codes) for cell in cells), (float, 3), len(cells))
        for role, cells in columns.items()
    }
    cleaned = [_BESIDE_DATE.sub("", tidy(text).strip(" ,'")).strip(" ,-") for text in codes]
    dates = read_dates(cleaned, order, ledger)
    kinds = np.array([_day(text, dates[text]) for text in cleaned])
    moments = {}
    for role, parts in split.items():
        midnight, is_unreadable, is_stub, is_void = kinds[parts[:, 0].astype(int)].T
        clock = np.where(is_unreadable + is_void, math.nan, parts[:, 1])
        moments[role] = Moments(midnight.copy(), clock, parts[:, 2].copy(), is_unreadable > 0, is_stub > 0)
    return moments


def content_of(cell: Cell) -> str:
    """Return whether a cell looks like a `time`, a `date`, an `amount` or `text`; or "" if it is empty."""
    if isinstance(cell, Measured):
        return "time" if cell.unit == "s" and cell.number > _LONGEST_USUAL_STOP else "amount"
    if is_nothing(cell):
        return ""
    if isinstance(cell, int | float) and cell < 20_000:
        return "amount"
    dates: dict[str, int] = {}
    _, clock, _ = _split(cell, dates)
    if _DATE.search(next(iter(dates))):
        return "time" if clock > 0 else "date"
    if clock > _LONGEST_USUAL_STOP:
        return "time"
    return "amount" if clock >= 0 or _AMOUNT.fullmatch(str(cell).strip()[:40]) else "text"


class _Day(NamedTuple):
    midnight: float = math.nan
    is_unreadable: bool = False
    is_stub: bool = False
    is_void: bool = False  # a way to say that there is no time at all


def _day(text: str, date: datetime.date | None) -> _Day:
    if not text:
        return _Day()
    if date is None:
        is_void = is_nothing(text) or text.lower() in _STILL_OPEN
        return _Day(is_unreadable=not is_void, is_void=is_void)
    if 1899 <= date.year <= 1904:
        return _Day(is_stub=True)
    if not EPOCH.date() < date < datetime.date(2099, 1, 1):
        return _Day(is_void=True)
    return _Day(midnight=(date - EPOCH.date()).days * DAY)


def _split(cell: Cell, codes: dict[str, int]) -> tuple[int, float, float]:
    """Return the code of the date's text, the time of day, and its offset."""
    text = cell if isinstance(cell, str) else _written(cell)
    if usual := _ISO.fullmatch(text):  # twice as fast
        day, hour, minute, second = usual.groups()
        return (
            codes.setdefault(day, len(codes)),
            int(hour) * 3600 + int(minute) * 60 + float(second),
            math.nan,
        )
    text = text.strip() if text.isascii() else tidy(text)
    match = _CLOCK.search(text)
    if not match:
        text = _with_usual_clock(text)
        match = _CLOCK.search(text)
    if not match:
        return codes.setdefault(text, len(codes)), math.nan, math.nan
    hour, minute, second, half, utc, sign, zone_hours, zone_minutes = match.groups()
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half in "pP" else 0)
    clock: float = hours * 3600 + int(minute) * 60
    if second:
        clock += float(second.replace(",", "."))
    offset = 0 if utc else math.nan
    if sign:
        offset = (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60) * (-1 if sign == "-" else 1)
    date = text[: match.start()] + text[match.end() :] if clock < 2 * DAY else text
    return codes.setdefault(date, len(codes)), clock, offset


def _with_usual_clock(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return _of_number(float(text.replace(",", ".")))
    return _DOTTED_CLOCK.sub(lambda match: " " + ":".join(filter(None, match.groups())), text)


def _written(cell: float | Measured | Unreadable) -> str:
    if isinstance(cell, Unreadable):
        return cell.date.isoformat() if cell.date else cell.why
    if isinstance(cell, Measured):
        return _of_number(cell.number / DAY) if cell.unit == "s" else str(cell)
    return _of_number(cell)


def _of_number(number: float) -> str:
    """Return as ISO text a spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    if 0 <= number < 2 or 20_000 < number < 80_000:
        return (_SPREADSHEET_EPOCH + datetime.timedelta(seconds=round(number * DAY, 1))).isoformat()
    seconds = number / 1000 if number > 1e11 else number
    if 5e8 < seconds < 4e9:
        return (EPOCH + datetime.timedelta(seconds=seconds)).isoformat() + "Z"
    return f"{number:.15g}"
