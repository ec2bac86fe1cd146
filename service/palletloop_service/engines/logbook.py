"""The record that a salabim station keeps of its time. Unlike a monitor, it does not grow with the run."""

from collections import Counter

from .tally import STARVED, STATES, Tally, Watch, empty_tally


class Logbook:
    def __init__(self, watch: Watch, is_last: bool) -> None:
        self.watch = watch
        self.warmup, self.length = watch.warmup, watch.length
        self.batch = watch.batch if is_last else 0
        self.state, self.since = STARVED, watch.warmup
        self.times = [0] * len(STATES)
        self.early_departures = self.departures = self.stops = 0
        self.taken = self.sent = 0  # pallet-ticks from each move to the end of the run
        self.batches: Counter[int] = Counter()
        self.spans: list[tuple[int, int, int, int]] = []

    def enter(self, state: int, time: int) -> None:
        if time > self.length:
            time = self.length
        if time > self.since:
            self.times[self.state] += time - self.since
            if self.watch.spans:
                self.spans.append((self.since, time, self.state, self.departures))
            self.since = time
        self.state = state

    def call_operator(self, now: int) -> None:
        self.stops += now > self.warmup

    def take_pallet(self, now: int) -> None:
        self.taken += self.length - (now if now > self.warmup else self.warmup)

    def depart(self, now: int) -> None:
        self.departures += 1
        if now > self.warmup:
            self.sent += self.length - now
        else:
            self.sent += self.length - self.warmup
            self.early_departures += 1
        if self.batch:
            self.batches[(now - 1) // self.batch] += 1

    @staticmethod
    def tally(logs: list["Logbook"], dealt: list[int]) -> Tally:
        watch = logs[0].watch
        tally = empty_tally(len(logs), watch)
        spans = []
        for number, log in enumerate(logs):
            log.enter(STARVED, watch.length)
            tally.departures[:, number] = log.early_departures, log.departures
            tally.times[number] = log.times
            tally.stops[number] = log.stops
            arrived = dealt[number] * (watch.length - watch.warmup) + logs[number - 1].sent
            tally.content[number] = arrived - log.taken
            spans += [(number, *span) for span in log.spans]
        tally.batches[:] = [logs[-1].batches[batch] for batch in range(len(tally.batches))]
        tally.span_count[0] = len(spans)
        if spans:
            tally.spans[: len(spans)] = spans[: watch.spans]
        return tally
