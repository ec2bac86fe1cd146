"""Tells a log's columns by their headings. A column with no role is never read."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...domain.notes import Place
from ...domain.wording import note
from ..grid import Cell
from ..numbers import starts_as_number, text_of, tidy
from ..tables.headings import column_of
from .choices import TIME_ROLES
from .ledger import Ledger


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PEOPLE = _words(
    "by who operator operators worker technician tech employee person user supervisor mechanic author "
    "crew team staff engineer leader owner assignee bediener mitarbeiter opérateur operario"
)
_START = _words(
    "start started starttime begin began beginning occurred raised onset beginn startzeit début inicio"
)
_END = _words(
    "end ended endtime finish finished cleared resolved restored restart restarted resumed ende endzeit fin"
)
_FROM, _TO = _words("from since opened von"), _words("to until till closed up bis")
_STOP = _words("stop stopped stoppage down")
_DATE = _words("date day datum fecha startdate")
_TIME = _words("time timestamp datetime stamp when uhrzeit zeit heure hora")
_DURATION = _words("duration dur downtime length elapsed lost dauer durée duración")
_FILLER = _words("event fault failure alarm downtime dt ts of the at on in and local utc total net is")
_OTHER_TIMES = _words("shift order job batch planned scheduled cycle run running uptime takt response")
_STATION = _words("station workstation stn cell operation op process step location area arbeitsplatz poste")
_MACHINE = _words("machine equipment asset device resource unit maschine anlage máquina")
_REASON = _words("reason cause fault failure alarm error grund ursache störgrund causa motivo")
# Reasons are printed, so their heading may hold no other word: "Fault reporter" would be a person.
_BESIDE_REASON = _words(
    "description desc text message name root main primary level detail details mode group or"
)
_CATEGORY = _words("category type class classification kind state status kategorie")
_PLANNED = _words("planned scheduled unplanned unscheduled geplant ungeplant")
_COUNT = _words("count occurrences frequency stops events")
_MEANS = _words("mtbf mttr mttf mean average avg")
_CODES = _words("id code no nr number #")
_TIME_WORDS = _START | _END | _FROM | _TO | _STOP | _DATE | _TIME | _DURATION | _FILLER
_NO_AMOUNTS = ("", "hh:mm", "h:mm:ss", "hh:mm:ss", "hour", "week", "wk", "month", "year", "yr")  # as units
_REMARKS = _words("comment comments note notes remarks")
_CHOSEN, _VAGUE = -1, 5  # the penalties of a heading that the user named, and of one such as "Time"
_LONGEST, _MOST_LISTED = 80, 30


class Heading(NamedTuple):
    column: int  # from 0
    text: str
    words: frozenset[str]
    unit: str  # of time
    role: str | None  # also "stop" and "stop_date", which may be either end, and "count", as in a summary
    penalty: int  # of several with one role, that with the lowest is read

    def place_in(self, log: Place, row: int | None = None) -> Place:
        """Return the place of its column, or of one cell of it."""
        return replace(log, row=row, column=self.column + 1, heading=self.text)

    @property
    def is_chosen(self) -> bool:
        return self.penalty == _CHOSEN

    @property
    def is_about_people(self) -> bool:
        return bool(self.words & _PEOPLE)

    @property
    def is_about_states(self) -> bool:
        return bool(self.words & {"state", "status"})


def headings_of(cells: Sequence[Cell], chosen: Mapping[str, str]) -> list[Heading]:
    """Return a row's cells as headings. `chosen` names those of some roles, which no other then has."""
    chosen_roles = {tidy(text)[:_LONGEST].casefold(): role for role, text in chosen.items() if text}
    headings = []
    for index, text in enumerate(map(text_of, cells)):
        if not text:
            continue
        column = column_of(index, text)
        words = frozenset(word.casefold() for word in column.written) or frozenset([text.casefold()])
        unit = column.unit if column.unit_kind == "time" and text.casefold() != "day" else ""
        role, penalty = chosen_roles.get(text[:_LONGEST].casefold()), _CHOSEN
        if role is None:
            role, penalty = (None, 0) if starts_as_number(text) else _role(words, unit)
            if role in chosen:
                role = None
        headings.append(Heading(index, text[:_LONGEST], words, unit, role, penalty))
    return headings


