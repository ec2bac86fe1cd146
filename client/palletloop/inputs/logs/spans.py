"""When each stop began and how long it lasted, from whichever columns the log has."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ...domain.notes import Place
from ...domain.reading import IGNORE
from ...domain.wording import note
from ..grid import Cell
from ..numbers import Mark
from .choices import MOMENT_ROLES, LogChoices
from .columns import Heading
from .ledger import Ledger
from .lengths import UNREADABLE, read_lengths, tick_of
from .moments import DAY, Moments, read_moments, with_colon

_MOST_DISAGREEING = 0.2
_HOUR = 3600


class Spans(NamedTuple):
    starts: np.ndarray  # seconds since 1970 by the log's usual clock; NaN without a date and a time of day
    lengths: np.ndarray
    days: np.ndarray  # the midnight before each start, where that is known
    is_net: np.ndarray  # its duration is less than the time from start to end, so hours off are out already


def gives_lengths(roles: Collection[str]) -> bool:
    """Return whether columns of these roles say how long a stop lasted."""
    return "duration" in roles or ("start" in roles and "end" in roles)


def read_spans(
    headings: Mapping[str, Heading],
    cells: dict[str, list[Cell]],
    mark: Mark,
    choices: LogChoices,
    ledger: Ledger,
    *,
    is_stranger: np.ndarray,
    machines: np.ndarray | None,
) -> Spans | None:
    """Return each row's span, and drop the rows that give none; or None after an error. It uses up `cells`.

    A row `is_stranger` if it has no station of the line. `machines` numbers those of a log of state changes.
    """
    earlier_errors = ledger.errors
    moments = _moments(headings, cells, choices, ledger)
    date, start, end_date, end = moments.values()
    if differing := int((np.abs(date.midnight - start.midnight) > 0)[ledger.is_used].sum()):
        place = headings["date"].place_in(ledger.place)
        ledger.add(note("log-date-differs", place, start=headings["start"].text, count=differing))
    starts, ends, lengths = _between(start, date, end, end_date)
    is_unreadable = start.is_unreadable | end.is_unreadable | date.is_unreadable | end_date.is_unreadable
    is_net = np.zeros_like(is_unreadable)
    if heading := headings.get("duration"):
        given = read_lengths(heading, cells["duration"], mark, choices.duration_unit, lengths, ledger)
        if given is None or ledger.errors != earlier_errors:
            return None
        is_unreadable |= given == UNREADABLE
        given[given == UNREADABLE] = math.nan
        spans, lengths = lengths, _reconciled(headings, given, lengths, ledger)
        is_net = lengths < spans - _HOUR / 4
        starts = np.where(np.isnan(starts), ends - lengths, starts)
    elif gives_lengths(headings) or machines is not None:
        _check_times_of_day(headings, moments, ledger)
    else:
        return None
    if ledger.errors != earlier_errors:
        return None
    if machines is not None:
        lengths = _until_next(starts, machines)
        ledger.drop(
            np.isnan(lengths) & np.isfinite(starts), "the last state of its machine, which has no end"
        )
        ledger.add(note("log-of-state-changes", ledger.place))
    is_unknown, lengths = np.isnan(lengths), lengths.round(3)
    ledger.drop(is_unknown & is_unreadable, "a time or duration that cannot be read", is_fault=True)
    ledger.drop(is_unknown & is_stranger, "no length and no station of the line")
    ledger.drop(is_unknown & np.isnan(start.clock) & np.isfinite(end.clock), "no start", is_fault=True)
    ledger.drop(is_unknown, "never closed: no end or duration", is_fault=True)
    ledger.drop(lengths < 0, "ends before it starts", is_fault=True)
    ledger.drop(lengths == 0, "lasted no time")
    days = np.floor(starts / DAY) * DAY
    if np.mean(starts == days) > 0.5:  # these are dates alone
        starts = np.full(len(starts), math.nan)
    return Spans(starts, lengths, days, is_net)


def share_backwards(
    headings: Mapping[str, Heading], cells: dict[str, list[Cell]], choices: LogChoices
) -> float:
    """Return the share of these rows that end before they start, among those that last any time."""
    date, start, end_date, end = _moments(headings, cells, choices, Ledger(Place(), ())).values()
    lengths = _between(start, date, end, end_date)[2]
    return float((lengths < 0).sum() / max((abs(lengths) > 0).sum(), 1))


def _moments(
    headings: Mapping[str, Heading], cells: dict[str, list[Cell]], choices: LogChoices, ledger: Ledger
) -> dict[str, Moments]:
    """Return the moments of each role, and take their texts out of `cells`: they fill most of the memory."""
    count = len(next(iter(cells.values()), ledger.rows))
    timed = {role: cells.pop(role) for role in MOMENT_ROLES if role in cells}
    for role in (role for role in timed if headings[role].clock):
        timed[role] = [with_colon(cell, headings[role].clock) for cell in timed[role]]
    moments, nothing = read_moments(timed, choices.date_order(headings), ledger), np.full(count, math.nan)
    absent = Moments(nothing, nothing, nothing, is_unreadable=nothing > 0, is_stub=nothing > 0)
    return {role: moments.get(role, absent) for role in MOMENT_ROLES}


def _until_next(starts: np.ndarray, machines: np.ndarray) -> np.ndarray:
    """Return the seconds from each row to its machine's next. Those of one moment stay in the log's order."""
    rows = np.flatnonzero(np.isfinite(starts))
    if len(rows) and starts[rows[0]] > starts[rows[-1]]:  # the newest row is first
        rows = rows[::-1]
    rows = rows[np.lexsort((starts[rows], machines[rows]))]
    lengths = np.full(len(starts), math.nan)
    lengths[rows[:-1]] = np.where(np.diff(machines[rows]) == 0, np.diff(starts[rows]), math.nan)
    return lengths


def _check_times_of_day(
    headings: Mapping[str, Heading], moments: Mapping[str, Moments], ledger: Ledger
) -> None:
    """Add an error if the start or the end is mostly at midnight, as a spreadsheet holds a bare date."""
    for role in filter(headings.__contains__, ("start", "end")):
        is_dated = np.isfinite(moments[role].midnight) & ledger.is_used
        if (moments[role].clock[is_dated] > 0).sum() < is_dated.sum() / 4:
            ledger.add(note("dates-without-times", headings[role].place_in(ledger.place)))
            return


def _between(
    start: Moments, date: Moments, end: Moments, end_date: Moments
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the starts, the ends, and the seconds between. A date in the cell wins over a column of them."""
    offsets = np.concatenate([start.offset, end.offset])
    offsets = np.sort(offsets[np.isfinite(offsets)])
    usual_offset = offsets[len(offsets) // 2] if len(offsets) else 0

    def clock(times: Moments) -> np.ndarray:
        at_midnight = np.isnan(times.clock) & np.isfinite(times.midnight)
        return np.asarray(np.where(at_midnight, 0, times.clock) - np.nan_to_num(times.offset - usual_offset))

    def midnight(times: Moments, dates: Moments) -> np.ndarray:
        return np.where(np.isnan(times.midnight), dates.midnight, times.midnight)

    start_clock, end_clock = clock(start), clock(end)
    end_clock[end.is_stub & (end.clock == 0) & np.isfinite(start.midnight)] = math.nan  # a stop still open
    starts, ends = midnight(start, date) + start_clock, midnight(end, end_date) + end_clock
    # With no date, an end before its start is on the next day, unless that makes over half a day of it.
    by_clock = end_clock - start_clock
    by_clock[by_clock <= -DAY / 2] += DAY
    by_clock[end_date.is_unreadable | (date.is_unreadable & np.isfinite(ends))] = math.nan
    return starts, ends, np.where(np.isnan(ends - starts), by_clock, ends - starts)


def _reconciled(
    headings: Mapping[str, Heading], given: np.ndarray, spans: np.ndarray, ledger: Ledger
) -> np.ndarray:
    """Return each row's length, from its `given` duration and its span from start to end.

    Where they disagree the duration wins: it survives a mistyped date, a night off and a clock change.
    """
    given_tick, span_tick = tick_of(given), tick_of(spans)
    has_both = np.isfinite(given - spans) & ledger.is_used
    disagrees = has_both & (np.abs(given - spans) > max(given_tick, span_tick, 1) * 1.001 + 0.01 * abs(given))
    if count := int(disagrees.sum()):
        is_common = count > max(2, _MOST_DISAGREEING * has_both.sum())
        code = "durations-disagree" if is_common else "some-durations-disagree"
        place = headings["duration"].place_in(ledger.place, row=int(ledger.rows[disagrees][0]))
        no_duration, no_end = headings["duration"].meaning(IGNORE), headings["end"].meaning(IGNORE)
        ledger.add(note(code, place, count=count, no_duration=no_duration, no_end=no_end))
    is_span_finer = has_both & ~disagrees & (span_tick < given_tick)
    return np.where(np.isnan(given) | is_span_finer, spans, given)
