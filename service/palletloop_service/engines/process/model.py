"""States the rules of the line as salabim processes, one a machine. Time is in ticks."""

from collections import deque
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

import salabim as sim

from ..draws.dice import GOOD, REWORK, SCRAP, Dice
from ..draws.laws import NEVER
from ..tally import BLOCKED, CHANGEOVER, EMPTY, WAITING_FOR_PARTS, WAITING_FOR_WORKER, WORKING
from .conveyor import Buffer, Gate, Pallet
from .logbook import Timesheet
from .teams import Team

if TYPE_CHECKING:
    from .world import World

# Within an instant, the lowest turn goes first: moves that nothing competes for, then pallets that have
# rivals, then an open line's new part, and last the calls.
_MOST_MACHINES = 2**10
_NEW_PART = NEVER * _MOST_MACHINES
_CALLS = _NEW_PART + 1


class Station:
    def __init__(
        self, number: int, buffer: Buffer, move: int, is_contested: bool, workers: Team | None, clearers: Team
    ) -> None:
        self.number, self.buffer, self.move, self.is_contested = number, buffer, move, is_contested
        self.workers, self.clearers = workers, clearers
        self.free: deque[Machine] = deque()  # the one that has been free longest comes first
        # By a cycle's outcome. None is the way out of an open line or a feeder, or for rework, in place.
        self.destinations: dict[int, Station | Store | None] = {}
        self.stores: list[Store] = []  # of its feeders
        self.is_first = self.is_last = False
        self.gate: Gate | None = None  # of the repair loop that it lies in
        self.last_start = 0

    def admit(self, pallet: Pallet, origin: int, now: int) -> None:
        self.buffer.admit(pallet, origin, now)
        self.load_free_machines(now)

    def load_free_machines(self, now: int) -> None:
        """Hand out the whole sets in order of arrival, each to the machine that has been free longest."""
        while self.free and self.has_set():
            machine = self.free.popleft()
            machine.activate(at=machine.take_set(now))

    def has_set(self) -> bool:
        """Return whether a pallet, and all the parts that it needs, are in the buffers."""
        if not self.buffer.pallets:
            return False
        if not self.stores or (self.buffer.pallets[0].product == EMPTY and not self.is_first):
            return True
        return all(len(store.buffer.pallets) >= store.quantity for store in self.stores)


class Store:
    """Holds a feeder's parts, from when they leave it until the piece that they went into moves on."""

    gate = None

    def __init__(self, feeder: int, buffer: Buffer, quantity: int, consumer: Station) -> None:
        self.feeder, self.buffer, self.quantity, self.consumer = feeder, buffer, quantity, consumer

    def admit(self, part: Pallet, origin: int, now: int) -> None:
        self.buffer.admit(part, origin, now)
        self.consumer.load_free_machines(now)


class Sender(sim.Component):  # type: ignore[misc]
    """Hands pallets on, when there is room."""

    env: "World"
    turn = 0

    def wake(self, time: int) -> None:
        self.activate(at=time, priority=self.turn)

    def wait_for_room(self, to: Station | Store | None, gate: Gate | None) -> Iterator[None]:
        """Wait for room at the station `to`, and at the `gate` of a loop that the pallet would enter."""
        if self.turn:
            yield self.hold(0, priority=self.turn)
        while to:
            buffer, now = to.buffer, self.env.now()
            if not buffer.gaps and self.env.is_last_to_finish(buffer):
                buffer.lend_gap(now)  # on a full ring the whole train then moves
            if not buffer.gaps:
                buffer.blocked.append(self)
                yield self.passivate()
            elif buffer.gaps[0] > now:
                yield self.hold(till=buffer.gaps[0], priority=self.turn)
            elif gate and not gate.room:
                gate.blocked.append(self)
                yield self.passivate()
            else:
                if gate:
                    gate.room -= 1
                return


class Source(Sender):
    """Gives an open line its new parts. Each enters after any reworked one."""

    turn = _NEW_PART

    def setup(self, first: Station) -> None:
        self.first = first

    def process(self) -> Iterator[None]:
        for number in count():
            yield from self.wait_for_room(self.first, self.first.gate)
            self.first.admit(Pallet(number, EMPTY), -1, self.env.now())


