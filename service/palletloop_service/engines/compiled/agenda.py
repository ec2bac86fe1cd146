"""Keeps the machines that must wait their turn, in a binary heap by time and then by turn."""

from ..jit import inline
from ..memory import Record
from .state import entry_at


@inline
def _is_before(time: int, turn: int, entry: Record) -> bool:
    return bool((time < entry.time) | ((time == entry.time) & (turn < entry.turn)))


@inline
def _settle(world: Record, place: int, time: int, turn: int) -> None:
    """Fill the hole at `place`, or the first one above it where the entry is in order."""
    while place > 1 and _is_before(time, turn, entry_at(world.agenda, place >> 1)):
        hole, parent = entry_at(world.agenda, place), entry_at(world.agenda, place >> 1)
        hole.time, hole.turn = parent.time, parent.turn
        place >>= 1
    hole = entry_at(world.agenda, place)
    hole.time, hole.turn = time, turn


@inline
def schedule(world: Record, time: int, turn: int) -> None:
    world.agenda_size += 1
    _settle(world, world.agenda_size, time, turn)


@inline
def take_next(world: Record) -> int:
    """Advance `world.now` to the first entry, remove that, and return its turn."""
    hole, last = entry_at(world.agenda, 1), entry_at(world.agenda, world.agenda_size)
    world.now, turn, place = hole.time, hole.turn, 1
    world.agenda_size -= 1
    while 2 * place <= world.agenda_size:
        right = entry_at(world.agenda, 2 * place + 1)
        place = 2 * place + _is_before(right.time, right.turn, entry_at(world.agenda, 2 * place))
        child = entry_at(world.agenda, place)
        hole.time, hole.turn = child.time, child.turn
        hole = child
    if place <= world.agenda_size:
        _settle(world, place, last.time, last.turn)
    return int(turn)
