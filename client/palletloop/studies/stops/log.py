"""From a log's rows to each station's unplanned stops, with an account of every row."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...domain.errors import ScenarioError
from ...domain.fit import Log, Loss
from ...domain.line import Team
from ...domain.notes import Note, messages
from ...domain.wording import note, spell
from ...inputs.logs.choices import ROLES, LogChoices
from ...inputs.logs.labels import Labels
from ...inputs.logs.ledger import Ledger
from ...inputs.logs.lengths import tick_of
from ...inputs.logs.moments import DAY, EPOCH
from ...inputs.logs.names import Names, first_kind, plain
from ...inputs.logs.reader import Rows, read_rows
from . import overlaps
from .off_hours import WHOLE_LINE, OffHours, drop_outside

_MOST_FAULTY, _NOTABLY_FAULTY = 0.25, 0.02  # shares of the stops
_HOUR, _SHIFT = 3600, 8 * 3600
_LONGEST = 1e7  # seconds; the service's limit
_MOST_REASONS = 12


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
    rows, ledger = read_rows(file, names, choices)
    if rows is None or ledger.errors:
        raise ScenarioError(*ledger.errors)
    headings, labels, spans = rows.headings, rows.labels, rows.spans
    places = labels["station"].by_row(match.place if match else -1 for match in rows.matches)
    machine_of = _machines(rows)
    off_hours = _off_hours(rows, places, machine_of, names, choices)
    _drop_unusable(rows, off_hours, choices, ledger)
    tick, start_tick = tick_of(spans.lengths[ledger.is_used]), tick_of(spans.starts[ledger.is_used])
    slack, clock_tick = overlaps.slack_for(tick, start_tick, rows.has_changes), max(tick, start_tick)
    stops = overlaps.merge_stops(spans, places, machine_of, names, slack, ledger)
    days = spans.days[np.isfinite(spans.days)]
    lengths = off_hours.working(spans.starts, stops.lengths)
    added = off_hours.working(spans.starts + spans.lengths - stops.added, stops.added)
    _tell_of_cuts((stops.lengths - lengths)[ledger.is_used], ledger)
    _warn_of_long_stops(spans.starts, lengths, bool(choices.shifts), ledger)
    _warn_of_gaps(days, ledger)
    _warn_of_coarse_clock(clock_tick, lengths[ledger.is_used].mean(), ledger)
    waits = overlaps.waits_by_row(spans.starts, stops.lengths, places, crew, teams, clock_tick, ledger)
    clearing = off_hours.working(spans.starts + waits.seconds, stops.lengths - waits.seconds).round(3)
    return Log(
        name=str(ledger.place.file),
        columns={role: headings[role].text for role in ROLES if role in headings},
        rows=ledger.account(),
        period=(_date(days.min()), _date(days.max())) if len(days) else None,
        resolution=tick,
        crew=waits.crew,
        waited=float(off_hours.working(spans.starts, waits.seconds).sum()),
        by_station=_losses(Labels(list(stations), places), added, ledger.is_used, most=len(stations)),
        by_reason=_losses_by_reason(labels, added, ledger.is_used),
        notes=messages(ledger.notes),
        all_notes=tuple(ledger.notes),
        reading=rows.reading,
        durations=tuple(
            tuple(clearing[ledger.is_used & (places == place)].tolist()) for place in range(len(stations))
        ),
    )


def errors_in_log(
    file: object, stations: Sequence[str], machines: Sequence[int], choices: LogChoices
) -> tuple[Note, ...]:
    """Return all that is wrong with a log. With no `stations`, its names are not checked."""
    _, ledger = read_rows(file, Names(stations, machines, choices.match), choices)
    return ledger.errors


def _off_hours(
    rows: Rows, places: np.ndarray, machine_of: np.ndarray, names: Names, choices: LogChoices
) -> OffHours:
    """Return the hours off. A planned row holds for its machine, or for all if it is at no station."""
    is_shared = np.take(names.machines, places) > 1
    machines = np.where(is_shared, machine_of, 0) * len(names.stations) + places
    machines[places < 0] = WHOLE_LINE
    is_planned, stations = rows.is_planned, rows.labels["station"]
    if choices.skip_unmatched:  # then other names may be those of another line
        is_whole_line = stations.by_row(bool(first_kind(text, "whole_line")) for text in stations.texts)
        is_planned = is_planned & ((places >= 0) | is_whole_line)
    return OffHours(rows.spans, choices.shifts, is_planned, machines)


def _drop_unusable(rows: Rows, off_hours: OffHours, choices: LogChoices, ledger: Ledger) -> None:
    """Drop the stops that lie outside the shifts or are too long. Raise if too few are left."""
    working = off_hours.working(rows.spans.starts, rows.spans.lengths)
    if choices.shifts:
        drop_outside(working, rows.spans, ledger)
    ledger.drop(working > (choices.longest_stop or np.inf), f"longer than {spell('longest_stop')}")
    ledger.drop(working > _LONGEST, f"longer than {_LONGEST / DAY:.0f} days", is_fault=True)
    _check_faults(ledger)
    if ledger.errors:
        raise ScenarioError(*ledger.errors)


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


def _machines(rows: Rows) -> np.ndarray:
    """Return a number for each row, alike for the rows that name the same machine of their station."""
    machines = rows.labels.get("machine")
    if machines and any(machines.texts):
        return machines.alike(map(plain, machines.texts))
    return rows.labels["station"].alike(match.machine if match else "" for match in rows.matches)


def _tell_of_cuts(cuts: np.ndarray, ledger: Ledger) -> None:
    if count := int((cuts > 0.01).sum()):
        ledger.add(note("log-off-hours-cut", ledger.place, count=count, seconds=float(cuts.sum())))


def _warn_of_long_stops(starts: np.ndarray, lengths: np.ndarray, has_shifts: bool, ledger: Ledger) -> None:
    """Warn of stops longer than a shift, and of those that span 01:00 to 04:00 if none begins then."""
    is_long = lengths > _SHIFT
    after_one = (starts - _HOUR) % DAY
    if not has_shifts and not (after_one[ledger.is_used] < 3 * _HOUR).any():
        is_long |= after_one + lengths >= DAY + 3 * _HOUR
    is_long &= ledger.is_used
    if not is_long.any():
        return
    longest = np.argmax(np.where(is_long, lengths, 0))
    ledger.add(
        note(
            "log-long-stops-in-shifts" if has_shifts else "log-long-stops",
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
