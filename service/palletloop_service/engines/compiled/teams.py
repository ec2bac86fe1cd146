"""Serves the kernel's calls, for a worker and to clear a stop. They come here in their order."""

from ..jit import inline
from ..memory import NONE, Record, address_of
from ..tally import CHANGEOVER, CLEARING, WAITING, WAITING_FOR_WORKER, WORKING
from .accounts import note_job, spend
from .state import DONE, REWORKING, STOPPED, person_at, team_at

_AHEAD_OF_ALL = 2**53  # past twice the longest run
_PERSON_BITS = 10


@inline
def _choose(team: Record, station: int, now: int) -> int:
    """Return the number of the person who takes a call from the station at that address.

    Of those who can set off first, that is one who was last there, and then the one free longest.
    """
    best = (_AHEAD_OF_ALL - 1) << _PERSON_BITS
    for number in range(team.size):
        person = person_at(team.people, number)
        is_there = person.station == station
        rank = 2 * person.free_from + (not is_there) - _AHEAD_OF_ALL * (is_there & (person.free_from <= now))
        best = min(best, rank << _PERSON_BITS | number)
    return best & ((1 << _PERSON_BITS) - 1)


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
        spend(world, station, machine, WAITING, arrives)
        spend(world, station, machine, CLEARING, ends)
        machine.state = DONE if machine.to != NONE else REWORKING
    else:
        spend(world, station, machine, WAITING_FOR_WORKER, arrives)
        spend(world, station, machine, CHANGEOVER, arrives + machine.changeover)
        spend(world, station, machine, WORKING, machine.clock + machine.cycle)
        machine.state = machine.after_cycle
