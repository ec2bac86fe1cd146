"""Puts the two engines behind one pair of functions. On the same input they return the same numbers.

Each is imported when first used, since most local commands need only one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Literal

import numpy as np

from ..model.line import Design, Line, Run
from .draws.laws import laws_of
from .draws.surplus import plain_time_surplus, time_surplus
from .jit import Ints
from .plain import are_plain
from .tally import FIELDS, LOST, Tally, Watch

Engine = Literal["salabim", "compiled"]
_PACKAGES = {"salabim": ".process", "compiled": ".compiled"}
_STATION_RUNS = 100_000  # counted at a time, which bounds memory
_STATION_VECTORS = 3200  # of eight replications: so many of one design are simulated at a time


def tallies(engine: Engine, line: Line, design: Design, run: Run, watch: Watch) -> Iterator[Tally]:
    """Simulate a feasible design, and yield every statistic of each replication."""
    replicate = import_module(_PACKAGES[engine], __name__).replicate
    yield from replicate(line, laws_of(line, run), design, run, watch)


def with_surplus(line: Line, run: Run, counts: Ints, is_plain: bool) -> Ints:
    """Turn the LOST field of [design, replication, field, station] into the control variate's surplus."""
    if not run.control_variate:
        counts[:, :, LOST] = 0
    elif is_plain:
        counts[:, :, LOST] = plain_time_surplus(line, run, counts)
    else:
        counts[:, :, LOST] = time_surplus(line, run, counts)
    return counts


def counts_in_parts(
    engine: Engine, line: Line, designs: Sequence[Design], run: Run
) -> Iterator[tuple[list[int], Ints]]:
    """Simulate feasible designs, some at a time, and yield their places and their counts.

    The counts are those that rates need, as [design, replication, field, station].
    """
    size = max(1, _STATION_RUNS // (run.replications * len(line.stations)))
    step = 8 * max(1, _STATION_VECTORS // len(line.stations))
    kinds = are_plain(line, designs)
    for is_plain in set(kinds):
        places = [place for place, kind in enumerate(kinds) if kind == is_plain]
        for part in (places[first : first + size] for first in range(0, len(places), size)):
            chosen = [designs[place] for place in part]
            counts = np.empty((len(part), run.replications, FIELDS, len(line.stations)), np.int64)
            for first in range(0, run.replications, step):
                numbers = run.replication_numbers[first : first + step]
                some = replace(run, first_replication=numbers.start, replications=len(numbers))
                counts[:, first : first + step] = _counts(engine, line, chosen, some, is_plain)
            yield part, counts


def _counts(engine: Engine, line: Line, designs: Sequence[Design], run: Run, is_plain: bool) -> Ints:
    if engine == "salabim":
        runs = (tallies(engine, line, design, run, Watch(*run.marks)) for design in designs)
        counts = np.array([[tally.counts for tally in replications] for replications in runs])
    else:
        from .compiled import count

        counts = count(line, laws_of(line, run), designs, run, accelerate=is_plain)
    return with_surplus(line, run, counts, is_plain)
