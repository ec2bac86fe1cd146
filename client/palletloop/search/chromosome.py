"""Designs as strings of bits (Hsiao 1994, section 4.2): a field for each buffer, then one for the pallets."""

import numpy as np
from numpy.typing import NDArray

from ..domain.design import Design
from .space import Space

Bits = NDArray[np.bool_]


class Encoding:
    """A field of n bits, high bit first, holds a code from 1 to 2ⁿ − 1, spread evenly over its bounds.

    With the thesis's bounds, 1 to 31 and 1 to 63, the code is the value.
    """

    def __init__(self, space: Space) -> None:
        self._space, self._groups = space, space.groups
        self._bounds = [space.buffers[group[0]] for group in self._groups] + [space.pallets]
        self._bounds += [space.operators or (1, 1)]
        widths = [(high - low + 1).bit_length() if high > low else 0 for low, high in self._bounds]
        ends = np.cumsum(widths).tolist()
        self._fields = [slice(end - width, end) for end, width in zip(ends, widths, strict=True)]
        self.length: int = ends[-1]

    def repair(self, population: Bits) -> None:
        """A field of zeros gets its lowest bit set, in the chromosome itself."""
        for field in self._fields:
            if field.stop > field.start:
                population[:, field.stop - 1] |= ~population[:, field].any(axis=1)

    def decode(self, population: Bits) -> list[Design]:
        columns = []
        for field, (low, high) in zip(self._fields, self._bounds, strict=True):
            width = field.stop - field.start
            codes = population[:, field] @ (1 << np.arange(width - 1, -1, -1))
            columns.append(low + (codes - 1) * (high - low + 1) // (2**width - 1) if width else codes + low)
        buffers = np.tile([low for low, _ in self._space.buffers], (len(population), 1))
        for group, column in zip(self._groups, columns, strict=False):
            buffers[:, group] = column[:, None]
        rows = zip(buffers.tolist(), columns[-2].tolist(), columns[-1].tolist(), strict=True)
        space = self._space
        if space.max_spaces is None and not space.operators and not space.machines:  # complete already
            return [Design(buffers, pallets) for buffers, pallets, _ in rows]
        return [space.nearest(*row) for row in rows]
