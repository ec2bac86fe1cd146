"""Makes the draws one at a time, for the salabim model."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice

from ...model.line import Line
from ...model.times import Time, ticks
from ..jit import kernel
from . import laws, sampling
from .laws import Laws
from .sampling import LONGEST_DRAW

GOOD, SCRAP, REWORK = range(3)

draw_one, gap, is_scrap = kernel(sampling.draw_one), kernel(laws.gap), kernel(laws.is_scrap)
product_of, stop_time, stream_key = kernel(laws.product_of), kernel(laws.stop_time), kernel(laws.stream_key)


class _Events:
    """Counts events that come after random amounts of something: cycles, or ticks of work."""

    def __init__(self, scale: float, key: int) -> None:
        self._gaps = map(partial(gap, scale, key), count())
        self.due = next(self._gaps)

    def events_by(self, amount: int) -> int:
        events = 0
        while self.due <= amount:
            self.due += next(self._gaps)
            events += 1
        return events


def _law(address: int, time: Time) -> tuple[int, int, bool]:
    return address, ticks(time.mean), time.is_random


class Dice:
    """Makes one machine's draws. Times are in ticks."""

    def __init__(
        self, line: Line, table: Laws, seed: int, replication: int, station: int, machine: int
    ) -> None:
        self._table = table  # the addresses are good only while it lives
        station_laws = table.in_replications(range(replication, replication + 1))[0, station]
        given = line.stations[station]
        key: Callable[[int], int] = partial(stream_key, seed, replication, station, machine)

        def stops(name: str, purpose: int) -> Iterator[int]:
            return map(
                partial(stop_time, int(station_laws[name]), station_laws["stop_factor"], key(purpose)),
                count(),
            )

        self.changeovers = map(partial(draw_one, int(station_laws["changeover"]), key(laws.CHANGE)), count())
        self.products = map(partial(product_of, table.mix.ctypes.data, key(laws.PRODUCT)), count())
        self._cycle_key, self._cycles, self._worked = key(laws.CYCLE), 0, 0
        cycles = enumerate(table.cycles[station].tolist())
        self._cycle_laws = [_law(address, given.cycle_of(product)) for product, address in cycles]
        self._rework_law = given.rework_time and _law(int(station_laws["rework"]), given.rework_time)
        self._manual_law = given.manual_time and _law(int(station_laws["manual"]), given.manual_time)
        self._manual_key = key(laws.MANUAL)
        self._clearings, self._repairs = stops("clear", laws.CLEAR), stops("repair", laws.REPAIR)
        self._jams = _Events(station_laws["jam_scale"], key(laws.JAM_GAP))
        self._failures = _Events(station_laws["failure_scale"], key(laws.FAILURE_GAP))
        self._faults = _Events(station_laws["fault_scale"], key(laws.FAULT_GAP))
        self._scraps = map(partial(is_scrap, station_laws["scrap_share"], key(laws.FAULT)), count())

    def cycle(self, product: int, is_rework: bool) -> tuple[int, int, int, int]:
        """Draw the next cycle, and return its time and its mean, the time of its stops, and its outcome."""
        address, mean, is_random = (is_rework and self._rework_law) or self._cycle_laws[product]
        time = (draw_one(address, self._cycle_key, self._cycles) if is_random else mean) or 1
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

    def manual_time(self, cycle: int) -> int:
        """Return how long a worker stays for the cycle that was drawn last, which takes `cycle`."""
        if not self._manual_law:
            return cycle
        address, mean, is_random = self._manual_law
        return min(cycle, draw_one(address, self._manual_key, self._cycles - 1) if is_random else mean)
