"""Works out where a pallet goes from each station: along the main line, or round a repair loop."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .station import Station


class BadRouting(ValueError):
    def __init__(self, place: int, key: str, message: str) -> None:
        super().__init__(message)
        self.place, self.key = place, key


class RepairLoop(NamedTuple):
    tester: int
    menders: list[int]  # the rework stations, in order
    rejoins: int
    gated: list[int]  # the stations whose positions may never all be taken; none if it rejoins further on


class Routing(NamedTuple):
    main: list[int]
    loops: list[RepairLoop]
    next: list[int | None]  # by station; None where a part leaves an open line
    repair: list[int | None]  # by station; None where rework is done in place

    def always_contested(self, stations: Sequence[Station], is_open: bool) -> set[int]:
        """Return the stations whose departures can compete for room, even with one machine.

        They feed the place where a loop rejoins, or let a pallet out of a loop.
        """
        merges = {loop.rejoins for loop in self.loops}
        feeders = {place for place, after in enumerate(self.next) if after in merges}
        exits = {loop.tester for loop in self.loops}
        if is_open:
            exits |= {
                place for loop in self.loops for place in loop.gated if stations[place].scrap_probability
            }
        return feeders | exits


def routing_of(stations: Sequence[Station], is_open: bool) -> Routing:
    """Return the main line and its repair loops, or raise BadRouting if the stations make no such line."""
    main = [place for place, station in enumerate(stations) if station.rework_for is None]
    _check_keys(stations)
    testers = sorted({station.rework_for for station in stations if station.rework_for is not None})
    loops = [_repair_loop(stations, main, tester) for tester in testers]
    for first, second in pairwise(loops):
        if (shared := min(second.tester, second.rejoins)) <= max(first.tester, first.rejoins):
            culprit = second if second.rejoins <= first.tester or first.rejoins <= first.tester else first
            raise BadRouting(
                culprit.menders[-1],
                "return_to",
                f"the repair loops of {stations[first.tester].name} and {stations[second.tester].name} both "
                f"take in {stations[shared].name}, but loops may not share a station: return each to its own "
                "tester, or rework in place",
            )
    onward: dict[int, int | None] = {main[-1]: None if is_open else main[0], **dict(pairwise(main))}
    for loop in loops:
        onward.update(pairwise([*loop.menders, loop.rejoins]))
    repairs = {loop.tester: loop.menders[0] for loop in loops}
    places = range(len(stations))
    return Routing(main, loops, [onward[place] for place in places], [repairs.get(place) for place in places])


def _check_keys(stations: Sequence[Station]) -> None:
    for place, station in enumerate(stations):
        if station.rework_for is None:
            if station.return_to is not None:
                raise BadRouting(place, "return_to", "is for a rework station: give rework_for too")
            continue
        tester = stations[station.rework_for]
        if place == 0:
            raise BadRouting(0, "rework_for", "the first station starts the main line: list this one later")
        if tester.rework_for is not None:
            cause = "this station itself" if tester is station else "a rework station"
            raise BadRouting(place, "rework_for", f"{tester.name} is {cause}: name one on the main line")
        if not tester.rework_probability:
            raise BadRouting(
                station.rework_for,
                "rework_probability",
                f"is missing: {station.name} reworks for this station, so give the share that it is sent",
            )
        if tester.rework_time:
            raise BadRouting(
                station.rework_for,
                "rework_time",
                f"is for rework in place, but this station's is done at {station.name}: leave it out",
            )


def _repair_loop(stations: Sequence[Station], main: list[int], tester: int) -> RepairLoop:
    menders = [place for place, station in enumerate(stations) if station.rework_for == tester]
    named = [(place, to) for place in menders if (to := stations[place].return_to) is not None]
    rejoins = named[-1][1] if named else tester
    for place, to in named:
        if to not in main[: main.index(tester) + 2]:
            raise BadRouting(
                place,
                "return_to",
                f"a repaired pallet cannot rejoin at {stations[to].name}: name {stations[tester].name}, a "
                "station before it on the main line, or the next one",
            )
        if to != rejoins:
            raise BadRouting(
                place,
                "return_to",
                f"differs from that of {stations[named[-1][0]].name}, but a loop rejoins at one place: give "
                "it on the loop's last station alone",
            )
    retraced = [place for place in main if rejoins <= place <= tester]
    return RepairLoop(tester, menders, rejoins, retraced and retraced + menders)
