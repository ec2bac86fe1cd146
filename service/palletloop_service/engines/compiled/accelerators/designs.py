"""Puts a batch of plain designs in the form that the accelerators take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.line import Design, Line
from ...jit import Ints


class Designs(NamedTuple):
    buffers: Ints  # [design, station]
    room: Ints  # the buffers and their stations
    pallets: Ints  # 0 on an open line
    crews: Ints  # 0 when no call can ever wait
    gaps: Ints  # positions without a pallet
    scarcer: Ints  # the parts or the gaps, whichever are fewer: no station gets further ahead of another


def tabulate(line: Line, designs: Sequence[Design]) -> Designs:
    buffers = np.array([design.buffers for design in designs], np.int64)
    pallets = np.array([design.pallets for design in designs], np.int64)
    crews = np.array([design.crew(line) for design in designs], np.int64)
    crews[crews >= sum(station.can_stop for station in line.stations)] = 0
    room = buffers + 1
    gaps = room.sum(axis=1) - pallets
    return Designs(buffers, room, pallets, crews, gaps, gaps if line.is_open else np.minimum(pallets, gaps))


def those(designs: Designs, chosen: NDArray[np.bool_]) -> Designs:
    return Designs(*(column[chosen] for column in designs))
