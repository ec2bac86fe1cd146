"""This compiled kernel knows every rule.

Each machine keeps its own clock, and runs ahead for as long as it has a pallet and room that nothing can
compete for. A call for the crew, or a departure that has rivals, goes on the agenda instead. When no machine
can advance, the agenda's first entry is the earliest that can ever come, so it is safe.
"""

import numpy as np

from ..draws import laws
from ..draws.laws import NEVER, gap, is_scrap, laws_at, product_of, stop_time
from ..draws.sampling import LONGEST_DRAW, draw_one, subkey, time_at
from ..jit import Ints, helper, inline, kernel
from ..memory import NONE, Record, address_of, never_inline
from ..tally import BLOCKED, CHANGEOVER, CLEARING, EMPTY, FIELDS, MOVING, STARVED, WAITING, WORKING
from .accounts import close_accounts, note_product, note_stay, spend
from .agenda import schedule, take_next
from .setup import GATES, Designs, set_up
from .state import (
    DONE,
    IDLE,
    LOADED,
    MACHINE_BITS,
    REWORKING,
    STOPPED,
    count_at,
    machine_at,
    slot_at,
    station_at,
)
from .usual_visits import draw_cycles, drawn_cycle, is_next_visit_usual, make_usual_visits


@inline
def _make_ready(world: Record, machine: Record) -> None:
    machine.link, world.ready = world.ready, address_of(machine)


@inline
def _wake_blocked(world: Record, station: Record) -> None:
    while station.blocked != NONE:
        machine = machine_at(station.blocked, 0)
        station.blocked = machine.link
        _make_ready(world, machine)


@inline
def _go_idle(station: Record, machine: Record) -> None:
    machine.link = NONE
    if station.first_idle == NONE:
        station.first_idle = address_of(machine)
    else:
        machine_at(station.last_idle, 0).link = address_of(machine)
    station.last_idle = address_of(machine)


@inline
def _take(world: Record, station: Record, machine: Record) -> None:
    """Load the machine with the buffer's foremost pallet."""
    slot = slot_at(station.slots, station.taken & station.slot_mask)
    start = max(machine.clock, slot.arrival)
    spend(world, station, machine, STARVED, start)
    if world.is_detailed:
        note_stay(world, station, station.taken, start)
        machine.pallet = slot.pallet if station.number >= 0 else station.taken
    machine.state, machine.product = LOADED, slot.product
    station.taken += 1
    if station.is_first and machine.product == EMPTY:
        machine.product = product_of(world.mix, world.product_key, world.parts) if world.has_mix else 0
        world.parts += 1


@inline
def _work(world: Record, station: Record, machine: Record) -> None:
    """Move the pallet in, unless this is rework in place, and work on it for a cycle."""
    start, is_rework = machine.clock, machine.state == REWORKING
    machine.state, machine.to, machine.is_scrap, machine.is_rework = DONE, station.next, 0, 0
    if not is_rework:
        spend(world, station, machine, MOVING, start + station.move)
    if machine.product == EMPTY:
        return
    if station.has_changeover and machine.last_product != machine.product:
        _change_over(world, station, machine)
    if is_rework or (machine.product and station.has_product_times):
        station_laws = laws_at(station.laws, 0)
        time = (
            station_laws.rework
            if is_rework and station_laws.rework
            else count_at(station_laws.cycles, machine.product).value
        )
        cycle, mean = max(1, draw_one(time, machine.cycle_key, machine.cycles)), int(time_at(time, 0).mean)
    else:
        if machine.cycles >= machine.drawn:
            draw_cycles(station, machine)
        cycle, mean = drawn_cycle(station, machine, machine.cycles), station.mean_cycle
    spend(world, station, machine, WORKING, machine.clock + cycle)
    machine.cycles += 1
    machine.work_to_failure -= cycle
    is_counted = world.warmup < start <= world.length
    if is_counted:
        station.cycles += 1
        station.worked += cycle
        station.lost += cycle - mean
    if machine.cycles == machine.next_event or machine.work_to_failure <= 0:
        _go_wrong(world, station, machine, is_counted)


@helper
def _change_over(world: Record, station: Record, machine: Record) -> None:
    never_inline()
    station_laws = laws_at(station.laws, 0)
    if machine.last_product != EMPTY:
        time = draw_one(station_laws.changeover, subkey(machine.key, laws.CHANGE), machine.changeovers)
        machine.changeovers += 1
        spend(world, station, machine, CHANGEOVER, machine.clock + time)
    machine.last_product = machine.product


