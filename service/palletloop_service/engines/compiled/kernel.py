"""The compiled kernel that knows every rule.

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
def _make_ready(plant: Record, machine: Record) -> None:
    machine.link, plant.ready = plant.ready, address_of(machine)


@inline
def _wake_blocked(plant: Record, station: Record) -> None:
    while station.blocked != NONE:
        machine = machine_at(station.blocked, 0)
        station.blocked = machine.link
        _make_ready(plant, machine)


@inline
def _go_idle(station: Record, machine: Record) -> None:
    machine.link = NONE
    if station.first_idle == NONE:
        station.first_idle = address_of(machine)
    else:
        machine_at(station.last_idle, 0).link = address_of(machine)
    station.last_idle = address_of(machine)


@inline
def _take(plant: Record, station: Record, machine: Record) -> None:
    """The buffer's foremost pallet."""
    slot = slot_at(station.slots, station.taken & station.slot_mask)
    start = max(machine.clock, slot.arrival)
    spend(plant, station, machine, STARVED, start)
    if plant.is_detailed:
        note_stay(plant, station, station.taken, start)
        machine.pallet = slot.pallet if station.number >= 0 else station.taken
    machine.state, machine.product = LOADED, slot.product
    station.taken += 1
    if station.is_first and machine.product == EMPTY:
        machine.product = product_of(plant.mix, plant.product_key, plant.parts) if plant.has_mix else 0
        plant.parts += 1


@inline
def _work(plant: Record, station: Record, machine: Record) -> None:
    """Move the pallet in, unless this is rework in place, and work on it for a cycle."""
    start, is_rework = machine.clock, machine.state == REWORKING
    machine.state, machine.to, machine.is_scrap, machine.is_rework = DONE, station.next, 0, 0
    if not is_rework:
        spend(plant, station, machine, MOVING, start + station.move)
    if machine.product == EMPTY:
        return
    if station.has_changeover and machine.last_product != machine.product:
        _change_over(plant, station, machine)
    if is_rework or (machine.product and station.has_product_times):
        own = laws_at(station.laws, 0)
        time = own.rework if is_rework and own.rework else count_at(own.cycles, machine.product).value
        cycle, mean = max(1, draw_one(time, machine.cycle_key, machine.cycles)), int(time_at(time, 0).mean)
    else:
        if machine.cycles >= machine.drawn:
            draw_cycles(station, machine)
        cycle, mean = drawn_cycle(station, machine, machine.cycles), station.mean_cycle
    spend(plant, station, machine, WORKING, machine.clock + cycle)
    machine.cycles += 1
    machine.work_to_failure -= cycle
    is_counted = plant.warmup < start <= plant.length
    if is_counted:
        station.cycles += 1
        station.worked += cycle
        station.lost += cycle - mean
    if machine.cycles == machine.next_event or machine.work_to_failure <= 0:
        _go_wrong(plant, station, machine, is_counted)


@helper
def _change_over(plant: Record, station: Record, machine: Record) -> None:
    never_inline()
    own = laws_at(station.laws, 0)
    if machine.last_product != EMPTY:
        time = draw_one(own.changeover, subkey(machine.key, laws.CHANGE), machine.changeovers)
        machine.changeovers += 1
        spend(plant, station, machine, CHANGEOVER, machine.clock + time)
    machine.last_product = machine.product


