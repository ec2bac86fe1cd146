"""The compiled engine has one kernel that knows every rule, and accelerators for plain lines."""

from collections.abc import Sequence

import numpy as np

from ...model.line import Design, Line, Run
from .. import cancellation
from ..draws.laws import Laws
from ..jit import Ints
from ..tally import DEPARTURES, EARLY, FIELDS, PRODUCTS, Span, Tally, Watch
from .accelerators import plain_departures
from .kernel import run_all
from .layout import Memory, design_table


def replicate(line: Line, laws: Laws, design: Design, seed: int, replication: int, watch: Watch) -> Tally:
    counts, memory = _run(line, laws, [design], np.array([[0, replication]]), seed, watch, is_detailed=True)
    span_count = int(memory.worlds[0]["span_count"])
    spans = sorted(map(Span._make, memory.spans[:span_count].tolist()))
    return Tally(counts[0], memory.batches, spans, span_count)


def count(line: Line, laws: Laws, designs: Sequence[Design], run: Run, *, accelerate: bool) -> Ints:
    """Return the counts as [design, replication, field, station], without the times.

    To `accelerate`, the designs must be plain; only departures and products are then counted.
    """
    counts = np.zeros((len(designs), run.replications, FIELDS, len(line.stations)), np.int64)
    counts[:, :, EARLY : DEPARTURES + 1] = plain_departures(line, laws, designs, run) if accelerate else -1
    counts[:, :, PRODUCTS, -1] = counts[:, :, DEPARTURES, -1] - counts[:, :, EARLY, -1]
    if (is_left := counts[:, :, DEPARTURES, 0] < 0).any():
        runs = np.ascontiguousarray(np.argwhere(is_left) + np.array([0, run.first_replication]))
        counts[is_left], _ = _run(line, laws, designs, runs, run.seed, Watch(*run.marks), is_detailed=False)
    return counts


def _run(
    line: Line, laws: Laws, designs: Sequence[Design], runs: Ints, seed: int, watch: Watch, is_detailed: bool
) -> tuple[Ints, Memory]:
    table = design_table(line, designs, runs)
    memory = Memory(line, laws, table, seed, watch, is_detailed)
    counts = np.empty((len(runs), FIELDS, len(line.stations)), np.int64)
    run_all(memory.worlds, table, counts)
    cancellation.current().check()
    return counts, memory
