"""A required rate in the plant's terms: by the shift, day, week or year, or as a takt time."""

import math
import re
from collections.abc import Iterator

from ..domain.documents import Document
from ..domain.formats import counted, per_hour
from . import units
from .numbers import Mark, Measured, shown, split_number, tidy

# The service's defaults, needed here to turn a demand into products a second.
_USUAL_SHIFTS = {"hours_per_shift": 8, "shifts_per_day": 1, "days_per_year": 260}
_MOST_WEEKS = 53
_PERIODS = {"shift": "shift", "day": "day", "d": "day", "week": "week", "wk": "week", "month": "month"}
_PER_PERIOD = re.compile(rf"(?:{units.PIECES})? ?(?:/|per |an? ) ?(?:working )?({'|'.join(_PERIODS)})s?")
_TAKT_WORDS = re.compile(rf"\btakt(?: time)?\b[ :=]*|(?:/|\bper\b) ?(?:{units.PIECES})$", re.IGNORECASE)


def per_second(value: object, costs: Document, mark: Mark = "plain") -> float:
    """`costs` says when the plant works."""
    if (takt := _takt(value, mark)) is not None:
        if takt <= 0:
            raise ValueError(f"{shown(value)} is not a takt time above 0")
        return 1 / takt
    number, unit = split_number(value, mark)
    if period := _period(value):
        return number / (_hours_in(period, costs) * 3600)
    return units.per_second(Measured(number, unit), _year(costs))


def assumed_shifts(value: object, costs: Document) -> list[str]:
    """A note, if a demand's period rests on a default."""
    period = _period(value)
    needed = {"shift": 1, "day": 2, "week": 3}.get(period or "", 0)
    if not period or costs.keys() >= set(list(_USUAL_SHIFTS)[:needed]):
        return []
    options = ", ".join(
        f"--{key.replace('_', '-')}" for key in list(_USUAL_SHIFTS)[:needed] if key not in costs
    )
    return [
        f"A {period} was taken as {_hours_in(period, costs):g} working hours, so the demand is "
        f"{per_hour(costs['required_rate'])}: see {options}."
    ]


def calendar_faults(costs: Document) -> Iterator[tuple[str, str]]:
    """A key's path, and how it contradicts the others."""
    hours, shifts, days = _shifts(costs)
    day, worked = f"{counted(int(shifts), 'shift')} of {hours:g} h", hours * shifts * days
    if hours * shifts > 24:
        yield "costs.shifts_per_day", f"{day} do not fit in a day: give fewer or shorter ones"
    if costs.keys() & _USUAL_SHIFTS.keys() and abs(_year(costs) - worked) > 0.5:
        yield (
            "costs.hours_per_year",
            f"is {_year(costs):,g}, but {days:g} days with {day} make {worked:,g}: leave it out, or make "
            "hours_per_shift, shifts_per_day and days_per_year agree with it",
        )


def _period(value: object) -> str | None:
    try:
        per = _PER_PERIOD.fullmatch(split_number(value, ".")[1].lower())
    except ValueError:
        return None
    return _PERIODS[per[1]] if per else None


def _takt(value: object, mark: Mark) -> float | None:
    """Seconds, if this is a time and no rate."""
    time = _TAKT_WORDS.sub("", tidy(value)).strip() if isinstance(value, str) else value
    is_named = isinstance(value, str) and "takt" in value.lower()
    if is_named or ":" in str(time) or units.factor(split_number(time, mark)[1], "s"):
        return units.seconds(time, mark=mark)
    return None


def _shifts(costs: Document) -> list[float]:
    return [costs.get(key, usual) for key, usual in _USUAL_SHIFTS.items()]


def _year(costs: Document) -> float:
    return float(costs.get("hours_per_year", math.prod(_shifts(costs))))


def _hours_in(period: str, costs: Document) -> float:
    hours, shifts, days = _shifts(costs)
    if min(hours, shifts, days, _year(costs)) <= 0:
        raise ValueError(f"a rate per {period} needs working hours, shifts and days above 0")
    if period in ("day", "week") and abs(_year(costs) - hours * shifts * days) > 0.5:
        raise ValueError(
            f"{_year(costs):,g} hours a year do not tell how long a {period} is: give hours_per_shift, "
            "shifts_per_day and days_per_year in their place, or a rate per h"
        )
    day = hours * shifts
    week = day * math.ceil(days / _MOST_WEEKS)
    return {"shift": hours, "day": day, "week": week, "month": _year(costs) / 12}[period]
