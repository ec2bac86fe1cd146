"""Serves the kernel's calls, for a worker and to clear a stop. They come here in their order."""

from ..jit import inline
from ..memory import NONE, Record, address_of
from .accounts import note_job
from .state import DONE, REWORKING, STOPPED, person_at, team_at

_PERSON_BITS = 10
_NOBODY = 2**63 - 1


@inline
def _choose(team: Record, station: int, now: int) -> int:
    """Return the number of the person who takes a call from the station at that address.

    Of those who can set off first, that is one who was last there, and then the one free longest.
    """
    first = first_there = _NOBODY
    for number in range(team.size):
        person = person_at(team.people, number)
        rank = person.free_from << _PERSON_BITS | number
        first, first_there = (
            min(first, rank),
            min(first_there, rank if person.station == station else _NOBODY),
        )
    if first_there >> _PERSON_BITS <= max(now, first >> _PERSON_BITS):
        first = first_there
    return first & ((1 << _PERSON_BITS) - 1)


@inline
def serve_call(world: Record, station: Record, machine: Record) -> None:
    """Give the machine's call to a person, and move its clock on to the end of the stop or the cycle."""
    is_stop = machine.state == STOPPED
    team = team_at(station.clearers if is_stop else station.workers, 0)
    number = _choose(team, address_of(station), machine.clock)
    person = person_at(team.people, number)
    sets_off = max(machine.clock, person.free_from)
    arrives = sets_off + team.walk * ((person.station != address_of(station)) & (person.station != NONE))
    ends = arrives + (machine.stop if is_stop else machine.changeover + machine.manual)
    person.station, person.free_from = address_of(station), min(ends, world.length + 1)  # so no sum overflows
    if world.is_detailed:
        note_job(world, machine, team, (number, sets_off, arrives, ends))
    if is_stop:
        station.stops += machine.clock > world.warmup
        machine.clock, machine.state = ends, DONE if machine.to != NONE else REWORKING
    else:
        machine.clock, machine.state = arrives + machine.changeover + machine.cycle, machine.after_cycle
