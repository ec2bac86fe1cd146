"""Where the ring's stations and spaces are drawn.

The centre is (0, 0), and pallets go clockwise from the top.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

RADIUS = 200
_LONGEST_LABEL = 24
_MOST_LEVEL_LABELS = 14


class Position(NamedTuple):
    degrees: float
    station: int | None  # None for a buffer space


class Label(NamedTuple):
    text: str
    transform: str
    anchor: str


class Ring:
    def __init__(self, names: Sequence[str], buffers: Sequence[int]) -> None:
        # Stations get at least half of the ring, or large buffers would crowd their names together.
        width = max(1.7, sum(buffers) / len(buffers))
        owners = [owner for place, size in enumerate(buffers) for owner in [*[None] * size, place]]
        widths = [1 if owner is None else width for owner in owners]
        ends = list(accumulate(widths))
        top, unit = buffers[0] + width / 2, 2 * math.pi * RADIUS / ends[-1]
        self.positions = [
            Position(round(360 * (end - own / 2 - top) / ends[-1], 2), owner)
            for end, own, owner in zip(ends, widths, owners, strict=True)
        ]
        self.radius = RADIUS
        self.space_size, self.station_size = (
            round(min(0.86 * unit, 24), 2),
            round(min(0.8 * unit * width, 38), 2),
        )
        self.font_size = round(min(14, 0.9 * unit * width), 1)
        self.is_radial = len(names) > _MOST_LEVEL_LABELS
        self.half_height = RADIUS + (170 if self.is_radial else 62)
        self.labels = [
            self._label(names[own.station], own.degrees) for own in self.positions if own.station is not None
        ]

    def _label(self, name: str, degrees: float) -> Label:
        text = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
        reach, across = RADIUS + self.station_size / 2 + 14, math.sin(math.radians(degrees))
        if self.is_radial:
            turn = f"rotate({degrees - 90:.1f}) translate({reach:.0f})" + (
                " rotate(180)" if across < 0 else ""
            )
            return Label(text, turn, "end" if across < 0 else "start")
        anchor = "middle" if abs(across) < 0.1 else "start" if across > 0 else "end"
        return Label(
            text, f"translate({reach * across:.0f} {-reach * math.cos(math.radians(degrees)):.0f})", anchor
        )
