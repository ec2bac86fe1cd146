"""What a user says about a log: what was made while it ran, and the answers to what it leaves open."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

from ...domain.errors import ScenarioError, suggestion
from ...domain.notes import Note, Place
from ...domain.reading import IGNORE, Meaning, Reading, SheetReading
from ...domain.wording import note, spell
from .. import units
from ..numbers import Mark, text_of
from ..overrules import Overrules, as_texts
from .shifts import read_shifts

if TYPE_CHECKING:
    from .columns import Heading

MOMENT_ROLES = ("date", "start", "end_date", "end")
TIME_ROLES = (*MOMENT_ROLES, "duration")
ROLES = ("station", "machine", *TIME_ROLES, "reason", "category", "planned")
DATE_ORDERS = ("day-first", "month-first", "year-first")
TIME_UNITS, CLOCK_UNITS = ("s", "min", "h", "ms", "d"), ("mm:ss", "hh:mm")
BARE_CLOCKS = ("hhmm", "hh.mm", "hours")  # ways to write 07:30 without its colon: 0730, 07.30 and 7.5
MOMENT_UNITS = DATE_ORDERS + BARE_CLOCKS
_UNITS = dict.fromkeys(MOMENT_ROLES, MOMENT_UNITS) | {"duration": TIME_UNITS + CLOCK_UNITS}
MEANINGS = tuple(
    Meaning(key, key.replace("_", " ").capitalize(), _UNITS.get(key, ())) for key in (*ROLES, "state")
)
LONGEST_HEADING = 80
_EXAMPLES = {"columns": {"Furnace": "station"}, "match": {"PRS-1": "Press"}}

Texts = str | Iterable[str] | None
Pairs = Mapping[str, str] | Iterable[str]  # each text is like "Furnace=station"


class LogChoices:
    """A choice that is wrong is left out and named in `errors`, so that the log can still be checked."""

    def __init__(
        self,
        sheet: str | None = None,
        encoding: str | None = None,
        columns: Pairs | None = None,
        dates: str | None = None,
        duration_unit: str | None = None,
        match: Pairs | None = None,
        skip_unmatched: bool = False,
        planned: Texts = None,
        longest_stop: float | str | None = None,
        *,
        station: str | None = None,
        stops: Texts = None,
        shifts: Texts = None,
        reading: object = None,
    ) -> None:
        errors: list[Note] = []
        if dates is not None and dates not in DATE_ORDERS:
            errors.append(_unknown("dates", dates, DATE_ORDERS))
            dates = None
        if duration_unit and not is_time_unit(duration_unit):
            errors.append(_unknown("duration_unit", duration_unit, TIME_UNITS + CLOCK_UNITS))
            duration_unit = None
        weeks = {text: read_shifts(text) for text in as_texts(shifts)}
        errors += [
            note("shifts-unreadable", Place(setting="shifts"), text=text) for text in weeks if not weeks[text]
        ]
        saved = _saved_log(reading, errors)
        matched = {cell.heading: cell.unit for cell in saved.cells if cell.meaning == "station"}
        kinds = ("planned",) if stops else ("planned", "stop", "no_stop")
        self.sheet, self.encoding = text_of(sheet) if sheet else None, encoding
        # Heading → meaning; or role → heading, or "" for none.
        self.columns = _pairs("columns", [columns] if isinstance(columns, str) else columns, errors)
        self.saved = Reading((replace(saved, cells=()),))  # its labels are in `labels` and `match`
        self.labels = {cell.heading: str(cell.meaning) for cell in saved.cells if cell.meaning in kinds}
        self.dates, self.duration_unit, self.skip_unmatched = dates, duration_unit, skip_unmatched
        self.match = matched | _pairs("match", match, errors)  # name in the log → station
        self.station = None if station is None else text_of(station)
        self.planned, self.stops = as_texts(planned), as_texts(stops)  # reasons or states
        self.shifts = tuple(shift for week in weeks.values() for shift in week or ())
        self.longest_stop = _positive("longest_stop", units.seconds, longest_stop, errors)
        self.errors = tuple(errors)

    def overrules(self, sheet: SheetReading) -> Overrules:
        """Return what the user says of a sheet's columns, whether as `Heading=meaning` or `role=Heading`."""
        headings = {part.heading.casefold() for part in sheet.columns}
        meanings, told = {IGNORE, *(meaning.key for meaning in MEANINGS)}, {}
        for left, right in self.columns.items():
            if left not in ROLES or (right.partition(":")[0] in meanings and right not in headings):
                told[left[:LONGEST_HEADING]] = right or IGNORE
            elif right:
                told[right[:LONGEST_HEADING]] = left
        return Overrules.of({"columns": told, "reading": self.saved})

    def roles_told(self, sheet: SheetReading) -> dict[str, bool]:
        """Return the roles that the option `columns` speaks of, and whether it gives each a column."""
        withheld = {role: False for role, heading in self.columns.items() if not heading}
        meanings = (str(part.meaning) for part in self.overrules(sheet).columns)
        return withheld | {meaning.replace("state", "category"): True for meaning in meanings}

    def date_order(self, headings: Mapping[str, "Heading"]) -> str | None:
        """Return the order of day and month that the user gave, for the log or for one of its columns."""
        orders = (heading.unit for heading in headings.values() if heading.unit in DATE_ORDERS)
        return self.dates or next(orders, None)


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


def is_time_unit(unit: str) -> bool:
    return unit.endswith(CLOCK_UNITS) or bool(units.factor(unit, "s"))


def _saved_log(reading: object, errors: list[Note]) -> SheetReading:
    """Return the log's sheet in a reading that is given as itself, as its JSON or as a file's path."""
    try:
        logs = [sheet for sheet in Overrules.of({"reading": reading}).saved.sheets if sheet.role == "log"]
        if reading is not None and not logs:
            errors.append(note("reading-of-no-log", Place(setting="reading")))
    except ScenarioError as error:
        errors += error.notes
        logs = []
    return logs[0] if logs else SheetReading(role="log")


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
        if setting == "columns" and key not in ROLES:  # a heading may hold the sign too
            key, equals, value = text.rpartition("=")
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
