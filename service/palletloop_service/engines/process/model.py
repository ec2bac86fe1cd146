"""The rules of the line as salabim processes, one a machine. Time is in ticks."""

from collections import deque
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np
import salabim as sim

from ...model.line import Design, Line
from ...model.times import ticks
from ..draws.dice import GOOD, REWORK, SCRAP, Dice
from ..draws.laws import NEVER, Laws
from ..start import deal
from ..tally import BLOCKED, CHANGEOVER, CLEARING, EMPTY, STARVED, WORKING, Tally, Watch
from .conveyor import Buffer, Gate, Pallet
from .logbook import Logbook, Timesheet

_MOST_MACHINES = 2**10


class Station:
    def __init__(self, number: int, buffer: Buffer, move: int, is_contested: bool) -> None:
        self.number, self.buffer, self.move, self.is_contested = number, buffer, move, is_contested
        self.free: deque[Machine] = deque()  # the one that has been free longest comes first
        self.next: Station | None = None  # None is the way out of an open line
        self.repair: Station | None = None
        self.gate: Gate | None = None  # of the repair loop that it lies in

    def feed(self) -> None:
        """Pallets enter in order of arrival, each to the machine that has been free longest."""
        while self.free and self.buffer.pallets:
            self.free.popleft().assign()


class Sender(sim.Component):  # type: ignore[misc]
    """Hands pallets on, when there is room."""

    env: "Plant"
    turn = 0  # among those that could move in one instant, the lowest goes first

    def wake(self, time: int) -> None:
        self.activate(at=time, priority=self.turn)

    def wait_for_room(self, to: Station | None, gate: Gate | None) -> Iterator[None]:
        """`gate` is that of a loop which the pallet is about to enter."""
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
    """An open line's new parts. Each enters after any reworked one."""

    turn = NEVER * _MOST_MACHINES

    def process(self) -> Iterator[None]:
        first = self.env.stations[0]
        for number in count():
            yield from self.wait_for_room(first, first.gate)
            first.buffer.admit(Pallet(number, EMPTY), -1, self.env.now())
            first.feed()


class Machine(Sender):
    def setup(self, station: Station, number: int, dice: Dice, log: Timesheet) -> None:
        self.station, self.number, self.dice, self.log = station, number, dice, log
        self.product = EMPTY  # the last that it worked on
        self.status.monitor(False)
        self.mode.monitor(False)

    def assign(self) -> None:
        """Take the buffer's foremost pallet, as soon as it has reached the head."""
        plant, station = self.env, self.station
        arrival = station.buffer.pallets.popleft()
        self.pallet, self.start = arrival.pallet, max(plant.now(), arrival.time)
        plant.book.note_stay(station.number, arrival, station.buffer.travel, self.start)
        if station.number == 0 and self.pallet.product == EMPTY:
            self.pallet.product = next(plant.products)
        if self.ispassive():
            self.activate(at=self.start)

    def process(self) -> Iterator[None]:
        station, now = self.station, self.env.now
        while True:
            self.pallet = None  # type: ignore[assignment]
            station.free.append(self)
            station.feed()
            if not self.pallet:
                yield self.passivate()
            elif self.start > now():
                yield self.hold(till=self.start)

            self.log.take(self.pallet, now())
            if self.pallet.product == EMPTY:
                outcome = GOOD
                yield self.hold(station.move)
            else:
                outcome = yield from self.work()
            yield from self.send_on(outcome)

    def work(self) -> Generator[None, None, int]:
        """Move the pallet in, change over if need be, and work on it until it can leave."""
        log, now, product = self.log, self.env.now, self.pallet.product
        begin = now() + self.station.move
        if self.product not in (EMPTY, product):
            log.enter(CHANGEOVER, begin)
            begin += next(self.dice.changeovers)
        self.product, outcome = product, GOOD
        while True:
            time, mean, stop, outcome = self.dice.cycle(product, outcome == REWORK)
            log.begin_cycle(now(), time, time - mean + stop, outcome == SCRAP, outcome == REWORK)
            log.enter(WORKING, begin)
            yield self.hold(till=begin + time, priority=self.number)  # in a tie the lower machine calls first
            if stop:
                log.call_operator(now())
                yield self.request(self.env.crew)
                log.enter(CLEARING, now())
                yield self.hold(stop)
                self.release(self.env.crew)
            if outcome != REWORK or self.station.repair:
                return outcome
            begin = now()

    def send_on(self, outcome: int) -> Iterator[None]:
        plant, station, pallet = self.env, self.station, self.pallet
        to = station.repair if outcome == REWORK else station.next
        if outcome == SCRAP and plant.is_open:
            to = None
        gate = to.gate if to else None
        self.log.enter(BLOCKED, plant.now())
        # Room goes to the pallet that has been done longest. Moves that nothing can compete with come
        # first, so that all the rivals of an instant are known.
        if station.is_contested:
            self.turn = (plant.now() + 1) * _MOST_MACHINES + self.number
        yield from self.wait_for_room(to, gate if gate is not station.gate else None)

        self.log.depart(now := plant.now())
        is_finished = station is plant.last and outcome == GOOD
        if is_finished and pallet.product != EMPTY:
            plant.book.note_product(station.number, now)
        if is_finished or outcome == SCRAP:
            pallet.product = EMPTY
        if to:
            to.buffer.admit(pallet, station.number, now)
            to.feed()
        station.buffer.open_gap(now)
        if station.gate and gate is not station.gate:
            station.gate.let_out(now)


