"""Puts a track on the page in rows, as an open line or a line with feeders needs."""

import math
import textwrap
from bisect import bisect_right
from itertools import pairwise

from .shapes import Frame, Label, Point, text_width
from .track import Plan, Spot, Track, depth

_ROW_LENGTH, _LONGEST_ROW = 35, 46  # in spaces
_PAGE_MARGIN = 35  # pixels
_LEAD = 1.2  # of belt, before the first station and after the last
_LINE_HEIGHT, _BETWEEN_ROWS = 15, 26
_LABEL_LETTERS = 14
_SHORTEST_GAUGE, _LONGEST_GAUGE = 5, 8  # in spaces
_LONGEST_BESIDE_FEEDERS = 6  # a buffer, in spaces
_QUANTITY_LENGTH = 2.5  # the least that has room for its words
_RETURN_MARGIN = 22  # pixels between the rows and a loop's return belt


class Rows:
    """A line from left to right, folded like text. Feeders lie above their row, and repair loops below.

    The main belt runs from `start` to `end`. Feeders may reach further back.
    """

    unit: float = 22
    box_size: float = 36
    font_size: float = 13
    has_free_centre = False

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._texts = [
            textwrap.wrap(name, _LABEL_LETTERS, max_lines=3, placeholder="…") for name in plan.names
        ]
        self.buffer_lengths = [self._buffer_length(station) for station in range(len(plan.names))]
        self.track = Track(plan, self.buffer_lengths, self._widths(), margin=0.7, feeder_pitch=self._pitch())
        self.start, self.end = -_LEAD, self.track.length + _LEAD
        self._row_length = self._suited_row_length()
        self.cuts = self._cuts()
        self._indent = 0.0
        if len(self.cuts) == 2:  # a single row is centred
            self._indent = (self._row_length - self.cuts[1] + self.cuts[0]) / 2
        self._belts, bottom = [], 0.0
        for start, end in pairwise(self.cuts):
            above, below = self._room(start, end)
            self._belts.append(bottom + above)
            bottom += above + below + _BETWEEN_ROWS
        self.labels = [self._label(station) for station in range(len(plan.names))]
        self.frame = Frame(-_PAGE_MARGIN, -8, self._row_length * self.unit + _PAGE_MARGIN, bottom)

    def way_back(self) -> list[Point]:
        """Return the corners of a loop's return belt, which runs below the rows and up their left side."""
        first, last = self.point(Spot(self.start)), self.point(Spot(self.end))
        left = self._point_in(0, Spot(self.cuts[0])).x - _RETURN_MARGIN
        bottom = self.frame.bottom - _BETWEEN_ROWS / 2
        return [last, Point(last.x, bottom), Point(left, bottom), Point(left, first.y), first]

    def point(self, spot: Spot) -> Point:
        return self._point_in(self._row(spot.along), spot)

    def leg(self, start: Spot, end: Spot) -> str:
        """Return path commands in which the pen lifts at a row's end, and goes on in the next row."""
        first, last = self._row(start.along), self._row(end.along)
        step = 1 if last > first else -1
        commands = ""
        for row in range(first, last, step):
            edge = Spot(self.cuts[max(row, row + step)], end.lane)
            commands += f"L{self._point_in(row, edge)}M{self._point_in(row + step, edge)}"
        return f"{commands}L{self.point(end)}"

    def _row(self, along: float) -> int:
        return bisect_right(self.cuts[1:-1], along)

    def _point_in(self, row: int, spot: Spot) -> Point:
        return Point((self._indent + spot.along - self.cuts[row]) * self.unit, self._belts[row] + spot.lane)

    def _buffer_length(self, station: int) -> float:
        """Return the belt that a buffer gets. One with more spaces than that has narrower ones."""
        plan, size = self._plan, self._plan.buffers[station]
        if plan.has_gauge(station):
            return _SHORTEST_GAUGE + (_LONGEST_GAUGE - _SHORTEST_GAUGE) * size / max(plan.buffers)
        longest = min(max(240 / len(plan.names), 6), 24)
        if plan.feeds:
            longest = min(longest, _LONGEST_BESIDE_FEEDERS)
        if station in plan.feeds and plan.feeds[station].quantity > 1:
            return max(min(size, longest), _QUANTITY_LENGTH)
        return min(size, longest)

    def _pitch(self) -> float:
        """Return the pixels from one feeders' lane to the next, with room for any machines and their name."""
        plan = self._plan
        halves = {station: depth(plan.machines[station]) / 2 for station in (*plan.main, *plan.feeds)}
        tallest = max(half + self._height_of_name(station) for station, half in halves.items())
        return tallest + max((halves[feeder] for feeder in plan.feeds), default=0) + 14

    def _height_of_name(self, station: int) -> float:
        return _LINE_HEIGHT * len(self._texts[station]) + 5

    def _widths(self) -> list[float]:
        """Return room enough for each station's name, which may overhang buffers but no feeder's belt."""
        plan, widths = self._plan, {}
        for stations in (
            plan.main,
            *(loop.stations for loop in plan.loops),
            *([feeder] for feeder in plan.feeds),
        ):
            buffers = [*(self.buffer_lengths[station] for station in stations), 0]
            for station, beside in zip(stations, pairwise(buffers), strict=True):
                text = max((text_width(line, self.font_size) for line in self._texts[station]), default=0)
                least = 2.3 if plan.machines[station] == 1 else 3.8
                overhang = 0 if plan.feeders_of(station) else min(*beside, 2)
                widths[station] = max(least, (text + 8) / self.unit - overhang)
        return [widths[station] for station in sorted(widths)]

    def _suited_row_length(self) -> int:
        """Return the usual length, or a little more if that keeps a station in one row with its feeders."""
        lengths = [_ROW_LENGTH]
        for branch in self.track.branches:
            end = self.track.places[branch.consumer].exit
            lengths.append(math.ceil(end - branch.start + _LEAD))
        return max(length for length in lengths if length <= _LONGEST_ROW)

    def _cuts(self) -> list[float]:
        """Return where rows begin and end: about evenly, between stations, and if possible in no branch."""
        track, end = self.track, self.end
        machines = [sorted((place.start, place.exit)) for place in track.places.values()]
        machines += [
            sorted((place.entry, place.head))
            for station, place in track.places.items()
            if self._plan.has_gauge(station)
        ]
        loops = [sorted((side.fork, side.join)) for side in track.side_lanes]
        exits = [track.places[station].exit for station in self._plan.main]
        exits += [high + 0.6 for _, high in loops]
        exits += [branch.start - 0.1 for branch in track.branches]
        loops += [[branch.start, branch.end + _LEAD] for branch in track.branches]
        cuts = [min([self.start, *(branch.start for branch in track.branches)])]
        while (left := end - cuts[-1]) > self._row_length:
            start = cuts[-1]
            even = start + left / math.ceil(left / (0.92 * self._row_length))
            anywhere = [start + step / 2 for step in range(self._row_length // 2, 2 * self._row_length + 1)]
            near = [along for along in exits if anywhere[0] <= along <= anywhere[-1]]
            choices = (
                _outside(near, loops + machines)
                or _outside(near, machines)
                or _outside(anywhere, machines)
                or anywhere
            )
            cuts.append(min(choices, key=lambda along: max(along - even, 4 * (even - along))))
        return [*cuts, end]

    def _room(self, start: float, end: float) -> tuple[float, float]:
        """Return the pixels that a row needs above and below its belt."""
        above, below = [20.0], [20.0]
        below += [
            side.lane + 10
            for side in self.track.side_lanes
            if min(side.fork, side.join) < end and max(side.fork, side.join) > start
        ]
        for station, place in self.track.places.items():
            if start <= place.centre < end:
                half = depth(self._plan.machines[station]) / 2
                text = self._height_of_name(station)
                above.append(0 if place.lane > 0 else half + text - place.lane)
                below.append(place.lane + half + text if place.lane > 0 else half)
        for feeder in self._plan.feeds:
            place, (corner, _) = self.track.places[feeder], self.track.way_to_consumer(feeder)
            if place.start < end and corner.along > start:
                above.append(20 - place.lane)
        return max(above), max(below)

    def _label(self, station: int) -> Label:
        place, lines = self.track.places[station], self._texts[station]
        clearance = depth(self._plan.machines[station]) / 2 + 12
        lane = place.lane + clearance + 3  # clear of a person at the machine
        if place.lane <= 0:
            lane = place.lane - clearance - _LINE_HEIGHT * (len(lines) - 1)
        return Label(lines, self.point(Spot(place.centre, lane)), "middle")


def _outside(spots: list[float], stretches: list[list[float]]) -> list[float]:
    return [along for along in spots if not any(low < along < high for low, high in stretches)]
