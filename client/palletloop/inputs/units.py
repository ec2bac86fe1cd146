"""Quantities with units, turned into the seconds, fractions and rates that the service takes.

`unit` is the one to assume for a bare number, such as a column's. These functions raise ValueError with
the remedy.
"""

import re
from fractions import Fraction

from .numbers import Mark, shown, split_number, tidy

_CLOCK = re.compile(r"(\d{1,9}):([0-5]?\d)(?::([0-5]?\d))?([.,]\d{1,9})?")
PIECES = (
    "products?|parts?|pieces?|pcs?|units?|jobs?|items?|assemblies|cycles"
    "|bottles|cans|packs|cases|boards|cars|cartons|jars|bags|boxes|containers|pouches|vials|strokes"
    "|stück|stk|teile|pièces|piezas|pezzi|peças|1"
)
SHORT_RATES = {
    "uph": "/h",
    "pph": "/h",
    "jph": "/h",
    "bph": "/h",
    "upm": "/min",
    "bpm": "/min",
    "cpm": "/min",
    "cph": "/h",
}
_RATE = re.compile(rf"(?:{PIECES})? ?(?:/|per |an? ) ?(?:working )?(\w+)")
_FRACTIONS = {
    "%": 100,
    "percent": 100,
    "percentage": 100,
    "pct": 100,
    "‰": 1000,
    "ppm": 10**6,
    "fraction": 1,
    "0-1": 1,
}
CLOCK_PERIODS = ("s", "min", "h")  # how long the others are depends on the shifts


def _sizes(spellings: dict[str, str]) -> dict[str, Fraction]:
    return {word: Fraction(size) for size, words in spellings.items() for word in words.split()}


# Only these: a general library of units takes "hs" for hectoseconds.
TIME_UNITS = _sizes(
    {
        "1e-6": "us µs μs microsecond microseconds",
        "0.001": "ms msec msecs millisecond milliseconds",
        "0.036": "tmu",
        "0.6": "cmin centiminute centiminutes",
        "1": "s sec secs second seconds sek seg sekunden secondes segundos secondi 秒",
        "60": "min mins minute minutes minuten minutos minuti 分钟",
        "3600": "h hs hr hrs hour hours stunden heures horas 小时",
        "86400": "d day days",
        "604800": "wk week weeks",
        "2629800": "month months",
        "3600000": "kh",
        "31557600": "yr year years",
    }
)
_PERIODS = {"shift": "shift", "shifts": "shift", "y": "year", "a": "year", "annum": "year"} | {
    word: period
    for period in (*CLOCK_PERIODS, "day", "week", "month", "year")
    for word, size in TIME_UNITS.items()
    if size == TIME_UNITS[period]
}
_LENGTH_UNITS = _sizes(
    {
        "0.001": "mm millimeter millimeters millimetre millimetres",
        "0.01": "cm centimeter centimeters centimetre centimetres",
        "0.1": "dm",
        "1": "m meter meters metre metres",
        "1000": "km",
        "0.0254": "in inch inches",
        "0.3048": "ft foot feet",
        "0.9144": "yd yard yards",
    }
)
_SHORT_SPEEDS = {"fpm": "ft/min", "fps": "ft/s", "mps": "m/s"}


def factor(unit: str, base: str) -> Fraction | None:
    """Return how many of `base` (s, m or m/s) make one `unit`; None if it is no such unit."""
    unit = re.sub(r"\s*(/|\bper\b)\s*", "/", unit.lower()).replace(".", "").strip()
    if base != "m/s":
        return (TIME_UNITS if base == "s" else _LENGTH_UNITS).get(unit)
    length, _, time = _SHORT_SPEEDS.get(unit, unit).partition("/")
    return (
        _LENGTH_UNITS[length] / TIME_UNITS[time] if length in _LENGTH_UNITS and time in TIME_UNITS else None
    )


def scaled(number: float, scale: Fraction) -> float:
    """Multiply exactly, so that 0.1 min is 6 s and 3% is 0.03 to the last digit."""
    exact = Fraction(str(number)) * scale
    return int(exact) if exact.denominator == 1 else float(exact)


def _in_base(value: object, unit: str, mark: Mark, base: str, advice: str) -> float:
    number, written_unit = split_number(value, mark)
    if (scale := factor(written_unit or unit or base, base)) is None:
        raise ValueError(f'"{written_unit or unit}" is not a unit of {advice}')
    return scaled(number, scale)


