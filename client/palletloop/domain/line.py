"""A line's stations, buffers and teams, for all that the client works out without the service.

These types read a scenario's `line` section, and hand on whole what they do not know. So a new rule needs
nothing here until some part of the client reasons about it.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from .documents import Document
from .times import NoSuchTime as NoSuchTime
from .times import Time as Time
from .upgrade import Upgrade as Upgrade

_CREW = "operators"  # what a station calls the technicians


@dataclass(frozen=True)
class Station:
    """`place` counts from 0 along the line's list."""

    place: int
    keys: Document

    @property
    def name(self) -> str:
        return str(self.keys.get("name", f"Station {self.place + 1}"))

    @property
    def where(self) -> str:
        return f"at {self.name}"

    @property
    def machines(self) -> int:
        return int(self.keys.get("machines", 1))

    @property
    def max_machines(self) -> int | None:
        return self.keys.get("max_machines")

    @property
    def machine_cost(self) -> float | None:
        return self.keys.get("machine_cost")

    @property
    def has_machines_on_offer(self) -> bool:
        """Return whether a search may choose their number."""
        return self.machine_cost is not None and self.max_machines is not None

    @property
    def rework_for(self) -> str | None:
        return self.keys.get("rework_for")

    @property
    def feeds(self) -> str | None:
        """Return the name of the station that takes its parts, if it is a feeder."""
        return self.keys.get("feeds")

    @property
    def quantity(self) -> int:
        """Return how many of a feeder's parts go into each piece of the station that it feeds."""
        return int(self.keys.get("quantity", 1))

    @property
    def worker(self) -> str | None:
        """Return the name of the team that runs its cycles, if it needs one."""
        return self.keys.get("worker")

    @property
    def cleared_by(self) -> str | None:
        """Return the name of the team that clears its stops, unless the technicians do."""
        team = self.keys.get("cleared_by")
        return None if team == _CREW else team

    @property
    def is_on_main_line(self) -> bool:
        return self.rework_for is None and self.feeds is None

    @property
    def can_stop(self) -> bool:
        return bool(self.keys.get("jam_probability") or self.keys.get("mtbf"))

    def time(self, key: str) -> Time | None:
        """Return one of its times, such as `cycle_time`, if it has it."""
        return Time(self.keys[key]) if key in self.keys else None

    def probability(self, outcome: str) -> float:
        """Return the share of cycles that end in a `jam`, in `scrap` or in `rework`."""
        return float(self.keys.get(f"{outcome}_probability", 0))

    @property
    def cycles_by_product(self) -> dict[str, Time]:
        return {product: Time(time) for product, time in self.keys.get("cycle_times", {}).items()}

    def changed(self, **values: Any) -> "Station":
        return Station(self.place, self.keys | values)

    def stopping_more(self, factor: float) -> "Station":
        """Return the station with its jams and breakdowns so many times as often."""
        station = self.changed(jam_probability=min(self.probability("jam") * factor, 1))
        if "mtbf" in self.keys:
            return station.changed(mtbf=min(self.keys["mtbf"] / factor, 1e10))
        return station


class Buffer(NamedTuple):
    """The conveyor between two stations. No station stands in front of an open line's first."""

    upstream: Station | None
    downstream: Station

    @property
    def station(self) -> Station:
        """Return the station whose number in a design it is: the feeder before it, or else the one after."""
        if self.upstream and self.upstream.feeds:
            return self.upstream
        return self.downstream

    @property
    def name(self) -> str:
        """Return the name that its number goes by, which is its station's. Users read `ends` or `where`."""
        return self.station.name

    @property
    def ends(self) -> str:
        """Return words like "Wind to Solder", for a table's cell."""
        if not self.upstream:
            return f"Start to {self.downstream.name}"
        return f"{self.upstream.name} to {self.downstream.name}"

    @property
    def where(self) -> str:
        """Return words like "between Wind and Solder"."""
        if not self.upstream:
            return f"in front of {self.downstream.name}"
        return f"between {self.upstream.name} and {self.downstream.name}"


class Team(NamedTuple):
    name: str
    size: int
    stations: tuple[Station, ...]  # that may call it
    walk_time: float = 0
    cost: float | None = None  # of one person for a year
    max_size: int | None = None

    @property
    def where(self) -> str:
        return f"in the team {self.name}"

    @property
    def is_on_offer(self) -> bool:
        """Return whether a search may choose its size."""
        return self.cost is not None and self.max_size is not None


class RepairLoop(NamedTuple):
    """A `tester` sends failed parts through the `stations`, and they rejoin in front of `return_to`."""

    tester: Station
    stations: tuple[Station, ...]
    return_to: Station


