"""Puts a table's buffers in front of their stations, once it is known whether the line is a loop."""

import math
from typing import NamedTuple

from ..domain.documents import Document
from ..domain.errors import ScenarioError
from ..domain.notes import Place
from ..domain.wording import located
from .source import BufferColumn


class Placed(NamedTuple):
    sizes: list[int]
    origins: dict[str, Place]
    notes: list[str]


def place_buffers(column: BufferColumn, line: Document) -> Placed:
    stations, is_open, notes = line["stations"], line.get("layout") == "open", []
    main = [place for place, station in enumerate(stations) if "rework_for" not in station] or [0]
    first, last = (column.sizes[place] for place in (main[0], main[-1]))
    is_after = column.side == "after"
    if column.side is None and _is_some(first) and (last in (None, math.inf) or (is_open and last == 0)):
        is_after = True
        notes.append(f"{column.title} ends with none, so each buffer was taken to follow its station.")
    rows = list(range(len(stations)))  # the row that gives each station's buffer
    if is_after:
        for place, before in zip(main, main[-1:] + main[:-1], strict=True):
            rows[place] = before
        if len(main) < len(stations):
            notes.append(f"{column.title} was read, for a rework station, as the spaces in front of it.")
    sizes = [column.sizes[row] for row in rows]
    if is_open:
        if _is_some(sizes[main[0]]):
            end = "after its last" if is_after else "in front of its first"
            notes.append(
                f"{column.title}: an open line has no buffer {end} station, so that one was left out."
            )
        sizes[main[0]] = 0
    for place, size in enumerate(sizes):
        if size in (None, math.inf):
            fault = "is empty" if size is None else "is endless"
            other = ", or --layout open if the line is no loop" if place == main[0] else ""
            raise ScenarioError(
                f"{located(column.places[rows[place]])}: {fault}: give the number of spaces, "
                f"0 for none{other}"
            )
    origins = {f"design.buffers[{place}]": column.places[row] for place, row in enumerate(rows)}
    return Placed([int(size or 0) for size in sizes], origins, notes)


def _is_some(size: float | None) -> bool:
    return size is not None and 0 < size < math.inf
