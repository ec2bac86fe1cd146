"""Lays a line out along one belt, with repair loops in lanes to its right and feeders in lanes to its left.

Distances along the belt are in buffer spaces, and lanes are in pixels to the right of it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ...domain.decisions import MACHINES
from ...domain.design import Design
from ...domain.line import Line

_ONE_MACHINE, _EACH_MACHINE, _DEEPEST = 38, 32, 128  # pixels across the belt
_BETWEEN_LANES = 20
_MOST_SLOTS = 60  # a larger buffer is drawn as a gauge
_JUNCTION = 1.3  # of belt in front of a station, where its feeders join


class Loop(NamedTuple):
    """A repair loop. `beside` lists the main stations that it leads back past, if any."""

    tester: int
    stations: list[int]
    return_to: int
    beside: list[int]


class Feed(NamedTuple):
    consumer: int
    quantity: int


@dataclass(frozen=True)
class Plan:
    """What there is to draw. Stations go by their place in the line's list, and teams by theirs.

    `attended_by` gives the team that works a station, or else the one that clears its stops.
    """

    names: list[str]
    buffers: tuple[int, ...]
    machines: tuple[int, ...]
    main: list[int]
    loops: list[Loop]
    is_open: bool
    feeds: dict[int, Feed]
    attended_by: dict[int, int]

    @classmethod
    def of(cls, line: Line, design: Design) -> "Plan":
        main = [station.place for station in line.main_line]
        loops = []
        for tester, menders, return_to in line.repair_loops:
            beside = [place for place in main if return_to.place <= place <= tester.place]
            loops.append(Loop(tester.place, [station.place for station in menders], return_to.place, beside))
        feeds = {
            feeder.place: Feed(line.buffers[feeder.place].downstream.place, feeder.quantity)
            for feeder in line.feeders
        }
        attended_by = {
            station.place: place
            for place, team in enumerate(line.teams)
            for station in team.stations
            if team.name == (station.worker or station.cleared_by)
        }
        machines = MACHINES.counts(line, design)
        return cls(line.names, design.buffers, machines, main, loops, line.is_open, feeds, attended_by)

    def feeders_of(self, consumer: int) -> list[int]:
        return [feeder for feeder, feed in self.feeds.items() if feed.consumer == consumer]

    def has_gauge(self, station: int) -> bool:
        """Return whether the station's buffer has too many spaces to draw each."""
        return self.buffers[station] > _MOST_SLOTS


class Spot(NamedTuple):
    along: float
    lane: float = 0


class Place(NamedTuple):
    """A station's buffer runs from `entry` to `head`, and its machines stand from `start` to `exit`."""

    entry: float
    head: float
    start: float
    exit: float
    lane: float

    @property
    def centre(self) -> float:
        return (self.start + self.exit) / 2

    @property
    def junction(self) -> float:
        """Return where its feeders' belts meet its own."""
        return self.start - 0.4 * _JUNCTION


class SideLane(NamedTuple):
    """A repair loop leaves the main belt at `fork` and meets it again at `join`."""

    loop: Loop
    fork: float
    join: float
    lane: float


class Branch(NamedTuple):
    """The stretch of the belt, and the lanes, that all feeders of one main station take."""

    consumer: int
    start: float
    end: float
    lanes: int  # counted from the main belt


def depth(machines: int) -> float:
    """Return the room across the belt that a station's machines take, side by side."""
    return _ONE_MACHINE if machines == 1 else min(_EACH_MACHINE * machines, _DEEPEST)


