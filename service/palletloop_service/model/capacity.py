"""Finds the rate that no number of pallets or spaces can pass."""

from dataclasses import dataclass
from typing import Literal

from .line import Line


@dataclass(frozen=True)
class Capacity:
    """This is an upper bound: waiting for an operator may keep a real line well below it."""

    rate: float
    limited_by: Literal["station", "crew"]
    station: str | None


def capacity(line: Line, operators: int) -> Capacity:
    """Return the most good products a second that the stations and this crew allow."""
    times = [time / machines for time, machines in zip(machine_times(line), line.machines, strict=True)]
    station_time = max(times)
    crew_time = sum(load.stop_time for load in line.workloads) / operators / line.expected_yield
    if crew_time > station_time:
        return Capacity(1 / crew_time, "crew", None)
    return Capacity(1 / station_time, "station", line.stations[times.index(station_time)].name)


def machine_times(line: Line) -> list[float]:
    """Return the least seconds of machine time that a good product takes at each station.

    Changeovers count only as far as parts keep their order: overtaking can put like products together.
    """
    in_order = set()
    rejoined = {loop.rejoins for loop in line.routing.loops}
    for place in line.routing.main:
        if line.machines[place] > 1 or place in rejoined:
            break
        in_order.add(place)
    times = []
    for place, (station, load) in enumerate(zip(line.stations, line.workloads, strict=True)):
        changes = line.mix.fewest_changes(load.parts) if place in in_order else 0
        busy = load.visits * line.move_times[place] + load.working + load.stop_time
        times.append((busy + changes * station.changeover_time.mean) / line.expected_yield)
    return times
