"""Cuts out of stops the time that the line did not work: outside its shifts, or in the log's planned rows."""

import numpy as np

from ...domain.notes import Place
from ...domain.wording import note
from ...inputs.logs.ledger import Ledger
from ...inputs.logs.moments import DAY
from ...inputs.logs.shifts import Shifts
from ...inputs.logs.spans import Spans

WHOLE_LINE = -1  # in place of a machine
_WEEK, _FIRST_MONDAY = 7 * DAY, 4 * DAY
_NOTABLY_OUTSIDE = 0.02  # of the stops
_MILLISECOND = 1e-3


class OffHours:
    """A spell is a row of an array: its start and its end. `machines` has a number for each log row."""

    def __init__(self, spans: Spans, shifts: Shifts, is_planned: np.ndarray, machines: np.ndarray) -> None:
        starts, lengths = spans.starts, spans.lengths
        is_timed = np.isfinite(starts) & (lengths > 0)
        self._machines, self._is_cut = machines, is_timed & ~spans.is_net
        self._nights = np.empty((0, 2))
        if shifts and is_timed.any():
            self._nights = _between(shifts, starts[is_timed].min(), (starts + lengths)[is_timed].max())
        planned = np.flatnonzero(is_planned & is_timed)
        self._planned = np.column_stack([starts[planned], starts[planned] + lengths[planned]])
        self._planned_at = machines[planned]
        # A stop that lies wholly in planned time shows that its machine ran then.
        self._ignores_plan = np.zeros_like(is_timed)
        if len(planned):
            self._ignores_plan = self.working(starts, lengths) < _MILLISECOND

    def working(self, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """Return how much of a span, one for each row of the log, the row's machine should have worked."""
        if not (len(self._nights) or len(self._planned)):
            return lengths
        off = _covered(self._nights, starts, lengths)
        for machine in np.unique(self._machines[self._is_cut]):
            planned = self._planned[np.isin(self._planned_at, (machine, WHOLE_LINE))]
            if len(planned):
                rows = (self._machines == machine) & ~self._ignores_plan
                off[rows] = _covered(np.vstack([self._nights, planned]), starts[rows], lengths[rows])
        return np.where(self._is_cut, (lengths - off).round(3).clip(0), lengths)


def drop_outside(working: np.ndarray, spans: Spans, ledger: Ledger) -> None:
    """Drop the stops that lie wholly outside the shifts, with a warning if they are more than a few."""
    if not np.isfinite(spans.starts).any():
        ledger.add(note("shifts-without-times", Place(setting="shifts")))
    is_outside = ledger.is_used & (working < _MILLISECOND)
    if is_outside.sum() > _NOTABLY_OUTSIDE * ledger.is_used.sum():
        ledger.add(note("log-stops-outside-shifts", ledger.place, count=int(is_outside.sum())))
    ledger.drop(is_outside, "outside the shifts")


def _between(shifts: Shifts, first: float, last: float) -> np.ndarray:
    """Return the spells between the shifts, in the weeks from one moment to another."""
    mondays = _FIRST_MONDAY + _WEEK * np.arange(first // _WEEK - 2, last // _WEEK + 2)
    worked = _joined((mondays[:, None, None] + np.array(shifts)).reshape(-1, 2))
    return np.asarray(worked.ravel()[1:-1].reshape(-1, 2))


def _joined(spells: np.ndarray) -> np.ndarray:
    """Return the spells in order, with those that touch or overlap as one."""
    starts, ends = spells[np.argsort(spells[:, 0])].T
    ends = np.maximum.accumulate(ends)
    is_gap = starts[1:] > ends[:-1]
    return np.column_stack([starts[np.r_[True, is_gap]], ends[np.r_[is_gap, True]]])


def _covered(spells: np.ndarray, starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Return how many seconds of each span lie in the spells."""
    if not len(spells):
        return np.zeros_like(lengths)
    spells = _joined(spells)
    edges, so_far = spells.ravel(), np.r_[0, np.diff(spells).cumsum()].repeat(2)[1:-1]
    return np.asarray(np.interp(starts + lengths, edges, so_far) - np.interp(starts, edges, so_far))
