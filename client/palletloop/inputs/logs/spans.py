"""When each stop began and how long it lasted, from whichever columns the log has."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...domain.errors import ScenarioError
from ..grid import Cell
from ..numbers import Mark
from .choices import LogChoices
from .columns import Heading
from .ledger import Ledger
from .lengths import UNREADABLE, read_lengths, tick_of
from .moments import DAY, Moments, read_moments

_LONGEST = 1e7  # seconds; the service's limit
_MOST_DISAGREEING = 0.2


class Spans(NamedTuple):
    starts: np.ndarray  # seconds since 1970 by the log's usual clock; NaN without a date and a time of day
    lengths: np.ndarray
    days: np.ndarray  # the midnight before each start, where that is known
    notes: list[str]


def read_spans(
    where: str,
    headings: Mapping[str, Heading],
    cells: Mapping[str, list[Cell]],
    mark: Mark,
    choices: LogChoices,
    ledger: Ledger,
) -> Spans:
    """Drops the rows that give no length."""
    timed = {role: cells[role] for role in ("date", "start", "end_date", "end") if role in cells}
    moments, nothing = read_moments(where, timed, choices.dates), np.full(len(ledger.rows), math.nan)
    absent = Moments(nothing, nothing, nothing, nothing > 0, nothing > 0)
    date, start, end_date, end = (moments.get(role, absent) for role in ("date", "start", "end_date", "end"))
    notes = []
    if differing := (np.abs(date.midnight - start.midnight) > 0)[ledger.is_used].sum():
        notes.append(
            f'"{headings["date"].text}" differs from the date in "{headings["start"].text}" in {differing:,} '
            f'rows. "{headings["start"].text}" was read.'
        )
    if "duration" not in headings and (own := _dates_alone(headings, moments, ledger)):
        raise ScenarioError(
            f'{where}: "{own}" holds dates with no times of day, so a stop has no length: export the times '
            'too, or name their columns, as in --column "start=HEADING" --column "end=HEADING"'
        )
    starts, ends, lengths = _between(start, date, end, end_date)
    is_unreadable = start.is_unreadable | end.is_unreadable | date.is_unreadable | end_date.is_unreadable
    if heading := headings.get("duration"):
        given = read_lengths(where, heading, cells["duration"], mark, choices.duration_unit, lengths)
        is_unreadable |= given == UNREADABLE
        given[given == UNREADABLE] = math.nan
        lengths = _reconciled(where, heading, given, lengths, ledger, notes)
        starts = np.where(np.isnan(starts), ends - lengths, starts)
    is_unknown, lengths = np.isnan(lengths), lengths.round(3)
    ledger.drop(is_unknown & is_unreadable, "a time or duration that cannot be read", is_fault=True)
    ledger.drop(is_unknown & np.isnan(start.clock) & np.isfinite(end.clock), "no start", is_fault=True)
    ledger.drop(is_unknown, "never closed: no end or duration", is_fault=True)
    ledger.drop(lengths < 0, "ends before it starts", is_fault=True)
    ledger.drop(lengths == 0, "lasted no time")
    ledger.drop(lengths > (choices.longest_stop or math.inf), "longer than --longest-stop")
    ledger.drop(lengths > _LONGEST, f"longer than {_LONGEST / DAY:.0f} days", is_fault=True)
    days = np.floor(starts / DAY) * DAY
    if np.mean(starts == days) > 0.5:  # these are dates alone
        starts = nothing
    return Spans(starts, lengths, days, notes)


def _dates_alone(
    headings: Mapping[str, Heading], moments: Mapping[str, Moments], ledger: Ledger
) -> str | None:
    """The heading of a start or an end that is mostly at midnight, as a spreadsheet holds a bare date."""
    for role in ("start", "end"):
        is_dated = np.isfinite(moments[role].midnight) & ledger.is_used
        if (moments[role].clock[is_dated] > 0).sum() < is_dated.sum() / 4:
            return headings[role].text
    return None


def _between(
    start: Moments, date: Moments, end: Moments, end_date: Moments
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The starts, the ends, and the seconds between them. A cell's own date wins over a column of dates."""
    offsets = np.concatenate([start.offset, end.offset])
    usual = np.sort(known)[len(known) // 2] if len(known := offsets[np.isfinite(offsets)]) else 0

    def clock(own: Moments) -> np.ndarray:
        at_midnight = np.isnan(own.clock) & np.isfinite(own.midnight)
        return np.asarray(np.where(at_midnight, 0, own.clock) - np.nan_to_num(own.offset - usual))

    def midnight(own: Moments, dates: Moments) -> np.ndarray:
        return np.where(np.isnan(own.midnight), dates.midnight, own.midnight)

    start_clock, end_clock = clock(start), clock(end)
    end_clock[end.is_stub & (end.clock == 0) & np.isfinite(start.midnight)] = math.nan  # a stop still open
    starts, ends = midnight(start, date) + start_clock, midnight(end, end_date) + end_clock
    # With no date, an end before its start is on the next day, unless that makes over half a day of it.
    by_clock = end_clock - start_clock
    by_clock[by_clock <= -DAY / 2] += DAY
    by_clock[end_date.is_unreadable | (date.is_unreadable & np.isfinite(ends))] = math.nan
    return starts, ends, np.where(np.isnan(ends - starts), by_clock, ends - starts)


def _reconciled(
    where: str, heading: Heading, given: np.ndarray, spans: np.ndarray, ledger: Ledger, notes: list[str]
) -> np.ndarray:
    """Where they disagree the duration wins: it survives a mistyped date, a night off and a clock change."""
    given_tick, span_tick = tick_of(given), tick_of(spans)
    has_both = np.isfinite(given - spans) & ledger.is_used
    disagrees = has_both & (np.abs(given - spans) > max(given_tick, span_tick, 1) * 1.001 + 0.01 * given)
    if count := disagrees.sum():
        first = ledger.rows[disagrees][0]
        cause = f'"{heading.text}" is not the time from start to end in {count:,} rows, first in row {first}'
        if count > max(2, _MOST_DISAGREEING * has_both.sum()):
            raise ScenarioError(
                f"{where}: {cause}: correct its unit with --duration-unit, or leave one out with "
                "--column duration= or --column end="
            )
        notes.append(f"{cause}. It was read as given; --column duration= reads start and end.")
    is_span_finer = has_both & ~disagrees & (span_tick < given_tick)
    return np.where(np.isnan(given) | is_span_finer, spans, given)
