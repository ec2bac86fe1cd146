"""The draws one at a time, for the salabim model."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice

from ...model.times import Law
from ..jit import Floats
from . import laws
from .laws import Laws, gap, is_scrap, product_of, stream_key
from .sampling import LONGEST_DRAW, draw_one

GOOD, SCRAP, REWORK = range(3)


class _Events:
    """Events that come after random amounts of something: cycles, or ticks of work."""

    def __init__(self, scale: float, key: int) -> None:
        self._gaps = map(partial(gap, scale, key), count())
        self.due = next(self._gaps)

    def events_by(self, amount: int) -> int:
        events = 0
        while self.due <= amount:
            self.due += next(self._gaps)
            events += 1
        return events


def _law_at(table: Floats, at: int) -> tuple[int, int, bool]:
    """Its place, its mean, and whether it is fixed."""
    return at, int(table[at - 1]), bool(table[at] == Law.FIXED)


class Dice:
    """One machine's draws. Times are in ticks."""

    def __init__(self, line: Laws, seed: int, replication: int, station: int, machine: int) -> None:
        own, table = line.stations[station], line.table
        key: Callable[[int], int] = partial(stream_key, seed, replication, station, machine)

        def times(at: int, purpose: int) -> Iterator[int]:
            return map(partial(draw_one, table, int(at), key(purpose)), count())

        self.changeovers = times(own["changeover"], laws.CHANGE)
        self.products = map(partial(product_of, table, key(laws.PRODUCT)), count())
        self._draw_cycle = partial(draw_one, table)
        self._cycle_key, self._cycles, self._worked = key(laws.CYCLE), 0, 0
        self._cycle_laws = [_law_at(table, int(at)) for at in table[own["cycles"] :][: int(table[1])]]
        self._rework_law = _law_at(table, int(own["rework"])) if own["rework"] else None
        self._clearings, self._repairs = times(own["clear"], laws.CLEAR), times(own["repair"], laws.REPAIR)
        self._jams = _Events(own["jam_scale"], key(laws.JAM_GAP))
        self._failures = _Events(own["failure_scale"], key(laws.FAILURE_GAP))
        self._faults = _Events(own["fault_scale"], key(laws.FAULT_GAP))
        self._scraps = map(partial(is_scrap, own["scrap_share"], key(laws.FAULT)), count())

    def cycle(self, product: int, is_rework: bool) -> tuple[int, int, int, int]:
        """The next cycle's time and its mean, the time of its stops, and its outcome."""
        at, mean, is_fixed = (is_rework and self._rework_law) or self._cycle_laws[product]
        time = (mean if is_fixed else self._draw_cycle(at, self._cycle_key, self._cycles)) or 1
        self._cycles += 1
        self._worked += time
        stop, outcome = 0, GOOD
        if self._jams.due == self._cycles and self._jams.events_by(self._cycles):
            stop = next(self._clearings)
        if self._failures.due <= self._worked:
            repairs = islice(self._repairs, self._failures.events_by(self._worked))
            stop = min(stop + sum(repairs), LONGEST_DRAW)
        if self._faults.due == self._cycles and self._faults.events_by(self._cycles):
            outcome = SCRAP if next(self._scraps) else REWORK
        return time, mean, stop, outcome
