"""A required rate in the plant's terms: by the shift, day, week or year, or as a takt time."""

import re

from ..domain.documents import Document
from ..domain.shifts import Shifts
from . import units
from .numbers import Mark, Measured, shown, split_number, tidy

_TAKT_WORDS = re.compile(rf"\btakt(?: time)?\b[ :=]*|(?:/|\bper\b) ?(?:{units.PIECES})$", re.IGNORECASE)


def per_second(value: object, costs: Document, mark: Mark = "plain") -> float:
    """Return a demand in products a second of the working time that `costs` gives. Raises ValueError."""
    takt = _takt(value, mark)
    if takt is not None:
        if takt <= 0:
            raise ValueError(f"{shown(value)} is not a takt time above 0")
        return 1 / takt
    number, unit = split_number(value, mark)
    shifts, period = Shifts.of(costs), period_of(value)
    if not period:
        return units.per_second(Measured(number, unit), float(shifts.hours_in("year")))
    if period in ("day", "week") and not shifts.add_up:
        raise ValueError(
            f"{shifts.hours_per_year:,g} hours a year do not tell how long a {period} is: give "
            "hours_per_shift, shifts_per_day and days_per_year in their place, or a rate per h"
        )
    return number / (shifts.hours_in(period) * 3600)


def period_of(value: object) -> str | None:
    """Return the shift, day, week or month for which a demand is written, if it is for one."""
    period = units.period_of(value)
    return period if period in ("shift", "day", "week", "month") else None


def _takt(value: object, mark: Mark) -> float | None:
    """Return seconds, if this is a time and no rate."""
    time = _TAKT_WORDS.sub("", tidy(value)).strip() if isinstance(value, str) else value
    is_named = isinstance(value, str) and "takt" in value.lower()
    if is_named or ":" in str(time) or units.factor(split_number(time, mark)[1], "s"):
        return units.seconds(time, mark=mark)
    return None
