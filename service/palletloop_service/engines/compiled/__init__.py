"""The compiled engine has one kernel that knows every rule, and accelerators for plain lines."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...model.line import Design, Line, Run
from .. import cancellation
from ..draws.laws import Laws
from ..jit import Ints
from ..tally import DEPARTURES, EARLY, FIELDS, PRODUCTS, Span, Tally, Watch
from .accelerators import plain_departures
from .kernel import run_all
from .layout import Designs, Memory, design_table


def replicate(line: Line, laws: Laws, design: Design, run: Run, watch: Watch) -> Iterator[Tally]:
    """Yield every statistic of each of the run's replications."""
    table = design_table(line, [design], np.zeros((1, 2), np.int64), is_detailed=True)
    memory = Memory(line, laws, table, run.seed, watch, is_detailed=True)
    for number in run.replication_numbers:
        table.runs[0, 1] = number
        (counts,) = _simulate(memory, table)
        span_count = int(memory.worlds[0]["span_count"])
        spans = sorted(map(Span._make, memory.spans[:span_count].tolist()))
        yield Tally(counts, memory.batches.copy(), spans, span_count)


def count(line: Line, laws: Laws, designs: Sequence[Design], run: Run, *, accelerate: bool) -> Ints:
    """Return the counts as [design, replication, field, station], without the times.

    To `accelerate`, the designs must be plain; only departures and products are then counted.
    """
    counts = np.zeros((len(designs), run.replications, FIELDS, len(line.stations)), np.int64)
    counts[:, :, EARLY : DEPARTURES + 1] = plain_departures(line, laws, designs, run) if accelerate else -1
    counts[:, :, PRODUCTS, -1] = counts[:, :, DEPARTURES, -1] - counts[:, :, EARLY, -1]
    if (is_left := counts[:, :, DEPARTURES, 0] < 0).any():
        # By replication, so that the designs can share its draws.
        replications, places = np.nonzero(is_left.T)
        runs = np.column_stack([places, replications + run.first_replication])
        counted, _ = _run(line, laws, designs, runs, run.seed, Watch(*run.marks), is_detailed=False)
        counts[places, replications] = counted
    return counts


def _run(
    line: Line, laws: Laws, designs: Sequence[Design], runs: Ints, seed: int, watch: Watch, is_detailed: bool
) -> tuple[Ints, Memory]:
    table = design_table(line, designs, runs, is_detailed)
    memory = Memory(line, laws, table, seed, watch, is_detailed)
    return _simulate(memory, table), memory


def _simulate(memory: Memory, table: Designs) -> Ints:
    """Return the counts of the table's runs, as [run, field, station]."""
    counts = np.empty((len(table.runs), FIELDS, len(table.dealt)), np.int64)
    run_all(memory.worlds, table, counts)
    cancellation.current().check()
    return counts