def seconds(value: object, unit: str = "", mark: Mark = "plain") -> float:
    if isinstance(value, str) and (clock := _CLOCK.fullmatch(tidy(value))):
        first, second, third, fraction = clock.groups()
        if third is None and not fraction and unit not in ("mm:ss", "hh:mm"):
            raise ValueError(f'"{clock[0]}" could be minutes or hours: write it as h:mm:ss, like 0:01:30')
        whole = int(first) * 60 + int(second)
        whole = whole * 60 + int(third or 0) if third or unit == "hh:mm" else whole
        return float(f"{whole}.{fraction[1:]}") if fraction else whole
    if ":" in unit and not split_number(value, mark)[1]:
        raise ValueError(f"{shown(value)} is not written as {unit}: write it so, or give it a unit")
    return _in_base(value, unit, mark, "s", "time: use s, min or h, or write it as h:mm:ss")


def metres(value: object) -> float:
    return _in_base(value, "", "plain", "m", "length: use mm, cm, m, in or ft")


def metres_per_second(value: object) -> float:
    return _in_base(value, "", "plain", "m/s", "speed: use m/s, m/min or ft/min")


def parts_of(unit: str) -> int | None:
    """Return 100 for a percentage, and so on; None if it is no unit of a fraction."""
    if per := re.fullmatch(r"(?:per|/) ?(10{1,6})(?: cycles| parts)?", unit.lower()):
        return int(per[1])
    return _FRACTIONS.get(unit.lower())


def fraction(value: object, unit: str = "", mark: Mark = "plain") -> float:
    number, written_unit = split_number(value, mark)
    if (parts := parts_of(written_unit or unit or "fraction")) is None:
        raise ValueError(f'"{written_unit or unit}" is not a unit of a fraction: write it like 3% or 0.03')
    if not 0 <= number <= parts:
        remedy = f": for a percentage write {number:g}%" if parts == 1 and 1 < number <= 100 else ""
        raise ValueError(f"{shown(value)} is not between 0 and 100%{remedy}")
    return scaled(number, Fraction(1, parts))


def multiplier(value: object, mark: Mark = "plain") -> float:
    """Return a factor: 0.8, 80% and -20% are the same, and so are 1.1 and +10%."""
    number, written_unit = split_number(value, mark)
    if not written_unit and number >= 0:
        return number
    if parts_of(written_unit) != 100 or number < -100:
        raise ValueError(f"{shown(value)} is not a factor: write a fifth less as 0.8, 80% or -20%")
    is_change = number < 0 or str(value).strip().startswith(("+", "-"))
    if is_change:
        number += 100
    return scaled(number, Fraction(1, 100))


def period_of(value: object, unit: str = "") -> str | None:
    """Return the period of a rate like 1800/h, from "s" to "shift" and "year"; None if it is no rate."""
    try:
        unit = (split_number(value, ".")[1] or unit).lower()
    except ValueError:
        return None
    per = _RATE.fullmatch(SHORT_RATES.get(unit, unit))
    return _PERIODS.get(per[1], per[1]) if per else None


def period_of_rate(value: object, unit: str = "") -> str | None:
    """Return the period only if it is one of the clock."""
    period = period_of(value, unit)
    return period if period in CLOCK_PERIODS else None


def per_second(value: object, hours_per_year: float) -> float:
    """Return a rate in products a second. A year is a year of production."""
    number, written_unit = split_number(value)
    if not written_unit:
        return number
    if period_of(value) == "year" and hours_per_year > 0:
        return scaled(number, 1 / (Fraction(str(hours_per_year)) * 3600))
    if (period := period_of_rate(value)) is None:
        raise ValueError(
            f"{shown(value)} is not a clear rate: write it per s, min, h, shift, day, week or year"
        )
    return scaled(number, 1 / TIME_UNITS[period])


def cycle_of_rate(value: object, unit: str = "") -> float:
    """Return the seconds that one piece takes."""
    number, written_unit = split_number(value)
    if (period := period_of_rate(value, unit)) is None:
        unit = (written_unit or unit).lower()
        raise ValueError(f"{number:g} {unit} is not a clear rate: write it per s, min or h, like 440/h")
    if number <= 0:
        raise ValueError(f"{shown(value)} is not a rate above 0")
    return scaled(1, TIME_UNITS[period] / Fraction(str(number)))


def amount(value: object) -> float:
    """Return a plain number. A currency sign is passed over."""
    number, rest = split_number(tidy(value).strip("$€£¥ ") if isinstance(value, str) else value)
    if rest:
        raise ValueError(f"{shown(value)} is not a plain number")
    return number


def whole(value: object, mark: Mark = "plain") -> int:
    number, rest = split_number(value, mark)
    if rest or number != int(number):
        raise ValueError(f"{shown(value)} is not a whole number")
    return int(number)
