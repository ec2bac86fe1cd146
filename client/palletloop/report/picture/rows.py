"""An open line, left to right and folded into rows like text. Repair loops hang below their row."""

import math
import textwrap
from bisect import bisect_right
from itertools import pairwise

from .plan import Plan
from .shape import Frame, Label, Point, text_width
from .track import Spot, Track, depth

_PAGE_WIDTH, _ROW_LENGTH = 840, 35  # in pixels, and in spaces
_LEAD = 1.2  # of belt, before the first station and after the last
_LINE_HEIGHT, _BETWEEN_ROWS = 15, 26
_LABEL_LETTERS = 14


class Rows:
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
        self._indent = 0.0 if self.cuts[2:] else (_ROW_LENGTH - self.cuts[1] + self.cuts[0]) / 2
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
        """At a row's end the pen lifts, and goes on in the next row."""
        first, last = self._row(start.along), self._row(end.along)
        step, commands = 1 if last > first else -1, ""
        for row in range(first, last, step):
            edge = Spot(self.cuts[max(row, row + step)], end.lane)
            commands += f"L{self._point_in(row, edge)}M{self._point_in(row + step, edge)}"
        return f"{commands}L{self.point(end)}"

    def _row(self, along: float) -> int:
        return bisect_right(self.cuts[1:-1], along)

    def _point_in(self, row: int, spot: Spot) -> Point:
        return Point((self._indent + spot.along - self.cuts[row]) * self.unit, self._belts[row] + spot.lane)

    def _widths(self) -> list[float]:
        """Enough for each station's name, which may overhang the buffers on both sides."""
        plan, widths = self._plan, {}
        for stations in (plan.main, *(loop.stations for loop in plan.loops)):
            buffers = [*(self.buffer_lengths[station] for station in stations), 0]
            for station, beside in zip(stations, pairwise(buffers), strict=True):
                text = max((text_width(line, self.font_size) for line in self._texts[station]), default=0)
                least = 2.3 if plan.machines[station] == 1 else 3.8
                widths[station] = max(least, (text + 8) / self.unit - min(*beside, 2))
        return [widths[station] for station in sorted(widths)]

    def _cuts(self) -> list[float]:
        """Where rows begin and end: about evenly, between stations, and if possible not in a repair loop."""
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
        """The pixels that a row needs above and below its belt."""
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
