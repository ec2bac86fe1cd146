"""Reads a log's dates. The order of day and month comes from the dates or the user, never from a guess."""

import datetime
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress

from dateutil import parser

from ...domain.errors import ScenarioError, suggestion

# Where the year, the month and the day stand.
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_NUMBERS = re.compile(r"(\d{1,4}) ?[-/.年 ] ?(\d{1,2}) ?[-/.月 ] ?(\d{1,4})[.日]?|(\d{4})(\d\d)(\d\d)")
_ISO = re.compile(r"\d{4}-")  # as a spreadsheet's own dates are spelt
_MOST_DAYS = 5 * 366  # a log that spans more has had its days read as years
Readings = dict[str, datetime.date]


def read_dates(where: str, texts: Iterable[str], order: str | None) -> dict[str, datetime.date | None]:
    """None for a text that is no date."""
    if order is not None and order not in _ORDERS:
        raise ScenarioError(f'--dates: "{order}" is not known: {suggestion(order, _ORDERS)}')
    readings = {text: _readings(text) for text in texts}
    dated = {text: own for text, own in readings.items() if own}
    if order:
        _check_order(where, dated, order)
    order = order or _evident_order(where, dated)
    dates = {text: own.get(order) for text, own in readings.items()}
    _check_not_swapped(where, {text: date for text, date in dates.items() if date and date.year > 1970})
    return dates


def _readings(text: str) -> Readings:
    """The date under each order that makes one of it."""
    if not (match := _NUMBERS.fullmatch(text)):
        return dict.fromkeys(_ORDERS, date) if (date := _with_named_month(text)) else {}
    parts, found = [part for part in match.groups() if part], {}
    for order, places in _ORDERS.items():
        year, month, day = (parts[place] for place in places)
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError):
                found[order] = datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return dict.fromkeys(_ORDERS, found["year-first"]) if found and len(parts[0]) == 4 else found


def _with_named_month(text: str) -> datetime.date | None:
    words = re.findall(r"[^\W\d_]+", text[:40])
    if len(text) > 40 or not any(map(parser.parserinfo().month, words)):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # of a time zone's name
            # Whatever the text leaves out comes from the default, so the two then differ.
            defaults = datetime.datetime(2000, 1, 1), datetime.datetime(2004, 3, 3)
            first, second = (parser.parse(text, default=own, dayfirst=True).date() for own in defaults)
    except (ValueError, OverflowError):
        return None
    return first if first == second else None


def _possible_orders(readings: dict[str, Readings]) -> list[str]:
    return [order for order in _ORDERS if all(order in own for own in readings.values())]


def _check_order(where: str, readings: dict[str, Readings], order: str) -> None:
    """One mistyped date only loses its row."""
    others = [text for text, own in readings.items() if order not in own]
    if len(others) > len(readings) / 10 and (possible := _possible_orders(readings)):
        raise ScenarioError(f'{where}: "{others[0]}" is not {order}: give --dates {possible[0]}')


def _check_not_swapped(where: str, dates: dict[str, datetime.date]) -> None:
    """A spreadsheet that expects the other order turns 3/4 into the wrong date, and leaves 13/4 as text."""
    left = {text: date for text, date in dates.items() if date.day > 12}
    turned = {text: date for text, date in dates.items() if date.day <= 12}
    if not (left and turned) or any(map(_ISO.match, left)) or not all(map(_ISO.match, turned)):
        return
    swapped = [date.replace(month=date.day, day=date.month) for date in turned.values()]
    as_read, if_swapped = (
        max(*own, *left.values()) - min(*own, *left.values()) for own in (turned.values(), swapped)
    )
    if if_swapped < as_read:
        raise ScenarioError(
            f"{where}: a spreadsheet seems to have swapped day and month in dates such as "
            f'{min(turned.values())}, and left "{next(iter(left))}" as text: give the file as it '
            "was exported"
        )


def _evident_order(where: str, readings: dict[str, Readings]) -> str:
    if not (possible := _possible_orders(readings)):
        day_first, month_first = (
            next(text for text, own in readings.items() if order not in own)
            for order in ("month-first", "day-first")
        )
        raise ScenarioError(
            f'{where}: "{day_first}" and "{month_first}" put day and month in different orders: write all '
            "dates alike, such as 2025-03-14"
        )
    possible = [order for order in possible if _days_spanned(readings, order) <= _MOST_DAYS] or possible
    for text, own in readings.items():
        if len(dates := {own[order]: order for order in possible}) > 1:
            meanings = " or ".join(f"{date.day} {date:%B %Y}" for date in dates)
            options = " or ".join(f"--dates {order}" for order in possible)
            raise ScenarioError(
                f'{where}: "{text}" could be {meanings}, and no date settles it: give {options}'
            )
    return possible[0]


def _days_spanned(readings: dict[str, Readings], order: str) -> int:
    days = [own[order].toordinal() for own in readings.values() if len(set(own.values())) > 1]
    return max(days, default=0) - min(days, default=0)
