"""Lays a line out along one belt, with each repair loop in a lane beside it.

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


class Loop(NamedTuple):
    """A repair loop. `beside` lists the main stations that it leads back past, if any."""

    tester: int
    stations: list[int]
    return_to: int
    beside: list[int]


@dataclass(frozen=True)
class Plan:
    """What there is to draw. Stations go by their place in the line's list."""

    names: list[str]
    buffers: tuple[int, ...]
    machines: tuple[int, ...]
    main: list[int]
    loops: list[Loop]
    is_open: bool

    @classmethod
    def of(cls, line: Line, design: Design) -> "Plan":
        main = [station.place for station in line.main_line]
        loops = []
        for tester, menders, return_to in line.repair_loops:
            beside = [place for place in main if return_to.place <= place <= tester.place]
            loops.append(Loop(tester.place, [station.place for station in menders], return_to.place, beside))
        return cls(line.names, design.buffers, MACHINES.counts(line, design), main, loops, line.is_open)


class Spot(NamedTuple):
    along: float
    lane: float = 0


class Place(NamedTuple):
    """A station's buffer runs from `entry` to `head`, and its machines stand between `head` and `exit`."""

    entry: float
    head: float
    exit: float
    lane: float

    @property
    def centre(self) -> float:
        return (self.head + self.exit) / 2


class SideLane(NamedTuple):
    """A repair loop leaves the main belt at `fork` and meets it again at `join`."""

    loop: Loop
    fork: float
    join: float
    lane: float


def depth(machines: int) -> float:
    """Return the room across the belt that a station's machines take, side by side."""
    return _ONE_MACHINE if machines == 1 else min(_EACH_MACHINE * machines, _DEEPEST)


class Track:
    """`buffers` and `widths` are the lengths to give each station's buffer and machines.

    `margin` is left at each corner of a side lane. `stretch` says how much more of the belt a thing takes in
    a lane, as the inside of a bend is shorter.
    """

    def __init__(
        self,
        plan: Plan,
        buffers: Sequence[float],
        widths: Sequence[float],
        margin: float,
        stretch: Callable[[float], float] = lambda _: 1,
    ) -> None:
        self._plan, self._buffers, self._widths = plan, buffers, widths
        self._margin, self._stretch = margin, stretch
        self.places: dict[int, Place] = {}
        self.side_lanes: list[SideLane] = []
        self.length = 0.0
        loops = {(loop.beside or [loop.tester])[0]: loop for loop in plan.loops}
        for station in plan.main:
            if station in loops:
                self._lay_loop(loops[station])
            elif station not in self.places:
                self._lay(station)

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

    def _lay(self, station: int) -> None:
        self.length = self._place(station, self.length, scale=1, lane=0)

    def _place(self, station: int, entry: float, scale: float, lane: float) -> float:
        """Put a station's buffer and machines on a lane from `entry` on, and return where they end."""
        head = entry + scale * self._buffers[station]
        self.places[station] = Place(entry, head, head + scale * self._widths[station], lane)
        return self.places[station].exit

    def _length_of(self, stations: Sequence[int]) -> float:
        return sum(self._buffers[station] + self._widths[station] for station in stations)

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
