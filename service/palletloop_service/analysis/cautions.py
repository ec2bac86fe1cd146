"""Warnings about a line that may not be the one its owner meant."""

from ..model.line import Line
from ..model.times import Law

_NOTICEABLE = 1.01
_MOST_NAMED = 3


def cut_normals(line: Line) -> list[str]:
    """A normal's negative draws are drawn again, which raises its mean."""
    moved = [
        f"from {time.parameters[0]:.4g} s to {time.mean:.4g} s at {station.name}"
        for station in line.stations
        for time in (*station.working_times, station.clear_time, station.repair_time, station.changeover_time)
        if time.law == Law.NORMAL and time.mean > _NOTICEABLE * time.parameters[0]
    ]
    if not moved:
        return []
    more = f", and in {len(moved) - _MOST_NAMED} more places" if len(moved) > _MOST_NAMED else ""
    return [
        f"A normal time cannot be negative, so its mean moves {', '.join(moved[:_MOST_NAMED])}{more}. "
        "A lognormal or gamma distribution keeps the mean."
    ]
