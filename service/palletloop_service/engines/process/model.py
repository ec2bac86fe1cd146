"""States the rules of the line as salabim processes, one a machine. Time is in ticks."""

import inspect
from collections import deque
from collections.abc import Iterator
from itertools import count

import numpy as np
import salabim as sim

from ...model.line import Design, Line
from ...model.times import ticks
from .. import cancellation
from ..draws.dice import GOOD, REWORK, SCRAP, Dice
from ..draws.laws import NEVER, Laws
from ..start import deal
from ..tally import BLOCKED, CHANGEOVER, CLEARING, EMPTY, STARVED, WORKING, Tally, Watch
from .conveyor import Buffer, Gate, Pallet
from .logbook import Logbook, Timesheet

_MOST_MACHINES = 2**10
_VISITS_A_STRETCH = 2000  # between two looks for a cancellation

# For line numbers in its trace, which is off, salabim would read the whole stack's source on every `run`.
_THIS_FRAME = inspect.currentframe()
sim.salabim._get_caller_frame = lambda: _THIS_FRAME
inspect.modulesbyfile[__file__] = __name__  # or that frame's module is sought among all that are loaded


class Station:
    def __init__(self, number: int, buffer: Buffer, move: int, is_contested: bool) -> None:
        self.number, self.buffer, self.move, self.is_contested = number, buffer, move, is_contested
        self.free: deque[Machine] = deque()  # the one that has been free longest comes first
        # By a cycle's outcome. None is the way out of an open line, or for rework, in place.
        self.destinations: dict[int, Station | None] = {}
        self.is_last = False
        self.gate: Gate | None = None  # of the repair loop that it lies in

    def admit(self, pallet: Pallet, origin: int, now: int) -> None:
        """Let a pallet in. Pallets go in order of arrival, each to the machine that has been free longest."""
        self.buffer.admit(pallet, origin, now)
        if self.free:
            machine = self.free.popleft()
            machine.activate(at=machine.take_pallet(now))


class Sender(sim.Component):  # type: ignore[misc]
    """Hands pallets on, when there is room."""

    env: "World"
    turn = 0  # among those that could move in one instant, the lowest goes first

    def wake(self, time: int) -> None:
        self.activate(at=time, priority=self.turn)

    def wait_for_room(self, to: Station | None, gate: Gate | None) -> Iterator[None]:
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
    """Feeds an open line with new parts. Each enters after any reworked one."""

    turn = NEVER * _MOST_MACHINES

    def process(self) -> Iterator[None]:
        first = self.env.stations[0]
        for number in count():
            yield from self.wait_for_room(first, first.gate)
            first.admit(Pallet(number, EMPTY), -1, self.env.now())


class Machine(Sender):
    def setup(self, station: Station, number: int, dice: Dice, log: Timesheet) -> None:
        self.station, self.number, self.dice, self.log = station, number, dice, log
        self.product = EMPTY  # the last that it worked on
        self.status.monitor(False)
        self.mode.monitor(False)

    def take_pallet(self, now: int) -> int:
        """Take the buffer's foremost pallet, and return when it can start to move in."""
        station, buffer = self.station, self.station.buffer
        pallet = self.pallet = buffer.pallets.popleft()
        start = max(now, pallet.arrival)
        self.env.book.note_stay(station.number, pallet, pallet.arrival - buffer.travel, start)
        if station.number == 0 and pallet.product == EMPTY:
            pallet.product = next(self.env.products)
        self.log.take(pallet, start)
        return start

    def process(self) -> Iterator[None]:
        world, station, log, dice, now = self.env, self.station, self.log, self.dice, 0
        while True:
            # Wait for a pallet to reach the head of the buffer.
            if not station.buffer.pallets:
                station.free.append(self)
                yield self.passivate()
                now = world.now()
            elif (start := self.take_pallet(now)) > now:
                yield self.hold(till=(now := start))

            # Move it in, and change over if its product is another. An empty pallet only moves.
            product, begin, outcome = self.pallet.product, now + station.move, GOOD
            if product == EMPTY:
                yield self.hold(till=(now := begin))
            elif product != self.product:
                if self.product != EMPTY:
                    log.enter(CHANGEOVER, begin)
                    begin += next(dice.changeovers)
                self.product = product

            # Work for a cycle, which may end in a stop, and again for rework in place.
            while product != EMPTY:
                time, mean, stop, outcome = dice.cycle(product, outcome == REWORK)
                log.begin_cycle(now, time, time - mean + stop, outcome)
                log.enter(WORKING, begin)
                yield self.hold(till=(now := begin + time), priority=self.number)  # the lower calls first
                if stop:
                    log.call_operator(now)
                    yield self.request(world.crew)
                    log.enter(CLEARING, world.now())
                    yield self.hold(till=(now := world.now() + stop))
                    self.release(world.crew)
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

    def send(self, to: Station | None, outcome: int, now: int) -> None:
        station, pallet = self.station, self.pallet
        self.log.depart(now)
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


