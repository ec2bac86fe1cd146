"""Turns an engine's counts into production rates, plain or with the control variate."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..engines import Engine, counts_in_parts
from ..engines.draws.uncertainty import sample_factors
from ..engines.jit import Floats, Ints
from ..engines.tally import CYCLES, LOST, PRODUCTS, REWORKED, SCRAPPED
from ..model.capacity import capacities
from ..model.line import Design, Line, Run, line_for
from ..model.lots import design_in_lots, largest_lot, line_in_lots
from ..model.times import TICKS_PER_SECOND
from .estimates import Document, Estimates, estimate
from .notes import above_capacity

FEWEST_CONTROLLED_REPLICATIONS = 4
PERCENTILES = (5, 25, 50, 75, 95)
ROUNDING = 1 + 1e-9

_SAMPLES_PER_CONTROL = 64  # more controls would fit, and so hide, real differences between the samples
_REPLICATIONS_PER_CONTROL = 12  # each fitted control costs a degree of freedom
_REPLICATIONS_PER_KIND = 4  # time, scrap and rework act so differently that each is worth a control sooner
_MOST_CONTROLS = 16
_FEWEST_EVENTS = 3  # a run; with fewer, a surplus mostly echoes the product count and misleads the fit


class Rates(NamedTuple):
    plain: Estimates
    best: Estimates  # with the control variate if the run asks for it
    capacities: Floats
    grain: float = 0.0  # one product in a replication, as a rate: counting can tell nothing finer
    is_steady: bool = False  # nothing is random, so the grain is the only error
    is_sampled: bool = False  # each replication has another sample of the uncertain stop data

    def documents(self) -> list[Document]:
        """Return the members of an answer that give each design's rate."""
        rows = zip(self.best.intervals(floor=0), self.plain.values.tolist(), strict=True)
        documents = [{"production_rate": rate, "replications": values} for rate, values in rows]
        if self.best is not self.plain:
            extras = zip(documents, self.plain.intervals(floor=0), self.best.values.tolist(), strict=True)
            for document, plain, adjusted in extras:
                document["plain_production_rate"], document["adjusted_replications"] = plain, adjusted
        if self.is_sampled:
            percentiles = np.percentile(self.best.values.clip(0), PERCENTILES, axis=1, method="weibull")
            for document, rates in zip(documents, percentiles.T.tolist(), strict=True):
                document["rate_percentiles"] = {
                    f"p{rank}": rate for rank, rate in zip(PERCENTILES, rates, strict=True)
                }
        bounds = self.best.bounds()  # a line that runs at its capacity is measured above it half the time
        lowest = self.best.mean if bounds is None else bounds[0]
        for place in np.flatnonzero(lowest > self.capacities * ROUNDING).tolist():
            documents[place]["notes"] = [above_capacity(self.best.mean[place], self.capacities[place])]
        return documents


def measure(engine: Engine, line: Line, designs: Sequence[Design], run: Run, lot: int = 1) -> Rates:
    """Simulate feasible designs with the same upgrades, on the same random numbers, and return their rates.

    Up to `lot` products move as one, as far as that suits the line with each design's machines.
    """
    line = line_for(line, designs)
    lots = lots_of(line, designs, lot)
    order, parts = [], []
    for size in set(lots):
        members = [place for place, design_lot in enumerate(lots) if design_lot == size]
        coarse_line, coarse = line_in_lots(line, size), [designs[place] for place in members]
        if size > 1:
            coarse = [design_in_lots(design, size) for design in coarse]
        for places, counts in counts_in_parts(engine, coarse_line, coarse, run):
            observations = _observations(coarse_line, [coarse[place] for place in places], run, counts)
            observations[0] *= size
            order += [members[place] for place in places]
            parts.append(observations)
    return _estimated(line, designs, run, np.concatenate(parts, axis=1)[:, np.argsort(order)])


def lots_of(line: Line, designs: Sequence[Design], most: int) -> list[int]:
    """Return how many products move as one in each design. That never depends on the other designs."""
    if most == 1:
        return [1] * len(designs)
    largest = cache(lambda machines: largest_lot(line.with_machines(machines)))
    return [min(most, largest(design.machines)) for design in designs]


def rates_of(line: Line, design: Design, run: Run, counts: Ints) -> Rates:
    """Return a design's rate from its [replication, field, station], whose LOST field holds the surplus."""
    return _estimated(line, [design], run, _observations(line, [design], run, counts[None]))


