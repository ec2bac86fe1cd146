"""Reads columns of dates and times of day. A date is read once, however many rows share it.

The order of day and month comes from the dates or the user, never from a guess.
"""

import datetime
import math
import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from dateutil import parser

from ...domain.wording import note, spell
from ..grid import Cell, Unreadable
from ..numbers import Measured, is_nothing, text_of, tidy
from .choices import BARE_CLOCKS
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
    r"|(?:(?<=[-/.]\d\d[-/.]\d\d )|(?<=[-/.]\d{4} ))(\d\d)(\d\d)$"
)
_BESIDE_DATE = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)T$|(?i: at| uhr)$| [A-Z]{1,3}T$", re.I
)
_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?|\d{10}(?:\.\d+)?|\d{13}")
_DATE = re.compile(r"\d[-/.年]\w+[-/.月]\d|^\d{8}T?\s*$|\d,? \d{4}\b|\d \w{3,9} \d{4}\b")
_AMOUNT = re.compile(r"(?:PT|[-+'])?\d[\d.,: ]*(?:(?:sec|min|[hmsHMS])[\d.,: ]*)*")
_BARE_CLOCK = re.compile(r"'?(\d{1,4})(?:[.,](\d+))?")
_BEYOND_CHANCE = 20  # different times
_LONGEST_USUAL_STOP = 3 * 3600  # a later time with no date is more likely a time of day
_STILL_OPEN = {"open", "ongoing", "active", "nat", "#n/a", "0", "0000-00-00", "?", "\\n"}
# Where the year, the month and the day stand.
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_NUMBERS = re.compile(r"(\d{1,4}) ?[-/.年 ] ?(\d{1,2}) ?[-/.月 ] ?(\d{1,4})[.日]?|(\d{4})(\d\d)(\d\d)")
_ISO_DATE = re.compile(r"\d{4}-")  # as a spreadsheet's own dates are spelt
_MOST_DAYS = 5 * 366  # a log that spans more has had its days read as years
Readings = dict[str, datetime.date]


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
    dates = _read_dates(cleaned, order, ledger)
    kinds = np.array([_day(text, dates[text]) for text in cleaned])
    moments = {}
    for role, parts in split.items():
        midnight, is_unreadable, is_stub, is_void = kinds[parts[:, 0].astype(int)].T
        clock = np.where(is_unreadable + is_void, math.nan, parts[:, 1])
        moments[role] = Moments(midnight.copy(), clock, parts[:, 2].copy(), is_unreadable > 0, is_stub > 0)
    return moments


@lru_cache(2**12)
def with_colon(cell: Cell, way: str) -> Cell:
    """Return as 7:05 a time of day that is written in one of `BARE_CLOCKS`, and any other cell as it is."""
    bare = _BARE_CLOCK.fullmatch(text_of(cell))
    if not bare or (way == "hhmm" and bare[2]) or (way == "hh.mm" and len(bare[2] or "") > 2):
        return cell
    number = float(f"{bare[1]}.{bare[2] or 0}")
    hours, minutes = divmod(round(number * (1 if way == "hhmm" else 100)), 100)
    seconds = round(number * 3600) if way == "hours" else hours * 3600 + minutes * 60
    if seconds > DAY or (minutes >= 60 and way != "hours"):
        return cell
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def bare_clocks(cells: Iterable[Cell]) -> tuple[list[str], bool]:
    """Return the ways in which these cells may be times of day with no colon, and if the first is sure."""
    texts = {text_of(cell) for cell in cells if not is_nothing(cell)}
    if all(re.match(r"[01]([.,]|$)", text) for text in texts):
        return [], False  # a spreadsheet's fractions of a day
    fitting = {way: sum(with_colon(text, way) != text for text in texts) for way in BARE_CLOCKS}
    ways = [way for way in BARE_CLOCKS if fitting[way] >= 0.95 * len(texts)]
    # Of so many other numbers, some would end in 60 or more. Up to 12, the endings may be months.
    endings = {text[-2:] for text in texts if re.search(r"\d[.,]?(1[3-9]|[2-5]\d)$", text)}
    is_beyond_chance = len(texts) >= _BEYOND_CHANCE and len(endings) > 3 and "hours" not in ways[:1]
    is_padded = ways == ["hhmm"] and any(re.fullmatch(r"'?0\d{3}", text) for text in texts)
    return ways, bool(ways) and (is_padded or is_beyond_chance)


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


