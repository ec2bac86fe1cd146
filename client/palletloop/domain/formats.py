"""Figures as people read them, for the terminal and the reports."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .interval import Interval

_LOPSIDED = 1.5  # one side of an interval against the other


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


def money(amount: float, currency: str | None = None, decimals: int = 0) -> str:
    sign = f"{currency} " if currency and currency[-1].isalpha() else currency or "$"
    return f"{'−' if round(amount, decimals) < 0 else ''}{sign}{abs(amount):,.{decimals}f}"


def money_change(amount: float, currency: str | None = None) -> str:
    return ("+" if round(amount) > 0 else "") + money(amount, currency)


def per_hour(rate: float) -> str:
    value = abs(rate) * 3600
    decimals = 1 if value >= 1000 else 2 if value >= 0.01 or not value else 4
    return f"{'−' if rate < 0 else ''}{value:,.{decimals}f}/h"


def per_hour_change(rate: float) -> str:
    return f"{'+' if rate > 0 else '−' if rate < 0 else ''}{abs(rate) * 3600:,.2f}/h"


def span(interval: Interval, show: Callable[[float], str]) -> str:
    if interval.low is None or interval.high is None:
        return "no interval"
    return f"{show(interval.low)} to {show(interval.high)}"


def labelled_span(interval: Interval, show: Callable[[float], str]) -> str:
    """Empty where the interval adds nothing to the estimate."""
    if interval.low is None or interval.high is None or show(interval.low) == show(interval.high):
        return ""
    return f"95%: {span(interval, show)}"


def with_span(interval: Interval, show: Callable[[float], str]) -> str:
    """The estimate, and its interval where that adds anything."""
    ends = labelled_span(interval, show)
    return f"{show(interval.mean)} ({ends})" if ends else show(interval.mean)


def give_or_take(interval: Interval, show: Callable[[float], str]) -> str:
    """For a table's cell: the estimate and its margin, or both ends of a lopsided interval."""
    if interval.low is None or interval.high is None or show(interval.low) == show(interval.high):
        return show(interval.mean)
    shorter, longer = sorted((interval.high - interval.mean, interval.mean - interval.low))
    if longer > _LOPSIDED * shorter:
        return f"{show(interval.mean)} ({span(interval, show)})"
    margin = re.sub(r"^\D+|/h$", "", show(longer))
    return f"{show(interval.mean)} ± {margin}" if margin.strip("0.") else show(interval.mean)


def chance(probability: float) -> str:
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else f"{probability:.0%}"


def seconds(time: float) -> str:
    return f"{time:,.0f} s" if time >= 100 else f"{time:.3g} s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(parts: Sequence[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if parts[1:] else "".join(parts)
