"""States who answers a machine's call, and when. Time is in ticks."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(slots=True)
class Person:
    number: int
    free_from: int = 0
    station: int | None = None  # where the last call came from


class Job(NamedTuple):
    person: int
    sets_off: int
    arrives: int
    ends: int


class Team:
    def __init__(self, place: int, size: int, walk: int, is_traced: bool) -> None:
        self.place, self.walk, self.is_traced = place, walk, is_traced
        self.people = [Person(number) for number in range(size)]

    def serve(self, station: int, now: int, duration: int) -> Job:
        """Give a call to one person. Calls must come in the order in which they are to be served.

        Nobody is interrupted, so who will be free when is known as soon as the call is made.
        """
        sets_off = max(now, min(person.free_from for person in self.people))
        free = [person for person in self.people if person.free_from <= sets_off]
        already_there = [person for person in free if person.station == station]
        person = min(already_there or free, key=lambda person: person.free_from)
        arrives = sets_off
        if person.station not in (station, None):
            arrives += self.walk
        person.station, person.free_from = station, arrives + duration
        return Job(person.number, sets_off, arrives, person.free_from)