@dataclass(frozen=True)
class Line:
    """`section` is a scenario's `line`, or an answer's, which has the defaults filled in."""

    section: Document

    @cached_property
    def stations(self) -> tuple[Station, ...]:
        return tuple(Station(place, keys) for place, keys in enumerate(self.section["stations"]))

    @property
    def names(self) -> list[str]:
        return [station.name for station in self.stations]

    @cached_property
    def machines(self) -> tuple[int, ...]:
        return tuple(station.machines for station in self.stations)

    @property
    def is_open(self) -> bool:
        """Return whether parts leave at the end, so that there are no pallets."""
        return self.section.get("layout") == "open"

    @property
    def move_time(self) -> float:
        return float(self.section.get("move_time", 1))

    @property
    def products(self) -> list[str]:
        return [product["name"] for product in self.section.get("products", ())]

    @property
    def crew(self) -> Team:
        """Return the technicians, who clear the stops that no other team does."""
        stopping = tuple(station for station in self.stations if station.can_stop and not station.cleared_by)
        return Team("the crew", self.section.get("operators", 1), stopping)

    @cached_property
    def teams(self) -> tuple[Team, ...]:
        """Return the teams that the line lists, then those of one that only a station names. Not the crew."""
        listed = {team["name"]: team for team in self.section.get("teams", ())}
        called = [name for station in self.stations for name in (station.worker, station.cleared_by) if name]
        names = [name for name in dict.fromkeys([*listed, *called]) if name != _CREW]
        return tuple(self._team(name, listed.get(name, {})) for name in names)

    def _team(self, name: str, keys: Document) -> Team:
        callers = tuple(station for station in self.stations if name in (station.worker, station.cleared_by))
        walk_time = Time(keys.get("walk_time", 0)).mean
        return Team(name, keys.get("size", 1), callers, walk_time, keys.get("cost"), keys.get("max_size"))

    @cached_property
    def upgrades(self) -> tuple[Upgrade, ...]:
        """Return those on offer. A design names the ones that are fitted."""
        return tuple(map(Upgrade, self.section.get("upgrades", ())))

    @property
    def rate_unit(self) -> str:
        """Return "s", "min" or "h": rates are shown as so many in this time."""
        return str(self.section.get("rate_unit", "h"))

    @cached_property
    def feeders(self) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.feeds)

    @cached_property
    def main_line(self) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.is_on_main_line)

    @cached_property
    def longest_stop(self) -> float:
        """Return roughly how many products the line could make during its longest kind of stop."""
        lengths = [
            time.mean
            for station in self.stations
            for cause, key in (("jam_probability", "clear_time"), ("mtbf", "repair_time"))
            if station.keys.get(cause) and (time := station.time(key))
        ]
        periods = [
            time.mean / (station.max_machines or station.machines)
            for station in self.main_line
            if (time := station.time("cycle_time"))
        ]
        return max(lengths, default=0) / max([*periods, 1e-6])

    def parts_a_product(self, station: Station) -> int:
        """Return how many of a station's pieces go into one product: 1, unless it is a feeder."""
        parts = 1
        for _ in self.feeders:  # no chain is longer, unless it runs in a circle
            if station.feeds:
                parts *= station.quantity
                station = self.buffers[station.place].downstream
        return parts

    def sum_on_main_line(self, counts: Sequence[int]) -> int:
        """Return the sum of one number a station, without feeders' and rework stations'."""
        if len(self.main_line) == len(self.stations):
            return sum(counts)
        return sum(counts[station.place] for station in self.main_line)

    @cached_property
    def repair_loops(self) -> tuple[RepairLoop, ...]:
        loops = []
        for tester in self.main_line:
            menders = tuple(station for station in self.stations if station.rework_for == tester.name)
            named = [station.keys["return_to"] for station in menders if station.keys.get("return_to")]
            if menders:
                return_to = self.stations[self.names.index(named[0])] if named else tester
                loops.append(RepairLoop(tester, menders, return_to))
        return tuple(loops)

    @cached_property
    def buffers(self) -> tuple[Buffer, ...]:
        """Return one for each station, in the order of a design's `buffers`. A feeder's comes after it."""
        routes = [self.main_line, *((loop.tester, *loop.stations) for loop in self.repair_loops)]
        upstream = {after.place: before for route in routes for before, after in pairwise(route)}
        if self.main_line and not self.is_open:
            upstream[self.main_line[0].place] = self.main_line[-1]
        buffers = [Buffer(upstream.get(station.place), station) for station in self.stations]
        named = {station.name: station for station in reversed(self.stations)}
        for feeder in self.feeders:
            if feeder.feeds in named:  # a line that is still being checked may name no station
                buffers[feeder.place] = Buffer(feeder, named[feeder.feeds])
        return tuple(buffers)

    def stations_called(self, wanted: str) -> list[Station]:
        """Return those of this name, or else the one of this number, from 1."""
        named = [station for station in self.stations if station.name == wanted]
        if not named and wanted.isdecimal() and 1 <= int(wanted) <= len(self.stations):
            return [self.stations[int(wanted) - 1]]
        return named

    def with_stations(self, changed: Iterable[Station]) -> "Line":
        """Return the line with these in the place of its stations."""
        keys = {station.place: station.keys for station in (*self.stations, *changed)}
        return Line(self.section | {"stations": list(keys.values())})

    def with_upgrades(self, names: Collection[str]) -> "Line":
        """Return the line as it runs with these upgrades. They and their alternatives are off its offer."""
        fitted = [upgrade for upgrade in self.upgrades if upgrade.name in names]
        if not fitted:
            return self
        stations = list(self.stations)
        for upgrade in fitted:
            place = self.names.index(upgrade.station)
            values = upgrade.new_values(self.stations[place].keys, self.move_time)
            stations[place] = stations[place].changed(**values)
        left = [
            offer.keys
            for offer in self.upgrades
            if offer not in fitted and not any(map(offer.excludes, fitted))
        ]
        return Line(self.with_stations(stations).section | {"upgrades": left})

    def with_uncertainty(self, share: float) -> "Line":
        """Return the line with all its stop data known equally well. With 0 they are exact."""
        stations = [_without(station.keys, "uncertainty") for station in self.stations]
        return Line(self.section | {"stations": stations, "uncertainty": share})


def _without(keys: Mapping[str, Any], unwanted: str) -> Document:
    return {key: value for key, value in keys.items() if key != unwanted}
