"""Moves a piece into one of a station's machines, and out of it again, for the kernel."""

from ..draws.laws import batch_of, product_of
from ..jit import helper, inline
from ..memory import NONE, Record, address_of, never_inline
from ..tally import EMPTY
from .accounts import note_leaving, note_product, note_taken
from .buffers import fill_slot, free_slot, request_slot
from .cycles import begin_cycle, rework, work
from .feeders import release_parts, take_parts
from .hints import seldom
from .state import DONE, GOOD, IDLE, REWORK, REWORKING, SCRAP, machine_at, slot_at, station_at
from .usual_cycles import next_cycle


@inline
def _new_product(world: Record) -> int:
    if not world.has_mix:
        return 0
    if world.parts == world.batch_end:
        world.product = product_of(world.mix, world.product_key, world.parts)
        world.batch_end += batch_of(world.mix, world.product)
    world.parts += 1
    return int(world.product)


@inline
def next_to_load(station: Record) -> Record:
    """Return the machine that has been free longest, if any is free."""
    return machine_at(slot_at(station.to_take, 0).machine, 0)


@inline
def take(world: Record, station: Record, machine: Record) -> None:
    """Load the machine with the foremost pallet and its parts, and work on it."""
    slot = slot_at(station.to_take, 0)
    start, product = max(machine.clock, slot.time), slot.product
    if seldom(station.is_first) and product == EMPTY:
        product = _new_product(world)
    if seldom(station.first_store != NONE):
        start = take_parts(station, start, product)
    if seldom(world.is_detailed):
        note_taken(world, station, machine, product, start)
    station.to_take = slot.next
    station.loaded += 1
    machine.state, machine.product, machine.to, machine.outcome = DONE, product, station.next, GOOD
    machine.clock = start + station.move
    if (
        seldom(machine.cycles >= machine.usual_until)
        or seldom(product != machine.last_product)
        or seldom(start > machine.usual_end)
    ):
        if product != EMPTY:
            work(world, station, machine, start, NONE)
            if machine.state == REWORKING:
                rework(world, station, machine)
        return
    cycle = next_cycle(machine)
    machine.cycles += 1
    begin_cycle(world, station, machine, cycle, 0)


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
def _destination(station: Record, machine: Record) -> Record:
    """Return `machine.to`. For a good piece, the processor need not wait to know which machine it is."""
    if seldom(machine.outcome != GOOD):
        return station_at(machine.to, 0)
    return station_at(station.next, 0)


@inline
def room_opens(station: Record, machine: Record) -> int:
    """Return when the machine's piece has room to go to, if no rival takes it.

    If that depends on a departure to come, ask to hear of it, and return NEVER.
    """
    to = _destination(station, machine)
    time = request_slot(to, station)
    if seldom(to.gate != station.gate) and to.gate != NONE:
        time = max(time, request_slot(station_at(to.gate, 0), station))
    return time


@inline
def request_room(station: Record, machine: Record) -> int:
    """Return when a piece that is done can leave, or NEVER, as `room_opens` does."""
    return int(max(machine.clock, room_opens(station, machine)))


@inline
def free_machine(world: Record, station: Record, machine: Record, time: int) -> int:
    """Free the machine and its piece's room at this time, and return the stations that waited for room."""
    if seldom(world.is_detailed):
        note_leaving(world, station, machine, time)
    slot = slot_at(station.to_assign, 0)
    slot.machine, station.to_assign = address_of(machine), slot.next
    machine.state, machine.clock = IDLE, time
    station.loaded -= 1
    station.early += time <= world.warmup
    woken = free_slot(station, time)
    if seldom(station.first_store != NONE) and machine.product != EMPTY:
        woken |= release_parts(station, time)
    return woken


@inline
def pass_on(world: Record, station: Record, machine: Record, time: int) -> int:
    """Send the machine's last piece on through any gates, and return the stations that waited for that."""
    to, product = _destination(station, machine), machine.product
    if seldom(machine.outcome == SCRAP):
        product = EMPTY
    if seldom(station.is_last) and machine.outcome != REWORK:
        if product != EMPTY:
            note_product(world, station, time)
        product = EMPTY
    woken = fill_slot(to, time, product)
    if seldom(to.gate != station.gate):
        if to.gate != NONE:
            fill_slot(station_at(to.gate, 0), time, EMPTY)
        if station.gate != NONE:
            woken |= free_slot(station_at(station.gate, 0), time)
    return woken


@helper
def send(world: Record, station: Record, machine: Record, time: int) -> int:
    """Free the machine and pass its piece on, by a call, and return the stations that waited for either."""
    never_inline()
    return free_machine(world, station, machine, time) | pass_on(world, station, machine, time)
