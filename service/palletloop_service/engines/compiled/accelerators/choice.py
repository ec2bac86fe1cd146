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

# Where the vector kernel and the conservative one were measured to be about as fast.
_CROWDED = 20  # stations times the share of its time that the crew would work
_FEW_LANES = 2
_ROOMY_BUFFER, _ROOMY_SHARE = 2, 1.5  # the least spaces; parts, and gaps, a station


def plain_departures(line: Line, laws: Laws, designs: Sequence[Design], run: Run) -> Ints:
    """As [design, replication, mark, station], with -1 in the runs that all gave up."""
    batch, count = tabulate(line, designs), len(line.stations)
    departures = np.full((len(designs), run.replications, 2, count), -1, np.int64)
    is_full = batch.gaps == 0
    for crew in set(batch.crews[is_full].tolist()):
        departures[is_full & (batch.crews == crew)] = full_ring(line, laws, crew or count, run)[..., None]
    if not is_full.all() and (share := _for_vectors(line, moving := those(batch, ~is_full), run)):
        departures[~is_full, :share] = vector_departures(line, laws, moving, replace(run, replications=share))
    if (departures[:, :, 1, 0] < 0).any():
        conservative_departures(line, laws, batch, run, departures)
    return departures


def _for_vectors(line: Line, designs: Designs, run: Run) -> int:
    """How many replications the vector kernel tries first. One answer serves all, which then share draws."""
    count = len(line.stations)
    parts = designs.gaps if line.is_open else designs.pallets
    is_roomy = designs.buffers[:, int(line.is_open) :].min(axis=1, initial=_ROOMY_BUFFER) >= _ROOMY_BUFFER
    is_roomy &= np.minimum(parts, designs.gaps) >= _ROOMY_SHARE * count
    # Without room, the conservative kernel takes only a visit or two at a time.
    if is_roomy.mean() < 0.5 or not draws_once(line, run):
        return run.replications
    operators_needed = sum(load.stop_time for load in line.workloads) / line.pace
    if np.mean((designs.crews > 0) & (count * operators_needed >= _CROWDED * designs.crews)) >= 0.5:
        return 0
    spare = run.replications % LANES
    return run.replications - spare * (spare <= _FEW_LANES)
