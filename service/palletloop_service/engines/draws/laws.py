"""Puts a line's random times and chances in the form that kernels take, and makes single draws from them.

A stream belongs to one (seed, replication, station, machine, purpose), and its draws are numbered. So they
do not depend on the design, the engine or the length of the run.
"""

import math
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ...model.line import Line, Run, once_a_line
from ...model.times import ticks
from ..jit import Floats, Ints, helper
from ..memory import NONE, never_inline, reader
from .sampling import LONGEST_DRAW, draw_one, real_at, subkey, uniform, unit_exponential
from .uncertainty import sample_factors

# Purposes. A fault is a cycle that ends in scrap or rework.
CYCLE, CLEAR, REPAIR, JAM_GAP, FAILURE_GAP, FAULT_GAP, FAULT, CHANGE, PRODUCT, MANUAL = range(10)
_FURTHER_MACHINES = 1000  # past every purpose
NEVER = 2**61
_NO_EVENTS = -1.0  # in place of a scale

# By station. The times are addresses. A scale is the mean of the exponential whose floor is the gap
# between two events.
STATION_LAWS = np.dtype(
    [
        *((time, np.int64) for time in ("cycle", "clear", "repair", "changeover")),
        ("rework", np.int64),  # NONE where it takes a cycle
        ("manual", np.int64),  # NONE where a worker stays for the whole cycle
        ("cycles", np.int64),  # the address of a list of each product's cycle
        *((scale, np.float64) for scale in ("jam_scale", "failure_scale", "fault_scale")),
        ("scrap_share", np.float64),  # of the faults
        ("stop_factor", np.float64),  # of this replication's sample, for how long its stops take
    ]
)
laws_at = reader(STATION_LAWS)


class Laws(NamedTuple):
    """Holds a line's times and chances, and keeps alive the memory that their addresses point to."""

    stations: np.ndarray  # [replication, station] of STATION_LAWS; one row serves all if the data are exact
    first_replication: int
    cycles: Ints  # [station, product]
    times: Floats  # see `sampling.time_at`
    mix: Floats  # whether it is random, the number of products, and their running amounts

    def in_replications(self, numbers: range) -> np.ndarray:
        return np.asarray(self.stations[(np.array(numbers) - self.first_replication) % len(self.stations)])


def laws_of(line: Line, run: Run) -> Laws:
    return _sampled_laws(line, run) if line.is_uncertain else _exact_laws(line)


@once_a_line
def _exact_laws(line: Line) -> Laws:
    return _sampled_laws(line, Run())


def _sampled_laws(line: Line, run: Run) -> Laws:
    used = [
        (*station.working_times, station.clear_time, station.repair_time, station.changeover_time)
        for station in line.stations
    ]
    used.append(tuple(station.manual_time for station in line.stations if station.manual_time))
    rows = {
        time: [ticks(time.mean), time.law, len(time.parameters), *time.parameters, 0] for time in chain(*used)
    }
    times = np.array(list(chain(*rows.values())), np.float64)
    starts = accumulate((times.itemsize * len(row) for row in rows.values()), initial=times.ctypes.data)
    address = dict(zip(rows, starts, strict=False))
    products = range(len(line.mix.amounts))
    cycles = np.array(
        [[address[station.cycle_of(product)] for product in products] for station in line.stations], np.int64
    )
    often, long = sample_factors(line, run)
    stations = np.empty(often.shape, STATION_LAWS)
    for place, station in enumerate(line.stations):
        laws, factors = stations[:, place], often[:, place].tolist()
        laws["cycle"], laws["cycles"] = cycles[place, 0], cycles[place].ctypes.data
        laws["clear"], laws["repair"] = address[station.clear_time], address[station.repair_time]
        laws["changeover"] = address[station.changeover_time]
        laws["rework"] = address[station.rework_time] if station.rework_time else NONE
        laws["manual"] = address[station.manual_time] if station.manual_time else NONE
        faults = station.scrap_probability + station.rework_probability
        laws["fault_scale"], laws["scrap_share"] = _scale(faults), station.scrap_probability / (faults or 1)
        laws["jam_scale"] = [_scale(station.jam_probability * factor) for factor in factors]
        laws["failure_scale"] = _NO_EVENTS
        if station.mtbf:
            laws["failure_scale"] = [ticks(station.mtbf) / factor for factor in factors]
    stations["stop_factor"] = long
    mix = np.array([line.mix.is_random, len(products), *accumulate(line.mix.amounts)], np.float64)
    return Laws(stations, run.first_replication, cycles, times, mix)


def _scale(probability: float) -> float:
    if probability == 0:
        return _NO_EVENTS
    return 0.0 if probability >= 1 else min(-1 / math.log1p(-probability), float(NEVER))


@helper
def machine_key(seed: int, replication: int, station: int, machine: int) -> int:
    key = subkey(subkey(subkey(0, seed), replication), station)
    return subkey(key, _FURTHER_MACHINES + machine) if machine else key


@helper
def stream_key(seed: int, replication: int, station: int, machine: int, purpose: int) -> int:
    return subkey(machine_key(seed, replication, station, machine), purpose)


@helper
def gap(scale: float, key: int, index: int) -> int:
    """Return the cycles to the next jam or fault, or the ticks of work to the next breakdown: 1 or more."""
    never_inline()
    return int(min(scale * unit_exponential(key, index), NEVER)) + 1 if scale >= 0 else NEVER


@helper
def stop_time(address: int, factor: float, key: int, index: int) -> int:
    time = draw_one(address, key, index)
    return time if factor == 1 else int(min(time * factor + 0.5, LONGEST_DRAW))


@helper
def is_scrap(share: float, key: int, index: int) -> bool:
    """Return whether a fault is scrap, and not rework."""
    return uniform(key, index) < share


@helper
def product_of(mix: int, key: int, part: int) -> int:
    """Return the product of the part with this number. `mix` is the address of `Laws.mix`."""
    never_inline()
    count = int(real_at(mix, 1).value)
    total = real_at(mix, 1 + count).value
    position = uniform(key, part) * total if real_at(mix, 0).value else part % int(total)
    product = 0
    for earlier in range(count - 1):
        product += position >= real_at(mix, 2 + earlier).value
    return product


@helper
def batch_of(mix: int, product: int) -> int:
    """Return how many parts of the product are sure to follow one another."""
    if real_at(mix, 0).value:
        return 1
    return int(real_at(mix, 2 + product).value - (real_at(mix, 1 + product).value if product else 0.0))