@helper
def _go_wrong(world: Record, station: Record, machine: Record, is_counted: bool) -> None:
    """End the cycle in a jam, breakdowns, scrap or rework, or in several of them."""
    never_inline()
    station_laws, stop = laws_at(station.laws, 0), 0
    if machine.cycles == machine.next_jam:
        stop = stop_time(
            station_laws.clear, station_laws.stop_factor, subkey(machine.key, laws.CLEAR), machine.jams
        )
        machine.jams += 1
        machine.next_jam += gap(station_laws.jam_scale, subkey(machine.key, laws.JAM_GAP), machine.jams)
    while machine.work_to_failure <= 0:
        repair = stop_time(
            station_laws.repair, station_laws.stop_factor, subkey(machine.key, laws.REPAIR), machine.failures
        )
        stop = min(stop + repair, LONGEST_DRAW)
        machine.failures += 1
        key = subkey(machine.key, laws.FAILURE_GAP)
        machine.work_to_failure += gap(station_laws.failure_scale, key, machine.failures)
    if machine.cycles == machine.next_fault:
        machine.is_scrap = is_scrap(station_laws.scrap_share, subkey(machine.key, laws.FAULT), machine.faults)
        machine.is_rework = not machine.is_scrap
        machine.to = station.scrap_to if machine.is_scrap else station.repair
        machine.faults += 1
        machine.next_fault += gap(
            station_laws.fault_scale, subkey(machine.key, laws.FAULT_GAP), machine.faults
        )
    machine.next_event, machine.stop = min(machine.next_jam, machine.next_fault), stop
    machine.state = STOPPED if stop else DONE if machine.to != NONE else REWORKING
    if is_counted:
        station.lost += stop
        station.scrapped += machine.is_scrap
        station.reworked += machine.is_rework


@inline
def _clear(world: Record, station: Record, machine: Record) -> None:
    """Give the call to the operator who is free first, and clear the stop."""
    station.stops += machine.clock > world.warmup
    place = world.crew - 1
    spend(world, station, machine, WAITING, max(machine.clock, count_at(world.operators, place).value))
    spend(world, station, machine, CLEARING, min(machine.clock + machine.stop, world.length + 1))
    while place and count_at(world.operators, place - 1).value < machine.clock:
        count_at(world.operators, place).value = count_at(world.operators, place - 1).value
        place -= 1
    count_at(world.operators, place).value = machine.clock
    machine.state = DONE if machine.to != NONE else REWORKING


@inline
def _turn(world: Record, station: Record, machine: Record) -> int:
    """Return the machine's rank for room. The pallet done longest comes first, and a new part last."""
    return int((machine.clock if station.number >= 0 else world.length + 1) << MACHINE_BITS | machine.number)


@inline
def _request_room(station: Record, machine: Record) -> bool:
    """Return whether the station has room. If not, queue the machine for the station's next departure."""
    if station.admitted - station.left < station.capacity:
        return True
    machine.link, station.blocked = station.blocked, address_of(machine)
    return False


@inline
def _time_to_leave(world: Record, station: Record, machine: Record, has_turn: bool) -> int:
    """Take the pallet through any gates, and return when it leaves.

    If it has to wait, for room or for its turn, queue it and return NEVER.
    """
    to = station_at(machine.to, 0)
    if not _request_room(to, machine):
        return NEVER
    time = int(max(machine.clock, slot_at(to.slots, to.admitted & to.slot_mask).gap))
    if not station.is_contested:
        return time
    is_crossing = to.gate != station.gate
    if is_crossing and not _request_room(station_at(to.gate, 0), machine):
        return NEVER
    if not has_turn or time > world.now:
        if time <= world.length:
            schedule(world, max(time, world.now), _turn(world, station, machine))
        return NEVER
    if is_crossing:
        station_at(to.gate, 0).admitted += 1
        station_at(station.gate, 0).left += 1
        _wake_blocked(world, station_at(station.gate, 0))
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


@inline
def _wake_neighbours(world: Record, station: Record, to: Record) -> None:
    """Wake the machines that can go on, now that pallets went from `station` to `to`.

    Each pallet goes to the machine that has been free longest.
    """
    _wake_blocked(world, station)
    while to.first_idle != NONE and to.taken < to.admitted:
        receiver = machine_at(to.first_idle, 0)
        to.first_idle = receiver.link
        if not to.is_usual:
            _take(world, to, receiver)
        _make_ready(world, receiver)


@inline
def _advance(world: Record, machine: Record, has_turn: bool) -> None:
    station = station_at(machine.station, 0)
    if machine.state == STOPPED:
        _clear(world, station, machine)
        has_turn = False
    while True:
        if machine.state == IDLE:
            to = station_at(station.next, 0)
            if station.is_usual and make_usual_visits(world, station, machine):
                _wake_neighbours(world, station, to)
            if station.taken == station.admitted:
                return _go_idle(station, machine)
            if station.is_usual and is_next_visit_usual(station, machine) and not _request_room(to, machine):
                return None
            _take(world, station, machine)
        while machine.state != DONE:
            if machine.clock > world.length and machine.state != LOADED:
                return None
            if machine.state == STOPPED:
                return schedule(world, machine.clock, _turn(world, station, machine))
            _work(world, station, machine)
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
        if station.taken == station.admitted:
            _go_idle(station, machine)
        else:
            _take(world, station, machine)
            _make_ready(world, machine)


@helper
def _resume_put_off_visits(world: Record) -> None:
    """Wake the visits that were waiting for room at the end, which must be begun to be counted."""
    for number in range(world.station_count + GATES):
        station_at(world.stations, number).is_usual = False
        _wake_blocked(world, station_at(world.stations, number))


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
