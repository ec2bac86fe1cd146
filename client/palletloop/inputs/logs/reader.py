"""From a log's file to each station's unplanned stops, with an account of every row."""

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ...domain.errors import ScenarioError
from ...domain.fit import Log, Loss, lasting
from . import overlaps
from .choices import LogChoices
from .columns import ROLES, check_chosen, time_columns
from .labels import Labels, drop_planned, drop_remarks, label_columns, match_stations
from .ledger import Ledger
from .lengths import tick_of
from .moments import DAY, EPOCH
from .names import Match, Names, key_of
from .spans import Spans, read_spans
from .table import open_table

_MOST_FAULTY, _NOTABLY_FAULTY = 0.25, 0.02  # shares of the stops
_SHIFT = 8 * 3600
_MOST_NAMES, _MOST_REASONS = 5000, 12
_MILLISECOND = 1e-3


def read_log(
    path: Path, stations: Sequence[str], machines: Sequence[int], crew: int, choices: LogChoices
) -> Log:
    names, table = Names(stations, machines, choices.match), open_table(path, choices)
    where, mark, notes = table.where, table.mark, list(table.notes)
    check_chosen(where, table.headings, choices.columns)
    headings = time_columns(where, table.headings, choices.columns)
    headings |= label_columns(table, names, headings.values())
    cells, rows, is_too_wide = table.take(headings)
    del table  # it holds the file's text
    roles = ("station", "machine", "reason", "category", "planned")
    labels = {role: Labels.of(cells.pop(role)) for role in roles if role in cells}
    if len(labels["station"].texts) > _MOST_NAMES:
        raise ScenarioError(f'{where}: names over {_MOST_NAMES:,} stations: check --column "station=HEADING"')

    ledger = Ledger(rows)
    ledger.drop(is_too_wide, "more cells than headings, as from a comma without quotes", is_fault=True)
    drop_remarks(labels["station"], cells.values(), names, ledger)
    notes += drop_planned(where, labels, headings, choices, ledger)
    matches, matching_notes = match_stations(where, labels["station"], names, choices, ledger)
    spans = read_spans(where, headings, cells, mark, choices, ledger)
    del cells
    notes += matching_notes + spans.notes + _check_faults(where, ledger)

    places = labels["station"].by_row(match.place if match else -1 for match in matches)
    tick, start_tick = tick_of(spans.lengths[ledger.is_used]), tick_of(spans.starts[ledger.is_used])
    machine_of = _machines(labels, matches)
    added, lengths = _merged(spans, places, machine_of, names, _slack(tick, start_tick), ledger, notes)
    notes += _long_stops(lengths, ledger) + _gaps(spans.days)
    notes += _coarse_clock(max(tick, start_tick), lengths[ledger.is_used].mean())
    waited, found_crew = _waits(spans.starts, lengths, ledger.is_used, crew, max(tick, start_tick), notes)
    clearing, days = (lengths - waited).round(3), spans.days[np.isfinite(spans.days)]
    return Log(
        name=path.name,
        columns={role: headings[role].text for role in ROLES if role in headings},
        rows=ledger.closed(),
        period=(_date(days.min()), _date(days.max())) if len(days) else None,
        resolution=tick,
        crew=found_crew,
        waited=float(waited.sum()),
        by_station=_losses(Labels(list(stations), places), added, ledger.is_used, len(stations)),
        by_reason=_by_reason(labels, added, ledger.is_used),
        notes=tuple(notes),
        durations=tuple(
            tuple(clearing[ledger.is_used & (places == place)].tolist()) for place in range(len(stations))
        ),
    )


def _check_faults(where: str, ledger: Ledger) -> list[str]:
    faulty, sound = sum(group.count for group in ledger.faults), ledger.is_used.sum()
    if not sound or faulty > max(2, _MOST_FAULTY * (faulty + sound)):
        causes = "".join(f"\n  {group.why}: {group.which}" for group in ledger.groups)
        raise ScenarioError(
            f"{where}: only {sound:,} of its {len(ledger.rows):,} rows are usable stops. Correct the others, "
            f"or name the right columns with --column:{causes}"
        )
    if faulty <= _NOTABLY_FAULTY * (faulty + sound):
        return []
    return [
        f"{faulty / (faulty + sound):.0%} of the stops could not be used, so the fitted line stops that much "
        "less often than the plant."
    ]


def _machines(labels: Mapping[str, Labels], matches: list[Match | None]) -> np.ndarray:
    """A number for each row, alike for the rows that name the same machine of their station."""
    if "machine" in labels:
        own, keys = labels["machine"], [" ".join(key_of(text)) for text in labels["machine"].texts]
        if any(keys):
            return own.by_row(np.unique(keys, return_inverse=True)[1])
    keys = [match.machine if match else "" for match in matches]
    return labels["station"].by_row(np.unique(keys, return_inverse=True)[1])


def _slack(tick: float, start_tick: float) -> float:
    """By how much two rows must overlap to be one stop."""
    if start_tick > max(tick, 1):
        return start_tick  # the starts are rounded, so stops that followed each other seem to overlap
    # On a fine clock, a row that starts as another ends goes on with it, under a new shift or reason.
    return -_MILLISECOND if max(tick, start_tick) <= 1 else _MILLISECOND