class Track:
    """`buffers` and `widths` are the lengths to give each station's buffer and machines.

    `margin` is left at each corner of a side lane. `stretch` says how much more of the belt a thing takes in
    a lane, as the inside of a bend is shorter. Feeders' lanes lie `feeder_pitch` apart.
    """

    def __init__(
        self,
        plan: Plan,
        buffers: Sequence[float],
        widths: Sequence[float],
        margin: float,
        stretch: Callable[[float], float] = lambda _: 1,
        feeder_pitch: float = 0,
    ) -> None:
        self._plan, self._buffers, self._widths = plan, buffers, widths
        self._margin, self._stretch, self._feeder_pitch = margin, stretch, feeder_pitch
        self.places: dict[int, Place] = {}
        self.side_lanes: list[SideLane] = []
        self.length = 0.0
        loops = {(loop.beside or [loop.tester])[0]: loop for loop in plan.loops}
        for station in plan.main:
            if station in loops:
                self._lay_loop(loops[station])
            elif station not in self.places:
                self._lay(station)
        self.branches: list[Branch] = []
        for station in plan.main:
            if plan.feeders_of(station):
                self._lay_branch(station)

    def links(self) -> dict[tuple[int, int], list[Spot]]:
        """Return the corners on the way from each station's exit to the entry of each that can follow it."""
        main = self._plan.main
        corners: dict[tuple[int, int], list[Spot]] = {pair: [] for pair in pairwise(main)}
        if not self._plan.is_open:
            corners[main[-1], main[0]] = []
        for loop, fork, join, lane in self.side_lanes:
            corners[loop.tester, loop.stations[0]] = [Spot(fork), Spot(fork, lane)]
            corners |= {pair: [] for pair in pairwise(loop.stations)}
            corners[loop.stations[-1], loop.return_to] = [Spot(join, lane), Spot(join)]
        return corners

    def way_to_consumer(self, feeder: int) -> list[Spot]:
        """Return the corners from the head of a feeder's buffer to the belt of the station that it feeds."""
        consumer = self.places[self._plan.feeds[feeder].consumer]
        return [Spot(consumer.junction, self.places[feeder].lane), Spot(consumer.junction, consumer.lane)]

    def _lay(self, station: int) -> None:
        self.length = self._place(station, self.length, scale=1, lane=0)

    def _place(self, station: int, entry: float, scale: float, lane: float) -> float:
        """Put a station's buffer and machines on a lane from `entry` on, and return where they end."""
        head = entry + scale * self._buffers[station]
        start = head + self._junction_length(station)
        self.places[station] = Place(entry, head, start, start + scale * self._widths[station], lane)
        return self.places[station].exit

    def _length_of(self, stations: Sequence[int]) -> float:
        return sum(
            self._buffers[station] + self._junction_length(station) + self._widths[station]
            for station in stations
        )

    def _junction_length(self, station: int) -> float:
        return _JUNCTION if self._plan.feeders_of(station) else 0

    def _lay_branch(self, consumer: int) -> None:
        """Lay a main station's feeders, beyond those of earlier stations that they would run into."""
        end = self.places[consumer].junction
        start = end - self._reach(consumer)
        taken = max(
            (branch.lanes for branch in self.branches if branch.end + self._margin > start), default=0
        )
        self.branches.append(Branch(consumer, start, end, self._lay_feeders(consumer, taken + 1)))

    def _reach(self, consumer: int) -> float:
        """Return how far back from its junction a station's feeders, and theirs, stretch."""
        feeders = self._plan.feeders_of(consumer)
        return max(
            (self._margin + self._length_of([feeder]) + self._reach(feeder) for feeder in feeders), default=0
        )

    def _lay_feeders(self, consumer: int, first_lane: int) -> int:
        """Lay each of a station's feeders in a further lane, with its own behind it. Return the last lane."""
        head, last_lane = self.places[consumer].junction - self._margin, first_lane - 1
        for feeder in self._plan.feeders_of(consumer):
            lane, entry = last_lane + 1, head - self._buffers[feeder]
            start = entry - self._widths[feeder]
            self.places[feeder] = Place(entry, head, start, entry, -lane * self._feeder_pitch)
            last_lane = max(lane, self._lay_feeders(feeder, lane))
        return last_lane

    def _lay_loop(self, loop: Loop) -> None:
        """Lay a loop and the stations beside it, lengthening the main belt if the loop would not fit."""
        main_depth, side_depth = (
            max((depth(self._plan.machines[station]) for station in stations), default=0)
            for stations in (loop.beside, loop.stations)
        )
        lane = (max(main_depth, _ONE_MACHINE) + side_depth) / 2 + _BETWEEN_LANES
        stretch = self._stretch(lane + side_depth / 4)
        side_length, main_length = stretch * self._length_of(loop.stations), self._length_of(loop.beside)
        inside = max(side_length, main_length)
        if not loop.beside:
            self._lay(loop.tester)
        start = self.length + self._margin
        end = start + inside + 2 * self._margin
        self.length = start + self._margin
        for station in loop.beside:
            self.length += (inside - main_length) / (len(loop.beside) + 1)
            self._lay(station)
        self.length = end + self._margin

        fork, join, direction = (end, start, -1) if loop.beside else (start, end, 1)
        self.side_lanes.append(SideLane(loop, fork, join, lane))
        entry = (start + end - direction * side_length) / 2
        for station in loop.stations:
            entry = self._place(station, entry, direction * stretch, lane)
