"""Figures as people read them, for the terminal and the reports."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import NamedTuple, ParamSpec, TypeVar

from .interval import Interval

HOUR = 3600  # seconds
_LOPSIDED = 1.5  # one side of an interval against the other

Show = Callable[[float], str]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class RateUnit(NamedTuple):
    suffix: str
    seconds: int
    name: str
    one_decimal_from: float


_RATE_UNITS = {
    "s": RateUnit("/s", seconds=1, name="second", one_decimal_from=100),
    "min": RateUnit("/min", seconds=60, name="minute", one_decimal_from=100),
    "h": RateUnit("/h", seconds=HOUR, name="hour", one_decimal_from=1000),
}
_rate_unit = ContextVar("rate_unit", default=_RATE_UNITS["h"])


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def number(value: float, digits: int = 4) -> str:
    """Return a number to so many significant digits, but with all of its whole part."""
    if abs(value) >= 10 ** (digits - 1):
        return f"{value:,.0f}"
    return f"{value:.{digits}g}"


def money(amount: float, currency: str | None = None, decimals: int = 0) -> str:
    symbol = currency or "$"
    if symbol[-1].isalpha():
        symbol += " "
    return f"{_minus(round(amount, decimals))}{symbol}{abs(amount):,.{decimals}f}"


def money_change(amount: float, currency: str | None = None) -> str:
    return _plus(round(amount)) + money(amount, currency)


def rate_unit() -> RateUnit:
    """Return the unit in which rates are shown here: by the hour, unless `rates_in` has set another."""
    return _rate_unit.get()


@contextmanager
def rates_in(unit: str | None) -> Iterator[None]:
    """Show every rate in this block by the "s", "min" or "h". None stands for the hour."""
    token = _rate_unit.set(_RATE_UNITS[unit or "h"])
    try:
        yield
    finally:
        _rate_unit.reset(token)


def with_rates_as_given(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Have a function show rates in the unit of the line that it is about.

    That is the `typed_line` of its first argument that has one, such as a scenario or an answer.
    """

    @wraps(function)
    def in_that_unit(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        lines = (getattr(argument, "typed_line", None) for argument in (*arguments, *keywords.values()))
        line = next(filter(None, lines), None)
        with rates_in(line.rate_unit if line else None):
            return function(*arguments, **keywords)

    return in_that_unit


def in_rate_unit(rate: float) -> float:
    """Return a rate, which is in products a second, as a number in the unit shown."""
    return rate * rate_unit().seconds


def rate_text(rate: float) -> str:
    """Return a rate, which is in products a second, like "105.77/h" or "552.3/min"."""
    unit = rate_unit()
    amount, decimals = abs(rate) * unit.seconds, 2
    if amount >= unit.one_decimal_from:
        decimals = 1
    elif 0 < amount < 0.01:
        decimals = 4
    return f"{_minus(rate)}{amount:,.{decimals}f}{unit.suffix}"


def rate_change(rate: float) -> str:
    unit = rate_unit()
    shown = round(rate * unit.seconds, 2)  # what rounds to nothing has no sign
    return f"{_plus(shown)}{_minus(shown)}{abs(shown):,.2f}{unit.suffix}"


def rate_heading(name: str) -> str:
    """Return a heading like "Rate (/h)", for numbers from `in_rate_unit`."""
    return f"{name} ({rate_unit().suffix})"


def _plus(value: float) -> str:
    return "+" if value > 0 else ""


def _minus(value: float) -> str:
    return "−" if value < 0 else ""


def duration(time: float, digits: int = 3) -> str:
    """Return a time, which is in seconds, in the unit that suits it."""
    if time >= HOUR:
        return f"{number(time / HOUR, digits)} h"
    if time >= 180:
        return f"{number(time / 60, digits)} min"
    return f"{number(time, digits)} s"


def payback(years: float | None) -> str:
    """Return a payback time in words. None stands for never."""
    if years is None:
        return "never"
    if years >= 100:
        return "over 100 years"
    if years >= 2:
        return f"{years:.1f} years"
    if years >= 1 / 12:
        return counted(round(12 * years), "month")
    return "under a month"


def share(fraction: float) -> str:
    """Return a fraction in whole per cent. Rounding never makes all or none of it."""
    if 0 < fraction < 0.01:
        return "under 1%"
    if 0.99 < fraction < 1:
        return "over 99%"
    return f"{fraction:.0%}"


def chance(probability: float) -> str:
    """Return an estimated probability as a `share`. No estimate is certain, so it is never 0% or 100%."""
    return share(min(max(probability, 0.001), 0.999))


def span(interval: Interval, show: Show) -> str:
    if interval.low is None or interval.high is None:
        return "no interval"
    return f"{show(interval.low)} to {show(interval.high)}"


def labelled_span(interval: Interval, show: Show) -> str:
    """Return words like "95%: 3 to 5", or none if the interval adds nothing to the estimate."""
    if interval.low is None or interval.high is None or show(interval.low) == show(interval.high):
        return ""
    return f"95%: {span(interval, show)}"


def with_span(interval: Interval, show: Show) -> str:
    """Return the estimate, and its interval if that adds anything."""
    if ends := labelled_span(interval, show):
        return f"{show(interval.mean)} ({ends})"
    return show(interval.mean)


def give_or_take(interval: Interval, show: Show) -> str:
    """Return a table's cell: the estimate and its margin, or both ends of a lopsided interval."""
    estimate = show(interval.mean)
    if interval.low is None or interval.high is None or show(interval.low) == show(interval.high):
        return estimate
    shorter, longer = sorted((interval.high - interval.mean, interval.mean - interval.low))
    if longer > _LOPSIDED * shorter:
        return f"{estimate} ({span(interval, show)})"
    margin = re.sub(r"^\D+|/[a-z]+$", "", show(longer))
    if not margin.strip("0."):
        return estimate
    return f"{estimate} ± {margin}"


def counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def listed(parts: Sequence[str]) -> str:
    """Return words like "a, b and c"."""
    if len(parts) < 2:
        return "".join(parts)
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def capitalised(text: str) -> str:
    """Return the text with a capital first letter. Unlike `str.capitalize`, it leaves names as they are."""
    return text[:1].upper() + text[1:]
