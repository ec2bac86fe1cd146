"""Serves the kernel's calls, for a worker and to clear a stop. They come here in their order."""

from ..jit import inline
from ..memory import NONE, Record, address_of
from .accounts import note_job
from .hints import either, seldom
from .state import DONE, REWORKING, STOPPED, person_at, team_at

_PERSON_BITS = 10
_NUMBER = (1 << _PERSON_BITS) - 1  # in a person's rank
_NOBODY = 2**63 - 1


@inline
def _choose(team: Record, station: Record, now: int) -> int:
    """Return the address of the person who takes the station's call.

    Of those who can set off first, that is one who was last there, and then the one free longest.
    """
    if seldom(station.machine_count > 1) or seldom(address_of(team) != station.workers):
        chosen, too_late = team.first_free, max(now, person_at(team.first_free, 0).free_from) + 1
        for number in range(team.size):
            person = person_at(team.people, number)
            if person.station == address_of(station) and person.free_from < too_late:
                chosen, too_late = address_of(person), person.free_from
        return int(chosen)
    # At a lone machine only its last worker can still be there, who is free by its next call.
    is_there = person_at(station.last_worker, 0).station == address_of(station)
    return int(either(is_there, station.last_worker, team.first_free))


@inline
def _book(team: Record, person: Record, station: Record, until: int) -> None:
    """Keep the person at the station until that time, and find who is then the first to be free."""
    person.station, person.free_from = address_of(station), until
    person.rank = until << _PERSON_BITS | person.rank & _NUMBER
    if address_of(team) == station.workers:
        station.last_worker = address_of(person)
    first = _NOBODY
    for number in range(team.size):
        first = min(first, person_at(team.people, number).rank)
    team.first_free = address_of(person_at(team.people, first & _NUMBER))


@inline
def serve_call(world: Record, station: Record, machine: Record) -> None:
    """Give the machine's call to a person, and move its clock on to the end of the stop or the cycle."""
    is_stop = machine.state == STOPPED
    team = team_at(station.clearers if is_stop else station.workers, 0)
    person = person_at(_choose(team, station, machine.clock), 0)
    sets_off = max(machine.clock, person.free_from)
    is_elsewhere = (person.station != address_of(station)) & (person.station != NONE)
    arrives = sets_off + either(is_elsewhere, team.walk, 0)
    ends = arrives + (machine.stop if is_stop else machine.changeover + machine.manual)
    if seldom(world.is_detailed):
        note_job(world, machine, team, (person.rank & _NUMBER, sets_off, arrives, ends))
    if seldom(is_stop):
        station.stops += machine.clock > world.warmup
        machine.clock, machine.state = ends, DONE if machine.to != NONE else REWORKING
    else:
        machine.clock, machine.state = arrives + machine.changeover + machine.cycle, machine.after_cycle
    _book(team, person, station, min(ends, world.length + 1))  # so that no sum overflows
