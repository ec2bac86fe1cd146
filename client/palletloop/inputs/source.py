"""A scenario as it was written, and where each part of it came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from ..domain.notes import Note, Place
from ..domain.reading import Reading
from .grid import Grid


class BufferColumn(NamedTuple):
    """A table's buffers, one a station. None is a cell that is empty, or has an error."""

    place: Place
    side: Literal["before", "after"] | None  # of the station, if the heading says
    sizes: tuple[float | None, ...]
    places: tuple[Place, ...]
    is_length: bool = False  # the sizes are metres of conveyor


class Stated(NamedTuple):
    """A workbook's labelled value, under its key in a scenario or in the `plan`."""

    key: str
    value: Any
    place: Place


class TeamValue(NamedTuple):
    """One of a team's keys, as it was written."""

    team: str
    key: str
    value: Any
    place: Place


@dataclass(frozen=True)
class Source:
    name: str
    document: dict[str, Any]
    origins: dict[str, Place] = field(default_factory=dict)  # by key, like "line.stations[1].mtbf"
    notes: tuple[Note, ...] = ()  # what the reader ignored, assumed or could not read
    settings: dict[str, Any] = field(default_factory=dict)  # of the search, if the source is its result
    buffers: BufferColumn | None = None  # for a design that gives none
    teams: tuple[TeamValue, ...] = ()  # what a table or a workbook says of them
    rate_periods: dict[int, str] = field(default_factory=dict)  # of a table's stations that give a rate
    needs_products: Note | None = None  # the error of a table's changeovers, should no products be given
    currencies: tuple[tuple[str, Place], ...] = ()  # that a table's prices showed
    resolved: tuple[str, ...] = ()  # the starts of keys whose bare numbers were written with a unit
    plan: dict[str, Stated] = field(default_factory=dict)  # as a workbook states it, before any option
    reading: Reading | None = None  # of the file that holds the stations, if that is a table
    table: "Source | None" = None  # the station table in it
    around: Grid | None = None  # a table's sheet without the table, where labelled cells may stand
    is_readable: bool = True  # if not, the document holds only options

    def written(self, *steps: str | int) -> Any:
        """Return the value at the end of these keys and indices as it was written, or None."""
        value: Any = self.document
        try:
            for step in steps:
                value = value[step]
        except (LookupError, TypeError):
            return None
        return value

    def place_of(self, key: str) -> Place:
        """Return where the user should look for this key."""
        known = next((outer for outer in enclosing(key) if outer in self.origins), None)
        if known is None:
            return Place(self.name, key=key or None)
        place, rest = self.origins[known], key[len(known) :].lstrip(".")
        if rest and not place.line:
            place = replace(place, heading=", ".join(filter(None, (place.heading, rest))))
        return replace(place, key=key)


def without_stations(name: str, notes: Iterable[Note]) -> Source:
    """Return a table that could not be made out, so that the rest of the scenario is still read."""
    keyed = (
        replace(found, place=replace(found.place or Place(name), key="line.stations")) for found in notes
    )
    return Source(name, {"line": {}}, {"line.stations": Place(name)}, tuple(keyed))


def enclosing(key: str) -> list[str]:
    """Return the key and those that hold it: `line.stations[1]`, `line.stations` and `line`."""
    return [key, *reversed([key[: step.start()] for step in re.finditer(r"(?<=.)[.\[]", key)])]
