"""Production rates from an engine's counts, plain or with the control variate."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..engines import Engine, counts_in_parts
from ..engines.draws.plants import plant_factors
from ..engines.jit import Floats, Ints
from ..engines.tally import PRODUCTS
from ..model.capacity import capacity
from ..model.line import Design, Line, Run
from ..model.times import TICKS_PER_SECOND
from .controls import controls
from .estimates import Document, Estimates, estimate
from .notes import above_capacity

FEWEST_CONTROLLED_REPLICATIONS = 4
PERCENTILES = (5, 25, 50, 75, 95)
ROUNDING = 1 + 1e-9


class Rates(NamedTuple):
    plain: Estimates
    best: Estimates  # with the control variate if the run asks for it
    capacities: Floats
    grain: float = 0.0  # one product in a replication, as a rate: counting can tell nothing finer
    is_steady: bool = False  # nothing is random, so the grain is the only error
    is_of_plants: bool = False  # each replication is another possible plant

    def documents(self) -> list[Document]:
        rows = zip(self.best.intervals(floor=0), self.plain.values.tolist(), strict=True)
        documents = [{"production_rate": rate, "replications": values} for rate, values in rows]
        if self.best is not self.plain:
            extras = zip(documents, self.plain.intervals(floor=0), self.best.values.tolist(), strict=True)
            for document, plain, adjusted in extras:
                document["plain_production_rate"], document["adjusted_replications"] = plain, adjusted
        if self.is_of_plants:
            percentiles = np.percentile(self.best.values.clip(0), PERCENTILES, axis=1, method="weibull")
            for document, own in zip(documents, percentiles.T.tolist(), strict=True):
                document["rate_percentiles"] = {
                    f"p{rank}": rate for rank, rate in zip(PERCENTILES, own, strict=True)
                }
        for place in np.flatnonzero(self.best.mean > self.capacities * ROUNDING).tolist():
            documents[place]["notes"] = [above_capacity(self.best.mean[place], self.capacities[place])]
        return documents


def measure(engine: Engine, line: Line, designs: Sequence[Design], run: Run) -> Rates:
    """The rates of feasible designs, all on the same random numbers."""
    places, parts = [], []
    for own, counts in counts_in_parts(engine, line, designs, run):
        places += own
        parts.append(_observations(line, run, counts))
    return _estimated(line, designs, run, np.concatenate(parts, axis=1)[:, np.argsort(places)])


def rates_of(line: Line, design: Design, run: Run, counts: Ints) -> Rates:
    """From [replication, field, station], whose LOST field holds the surplus."""
    return _estimated(line, [design], run, _observations(line, run, counts[None]))


def _observations(line: Line, run: Run, counts: Ints) -> Floats:
    """The rates and then any controls, each as [design, replication]."""
    products = counts[:, :, PRODUCTS, line.routing.main[-1]]
    rates = products / _measured_seconds(run)
    if not run.control_variate:
        return rates[None]
    return np.array([rates, *controls(line, counts, products.mean(axis=1) / line.expected_yield)])


def _measured_seconds(run: Run) -> float:
    warmup, length = run.marks
    return (length - warmup) / TICKS_PER_SECOND


def _estimated(line: Line, designs: Sequence[Design], run: Run, observations: Floats) -> Rates:
    values, luck = observations[0], observations[1:]
    bound = cache(lambda machines, crew: capacity(line.with_machines(machines), crew).rate)
    capacities = np.array([bound(design.machines, design.crew(line)) for design in designs])
    grain = 1 / _measured_seconds(run)

    def counted(rates: Estimates) -> Estimates:
        if line.is_steady:  # a count that is within one of the capacity's is the capacity
            is_at_capacity = (abs(rates.mean - capacities) < grain) & (rates.mean > 0)
            rates = rates._replace(mean=np.where(is_at_capacity, capacities, rates.mean))
        return rates.no_narrower_than(grain)

    plain = best = counted(estimate(values))
    if len(luck):
        best = counted(
            _plants_without_luck(line, run, values, luck) if line.is_uncertain else estimate(values, luck)
        )
    return Rates(plain, best, capacities, grain, line.is_steady, line.is_uncertain)


def _plants_without_luck(line: Line, run: Run, values: Floats, luck: Floats) -> Estimates:
    """The trend with each plant's stop time is set aside during the fit, which it would swamp."""
    often, long = plant_factors(line, run)
    stop_times = ((often * long - 1) * [load.stop_time for load in line.workloads]).sum(axis=1)
    trend = values - estimate(values, np.broadcast_to(stop_times, (1, *values.shape))).values
    return estimate(estimate(values - trend, luck).values + trend)
