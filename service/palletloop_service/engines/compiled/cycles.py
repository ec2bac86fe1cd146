"""Draws a machine's cycle for the kernel, with its changeover, its stops and its outcome."""

from ..draws import laws
from ..draws.laws import gap, is_scrap, laws_at, stop_time
from ..draws.sampling import LONGEST_DRAW, draw_one, subkey, time_at
from ..jit import helper, inline
from ..memory import NONE, Record, never_inline
from ..tally import CHANGEOVER, EMPTY, MOVING, WORKING
from .accounts import spend
from .state import CALLING, DONE, REWORKING, STOPPED, count_at
from .usual_visits import draw_cycles, drawn_cycle


@inline
def work(world: Record, station: Record, machine: Record) -> None:
    """Move the pallet in, unless this is rework in place, and work on it for a cycle.

    A machine that needs a worker only draws the cycle, and is left CALLING.
    """
    start, is_rework = machine.clock, machine.state == REWORKING
    machine.state, machine.to, machine.is_scrap, machine.is_rework = DONE, station.next, 0, 0
    if not is_rework:
        spend(world, station, machine, MOVING, start + station.move)
    if machine.product == EMPTY:
        return
    changeover = 0
    if station.has_changeover and machine.last_product != machine.product:
        changeover = _draw_changeover(station, machine)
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
    machine.cycles += 1
    machine.work_to_failure -= cycle
    is_counted = world.warmup < start <= world.length
    if is_counted:
        station.cycles += 1
        station.worked += cycle
        station.lost += cycle - mean
    if machine.cycles == machine.next_event or machine.work_to_failure <= 0:
        _go_wrong(station, machine, is_counted)
    if station.workers == NONE:
        if changeover:
            spend(world, station, machine, CHANGEOVER, machine.clock + changeover)
        spend(world, station, machine, WORKING, machine.clock + cycle)
        return
    machine.changeover, machine.cycle, machine.manual = changeover, cycle, cycle
    machine.state, machine.after_cycle = CALLING, machine.state
    manual = laws_at(station.laws, 0).manual
    if manual != NONE:
        machine.manual = min(cycle, draw_one(manual, subkey(machine.key, laws.MANUAL), machine.cycles - 1))


@helper
def _draw_changeover(station: Record, machine: Record) -> int:
    """Set the machine up for its pallet's product, and return how long that takes. The first is free."""
    never_inline()
    is_first, machine.last_product = machine.last_product == EMPTY, machine.product
    if is_first:
        return 0
    machine.changeovers += 1
    key = subkey(machine.key, laws.CHANGE)
    return draw_one(laws_at(station.laws, 0).changeover, key, machine.changeovers - 1)


@helper
def _go_wrong(station: Record, machine: Record, is_counted: bool) -> None:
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
