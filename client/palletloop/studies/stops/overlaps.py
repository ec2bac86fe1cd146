"""Stops that overlap: at one machine they are one stop, and at several they may have waited for the crew."""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...domain.line import Team
from ...domain.wording import note
from ...inputs.logs.ledger import Ledger
from ...inputs.logs.names import Names
from ...inputs.logs.spans import Spans

_MOST_CONTRADICTED = 0.1  # of the stops that would have waited; logs have slips
_EVIDENCE = 20_000  # stops
_MILLISECOND = 1e-3


class Merged(NamedTuple):
    """Each array has a value for each row. One that was merged into an earlier one is not `is_first`."""

    is_first: np.ndarray
    added: np.ndarray  # seconds that no earlier row of its stop covers
    lengths: np.ndarray  # of its whole stop


def merge_stops(
    spans: Spans, places: np.ndarray, machine_of: np.ndarray, names: Names, slack: float, ledger: Ledger
) -> Merged:
    """Merge the rows that overlap at one machine. `places` gives each row's station."""
    added = np.where(ledger.is_used, spans.lengths, 0)
    stops = Merged(is_first=np.ones(len(added), bool), added=added, lengths=added.copy())
    is_timed = ledger.is_used & np.isfinite(spans.starts)
    for place, (station, count) in enumerate(zip(names.stations, names.machines, strict=True)):
        rows = np.flatnonzero(is_timed & (places == place))
        machines = machine_of[rows] if count > 1 else np.zeros_like(rows)
        named = np.unique(machines)
        is_untold = count > 1 and len(named) == 1
        if is_untold:
            ledger.add(note("log-machines-not-told", ledger.place, station=station, machines=count))
        elif len(named) > count:
            ledger.add(
                note(
                    "log-names-more-machines", ledger.place, station=station, named=len(named), machines=count
                )
            )
        for machine in named:
            machine_rows = rows[machines == machine]
            merged = merge(
                spans.starts[machine_rows], spans.lengths[machine_rows], np.inf if is_untold else slack
            )
            stops.is_first[machine_rows], stops.added[machine_rows], stops.lengths[machine_rows] = merged
    ledger.merge(~stops.is_first, "repeats or overlaps another stop of its machine")
    return stops


def slack_for(tick: float, start_tick: float, has_changes: bool) -> float:
    """Return by how much two rows must overlap to be one stop, given the grids of lengths and of starts."""
    if start_tick > max(tick, 1) and not has_changes:
        return start_tick  # the starts are rounded, so stops that followed each other seem to overlap
    if max(tick, start_tick) <= 1 or has_changes:
        return -_MILLISECOND  # a row that starts as another ends goes on with it, under a new shift or reason
    return _MILLISECOND


def merge(starts: np.ndarray, lengths: np.ndarray, slack: float) -> Merged:
    """Merge one machine's rows. Two are one stop if they overlap by more than `slack`, or are the same."""
    order = np.lexsort((-lengths, starts))
    starts, lengths = starts[order], lengths[order]
    ends = starts + lengths
    covered = np.concatenate([[-np.inf], np.maximum.accumulate(ends)[:-1]])
    is_repeat = np.concatenate([[False], (np.diff(starts) == 0) & (np.diff(lengths) == 0)])
    is_first = (covered - starts <= slack) & ~is_repeat
    added = np.where(is_first, lengths, (ends - covered).clip(0) * ~is_repeat)
    stops, back = is_first.cumsum() - 1, np.argsort(order)
    return Merged(is_first[back], added[back], np.bincount(stops, added)[stops][back])


class Waits(NamedTuple):
    crew: int | None  # that the log bears out; None if it cannot tell
    seconds: np.ndarray  # for each stop


def waits_by_row(
    starts: np.ndarray,
    lengths: np.ndarray,
    places: np.ndarray,
    crew: int,
    teams: Sequence[Team],
    tick: float,
    ledger: Ledger,
) -> Waits:
    """Return each row's wait for a technician, or for the one of the `teams` that clears its station's stops.

    A row that is not used, or has no start, has none.
    """
    seconds, is_timed = np.zeros(len(starts)), ledger.is_used & np.isfinite(starts)
    if is_timed.sum() < ledger.is_used.sum() / 2:
        return Waits(None, seconds)
    if undated := int((ledger.is_used & ~is_timed).sum()):
        ledger.add(note("log-stops-undated", ledger.place, count=undated))
    tick, left = tick + _MILLISECOND, is_timed.copy()
    for team in teams:
        rows = is_timed & np.isin(places, [station.place for station in team.stations])
        left &= ~rows
        found, seconds[rows] = waits(starts[rows], lengths[rows], team.size, tick)
        if found != team.size:
            ledger.add(
                note("log-shows-larger-team", ledger.place, name=team.name, found=found, size=team.size)
            )
    found, seconds[left] = waits(starts[left], lengths[left], crew, tick)
    return Waits(found, seconds)


def waits(starts: np.ndarray, lengths: np.ndarray, crew: int, tick: float) -> Waits:
    """Return how long each stop waited, if calls were served in turn by `crew` technicians.

    A stop that ended before anyone was free shows more people at work. The crew is raised until few do.
    """
    order = np.lexsort((lengths, starts))
    starts, ends = starts[order], (starts + lengths)[order]
    first_starts, first_ends = starts[:_EVIDENCE], ends[:_EVIDENCE]
    while True:
        free = _first_free(first_ends, crew)
        waited, contradicted = (free > first_starts + tick).sum(), (free > first_ends + tick).sum()
        if contradicted <= max(1, _MOST_CONTRADICTED * waited):
            break
        crew += 1
    free = _first_free(ends, crew)
    seconds = np.where(free > ends + tick, 0, free.clip(starts, ends) - starts)
    return Waits(crew, seconds[np.argsort(order)])


def _first_free(ends: np.ndarray, crew: int) -> np.ndarray:
    """Return when, for each stop in turn, someone has finished with the earlier ones."""
    busy_until = [-np.inf] * crew
    free = []
    for end in ends.tolist():
        free.append(busy_until[0])
        heapq.heappushpop(busy_until, end)
    return np.array(free)
