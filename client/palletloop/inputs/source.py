"""A scenario as it was written, and where each part of it came from."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from ..domain.notes import Note, Place
from ..domain.wording import located


class BufferColumn(NamedTuple):
    """A table's buffers, one a station. None is an empty cell."""

    title: Any  # the column's Place
    side: Literal["before", "after"] | None  # of the station, if the heading says
    sizes: tuple[float | None, ...]
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Source:
    name: str
    document: dict[str, Any]
    origins: dict[str, Place] = field(default_factory=dict)  # by key, like "line.stations[1].mtbf"
    notes: tuple[Note, ...] = ()  # what the reader ignored or assumed
    settings: dict[str, Any] = field(default_factory=dict)  # of the search, if the source is its result
    buffers: BufferColumn | None = None  # for a design that gives none
    needs_products: Note | str | None = (
        None  # the refusal of a table's changeovers, should no products be given
    )
    currencies: tuple[tuple[str, Any], ...] = ()  # that a table's prices showed, each with its place
    resolved: tuple[str, ...] = ()  # the starts of paths whose bare numbers were written with a unit
    table: "Source | None" = None  # the station table in it

    def locate(self, path: str) -> str:
        return located(self.place_of(path))

    def place_of(self, path: str) -> Place:
        """Return where the user should look for this key."""
        known = path
        while known and known not in self.origins:
            known = re.sub(r"(\.?[^.\[]*|\[\d+\])$", "", known, count=1)
        if not known:
            return Place(self.name, key=path or None)
        place, rest = self.origins[known], path[len(known) :].lstrip(".")
        if rest and not place.line:
            place = replace(place, heading=", ".join(filter(None, (place.heading, rest))))
        return replace(place, key=path)
