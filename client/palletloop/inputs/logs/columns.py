"""Tells a log's columns by their headings. A column with no role is never read."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...domain.errors import ScenarioError, suggestion
from ..grid import Cell
from ..numbers import starts_as_number, text_of, tidy
from ..tables.headings import column_of

ROLES = (
    *("station", "machine", "date", "start", "end_date", "end", "duration"),
    *("reason", "category", "planned"),
)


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
_VAGUE = 5  # the doubt of a heading such as "Time"


class Heading(NamedTuple):
    place: int
    text: str
    words: frozenset[str]
    unit: str  # of time
    role: str | None  # also "stop" and "stop_date", which may be either end, and "count", as in a summary
    doubt: int  # of several with one role, the least doubtful is read

    @property
    def is_about_people(self) -> bool:
        return bool(self.words & _PEOPLE)

    @property
    def is_about_states(self) -> bool:
        return bool(self.words & {"state", "status"})


def headings_of(cells: Sequence[Cell], chosen: Mapping[str, str]) -> list[Heading]:
    """`chosen` gives the headings of some roles; no other column then has those."""
    by_text = {tidy(text).casefold(): role for role, text in chosen.items() if text}
    headings = []
    for place, cell in enumerate(cells):
        if not (text := text_of(cell)):
            continue
        column = column_of(place, text)
        words = frozenset(word.casefold() for word in column.written) or frozenset([text.casefold()])
        unit = column.unit if column.unit_kind == "time" and text.casefold() != "day" else ""
        role, doubt = (None, 0) if starts_as_number(text) or words & _PEOPLE else _role(words, unit)
        if text.casefold() in by_text:
            role, doubt = by_text[text.casefold()], -1
        elif role in chosen:
            role = None
        headings.append(Heading(place, text[:80], words, unit, role, doubt))
    return headings


def _role(words: frozenset[str], unit: str) -> tuple[str | None, int]:
    if words & _MEANS:
        return "count", 0
    if words & _PLANNED and not words - _PLANNED - _STOP - _FILLER - {"flag", "or", "y", "n"} and not unit:
        return "planned", 0
    if role := _time_role(words, unit):
        is_vague = role == "start" and not words & (_START | _FROM)
        return (None, 0) if words & _OTHER_TIMES else (role, len(words - _TIME_WORDS) + _VAGUE * is_vague)
    others = words - _REASON - _BESIDE_REASON - _CODES - _STOP - _FILLER - _STATION - _MACHINE
    for role, own in (
        ("category", _CATEGORY),
        ("reason", _REASON if all(map(str.isdigit, others)) else frozenset()),
        ("station", _STATION),
        ("machine", _MACHINE),
    ):
        if words & own and not words & {"comment", "comments", "note", "notes", "remarks"}:
            return role, len(words - own - _STOP - {"name", "downtime", "root"}) + len(words & _CODES)
    if {"work", "center"} <= words or {"work", "centre"} <= words:
        return "station", 0
    return "count" if words & _COUNT else None, 0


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
    """How much a row looks like a log's headings; 0 if it does not."""
    roles = {heading.role for heading in headings} - {None}
    return len(roles) + 1 if len(headings) > 1 and roles & {"start", "end", "duration"} else 0


def check_chosen(where: str, headings: Sequence[Heading], chosen: Mapping[str, str]) -> None:
    for role, text in chosen.items():
        if role not in ROLES:
            raise ScenarioError(f'--column: "{role}" is not a role: {suggestion(role, ROLES)}')
        if text and not any(heading.role == role for heading in headings):
            raise ScenarioError(f'{where}: has no column "{text}" for the {role}: it has {listed(headings)}')


def time_columns(where: str, headings: Sequence[Heading], chosen: Mapping[str, str]) -> dict[str, Heading]:
    counts = [own for own in headings if own.role == "count"]
    if counts and not any(own.role in ("start", "date", "stop", "stop_date") for own in headings):
        raise ScenarioError(f"{where}: {listed(counts)} makes this a summary: give a log with one row a stop")
    found: dict[str, Heading] = {}
    for role in ("date", "start", "end_date", "end", "duration", "stop", "stop_date"):
        own = sorted((heading for heading in headings if heading.role == role), key=lambda own: own.doubt)
        rivals = [other for other in own if other.doubt == own[0].doubt and other.words != own[0].words]
        if rivals and role in ("start", "end", "duration"):
            raise ScenarioError(
                f"{where}: {listed([own[0], *rivals])} could each be a stop's {role}: choose one, as in "
                f'--column "{role}={own[0].text}"'
            )
        found |= {role: own[0]} if own else {}
    # Beside a start, "Stop time" is the end. Otherwise it is when the station stopped.
    has_start = "start" in found and found["start"].doubt < _VAGUE
    sides = {"stop": "end", "stop_date": "end_date"} if has_start else {"stop": "start", "stop_date": "date"}
    for either, role in sides.items():
        if (heading := found.pop(either, None)) and role not in chosen and not (has_start and role in found):
            found[role] = heading
    for date, time in (("date", "start"), ("end_date", "end")):
        if date in found and time not in found and time not in chosen:
            found[time] = found.pop(date)
    if "duration" not in found and not {"start", "end"} <= found.keys():
        raise ScenarioError(
            f"{where}: needs a start with an end or a duration, and has {listed(headings)}: name them, as "
            'in --column "start=HEADING" --column "duration=HEADING"'
        )
    return found


def listed(headings: Sequence[Heading]) -> str:
    return ", ".join(f'"{heading.text}"' for heading in headings[:30])
