"""The machines that must wait their turn, as a binary heap by time and then by turn."""

from ..jit import inline
from ..memory import Record
from .state import entry_at


@inline
def _is_before(time: int, turn: int, entry: Record) -> bool:
    return bool((time < entry.time) | ((time == entry.time) & (turn < entry.turn)))


@inline
def _settle(plant: Record, place: int, time: int, turn: int) -> None:
    """Fill the hole at `place`, or the first one above it where the entry is in order."""
    while place > 1 and _is_before(time, turn, entry_at(plant.agenda, place >> 1)):
        hole, parent = entry_at(plant.agenda, place), entry_at(plant.agenda, place >> 1)
        hole.time, hole.turn = parent.time, parent.turn
        place >>= 1
    hole = entry_at(plant.agenda, place)
    hole.time, hole.turn = time, turn


@inline
def schedule(plant: Record, time: int, turn: int) -> None:
    plant.agenda_size += 1
    _settle(plant, plant.agenda_size, time, turn)


@inline
def take_next(plant: Record) -> int:
    """Advances `plant.now` to the first entry, and returns its turn."""
    hole, last = entry_at(plant.agenda, 1), entry_at(plant.agenda, plant.agenda_size)
    plant.now, turn, place = hole.time, hole.turn, 1
    plant.agenda_size -= 1
    while 2 * place <= plant.agenda_size:
        right = entry_at(plant.agenda, 2 * place + 1)
        place = 2 * place + _is_before(right.time, right.turn, entry_at(plant.agenda, 2 * place))
        child = entry_at(plant.agenda, place)
        hole.time, hole.turn = child.time, child.turn
        hole = child
    if place <= plant.agenda_size:
        _settle(plant, place, last.time, last.turn)
    return int(turn)
