"""The two ways to put a track on the page: bent into a ring, or folded into rows."""

import math
import textwrap
import unicodedata
from bisect import bisect_right
from itertools import combinations, pairwise
from statistics import fmean
from typing import NamedTuple, Protocol

from .track import Plan, Spot, Track, depth

# Of a ring.
_RADIUS, _ROOMY_RADIUS = 200, 270
_HALF_WIDTH = 420
_LONGEST_BUFFER = 32  # a larger one gets narrower spaces
_LONGEST_LABEL, _LONGEST_INNER_LABEL = 24, 16
_MOST_LEVEL_LABELS = 14
# Of rows.
_PAGE_WIDTH, _ROW_LENGTH = 840, 35  # in pixels, and in spaces
_LEAD = 1.2  # of belt, before the first station and after the last
_LINE_HEIGHT, _BETWEEN_ROWS = 15, 26
_LABEL_LETTERS = 14


class Point(NamedTuple):
    """`degrees` is the main belt's heading, clockwise from rightward."""

    x: float
    y: float
    degrees: float = 0

    def __str__(self) -> str:
        return f"{self.x:.2f} {self.y:.2f}"


class Label(NamedTuple):
    lines: list[str]
    at: Point
    anchor: str


class Frame(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Shape(Protocol):
    """`unit` is the pixels of one buffer space, and `box_size` those of a machine, along the belt."""

    track: Track
    buffer_lengths: list[float]
    unit: float
    box_size: float
    font_size: float
    labels: list[Label]
    frame: Frame
    has_free_centre: bool

    def point(self, spot: Spot) -> Point: ...

    def leg(self, start: Spot, end: Spot) -> str:
        """Return SVG path commands from `start`, where the pen is, along one lane to `end`."""


def text_width(text: str, font_size: float) -> float:
    """Return a little more width than most fonts need."""
    return font_size * sum(1 if unicodedata.east_asian_width(letter) in "WF" else 0.6 for letter in text)


class Ring:
    """A closed loop about (0, 0). Pallets go clockwise from the top, and repair loops lie inside."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        is_crowded = len(plan.main) > _MOST_LEVEL_LABELS
        self._radius = radius = _ROOMY_RADIUS if is_crowded or plan.loops else _RADIUS
        self.has_free_centre = not plan.loops
        self.buffer_lengths = [float(min(size, _LONGEST_BUFFER)) for size in plan.buffers]
        # Stations get at least half of the ring, or large buffers would crowd their names together.
        width = max(1.7, fmean(self.buffer_lengths))
        widths = [width if count == 1 else 1.7 * width for count in plan.machines]
        self.track = Track(
            plan, self.buffer_lengths, widths, width / 3, lambda lane: radius / (radius - lane)
        )
        self.unit = 2 * math.pi * radius / self.track.length
        self.box_size = min(0.8 * self.unit * width, 38)
        self.font_size = round(min(14, 0.9 * self.unit * (width + min(self.buffer_lengths))), 1)

        stations = range(len(plan.names))
        self.labels = [self._level_label(station) for station in stations]
        if is_crowded or any(_overlap(*pair) for pair in combinations(map(self._extent, self.labels), 2)):
            self.labels = [self._radial_label(station) for station in stations]
        extents = list(map(self._extent, self.labels))
        reach = radius + depth(max(plan.machines)) / 2 + 10
        half_width = max(_HALF_WIDTH, *(max(-extent.left, extent.right) for extent in extents))
        top = min(-reach, *(extent.top for extent in extents))
        bottom = max(reach, *(extent.bottom for extent in extents))
        self.frame = Frame(-half_width, top - 12, half_width, bottom + 12)

    def point(self, spot: Spot) -> Point:
        angle = 2 * math.pi * (spot.along - self.track.places[self._plan.main[0]].centre) / self.track.length
        radius = self._radius - spot.lane
        return Point(radius * math.sin(angle), -radius * math.cos(angle), math.degrees(angle))

    def leg(self, start: Spot, end: Spot) -> str:
        turns, radius = (end.along - start.along) / self.track.length, self._radius - end.lane
        if turns < 0 and start.lane == 0:  # from the last station round to the first
            turns += 1
        return f"A{radius:.2f} {radius:.2f} 0 {abs(turns) > 0.5:d} {turns > 0:d} {self.point(end)}"

    def _label_point(self, station: int) -> tuple[str, Point, int]:
        """Return the text, where it starts, and the side that it runs to: 1 for right, -1 for left."""
        place = self.track.places[station]
        name, count = self._plan.names[station], self._plan.machines[station]
        inward, longest = (1, _LONGEST_INNER_LABEL) if place.lane else (-1, _LONGEST_LABEL)
        clearance = 14 + (self.box_size if count == 1 else depth(count)) / 2
        at = self.point(Spot(place.centre, place.lane + inward * max(clearance, 22)))
        text = name if len(name) <= longest else f"{name[: longest - 1]}…"
        return text, at, inward if at.x < 0 else -inward

    def _level_label(self, station: int) -> Label:
        text, at, side = self._label_point(station)
        is_upright = abs(math.sin(math.radians(at.degrees))) < 0.1
        return Label([text], at._replace(degrees=0), "middle" if is_upright else _anchor(side))

    def _radial_label(self, station: int) -> Label:
        text, at, side = self._label_point(station)
        return Label([text], at._replace(degrees=at.degrees + (90 if at.x < 0 else -90)), _anchor(side))

    def _extent(self, label: Label) -> Frame:
        width, heading = text_width(label.lines[0], self.font_size), math.radians(label.at.degrees)
        before = {"start": 0, "middle": width / 2, "end": width}[label.anchor]
        ends = -before, width - before
        left, right = sorted(label.at.x + end * math.cos(heading) for end in ends)
        top, bottom = sorted(label.at.y + end * math.sin(heading) for end in ends)
        return Frame(left, top - self.font_size / 2, right, bottom + self.font_size / 2)


def _anchor(side: int) -> str:
    return "start" if side > 0 else "end"


def _overlap(one: Frame, other: Frame) -> bool:
    return (
        one.left < other.right
        and other.left < one.right
        and one.top < other.bottom
        and other.top < one.bottom
    )


class Rows:
    """An open line, left to right and folded like text. Repair loops hang below their row."""

    unit: float = 22
    box_size: float = 36
    font_size: float = 13
    has_free_centre = False

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._texts = [
            textwrap.wrap(name, _LABEL_LETTERS, max_lines=3, placeholder="…") for name in plan.names
        ]
        longest_buffer = min(max(240 / len(plan.names), 6), 24)  # a larger one gets narrower spaces
        self.buffer_lengths = [min(size, longest_buffer) for size in plan.buffers]
        self.track = Track(plan, self.buffer_lengths, self._widths(), margin=0.7)
        self.cuts = self._cuts()
        self._indent = 0.0
        if len(self.cuts) == 2:  # a single row is centred
            self._indent = (_ROW_LENGTH - self.cuts[1] + self.cuts[0]) / 2
        self._belts, bottom = [], 0.0
        for start, end in pairwise(self.cuts):
            above, below = self._room(start, end)
            self._belts.append(bottom + above)
            bottom += above + below + _BETWEEN_ROWS
        self.labels = [self._label(station) for station in range(len(plan.names))]
        margin = (_PAGE_WIDTH - _ROW_LENGTH * self.unit) / 2
        self.frame = Frame(-margin, -8, _PAGE_WIDTH - margin, bottom)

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

    def _widths(self) -> list[float]:
        """Return room enough for each station's name, which may overhang the buffers on both sides."""
        plan, widths = self._plan, {}
        for stations in (plan.main, *(loop.stations for loop in plan.loops)):
            buffers = [*(self.buffer_lengths[station] for station in stations), 0]
            for station, beside in zip(stations, pairwise(buffers), strict=True):
                text = max((text_width(line, self.font_size) for line in self._texts[station]), default=0)
                least = 2.3 if plan.machines[station] == 1 else 3.8
                widths[station] = max(least, (text + 8) / self.unit - min(*beside, 2))
        return [widths[station] for station in sorted(widths)]

    def _cuts(self) -> list[float]:
        """Return where rows begin and end: about evenly, between stations, and if possible in no loop."""
        track, end = self.track, self.track.length + _LEAD
        machines = [sorted((place.head, place.exit)) for place in track.places.values()]
        loops = [sorted((side.fork, side.join)) for side in track.side_lanes]
        exits = [track.places[station].exit for station in self._plan.main]
        exits += [high + 0.6 for _, high in loops]
        cuts = [-_LEAD]
        while (left := end - cuts[-1]) > _ROW_LENGTH:
            start = cuts[-1]
            even = start + left / math.ceil(left / (0.92 * _ROW_LENGTH))
            anywhere = [start + step / 2 for step in range(_ROW_LENGTH // 2, 2 * _ROW_LENGTH + 1)]
            near = [along for along in exits if anywhere[0] <= along <= anywhere[-1]]
            choices = (
                _outside(near, loops) or _outside(near, machines) or _outside(anywhere, machines) or anywhere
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
                text = _LINE_HEIGHT * len(self._texts[station]) + 5
                above.append(0 if place.lane else half + text)
                below.append(place.lane + half + text if place.lane else half)
        return max(above), max(below)

    def _label(self, station: int) -> Label:
        place, lines = self.track.places[station], self._texts[station]
        clearance = depth(self._plan.machines[station]) / 2 + 12
        lane = place.lane + clearance if place.lane else -clearance - _LINE_HEIGHT * (len(lines) - 1)
        return Label(lines, self.point(Spot(place.centre, lane)), "middle")


def _outside(spots: list[float], stretches: list[list[float]]) -> list[float]:
    return [along for along in spots if not any(low < along < high for low, high in stretches)]
