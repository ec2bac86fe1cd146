"""A line's stations, buffers and teams, for all that the client works out without the service.

These types read a scenario's `line` section, and hand on whole what they do not know. So a new rule needs
nothing here until some part of the client reasons about it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import NormalDist, fmean
from typing import Any, NamedTuple

from .documents import Document


class NoSuchTime(ValueError):
    """A geometric time cannot have a mean below 1."""


@dataclass(frozen=True)
class Time:
    """Seconds, as a scenario holds them: a number, or a distribution."""

    written: float | Document

    @property
    def mean(self) -> float:
        """Return the mean of what the service draws. A test holds the two together."""
        time = self.written
        if not isinstance(time, dict):
            return time
        if time.get("distribution") == "normal" and time.get("sd"):  # a negative draw is drawn again
            deviations = time["mean"] / time["sd"]
            return float(
                time["mean"] + time["sd"] * NormalDist().pdf(deviations) / NormalDist().cdf(deviations)
            )
        if "scale" in time and time["distribution"] == "weibull":
            return float(time["scale"] * math.gamma(1 + 1 / time["shape"]))
        if "scale" in time:
            return float(time["scale"] * time["shape"])
        stated = [time[key] for key in ("mean", "value", "low", "mode", "high") if key in time]
        return fmean(stated or time["values"])

    def scaled(self, factor: float) -> float | Document:
        """Return the time, so many times as long and with the same shape. Raises NoSuchTime."""
        time = self.written
        if not isinstance(time, dict):
            return factor * time
        if time["distribution"] == "geometric" and factor * time["mean"] < 1:
            raise NoSuchTime
        longer = dict(time)
        for key in time.keys() - {"distribution", "shape"}:
            longer[key] = [factor * value for value in time[key]] if key == "values" else factor * time[key]
        return longer


@dataclass(frozen=True)
class Station:
    """`place` counts from 0 along the line's list."""

    place: int
    keys: Document

    @property
    def name(self) -> str:
        return str(self.keys.get("name", f"Station {self.place + 1}"))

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
    def is_on_main_line(self) -> bool:
        return self.rework_for is None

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


class Team(NamedTuple):
    name: str
    size: int
    stations: tuple[Station, ...]  # that may call it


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
        """Return the team that clears stops."""
        stopping = tuple(station for station in self.stations if station.can_stop)
        return Team("the crew", self.section.get("operators", 1), stopping)

    @property
    def teams(self) -> tuple[Team, ...]:
        return (self.crew,)

    @cached_property
    def main_line(self) -> tuple[Station, ...]:
        return tuple(station for station in self.stations if station.is_on_main_line)

    def sum_on_main_line(self, counts: Sequence[int]) -> int:
        """Return the sum of one number a station, without the rework stations', where no pallet starts."""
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
        """Return one for each station, in the order of a design's `buffers`."""
        routes = [self.main_line, *((loop.tester, *loop.stations) for loop in self.repair_loops)]
        upstream = {after.place: before for route in routes for before, after in pairwise(route)}
        if not self.is_open:
            upstream[self.main_line[0].place] = self.main_line[-1]
        return tuple(Buffer(upstream.get(station.place), station) for station in self.stations)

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

    def with_uncertainty(self, share: float) -> "Line":
        """Return the line with all its stop data known equally well. With 0 they are exact."""
        stations = [_without(station.keys, "uncertainty") for station in self.stations]
        return Line(self.section | {"stations": stations, "uncertainty": share})


def _without(keys: Mapping[str, Any], unwanted: str) -> Document:
    return {key: value for key, value in keys.items() if key != unwanted}