def _role(words: frozenset[str], unit: str) -> tuple[str | None, int]:
    """Return the role that a heading's words suggest, and a penalty for the words that do not fit it."""
    if words & _PEOPLE:
        return None, 0
    if words & _MEANS:
        return "count", 0
    if words & _PLANNED and not words - _PLANNED - _STOP - _FILLER - {"flag", "or", "y", "n"} and not unit:
        return "planned", 0
    if role := _time_role(words, unit):
        if words & _OTHER_TIMES:
            return None, 0
        penalty = len(words - _TIME_WORDS)
        if role == "start" and not words & (_START | _FROM):
            penalty += _VAGUE
        return role, penalty
    others = words - _REASON - _BESIDE_REASON - _CODES - _STOP - _FILLER - _STATION - _MACHINE
    for role, vocabulary in (
        ("category", _CATEGORY),
        ("reason", _REASON if all(map(str.isdigit, others)) else frozenset()),
        ("station", _STATION),
        ("machine", _MACHINE),
    ):
        if words & vocabulary and not words & _REMARKS:
            return role, len(words - vocabulary - _STOP - {"name", "downtime", "root"}) + len(words & _CODES)
    if {"work", "center"} <= words or {"work", "centre"} <= words:
        return "station", 0
    if words & _COUNT:
        return "count", 0
    return None, 0


def _time_role(words: frozenset[str], unit: str) -> str | None:
    is_plain = words <= _TIME_WORDS
    is_date = bool(words & _DATE) and not words & _TIME
    is_amount = unit not in _NO_AMOUNTS
    if words & _START or (is_plain and words & _FROM):
        return "date" if is_date else "start"
    if words & _END or (is_plain and words & _TO):
        return "end_date" if is_date else "end"
    if is_date:
        return "stop_date" if words & _STOP else "date"
    is_lost_time = words & _DURATION and not words & (_REASON | _CATEGORY | _CODES)
    if is_amount or is_lost_time or words in ({"down", "time"}, {"repair", "time"}):
        return "duration"
    if is_plain and words & _STOP:
        return "stop"
    return "start" if words & _TIME and (is_plain or "timestamp" in words) else None


def merit(headings: Sequence[Heading]) -> int:
    """Return how much a row looks like a log's headings, or 0 if it does not."""
    roles = {heading.role for heading in headings} - {None}
    if len(headings) > 1 and roles & {"start", "end", "duration"}:
        return len(roles) + 1
    return 0


def check_chosen(headings: Sequence[Heading], chosen: Mapping[str, str], ledger: Ledger) -> None:
    """Add an error for each column that the user named and the log lacks."""
    for role, text in chosen.items():
        if text and not any(heading.role == role for heading in headings):
            ledger.add(
                note("log-column-missing", ledger.place, heading=text, role=role, headings=texts_of(headings))
            )


def time_columns(
    headings: Sequence[Heading], chosen: Mapping[str, str], ledger: Ledger
) -> dict[str, Heading]:
    """Return, by role, the columns that say when and for how long. One that has rivals is left out."""
    counts = [heading for heading in headings if heading.role == "count"]
    if counts and not any(heading.role in ("start", "date", "stop", "stop_date") for heading in headings):
        ledger.add(note("log-is-a-summary", ledger.place, headings=texts_of(counts)))
        return {}
    found: dict[str, Heading] = {}
    unsettled = [role for role in TIME_ROLES if chosen.get(role)]
    for role in (*TIME_ROLES, "stop", "stop_date"):
        candidates = [heading for heading in headings if heading.role == role]
        if not candidates:
            continue
        best = min(candidates, key=lambda heading: heading.penalty)
        rivals = [
            other for other in candidates if other.penalty == best.penalty and other.words != best.words
        ]
        if rivals and role in ("start", "end", "duration"):
            texts = texts_of([best, *rivals])
            pairs = {role: best.text}
            ledger.add(note("log-columns-rival", ledger.place, headings=texts, role=role, pairs=pairs))
            unsettled.append(role)
        else:
            found[role] = best
    # A start that has rivals still makes "Stop time" the end.
    has_start = found["start"].penalty < _VAGUE if "start" in found else "start" in unsettled
    _settle_sides(found, has_start, taken={*chosen, *unsettled})
    if not gives_lengths({*found, *unsettled}):  # an unsettled role has its error already
        pairs = {"start": "HEADING", "duration": "HEADING"}
        ledger.add(note("log-times-missing", ledger.place, headings=texts_of(headings), pairs=pairs))
    return found


def _settle_sides(found: dict[str, Heading], has_start: bool, taken: Collection[str]) -> None:
    """Give the columns that may be either end of a stop, and lone dates, a role that is not `taken`."""
    # Beside a start, "Stop time" is the end. Otherwise it is when the station stopped.
    sides = {"stop": "end", "stop_date": "end_date"} if has_start else {"stop": "start", "stop_date": "date"}
    for either, role in sides.items():
        heading = found.pop(either, None)
        if heading and role not in taken and not (has_start and role in found):
            found[role] = heading
    for date, time in (("date", "start"), ("end_date", "end")):
        if date in found and time not in found and time not in taken:
            found[time] = found.pop(date)


def gives_lengths(roles: Collection[str]) -> bool:
    """Return whether columns of these roles say how long a stop lasted."""
    return "duration" in roles or ("start" in roles and "end" in roles)


def texts_of(headings: Sequence[Heading]) -> list[str]:
    return [heading.text for heading in headings[:_MOST_LISTED]]
