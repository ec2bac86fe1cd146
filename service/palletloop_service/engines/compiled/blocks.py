"""Draws a machine's cycles ahead for the kernel, a block at a time. Singly, each would wait for the last.

`machine.sums` are the running sums of the cycles in hand, which end before cycle number `machine.drawn`. A
cycle's place in them is its number under `sums_mask`, so with a mask of 0 there is one cycle for all.

The designs of a batch have the same draws in a replication, so where there are several, a station keeps the
blocks on tapes: one for each of its machines and products.
"""

from ...model.times import Law
from ..draws.laws import NEVER, laws_at
from ..draws.sampling import draw, draw_one, time_at
from ..jit import helper, inline
from ..memory import Record, address_of, never_inline
from .state import BLOCK, BLOCK_WORDS, count_at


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
def _hold_one(machine: Record, cycle: int, drawn: int) -> None:
    machine.sums, machine.sums_mask, machine.drawn = machine.block, 0, drawn
    count_at(machine.block, 0).value, count_at(machine.block, 1).value = 0, max(1, cycle)


@inline
def _draw_block(machine: Record, time: int) -> None:
    """Fill `machine.sums` with the block that ends at `machine.drawn`."""
    sums, key, first, total = machine.sums, machine.cycle_key, machine.drawn - BLOCK, 0
    count_at(sums, 0).value = 0
    for place in range(BLOCK):
        total += max(1, draw(time, key, first + place))
        count_at(sums, place + 1).value = total


@helper
def draw_cycles(world: Record, station: Record, machine: Record) -> None:
    """Put the machine's next cycle in hand, and those after it, were they all of its piece's product."""
    never_inline()
    product = machine.product * station.has_product_times
    time = count_at(laws_at(station.laws, 0).cycles, product).value
    machine.mean_cycle = int(time_at(time, 0).mean)
    if time_at(time, 0).law == Law.FIXED.value:
        return _hold_one(machine, machine.mean_cycle, NEVER)
    number = machine.cycles // BLOCK
    is_on_tape = number < station.tape_length
    if station.has_product_times and not is_on_tape:  # most of a block would go to waste
        return _hold_one(machine, draw_one(time, machine.cycle_key, machine.cycles), machine.cycles + 1)
    machine.sums, machine.sums_mask, machine.drawn = machine.block, BLOCK - 1, (number + 1) * BLOCK
    if is_on_tape:
        tape = machine.place * station.tape_count + product
        block = address_of(count_at(station.tapes, (tape * station.tape_length + number) * BLOCK_WORDS))
        machine.sums, drawn_for = address_of(count_at(block, 1)), count_at(block, 0)
        if drawn_for.value == world.replication + 1:  # 0 stands for none
            return None
        drawn_for.value = world.replication + 1
    return _draw_block(machine, time)