def _merged(
    spans: Spans,
    places: np.ndarray,
    machine_of: np.ndarray,
    names: Names,
    slack: float,
    ledger: Ledger,
    notes: list[str],
) -> tuple[np.ndarray, np.ndarray]:
    """The time that each row adds, and the length of the stop that it begins."""
    added = np.where(ledger.is_used, spans.lengths, 0)
    lengths, is_merged = added.copy(), np.zeros(len(added), bool)
    is_placed = ledger.is_used & np.isfinite(spans.starts)
    for place, count in enumerate(names.machines):
        rows = np.flatnonzero(is_placed & (places == place))
        machines = machine_of[rows] * (count > 1)
        named = np.unique(machines)
        is_untold = count > 1 and len(named) == 1
        if is_untold:
            notes.append(
                f"The log does not tell the {count} machines of {names.stations[place]} apart, so stops that "
                "overlap there count as different machines'."
            )
        elif len(named) > count:
            notes.append(
                f"The log names {len(named):,} machines at {names.stations[place]}; the line has {count}."
            )
        for own in (rows[machines == machine] for machine in named):
            merged = overlaps.merge(spans.starts[own], spans.lengths[own], np.inf if is_untold else slack)
            is_merged[own], added[own], lengths[own] = ~merged.is_first, merged.added, merged.lengths
    ledger.merge(is_merged, "repeats or overlaps another stop of its machine")
    return added, lengths


def _waits(
    starts: np.ndarray, lengths: np.ndarray, is_used: np.ndarray, crew: int, tick: float, notes: list[str]
) -> tuple[np.ndarray, int | None]:
    """Each row's wait for an operator, and the crew that the log bears out; None if it cannot tell."""
    waited, is_placed = np.zeros(len(starts)), is_used & np.isfinite(starts)
    if is_placed.sum() < is_used.sum() / 2:
        return waited, None
    if unplaced := (is_used & ~is_placed).sum():
        notes.append(f"{unplaced:,} stops have no date and time that can be read, so they count in full.")
    crew, waited[is_placed] = overlaps.waits(starts[is_placed], lengths[is_placed], crew, tick + _MILLISECOND)
    return waited, crew


def _long_stops(lengths: np.ndarray, ledger: Ledger) -> list[str]:
    is_long = ledger.is_used & (lengths > _SHIFT)
    if not is_long.any():
        return []
    longest, share = np.argmax(lengths * is_long), lengths[is_long].sum() / lengths[ledger.is_used].sum()
    return [
        f"{share:.0%} of the time lost is in stops of over {lasting(_SHIFT)} ({is_long.sum():,} of them; the "
        f"longest, in row {ledger.rows[longest]}, took {lasting(lengths[longest])}). If they ran through "
        "hours when the line was off, shorten them or give --longest-stop."
    ]


def _coarse_clock(tick: float, mean_stop: float) -> list[str]:
    if tick < mean_stop / 2 or tick <= 1:
        return []
    return [
        f"The log's times are rounded to {lasting(tick)}, which is coarse for stops of {lasting(mean_stop)} "
        "on average. The fitted rate may be several per cent off: export finer times if the plant has them."
    ]


def _gaps(days: np.ndarray) -> list[str]:
    """A weekend is no gap, nor is a spell that a log with few stops would often have."""
    days = days[np.isfinite(days)]
    logged = np.unique(days)
    empty = np.diff(logged) / DAY - 1
    is_gap = (empty > 3) & (empty * len(days) > 20 * len(logged))
    if not is_gap.any():
        return []
    longest = np.argmax(empty)
    return [
        f"The log has no row for {empty[longest]:,.0f} days after {_date(logged[longest])} (gaps of over "
        f"3 days: {is_gap.sum():,}). Leave out of --made and --hours any production that was not logged."
    ]


def _date(midnight: float) -> datetime.date:
    return EPOCH.date() + datetime.timedelta(seconds=float(midnight))


def _by_reason(labels: Mapping[str, Labels], added: np.ndarray, is_used: np.ndarray) -> tuple[Loss, ...]:
    if not (reasons := labels.get("reason")):
        return ()
    spellings: dict[str, str] = {}
    for text, _ in reasons.among(added > 0).most_common():
        spellings.setdefault(text.casefold(), text[:80] or "No reason given")
    places = {key: place for place, key in enumerate(spellings)}
    codes = reasons.by_row(places.get(text.casefold(), -1) for text in reasons.texts)
    return _losses(Labels(list(spellings.values()), codes), added, is_used, _MOST_REASONS)


def _losses(labels: Labels, added: np.ndarray, is_used: np.ndarray, most: int) -> tuple[Loss, ...]:
    """The largest first, and after `most` of them all the others as one."""
    counts = added > 0
    seconds = np.bincount(labels.codes[counts], added[counts], len(labels.texts))
    stops = np.bincount(labels.codes[counts & is_used], minlength=len(labels.texts))
    order = np.argsort(-seconds, kind="stable")
    losses = [Loss(labels.texts[place], int(stops[place]), float(seconds[place])) for place in order[:most]]
    if len(rest := order[most:]):
        losses.append(Loss(f"{len(rest):,} more", int(stops[rest].sum()), float(seconds[rest].sum())))
    return tuple(losses)
