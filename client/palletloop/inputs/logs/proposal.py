"""Chooses the columns to read, by their headings and what they hold. It asks where it is not sure."""

from collections.abc import Collection
from dataclasses import replace

from ...domain.documents import Document
from ...domain.reading import IGNORE, Reading
from ...domain.wording import note
from ..numbers import text_of
from .choices import BARE_CLOCKS, MOMENT_ROLES, MOMENT_UNITS, TIME_ROLES, LogChoices, is_time_unit
from .columns import VAGUE, Heading, texts_of
from .labels import Labels
from .ledger import Ledger
from .moments import bare_clocks
from .names import Names, plain
from .spans import gives_lengths, share_backwards
from .states import FEW, is_plain_stop, kind_of
from .table import Table

_NEARLY_ALL = 0.9  # of the rows, as a few may be mistyped
Found = dict[str, Heading]  # by role


def choose_columns(table: Table, names: Names, choices: LogChoices, ledger: Ledger) -> tuple[Found, bool]:
    """Return the columns to read, and whether each row is a change of state. No other column is quoted."""
    ledger.notes += choices.overrules(table.sheet).misfits(str(ledger.place.file), [table.sheet])
    found, unsettled = _time_columns(table.headings, choices.roles_told(table.sheet), ledger)
    free = [heading for heading in table.headings if heading not in found.values()]
    station = None if "station" in unsettled else _station_column(table, names, free)
    if station:
        found["station"] = station
        free.remove(station)
    for role in ("machine", "reason", "planned"):
        if candidates := [heading for heading in free if heading.role == role]:
            found[role] = min(candidates, key=lambda heading: heading.penalty)
    if not gives_lengths(found):  # then a row can only say which state begins
        free = [heading for heading in free if heading.is_chosen or not heading.has("earlier")]
    if category := _category_column(table, free, choices):
        found["category"] = category
    labelled = {heading for role, heading in found.items() if role != "machine"}  # that may yet be unused
    free = [heading for heading in free if heading not in labelled and not heading.is_chosen]
    if names.stations and not (station or choices.station or "station" in unsettled):
        _ask_for_station(table, free, names, ledger)
    has_changes = False
    if not gives_lengths({*found, *unsettled}):  # an unsettled role has its error already
        has_changes = _holds_changes(table, found, free)
        if not has_changes:
            _ask_for_times(table, found, free, ledger)
    if not has_changes and all(count == 1 for count in names.machines):
        found.pop("machine", None)
    _settle_clocks(table, found, ledger)
    _settle_order(table, found, choices, ledger)
    return found, has_changes


def _time_columns(headings: list[Heading], told: dict[str, bool], ledger: Ledger) -> tuple[Found, set[str]]:
    """Return the columns that say when and for how long, and the roles that an error leaves unsettled."""
    roles = {heading.role for heading in headings}
    if "count" in roles and roles.isdisjoint(("start", "date", "stop", "stop_date")):
        counts = (heading for heading in headings if heading.role == "count")
        ledger.add(note("log-is-a-summary", ledger.place, headings=texts_of(counts)))
        return {}, {"duration"}
    found: Found = {}
    unsettled = {role for role, is_given in told.items() if is_given and role not in roles}
    for role in filter(roles.__contains__, (*TIME_ROLES, "stop", "stop_date")):
        best, *others = sorted((one for one in headings if one.role == role), key=lambda one: one.penalty)
        rivals = [other for other in others if other.penalty == best.penalty and other.words != best.words]
        if rivals and role in ("start", "end", "duration"):
            pairs = best.meaning(role) | (rivals[0].meaning(IGNORE) if best.is_chosen else {})
            texts = texts_of([best, *rivals])
            ledger.add(note("log-columns-rival", ledger.place, headings=texts, role=role, pairs=pairs))
            unsettled.add(role)
        elif best.is_chosen and best.unit and not (is_time_unit(best.unit) or best.unit in MOMENT_UNITS):
            ledger.add(note("log-unit-unknown", best.place_in(ledger.place), unit=best.unit))
            unsettled.add(role)
        else:
            found[role] = best
    # A start that has rivals still makes "Stop time" the end.
    has_start = found["start"].penalty < VAGUE if "start" in found else "start" in unsettled
    _settle_sides(found, has_start, taken={*told, *unsettled})
    return found, unsettled


