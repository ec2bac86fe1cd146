"""Reads a log's dates. The order of day and month comes from the dates or the user, never from a guess."""

import datetime
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress

from dateutil import parser

from ...domain.wording import note, spell
from .ledger import Ledger

# Where the year, the month and the day stand.
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_NUMBERS = re.compile(r"(\d{1,4}) ?[-/.年 ] ?(\d{1,2}) ?[-/.月 ] ?(\d{1,4})[.日]?|(\d{4})(\d\d)(\d\d)")
_ISO = re.compile(r"\d{4}-")  # as a spreadsheet's own dates are spelt
_MOST_DAYS = 5 * 366  # a log that spans more has had its days read as years
Readings = dict[str, datetime.date]


def read_dates(texts: Iterable[str], order: str | None, ledger: Ledger) -> dict[str, datetime.date | None]:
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
            ledger.add(
                note(
                    "dates-ambiguous",
                    ledger.place,
                    text=text,
                    meanings=meanings,
                    order=possible[0],
                    others=others,
                )
            )
            break
    return possible[0]


def _days_spanned(readings: dict[str, Readings], order: str) -> int:
    days = [dates[order].toordinal() for dates in readings.values() if len(set(dates.values())) > 1]
    return max(days, default=0) - min(days, default=0)


def _check_not_swapped(dates: dict[str, datetime.date], ledger: Ledger) -> None:
    """Add an error if a spreadsheet has turned 3/4 into the wrong date, and left 13/4 as text."""
    left = {text: date for text, date in dates.items() if date.day > 12}
    turned = {text: date for text, date in dates.items() if date.day <= 12}
    if not (left and turned) or any(map(_ISO.match, left)) or not all(map(_ISO.match, turned)):
        return
    as_read = [*left.values(), *turned.values()]
    if_swapped = [*left.values(), *(date.replace(month=date.day, day=date.month) for date in turned.values())]
    if max(if_swapped) - min(if_swapped) < max(as_read) - min(as_read):
        ledger.add(note("dates-swapped", ledger.place, swapped=min(turned.values()), text=next(iter(left))))
