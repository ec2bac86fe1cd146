"""Moves parts through the stores, which are the buffers after feeders, for the kernel."""

from ..jit import inline
from ..memory import NONE, Record
from ..tally import EMPTY, WAITING_FOR_PARTS
from .accounts import note_stored, spend
from .queues import wake_blocked
from .state import slot_at, station_at


@inline
def has_set(station: Record) -> bool:
    """Return whether a pallet, and all the parts that it needs, are in the buffers."""
    if station.taken == station.admitted:
        return False
    address = station.first_store
    while address != NONE:
        store = station_at(address, 0)
        if store.admitted - store.taken < store.quantity:
            is_empty = slot_at(station.slots, station.taken & station.slot_mask).product == EMPTY
            return bool(is_empty and not station.is_first)
        address = store.next_store
    return True


@inline
def take_parts(world: Record, station: Record, machine: Record) -> None:
    """Give the machine the parts for its piece, and move its clock on to when all are there."""
    start = max(machine.clock, station.last_start)  # an empty pallet does not pass one that waits for parts
    if machine.product != EMPTY:
        address = station.first_store
        while address != NONE:
            store = station_at(address, 0)
            store.taken += store.quantity
            start = max(start, slot_at(store.slots, (store.taken - 1) & store.slot_mask).arrival)
            address = store.next_store
        if world.is_detailed:
            note_stored(world, station, start, False)
    station.last_start = start
    spend(world, station, machine, WAITING_FOR_PARTS, start)


@inline
def release_parts(world: Record, station: Record, time: int) -> None:
    """Give the feeders the room of the parts that left the station in a piece."""
    address = station.first_store
    while address != NONE:
        store = station_at(address, 0)
        gap, end = time + store.gap_travel, store.left + store.quantity
        while store.left < end:
            slot_at(store.slots, (store.left + store.capacity) & store.slot_mask).gap = gap
            store.left += 1
        wake_blocked(world, store)
        address = store.next_store
