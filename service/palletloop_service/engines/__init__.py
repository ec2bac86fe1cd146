"""The two engines behind one pair of functions. On the same input they return the same numbers."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np

from ..model.line import Design, Line, Run
from . import process, recurrence
from .batch import sweep_departures
from .draws import laws_of
from .jit import Ints
from .relay import relay_departures
from .tally import Tally, Watch

Engine = Literal["salabim", "compiled"]
_REPLICATE = {"salabim": process.replicate, "compiled": recurrence.replicate}


def tallies(engine: Engine, line: Line, design: Design, run: Run, watch: Watch) -> Iterator[Tally]:
    """Every statistic of each replication of a feasible design."""
    laws = laws_of(line)
    for number in run.replication_numbers:
        yield _REPLICATE[engine](line, laws, design, run.seed, number, watch)


def count_departures(engine: Engine, line: Line, designs: Sequence[Design], run: Run) -> Ints:
    """Departures of feasible designs by the warm-up's end and the run's: [design, replication, 2,
    station]."""
    laws = laws_of(line)
    if engine == "salabim":
        watch = Watch(*run.marks)
        return np.array(
            [[tally.departures for tally in tallies(engine, line, design, run, watch)] for design in designs]
        )
    departures = sweep_departures(line, laws, designs, run)
    for design, index in np.argwhere(departures[:, :, 1, 0] < 0).tolist():
        number = run.first_replication + index
        departures[design, index] = relay_departures(line, laws, designs[design], run.seed, number, run.marks)
    return departures
