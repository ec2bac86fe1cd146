"""The designs that a search may choose from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..domain.design import Design
from ..domain.errors import suggestion

THESIS_BOUNDS: Mapping[str, int] = {"min_buffer": 1, "max_buffer": 31, "min_pallets": 1, "max_pallets": 63}
Bounds = tuple[int, int]
Machines = tuple[int, ...]  # one number a station


class BadBounds(ValueError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class Layout:
    """What a search must know of the line's shape. The default is a ring of single machines."""

    is_open: bool = False
    machines: Machines = ()  # at present
    rework_stations: frozenset[int] = frozenset()

    def machines_of(self, design: Design) -> Machines:
        return design.machines or self.machines or (1,) * len(design.buffers)

    def on_main_line(self, counts: Iterable[int]) -> int:
        """The sum of spaces or machines, without the rework stations', where no pallet starts."""
        return sum(count for place, count in enumerate(counts) if place not in self.rework_stations)

    def positions(self, design: Design) -> int:
        """On the main line."""
        return self.on_main_line(design.buffers) + self.on_main_line(self.machines_of(design))


_RING = Layout()


@dataclass(frozen=True)
class Space:
    buffers: tuple[Bounds, ...]
    pallets: Bounds
    operators: Bounds | None = None  # None leaves the line's crew as it is
    max_spaces: int | None = None
    uniform: bool = False
    layout: Layout = _RING
    machines: tuple[Bounds, ...] | None = None  # None leaves the line's as they are

    @classmethod
    def of(
        cls,
        search: Mapping[str, Any],
        names: Sequence[str],
        present: Sequence[int] | None,
        layout: Layout = _RING,
        defaults: Mapping[str, int] = THESIS_BOUNDS,
        *,
        is_owned: bool = False,
    ) -> "Space":
        """From a scenario's `search` section. Raises BadBounds.

        Where the `present` buffers are owned, they keep their spaces unless a bound says otherwise.
        """
        given, search = search, {"uniform_buffers": False, **defaults, **search}
        lows, highs = (
            _for_each(key, search[key], len(names), layout.is_open) for key in ("min_buffer", "max_buffer")
        )
        keeps_spaces = is_owned and "min_buffer" not in given
        if keeps_spaces and present:
            highs = highs if "max_buffer" in given else [max(high, *present) for high in highs]
            lows = [max(0, min(size, high)) for size, high in zip(present, highs, strict=True)]
        buffers = [_bounds("min_buffer", low, high, 0) for low, high in zip(lows, highs, strict=True)]
        pinned = {place for place, (low, high) in enumerate(buffers) if low == high and not keeps_spaces}
        for wanted in search.get("fixed_buffers", ()):
            if not present or len(present) != len(names):
                raise BadBounds(
                    "fixed_buffers", "keeps buffers at their present size, so give design.buffers too"
                )
            for place in places_named(wanted, names):
                buffers[place] = (present[place], present[place])
                pinned.add(place)
        if layout.is_open:
            buffers[0] = (0, 0)
            pinned.add(0)
        free = [bounds for place, bounds in enumerate(buffers) if place not in pinned]
        if search["uniform_buffers"] and free:
            shared = _bounds("min_buffer", max(low for low, _ in free), min(high for _, high in free), 0)
            buffers = [bounds if place in pinned else shared for place, bounds in enumerate(buffers)]
        operators = None
        if "max_operators" in search:
            operators = _bounds("min_operators", search.get("min_operators", 1), search["max_operators"], 1)
        elif "min_operators" in search:
            raise BadBounds("min_operators", "needs max_operators too")
        fewest = sum(low for low, _ in buffers)
        if search.get("max_spaces", fewest) < fewest:
            raise BadBounds(
                "max_spaces",
                f"an existing line keeps its spaces, which takes {fewest}: give min_buffer to let some go"
                if keeps_spaces
                else f"the smallest buffers allowed already take {fewest}: lower min_buffer",
            )
        pallets = (
            (0, 0)
            if layout.is_open
            else _bounds("min_pallets", search["min_pallets"], search["max_pallets"], 1)
        )
        return cls(
            tuple(buffers), pallets, operators, search.get("max_spaces"), search["uniform_buffers"], layout
        )

    @property
    def groups(self) -> list[list[int]]:
        """The buffers that can change, in sets that change together."""
        free = [place for place, (low, high) in enumerate(self.buffers) if low < high]
        return [free] if self.uniform and free else [[place] for place in free]

    @property
    def fewest_machines(self) -> Machines:
        return tuple(low for low, _ in self.machines or ())

    @property
    def most_machines(self) -> Machines:
        return tuple(high for _, high in self.machines or ())

    def with_machines(self, machines: Machines) -> "Space":
        return replace(self, machines=tuple((count, count) for count in machines))

    def largest(self) -> Design:
        """The most of everything but pallets."""
        crew = self.operators[1] if self.operators else None
        return self.nearest([high for _, high in self.buffers], 1, crew, self.most_machines)

    def within(self, design: Design) -> Design:
        return self.nearest(design.buffers, design.pallets, design.operators, design.machines)

    def nearest(
        self, buffers: Iterable[int], pallets: int, operators: int | None, machines: Machines | None = None
    ) -> Design:
        """Brought within the bounds. Past the cap on spaces, the largest buffers give way first."""
        sizes = [_clip(size, bounds) for size, bounds in zip(buffers, self.buffers, strict=True)]
        if self.uniform:
            for group in self.groups:
                for place in group:
                    sizes[place] = sizes[group[0]]
        if self.max_spaces is not None and sum(sizes) > self.max_spaces:
            room = self.max_spaces - sum(low for low, _ in self.buffers)
            sizes = [min(size, low + room) for size, (low, _) in zip(sizes, self.buffers, strict=True)]
            groups, excess = self.groups, sum(sizes) - self.max_spaces
            while excess > 0:
                for place in max(groups, key=lambda group: sizes[group[0]] - self.buffers[group[0]][0]):
                    sizes[place] -= 1
                    excess -= 1
        crew = _clip(operators or 1, self.operators) if self.operators else None
        counts = map(_clip, machines or self.layout.machines, self.machines) if self.machines else None
        return Design(sizes, _clip(pallets, self.pallets), crew, counts)


def _clip(value: int, bounds: Bounds) -> int:
    return min(max(value, bounds[0]), bounds[1])


def _for_each(key: str, value: int | list[int], count: int, is_open: bool) -> list[int]:
    if is_open and isinstance(value, list) and len(value) == count - 1:  # the first has no buffer
        return [0, *value]
    if isinstance(value, list) and len(value) != count:
        raise BadBounds(key, f"{len(value)} numbers for {count} stations: give one for all, or one for each")
    return value if isinstance(value, list) else [value] * count


def _bounds(key: str, low: int, high: int, least: int) -> Bounds:
    if low < least:
        raise BadBounds(key, f"must be at least {least}, not {low}")
    if low > high:
        raise BadBounds(key.replace("min", "max"), f"{high} is below {key} ({low}): raise it, or lower {key}")
    return low, high


def places_named(wanted: str, names: Sequence[str]) -> list[int]:
    if wanted in names:
        return [place for place, name in enumerate(names) if name == wanted]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return [int(wanted) - 1]
    raise BadBounds(
        "fixed_buffers", f'"{wanted}" is neither a station nor its number: {suggestion(wanted, names)}'
    )
