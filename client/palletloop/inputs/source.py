"""A scenario as it was written, and where each part of it came from."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


class BufferColumn(NamedTuple):
    """A table's buffers, one a station. None is an empty cell."""

    title: str
    side: Literal["before", "after"] | None  # of the station, if the heading says
    sizes: tuple[float | None, ...]
    places: tuple[str, ...]


@dataclass(frozen=True)
class Source:
    name: str
    document: dict[str, Any]
    origins: dict[str, str] = field(default_factory=dict)  # "line.stations[1].mtbf" → "line.csv, row 3, MTBF"
    notes: tuple[str, ...] = ()  # what the reader ignored or assumed
    settings: dict[str, Any] = field(default_factory=dict)  # of the search, if the source is its result
    buffers: BufferColumn | None = None  # for a design that gives none
    needs_products: str = ""  # the refusal of a table's changeovers, should no products be given
    currencies: tuple[tuple[str, str], ...] = ()  # that a table's prices showed, each with its place
    resolved: tuple[str, ...] = ()  # the starts of paths whose bare numbers were written with a unit
    table: "Source | None" = None  # the station table in it

    def locate(self, path: str) -> str:
        """Where the user should look for this field."""
        known = path
        while known and known not in self.origins:
            known = re.sub(r"(\.?[^.\[]*|\[\d+\])$", "", known, count=1)
        if not known:
            return f"{self.name}: {path}" if path else self.name
        rest = path[len(known) :].lstrip(".")
        return f"{self.origins[known]}, {rest}" if rest else self.origins[known]
