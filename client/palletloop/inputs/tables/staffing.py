"""Tells which columns speak of people: who works a station, for how long, and what their team is like."""

import re
from collections.abc import Callable, Sequence

from ..arguments import closest
from ..numbers import starts_as_number
from .headings import Column
from .meanings import BREAKDOWNS, CYCLES, JAMS

_PEOPLE = {
    *("operators", "team", "technician", "employee", "assignee", "assigned", "operated", "manned", "staffed"),
    *("who", "associate", "assembler", "attendant", "labor", "labour", "worked", "tended", "attended", "run"),
}
_BESIDE_PEOPLE = {"name", "id", "to", "station", "machine", "group", "pool", "assignment", "work", "shared"}
_IN_OTHER_SPELLINGS = (
    *("operator", "worker", "bediener", "mitarbeiter", "werker", "operario", "operador", "opérateur"),
    *("operatore", "équipe"),
)
_A_PERSON = re.compile(r"(operator|worker|person|team|crew)[ _-]?(\d+|[a-z])", re.IGNORECASE)
_ONE_PERSON = re.compile(r"(assigned )?(operator|worker|person|employee|associate|team|crew)")
_CLEARS = re.compile(
    r"\b(cleared|repaired|fixed|maintained|serviced) by|who (clears|repairs|fixes)"
    r"|\b(maintenance|repair) (team|crew|group|technician|by)$"
)
_BY_HAND = "manual operators labor labour handling attended attendance touch hands man human"
_DOES_THE_WORK = re.compile(r"^who\b|\b(done|performed|handled|loaded) by\b")
_ABOUT_A_PERSON = "skill level grade training shift position side instruction type"
# Cells that say only whether a station has somebody.
_WHETHER = (
    {"y", "n"},
    {"x"},
    {"yes", "no", "true", "false", "manual", "human", "operator", "auto", "automatic", "robot", "machine"},
)
_YEARLY = re.compile(r"year|annu|\byr\b|\bp ?a\b|salary")
_FEWEST_NUMBERED = 3  # people, for rising numbers to be theirs and no head counts


def with_staffing(columns: list[Column], filled: Callable[[Column], list[str]]) -> list[Column]:
    """Return the columns, with keys for those that speak of people. Their times count only beside a name."""
    keys = {column.key for column in columns}
    has_stops = not keys.isdisjoint((*JAMS, *BREAKDOWNS, "availability", "unavailability"))
    columns = [_as_people(column, filled(column), has_stops) for column in columns]
    workers = [column for column in columns if column.key == "worker"]
    if not workers:
        return columns
    for other in workers[1:]:  # such as a name beside a number
        names, others = filled(workers[0]), filled(other)
        if len(set(names)) == len(set(others)) == len(set(zip(names, others, strict=False))):
            columns[columns.index(other)] = other._replace(key=None, words=("id",))
    cycles = [column for column in columns if column.key in CYCLES and not column.has(_BY_HAND)]
    columns = [_beside_workers(column, has_cycle=bool(cycles)) for column in columns]
    if any(column.key in CYCLES for column in columns) or all(one.key != "manual_time" for one in columns):
        return columns
    return [
        column._replace(key="cycle_time", words=("cycle", "time"), adds_manual_time=True)
        if column.key == "part_of_cycle" and column.has("auto automatic")
        else column
        for column in columns
    ]


def _as_people(column: Column, texts: Sequence[str], has_stops: bool) -> Column:
    heading = " ".join(column.written).lower()
    if not texts or column.unit_kind:
        return column
    is_numbered = all(map(starts_as_number, texts))
    if _CLEARS.search(heading) and not is_numbered:
        return column._replace(key="cleared_by", words=("name",))
    words = set(column.words) - _BESIDE_PEOPLE
    is_of_people = bool(words and words <= _PEOPLE and heading != "run")
    if column.key is None and not is_of_people:
        is_misspelt = closest(heading, _IN_OTHER_SPELLINGS, likeness=0.85)
        is_of_people = bool(is_misspelt or _DOES_THE_WORK.search(heading)) or all(
            map(_A_PERSON.fullmatch, texts)
        )
    if (
        column.key == "operators"
        and not any(map(starts_as_number, texts))
        and not column.has(_ABOUT_A_PERSON)
    ):
        is_of_people = True
    if column.has("responsible") and len(set(texts)) < len(texts) and not is_of_people:
        return column._replace(key="worker_flag")
    if not is_of_people:
        return column
    if column.has("technician") and has_stops:
        return column if is_numbered else column._replace(key="technicians")
    if any(answers.issuperset(map(str.lower, texts)) for answers in _WHETHER):
        return column._replace(key="worker_flag")
    key = _key_of_numbers(column, heading, texts) if is_numbered else "worker"
    return column._replace(key=key, words=("name",)) if key == "worker" else column._replace(key=key)


def _key_of_numbers(column: Column, heading: str, texts: Sequence[str]) -> str | None:
    """Return whether numbers name people, count them, or could do either."""
    if column.has("id name") or not all(re.fullmatch(r"[\d.,]+", text) for text in texts):
        return "worker"
    is_whole = all(text.isdecimal() and int(text) for text in texts)
    if not (is_whole and (_ONE_PERSON.fullmatch(heading) or column.has("assigned who"))):
        return "operators" if column.has("operators labor labour") else column.key
    numbers = [int(text) for text in texts]
    is_rising = numbers == sorted(numbers) and len(set(numbers)) >= _FEWEST_NUMBERED
    is_each_other = len(set(numbers)) == len(numbers) >= _FEWEST_NUMBERED
    return "worker" if is_rising or is_each_other or min(numbers) > 9 else "worker_or_count"


def _beside_workers(column: Column, has_cycle: bool) -> Column:
    if column.key in ("worker", "cleared_by"):
        return column
    if team_key(column, is_on_sheet_of_teams=False):
        return column._replace(key="team")
    is_time = column.key == "part_of_cycle" or (column.key == "cycle_time" and has_cycle)
    is_loading = column.has("load loading") and column.has("unload unloading")
    if is_time and (column.has(_BY_HAND) or is_loading) and not column.has("incl"):
        return column._replace(key="manual_time", words=("time",))
    return column


def team_key(column: Column, is_on_sheet_of_teams: bool) -> str | None:
    """Return the key of a team that a column gives. Among stations, its heading must say that it does."""
    heading = column.heading.lower().replace("_", " ")
    is_of_teams = is_on_sheet_of_teams or bool(re.search("team|crew", heading))
    if column.has("walk walking") and column.unit_kind in ("time", "") and not column.has("distance"):
        return "walk_time"
    if re.search(r"cost|price|wage|salary|\bpay\b|hourly", heading) or column.unit_kind == "money":
        is_of_people = column.has("operators team labor labour wage salary") and _YEARLY.search(heading)
        return "cost" if is_on_sheet_of_teams or is_of_people else None
    if column.has("min") or column.unit_kind or not is_of_teams:
        return None
    if column.has("max limit"):
        return "max_size"
    is_head_count = is_on_sheet_of_teams and column.has("operators count members") and not column.has("id")
    return "size" if column.has("size") or is_head_count else None
