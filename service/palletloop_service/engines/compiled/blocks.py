"""Draws a machine's cycles ahead for the kernel, a block at a time. Singly, each would wait for the last.

`machine.sums` are the running sums of the cycles in hand, which end before cycle number `machine.drawn`. A
cycle's place in them is its number under `sums_mask`, so with a mask of 0 there is one cycle for all.

The designs of a batch have the same draws in a replication, so where there are several, a station keeps the
blocks on tapes: one for each of its machines and products.
"""

from ...model.times import Law
from ..draws.laws import batch_of, laws_at
from ..draws.normals import draft_at, draft_normals, finish_draw
from ..draws.sampling import draw, time_at
from ..jit import helper, inline
from ..memory import Record, address_of, never_inline
from .state import BLOCK, BLOCK_WORDS, count_at

_FIXED_AHEAD = 2048  # cycles in hand, after which the kernel looks up and can see that it has been cancelled
_FEWEST_DRAFTED = 3  # fewer are sooner drawn singly


@inline
def cycle_at(sums: int, place: int) -> int:
    return int(count_at(sums, place + 1).value - count_at(sums, place).value)


@inline
def work_ahead(machine: Record, first: int, cycles: int) -> int:
    """Return the time of so many cycles from that number on, which must be in hand."""
    if not machine.sums_mask:
        return cycles * cycle_at(machine.sums, 0)
    place = first & machine.sums_mask
    return int(count_at(machine.sums, place + cycles).value - count_at(machine.sums, place).value)


@inline
def _draw_sums(world: Record, machine: Record, time: int, first: int) -> None:
    """Fill `machine.sums` with the cycles from number `first` on that are in hand."""
    key, count, law = machine.cycle_key, machine.drawn - first, time_at(time, 0).law
    is_drafted = ((law == Law.NORMAL.value) | (law == Law.LOGNORMAL.value)) & (count >= _FEWEST_DRAFTED)
    if is_drafted:
        draft_normals(time, key, first, count, world.drafts)
    sums, total = address_of(count_at(machine.sums, first % BLOCK)), 0
    count_at(sums, 0).value = 0
    for place in range(count):
        if is_drafted:
            cycle = finish_draw(time, key, first + place, draft_at(world.drafts, place).x)
        else:
            cycle = draw(time, key, first + place)
        total += max(1, cycle)
        count_at(sums, place + 1).value = total


@helper
def draw_cycles(world: Record, station: Record, machine: Record) -> None:
    """Put the machine's next cycle in hand, and those after it, were they all of its piece's product."""
    never_inline()
    product = machine.product * station.has_product_times
    time = count_at(laws_at(station.laws, 0).cycles, product).value
    machine.mean_cycle, machine.sums = int(time_at(time, 0).mean), machine.block
    if time_at(time, 0).law == Law.FIXED.value:
        machine.sums_mask, machine.drawn = 0, machine.cycles + _FIXED_AHEAD
        count_at(machine.sums, 0).value, count_at(machine.sums, 1).value = 0, max(1, machine.mean_cycle)
        return
    first, number = machine.cycles, machine.cycles // BLOCK
    machine.sums_mask, machine.drawn = BLOCK - 1, (number + 1) * BLOCK
    if number < station.tape_length:
        tape = machine.place * station.tape_count + product
        block = address_of(count_at(station.tapes, (tape * station.tape_length + number) * BLOCK_WORDS))
        first, machine.sums, drawn_for = number * BLOCK, address_of(count_at(block, 1)), count_at(block, 0)
        if drawn_for.value == world.replication + 1:  # 0 stands for none
            return
        drawn_for.value = world.replication + 1
    elif station.has_product_times:  # those past the product's batch would go to waste
        batch_end = machine.changed_at + batch_of(world.mix, product) // station.machine_count
        machine.drawn = min(machine.drawn, max(first + 1, batch_end))
    _draw_sums(world, machine, time, first)
