"""The kernel's inner loop: a run of visits in which nothing happens, with its sums held in registers."""

from ..draws.sampling import LONGEST_DRAW, draw, time_at
from ..jit import inline
from ..memory import Record
from ..tally import EMPTY
from .state import slot_at, station_at


@inline
def make_usual_visits(plant: Record, station: Record, machine: Record) -> int:
    """For a free machine without rivals, on a line of one product. Returns how many it made.

    It halts before a visit that has no pallet, assembly or room, goes wrong, or ends past a mark.
    """
    to = station_at(station.next, 0)
    room = to.capacity - (to.admitted - to.left)
    most = min(station.admitted - station.taken, room, machine.next_event - machine.cycles - 1)
    if most <= 0:
        return 0
    clock, work_left, is_measured = machine.clock, machine.work_to_failure, machine.clock > plant.warmup
    end, onward = plant.length if is_measured else plant.warmup, EMPTY if station.is_last else 0
    visits = starved = blocked = queued = 0
    while visits < most:
        slot = slot_at(station.slots, (station.taken + visits) & station.slot_mask)
        target = slot_at(to.slots, (to.admitted + visits) & to.slot_mask)
        cycle = station.cycle or max(1, draw(station.cycle_law, machine.cycle_key, machine.cycles + visits))
        start = max(clock, slot.arrival)
        done = start + station.move + cycle
        leave = max(done, target.gap)
        if leave > end or cycle >= work_left or (slot.product == EMPTY and not station.is_first):
            break
        starved, blocked = starved + (start - clock), blocked + (leave - done)
        queued += start - max(slot.arrival - station.travel, plant.warmup)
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
    station.lost += worked - visits * int(time_at(station.cycle_law, 0).mean)
    if plant.is_detailed:
        station.time_starved += starved
        station.time_moving += visits * station.move
        station.time_working += worked
        station.time_blocked += blocked
        station.content += queued
    return visits


@inline
def is_next_visit_usual(station: Record, machine: Record) -> bool:
    """If so, it makes no call, and can as well be made when there is room for its pallet."""
    longest_cycle = station.cycle or LONGEST_DRAW
    return bool(machine.cycles + 1 < machine.next_event and longest_cycle < machine.work_to_failure)