@helper
def _go_wrong(plant: Record, station: Record, machine: Record, is_counted: bool) -> None:
    """The cycle ends in a jam, breakdowns, scrap or rework, or in several of them."""
    never_inline()
    own, stop = laws_at(station.laws, 0), 0
    if machine.cycles == machine.next_jam:
        stop = stop_time(own.clear, own.stop_factor, subkey(machine.key, laws.CLEAR), machine.jams)
        machine.jams += 1
        machine.next_jam += gap(own.jam_scale, subkey(machine.key, laws.JAM_GAP), machine.jams)
    while machine.work_to_failure <= 0:
        repair = stop_time(own.repair, own.stop_factor, subkey(machine.key, laws.REPAIR), machine.failures)
        stop = min(stop + repair, LONGEST_DRAW)
        machine.failures += 1
        key = subkey(machine.key, laws.FAILURE_GAP)
        machine.work_to_failure += gap(own.failure_scale, key, machine.failures)
    if machine.cycles == machine.next_fault:
        machine.is_scrap = is_scrap(own.scrap_share, subkey(machine.key, laws.FAULT), machine.faults)
        machine.is_rework = not machine.is_scrap
        machine.to = station.scrap_to if machine.is_scrap else station.repair
        machine.faults += 1
        machine.next_fault += gap(own.fault_scale, subkey(machine.key, laws.FAULT_GAP), machine.faults)
    machine.next_event, machine.stop = min(machine.next_jam, machine.next_fault), stop
    machine.state = STOPPED if stop else DONE if machine.to != NONE else REWORKING
    if is_counted:
        station.lost += stop
        station.scrapped += machine.is_scrap
        station.reworked += machine.is_rework


@inline
def _clear(plant: Record, station: Record, machine: Record) -> None:
    """The operator who is free first takes the call."""
    station.stops += machine.clock > plant.warmup
    place = plant.crew - 1
    spend(plant, station, machine, WAITING, max(machine.clock, count_at(plant.operators, place).value))
    spend(plant, station, machine, CLEARING, min(machine.clock + machine.stop, plant.length + 1))
    while place and count_at(plant.operators, place - 1).value < machine.clock:
        count_at(plant.operators, place).value = count_at(plant.operators, place - 1).value
        place -= 1
    count_at(plant.operators, place).value = machine.clock
    machine.state = DONE if machine.to != NONE else REWORKING


@inline
def _turn(plant: Record, station: Record, machine: Record) -> int:
    """Room goes to the pallet that has been done longest, and to a new part last."""
    return int((machine.clock if station.number >= 0 else plant.length + 1) << MACHINE_BITS | machine.number)


@inline
def _has_room(station: Record, machine: Record) -> bool:
    """If not, the machine waits for the station's next departure."""
    if station.admitted - station.left < station.capacity:
        return True
    machine.link, station.blocked = station.blocked, address_of(machine)
    return False


@inline
def _time_to_leave(plant: Record, station: Record, machine: Record, has_turn: bool) -> int:
    """NEVER if it has to wait, for room or for its turn. Else it has passed any gates."""
    to = station_at(machine.to, 0)
    if not _has_room(to, machine):
        return NEVER
    time = int(max(machine.clock, slot_at(to.slots, to.admitted & to.slot_mask).gap))
    if not station.is_contested:
        return time
    is_crossing = to.gate != station.gate
    if is_crossing and not _has_room(station_at(to.gate, 0), machine):
        return NEVER
    if not has_turn or time > plant.now:
        if time <= plant.length:
            schedule(plant, max(time, plant.now), _turn(plant, station, machine))
        return NEVER
    if is_crossing:
        station_at(to.gate, 0).admitted += 1
        station_at(station.gate, 0).left += 1
        _wake_blocked(plant, station_at(station.gate, 0))
    return int(plant.now)


@inline
def _leave(plant: Record, station: Record, machine: Record, time: int) -> None:
    to = station_at(machine.to, 0)
    spend(plant, station, machine, BLOCKED, time)
    slot = slot_at(to.slots, to.admitted & to.slot_mask)
    slot.arrival, slot.product = time + to.travel, EMPTY if machine.is_scrap else machine.product
    if station.is_last and not machine.is_rework:
        if slot.product != EMPTY:
            note_product(plant, station, time)
        slot.product = EMPTY
    if plant.is_detailed:
        slot.pallet, slot.origin = machine.pallet, station.number
    to.admitted += 1
    slot_at(station.slots, (station.left + station.capacity) & station.slot_mask).gap = (
        time + station.gap_travel
    )
    station.left += 1
    station.early += time <= plant.warmup
    machine.state = IDLE


