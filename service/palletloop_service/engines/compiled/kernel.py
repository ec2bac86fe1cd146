"""This compiled kernel knows every rule.

Each machine keeps its own clock, and runs ahead for as long as it has a pallet, its parts, and room that
nothing can compete for. A call for a person, or a departure that has rivals, goes on the agenda instead. When
no machine can advance, the agenda's first entry is the earliest that can ever come, so it is safe. Cycles and
stops take at least a tick, so serving a call adds nothing to its instant.
"""

import numpy as np

from ..draws.laws import NEVER, product_of
from ..jit import Ints, helper, inline, kernel
from ..memory import NONE, Record, address_of, never_inline
from ..tally import BLOCKED, EMPTY, FIELDS, STARVED
from .accounts import close_accounts, note_product, note_stay, spend
from .agenda import schedule, take_next
from .cycles import work
from .feeders import has_set, release_parts, take_parts
from .layout import Designs
from .queues import go_idle, make_ready, request_room, wake_blocked
from .setup import set_up
from .state import DONE, IDLE, LOADED, MACHINE_BITS, STOPPED, count_at, machine_at, slot_at, station_at
from .teams import serve_call
from .usual_visits import is_next_visit_usual, make_usual_visits


@inline
def _take(world: Record, station: Record, machine: Record) -> None:
    """Load the machine with the buffer's foremost pallet, and the parts for it."""
    slot = slot_at(station.slots, station.taken & station.slot_mask)
    spend(world, station, machine, STARVED, max(machine.clock, slot.arrival))
    machine.state, machine.product = LOADED, slot.product
    if station.is_first and machine.product == EMPTY:
        machine.product = product_of(world.mix, world.product_key, world.parts) if world.has_mix else 0
        world.parts += 1
    if station.first_store != NONE:
        take_parts(world, station, machine)
    if world.is_detailed:
        machine.pallet = station.taken
        if not station.has_supply:
            machine.pallet = slot.pallet
            note_stay(world, station, station.taken, machine.clock)
    station.taken += 1


@inline
def _turn(world: Record, station: Record, machine: Record) -> int:
    """Return the machine's rank for room. The pallet done longest comes first, and a new part last."""
    return int((machine.clock if station.number >= 0 else world.length + 1) << MACHINE_BITS | machine.number)


@inline
def _call_turn(world: Record, machine: Record) -> int:
    """Return the rank of the machine's call. It comes after every move of its instant."""
    return int((world.length + 2) << MACHINE_BITS | machine.number)


@inline
def _time_to_leave(world: Record, station: Record, machine: Record, has_turn: bool) -> int:
    """Take the pallet through any gates, and return when it leaves.

    If it has to wait, for room or for its turn, queue it and return NEVER.
    """
    to = station_at(machine.to, 0)
    if not request_room(to, machine):
        return NEVER
    time = int(max(machine.clock, slot_at(to.slots, to.admitted & to.slot_mask).gap))
    if not station.is_contested:
        return time
    is_crossing = to.gate != station.gate
    if is_crossing and not request_room(station_at(to.gate, 0), machine):
        return NEVER
    if not has_turn or time > world.now:
        if time <= world.length:
            schedule(world, max(time, world.now), _turn(world, station, machine))
        return NEVER
    if is_crossing:
        station_at(to.gate, 0).admitted += 1
        station_at(station.gate, 0).left += 1
        wake_blocked(world, station_at(station.gate, 0))
    return int(world.now)


@inline
def _leave(world: Record, station: Record, machine: Record, time: int) -> None:
    to = station_at(machine.to, 0)
    spend(world, station, machine, BLOCKED, time)
    slot = slot_at(to.slots, to.admitted & to.slot_mask)
    slot.arrival, slot.product = time + to.travel, EMPTY if machine.is_scrap else machine.product
    if station.is_last and not machine.is_rework:
        if slot.product != EMPTY:
            note_product(world, station, time)
        slot.product = EMPTY
    if world.is_detailed:
        slot.pallet, slot.origin = machine.pallet, station.number
    to.admitted += 1
    slot_at(station.slots, (station.left + station.capacity) & station.slot_mask).gap = (
        time + station.gap_travel
    )
    station.left += 1
    station.early += time <= world.warmup
    machine.state = IDLE
    if station.first_store != NONE and machine.product != EMPTY:
        release_parts(world, station, time)


