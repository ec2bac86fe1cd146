"""Moves a piece into one of a station's machines, and out of it again, for the kernel."""

from ..draws.laws import product_of
from ..jit import inline
from ..memory import NONE, Record, address_of
from ..tally import EMPTY
from .accounts import note_leaving, note_product, note_taken
from .buffers import fill_slot, free_slot, request_slot
from .cycles import begin_cycle, rework, work
from .feeders import release_parts, take_parts
from .state import DONE, GOOD, IDLE, REWORK, REWORKING, SCRAP, machine_at, slot_at, station_at
from .usual_cycles import next_cycle


@inline
def _new_product(world: Record) -> int:
    if not world.has_mix:
        return 0
    world.parts += 1
    return product_of(world.mix, world.product_key, world.parts - 1)


@inline
def take(world: Record, station: Record) -> None:
    """Load the machine that has been free longest with the foremost pallet and its parts, and work on it."""
    slot = slot_at(station.to_take, 0)
    machine = machine_at(slot.machine, 0)
    start, product = max(machine.clock, slot.time), slot.product
    if station.is_first and product == EMPTY:
        product = _new_product(world)
    if station.first_store != NONE:
        start = take_parts(station, start, product)
    if world.is_detailed:
        note_taken(world, station, machine, product, start)
    station.to_take = slot.next
    station.loaded += 1
    machine.state, machine.product, machine.to, machine.outcome = DONE, product, station.next, GOOD
    machine.clock = start + station.move
    if (
        machine.cycles < machine.usual_until
        and product == machine.last_product
        and start <= machine.usual_end
    ):
        cycle = next_cycle(machine)
        machine.cycles += 1
        begin_cycle(world, station, machine, cycle, 0)
    elif product != EMPTY:
        work(world, station, machine, start, NONE)
        if machine.state == REWORKING:
            rework(world, station, machine)


@inline
def first_done(station: Record) -> Record:
    """Return the station's machine whose clock is earliest, or the first of those."""
    first, earliest, place = station.machines, machine_at(station.machines, 0).clock, 1
    while place < station.machine_count:
        machine = machine_at(station.machines, place)
        first = address_of(machine) if machine.clock < earliest else first
        earliest, place = min(earliest, machine.clock), place + 1
    return machine_at(first, 0)


@inline
def request_room(station: Record, machine: Record) -> int:
    """Return when a piece that is done can leave, if no rival takes its room.

    If that depends on a departure to come, ask to hear of it, and return NEVER.
    """
    to = station_at(machine.to, 0)
    time = max(machine.clock, request_slot(to, station))
    if to.gate != station.gate and to.gate != NONE:
        time = max(time, request_slot(station_at(to.gate, 0), station))
    return int(time)


@inline
def free_machine(world: Record, station: Record, machine: Record, time: int) -> int:
    """Free the machine and its piece's room at this time, and return the stations that waited for room."""
    if world.is_detailed:
        note_leaving(world, station, machine, time)
    slot = slot_at(station.to_assign, 0)
    slot.machine, station.to_assign = address_of(machine), slot.next
    machine.state, machine.clock = IDLE, time
    station.loaded -= 1
    station.early += time <= world.warmup
    woken = free_slot(station, time)
    if station.first_store != NONE and machine.product != EMPTY:
        woken |= release_parts(station, time)
    return woken


@inline
def pass_on(world: Record, station: Record, machine: Record, time: int) -> int:
    """Send the machine's last piece on through any gates, and return the stations that waited for that."""
    to, product = station_at(machine.to, 0), EMPTY if machine.outcome == SCRAP else machine.product
    if station.is_last and machine.outcome != REWORK:
        if product != EMPTY:
            note_product(world, station, time)
        product = EMPTY
    woken = fill_slot(to, time, product)
    if to.gate != station.gate:
        if to.gate != NONE:
            fill_slot(station_at(to.gate, 0), time, EMPTY)
        if station.gate != NONE:
            woken |= free_slot(station_at(station.gate, 0), time)
    return woken