def _settle_sides(found: Found, has_start: bool, taken: Collection[str]) -> None:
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


def _settle_clocks(table: Table, found: Found, ledger: Ledger) -> None:
    """Give the start and the end their way to write times with no colon, if they have one; or ask for it."""
    times = {role: found[role] for role in ("start", "end") if role in found}
    told = [heading.unit for heading in times.values() if heading.unit in BARE_CLOCKS and heading.is_chosen]
    ways, is_sure = bare_clocks(cell for heading in times.values() for cell in table.sample(heading))
    is_count = any(heading.unit in ("s", "min") for heading in times.values())  # from some moment on
    if told or (is_sure and not is_count):
        found |= {role: heading._replace(clock=(told or ways)[0]) for role, heading in times.items()}
    elif ways and "duration" not in found:
        role, heading = next(iter(times.items()))
        answers = [heading.meaning(f"{role}:{way}") for way in ways]
        ledger.add(note("log-clock-unsure", heading.place_in(ledger.place), answers=answers))


def _settle_order(table: Table, found: Found, choices: LogChoices, ledger: Ledger) -> None:
    """Swap the start and the end where a machine stops and starts again. Ask under other headings."""
    if not {"start", "end"} <= found.keys() or (found["start"].is_chosen and found["end"].is_chosen):
        return
    cells = {role: table.sample(found[role]) for role in MOMENT_ROLES if role in found}
    share = share_backwards(found, cells, choices)
    start, end = found["start"], found["end"]
    turned = {"start": end, "end": start}
    if {"date", "end_date"} <= found.keys():
        turned |= {"date": found["end_date"], "end_date": found["date"]}
    # "Stop time" may also be how long a stop lasted.
    is_stopping = end.role in ("stop", "stop_date") and (end.clock or table.holding("time", [end]))
    if share >= _NEARLY_ALL and is_stopping and not start.is_chosen:
        found |= turned
        ledger.add(note("log-stops-then-starts", ledger.place, start=end.text, end=start.text))
    elif share > 1 / 2 and "duration" not in found:
        pairs: dict[str, str] = {}
        for role, heading in turned.items():
            pairs |= heading.meaning(f"{role}:{heading.clock}".rstrip(":"))
        about = {"start": start.text, "pairs": pairs, "lengths": end.meaning("duration")}
        ledger.add(note("log-ends-before-starts", end.place_in(ledger.place), **about))


def _station_column(table: Table, names: Names, free: list[Heading]) -> Heading | None:
    """Return the column of stations. It is told by what it holds, since a plant may head it "Furnace"."""

    def evidence(heading: Heading) -> tuple[bool, bool, float, bool, bool]:
        labels = Labels.of(table.sample(heading) or [""])
        matched = labels.by_row(names.find(text) is not None for text in labels.texts).mean()
        is_named = heading.role is not None or bool(heading.words & names.words)
        is_likely = matched > (0 if is_named else 0.5)
        is_sure = heading.words <= names.words or (heading.is_plain_label and not heading.has("vague"))
        is_station = heading.role == "station" and (is_likely or is_sure)
        is_chosen = heading.is_chosen and heading.role == "station"
        return is_chosen, is_likely, matched * is_likely, is_named and (is_likely or is_sure), is_station

    candidates = {
        heading: evidence(heading)
        for heading in free
        if heading.role in ("station", "machine") or (heading.role is None and not heading.has("people"))
    }
    return max((one for one in candidates if any(candidates[one])), key=candidates.__getitem__, default=None)


