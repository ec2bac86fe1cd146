"""Keeps the whole-number record of each replication, from which every statistic follows.

Records can travel: a client may gather them over several requests and send them back to be summarised,
which gives exactly the answer of one large request. A rate record holds only what a rate needs, so the
fastest kernels can make it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..engines import Engine, counts_in_parts, tallies, with_surplus
from ..engines.jit import Ints
from ..engines.plain import is_plain
from ..engines.tally import (
    BASIC_FIELDS,
    CHANGEOVER,
    CYCLES,
    DEPARTURES,
    EARLY,
    FIELDS,
    LOST,
    PRODUCTS,
    REWORKED,
    SCRAPPED,
    STATE_NAMES,
    TIMES,
    Watch,
)
from ..model.line import Design, Line, Run, line_for
from ..model.staffing import has_feeders_or_teams
from .rates import Rates, rates_of


class Records(NamedTuple):
    table: Ints  # [replication, field, station]

    def rates(self, line: Line, design: Design, run: Run) -> Rates:
        return rates_of(line, design, run, self.table)

    def rows(self, line: Line, design: Design) -> Ints:
        return np.ascontiguousarray(self.table[:, : _fields_sent(line, design)]).reshape(len(self.table), -1)


def _fields_sent(line: Line, design: Design) -> int:
    """Return how many fields a record holds. A plain line needs none after the first six times."""
    if is_plain(line, design):
        return TIMES + CHANGEOVER
    return FIELDS if has_feeders_or_teams(line) else BASIC_FIELDS


def record(engine: Engine, line: Line, design: Design, run: Run) -> Records:
    """Simulate a design, and return its records. The line must have the design's machines."""
    counts = np.empty((1, run.replications, FIELDS, len(line.stations)), np.int64)
    for row, tally in zip(counts[0], tallies(engine, line, design, run, Watch(*run.marks)), strict=True):
        row[:] = tally.counts
    return Records(with_surplus(line, run, counts, is_plain(line, design))[0])


def restore(rows: list[list[int]], line: Line, design: Design, run: Run) -> Records:
    """Return the records that these rows hold, or raise ValueError if no such run can have given them."""
    count, fields = len(line.stations), _fields_sent(line, design)
    if len(rows) != run.replications or any(len(row) != fields * count for row in rows):
        raise ValueError(f"expected {run.replications} records of {fields * count} numbers each")
    table = np.zeros((run.replications, FIELDS, count), np.int64)
    table[:, :fields] = np.reshape(rows, (run.replications, fields, count))
    if fields <= PRODUCTS:
        table[:, PRODUCTS, -1] = table[:, DEPARTURES, -1] - table[:, EARLY, -1]
    warmup, length = run.marks
    times = table[:, [TIMES + state for state in STATE_NAMES]].sum(axis=1, dtype=object)
    if (
        (times != np.multiply(line.machines, length - warmup)).any()
        or (np.delete(table, LOST, 1) < 0).any()
        or (table[:, EARLY] > table[:, DEPARTURES]).any()
    ):
        raise ValueError("these records do not belong to this run")
    return Records(table)


def _cells_for_rate(line: Line) -> NDArray[np.bool_]:
    """Return which counts of a [field, station] table its rate and its control variates are read from."""
    cells = np.zeros((FIELDS, len(line.stations)), bool)
    cells[PRODUCTS, line.routing.main[-1]] = cells[LOST] = True
    cells[[CYCLES, SCRAPPED, REWORKED]] = [bool(load.scrapped or load.reworked) for load in line.workloads]
    return cells


def rate_records(engine: Engine, line: Line, design: Design, run: Run) -> Ints:
    """Simulate a design, and return the rate record of each replication."""
    line = line_for(line, [design])
    ((_, counts),) = counts_in_parts(engine, line, [design], run)
    return np.ascontiguousarray(counts[0][:, _cells_for_rate(line)])


def restore_rates(rows: list[list[int]], line: Line, design: Design, run: Run) -> Rates:
    """Return the rate that these rate records give, or raise ValueError if they are of another shape."""
    line = line_for(line, [design])
    cells = _cells_for_rate(line)
    if len(rows) != run.replications or set(map(len, rows)) != {cells.sum()}:
        raise ValueError(f"expected {run.replications} records of {cells.sum()} numbers each")
    table = np.zeros((run.replications, *cells.shape), np.int64)
    table[:, cells] = rows
    if (np.delete(table, LOST, 1) < 0).any():
        raise ValueError("these records do not belong to this run")
    return rates_of(line, design, run, table)
