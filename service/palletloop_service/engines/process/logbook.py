"""Keeps the salabim model's records. Unlike monitors, they do not grow with the run."""

import numpy as np

from .. import tally
from ..draws.dice import GOOD, SCRAP
from ..tally import EMPTY, QUEUED, STARVED, STORED, Span, Tally, Watch, no_batches
from .conveyor import Buffer, Pallet, Supply
from .teams import Job, Team


class Logbook:
    """Keeps the counts and spans of one replication."""

    def __init__(self, watch: Watch, stations: int) -> None:
        self.watch, self.batches = watch, no_batches(watch)
        self.counts = [[0] * tally.FIELDS for _ in range(stations)]
        self.spans: list[Span] = []

    def note_product(self, station: int, now: int) -> None:
        self.counts[station][tally.PRODUCTS] += now > self.watch.warmup
        if self.watch.batch and (batch := (now - 1) // self.watch.batch) < len(self.batches):
            self.batches[batch] += 1

    def measured(self, start: int, end: int) -> int:
        """Return how much of this stretch lies in the measured time."""
        return max(0, min(end, self.watch.length) - max(start, self.watch.warmup))

    def note_stored(self, feeder: int, buffer: Buffer, part: Pallet, end: int) -> None:
        """Record a part's time in a feeder's buffer, once it is known."""
        start = part.arrival - buffer.travel
        self.counts[feeder][tally.CONTENT] += self.measured(start, end)
        if self.watch.spans and end > self.watch.warmup:
            until = min(end, self.watch.length)
            self.spans.append(Span(feeder, part.order, start, until, STORED, part.number, part.product))

    def note_stay(self, station: int, buffer: Buffer, pallet: Pallet, end: int) -> None:
        """Record a pallet's time in a buffer, once it is known."""
        warmup, length, _, keeps_spans = self.watch
        if end > warmup and not isinstance(buffer, Supply):
            start = pallet.arrival - buffer.travel
            stay = (end if end < length else length) - (start if start > warmup else warmup)
            self.counts[station][tally.CONTENT] += stay
            if keeps_spans:
                load = pallet.number, pallet.product
                self.spans.append(Span(station, pallet.order, start, pallet.origin, QUEUED, *load))

    def tally(self) -> Tally:
        kept = sorted(self.spans[: self.watch.spans])
        return Tally(np.array(self.counts, np.int64).T, self.batches, kept, len(self.spans))


class Timesheet:
    """Records where one machine's time goes."""

    def __init__(self, book: Logbook, station: int, machine: int) -> None:
        self.book, self.place, self.counts = book, (station, machine), book.counts[station]
        self.warmup, self.length, _, self.keeps_spans = book.watch
        self.state, self.since, self.load = STARVED, self.warmup, (-1, EMPTY)

    def enter(self, state: int, time: int) -> None:
        if time > self.length:
            time = self.length
        if time > self.since:
            self.counts[tally.TIMES + self.state] += time - self.since
            if self.keeps_spans:
                self.book.spans.append(Span(*self.place, self.since, time, self.state, *self.load))
            self.since = time
        self.state = state

    def take(self, pallet: Pallet, now: int) -> None:
        self.enter(tally.MOVING, now)
        self.load = pallet.number, pallet.product

    def begin_cycle(self, now: int, time: int, lost: int, outcome: int) -> None:
        if now > self.warmup:
            counts = self.counts
            counts[tally.CYCLES] += 1
            counts[tally.WORKED] += time
            counts[tally.LOST] += lost
            if outcome != GOOD:
                counts[tally.SCRAPPED if outcome == SCRAP else tally.REWORKED] += 1

    def note_work(self, team: Team, job: Job) -> None:
        self.counts[tally.ATTENDED] += self.book.measured(job.sets_off, job.ends)
        self.counts[tally.WORK_WALK] += self.book.measured(job.sets_off, job.arrives)
        self._trace(team, job)

    def note_stop(self, now: int, team: Team, job: Job) -> None:
        self.enter(tally.WAITING, now)
        self.enter(tally.CLEARING, job.arrives)
        self.counts[tally.STOPS] += now > self.warmup
        self.counts[tally.CLEAR_WALK] += self.book.measured(job.sets_off, job.arrives)
        self._trace(team, job)

    def _trace(self, team: Team, job: Job) -> None:
        if not (self.keeps_spans and team.is_traced):
            return
        stretches = {tally.WALKING: (job.sets_off, job.arrives), tally.ATTENDING: (job.arrives, job.ends)}
        for state, (start, end) in stretches.items():
            if self.book.measured(start, end):
                clipped = max(start, self.warmup), min(end, self.length)
                self.book.spans.append(Span(*self.place, *clipped, state, job.person, team.place))

    def depart(self, now: int) -> None:
        self.enter(STARVED, now)
        self.load = -1, EMPTY
        self.counts[tally.DEPARTURES] += 1
        self.counts[tally.EARLY] += now <= self.warmup
