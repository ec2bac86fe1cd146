"""Keeps the pieces in the kernel's buffers, and who waits for them.

A buffer is a ring of slots, one for each piece that it and its station's machines can hold. They are
filled, taken from and freed in the same order. A slot's time is when its piece reaches the buffer's head, or
if it is vacant, when its room reaches the tail.
"""

from ..draws.laws import NEVER
from ..jit import inline
from ..memory import Record
from .state import slot_at


@inline
def request_slot(buffer: Record, station: Record) -> int:
    """Return when the buffer has room. If no slot is vacant yet, ask to hear of one, and return NEVER."""
    slot = slot_at(buffer.to_fill, 0)
    if slot.product != buffer.vacant:
        buffer.blocked |= station.bit
        return NEVER
    return int(slot.time)


@inline
def fill_slot(buffer: Record, time: int, product: int) -> int:
    """Put a piece into the buffer at this time, and return the stations that waited for one."""
    slot, woken = slot_at(buffer.to_fill, 0), buffer.starved
    buffer.to_fill, buffer.starved = slot.next, 0
    slot.time, slot.product = time + buffer.travel, product
    buffer.admitted += 1
    return int(woken)


@inline
def free_slot(buffer: Record, time: int) -> int:
    """Give up a piece's room at this time, and return the stations that waited for room."""
    slot, woken = slot_at(buffer.to_free, 0), buffer.blocked
    buffer.to_free, buffer.blocked = slot.next, 0
    slot.time, slot.product = time + buffer.gap_travel, buffer.vacant
    buffer.left += 1
    return int(woken)