class World(sim.Environment):  # type: ignore[misc]
    """Holds one replication. It shares nothing with another, so threads can run one each."""

    def __init__(self, line: Line, design: Design, book: Logbook, products: Iterator[int]) -> None:
        # Generators, because the greenlet mode never frees an environment.
        super().__init__(yieldless=False, isdefault_env=False, random_seed="")
        self.book, self.products = book, products
        self.is_full = design.pallets == design.positions(line)
        self.crew = sim.Resource("crew", capacity=design.crew(line), monitor=False, env=self)
        self.stations = _lay_out(line, design)

    def now(self) -> int:
        """Return the time as a whole number. salabim keeps a float, whose sums would not stay exact."""
        return int(self._now)

    def is_last_to_finish(self, wanted: Buffer) -> bool:
        return self.is_full and all(
            station.buffer.blocked or station.buffer is wanted for station in self.stations
        )

    # These two draw on the default environment, and there is none.
    def an_modelname(self) -> None:
        pass

    def an_clocktext(self) -> None:
        pass


def _lay_out(line: Line, design: Design) -> list[Station]:
    routing, machines = line.routing, design.machines_on(line)
    contested = routing.always_contested(line.stations, line.is_open)
    room = np.add(design.buffers, machines) * [station.rework_for is None for station in line.stations]
    deal(room, design.pallets, dealt := np.empty_like(room))
    stations: list[Station] = []
    for place, end in enumerate(dealt.cumsum().tolist()):
        pallets = [Pallet(end - 1 - order, 0 if place else EMPTY, order) for order in range(dealt[place])]
        buffer = Buffer(
            design.buffers[place], machines[place], pallets, ticks(line.move_time), line.gap_ticks
        )
        is_contested = place in contested or machines[place] > 1
        stations.append(Station(place, buffer, ticks(line.move_times[place]), is_contested))
    for station, after, repair in zip(stations, routing.next, routing.repair, strict=True):
        places = {GOOD: after, SCRAP: None if line.is_open else after, REWORK: repair}
        station.destinations = {
            outcome: None if to is None else stations[to] for outcome, to in places.items()
        }
    stations[routing.main[-1]].is_last = True
    for loop in routing.loops:
        gate = Gate(sum(len(stations[place].buffer.gaps) for place in loop.gated) - 1)
        for place in loop.gated:
            stations[place].gate = gate
    return stations


def replicate(line: Line, laws: Laws, design: Design, seed: int, replication: int, watch: Watch) -> Tally:
    book = Logbook(watch, len(line.stations))
    world = World(line, design, book, Dice(line, laws, seed, replication, 0, 0).products)
    logs: list[Timesheet] = []
    for station, machines in zip(world.stations, design.machines_on(line), strict=True):
        for place in range(machines):
            dice = Dice(line, laws, seed, replication, station.number, place)
            log = Timesheet(book, station.number, place)
            Machine("machine", env=world, priority=-1, station=station, number=len(logs), dice=dice, log=log)
            logs.append(log)
    if line.is_open:
        Source("source", env=world)
    stretch, till = max(1, ticks(_VISITS_A_STRETCH * line.bottleneck_time / len(logs))), 0
    while till < watch.length:
        cancellation.current().check()
        till = min(till + stretch, watch.length)
        world.run(till=till)
    for log in logs:
        log.enter(STARVED, watch.length)
    for station in world.stations:
        for pallet in station.buffer.pallets:
            book.note_stay(station.number, pallet, pallet.arrival - station.buffer.travel, NEVER)
    return book.tally()