def _category_column(table: Table, free: list[Heading], choices: LogChoices) -> Heading | None:
    """Return the column that best tells stops from other rows. Known words may show it under any heading."""
    named, ranks = set(map(plain, (*choices.planned, *choices.stops))), {}
    for heading in free:
        if not (heading.role == "category" or heading.is_unknown):
            continue
        texts = [text for text in Labels.of(table.sample(heading)).texts if text]
        kinds = [bool(kind_of(text, heading)) or plain(text) in named for text in texts]
        are_known = (kind or is_plain_stop(text, heading) for kind, text in zip(kinds, texts, strict=True))
        if (heading.role and (heading.is_plain_label or any(kinds))) or (any(kinds) and all(are_known)):
            ranks[heading] = heading.is_chosen, any(kinds), heading.has("state"), -heading.penalty
    return max(ranks, key=ranks.__getitem__, default=None)


def _holds_changes(table: Table, found: Found, free: list[Heading]) -> bool:
    """Return whether rows with one time each give a machine's new state, and no column may give their end."""
    states = found.get("category") or found.get("reason")
    if not (states and "start" in found) or table.holding("time", free):
        return False
    if any(kind_of(text, states) == "running" for text in Labels.of(table.sample(states)).texts):
        return True
    return states.has("state") and (states.is_chosen or not table.holding("amount", free))


def _ask_for_times(table: Table, found: Found, free: list[Heading], ledger: Ledger) -> None:
    """Add the error for a log whose stops have no length, with the columns whose cells would give one."""
    timed = [role for role in ("start", "end") if role in found and table.holding("time", [found[role]])]
    missing = [role for role in ("start", "end") if role not in timed]
    values = {heading: len(set(table.sample(heading))) for heading in free}
    bits = [heading for heading in free if set(map(text_of, table.sample(heading))) == {"0", "1"}]
    times = table.holding("time", free)
    times += [one for one in free if one.is_unknown and not one.unit and bare_clocks(table.sample(one))[1]]
    amounts = [heading for heading in table.holding("amount", free) if heading not in bits + times]
    proposed = dict(zip(missing, times, strict=False))
    states = [
        one for one in (*table.holding("text", free), *bits) if one.is_unknown and 1 < values[one] <= FEW
    ]
    if len(proposed) < len(missing) and amounts:
        proposed["duration"] = amounts[0]
    elif len(proposed) < len(missing) and "start" in (*timed, *proposed) and states:
        proposed["state"] = min(states, key=values.__getitem__)
    elif len(proposed) < len(missing):
        ledger.add(note("log-times-missing", ledger.place, headings=texts_of(table.headings)))
        return
    if "date" not in found:
        proposed |= zip(["date"], table.holding("date", free), strict=False)
    pairs = {key: role for role, heading in proposed.items() for key in heading.meaning(role)}
    candidates = texts_of(dict.fromkeys([*proposed.values(), *times, *amounts]))
    ledger.add(note("log-times-unsure", ledger.place, candidates=candidates, pairs=pairs))


def _ask_for_station(table: Table, free: list[Heading], names: Names, ledger: Ledger) -> None:
    named = [heading for heading in free if heading.role in ("station", "machine")]
    candidates = named or [heading for heading in table.holding("text", free) if heading.is_unknown]
    values: Document = {"headings": texts_of(table.headings), "first": names.stations[0]}
    if candidates:
        values |= {"candidates": texts_of(candidates), "pairs": candidates[0].meaning("station")}
    ledger.add(note("log-stations-unsure" if candidates else "log-stations-missing", ledger.place, **values))


def reading_of(table: Table, found: Found, choices: LogChoices) -> Reading:
    """Return how the columns were read, with the units and the order of dates that the user gave."""
    columns = list(table.sheet.columns)
    ignored = [(IGNORE, one) for one in table.headings if one.role == IGNORE and one.is_chosen]
    for role, heading in (*found.items(), *ignored):
        units = {"duration": choices.duration_unit or heading.unit, "start": choices.date_order(found) or ""}
        units["date"] = units["start"] if "start" in found and found["start"].clock else ""
        columns[heading.column] = replace(
            columns[heading.column],
            meaning="state" if role == "category" and heading.has("state") else role,
            unit=heading.clock or units.get(role, ""),
            by="user" if heading.is_chosen else "rule",
        )
    return Reading((replace(table.sheet, columns=tuple(columns)),))