@inline
def _wake_neighbours(plant: Record, station: Record, to: Record) -> None:
    """After pallets went from the one to the other. Each goes to the machine that has been free longest."""
    _wake_blocked(plant, station)
    while to.first_idle != NONE and to.taken < to.admitted:
        receiver = machine_at(to.first_idle, 0)
        to.first_idle = receiver.link
        if not to.is_usual:
            _take(plant, to, receiver)
        _make_ready(plant, receiver)


@inline
def _advance(plant: Record, machine: Record, has_turn: bool) -> None:
    station = station_at(machine.station, 0)
    if machine.state == STOPPED:
        _clear(plant, station, machine)
        has_turn = False
    while True:
        if machine.state == IDLE:
            to = station_at(station.next, 0)
            if station.is_usual and make_usual_visits(plant, station, machine):
                _wake_neighbours(plant, station, to)
            if station.taken == station.admitted:
                return _go_idle(station, machine)
            if station.is_usual and is_next_visit_usual(station, machine) and not _has_room(to, machine):
                return None
            _take(plant, station, machine)
        while machine.state != DONE:
            if machine.clock > plant.length and machine.state != LOADED:
                return None
            if machine.state == STOPPED:
                return schedule(plant, machine.clock, _turn(plant, station, machine))
            _work(plant, station, machine)
        time = _time_to_leave(plant, station, machine, has_turn)
        if time > plant.length:
            return None
        _leave(plant, station, machine, time)
        _wake_neighbours(plant, station, station_at(machine.to, 0))
        has_turn = False


@helper
def _start(plant: Record) -> None:
    """A station's machines take its pallets in their own order."""
    never_inline()
    for number in range(plant.machine_count):
        machine = machine_at(plant.machines, number)
        station = station_at(machine.station, 0)
        if station.taken == station.admitted:
            _go_idle(station, machine)
        else:
            _take(plant, station, machine)
            _make_ready(plant, machine)


@helper
def _resume_put_off_visits(plant: Record) -> None:
    """At the end, a visit that was waiting for room must be begun, to be counted."""
    for number in range(plant.station_count + GATES):
        station_at(plant.stations, number).is_usual = False
        _wake_blocked(plant, station_at(plant.stations, number))


@helper
def _index_together(plant: Record) -> bool:
    """On a full ring the whole train moves when the last station is done. False if that is past the end."""
    never_inline()
    time = 0
    for number in range(plant.machine_count):
        time = max(time, machine_at(plant.machines, number).clock)
    if time > plant.length:
        return False
    for number in range(plant.machine_count):
        machine = machine_at(plant.machines, number)
        station_at(machine.station, 0).blocked = NONE
        _leave(plant, station_at(machine.station, 0), machine, time)
    _start(plant)
    return True


@helper
def _run(plant: Record) -> None:
    never_inline()
    while not count_at(plant.cancelled, 0).value:
        has_turn = plant.ready == NONE
        if not has_turn:
            machine = machine_at(plant.ready, 0)
            plant.ready = machine.link
        elif plant.agenda_size:
            machine = machine_at(plant.machines, take_next(plant) & ((1 << MACHINE_BITS) - 1))
        elif plant.is_full and _index_together(plant):
            continue
        else:
            return
        _advance(plant, machine, has_turn)


@kernel
def run_all(plants: np.ndarray, designs: Designs, counts: Ints) -> None:
    """Fills `counts[run, field, station]`."""
    plant = plants[0]
    for run in range(len(designs.runs)):
        if count_at(plant.cancelled, 0).value:
            return
        set_up(plant, designs, run)
        _start(plant)
        _run(plant)
        _resume_put_off_visits(plant)
        _run(plant)
        if plant.is_detailed:
            close_accounts(plant)
        for place in range(plant.station_count):
            for field in range(FIELDS):
                counts[run, field, place] = count_at(
                    address_of(station_at(plant.stations, place)), field
                ).value
