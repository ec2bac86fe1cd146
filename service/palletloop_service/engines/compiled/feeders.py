"""Moves parts through the stores, which are the buffers after feeders, for the kernel."""

from ..jit import inline
from ..memory import NONE, Record
from ..tally import EMPTY
from .buffers import free_slot
from .hints import seldom
from .state import VACANT, slot_at, station_at


@inline
def request_set(station: Record) -> bool:
    """Return whether a pallet and all its parts are in the buffers. If not, ask to hear of the next piece."""
    product = slot_at(station.to_take, 0).product
    if product == VACANT:
        station.starved = station.bit
        return False
    address = station.first_store
    while seldom(address != NONE):
        store = station_at(address, 0)
        if store.admitted - store.left - store.loaded < store.quantity:
            store.starved = station.bit
            return bool(product == EMPTY and not station.is_first)
        address = store.next_store
    return True


@inline
def take_parts(station: Record, start: int, product: int) -> int:
    """Take the parts for a pallet that could move in at `start`, and return when all are there."""
    start = max(start, station.last_start)  # an empty pallet does not pass one that waits for parts
    address = station.first_store if product != EMPTY else NONE
    while address != NONE:
        store = station_at(address, 0)
        store.last_set, part = store.to_take, slot_at(store.to_take, 0)
        for _ in range(store.quantity - 1):
            part = slot_at(part.next, 0)
        store.to_take, start = part.next, max(start, part.time)
        store.loaded += store.quantity
        address = store.next_store
    station.last_start = start
    return start


@inline
def release_parts(station: Record, time: int) -> int:
    """Give the feeders the room of the parts that left in a piece, and return those that waited for it."""
    address, woken = station.first_store, 0
    while address != NONE:
        store = station_at(address, 0)
        for _ in range(store.quantity):
            woken |= free_slot(store, time)
        store.loaded -= store.quantity
        address = store.next_store
    return woken
