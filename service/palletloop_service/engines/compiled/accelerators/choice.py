"""Gives each design to the accelerator that suits it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....model.line import Design, Line, Run
from ...draws.laws import Laws
from ...jit import Ints
from .conservative import conservative_departures, draws_once
from .designs import Designs, tabulate, those
from .vector_batch import LANES, full_ring, vector_departures

_FEW_LANES = 2
_LONGEST_ROWS = 2**20  # the conservative kernel keeps the largest buffer's departures for every station
_LOOSE = 1.5  # parts, and gaps, a station


def plain_departures(line: Line, laws: Laws, designs: Sequence[Design], run: Run) -> Ints:
    """Return departures as [design, replication, mark, station], with -1 in the runs that all gave up."""
    batch, count = tabulate(line, designs), len(line.stations)
    departures = np.full((len(designs), run.replications, 2, count), -1, np.int64)
    is_full = batch.gaps == 0
    for crew in set(batch.crews[is_full].tolist()):
        departures[is_full & (batch.crews == crew)] = full_ring(line, laws, crew or count, run)[..., None]
    if not is_full.all() and (share := _for_vectors(line, moving := those(batch, ~is_full), run)):
        departures[~is_full, :share] = vector_departures(line, laws, moving, replace(run, replications=share))
    is_left = (departures[:, :, 1, 0] < 0).any(axis=1) & (batch.room.max(axis=1) * count <= _LONGEST_ROWS)
    if is_left.any():
        rest = departures[is_left]
        conservative_departures(line, laws, those(batch, is_left), run, rest)
        departures[is_left] = rest
    return departures


def _for_vectors(line: Line, designs: Designs, run: Run) -> int:
    """Return how many replications the vector kernel tries first. One answer serves all, to share draws.

    The thresholds are where it and the conservative kernel were measured to be about as fast.
    """
    if not draws_once(line, run):
        return run.replications
    count, spare = len(line.stations), run.replications % LANES
    # The conservative kernel's steps are as long as the parts, the gaps and the least buffer allow.
    is_loose = designs.scarcer >= _LOOSE * count
    is_roomy = is_loose & designs.buffers[:, int(line.is_open) :].all(axis=1)
    # The vector kernel goes back more often the longer the line, and the busier its crew.
    operators_needed = sum(workload.stop_time for workload in line.workloads) / line.bottleneck_time
    load = operators_needed / np.where(designs.crews, designs.crews, np.inf)
    is_crowded = (
        (is_roomy & (count * load >= 20))
        | (is_loose & (count * load >= 40) & (load >= 0.75))
        | ((count * load >= 100) & (load >= 1))
    )
    if is_crowded.mean() >= 0.5:
        return 0
    return run.replications - (spare if spare <= _FEW_LANES and is_roomy.mean() >= 0.5 else 0)
