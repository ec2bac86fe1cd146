"""From a log's file to each station's unplanned stops, with an account of every row."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ...domain.fit import Log, Loss
from ...domain.line import Team
from ...domain.notes import Note, Place, messages
from ...domain.wording import note
from . import overlaps
from .choices import ROLES, TIME_ROLES, LogChoices
from .columns import Heading, check_chosen, time_columns
from .labels import Labels, drop_remarks, has_few_names, match_stations, station_column
from .ledger import Ledger
from .lengths import tick_of
from .moments import DAY, EPOCH
from .names import Match, Names, key_of
from .planned import drop_planned, kind_of
from .spans import Spans, read_spans
from .table import Table, open_table

_MOST_FAULTY, _NOTABLY_FAULTY = 0.25, 0.02  # shares of the stops
_SHIFT = 8 * 3600
_MOST_REASONS = 12


class _Rows(NamedTuple):
    """What a log's cells say. The headings and the labels are by role."""

    headings: dict[str, Heading]
    labels: dict[str, Labels]
    matches: list[Match | None]  # for each text in the column of stations
    spans: Spans


def read_log(
    file: object,
    stations: Sequence[str],
    machines: Sequence[int],
    crew: int,
    choices: LogChoices,
    teams: Sequence[Team] = (),
) -> Log:
    """Return the stops in a log, or raise a ScenarioError that lists all its errors.

    Each of the `teams` clears the stops of its stations, and the `crew` those of the others.
    """
    names = Names(stations, machines, choices.match)
    rows, ledger = _read(file, names, choices)
    if rows is None or ledger.errors:
        raise ScenarioError(*ledger.errors)
    headings, labels, matches, spans = rows
    places = labels["station"].by_row(match.place if match else -1 for match in matches)
    tick, start_tick = tick_of(spans.lengths[ledger.is_used]), tick_of(spans.starts[ledger.is_used])
    slack, clock_tick = overlaps.slack_for(tick, start_tick), max(tick, start_tick)
    stops = overlaps.merge_stops(spans, places, _machines(labels, matches), names, slack, ledger)
    days = spans.days[np.isfinite(spans.days)]
    _warn_of_long_stops(stops.lengths, ledger)
    _warn_of_gaps(days, ledger)
    _warn_of_coarse_clock(clock_tick, stops.lengths[ledger.is_used].mean(), ledger)
    waits = overlaps.waits_by_row(spans.starts, stops.lengths, places, crew, teams, clock_tick, ledger)
    clearing = (stops.lengths - waits.seconds).round(3)
    return Log(
        name=str(ledger.place.file),
        columns={role: headings[role].text for role in ROLES if role in headings},
        rows=ledger.account(),
        period=(_date(days.min()), _date(days.max())) if len(days) else None,
        resolution=tick,
        crew=waits.crew,
        waited=float(waits.seconds.sum()),
        by_station=_losses(Labels(list(stations), places), stops.added, ledger.is_used, most=len(stations)),
        by_reason=_losses_by_reason(labels, stops.added, ledger.is_used),
        notes=messages(ledger.notes),
        all_notes=tuple(ledger.notes),
        durations=tuple(
            tuple(clearing[ledger.is_used & (places == place)].tolist()) for place in range(len(stations))
        ),
    )


def errors_in_log(
    file: object, stations: Sequence[str], machines: Sequence[int], choices: LogChoices
) -> tuple[Note, ...]:
    """Return all that is wrong with a log. With no `stations`, its names are not checked."""
    _, ledger = _read(file, Names(stations, machines, choices.match), choices)
    return ledger.errors


def _read(file: object, names: Names, choices: LogChoices) -> tuple[_Rows | None, Ledger]:
    """Return the rows, unless an error leaves them open, and the ledger, which holds every error."""
    errors = (*choices.errors, *names.errors)
    if not isinstance(file, str | os.PathLike):
        return None, Ledger(Place(), [note("log-not-a-file", Place(setting="log")), *errors])
    ledger = Ledger(Place(file=Path(file).name), errors)
    try:
        return _read_rows(Path(file), names, choices, ledger), ledger
    except ScenarioError as error:
        ledger.notes += error.notes
        return None, ledger


def _read_rows(path: Path, names: Names, choices: LogChoices, ledger: Ledger) -> _Rows | None:
    table = open_table(path, choices, ledger)
    headings, mark = _columns(table, names, choices.columns, ledger), table.mark
    cells, numbers, is_too_wide = table.take(headings)
    del table  # it holds the file's text
    labels = {role: Labels.of(cells.pop(role)) for role in headings if role not in TIME_ROLES}
    ledger.enter(numbers)
    ledger.drop(is_too_wide, "more cells than headings, as from a comma without quotes", is_fault=True)
    stations = labels.get("station")
    place = headings["station"].place_in(ledger.place) if stations else ledger.place
    if stations and not has_few_names(stations, place, ledger):
        stations = None
    if stations and cells:
        drop_remarks(stations, cells.values(), names, ledger)
    lacks_reasons = any(choices.columns.get(role) and role not in labels for role in ("reason", "category"))
    drop_planned(labels, headings, () if lacks_reasons else choices.planned, ledger)
    matches = []
    if stations and names.stations:
        matches = match_stations(stations, place, names, choices.skip_unmatched, ledger)
    spans = read_spans(headings, cells, mark, choices, ledger)
    if spans is None:
        return None
    _check_faults(ledger)
    return _Rows(headings, labels, matches, spans)


