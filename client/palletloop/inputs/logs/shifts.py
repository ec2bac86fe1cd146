"""Reads the hours that a line works, from texts like "Mon-Fri 06:00-22:00; Sat 06:00-14:00"."""

import re

Shifts = tuple[tuple[int, int], ...]  # each one's start and end, in seconds after Monday's first midnight
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = rf"\b({'|'.join(_DAYS)})[a-z]*"
_CLOCK = r"(\d\d?)(?:[:.h]?([0-5]\d))? ?([ap]m)?"
_TO = r" ?(?:[-–—]|\bto\b) ?"
_PART = re.compile(rf"{_DAY}(?:{_TO}{_DAY})?|{_CLOCK}{_TO}{_CLOCK}|\b(?:and|daily)\b|[ ,;:&]")


def read_shifts(text: str) -> Shifts | None:
    """Return a week's shifts, or None if the text is not understood.

    Hours hold for the days before them, or for every day. Those that run over midnight start on their day.
    """
    text = " ".join(text.lower().split())
    if _PART.sub("", text):
        return None
    shifts: list[tuple[int, int]] = []
    days, named = list(range(7)), list[int]()
    for first_day, last_day, *clocks in _PART.findall(text):
        if first_day:
            first, last = _DAYS.index(first_day), _DAYS.index(last_day or first_day)
            named += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
        elif clocks[0]:
            start, end = _seconds(*clocks[:3]), _seconds(*clocks[3:])
            if max(start, end) > 86_400:
                return None
            days, named, length = named or days, [], (end - start) % 86_400 or 86_400
            shifts += [(day * 86_400 + start, day * 86_400 + start + length) for day in days]
    if named or not shifts:
        return None
    return tuple(shifts)


def _seconds(hour: str, minute: str, half: str) -> int:
    hours = int(hour)
    if half:
        hours = hours % 12 + {"am": 0, "pm": 12}[half]
    return hours * 3600 + int(minute or 0) * 60
