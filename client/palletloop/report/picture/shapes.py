"""What it takes to put a track on the page, and one way to do so: bent into a ring."""

import math
import unicodedata
from itertools import combinations
from statistics import fmean
from typing import NamedTuple, Protocol

from .track import Plan, Spot, Track, depth

_RADIUS, _ROOMY_RADIUS = 200, 270
_HALF_WIDTH = 420
_LONGEST_BUFFER = 32  # a larger one gets narrower spaces
_LONGEST_LABEL, _LONGEST_INNER_LABEL = 24, 16
_MOST_LEVEL_LABELS = 14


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
