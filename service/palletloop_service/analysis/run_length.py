"""Says by rules of thumb how long a line must run, and warns of runs that fall short.

/diagnose measures it.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ..model.capacity import capacity, least_part_time, machine_times
from ..model.line import Design, Line, Run, once_a_line
from .estimates import Document
from .notes import Note, run_too_short, warmup_too_short
from .variance_shares import fewest_samples
from .work import LONGEST_RUN

_MATTERS = 0.002  # of a station's time; a stop that takes less cannot move the rate much
_SLOWEST_DRAIN = 0.0005  # of the rate, which is all that a slower one can add to it
_FEWEST_STOPS = 20  # of each kind, over all replications
_FEWEST_PRODUCTS = 100  # in a replication; the count is off by up to one
_REPLICATIONS = 10
_T_QUANTILE = 2.26  # for that many
_PRECISION = 0.01
_SAMPLES = 256


class _Stop(NamedTuple):
    name: str
    every: float  # seconds between two
    lasts: float


class _Flow:
    """Describes a line at the best rate that its stations, its people and its pallets allow.

    `pallet_period` is the seconds that the pallets need for a part.
    """

    def __init__(
        self, line: Line, crew: int, team_sizes: Sequence[int] | None = None, pallet_period: float = 0
    ) -> None:
        self.line = line
        fastest = capacity(line, crew, team_sizes).rate
        self.period = max(1 / fastest, pallet_period / line.expected_yield)  # for a product
        self.part_period = self.period * line.expected_yield

    @cached_property
    def stops_that_matter(self) -> list[_Stop]:
        return [
            _Stop(f"{kind} at {station.name}", self.part_period / per_part, time.mean)
            for station, load in zip(self.line.stations, self.line.workloads, strict=True)
            for kind, per_part, time in (
                ("jams", load.jams, station.clear_time),
                ("breakdowns", load.breakdowns, station.repair_time),
            )
            if per_part * time.mean >= _MATTERS * self.part_period
        ]

    def mix_period(self) -> float:
        """Return the seconds until the batches repeat, which is 0 with one product or a random mix."""
        mix = self.line.mix
        if len(mix.amounts) == 1 or mix.is_random:
            return 0.0
        return sum(mix.amounts) * self.part_period

    @cached_property
    def variance(self) -> float:
        """Return the variance of the seconds that the stations lose in one second, were there no buffers."""
        total = 0.0
        for station, load in zip(self.line.stations, self.line.workloads, strict=True):
            clear, repair, cycle = station.clear_time, station.repair_time, station.cycle_time
            of_stops = load.jams * (clear.mean**2 + clear.sd**2) + load.breakdowns * (
                repair.mean**2 + repair.sd**2
            )
            repeated = load.reworked
            if station.feeds is not None:
                repeated += load.scrapped
            total += (of_stops + load.cycles * cycle.sd**2 + repeated * cycle.mean**2) / station.machines**2
            if station.manual_time:
                total += load.cycles * min(station.manual_time.sd, cycle.mean) ** 2
        return total / self.part_period + self.period * (1 - self.line.expected_yield)

    def settling(self, adrift: float) -> float:
        """Return the seconds until `adrift` parts have gathered in front of the slowest station.

        They gather as fast as the next slowest gains on it, or as chance shuffles them.
        """
        if not adrift:
            return 0.0
        shuffling = self.variance / self.part_period / adrift
        speeds = (gain + shuffling for gain in self._gains if gain + shuffling >= _SLOWEST_DRAIN)
        return adrift / next(speeds, math.inf) * self.part_period

    @cached_property
    def _gains(self) -> list[float]:
        """Return how much faster than the line each station is, but for the slowest, in rising order."""
        times = zip(machine_times(self.line), self.line.machines, strict=True)
        return sorted(1 - time / machines / self.period for time, machines in times)[1:]

    def least_run(self, design: Design | None) -> tuple[float, float]:
        """Return the shortest sound warm-up, and the time to measure after it."""
        stops, start = self.stops_that_matter, 20 * len(self.line.stations) * self.period
        if design:
            first_product = _first_product_time(self.line, design.buffers)
            start = max(start, 2 * (first_product + self.settling(_adrift(self.line, design))))
        warmup = start + 5 * max((stop.lasts for stop in stops), default=0)
        spans = [
            1000 * self.period,
            *(5 * stop.every for stop in stops),
            *(50 * stop.lasts for stop in stops),
        ]
        return warmup, max(*spans, 20 * self.mix_period(), start / 2 if design else 0)


@once_a_line
def _free_flow(line: Line) -> _Flow:
    return _Flow(line, line.operators)


def _flow_of(line: Line, design: Design | None) -> _Flow:
    if not design:
        return _free_flow(line)
    line = line.equipped(design)
    pallet_period = line.free_lap(design.buffers) / (design.pallets or math.inf)
    return _Flow(line, design.crew(line), design.teams, pallet_period)


def _first_product_time(line: Line, buffers: Sequence[int]) -> float:
    """Return the seconds of a free lap, and of the longest way that a feeder's first part has to come."""
    ways = [0.0] * len(line.stations)
    for place in line.routing.feeders:
        feeder = line.stations[place]
        assert feeder.feeds is not None
        rounds = math.ceil(feeder.quantity / feeder.machines)
        making = rounds * (line.move_times[place] + feeder.cycle_time.mean)
        ways[place] = making + buffers[place] * line.move_time + ways[feeder.feeds]
    return line.free_lap(buffers) + max(ways)


