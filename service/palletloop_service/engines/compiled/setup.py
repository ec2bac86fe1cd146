"""Lays a line and its designs out for the kernel, and puts a run in its state at time 0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.line import Design, Line
from ...model.times import ticks
from .. import cancellation
from ..draws import laws
from ..draws.laws import NEVER, Laws, gap, laws_at, machine_key
from ..draws.sampling import subkey
from ..jit import Ints, helper
from ..memory import NONE, Record, address_of
from ..start import deal
from ..tally import EMPTY, Watch, no_batches
from .state import (
    BLOCK,
    COUNT,
    ENTRY,
    MACHINE,
    SLOT,
    SPAN,
    STATION,
    WORLD,
    count_at,
    machine_at,
    slot_at,
    station_at,
)

# Rows after the line's stations. Those outside every repair loop share a gate that is never shut.
SOURCE, WAY_OUT, NO_GATE, GATES = range(4)
_RUN_FIELDS = tuple(STATION.names or ()).index("number")
_MACHINE_FIELDS = len(MACHINE.names or ())


class Designs(NamedTuple):
    runs: Ints  # [run, design | replication]
    buffers: Ints  # [design, station]
    machines: Ints
    room: Ints  # for pallets at the start
    pallets: Ints  # [design]
    crews: Ints
    dealt: Ints  # scratch


def design_table(line: Line, designs: Sequence[Design], runs: Ints) -> Designs:
    buffers = np.array([design.buffers for design in designs], np.int64)
    machines = np.array([design.machines_on(line) for design in designs], np.int64)
    room = (buffers + machines) * [station.rework_for is None for station in line.stations]
    pallets = np.array([design.pallets for design in designs], np.int64)
    crews = np.array([design.crew(line) for design in designs], np.int64)
    return Designs(runs, buffers, machines, room, pallets, crews, np.empty(len(line.stations), np.int64))


class Memory:
    """Keeps alive all that the world's addresses point to, with room for the largest of the designs."""

    def __init__(
        self, line: Line, table: Laws, designs: Designs, seed: int, watch: Watch, is_detailed: bool
    ) -> None:
        machines = int(designs.machines.sum(axis=1).max()) + 1
        slots = 2 * int((designs.buffers + designs.machines + 2).sum(axis=1).max()) + 8
        self.batches, self.spans = no_batches(watch), np.empty(watch.spans, SPAN)
        self._arrays = {
            "stations": _stations(line),
            "laws": table.stations,
            "cancelled": cancellation.current().flag,
            "mix": table.mix,
            "machines": np.empty(machines, MACHINE),
            "blocks": np.empty(machines * BLOCK, COUNT),
            "slots": np.empty(slots, SLOT),
            "agenda": np.empty(machines + 2, ENTRY),
            "operators": np.empty(designs.crews.max(), COUNT),
            "batches": self.batches,
            "spans": self.spans,
        }
        values = {name: array.ctypes.data for name, array in self._arrays.items()} | {
            **{"warmup": watch.warmup, "length": watch.length, "seed": seed, "is_detailed": is_detailed},
            **{"batch": watch.batch, "batch_count": len(self.batches), "span_limit": watch.spans},
            **{"station_count": len(line.stations), "gate_count": len(line.routing.loops)},
            **{"law_rows": len(table.stations), "first_replication": table.first_replication},
            **{"move": ticks(line.move_time), "gap_move": line.gap_ticks},
            **{"is_open": line.is_open, "has_mix": len(line.mix.amounts) > 1},
        }
        self.worlds = np.array([tuple(values.get(name, 0) for name in WORLD.names or ())], WORLD)


def _stations(line: Line) -> np.ndarray:
    """Return the stations' records, with the fields that are the same in every run filled in."""
    count, routing = len(line.stations), line.routing
    rows = np.zeros(count + GATES + len(routing.loops), STATION)
    addresses = rows.ctypes.data + STATION.itemsize * np.arange(len(rows))
    real, way_out = rows[:count], count + WAY_OUT
    rows["number"], rows["gate"], rows["next"] = -1, addresses[count + NO_GATE], addresses[0]
    real["number"], real["move"] = range(count), [ticks(move) for move in line.move_times]
    real["next"] = addresses[[way_out if after is None else after for after in routing.next]]
    real["scrap_to"] = addresses[way_out] if line.is_open else real["next"]
    real["repair"] = [NONE if to is None else addresses[to] for to in routing.repair]
    real["is_first"][0] = real["is_last"][routing.main[-1]] = 1
    real["has_changeover"] = [
        station.changeover_time.mean > 0 or station.changeover_time.is_random for station in line.stations
    ]
    real["mean_cycle"] = [ticks(station.cycle_of(0).mean) for station in line.stations]
    real["block_mask"] = [(BLOCK - 1) * station.cycle_of(0).is_random for station in line.stations]
    real["has_product_times"] = [bool(station.cycle_times) for station in line.stations]
    real["has_rivals"][list(routing.always_contested(line.stations, line.is_open))] = 1
    for number, loop in enumerate(routing.loops):
        real["gate"][loop.gated] = addresses[count + GATES + number]
        rows["has_rivals"][count + SOURCE] |= loop.rejoins == 0
    return rows


