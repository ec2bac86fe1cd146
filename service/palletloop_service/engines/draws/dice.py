"""The draws one at a time, for the salabim model."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from . import laws
from .laws import Laws, gap, is_scrap, product_of, stream_key
from .sampling import LONGEST_DRAW, draw_one

GOOD, SCRAP, REWORK = range(3)


class _Countdown:
    """Events that come after random amounts of something: cycles, or ticks of work."""

    def __init__(self, scale: float, key: int) -> None:
        self._gaps = map(partial(gap, scale, key), count())
        self._left = next(self._gaps)

    def events_in(self, amount: int) -> int:
        self._left -= amount
        events = 0
        while self._left <= 0:
            self._left += next(self._gaps)
            events += 1
        return events


class Dice:
    """One machine's draws. Times are in ticks."""

    def __init__(self, line: Laws, seed: int, replication: int, station: int, machine: int) -> None:
        own, table = line.stations[station], line.table
        key: Callable[[int], int] = partial(stream_key, seed, replication, station, machine)

        def times(at: int, purpose: int) -> Iterator[int]:
            return map(partial(draw_one, table, int(at), key(purpose)), count())

        self.changeovers = times(own["changeover"], laws.CHANGE)
        self.products = map(partial(product_of, table, key(laws.PRODUCT)), count())
        self._table, self._cycle_key, self._cycles = table, key(laws.CYCLE), count()
        self._cycle_at = table[own["cycles"] :][: int(table[1])].astype(int).tolist()
        self._rework_at = int(own["rework"])
        self._clearings, self._repairs = times(own["clear"], laws.CLEAR), times(own["repair"], laws.REPAIR)
        self._jams = _Countdown(own["jam_scale"], key(laws.JAM_GAP))
        self._failures = _Countdown(own["failure_scale"], key(laws.FAILURE_GAP))
        self._faults = _Countdown(own["fault_scale"], key(laws.FAULT_GAP))
        self._scraps = map(partial(is_scrap, own["scrap_share"], key(laws.FAULT)), count())

    def cycle(self, product: int, is_rework: bool) -> tuple[int, int, int, int]:
        """The next cycle's time and its mean, the time of its stops, and its outcome."""
        at = (is_rework and self._rework_at) or self._cycle_at[product]
        time = draw_one(self._table, at, self._cycle_key, next(self._cycles)) or 1
        stop = next(self._clearings) if self._jams.events_in(1) else 0
        for _ in range(self._failures.events_in(time)):
            stop = min(stop + next(self._repairs), LONGEST_DRAW)
        outcome = (SCRAP if next(self._scraps) else REWORK) if self._faults.events_in(1) else GOOD
        return time, int(self._table.item(at - 1)), stop, outcome