def _adrift(line: Line, design: Design) -> float:
    """Return the most parts that start in other buffers than those they will settle in.

    Feeders start empty, as an open line does. Their parts count by the main line's parts that they supply.
    """
    spaces, positions, in_feeders = sum(design.buffers), design.positions(line), 0.0
    for place in line.routing.feeders:
        load = line.workloads[place]
        spaces -= design.buffers[place]
        positions -= design.buffers[place] + design.machines_on(line)[place]
        in_feeders += design.buffers[place] / (load.parts - load.scrapped) / 2
    if line.is_open:
        return spaces / 2 + in_feeders
    return max(0, design.pallets * (positions - design.pallets) / positions) + in_feeders


def _rounded(warmup: float, measured: float) -> Document:
    scale = min(1, LONGEST_RUN / (warmup + measured))
    return {"length": float(f"{scale * (warmup + measured):.2g}"), "warmup": float(f"{scale * warmup:.2g}")}


def suggested_run(line: Line, design: Design | None = None) -> Document:
    """Return a replication that outlasts the start and sees every kind of stop a few times."""
    return _rounded(*_flow_of(line, design).least_run(design))


def precise_run(line: Line, design: Design | None = None) -> Document:
    """Return the suggested run, lengthened until ten replications give the rate to about 1%.

    Its warm-up is generous, so that most designs of a line get the same run.
    """
    flow = _flow_of(line, design)
    warmup, measured = flow.least_run(design)
    needed = flow.variance * (_T_QUANTILE / _PRECISION) ** 2 / _REPLICATIONS
    measured = max(measured, needed, 2000 * flow.period)
    samples = max(_SAMPLES, 2 ** math.ceil(math.log2(fewest_samples(line))))
    replications = samples if line.is_uncertain else _REPLICATIONS
    return _rounded(max(warmup, measured / 10), measured) | {"replications": replications}


def run_notes(line: Line, run: Run) -> list[Note]:
    """Return a note if the run is too short for the line, whatever the buffers and pallets."""
    flow, measured, found = _free_flow(line), run.length - run.warmup, []
    for stop in sorted(flow.stops_that_matter, key=lambda stop: -stop.every):
        if (seen := measured * run.replications / stop.every) < _FEWEST_STOPS:
            found.append(f"it sees only about {seen:.2g} {stop.name}")
        elif measured < 20 * stop.lasts:
            found.append(f"{stop.name} last {stop.lasts:,.0f} s, much of a replication")
    if measured < _FEWEST_PRODUCTS * least_part_time(line) / line.expected_yield:
        found.append(f"a replication makes fewer than {_FEWEST_PRODUCTS} products")
    if measured < 5 * flow.mix_period():
        found.append("a replication goes through the products' batches fewer than 5 times")
    lap = _first_product_time(line, [0] * len(line.stations))
    if run.warmup < lap and measured < 100 * lap:
        found.append("the warm-up is shorter than one lap")
    if not found:
        return []
    return [run_too_short(found, **suggested_run(line))]


def warmup_notes(line: Line, run: Run, designs: Sequence[Design]) -> list[list[Note]]:
    """Return for each design a note if the warm-up is too brief for it.

    A batch may hold thousands, so what they share is worked out once.
    """

    @cache
    def flow_with(equipment: Design) -> _Flow:
        return _Flow(line.equipped(equipment), equipment.crew(line))

    def notes_on(design: Design) -> list[Note]:
        flow = flow_with(design.equipment)
        adrift = _adrift(flow.line, design)
        noticeable = _MATTERS * (run.length - run.warmup) / flow.part_period  # parts
        if adrift <= noticeable:
            return []
        # An open line starts empty. If it is steady, its rate is right from the first product on, unless
        # filling its buffers keeps workers from the products.
        starts_right = line.is_open and flow.line.is_steady and not line.has_workers
        settling = 0 if starts_right else flow.settling(adrift)
        needed = max(settling, line.move_time * sum(design.buffers))
        if adrift * (needed - run.warmup) <= noticeable * needed:
            return []
        return [warmup_too_short(float(f"{needed:.2g}"))]

    return list(map(notes_on, designs))
