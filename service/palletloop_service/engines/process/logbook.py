"""Keeps the salabim model's records. Unlike monitors, they do not grow with the run."""

import numpy as np

from .. import tally
from ..draws.dice import GOOD, SCRAP
from ..tally import EMPTY, QUEUED, STARVED, Span, Tally, Watch, no_batches
from .conveyor import Pallet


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

    def note_stay(self, station: int, pallet: Pallet, start: int, end: int) -> None:
        """Record a pallet's time in a buffer, once it is known."""
        warmup, length, _, keeps_spans = self.watch
        if end > warmup:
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

    def call_operator(self, now: int) -> None:
        self.enter(tally.WAITING, now)
        self.counts[tally.STOPS] += now > self.warmup

    def depart(self, now: int) -> None:
        self.enter(STARVED, now)
        self.load = -1, EMPTY
        self.counts[tally.DEPARTURES] += 1
        self.counts[tally.EARLY] += now <= self.warmup
