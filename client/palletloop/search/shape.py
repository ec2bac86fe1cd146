"""Which buffers lie near each other, and so stand in for each other.

On a line without feeders that is the order of the list. With feeders it follows the conveyors.
"""

import numpy as np
from numpy.typing import NDArray

from ..domain.line import Line

_WIDEST_STRETCH = 4
_WIDTHS_IF_LONG = (1, 2, 4, 8, 16)


def beside(line: Line, place: int) -> set[int]:
    """Return the places of the buffers that lead to a station or away from it."""
    if not line.feeders:
        return {place, _next_on_main_line(line, place)}
    return {number for number in range(len(line.buffers)) if place in _ends(line, number)}


def are_neighbours(line: Line, one: int, other: int) -> bool:
    """Return whether just one station stands between two buffers."""
    if not line.feeders:
        return one == _next_on_main_line(line, other) or other == _next_on_main_line(line, one)
    return bool(_ends(line, one) & _ends(line, other))


def stretches(line: Line, *, is_long: bool = False) -> NDArray[np.float64]:
    """Return a table, [stretch, buffer], of the buffers in each stretch: single ones first, all last.

    A long stop is felt far away, so a long line has wider stretches too. Each overlaps the next by half.
    """
    count = len(line.stations)
    places, widths = np.arange(count), range(1, min(_WIDEST_STRETCH, count - 1) + 1)
    if line.feeders:
        rows = [np.isin(places, path) for width in widths for path in _paths(line, width)]
    else:
        ahead = places - places[:, None] if line.is_open else (places - places[:, None]) % count
        rows = [(ahead >= 0) & (ahead < width) for width in widths]
        if is_long:
            rows = [((ahead >= 0) & (ahead < width))[:: max(1, width // 2)] for width in _WIDTHS_IF_LONG]
            rows = [table[table.sum(axis=1) == table[0].sum()] for table in rows]  # an open line ends
    return np.vstack([*rows, np.ones(count)])


def _paths(line: Line, width: int) -> list[tuple[int, ...]]:
    """Return the ways from one station to another over this many buffers.

    They may run against the flow: a stop at a feeder blocks the main line before it, as it starves it after.
    """
    ends = [_ends(line, number) for number in range(len(line.buffers))]
    paths: list[tuple[int, ...]] = [(number,) for number in range(len(ends))]
    for _ in range(width - 1):
        paths = [
            (*path, number)
            for path in paths
            for number, stations in enumerate(ends)
            if stations & ends[path[-1]] and not any(stations & ends[passed] for passed in path[:-1])
            if number not in path
        ]
    return sorted({tuple(sorted(path)) for path in paths})


def _ends(line: Line, number: int) -> set[int]:
    return {station.place for station in line.buffers[number] if station}


def _next_on_main_line(line: Line, place: int) -> int:
    later = (station.place for station in line.main_line if station.place > place)
    return next(later, line.main_line[0].place)
