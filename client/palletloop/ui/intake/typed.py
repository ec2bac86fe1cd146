"""Writes a scenario's numbers as a person would type them, so that they read back to the last digit."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from ...domain.documents import Document
from ...domain.line import Line, Station
from ...domain.shifts import SHIFT_KEYS, Shifts
from ...inputs import demand, units

_SECONDS_IN = {"h": 3600, "min": 60, "s": 1}
_WORK = {"cycle_time", "cycle_times", "manual_time", "move_time", "rework_time", "walk_time", "clear_time"}
_TIMES = _WORK | {"mtbf", "repair_time", "changeover_time", "length", "warmup", "breaks_per_shift"}
_SHARES = {"jam_probability", "scrap_probability", "rework_probability", "uncertainty", "measured_tolerance"}
_SHARES |= {"holding_rate", "interest_rate", "confidence"}
_LONG_WORK = 300  # s; below it, work is thought of in seconds
_MOST_TYPED_DIGITS = 5


def as_typed(sections: Document, demand_period: str | None = None) -> Document:
    """Return resolved sections with text like "4 min", "3%" and "440/h" in the place of their numbers.

    A demand that was given for a `demand_period`, such as a day, is written for that period again.
    """
    typed = {name: _typed(section, _plain) for name, section in sections.items() if section}
    line, costs = Line({"stations": []} | sections.get("line", {})), sections.get("costs", {})
    for station in line.stations:
        keys = {"name": station.name} | typed["line"]["stations"][station.place]
        if rate := _rate_of(line, station):
            keys["cycle_time"] = rate
        typed["line"]["stations"][station.place] = keys
    for section, key, period in (
        ("costs", "required_rate", demand_period),
        ("design", "measured_rate", None),
    ):
        if rate := sections.get(section, {}).get(key):
            typed[section][key] = _throughput(rate, line.rate_unit, costs, period)
    return typed


def _typed(value: Any, write: Callable[[float], str]) -> Any:
    """Return a value with each of its numbers as `write` gives it, unless an inner key calls for another."""
    if isinstance(value, dict):
        return {key: _under_key(key, item, write) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_typed(item, write) for item in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    return write(value)


def _under_key(key: str, value: Any, write: Callable[[float], str]) -> Any:
    is_by_name = key in ("cycle_times", "teams") and isinstance(value, dict)
    is_factors = key == "scale" and isinstance(value, dict)
    if key in _WORK:
        write = _work_time
    elif key in _TIMES:
        write = _time
    elif key in _SHARES:
        write = _share
    elif key == "shape":
        write = _plain
    if is_by_name or is_factors:  # their keys say nothing of units
        return {name: _typed(item, write) for name, item in value.items()}
    return _typed(value, write)


def _plain(number: float | Decimal) -> str:
    return f"{Decimal(str(number)).normalize():f}"


def _share(share: float) -> str:
    percentage = f"{_plain(Decimal(str(share)) * 100)}%"
    if 0 <= share <= 1 and units.fraction(percentage) == share:
        return percentage
    return _plain(share)


def _time(seconds: float) -> str:
    for unit, size in _SECONDS_IN.items():
        number = Decimal(str(seconds)) / size
        if number >= 1 and number == round(number, 1):
            return f"{_plain(number)} {unit}"
    return f"{_plain(seconds)} s"


def _work_time(seconds: float) -> str:
    if seconds < _LONG_WORK:
        return f"{_plain(seconds)} s"
    return _time(seconds)


def _rounded(number: float, digits: int) -> str:
    return _plain(Decimal(f"{number:.{digits}g}"))


def _rate_of(line: Line, station: Station) -> str | None:
    """Return a cycle as a rate, if it seems to have been given as one. Moving in is part of a rate."""
    cycle = station.keys.get("cycle_time")
    has_no_move = station.keys.get("move_time", line.move_time) == 0
    if not (has_no_move and cycle and isinstance(cycle, int | float)):
        return None
    if line.rate_unit == "h" and float(_rounded(cycle, _MOST_TYPED_DIGITS)) == cycle:
        return None
    if line.is_open and "move_time" not in line.section:  # rates alone would make that 0
        return None
    rate = f"{_rounded(_SECONDS_IN[line.rate_unit] / cycle, _MOST_TYPED_DIGITS)}/{line.rate_unit}"
    if units.cycle_of_rate(rate) != cycle:
        return None
    return rate


def _throughput(rate: float, unit: str, costs: Document, period: str | None) -> str:
    """Return the first way to write products a second that gives exactly this rate."""
    for text in _ways_to_write(rate, unit, costs, period):
        with suppress(ValueError):
            if demand.per_second(text, costs) == rate:
                return text
    return _plain(rate)


def _ways_to_write(rate: float, unit: str, costs: Document, given_period: str | None) -> Iterator[str]:
    if given_period:
        yield f"{round(rate * Shifts.of(costs).hours_in(given_period) * 3600, 2):.12g}/{given_period}"
    periods: dict[str, float] = {unit: _SECONDS_IN[unit]}
    # A period whose hours are not given would bring a warning that they were assumed.
    needs = {"day": SHIFT_KEYS[:2], "shift": SHIFT_KEYS[:1], "week": SHIFT_KEYS, "year": (), "month": ()}
    for period, keys in needs.items():
        if costs.keys() >= set(keys):
            periods[period] = Shifts.of(costs).hours_in(period) * 3600
    yield f"{_rounded(rate * periods[unit], _MOST_TYPED_DIGITS)}/{unit}"
    for period, seconds in periods.items():
        if period == "year":  # many a takt time makes a whole number of products in a year
            yield f"{_rounded(1 / rate, _MOST_TYPED_DIGITS - 1)} s"
        yield f"{round(rate * seconds)}/{period}"
    for digits in range(_MOST_TYPED_DIGITS, 18):
        for period, seconds in periods.items():
            yield f"{_rounded(rate * seconds, digits)}/{period}"
