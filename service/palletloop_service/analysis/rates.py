"""Production rates from departures, plain or with the control variate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..engines import Engine, count_departures
from ..engines.jit import Floats, Ints
from ..engines.surplus import surplus
from ..model.line import Design, Line, Run
from ..model.times import TICKS_PER_SECOND
from .estimates import Document, Estimates, estimate

FEWEST_CONTROLLED_REPLICATIONS = 4
_REPLICATIONS_PER_CONTROL = 12  # each fitted control costs a degree of freedom
_MOST_CONTROLS = 16
_FEWEST_STOPS = 3  # a run; with fewer, a surplus mostly echoes the product count and misleads the fit


class Rates(NamedTuple):
    plain: Estimates
    controls: Floats | None
    best: Estimates  # with the control variate if the run asks for it

    def documents(self) -> list[Document]:
        rows = zip(self.best.intervals(floor=0), self.plain.values.tolist(), strict=True)
        documents = [{"production_rate": rate, "replications": values} for rate, values in rows]
        if self.controls is not None:
            extras = zip(documents, self.plain.intervals(floor=0), self.best.values.tolist(), strict=True)
            for document, plain, adjusted in extras:
                document["plain_production_rate"], document["adjusted_replications"] = plain, adjusted
        return documents


def measure(engine: Engine, line: Line, designs: Sequence[Design], run: Run) -> Rates:
    """The rates of feasible designs, all on the same random numbers."""
    departures = count_departures(engine, line, designs, run)
    return rates_of(line, run, departures, surplus(line, run, departures) if run.control_variate else None)


def rates_of(line: Line, run: Run, departures: Ints, surpluses: Ints | None) -> Rates:
    warmup, length = run.marks
    products = departures[:, :, 1, -1] - departures[:, :, 0, -1]
    plain = estimate(products / ((length - warmup) / TICKS_PER_SECOND))
    if surpluses is None:
        return Rates(plain, None, plain)
    controls = _controls(line, products.mean(axis=1), surpluses / TICKS_PER_SECOND)
    return Rates(plain, controls, estimate(plain.values, controls))


def _controls(line: Line, products: Floats, surpluses: Floats) -> Floats:
    """One control for each random station, or for each run of neighbours when replications are few."""
    random = [
        (number, station)
        for number, station in enumerate(line.stations)
        if station.stop_time_per_cycle or station.cycle_time.is_random
    ]
    count = max(1, min(len(random), surpluses.shape[1] // _REPLICATIONS_PER_CONTROL, _MOST_CONTROLS))
    controls = np.zeros((count, *surpluses.shape[:2]))
    for place, (number, station) in enumerate(random):
        draws = 1 if station.cycle_time.is_random else station.stops_per_cycle
        is_useful = products * draws >= _FEWEST_STOPS
        controls[place * count // len(random)] += surpluses[:, :, number] * is_useful[:, None]
    return controls
