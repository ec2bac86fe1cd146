"""Keeps each station's first call or departure that must wait its turn, by time and then by turn.

The entries play a knock-out tournament. Those from `agenda_size` on are the stations', and entry n is the
earlier of 2n and 2n + 1, so the first of all is entry 1.
"""

from ..draws.laws import NEVER
from ..jit import inline
from ..memory import Record, is_pair_less
from .hints import either
from .moves import request_room
from .state import DONE, MACHINE_BITS, STOPPED, entry_at, machine_at

_NEW_PART = 2**52  # past the end of any run
_CALL = _NEW_PART + 1


@inline
def _earlier(time: int, turn: int, other_time: int, other_turn: int) -> tuple[int, int]:
    """Return the earlier of two entries."""
    is_other = is_pair_less(other_time, other_turn, time, turn)
    return other_time if is_other else time, other_turn if is_other else turn


@inline
def _next_turn(station: Record) -> tuple[int, int]:
    """Return the time and the turn of the first entry of a station with rivals.

    In an instant, the piece done longest comes first, then an open line's new part, and last the calls.
    """
    time, turn = NEVER, 0
    for place in range(station.machine_count):
        machine = machine_at(station.machines, place)
        if machine.state >= STOPPED:
            time, turn = _earlier(time, turn, machine.clock, _CALL << MACHINE_BITS | machine.number)
        elif machine.state == DONE:
            rank = min(machine.clock, _NEW_PART) if station.number >= 0 else _NEW_PART
            leaves = request_room(station, machine)
            time, turn = _earlier(time, turn, leaves, rank << MACHINE_BITS | machine.number)
    return time, turn


@inline
def post_call(world: Record, station: Record) -> None:
    """Bring up to date the entry of a station without rivals, which can only have a call."""
    machine = machine_at(station.machines, 0)
    time = either(machine.state >= STOPPED, machine.clock, NEVER)
    _enter(world, station, time, _CALL << MACHINE_BITS | machine.number)


@inline
def post(world: Record, station: Record) -> None:
    """Bring the entry of a station with rivals up to date."""
    time, turn = _next_turn(station)
    _enter(world, station, time, turn)


@inline
def _enter(world: Record, station: Record, time: int, turn: int) -> None:
    place, agenda = station.entry, world.agenda
    entry = entry_at(agenda, place)
    if (entry.time == time) & (entry.turn == turn):
        return
    entry.time, entry.turn = time, turn
    while place > 1:
        rival = entry_at(agenda, place ^ 1)
        time, turn = _earlier(time, turn, rival.time, rival.turn)
        place >>= 1
        entry_at(agenda, place).time, entry_at(agenda, place).turn = time, turn


@inline
def first_entry(world: Record) -> Record:
    return entry_at(world.agenda, 1)


@inline
def machine_in_turn(world: Record) -> Record:
    return machine_at(world.machines, first_entry(world).turn & ((1 << MACHINE_BITS) - 1))