@helper
def _add_buffer(world: Record, station: Record, spaces: int, machines: int, slots: int) -> int:
    """Lay out a station's buffer with its slots at that address, and return the address after them."""
    station.capacity, station.is_contested = spaces + machines, station.has_rivals | (machines > 1)
    station.travel, station.gap_travel = spaces * world.move, spaces * world.gap_move
    station.slots, station.slot_mask = slots, 1
    while station.slot_mask <= station.capacity:
        station.slot_mask = 2 * station.slot_mask + 1
    for order in range(station.slot_mask + 1):
        slot = slot_at(slots, order)
        slot.gap, slot.arrival, slot.origin = 0, 0, -1
        slot.product = EMPTY if station.number <= 0 else 0
    return int(address_of(slot_at(slots, station.slot_mask + 1)))


@helper
def _add_machine(world: Record, station: Record, place: int) -> None:
    machine, station_laws = machine_at(world.machines, world.machine_count), laws_at(station.laws, 0)
    for field in range(_MACHINE_FIELDS):
        count_at(address_of(machine), field).value = 0
    machine.station, machine.place, machine.number = address_of(station), place, world.machine_count
    machine.block = address_of(count_at(world.blocks, BLOCK * machine.number))
    machine.last_product, machine.key = (
        EMPTY,
        machine_key(world.seed, world.replication, station.number, place),
    )
    machine.cycle_key = subkey(machine.key, laws.CYCLE)
    machine.next_jam = gap(station_laws.jam_scale, subkey(machine.key, laws.JAM_GAP), machine.jams)
    machine.next_fault = gap(station_laws.fault_scale, subkey(machine.key, laws.FAULT_GAP), machine.faults)
    machine.work_to_failure = gap(
        station_laws.failure_scale, subkey(machine.key, laws.FAILURE_GAP), machine.failures
    )
    machine.next_event = min(machine.next_jam, machine.next_fault)
    world.machine_count += 1


@helper
def set_up(world: Record, designs: Designs, run: int) -> None:
    design, world.replication = designs.runs[run, 0], designs.runs[run, 1]
    count, slots, pallets, positions = world.station_count, world.slots, 0, 0
    world.now = world.parts = world.machine_count = world.span_count = 0
    first_law = (world.replication - world.first_replication) % world.law_rows * count
    world.crew = designs.crews[design]
    for operator in range(world.crew):
        count_at(world.operators, operator).value = 0
    for number in range(count + GATES + world.gate_count):
        for field in range(_RUN_FIELDS):
            count_at(address_of(station_at(world.stations, number)), field).value = 0
    deal(designs.room[design], designs.pallets[design], designs.dealt)
    for number in range(count + GATES - 1):
        station, is_real = station_at(world.stations, number), number < count
        station.laws = address_of(laws_at(world.laws, first_law + number % count))
        machines = designs.machines[design, number] if is_real else int(world.is_open and number == count)
        slots = _add_buffer(
            world, station, designs.buffers[design, number] if is_real else 0, machines, slots
        )
        for place in range(machines):
            _add_machine(world, station, place)
        if is_real:
            station.admitted = designs.dealt[number]
            pallets, positions = pallets + station.admitted, positions + station.capacity
            for order in range(station.admitted):
                slot_at(station.slots, order).pallet = pallets - 1 - order
            station_at(station.gate, 0).capacity += station.capacity - station.admitted
    for number in range(world.gate_count):
        station_at(world.stations, count + GATES + number).capacity -= 1  # one position stays free
    station_at(world.stations, count + SOURCE).admitted = NEVER
    station_at(world.stations, count + WAY_OUT).capacity = NEVER
    station_at(world.stations, count + NO_GATE).capacity = NEVER
    world.is_full = pallets == positions
    for number in range(count):
        station = station_at(world.stations, number)
        is_watched = world.span_limit or (world.batch and station.is_last)
        station.is_usual = not (station.is_contested or is_watched or world.has_mix or world.is_full)
    world.product_key = subkey(machine_at(world.machines, 0).key, laws.PRODUCT)
