"""Sums what stations ask of people, by team. The technicians count as one more team, after the line's."""

from collections.abc import Iterable

import numpy as np

from .costs import Floats
from .line import Design, Line


def has_feeders_or_teams(line: Line) -> bool:
    """Return whether the line's records and answers have the members that tell of feeders and teams."""
    return bool(line.routing.feeders or line.teams or line.has_workers)


def head_counts(line: Line, design: Design | None = None) -> tuple[int, ...]:
    """Return the size of each team and then of the crew, in the design or else on the line as it is."""
    if design is None:
        return (*(team.size for team in line.teams), line.operators)
    return (*design.team_sizes(line), design.crew(line))


def by_team(line: Line, *, at_cycles: Iterable[float], at_stops: Iterable[float]) -> Floats:
    """Return each team's sum, and then the crew's, of two amounts that are given by station.

    The first falls to the team that works the station, and the second to the one that clears its stops.
    """
    amounts: dict[str, list[float]] = {name: [] for name in line.team_places}
    for station, at_cycle, at_stop in zip(line.stations, at_cycles, at_stops, strict=True):
        amounts[station.cleared_by].append(at_stop)
        if station.worker is not None:
            amounts[station.worker].append(at_cycle)
    return np.array([sum(team_amounts) for team_amounts in amounts.values()], np.float64)
