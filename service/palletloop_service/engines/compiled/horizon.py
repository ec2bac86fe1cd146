"""Works out how far departures that have rivals may run ahead of the agenda.

While every piece keeps to its usual way, nothing merges, and parallel machines let their pieces go in the
order in which they are done. That ends when a piece turns off to be mended or thrown away, or comes back: it
may then overtake, and even the order of departures elsewhere in the same instant can matter. The *horizon* is
a time before which no such piece is done. Faults are drawn ahead, so it usually lies many cycles away.

The whole line keeps to it only in a run where `rivals` cannot settle the order.
"""

from ..draws.laws import NEVER
from ..jit import helper, inline
from ..memory import NONE, Record, never_inline
from .blocks import work_ahead
from .state import IDLE, VACANT, machine_at, slot_at, station_at

_MOST_CYCLES = 256  # looked ahead, so that no sum overflows
_MOST_WATCHED = 12  # with more such stations, it would never lie far enough ahead to pay for working it out


@inline
def _next_fault_done(world: Record, station: Record, machine: Record) -> int:
    """Return a time before which the machine is not done with a piece that turns off."""
    if machine.state != IDLE and machine.to != station.next:
        return int(machine.clock)
    cycles = min(machine.next_fault - machine.cycles, _MOST_CYCLES)
    known = 0 if station.has_product_times else max(0, min(cycles, machine.drawn - machine.cycles))
    start = max(machine.clock, world.now)
    return int(
        start
        + known * station.move
        + work_ahead(machine, machine.cycles, known)
        + (cycles - known) * station.least_visit
    )


@inline
def _horizon_of(world: Record, station: Record) -> int:
    if station.passes_at_once:  # an empty pallet can become a rival in the instant in which it arrives
        return 0
    horizon = NEVER
    for place in range(station.machine_count):
        machine = machine_at(station.machines, place)
        if not station.is_mender:
            horizon = min(horizon, _next_fault_done(world, station, machine))
        elif machine.state != IDLE or station.left + station.loaded < station.admitted:
            horizon = min(horizon, machine.clock)
    return horizon


@helper
def earliest_return(world: Record, mender: Record) -> int:
    """Return a time before which a rework station's one machine is not done with a piece."""
    never_inline()
    machine, slot = machine_at(mender.machines, 0), slot_at(mender.to_take, 0)
    if machine.state != IDLE:
        return int(machine.clock)
    arrives = slot.time
    if slot.product == VACANT:
        arrives = _horizon_of(world, station_at(mender.tester, 0)) + mender.travel
    is_drawn = machine.cycles < machine.drawn and not mender.has_product_times
    return int(max(machine.clock, arrives) + mender.move + work_ahead(machine, machine.cycles, int(is_drawn)))


@helper
def push_back_horizon(world: Record) -> bool:
    """Work the horizon out again, and return whether it has moved."""
    never_inline()
    if world.watched_count > _MOST_WATCHED:
        return False
    horizon, address = NEVER, world.first_watched
    while address != NONE and horizon > world.horizon:
        station = station_at(address, 0)
        horizon, address = min(horizon, _horizon_of(world, station)), station.next_watched
    if horizon <= world.horizon:
        return False
    world.horizon = horizon
    return True
