"""Production rates from an engine's counts, plain or with the control variate."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..engines import Engine, counts_in_parts
from ..engines.jit import Floats, Ints
from ..engines.tally import CYCLES, LOST, PRODUCTS, REWORKED, SCRAPPED
from ..model.line import Design, Line, Run
from ..model.times import TICKS_PER_SECOND
from .estimates import Document, Estimates, estimate

FEWEST_CONTROLLED_REPLICATIONS = 4
_REPLICATIONS_PER_CONTROL = 12  # each fitted control costs a degree of freedom
_REPLICATIONS_PER_KIND = 4  # time, scrap and rework act so differently that each is worth a control sooner
_MOST_CONTROLS = 16
_FEWEST_EVENTS = 3  # a run; with fewer, a surplus mostly echoes the product count and misleads the fit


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
    places, parts = [], []
    for own, counts in counts_in_parts(engine, line, designs, run):
        places += own
        parts.append(_observations(line, run, counts))
    return _estimated(np.concatenate(parts, axis=1)[:, np.argsort(places)])


def rates_of(line: Line, run: Run, counts: Ints) -> Rates:
    """From [design, replication, field, station], whose LOST field holds the surplus."""
    return _estimated(_observations(line, run, counts))


def _estimated(observations: Floats) -> Rates:
    plain, controls = estimate(observations[0]), observations[1:]
    return (
        Rates(plain, controls, estimate(plain.values, controls))
        if len(controls)
        else Rates(plain, None, plain)
    )


def _observations(line: Line, run: Run, counts: Ints) -> Floats:
    """The rates and then any controls, each as [design, replication]."""
    warmup, length = run.marks
    products = counts[:, :, PRODUCTS, line.routing.main[-1]]
    rates = products / ((length - warmup) / TICKS_PER_SECOND)
    if not run.control_variate:
        return rates[None]
    return np.array([rates, *_controls(line, counts, products.mean(axis=1) / line.expected_yield)])


def _controls(line: Line, counts: Ints, parts: Floats) -> Iterator[Floats]:
    """One for scrap, one for rework, and one for the times of each random station. When replications are
    few, neighbours share one, and then the kinds do: all are in seconds lost."""
    times, scrap, rework = [], [], []
    for place, (station, load) in enumerate(zip(line.stations, line.workloads, strict=True)):
        own = counts[:, :, :, place]

        def useful(surplus: Floats, events: float) -> Floats:
            return surplus * (parts * events >= _FEWEST_EVENTS)[:, None]

        if load.stop_time or station.has_random_cycle:
            events = load.cycles if station.has_random_cycle else load.stops
            times.append(useful(own[..., LOST] / TICKS_PER_SECOND, events))
        if load.scrapped:
            surplus = own[..., SCRAPPED] - station.scrap_probability * own[..., CYCLES]
            scrap.append(useful(surplus * load.parts * line.pace, load.scrapped))
        if load.reworked:
            surplus = own[..., REWORKED] - station.rework_probability * own[..., CYCLES]
            rework.append(useful(surplus * line.paces[place] / load.cycles, load.reworked))
    replications, nothing = counts.shape[1], np.zeros(counts.shape[:2])
    faults = [sum(kind, nothing) for kind in (scrap, rework) if kind]
    while faults and len(faults) + bool(times) > max(1, replications // _REPLICATIONS_PER_KIND):
        times.append(faults.pop())
    count = min(len(times), replications // _REPLICATIONS_PER_CONTROL, _MOST_CONTROLS)
    count = max(count, bool(times) or not faults)
    for group in range(count):
        yield sum((own for place, own in enumerate(times) if place * count // len(times) == group), nothing)
    yield from faults
