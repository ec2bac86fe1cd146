"""A line's random times and chances, in the form that kernels take, and the single draws from them.

A stream belongs to one (seed, replication, station, machine, purpose), and its draws are numbered. So they
do not depend on the design, the engine or the length of the run.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...model.line import Line
from ...model.times import Time, ticks
from ..jit import Floats, kernel
from .sampling import subkey, uniform, unit_exponential

# Purposes. A fault is a cycle that ends in scrap or rework.
CYCLE, CLEAR, REPAIR, JAM_GAP, FAILURE_GAP, FAULT_GAP, FAULT, CHANGE, PRODUCT = range(9)
_FURTHER_MACHINES = 1000  # past every purpose
NEVER = 2**61

# By station. The times are places in `Laws.table`. A scale is the mean of the exponential whose floor is
# the gap between two events, or -1 for none.
STATION_LAWS = np.dtype(
    [
        *((time, np.int64) for time in ("cycle", "clear", "repair", "rework", "changeover")),
        ("cycles", np.int64),  # where the table lists each product's cycle
        *((scale, np.float64) for scale in ("jam_scale", "failure_scale", "fault_scale")),
        ("scrap_share", np.float64),  # of the faults
    ]
)


class Laws(NamedTuple):
    table: Floats  # the products (see `product_of`), then the times (see `sampling.draw`)
    stations: np.ndarray  # of STATION_LAWS; `rework` is 0 where it takes a cycle


def laws_of(line: Line) -> Laws:
    table: list[float] = [line.mix.is_random, len(line.mix.amounts), *accumulate(line.mix.amounts)]

    def enter(time: Time) -> int:
        table.extend([ticks(time.mean), time.law, len(time.parameters), *time.parameters, 0])
        return len(table) - len(time.parameters) - 3

    rows = []
    for station in line.stations:
        products = range(len(line.mix.amounts))
        entered = {time: enter(time) for time in dict.fromkeys(map(station.cycle_of, products))}
        cycles = [entered[station.cycle_of(product)] for product in products]
        stops = enter(station.clear_time), enter(station.repair_time)
        others = enter(station.rework_time) if station.rework_time else 0, enter(station.changeover_time)
        faults = station.scrap_probability + station.rework_probability
        scales = _scale(station.jam_probability), ticks(station.mtbf) if station.mtbf else -1, _scale(faults)
        rows.append(
            (cycles[0], *stops, *others, len(table), *scales, station.scrap_probability / (faults or 1))
        )
        table += cycles
    return Laws(np.array(table, np.float64), np.array(rows, STATION_LAWS))


def _scale(probability: float) -> float:
    if probability == 0:
        return -1.0
    return 0.0 if probability >= 1 else min(-1 / math.log1p(-probability), float(NEVER))


@kernel
def stream_key(seed: int, replication: int, station: int, machine: int, purpose: int) -> int:
    key = subkey(subkey(subkey(0, seed), replication), station)
    return subkey(subkey(key, _FURTHER_MACHINES + machine) if machine else key, purpose)


@kernel
def gap(scale: float, key: int, index: int) -> int:
    """Cycles to the next jam or fault, or ticks of work to the next breakdown: 1 or more."""
    return int(min(scale * unit_exponential(key, index), NEVER)) + 1 if scale >= 0 else NEVER


@kernel
def is_scrap(share: float, key: int, index: int) -> bool:
    """Whether a fault is scrap, and not rework."""
    return uniform(key, index) < share


@kernel
def product_of(table: Floats, key: int, part: int) -> int:
    """The table starts with whether the mix is random, the number of products, and their running amounts."""
    total = table[1 + int(table[1])]
    position = uniform(key, part) * total if table[0] else part % int(total)
    product = 0
    for earlier in range(int(table[1]) - 1):
        product += position >= table[2 + earlier]
    return product
