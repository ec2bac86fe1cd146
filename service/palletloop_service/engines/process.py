"""The salabim engine: the definition of the line. Time is in ticks."""

from collections import deque
from collections.abc import Iterator

import salabim as sim

from ..model.line import Design, Line
from ..model.times import ticks
from .draws import Laws, visits
from .logbook import Logbook
from .tally import BLOCKED, CLEARING, MOVING, STARVED, WAITING, WORKING, Tally, Watch, starting_pallets


class Buffer:
    """The conveyor in front of a station. Pallets travel to its head; gaps travel back to its tail."""

    def __init__(self, spaces: int, pallets: int, move: int, gap_move: int) -> None:
        self.travel = spaces * move
        self.gap_travel = spaces * gap_move
        self.pallets = deque([0] * pallets)  # when each reaches the head
        self.gaps = deque([0] * (spaces + 1 - pallets))  # when each reaches the tail; the station is a place
        self.starved: Station | None = None
        self.blocked: Station | None = None
        self.gap_lent = False

    def put_pallet(self, now: int) -> None:
        self.pallets.append(now + self.travel)
        if self.starved:
            self.starved.activate(at=now + self.travel)
            self.starved = None

    def open_gap(self, now: int) -> None:
        if self.gap_lent:
            self.gap_lent = False
            return
        self.gaps.append(now + self.gap_travel)
        if self.blocked:
            self.blocked.activate(at=now + self.gap_travel)
            self.blocked = None

    def lend_gap(self, now: int) -> None:
        """Make room ahead of the departure that frees it, in the same instant."""
        self.gaps.append(now)
        self.gap_lent = True


class Station(sim.Component):  # type: ignore[misc]
    def setup(self, ring: "Ring", number: int, visits: Iterator[tuple[int, int]], log: Logbook) -> None:
        self.ring, self.number, self.visits, self.log = ring, number, visits, log
        self.status.monitor(False)
        self.mode.monitor(False)

    def process(self) -> Iterator[None]:
        ring, log, now = self.ring, self.log, self.env.now
        inbound = ring.buffers[self.number]
        outbound = ring.buffers[(self.number + 1) % len(ring.buffers)]
        for cycle, stop in self.visits:
            # Wait for a pallet to reach the head of the buffer.
            if not inbound.pallets:
                inbound.starved = self
                yield self.passivate()
            elif inbound.pallets[0] > now():
                yield self.hold(till=inbound.pallets[0])
            inbound.pallets.popleft()

            # Move it in and work on it. The priority lets the lower station call first in a tie.
            log.take_pallet(start := now())
            log.enter(MOVING, start)
            log.enter(WORKING, start + ring.move)
            yield self.hold(ring.move + cycle, priority=self.number)

            if stop:
                log.call_operator(now())
                log.enter(WAITING, now())
                yield self.request(ring.crew)
                log.enter(CLEARING, now())
                yield self.hold(stop)
                self.release(ring.crew)

            # Wait for room in the next buffer.
            if not outbound.gaps:
                log.enter(BLOCKED, now())
                if ring.is_full and ring.all_blocked_but(outbound):
                    outbound.lend_gap(now())  # the last station is done, so the whole train moves
                else:
                    outbound.blocked = self
                    yield self.passivate()
            elif outbound.gaps[0] > now():
                log.enter(BLOCKED, now())
                yield self.hold(till=outbound.gaps[0])
            outbound.gaps.popleft()

            log.enter(STARVED, end := now())
            log.depart(end)
            outbound.put_pallet(end)
            inbound.open_gap(end)


class Ring(sim.Environment):  # type: ignore[misc]
    """One replication's world. It shares nothing with another, so threads can run one each."""

    def __init__(self, line: Line, design: Design, dealt: list[int]) -> None:
        # Generators, because the greenlet mode never frees an environment.
        super().__init__(yieldless=False, isdefault_env=False, random_seed="")
        self.move = ticks(line.move_time)
        self.is_full = design.pallets == design.positions
        self.crew = sim.Resource("crew", capacity=design.crew(line), monitor=False, env=self)
        self.buffers = [
            Buffer(spaces, pallets, self.move, line.gap_ticks)
            for spaces, pallets in zip(design.buffers, dealt, strict=True)
        ]

    def all_blocked_but(self, own: Buffer) -> bool:
        return all(buffer.blocked or buffer is own for buffer in self.buffers)

    # These two draw on the default environment, and there is none.
    def an_modelname(self) -> None:
        pass

    def an_clocktext(self) -> None:
        pass


def replicate(line: Line, laws: Laws, design: Design, seed: int, replication: int, watch: Watch) -> Tally:
    dealt = starting_pallets(design.buffers, design.pallets).tolist()
    ring = Ring(line, design, dealt)
    logs = [Logbook(watch, is_last=number == len(dealt) - 1) for number in range(len(dealt))]
    for number, log in enumerate(logs):
        draws = visits(laws, seed, replication, number)
        Station("station", env=ring, ring=ring, number=number, visits=draws, log=log)
    ring.run(till=watch.length)
    return Logbook.tally(logs, dealt)
