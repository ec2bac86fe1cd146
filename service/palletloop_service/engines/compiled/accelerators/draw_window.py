"""Lays out the draws of a few replications by round, so that every design of a batch can read them.

Round k is every station's k-th visit, counted from its round in `firsts`. It holds a window of
rounds, so its memory does not grow with the run.
"""

from typing import NamedTuple

import numpy as np

from ....model.line import Line
from ....model.times import ticks
from ... import cancellation
from ...draws.laws import NEVER, Laws
from ...draws.streams import STREAM_SIZE, draw_visits, has_random_cycle, open_stream
from ...jit import Floats, Ints, kernel
from .lanes import aligned

ROUND, STATION, LANE, DURATION = range(4)


class Window(NamedTuple):
    start: int
    end: int
    is_first: bool
    steps: Floats  # move plus cycle, flat [round - start, station, lane]; one round when no cycle is random
    stride: int  # vectors from one round's steps to the next: the stations, or 0
    stops: Ints  # [stop, ROUND | STATION | LANE | DURATION] in order of round, then one at round NEVER


@kernel
def open_streams(laws: np.ndarray, seed: int, first: int, streams: Ints) -> None:
    for lane in range(streams.shape[0]):
        for station in range(streams.shape[1]):
            open_stream(laws[lane, station], seed, first + lane, station, streams[lane, station])


@kernel
def draw_rounds(
    laws: np.ndarray,
    streams: Ints,
    moves: Ints,
    firsts: Ints,
    start: int,
    steps: Floats,
    scratch: Ints,
    found: Ints,
    stops: Ints,
) -> int:
    """Draw as many rounds as `scratch` is wide. Returns the number of stops."""
    rounds, total, places = scratch.shape[1], 0, scratch[3]
    places[:] = 0
    for lane in range(streams.shape[0]):
        for station in range(streams.shape[1]):
            stream, varies = streams[lane, station], has_random_cycle(laws[lane, station])
            idle, scratch[0, 0] = min(max(firsts[station] - start, 0), rounds), 0
            count = draw_visits(
                laws[lane, station], stream, rounds - idle, scratch[0], scratch[1], scratch[2]
            )
            for row in range(len(steps)):
                steps[row, station, lane] = moves[station] + scratch[0, max(row - idle, 0) * varies]
            for index in range(count):
                stop = found[total + index]
                stop[ROUND], stop[DURATION] = idle + scratch[1, index], scratch[2, index]
                stop[STATION], stop[LANE] = station, lane
                places[stop[ROUND]] += 1
            total += count
    place = 0
    for row in range(rounds):  # a counting sort by round
        places[row], place = place, place + places[row]
    for index in range(total):
        stop, row = found[index], found[index, ROUND]
        for column in range(4):
            stops[places[row], column] = stop[column]
        stops[places[row], ROUND] += start
        places[row] += 1
    return total


class WindowedDraws:
    """Each `advance` draws `rounds` more, and keeps the last `overlap` for the kernel to go back over."""

    def __init__(
        self,
        line: Line,
        laws: Laws,
        seed: int,
        replications: range,
        lanes: int,
        rounds: int,
        overlap: int,
        firsts: Ints,
    ) -> None:
        count, self.replications, self.lanes = len(line.stations), len(replications), lanes
        self._laws, self._seed, self._first = laws, seed, replications.start
        self._stations = laws.in_replications(replications)
        self._moves = np.array([ticks(move) for move in line.move_times], np.int64)
        self._rounds, self._overlap, self._firsts = rounds, overlap, firsts
        self._stride = count if any(station.cycle_of(0).is_random for station in line.stations) else 0
        self._streams = np.empty((len(replications), count, STREAM_SIZE), np.int64)
        self._steps = aligned((overlap + rounds if self._stride else 1, count, lanes))
        self._steps[..., len(replications) :] = 0
        # Room for a stop at every visit; the pages that are never written cost no memory.
        self._stops = np.empty(((overlap + rounds) * count * len(replications) + 1, 4), np.int64)
        self._found = np.empty_like(self._stops)
        self._scratch = np.empty((4, rounds), np.int64)
        self._window: Window | None = None

    def rewind(self) -> Window:
        """Return the first window. It is drawn again only if the window has moved on."""
        cancellation.current().check()
        if self._window is None or not self._window.is_first:
            open_streams(self._stations, self._seed, self._first, self._streams)
            self._window = self._fill(0, 0, 0)
        return self._window

    def advance(self) -> Window:
        cancellation.current().check()
        assert self._window is not None
        start, end, *_, stops = self._window
        kept = min(self._overlap, end - start)
        recent = stops[np.searchsorted(stops[:, ROUND], end - kept) : -1]
        self._stops[: len(recent)] = recent
        if self._stride:
            self._steps[:kept] = self._steps[end - start - kept : end - start]
        self._window = self._fill(end, kept, len(recent))
        return self._window

    def _fill(self, first: int, kept_rounds: int, kept_stops: int) -> Window:
        steps = self._steps[kept_rounds : kept_rounds + self._rounds] if self._stride else self._steps
        stops = self._stops[kept_stops:]
        count = draw_rounds(
            self._stations,
            self._streams,
            self._moves,
            self._firsts,
            first,
            steps,
            self._scratch,
            self._found,
            stops,
        )
        stops[count, ROUND] = NEVER
        window = self._stops[: kept_stops + count + 1]
        start, end = first - kept_rounds, first + self._rounds
        return Window(start, end, first == 0, self._steps.reshape(-1), self._stride, window)
