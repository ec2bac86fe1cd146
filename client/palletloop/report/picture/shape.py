"""What a ring and rows have in common: each puts a track on the page."""

import unicodedata
from typing import NamedTuple, Protocol

from .track import Spot, Track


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
        """SVG path commands from `start`, where the pen is, along one lane to `end`."""


def text_width(text: str, font_size: float) -> float:
    """A little more than most fonts need."""
    return font_size * sum(1 if unicodedata.east_asian_width(letter) in "WF" else 0.6 for letter in text)
