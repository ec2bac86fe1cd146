"""Works out where a piece goes from each station: along the main line, round a repair loop, or to the
station that a feeder feeds."""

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
    next: list[int | None]  # by station; None where a part leaves an open line, and for a feeder
    repair: list[int | None]  # by station; None where rework is done in place
    feeders: list[int]  # each comes after the station that it feeds
    fed_by: list[list[int]]  # by station

    def always_contested(self, stations: Sequence[Station], is_open: bool) -> set[int]:
        """Return the stations whose departures can compete for room, even with one machine.

        They lead to the place where a loop rejoins, or let a pallet out of a loop.
        """
        merges = {loop.rejoins for loop in self.loops}
        merging = {place for place, after in enumerate(self.next) if after in merges}
        exits = {loop.tester for loop in self.loops}
        if is_open:
            exits |= {
                place for loop in self.loops for place in loop.gated if stations[place].scrap_probability
            }
        return merging | exits


def routing_of(stations: Sequence[Station], is_open: bool) -> Routing:
    """Return the main line, its repair loops and its feeders, or raise BadRouting if they make no line."""
    places = range(len(stations))
    main = [place for place in places if stations[place].is_on_main_line]
    _check_feeders(stations)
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
    fed_by = [[feeder for feeder in places if stations[feeder].feeds == place] for place in places]
    feeders = [feeder for place in main for feeder in fed_by[place]]
    for place in feeders:  # which grows, a level of the trees at a time
        feeders.extend(fed_by[place])
    return Routing(
        main=main,
        loops=loops,
        next=[onward.get(place) for place in places],
        repair=[repairs.get(place) for place in places],
        feeders=feeders,
        fed_by=fed_by,
    )


def _check_feeders(stations: Sequence[Station]) -> None:
    for place, station in enumerate(stations):
        if station.feeds is None:
            if station.quantity != 1:
                raise BadRouting(
                    place,
                    "quantity",
                    "is for a feeder: give it on the station that makes the parts, with feeds",
                )
            continue
        consumer = stations[station.feeds]
        if station.feeds == place:
            raise BadRouting(
                place, "feeds", f"{station.name} feeds itself: name the station that uses its parts"
            )
        if station.rework_for is not None:
            raise BadRouting(
                place, "feeds", "a rework station cannot be a feeder: leave out feeds or rework_for"
            )
        if consumer.rework_for is not None:
            raise BadRouting(
                place,
                "feeds",
                f"{consumer.name} is a rework station, which cannot be fed: name a station on the main line, "
                "or another feeder",
            )
        if station.cycle_times:
            raise BadRouting(
                place, "cycle_times", "a feeder makes one part for all products: give it one cycle_time"
            )
        if station.changeover_time.mean:
            raise BadRouting(
                place, "changeover_time", "a feeder makes one part for all products: leave this out"
            )
    if all(station.feeds is not None for station in stations):
        raise BadRouting(
            len(stations) - 1,
            "feeds",
            "every station feeds another, so no main line is left: give feeds only on stations off it",
        )
    for place in range(len(stations)):
        _check_for_circle(stations, place)


def _check_for_circle(stations: Sequence[Station], start: int) -> None:
    path = [start]
    while (consumer := stations[path[-1]].feeds) is not None and consumer not in path:
        path.append(consumer)
    if consumer == start:
        circle = " feeds ".join(stations[place].name for place in [*path, start])
        raise BadRouting(
            path[-1], "feeds", f"{circle}, so their parts reach no product: let one feed the main line"
        )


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
        if tester.feeds is not None:
            raise BadRouting(
                place,
                "rework_for",
                f"{tester.name} is a feeder, which can have no repair loop: rework there in place, with "
                "rework_time, or name a station on the main line",
            )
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
