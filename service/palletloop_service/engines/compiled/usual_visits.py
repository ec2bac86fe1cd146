"""The kernel's innermost loop makes whole visits with usual cycles, and holds its state in registers.

It is for a station of one machine, without rivals, feeders or workers. Such a visit makes no call, so it can
be put off until there is room for its pallet. An empty pallet between such visits passes here too.
"""

from ..jit import helper, inline
from ..memory import Record, address_of, never_inline
from ..tally import EMPTY
from .accounts import note_usual_visit
from .blocks import cycle_at
from .hints import seldom
from .state import VACANT, machine_at, slot_at, station_at


@inline
def _make_visits(world: Record, station: Record, is_detailed: bool) -> tuple[int, bool]:
    machine, to = machine_at(station.machines, 0), station_at(station.next, 0)
    slot, target = slot_at(station.to_take, 0), slot_at(to.to_fill, 0)
    clock, cycles, visits, woken = machine.clock, machine.cycles, 0, 0
    while slot.product != VACANT and target.product == to.vacant and cycles < machine.usual_until:
        cycle, product, is_worked = cycle_at(machine.sums, cycles & machine.sums_mask), station.product_out, 1
        if seldom(slot.product != station.product_in):
            if slot.product != EMPTY:
                break
            cycle, product, is_worked = 0, EMPTY, 0  # it only moves through
        start = max(clock, slot.time)
        done = start + (station.move + cycle)
        leaves = max(done, target.time)
        if seldom(leaves > machine.usual_end):
            break
        if is_detailed and clock > world.warmup:
            note_usual_visit(world, station, slot, (clock, start, done, leaves))
        slot.time, slot.product = leaves + station.gap_travel, station.vacant
        target.time, target.product = leaves + to.travel, product
        slot, target = slot_at(slot.next, 0), slot_at(target.next, 0)
        clock, cycles, visits = leaves, cycles + is_worked, visits + 1
    if visits:
        station.to_take = station.to_free = address_of(slot)
        to.to_fill = address_of(target)
        to.admitted += visits
        station.left += visits
        if seldom(clock <= world.warmup):
            station.early += visits
        else:
            station.products += (cycles - machine.cycles) * station.is_last
        machine.clock, machine.cycles = clock, cycles
        woken, station.blocked, to.starved = station.blocked | to.starved, 0, 0
    if slot.product == VACANT:
        station.starved = station.bit
        return woken, True
    is_usual = slot.product == station.product_in and cycles < machine.usual_until
    if seldom(not is_usual) or seldom(target.product == to.vacant):
        return woken, False
    to.blocked |= station.bit
    return woken, True


@helper
def _make_detailed_visits(world: Record, station: Record) -> tuple[int, bool]:
    never_inline()
    return _make_visits(world, station, True)


@inline
def make_usual_visits(world: Record, station: Record) -> tuple[int, bool]:
    """Make as many usual visits as a free machine can.

    Return the stations that waited for them, and whether this one now waits: its next visit lacks a pallet,
    or is usual and lacks room.
    """
    if seldom(world.is_detailed):
        return _make_detailed_visits(world, station)
    return _make_visits(world, station, False)