@inline
def _wake_neighbours(world: Record, station: Record, buffer: Record) -> None:
    """Wake the machines that can go on, now that pieces went from `station` to `buffer`.

    Each set goes to the machine that has been free longest.
    """
    wake_blocked(world, station)
    to = station_at(buffer.taker, 0)
    while to.first_idle != NONE and has_set(to):
        receiver = machine_at(to.first_idle, 0)
        to.first_idle = receiver.link
        if not to.is_usual:
            _take(world, to, receiver)
        make_ready(world, receiver)


@inline
def _advance(world: Record, machine: Record, has_turn: bool) -> None:
    station = station_at(machine.station, 0)
    if machine.state >= STOPPED:
        serve_call(world, station, machine)
        has_turn = False
    while True:
        if machine.state == IDLE:
            to = station_at(station.next, 0)
            if station.is_usual and make_usual_visits(world, station, machine):
                _wake_neighbours(world, station, to)
            if not has_set(station):
                return go_idle(station, machine)
            if station.is_usual and is_next_visit_usual(station, machine) and not request_room(to, machine):
                return None
            _take(world, station, machine)
        while machine.state != DONE:
            if machine.clock > world.length and machine.state != LOADED:
                return None
            if machine.state >= STOPPED:
                return schedule(world, machine.clock, _call_turn(world, machine))
            work(world, station, machine)
        time = _time_to_leave(world, station, machine, has_turn)
        if time > world.length:
            return None
        _leave(world, station, machine, time)
        _wake_neighbours(world, station, station_at(machine.to, 0))
        has_turn = False


@helper
def _start(world: Record) -> None:
    """Let each station's machines take its pallets, in the order of their numbers."""
    never_inline()
    for number in range(world.machine_count):
        machine = machine_at(world.machines, number)
        station = station_at(machine.station, 0)
        if not has_set(station):
            go_idle(station, machine)
        else:
            _take(world, station, machine)
            make_ready(world, machine)


@helper
def _resume_put_off_visits(world: Record) -> None:
    """Wake the visits that were waiting for room at the end, which must be begun to be counted."""
    for number in range(world.row_count):
        station_at(world.stations, number).is_usual = False
        wake_blocked(world, station_at(world.stations, number))


@helper
def _index_together(world: Record) -> bool:
    """Move a full ring's whole train when the last station is done. Return False if that is past the end."""
    never_inline()
    time = 0
    for number in range(world.machine_count):
        time = max(time, machine_at(world.machines, number).clock)
    if time > world.length:
        return False
    for number in range(world.machine_count):
        machine = machine_at(world.machines, number)
        station_at(machine.station, 0).blocked = NONE
        _leave(world, station_at(machine.station, 0), machine, time)
    _start(world)
    return True


@helper
def _run(world: Record) -> None:
    never_inline()
    while not count_at(world.cancelled, 0).value:
        has_turn = world.ready == NONE
        if not has_turn:
            machine = machine_at(world.ready, 0)
            world.ready = machine.link
        elif world.agenda_size:
            machine = machine_at(world.machines, take_next(world) & ((1 << MACHINE_BITS) - 1))
        elif world.is_full and _index_together(world):
            continue
        else:
            return
        _advance(world, machine, has_turn)


@kernel
def run_all(worlds: np.ndarray, designs: Designs, counts: Ints) -> None:
    """Simulate every run, and fill `counts[run, field, station]`."""
    world = worlds[0]
    for run in range(len(designs.runs)):
        if count_at(world.cancelled, 0).value:
            return
        set_up(world, designs, run)
        _start(world)
        _run(world)
        _resume_put_off_visits(world)
        _run(world)
        if world.is_detailed:
            close_accounts(world)
        for place in range(world.station_count):
            for field in range(FIELDS):
                counts[run, field, place] = count_at(
                    address_of(station_at(world.stations, place)), field
                ).value
