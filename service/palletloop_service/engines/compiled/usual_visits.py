"""The kernel's inner loop makes a run of visits in which nothing happens, with its sums held in registers."""

from ..draws.laws import NEVER, laws_at
from ..draws.sampling import draw
from ..jit import helper, inline
from ..memory import Record, never_inline
from ..tally import EMPTY
from .state import BLOCK, count_at, slot_at, station_at


@helper
def draw_cycles(station: Record, machine: Record) -> None:
    """Draw the block that holds the machine's next cycle, were it of the first product.

    One at a time, each draw would wait for the one before.
    """
    never_inline()
    time, first = laws_at(station.laws, 0).cycle, machine.cycles & -BLOCK
    for place in range(station.block_mask + 1):
        count_at(machine.block, place).value = max(1, draw(time, machine.cycle_key, first + place))
    machine.drawn = first + BLOCK if station.block_mask else NEVER


@inline
def drawn_cycle(station: Record, machine: Record, number: int) -> int:
    return int(count_at(machine.block, number & station.block_mask).value)


@inline
def make_usual_visits(world: Record, station: Record, machine: Record) -> int:
    """Make visits for a free machine of one product, without rivals, feeders or workers. Return how many.

    It halts before a visit that has no pallet, assembly or room, goes wrong, or ends past a mark.
    """
    to = station_at(station.next, 0)
    room = to.capacity - (to.admitted - to.left)
    most = min(
        station.admitted - station.taken, room, min(machine.next_event - 1, machine.drawn) - machine.cycles
    )
    if most <= 0:
        return 0
    clock, work_left, is_measured = machine.clock, machine.work_to_failure, machine.clock > world.warmup
    end, onward = world.length if is_measured else world.warmup, EMPTY if station.is_last else 0
    visits = starved = blocked = queued = 0
    while visits < most:
        slot = slot_at(station.slots, (station.taken + visits) & station.slot_mask)
        target = slot_at(to.slots, (to.admitted + visits) & to.slot_mask)
        cycle = drawn_cycle(station, machine, machine.cycles + visits)
        start = max(clock, slot.arrival)
        done = start + station.move + cycle
        leave = max(done, target.gap)
        if leave > end or cycle >= work_left or (slot.product == EMPTY and not station.is_first):
            break
        starved, blocked = starved + (start - clock), blocked + (leave - done)
        queued += start - max(slot.arrival - station.travel, world.warmup)
        target.arrival, target.product = leave + to.travel, onward
        freed = slot_at(station.slots, (station.left + visits + station.capacity) & station.slot_mask)
        freed.gap = leave + station.gap_travel
        clock, work_left, visits = leave, work_left - cycle, visits + 1
    worked = machine.work_to_failure - work_left
    machine.clock, machine.work_to_failure = clock, work_left
    machine.cycles += visits
    station.taken += visits
    station.left += visits
    to.admitted += visits
    if not is_measured:
        station.early += visits
        return visits
    station.products += visits * station.is_last
    station.cycles += visits
    station.worked += worked
    station.lost += worked - visits * station.mean_cycle
    if world.is_detailed:
        station.time_starved += starved
        station.time_moving += visits * station.move
        station.time_working += worked
        station.time_blocked += blocked
        station.content += 0 if station.has_supply else queued
    return visits


@inline
def is_next_visit_usual(station: Record, machine: Record) -> bool:
    """Return whether the next visit makes no call, and so can wait until there is room for its pallet."""
    is_known = machine.cycles < min(machine.next_event - 1, machine.drawn)
    return bool(is_known and drawn_cycle(station, machine, machine.cycles) < machine.work_to_failure)
