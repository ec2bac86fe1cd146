"""What a user says about a log: what was made while it ran, and the answers to what it leaves open."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

from ...domain.errors import suggestion
from ...domain.notes import Note, Place
from ...domain.wording import note, spell
from .. import units
from ..numbers import Mark, text_of

TIME_ROLES = ("date", "start", "end_date", "end", "duration")
ROLES = ("station", "machine", *TIME_ROLES, "reason", "category", "planned")
DATE_ORDERS = ("day-first", "month-first", "year-first")
TIME_UNITS, CLOCK_UNITS = ("s", "min", "h", "ms", "d"), ("mm:ss", "hh:mm")
_EXAMPLES = {"columns": {"station": "Furnace"}, "match": {"PRS-1": "Press"}}

Pairs = Mapping[str, str] | Iterable[str]  # each text is like "station=Furnace"


@dataclass(frozen=True)
class LogChoices:
    """A choice that is wrong is left out and named in `errors`, so that the log can still be checked."""

    sheet: str | None
    encoding: str | None
    columns: Mapping[str, str]  # role → heading, or "" for none
    dates: str | None
    duration_unit: str | None
    match: Mapping[str, str]  # name in the log → station
    skip_unmatched: bool
    planned: tuple[str, ...]  # reasons
    longest_stop: float | None
    errors: tuple[Note, ...]

    @classmethod
    def of(
        cls,
        sheet: str | None = None,
        encoding: str | None = None,
        columns: Pairs | None = None,
        dates: str | None = None,
        duration_unit: str | None = None,
        match: Pairs | None = None,
        skip_unmatched: bool = False,
        planned: str | Iterable[str] | None = None,
        longest_stop: float | str | None = None,
    ) -> Self:
        errors: list[Note] = []
        headings = _pairs("columns", columns, errors)
        for role in [role for role in headings if role not in ROLES]:
            hint = suggestion(role, ROLES)
            errors.append(note("log-role-unknown", Place(setting="columns"), text=role, hint=hint))
            del headings[role]
        if dates is not None and dates not in DATE_ORDERS:
            errors.append(_unknown("dates", dates, DATE_ORDERS))
            dates = None
        if duration_unit and duration_unit not in CLOCK_UNITS and not units.factor(duration_unit, "s"):
            errors.append(_unknown("duration_unit", duration_unit, TIME_UNITS + CLOCK_UNITS))
            duration_unit = None
        if isinstance(planned, str | int):
            planned = [planned]
        return cls(
            sheet=text_of(sheet) if sheet else None,
            encoding=encoding,
            columns=headings,
            dates=dates,
            duration_unit=duration_unit,
            match=_pairs("match", match, errors),
            skip_unmatched=skip_unmatched,
            planned=tuple(map(text_of, planned or ())),
            longest_stop=_positive("longest_stop", units.seconds, longest_stop, errors),
            errors=tuple(errors),
        )


class Production(NamedTuple):
    """The products that were `made` while a log ran, and the `seconds` that they took, if known."""

    made: float
    seconds: float | None
    errors: tuple[Note, ...]

    @classmethod
    def of(cls, made: float | str, hours: float | str | None) -> Self:
        errors: list[Note] = []
        mark: Mark = "unknown" if "." in str(made) else "."  # 41,200 is a count, but 41.200 is asked about
        products = _positive("made", partial(units.whole, mark=mark), made or 0, errors)
        seconds = _positive("hours", lambda time: units.seconds(time, "h"), hours, errors)
        return cls(products or 0, seconds, tuple(errors))


def _unknown(setting: str, text: str, known: tuple[str, ...]) -> Note:
    return note("log-setting-unknown", Place(setting=setting), text=text, hint=suggestion(str(text), known))


def _pairs(setting: str, given: Pairs | None, errors: list[Note]) -> dict[str, str]:
    """Return the pairs as text: a machine's name or a reason's code may come as a number."""
    if isinstance(given, Mapping):
        return {text_of(key): "" if value is None else text_of(value) for key, value in given.items()}
    if given is None:
        return {}
    place, example = Place(setting=setting), spell(setting, _EXAMPLES[setting])
    if not isinstance(given, list | tuple):
        errors.append(note("log-setting-not-pairs", place, example=example))
        return {}
    pairs = {}
    for text in map(text_of, given):
        key, equals, value = text.partition("=")
        if equals:
            pairs[key.strip()] = value.strip()
        else:
            errors.append(note("log-setting-without-equals", place, text=text, example=example))
    return pairs


def _positive(
    setting: str, read: Callable[[object], float], value: object, errors: list[Note]
) -> float | None:
    """Return the number that `read` makes of the value. If it is none above 0, add to `errors`."""
    if value is None:
        return None
    try:
        number = read(value)
    except ValueError as error:
        errors.append(note("log-setting-unreadable", Place(setting=setting), problem=str(error)))
        return None
    if number <= 0:
        errors.append(note("log-setting-not-positive", Place(setting=setting)))
        return None
    return number
