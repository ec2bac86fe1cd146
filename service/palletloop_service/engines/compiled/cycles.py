"""Works a machine's cycle for the kernel, with its changeover, its stops and its outcome."""

from ...model.times import Law
from ..draws import laws
from ..draws.laws import gap, is_scrap, laws_at, stop_time
from ..draws.sampling import LONGEST_DRAW, draw_one, subkey, time_at
from ..jit import helper, inline
from ..memory import NONE, Record, never_inline
from ..tally import EMPTY
from .accounts import note_cycle
from .blocks import draw_cycles
from .hints import seldom
from .state import CALLING, DONE, GOOD, REWORK, REWORKING, SCRAP, STOPPED
from .usual_cycles import count_usual_cycles, next_cycle, plan_usual_cycles


@inline
def begin_cycle(world: Record, station: Record, machine: Record, cycle: int, changeover: int) -> None:
    """Move the machine's clock past the cycle that was drawn last, or leave it CALLING for a worker."""
    if station.workers == NONE:
        if seldom(world.is_detailed):
            note_cycle(world, machine, machine.clock, changeover, cycle)
        machine.clock += changeover + cycle
        return
    machine.changeover, machine.cycle, machine.manual = (
        changeover,
        cycle,
        _manual_time(station, machine, cycle),
    )
    machine.state, machine.after_cycle = CALLING, machine.state


@helper
def work(world: Record, station: Record, machine: Record, start: int, time: int) -> None:
    """Work on the machine's piece for any cycle, in a visit or a rework that began at `start`.

    `time` is the address of the cycle's time, or NONE for the product's. A machine that needs a worker only
    draws the cycle.
    """
    never_inline()
    count_usual_cycles(world, station, machine)
    changeover = 0
    if machine.last_product != machine.product:
        changeover = _change_product(station, machine)
    if time != NONE:
        cycle, mean = max(1, draw_one(time, machine.cycle_key, machine.cycles)), int(time_at(time, 0).mean)
    else:
        if machine.cycles >= machine.drawn:
            draw_cycles(world, station, machine)
        cycle, mean = next_cycle(machine), machine.mean_cycle
    machine.cycles += 1
    machine.work_to_failure -= cycle
    is_counted = world.warmup < start <= world.length
    if is_counted:
        station.cycles += 1
        station.worked += cycle
        station.lost += cycle - mean
    if machine.cycles == machine.next_event or machine.work_to_failure <= 0:
        _go_wrong(station, machine, is_counted)
    plan_usual_cycles(world, machine, start)
    begin_cycle(world, station, machine, cycle, changeover)
    if machine.to != station.next and station.machine_count > 1:  # its piece may overtake, or be overtaken
        station.horizon = min(station.horizon, machine.clock)


@helper
def rework(world: Record, station: Record, machine: Record) -> None:
    """Work on the machine's piece again in place, until it passes, or the machine calls, or the run ends."""
    never_inline()
    while machine.state == REWORKING and machine.clock <= world.length:
        machine.state, machine.to, machine.outcome = DONE, station.next, GOOD
        work(world, station, machine, machine.clock, laws_at(station.laws, 0).rework)


@inline
def _manual_time(station: Record, machine: Record, cycle: int) -> int:
    """Return how long a worker stays for the cycle that was drawn last, which takes `cycle`."""
    time = laws_at(station.laws, 0).manual
    if time == NONE:
        return cycle
    if time_at(time, 0).law == Law.FIXED.value:
        return min(cycle, int(time_at(time, 0).mean))
    return min(cycle, draw_one(time, subkey(machine.key, laws.MANUAL), machine.cycles - 1))


@helper
def _change_product(station: Record, machine: Record) -> int:
    """Set the machine up for its pallet's product, and return how long that takes. The first is free."""
    never_inline()
    is_first, machine.last_product = machine.last_product == EMPTY, machine.product
    station.product_in = EMPTY if station.is_first else machine.product
    station.product_out = EMPTY if station.is_last else machine.product
    if station.has_product_times:
        machine.drawn, machine.changed_at = 0, machine.cycles
    if is_first or not station.has_changeover:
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
        machine.outcome, machine.to = REWORK, station.repair
        if is_scrap(station_laws.scrap_share, subkey(machine.key, laws.FAULT), machine.faults):
            machine.outcome, machine.to = SCRAP, station.scrap_to
        machine.faults += 1
        machine.next_fault += gap(
            station_laws.fault_scale, subkey(machine.key, laws.FAULT_GAP), machine.faults
        )
    machine.next_event, machine.stop = min(machine.next_jam, machine.next_fault), stop
    machine.state = STOPPED if stop else DONE if machine.to != NONE else REWORKING
    if is_counted:
        station.lost += stop
        station.scrapped += machine.outcome == SCRAP
        station.reworked += machine.outcome == REWORK
