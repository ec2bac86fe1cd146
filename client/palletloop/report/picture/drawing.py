"""A line as boxes and SVG paths. The belts that are drawn are the paths that the replay follows."""

import math
from itertools import pairwise
from typing import NamedTuple

from .rows import Rows
from .shapes import Point, Ring, Shape
from .track import Plan, Spot, depth

_LARGEST_SPACE, _LARGEST_PALLET = 24, 9
_CAPTION_HEIGHT = 84
_FITS_A_PHONE = 27  # spaces, in a single row
_PERSON = 8  # pixels of radius


class Box(NamedTuple):
    at: Point
    length: float
    depth: float


class DrawnStation(NamedTuple):
    """`buffer` runs from the first space to the last, `ways_in` from there into each machine, and `ways_out`
    from each machine to the station's exit. A pallet has one radius in the buffer and one in a machine.

    A feeder's `buffer` comes after its machines. A large buffer has no `spaces`, but a `gauge`, which is
    where its figure stands. `posts` are where a person stands at each machine.
    """

    spaces: list[Box]
    machines: list[Box]
    buffer: str
    ways_in: list[str]
    ways_out: list[str]
    radius_in_buffer: float
    radius_in_machine: float
    gauge: Point | None
    posts: list[Point]


class Drawing:
    """`links` lead from a station's exit to the first space of the next. None is outside an open line.

    `feeds` lead from each feeder's exit, through its buffer, to the belt of the station that it feeds.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.shape: Shape = Rows(plan) if plan.is_open or plan.feeds else Ring(plan)
        self.is_ring = isinstance(self.shape, Ring)
        self.person_radius = round(min(_PERSON, 0.4 * self.shape.box_size), 2)
        self.stations = [self._station(station) for station in range(len(plan.names))]
        self.links: dict[tuple[int | None, int | None], str] = {}
        for (origin, target), corners in self.shape.track.links().items():
            self.links[origin, target] = self._path(self._exit(origin), *corners, self._spaces(target)[0])
        self.arrows = [
            self._arrow(Spot(along, side.lane / 2), turn)
            for side in self.shape.track.side_lanes
            for along, turn in ((side.fork, 90), (side.join, -90))
        ]
        self.feeds: dict[int, str] = {}
        self.quantities: list[tuple[Point, int]] = []
        for feeder in plan.feeds:
            self._add_feed(feeder)
        if isinstance(self.shape, Rows):
            self._add_ends(self.shape)
        left, top, right, bottom = self.shape.frame
        if self.shape.has_free_centre:
            self.caption = Point(0, 0)
        else:
            self.caption = Point((left + right) / 2, bottom + _CAPTION_HEIGHT / 2)
            bottom += _CAPTION_HEIGHT
        self.view_box = f"{left:.0f} {top:.0f} {right - left:.0f} {bottom - top:.0f}"

    @property
    def is_centred(self) -> bool:
        """Return whether a screen that is too narrow should show the picture's middle, and not its left."""
        return not isinstance(self.shape, Rows) or self.shape.end - self.shape.cuts[0] < _FITS_A_PHONE

    def belts(self) -> dict[str, str]:
        """Return the paths of the `side` belts, the `feeder` belts and the `main` belt, which lies on top."""
        paths = {"side": "", "feeder": "".join(self.feeds.values()), "main": ""}
        for ends, path in self.links.items():
            paths[self._kind_of_belt(*ends)] += path
        for place, station in enumerate(self.stations):
            paths[self._kind_of_belt(place)] += "".join([station.buffer, *station.ways_in, *station.ways_out])
        return paths

    def _kind_of_belt(self, *stations: int | None) -> str:
        if any(station in self.plan.feeds for station in stations):
            return "feeder"
        return "main" if all(station in (None, *self.plan.main) for station in stations) else "side"

    def _add_ends(self, rows: Rows) -> None:
        """Add the belt before the first station and after the last, and an arrow at each end of a row."""
        first, last = self.plan.main[0], self.plan.main[-1]
        way_on = self._path(Spot(rows.start), self._spaces(first)[0])
        way_off = self._path(self._exit(last), Spot(rows.end))
        if self.plan.is_open:
            self.links[None, first], self.links[last, None] = way_on, way_off
        else:
            corners = rows.way_back()
            self.links[last, first] = way_off + "".join(f"L{corner}" for corner in corners) + way_on
            self.arrows.append(Point((corners[1].x + corners[2].x) / 2, corners[1].y, degrees=180))
        for start, end in pairwise(rows.cuts):
            lanes = [self.shape.track.places[feeder].lane for feeder in self._feeders_across(start)]
            self.arrows += [self._end_arrow(Spot(start, lane), -4) for lane in lanes]
            self.arrows += [self._end_arrow(Spot(start - 1e-6, lane), 4) for lane in lanes]
            if end > rows.start:
                self.arrows.append(self._end_arrow(Spot(max(start, rows.start)), -4))
            if end > rows.start and (self.plan.is_open or end < rows.end):
                self.arrows.append(self._end_arrow(Spot(end - 1e-6), 4))

    def _feeders_across(self, along: float) -> list[int]:
        """Return the feeders whose belts run past this point of the main belt."""
        track = self.shape.track
        return [
            feeder
            for feeder in self.plan.feeds
            if track.places[feeder].centre < along < track.way_to_consumer(feeder)[0].along
        ]

    def _end_arrow(self, spot: Spot, shift: float) -> Point:
        at = self.shape.point(spot)
        return at._replace(x=at.x + shift)

    def _add_feed(self, feeder: int) -> None:
        place, (corner, junction) = self.shape.track.places[feeder], self.shape.track.way_to_consumer(feeder)
        self.feeds[feeder] = self._path(self._exit(feeder), corner, junction)
        if corner.lane != junction.lane:
            self.arrows.append(self._arrow(corner._replace(lane=corner.lane + 20), turn=90))
        quantity = self.plan.feeds[feeder].quantity
        if quantity > 1:
            below_buffer = Spot((place.entry + place.head) / 2, place.lane + 21)
            self.quantities.append((self.shape.point(below_buffer), quantity))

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
        """Return the spot of each space, or where they would be if there are none, or a gauge's ends."""
        place, count = self.shape.track.places[station], max(self.plan.buffers[station], 1)
        if self.plan.has_gauge(station):
            return [Spot(place.entry, place.lane), Spot(place.head, place.lane)]
        pitch = (place.head - place.entry) / count
        return [Spot(place.entry + (space + 0.5) * pitch, place.lane) for space in range(count)]

    def _source(self, station: int, crossway: float) -> Spot:
        """Return where the ways into a station's machines begin."""
        place = self.shape.track.places[station]
        if station not in self.plan.feeds:
            return self._spaces(station)[-1]
        return Spot(place.junction if self.plan.feeders_of(station) else crossway, place.lane)

    def _gauge(self, station: int) -> Point | None:
        """Return the middle of a large buffer, turned so that its figure is never upside down."""
        if not self.plan.has_gauge(station):
            return None
        place = self.shape.track.places[station]
        middle = self.shape.point(Spot((place.entry + place.head) / 2, place.lane))
        return middle._replace(degrees=(middle.degrees + 90) % 180 - 90)

    def _post(self, machine: Box) -> Point:
        """Return the machine's corner that is furthest along the belt and away from the station's name."""
        along, across = machine.length / 2 - 2, machine.depth / 2 - 3
        heading = math.radians(machine.at.degrees)
        return Point(
            machine.at.x + along * math.cos(heading) - across * math.sin(heading),
            machine.at.y + along * math.sin(heading) + across * math.cos(heading),
        )

    def _station(self, station: int) -> DrawnStation:
        shape, size, count = self.shape, self.plan.buffers[station], self.plan.machines[station]
        place, spaces = shape.track.places[station], self._spaces(station)
        pitch = shape.unit * shape.buffer_lengths[station] / size if size else shape.box_size
        space_size = min(0.86 * pitch, _LARGEST_SPACE)

        lane_depth = depth(count) / count
        box_depth = max(shape.box_size, 26) if count == 1 else 0.88 * lane_depth
        lanes = [place.lane + (machine - (count - 1) / 2) * lane_depth for machine in range(count)]
        # Side-by-side machines hang between two crossways, one before them and one after.
        slot = place.exit - place.start
        reach = min(
            0.45 * abs(slot), (shape.box_size / 2 + 12) / self._unit_at(Spot(place.centre, lanes[-1]))
        )
        reach = math.copysign(reach, slot)
        before, centre, after = place.centre - reach, place.centre, place.centre + reach
        ways_in, ways_out, source = [], [], self._source(station, before)
        for lane in lanes:
            crossway_in, crossway_out = [], []
            if lane != place.lane:
                crossway_in = [Spot(before, place.lane), Spot(before, lane)]
                crossway_out = [Spot(after, lane), Spot(after, place.lane)]
            ways_in.append(self._path(source, *crossway_in, Spot(centre, lane)))
            ways_out.append(self._path(Spot(centre, lane), *crossway_out, self._exit(station)))
        gauge = self._gauge(station)
        slots = [] if gauge else spaces[:size]
        machines = [Box(shape.point(Spot(centre, lane)), shape.box_size, box_depth) for lane in lanes]
        return DrawnStation(
            spaces=[Box(shape.point(spot), space_size, max(space_size, 16)) for spot in slots],
            machines=machines,
            buffer=self._path(spaces[0], spaces[-1]),
            ways_in=ways_in,
            ways_out=ways_out,
            radius_in_buffer=round(min(0.39 * pitch, _LARGEST_PALLET), 2),
            radius_in_machine=round(min(0.33 * shape.box_size, 0.4 * box_depth, _LARGEST_PALLET), 2),
            gauge=gauge,
            posts=[self._post(machine) for machine in machines],
        )