class Machine(Sender):
    def setup(self, station: Station, number: int, dice: Dice, log: Timesheet) -> None:
        self.station, self.number, self.dice, self.log = station, number, dice, log
        self.product = EMPTY  # the last that it worked on
        self.status.monitor(False)
        self.mode.monitor(False)

    def take_set(self, now: int) -> int:
        """Take the foremost pallet and its parts, and return when they can start to move in."""
        station, book = self.station, self.env.book
        pallet = self.pallet = station.buffer.take()
        is_new = station.is_first and pallet.product == EMPTY
        start = max(now, pallet.arrival)
        if station.stores:
            self.log.enter(WAITING_FOR_PARTS, pallet.arrival)
            stores = station.stores if is_new or pallet.product != EMPTY else []
            parts = [(store, store.buffer.take()) for store in stores for _ in range(store.quantity)]
            # An empty pallet needs no parts, but it does not pass one that waits for them.
            start = station.last_start = max(start, station.last_start, *(part.arrival for _, part in parts))
            for store, part in parts:
                book.note_stored(store.feeder, store.buffer, part, start)
        book.note_stay(station.number, station.buffer, pallet, start)
        if is_new:
            pallet.product = next(self.env.products)
        self.log.take(pallet, start)
        return start

    def process(self) -> Iterator[None]:
        world, station, log, dice, now = self.env, self.station, self.log, self.dice, 0
        while True:
            # Wait for a whole set to reach the heads of the buffers.
            if not station.has_set():
                station.free.append(self)
                yield self.passivate()
                now = world.now()
            elif (start := self.take_set(now)) > now:
                yield self.hold(till=(now := start))

            # Move it in. An empty pallet only moves.
            product, begin, outcome = self.pallet.product, now + station.move, GOOD
            if product == EMPTY:
                yield self.hold(till=(now := begin))

            # Work for a cycle, and again for rework in place.
            while product != EMPTY:
                changeover = 0 if self.product in (product, EMPTY) else next(dice.changeovers)
                self.product = product
                time, mean, stop, outcome = dice.cycle(product, outcome == REWORK)
                log.begin_cycle(now, time, time - mean + stop, outcome)

                # Where the station has a worker, nothing begins until one is there.
                if station.workers:
                    log.enter(WAITING_FOR_WORKER, begin)
                    yield self.hold(till=begin, priority=_CALLS + self.number)
                    job = station.workers.serve(station.number, begin, changeover + dice.manual_time(time))
                    log.note_work(station.workers, job)
                    begin = job.arrives
                if changeover:
                    log.enter(CHANGEOVER, begin)
                log.enter(WORKING, begin + changeover)
                now = begin + changeover + time

                # The cycle may end in a stop, which someone must come and clear.
                if stop:
                    yield self.hold(till=now, priority=_CALLS + self.number)
                    job = station.clearers.serve(station.number, now, stop)
                    log.note_stop(now, station.clearers, job)
                    now = job.ends
                yield self.hold(till=now)
                if outcome != REWORK or station.destinations[REWORK]:
                    break
                begin = now

            # Room goes to the pallet that has been done longest. Moves that nothing can compete with come
            # first, so that all the rivals of an instant are known.
            to = station.destinations[outcome]
            if station.is_contested:
                self.turn = (now + 1) * _MOST_MACHINES + self.number
            if self.turn or (to and not to.buffer.has_gap(now)):
                log.enter(BLOCKED, now)
                yield from self.wait_for_room(to, to.gate if to and to.gate is not station.gate else None)
                now = world.now()
            self.send(to, outcome, now)

    def send(self, to: Station | Store | None, outcome: int, now: int) -> None:
        station, pallet = self.station, self.pallet
        self.log.depart(now)
        if pallet.product != EMPTY:
            for store in station.stores:
                for _ in range(store.quantity):
                    store.buffer.open_gap(now)
        is_finished = station.is_last and outcome == GOOD
        if is_finished and pallet.product != EMPTY:
            self.env.book.note_product(station.number, now)
        if is_finished or outcome == SCRAP:
            pallet.product = EMPTY
        if to:
            to.admit(pallet, station.number, now)
        station.buffer.open_gap(now)
        if station.gate and not (to and to.gate is station.gate):
            station.gate.let_out(now)
