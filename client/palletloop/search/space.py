"""The designs that a search may choose from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..design import Design
from ..errors import suggestion

DEFAULTS: dict[str, Any] = {
    "min_buffer": 1,
    "max_buffer": 31,
    "min_pallets": 1,
    "max_pallets": 63,
    "uniform_buffers": False,
}
Bounds = tuple[int, int]


class BadBounds(ValueError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


@dataclass(frozen=True)
class Space:
    buffers: tuple[Bounds, ...]
    pallets: Bounds
    operators: Bounds | None = None  # None leaves the line's crew as it is
    max_spaces: int | None = None
    uniform: bool = False

    @classmethod
    def of(cls, search: Mapping[str, Any], names: Sequence[str], present: Sequence[int] | None) -> "Space":
        """From a scenario's `search` section. Raises BadBounds."""
        search = DEFAULTS | dict(search)
        lows, highs = (_for_each(key, search[key], len(names)) for key in ("min_buffer", "max_buffer"))
        buffers = [_bounds("min_buffer", low, high, 0) for low, high in zip(lows, highs, strict=True)]
        for wanted in search.get("fixed_buffers", ()):
            if not present or len(present) != len(names):
                raise BadBounds(
                    "fixed_buffers", "keeps buffers at their present size, so give design.buffers too"
                )
            for place in places_named(wanted, names):
                buffers[place] = (present[place], present[place])
        free = [bounds for bounds in buffers if bounds[0] < bounds[1]]
        if search["uniform_buffers"] and free:
            shared = _bounds("min_buffer", max(low for low, _ in free), min(high for _, high in free), 0)
            buffers = [shared if bounds in free else bounds for bounds in buffers]
        operators = None
        if "max_operators" in search:
            operators = _bounds("min_operators", search.get("min_operators", 1), search["max_operators"], 1)
        elif "min_operators" in search:
            raise BadBounds("min_operators", "needs max_operators too")
        fewest = sum(low for low, _ in buffers)
        if search.get("max_spaces", fewest) < fewest:
            raise BadBounds(
                "max_spaces", f"the smallest buffers allowed already take {fewest}: lower min_buffer"
            )
        pallets = _bounds("min_pallets", search["min_pallets"], search["max_pallets"], 1)
        return cls(tuple(buffers), pallets, operators, search.get("max_spaces"), search["uniform_buffers"])

    @property
    def groups(self) -> list[list[int]]:
        """The buffers that can change, in sets that change together."""
        free = [place for place, (low, high) in enumerate(self.buffers) if low < high]
        return [free] if self.uniform and free else [[place] for place in free]

    def nearest(self, buffers: Iterable[int], pallets: int, operators: int | None) -> Design:
        """Brought within the bounds. Past the cap on spaces, the largest buffers give way first."""
        sizes = [_clip(size, bounds) for size, bounds in zip(buffers, self.buffers, strict=True)]
        if self.uniform:
            for group in self.groups:
                for place in group:
                    sizes[place] = sizes[group[0]]
        if self.max_spaces is not None and (excess := sum(sizes) - self.max_spaces) > 0:
            groups = self.groups
            while excess > 0:
                for place in max(groups, key=lambda group: sizes[group[0]] - self.buffers[group[0]][0]):
                    sizes[place] -= 1
                    excess -= 1
        crew = _clip(operators or 1, self.operators) if self.operators else None
        return Design(sizes, _clip(pallets, self.pallets), crew)


def _clip(value: int, bounds: Bounds) -> int:
    return min(max(value, bounds[0]), bounds[1])


def _for_each(key: str, value: int | list[int], count: int) -> list[int]:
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