class Plant(sim.Environment):  # type: ignore[misc]
    """One replication's world. It shares nothing with another, so threads can run one each."""

    def __init__(self, line: Line, design: Design, book: Logbook, products: Iterator[int]) -> None:
        # Generators, because the greenlet mode never frees an environment.
        super().__init__(yieldless=False, isdefault_env=False, random_seed="")
        self.book, self.products, self.is_open = book, products, line.is_open
        self.is_full = design.pallets == design.positions(line)
        self.crew = sim.Resource("crew", capacity=design.crew(line), monitor=False, env=self)
        self.stations = _lay_out(line, design)
        self.last = self.stations[line.routing.main[-1]]

    def now(self) -> int:
        """salabim's own is a float, whose sums would not stay exact."""
        return int(self._now)

    def is_last_to_finish(self, wanted: Buffer) -> bool:
        return self.is_full and all(own.buffer.blocked or own.buffer is wanted for own in self.stations)

    # These two draw on the default environment, and there is none.
    def an_modelname(self) -> None:
        pass

    def an_clocktext(self) -> None:
        pass


def _lay_out(line: Line, design: Design) -> list[Station]:
    routing, machines = line.routing, design.machines_on(line)
    contested = routing.always_contested(line.stations, line.is_open)
    room = np.add(design.buffers, machines) * [own.rework_for is None for own in line.stations]
    deal(room, design.pallets, dealt := np.empty_like(room))
    stations: list[Station] = []
    for place, end in enumerate(dealt.cumsum().tolist()):
        pallets = [Pallet(end - 1 - order, 0 if place else EMPTY) for order in range(dealt[place])]
        buffer = Buffer(
            design.buffers[place], machines[place], pallets, ticks(line.move_time), line.gap_ticks
        )
        is_contested = place in contested or machines[place] > 1
        stations.append(Station(place, buffer, ticks(line.move_times[place]), is_contested))
    for station, after, repair in zip(stations, routing.next, routing.repair, strict=True):
        station.next, station.repair = (None if to is None else stations[to] for to in (after, repair))
    for loop in routing.loops:
        gate = Gate(sum(len(stations[place].buffer.gaps) for place in loop.gated) - 1)
        for place in loop.gated:
            stations[place].gate = gate
    return stations


def replicate(line: Line, laws: Laws, design: Design, seed: int, replication: int, watch: Watch) -> Tally:
    book = Logbook(watch, len(line.stations))
    plant = Plant(line, design, book, Dice(laws, seed, replication, 0, 0).products)
    logs: list[Timesheet] = []
    for station, machines in zip(plant.stations, design.machines_on(line), strict=True):
        for own in range(machines):
            dice, log = (
                Dice(laws, seed, replication, station.number, own),
                Timesheet(book, station.number, own),
            )
            Machine("machine", env=plant, priority=-1, station=station, number=len(logs), dice=dice, log=log)
            logs.append(log)
    if line.is_open:
        Source("source", env=plant)
    plant.run(till=watch.length)
    for log in logs:
        log.enter(STARVED, watch.length)
    for station in plant.stations:
        for arrival in station.buffer.pallets:
            book.note_stay(station.number, arrival, station.buffer.travel, NEVER)
    return book.tally()
