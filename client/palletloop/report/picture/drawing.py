"""A line as boxes and SVG paths. The belts that are drawn are the paths that the replay follows."""

import math
from itertools import pairwise
from typing import NamedTuple

from .shapes import Point, Ring, Rows, Shape
from .track import Plan, Spot, depth

_LARGEST_SPACE, _LARGEST_PALLET = 24, 9
_CAPTION_HEIGHT = 84


class Box(NamedTuple):
    at: Point
    length: float
    depth: float


class DrawnStation(NamedTuple):
    """`buffer` runs from the first space to the last, `ways_in` from there into each machine, and `ways_out`
    from each machine to the station's exit. A pallet has one radius in the buffer and one in a machine."""

    spaces: list[Box]
    machines: list[Box]
    buffer: str
    ways_in: list[str]
    ways_out: list[str]
    radius_in_buffer: float
    radius_in_machine: float


class Drawing:
    """`links` lead from a station's exit to the first space of the next. None is outside an open line."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.shape: Shape = Rows(plan) if plan.is_open else Ring(plan)
        self.stations = [self._station(station) for station in range(len(plan.names))]
        self.links: dict[tuple[int | None, int | None], str] = {}
        for (origin, target), corners in self.shape.track.links().items():
            self.links[origin, target] = self._path(self._exit(origin), *corners, self._spaces(target)[0])
        self.arrows = [
            self._arrow(Spot(along, side.lane / 2), turn)
            for side in self.shape.track.side_lanes
            for along, turn in ((side.fork, 90), (side.join, -90))
        ]
        if isinstance(self.shape, Rows):
            self._add_ends(self.shape.cuts)
        left, top, right, bottom = self.shape.frame
        if self.shape.has_free_centre:
            self.caption = Point(0, 0)
        else:
            self.caption = Point((left + right) / 2, bottom + _CAPTION_HEIGHT / 2)
            bottom += _CAPTION_HEIGHT
        self.view_box = f"{left:.0f} {top:.0f} {right - left:.0f} {bottom - top:.0f}"

    def is_side(self, *stations: int | None) -> bool:
        """Return whether any of these stations is in a repair loop."""
        return any(station is not None and station not in self.plan.main for station in stations)

    def _add_ends(self, cuts: list[float]) -> None:
        first, last = self.plan.main[0], self.plan.main[-1]
        self.links[None, first] = self._path(Spot(cuts[0]), self._spaces(first)[0])
        self.links[last, None] = self._path(self._exit(last), Spot(cuts[-1]))
        for start, end in pairwise(cuts):
            before, after = self.shape.point(Spot(start)), self.shape.point(Spot(end - 1e-6))
            self.arrows += [before._replace(x=before.x - 4), after._replace(x=after.x + 4)]

    def _arrow(self, spot: Spot, turn: float) -> Point:
        at = self.shape.point(spot)
        return at._replace(degrees=at.degrees + turn)

    def _path(self, *spots: Spot) -> str:
        commands = f"M{self.shape.point(spots[0])}"
        for start, end in pairwise(spots):
            is_along = start.lane == end.lane and not math.isclose(start.along, end.along, abs_tol=1e-6)
            commands += self.shape.leg(start, end) if is_along else f"L{self.shape.point(end)}"
        return commands

    def _exit(self, station: int) -> Spot:
        place = self.shape.track.places[station]
        return Spot(place.exit, place.lane)

    def _unit_at(self, spot: Spot) -> float:
        """Return the pixels of one space, which are fewer on the inside of a ring."""
        here, near = self.shape.point(spot), self.shape.point(spot._replace(along=spot.along + 0.01))
        return 100 * math.dist(here[:2], near[:2])

    def _spaces(self, station: int) -> list[Spot]:
        """Return the spot of each space, or with no spaces the spot where they would be."""
        place, count = self.shape.track.places[station], max(self.plan.buffers[station], 1)
        pitch = (place.head - place.entry) / count
        return [Spot(place.entry + (space + 0.5) * pitch, place.lane) for space in range(count)]

    def _station(self, station: int) -> DrawnStation:
        shape, size, count = self.shape, self.plan.buffers[station], self.plan.machines[station]
        place, spaces = shape.track.places[station], self._spaces(station)
        pitch = shape.unit * shape.buffer_lengths[station] / size if size else shape.box_size
        space_size = min(0.86 * pitch, _LARGEST_SPACE)

        lane_depth = depth(count) / count
        box_depth = max(shape.box_size, 26) if count == 1 else 0.88 * lane_depth
        lanes = [place.lane + (machine - (count - 1) / 2) * lane_depth for machine in range(count)]
        # Side-by-side machines hang between two crossways, one before them and one after.
        slot = place.exit - place.head
        reach = min(
            0.45 * abs(slot), (shape.box_size / 2 + 12) / self._unit_at(Spot(place.centre, lanes[-1]))
        )
        reach = math.copysign(reach, slot)
        before, centre, after = place.centre - reach, place.centre, place.centre + reach
        ways_in, ways_out = [], []
        for lane in lanes:
            crossway_in, crossway_out = [], []
            if lane != place.lane:
                crossway_in = [Spot(before, place.lane), Spot(before, lane)]
                crossway_out = [Spot(after, lane), Spot(after, place.lane)]
            ways_in.append(self._path(spaces[-1], *crossway_in, Spot(centre, lane)))
            ways_out.append(self._path(Spot(centre, lane), *crossway_out, self._exit(station)))
        return DrawnStation(
            spaces=[Box(shape.point(spot), space_size, max(space_size, 16)) for spot in spaces[:size]],
            machines=[Box(shape.point(Spot(centre, lane)), shape.box_size, box_depth) for lane in lanes],
            buffer=self._path(spaces[0], spaces[-1]),
            ways_in=ways_in,
            ways_out=ways_out,
            radius_in_buffer=round(min(0.39 * pitch, _LARGEST_PALLET), 2),
            radius_in_machine=round(min(0.33 * shape.box_size, 0.4 * box_depth, _LARGEST_PALLET), 2),
        )
