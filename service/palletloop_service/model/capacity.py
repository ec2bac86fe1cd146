"""The rate that no number of pallets or spaces can pass."""

from dataclasses import dataclass
from typing import Literal

from .line import Line


@dataclass(frozen=True)
class Capacity:
    """An upper bound: waiting for an operator may keep a real line well below it."""

    rate: float
    limited_by: Literal["station", "crew"]
    station: str | None


def capacity(line: Line, operators: int) -> Capacity:
    slowest = max(line.stations, key=lambda station: station.cycle_time.mean + station.stop_time_per_cycle)
    station_time = line.move_time + slowest.cycle_time.mean + slowest.stop_time_per_cycle
    crew_time = sum(station.stop_time_per_cycle for station in line.stations) / operators
    if crew_time > station_time:
        return Capacity(1 / crew_time, "crew", None)
    return Capacity(1 / station_time, "station", slowest.name)
