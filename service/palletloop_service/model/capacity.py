"""Finds the rate that no number of pallets or spaces can pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from .line import Design, Line, once_a_line
from .staffing import by_team, head_counts


@dataclass(frozen=True)
class Capacity:
    """This is an upper bound: walking, and waiting for people, may keep a real line well below it."""

    rate: float
    limited_by: Literal["station", "crew", "team"]
    station: str | None = None
    team: str | None = None


def capacity(line: Line, operators: int, team_sizes: Sequence[int] | None = None) -> Capacity:
    """Return the most good products a second that the stations, this crew and the teams allow.

    Without `team_sizes`, the teams are as large as the line has them. A tie goes to the station.
    """
    times = [time / machines for time, machines in zip(machine_times(line), line.machines, strict=True)]
    longest = max(times)
    limit = Capacity(1 / longest, "station", station=line.stations[times.index(longest)].name)
    *of_teams, of_crew = _team_seconds_per_part(line)
    if (crew_time := of_crew / operators / line.expected_yield) > longest:
        longest, limit = crew_time, Capacity(1 / crew_time, "crew")
    sizes = team_sizes or [team.size for team in line.teams]
    for team, size, seconds in zip(line.teams, sizes, of_teams, strict=True):
        if (team_time := seconds / size / line.expected_yield) > longest:
            longest, limit = team_time, Capacity(1 / team_time, "team", team=team.name)
    return limit


def capacities(line: Line, designs: Sequence[Design]) -> list[Capacity]:
    """Return the capacity with each design's machines and people. Designs that share them share the work."""
    with_these = cache(lambda machines, crew, teams: capacity(line.with_machines(machines), crew, teams))
    return [with_these(design.machines, design.crew(line), design.teams) for design in designs]


@once_a_line
def least_part_time(line: Line) -> float:
    """Return the seconds that the slowest station or team needs for a part, without stops or changeovers."""
    attended = [load.attended for load in line.workloads]
    seconds = by_team(line, at_cycles=attended, at_stops=[0.0] * len(attended))
    return max(line.bottleneck_time, float((seconds / head_counts(line)).max()))


@once_a_line
def machine_times(line: Line) -> list[float]:
    """Return the least seconds of machine time that a good product takes at each station."""
    rows = zip(line.workloads, line.move_times, _changeover_times(line), strict=True)
    return [
        (load.visits * move + load.working + load.stop_time + changing) / line.expected_yield
        for load, move, changing in rows
    ]


def team_times(line: Line) -> list[float]:
    """Return the least seconds of people's time that a good product takes of each team, then of the crew.

    Walks are left out, because how often people change station depends on the design.
    """
    return [seconds / line.expected_yield for seconds in _team_seconds_per_part(line)]


@once_a_line
def _team_seconds_per_part(line: Line) -> list[float]:
    rows = zip(line.workloads, _changeover_times(line), strict=True)
    at_cycles = [load.attended + changing for load, changing in rows]
    at_stops = [load.stop_time for load in line.workloads]
    return list(by_team(line, at_cycles=at_cycles, at_stops=at_stops).tolist())


def _changeover_times(line: Line) -> list[float]:
    """Return the least seconds that each station spends on changeovers, for a part started.

    They count only as far as parts keep their order: overtaking can put like products together.
    """
    times = [0.0] * len(line.stations)
    if len(line.mix.amounts) == 1:
        return times
    rejoined = {loop.rejoins for loop in line.routing.loops}
    for place in line.routing.main:
        if line.machines[place] > 1 or place in rejoined:
            break
        changes = line.mix.fewest_changes(line.workloads[place].parts)
        times[place] = changes * line.stations[place].changeover_time.mean
    return times
