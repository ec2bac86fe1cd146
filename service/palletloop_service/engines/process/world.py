"""Lays a line out in salabim, and runs one replication of it. Time is in ticks."""

import inspect
from collections.abc import Iterator

import numpy as np
import salabim as sim

from ...model.line import Design, Line, Run
from ...model.station import OPERATORS
from ...model.times import ticks
from .. import cancellation
from ..draws.dice import GOOD, REWORK, SCRAP, Dice
from ..draws.laws import NEVER, Laws
from ..start import deal_from_python
from ..tally import EMPTY, STARVED, WAITING_FOR_PARTS, Tally, Watch
from .conveyor import Buffer, Gate, Pallet, Supply
from .logbook import Logbook, Timesheet
from .model import Machine, Source, Station, Store
from .teams import Team

_VISITS_A_STRETCH = 2000  # between two looks for a cancellation

# For line numbers in its trace, which is off, salabim would read the whole stack's source on every `run`.
_THIS_FRAME = inspect.currentframe()
sim.salabim._get_caller_frame = lambda: _THIS_FRAME
inspect.modulesbyfile[__file__] = __name__  # or that frame's module is sought among all that are loaded


class World(sim.Environment):  # type: ignore[misc]
    """Holds one replication. It shares nothing with another, so threads can run one each."""

    def __init__(self, line: Line, design: Design, book: Logbook, products: Iterator[int]) -> None:
        # Generators, because the greenlet mode never frees an environment.
        super().__init__(yieldless=False, isdefault_env=False, random_seed="")
        self.book, self.products = book, products
        self.is_full = design.pallets == design.positions(line)
        self.stations = _stations(line, design)
        _connect(line, design, self.stations)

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


def _teams(line: Line, design: Design) -> dict[str, Team]:
    teams = {
        team.name: Team(place, size, ticks(team.walk_time), is_traced=True)
        for place, (team, size) in enumerate(zip(line.teams, design.team_sizes(line), strict=True))
    }
    operators = Team(len(teams), design.crew(line), walk=0, is_traced=line.operators_work)
    return teams | {OPERATORS: operators}


def _stations(line: Line, design: Design) -> list[Station]:
    machines, teams = design.machines_on(line), _teams(line, design)
    contested = line.routing.always_contested(line.stations, line.is_open)
    room = np.add(design.buffers, machines) * [station.is_on_main_line for station in line.stations]
    deal_from_python(room, design.pallets, dealt := np.empty_like(room))
    stations: list[Station] = []
    for place, (given, end) in enumerate(zip(line.stations, dealt.cumsum().tolist(), strict=True)):
        product = EMPTY if place == line.routing.main[0] else 0
        pallets = [Pallet(end - 1 - order, product, order) for order in range(dealt[place])]
        buffer: Buffer = Supply()
        if given.feeds is None:
            spaces = design.buffers[place]
            buffer = Buffer(spaces, spaces + machines[place], pallets, ticks(line.move_time), line.gap_ticks)
        stations.append(
            Station(
                place,
                buffer,
                ticks(line.move_times[place]),
                is_contested=place in contested or machines[place] > 1,
                workers=None if given.worker is None else teams[given.worker],
                clearers=teams[given.cleared_by],
            )
        )
    return stations


def _connect(line: Line, design: Design, stations: list[Station]) -> None:
    routing = line.routing
    for station, after, repair in zip(stations, routing.next, routing.repair, strict=True):
        places = {GOOD: after, SCRAP: None if line.is_open else after, REWORK: repair}
        station.destinations = {
            outcome: None if to is None else stations[to] for outcome, to in places.items()
        }
    stations[routing.main[0]].is_first = stations[routing.main[-1]].is_last = True
    for loop in routing.loops:
        gate = Gate(sum(len(stations[place].buffer.gaps) for place in loop.gated) - 1)
        for place in loop.gated:
            stations[place].gate = gate
    for consumer, feeders in zip(stations, routing.fed_by, strict=True):
        for feeder in feeders:
            capacity = design.feeder_capacity(line, feeder)
            buffer = Buffer(design.buffers[feeder], capacity, [], ticks(line.move_time), line.gap_ticks)
            store = Store(feeder, buffer, line.stations[feeder].quantity, consumer)
            stations[feeder].destinations[GOOD] = store
            consumer.stores.append(store)


def _note_what_still_waits(book: Logbook, station: Station) -> None:
    for place, machine in enumerate(station.free):
        if (arrival := station.buffer.arrival_of(place)) is not None:
            machine.log.enter(WAITING_FOR_PARTS, arrival)
    for pallet in station.buffer.pallets:
        book.note_stay(station.number, station.buffer, pallet, NEVER)
    for store in station.stores:
        for part in store.buffer.pallets:
            book.note_stored(store.feeder, store.buffer, part, NEVER)


def replicate(line: Line, laws: Laws, design: Design, run: Run, watch: Watch) -> Iterator[Tally]:
    """Yield every statistic of each of the run's replications."""
    for number in run.replication_numbers:
        yield _simulate(line, laws, design, run.seed, number, watch)


def _simulate(line: Line, laws: Laws, design: Design, seed: int, replication: int, watch: Watch) -> Tally:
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
        Source("source", env=world, first=world.stations[line.routing.main[0]])
    # A feeder may make many parts for each product, and fill its buffer at its full speed.
    cycles = [line.stations[feeder].cycle_time.mean for feeder in line.routing.feeders]
    stretch = max(1, ticks(_VISITS_A_STRETCH * min([line.bottleneck_time, *cycles]) / len(logs)))
    till = 0
    while till < watch.length:
        cancellation.current().check()
        till = int(min(world.peek() + stretch, watch.length))
        world.run(till=till)
    for station in world.stations:
        _note_what_still_waits(book, station)
    for log in logs:
        log.enter(STARVED, watch.length)
    return book.tally()
