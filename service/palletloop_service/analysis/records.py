"""The whole-number record of each replication, from which every statistic follows.

Records can travel: a client may gather them over several requests and send them back to be summarised,
which gives exactly the answer of one large request.
"""

from typing import NamedTuple

import numpy as np

from ..engines import Engine, tallies
from ..engines.jit import Ints
from ..engines.surplus import surplus
from ..engines.tally import STATES, Watch
from ..model.line import Design, Line, Run
from .rates import Rates, rates_of

EARLY, DEPARTURES, STOPS, CONTENT, SURPLUS, TIMES = range(6)
FIELDS = TIMES + len(STATES)


class Records(NamedTuple):
    table: Ints  # [replication, field, station]

    @property
    def departures(self) -> Ints:
        return self.table[None, :, EARLY : DEPARTURES + 1]

    def rates(self, line: Line, run: Run) -> Rates:
        return rates_of(
            line, run, self.departures, self.table[None, :, SURPLUS] if run.control_variate else None
        )


def record(engine: Engine, line: Line, design: Design, run: Run) -> Records:
    records = Records(np.zeros((run.replications, FIELDS, len(line.stations)), np.int64))
    for row, tally in zip(records.table, tallies(engine, line, design, run, Watch(*run.marks)), strict=True):
        row[EARLY], row[DEPARTURES] = tally.departures
        row[STOPS], row[CONTENT], row[TIMES:] = tally.stops, tally.content, tally.times.T
    if run.control_variate:
        records.table[:, SURPLUS] = surplus(line, run, records.departures)[0]
    return records


def restore(rows: list[list[int]], line: Line, run: Run) -> Records:
    """Raises ValueError for rows that no such run can have given."""
    count = len(line.stations)
    if len(rows) != run.replications or any(len(row) != FIELDS * count for row in rows):
        raise ValueError(f"expected {run.replications} records of {FIELDS * count} numbers each")
    table = np.array(rows, np.int64).reshape(run.replications, FIELDS, count)
    warmup, length = run.marks
    is_whole = (table[:, TIMES:].sum(axis=1, dtype=object) == length - warmup).all()
    if (
        not is_whole
        or (np.delete(table, SURPLUS, 1) < 0).any()
        or (table[:, EARLY] > table[:, DEPARTURES]).any()
    ):
        raise ValueError("these records do not belong to this run")
    return Records(table)