def _read_dates(texts: Iterable[str], order: str | None, ledger: Ledger) -> dict[str, datetime.date | None]:
    """Return each text's date, or None if it is none. After an error they are in the likeliest order."""
    readings = {text: _readings(text) for text in texts}
    dated = {text: dates for text, dates in readings.items() if dates}
    order = _checked_order(dated, order, ledger) if order else _evident_order(dated, ledger)
    found = {text: dates.get(order) for text, dates in readings.items()}
    _check_not_swapped({text: date for text, date in found.items() if date and date.year > 1970}, ledger)
    return found


def _readings(text: str) -> Readings:
    """Return the date under each order that makes one of the text."""
    match = _NUMBERS.fullmatch(text)
    if not match:
        date = _with_named_month(text)
        return dict.fromkeys(_ORDERS, date) if date else {}
    parts, found = [part for part in match.groups() if part], {}
    for order, places in _ORDERS.items():
        year, month, day = (parts[place] for place in places)
        if len(year) in (2, 4) and len(day) <= 2:
            century = 2000 if len(year) == 2 else 0
            with suppress(ValueError):
                found[order] = datetime.date(century + int(year), int(month), int(day))
    if found and len(parts[0]) == 4:
        return dict.fromkeys(_ORDERS, found["year-first"])
    return found


def _with_named_month(text: str) -> datetime.date | None:
    words = re.findall(r"[^\W\d_]+", text[:40])
    if len(text) > 40 or not any(map(parser.parserinfo().month, words)):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # of a time zone's name
            # Whatever the text leaves out comes from the default, so the two then differ.
            defaults = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 3)
            first, second = (parser.parse(text, default=day, dayfirst=True).date() for day in defaults)
    except (ValueError, OverflowError):
        return None
    return first if first == second else None


def _possible_orders(readings: dict[str, Readings]) -> list[str]:
    return [order for order in _ORDERS if all(order in dates for dates in readings.values())]


def _refuting(readings: dict[str, Readings], order: str) -> list[str]:
    """Return the texts that are no date in this order."""
    return [text for text, dates in readings.items() if order not in dates]


def _checked_order(readings: dict[str, Readings], order: str, ledger: Ledger) -> str:
    """Return the user's order, unless many dates refute it. One mistyped date only loses its row."""
    refuting, possible = _refuting(readings, order), _possible_orders(readings)
    if len(refuting) <= len(readings) / 10 or not possible:
        return order
    ledger.add(note("dates-in-another-order", ledger.place, text=refuting[0], given=order, order=possible[0]))
    return possible[0]


def _evident_order(readings: dict[str, Readings], ledger: Ledger) -> str:
    """Return the order that the dates show. If they show none, add an error."""
    possible = _possible_orders(readings)
    if not possible:
        day_first, month_first = _refuting(readings, "month-first")[0], _refuting(readings, "day-first")[0]
        ledger.add(note("dates-in-mixed-orders", ledger.place, day_first=day_first, month_first=month_first))
        return "day-first"
    possible = [order for order in possible if _days_spanned(readings, order) <= _MOST_DAYS] or possible
    for text, by_order in readings.items():
        dates = dict.fromkeys(by_order[order] for order in possible)
        if len(dates) > 1:
            meanings = " or ".join(f"{date.day} {date:%B %Y}" for date in dates)
            others = " or ".join(spell("dates", order) for order in possible[1:])
            values = {"text": text, "meanings": meanings, "order": possible[0], "others": others}
            ledger.add(note("dates-ambiguous", ledger.place, **values))
            break
    return possible[0]


def _days_spanned(readings: dict[str, Readings], order: str) -> int:
    days = [dates[order].toordinal() for dates in readings.values() if len(set(dates.values())) > 1]
    return max(days, default=0) - min(days, default=0)


def _check_not_swapped(dates: dict[str, datetime.date], ledger: Ledger) -> None:
    """Add an error if a spreadsheet has turned 3/4 into the wrong date, and left 13/4 as text."""
    left = {text: date for text, date in dates.items() if date.day > 12}
    turned = {text: date for text, date in dates.items() if date.day <= 12}
    if not (left and turned) or any(map(_ISO_DATE.match, left)) or not all(map(_ISO_DATE.match, turned)):
        return
    as_read = [*left.values(), *turned.values()]
    if_swapped = [*left.values(), *(date.replace(month=date.day, day=date.month) for date in turned.values())]
    if max(if_swapped) - min(if_swapped) < max(as_read) - min(as_read):
        ledger.add(note("dates-swapped", ledger.place, swapped=min(turned.values()), text=next(iter(left))))