def _columns(table: Table, names: Names, chosen: Mapping[str, str], ledger: Ledger) -> dict[str, Heading]:
    """Return the columns to read, by role."""

    def tells_planned_stops(heading: Heading) -> bool:
        return heading.is_chosen or any(map(kind_of, Labels.of(table.sample(heading)).texts))

    check_chosen(table.headings, chosen, ledger)
    found = time_columns(table.headings, chosen, ledger)
    free = [heading for heading in table.headings if heading not in found.values()]
    is_misnamed = chosen.get("station") and not any(heading.role == "station" for heading in free)
    station = None if is_misnamed else station_column(table, names, free, ledger)
    if station:
        found["station"] = station
    for role in ("machine", "reason", "category", "planned"):
        candidates = [heading for heading in free if heading.role == role and heading != station]
        if role == "category":
            candidates = list(filter(tells_planned_stops, candidates)) or candidates
        if candidates and (role != "machine" or any(count > 1 for count in names.machines)):
            found[role] = min(candidates, key=lambda heading: heading.penalty)
    return found


def _check_faults(ledger: Ledger) -> None:
    """Add an error if many of the stops cannot be used, and a warning if more than a few."""
    faulty, usable = sum(group.count for group in ledger.faults), int(ledger.is_used.sum())
    if not usable or faulty > max(2, _MOST_FAULTY * (faulty + usable)):
        causes = "".join(f"\n  {group.why}: {group.which}" for group in ledger.groups)
        ledger.add(
            note("log-mostly-unusable", ledger.place, usable=usable, rows=len(ledger.rows), causes=causes)
        )
    elif faulty > _NOTABLY_FAULTY * (faulty + usable):
        ledger.add(note("log-stops-unusable", ledger.place, share=faulty / (faulty + usable)))


def _machines(labels: Mapping[str, Labels], matches: list[Match | None]) -> np.ndarray:
    """Return a number for each row, alike for the rows that name the same machine of their station."""
    if "machine" in labels:
        keys = [" ".join(key_of(text)) for text in labels["machine"].texts]
        if any(keys):
            return labels["machine"].by_row(np.unique(keys, return_inverse=True)[1])
    keys = [match.machine if match else "" for match in matches]
    return labels["station"].by_row(np.unique(keys, return_inverse=True)[1])


def _warn_of_long_stops(lengths: np.ndarray, ledger: Ledger) -> None:
    is_long = ledger.is_used & (lengths > _SHIFT)
    if not is_long.any():
        return
    longest = np.argmax(lengths * is_long)
    ledger.add(
        note(
            "log-long-stops",
            replace(ledger.place, row=int(ledger.rows[longest])),
            share=float(lengths[is_long].sum() / lengths[ledger.is_used].sum()),
            count=int(is_long.sum()),
            shift=_SHIFT,
            longest=float(lengths[longest]),
        )
    )


def _warn_of_coarse_clock(tick: float, mean_stop: float, ledger: Ledger) -> None:
    if tick > 1 and tick >= mean_stop / 2:
        ledger.add(note("log-clock-coarse", ledger.place, tick=tick, mean_stop=float(mean_stop)))


def _warn_of_gaps(days: np.ndarray, ledger: Ledger) -> None:
    """Warn of spells with no row. A weekend is no gap, nor is what a log with few stops would often have."""
    logged = np.unique(days)
    empty = np.diff(logged) / DAY - 1
    gaps = int(((empty > 3) & (empty * len(days) > 20 * len(logged))).sum())
    if gaps:
        after = _date(logged[np.argmax(empty)])
        ledger.add(note("log-has-gaps", ledger.place, days=int(empty.max()), after=after, count=gaps))


def _date(midnight: float) -> datetime.date:
    return EPOCH.date() + datetime.timedelta(seconds=float(midnight))


def _losses_by_reason(
    labels: Mapping[str, Labels], added: np.ndarray, is_used: np.ndarray
) -> tuple[Loss, ...]:
    if "reason" not in labels:
        return ()
    reasons = labels["reason"]
    spellings: dict[str, str] = {}
    for text, _ in reasons.among(added > 0).most_common():
        spellings.setdefault(text.casefold(), text[:80] or "No reason given")
    places = {key: place for place, key in enumerate(spellings)}
    codes = reasons.by_row(places.get(text.casefold(), -1) for text in reasons.texts)
    return _losses(Labels(list(spellings.values()), codes), added, is_used, most=_MOST_REASONS)


def _losses(labels: Labels, added: np.ndarray, is_used: np.ndarray, most: int) -> tuple[Loss, ...]:
    """Return each label's downtime: the largest first, and after `most` of them all the others as one."""
    adds_time = added > 0
    seconds = np.bincount(labels.codes[adds_time], added[adds_time], len(labels.texts))
    stops = np.bincount(labels.codes[adds_time & is_used], minlength=len(labels.texts))
    order = np.argsort(-seconds, kind="stable")
    losses = [Loss(labels.texts[place], int(stops[place]), float(seconds[place])) for place in order[:most]]
    rest = order[most:]
    if len(rest):
        losses.append(Loss(f"{len(rest):,} more", int(stops[rest].sum()), float(seconds[rest].sum())))
    return tuple(losses)
