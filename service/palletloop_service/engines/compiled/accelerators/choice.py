"""Gives each design to the accelerator that suits it."""

from collections.abc import Sequence

import numpy as np

from ....model.line import Design, Line, Run
from ...draws.laws import Laws
from ...jit import Ints
from .conservative import conservative_departures
from .designs import tabulate, those
from .vector_batch import full_ring, vector_departures


def plain_departures(line: Line, laws: Laws, designs: Sequence[Design], run: Run) -> Ints:
    """As [design, replication, mark, station], with -1 in the runs that all gave up."""
    batch, count = tabulate(line, designs), len(line.stations)
    departures = np.full((len(designs), run.replications, 2, count), -1, np.int64)
    is_full = batch.gaps == 0
    for crew in set(batch.crews[is_full].tolist()):
        departures[is_full & (batch.crews == crew)] = full_ring(line, laws, crew or count, run)[..., None]
    if (chosen := ~is_full).any():
        departures[chosen] = vector_departures(line, laws, those(batch, chosen), run)
    if (departures[:, :, 1, 0] < 0).any():
        conservative_departures(line, laws, batch, run, departures)
    return departures