def _observations(line: Line, designs: Sequence[Design], run: Run, counts: Ints) -> Floats:
    """Return the rates and then any controls, each as [design, replication]."""
    products = counts[:, :, PRODUCTS, line.routing.main[-1]]
    rates = products / _measured_seconds(run)
    if not run.control_variate:
        return rates[None]
    parts_started = products.mean(axis=1) / line.expected_yield
    return np.array([rates, *_controls(line, designs, counts, parts_started)])


def _measured_seconds(run: Run) -> float:
    warmup, length = run.marks
    return (length - warmup) / TICKS_PER_SECOND


def _controls(line: Line, designs: Sequence[Design], counts: Ints, parts_started: Floats) -> Iterator[Floats]:
    """Yield the control variates: one for scrap, one for rework, and one for each random station's times.

    When replications are few, neighbours share one, and then the kinds do: all are in seconds lost.
    """
    times, scrap, rework = _surpluses(line, designs, counts, parts_started)
    per_control = _SAMPLES_PER_CONTROL if line.is_uncertain else _REPLICATIONS_PER_CONTROL
    replications, nothing = counts.shape[1], np.zeros(counts.shape[:2])
    faults = [sum(kind, nothing) for kind in (scrap, rework) if kind]
    while faults and len(faults) + bool(times) > max(1, replications // _REPLICATIONS_PER_KIND):
        times.append(faults.pop())
    groups = min(len(times), replications // per_control, _MOST_CONTROLS)
    if times or not faults:
        groups = max(groups, 1)
    for group in range(groups):
        members = (surplus for place, surplus in enumerate(times) if place * groups // len(times) == group)
        yield sum(members, nothing)
    yield from faults


def _surpluses(
    line: Line, designs: Sequence[Design], counts: Ints, parts_started: Floats
) -> tuple[list[Floats], list[Floats], list[Floats]]:
    """Return the seconds that luck cost each station that has any: in its times, in scrap and in rework."""

    def where_frequent(surplus: Floats, events_per_part: float) -> Floats:
        return surplus * (parts_started * events_per_part >= _FEWEST_EVENTS)[:, None]

    # What a fault costs depends on the machines, which are each design's and not the line's.
    station_times = np.divide(line.single_machine_times, [design.machines_on(line) for design in designs])
    slowest_time = station_times.max(axis=1, keepdims=True)
    times, scrap, rework = [], [], []
    for place, (station, load) in enumerate(zip(line.stations, line.workloads, strict=True)):
        counted = counts[:, :, :, place]
        if load.stop_time or station.has_random_cycle:
            events = load.cycles if station.has_random_cycle else load.stops
            times.append(where_frequent(counted[..., LOST] / TICKS_PER_SECOND, events))
        if load.scrapped:
            surplus = counted[..., SCRAPPED] - station.scrap_probability * counted[..., CYCLES]
            if station.feeds is None:
                scrap.append(where_frequent(surplus * load.parts * slowest_time, load.scrapped))
            else:  # a feeder's scrap loses no product: like rework, it takes one more of its cycles
                rework.append(where_frequent(surplus * station_times[:, [place]] / load.parts, load.scrapped))
        if load.reworked:
            surplus = counted[..., REWORKED] - station.rework_probability * counted[..., CYCLES]
            rework.append(where_frequent(surplus * station_times[:, [place]] / load.cycles, load.reworked))
    return times, scrap, rework


def _estimated(line: Line, designs: Sequence[Design], run: Run, observations: Floats) -> Rates:
    values, luck = observations[0], observations[1:]
    most = np.array([capacity.rate for capacity in capacities(line, designs)])
    grain = 1 / _measured_seconds(run)

    def counted(rates: Estimates) -> Estimates:
        if line.is_steady:  # a count that is within one of the capacity's is the capacity
            is_at_capacity = (abs(rates.mean - most) < grain) & (rates.mean > 0)
            rates = rates._replace(mean=np.where(is_at_capacity, most, rates.mean))
        return rates.no_narrower_than(grain)

    plain = counted(estimate(values))
    if not len(luck):
        best = plain
    elif line.is_uncertain:
        best = counted(_samples_without_luck(line, run, values, luck))
    else:
        best = counted(estimate(values, luck))
    return Rates(plain, best, most, grain, line.is_steady, line.is_uncertain)


def _samples_without_luck(line: Line, run: Run, values: Floats, luck: Floats) -> Estimates:
    """Return each sample's rate with the luck of its run taken out.

    The trend with each sample's downtime is set aside during the fit, which it would swamp.
    """
    often, long = sample_factors(line, run)
    stop_times = ((often * long - 1) * [load.stop_time for load in line.workloads]).sum(axis=1)
    trend = values - estimate(values, np.broadcast_to(stop_times, (1, *values.shape))).values
    return estimate(estimate(values - trend, luck).values + trend)
