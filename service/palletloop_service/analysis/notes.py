"""Words every warning that an answer can carry, and gives each a stable code."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.line import Line, once_a_line
from ..model.station import OPERATORS, Team
from ..model.times import Law
from .estimates import Document

_NOTICEABLE_RISE = 1.01
_MOST_NAMED = 3
_LIGHT_LOAD = 0.1  # a team that is busy for less of the time keeps no machine waiting for long
RATE_UNITS = {"h": 3600, "min": 60, "s": 1}  # in seconds


class Note(NamedTuple):
    """Says why an answer may be wrong. Programs go by its `code`, and people read its `message`."""

    code: str
    message: str
    rates: tuple[float, ...] = ()  # a second, for each `{}` in the message

    def worded(self, rate_unit: str) -> str:
        if not self.rates:
            return self.message
        seconds = RATE_UNITS[rate_unit]
        return self.message.format(*(f"{seconds * rate:,.6g}/{rate_unit}" for rate in self.rates))


def published(notes: Sequence[Note], rate_unit: str) -> Document:
    """Return the two members by which an answer gives these notes: as sentences, and as data."""
    # Rates that differ only past the digits shown make one note.
    worded = dict.fromkeys((note.code, note.worded(rate_unit)) for note in notes)
    return {
        "warnings": [message for _, message in worded],
        "all_notes": [{"code": code, "severity": "warning", "message": message} for code, message in worded],
    }


def about_line(line: Line) -> list[Note]:
    """Return the notes that hold for the line whatever the design and the run."""
    return _moved_means(line) + _idle_teams(line) + _fixed_rhythms(line)


def _idle_teams(line: Line) -> list[Note]:
    """Return a note for each team that no station names, which is what a misspelt `worker` leaves."""
    named = {name for station in line.stations for name in (station.worker, station.cleared_by)}
    return [
        Note(
            "team-without-work",
            f"No station names the team {team.name}, so it does nothing: give it as a station's worker or "
            "cleared_by, spelt the same, or leave it out.",
        )
        for team in line.teams
        if team.name not in named
    ]


@once_a_line
def _fixed_rhythms(line: Line) -> list[Note]:
    """Return a note if a stop can leave a team in a slow rhythm, which fixed times never break."""
    teams = (*line.teams, Team(OPERATORS, line.operators))
    names = [team.name for team in teams if _can_lock_into_rhythm(line, team)]
    if not names or not any(load.stop_time for load in line.workloads):
        return []
    message = (
        f"Workers who share stations with fixed times ({', '.join(names)}) are taken to answer calls in "
        "turn, upstream first in a tie. After a stop, that can settle into a rhythm up to 30% slower than "
        "before. Compare the throughput with the plant's measured rate before you buy."
    )
    return [Note("fixed-rhythm", message)]


def _can_lock_into_rhythm(line: Line, team: Team) -> bool:
    """Return whether the team is shared by stations with fixed times, where the order of calls counts."""
    pairs = list(zip(line.stations, line.workloads, strict=True))
    tended = [(station, load) for station, load in pairs if station.worker == team.name]
    if len(tended) < 2 or team.size >= sum(station.machines for station, _ in tended):
        return False
    times = (time for station, _ in tended for time in (*station.working_times, station.manual_time))
    if any(time and time.sd for time in times):
        return False
    # Where no machine runs without its one worker, the cycles take turns in any order.
    if team.size == 1 and all(load.attended >= load.working for _, load in tended):
        return False
    work = sum(load.attended + load.cycles * team.walk_time for _, load in tended)
    slowest = max(load.working / station.machines for station, load in pairs)
    return work / team.size >= _LIGHT_LOAD * slowest


@once_a_line
def _moved_means(line: Line) -> list[Note]:
    """Return a note if a normal time's mean rises noticeably, as its negative draws are drawn again."""
    moved = [
        f"from {time.parameters[0]:.4g} s to {time.mean:.4g} s at {station.name}"
        for station in line.stations
        for time in (
            *station.working_times,
            station.clear_time,
            station.repair_time,
            station.changeover_time,
            station.manual_time,
        )
        if time and time.law == Law.NORMAL and time.mean > _NOTICEABLE_RISE * time.parameters[0]
    ]
    if not moved:
        return []
    named = moved[:_MOST_NAMED]
    if len(moved) > _MOST_NAMED:
        named.append(f"and in {len(moved) - _MOST_NAMED} more places")
    message = (
        f"A normal time cannot be negative, so its mean moves {', '.join(named)}. "
        "A lognormal or gamma distribution keeps the mean."
    )
    return [Note("normal-mean-moved", message)]


def above_capacity(rate: float, capacity: float) -> Note:
    return Note(
        "above-capacity",
        "The simulated rate of {} is above the line's capacity of {}, so it cannot be kept up: the run was "
        "lucky, or was still draining its buffers. Rely on the capacity, or lengthen the warm-up and the "
        "run.",
        rates=(rate, capacity),
    )


def run_too_short(reasons: Sequence[str], *, length: float, warmup: float) -> Note:
    """Return a note that gives the first few reasons, and the length and warm-up that would do."""
    return Note(
        "run-too-short",
        f"The run is too short to trust: {'; '.join(reasons[:_MOST_NAMED])}. Use a length of "
        f"{length:,.10g} s or more, a warm-up of {warmup:,.10g} s and 10 replications.",
    )


def warmup_too_short(needed: float) -> Note:
    return Note(
        "warmup-too-short",
        f"The warm-up is too brief for the design: its buffers take about {needed:,.10g} s to drain or "
        "fill, and until then its rate is not the long-run one. Lengthen the warm-up and the run.",
    )


def batches_not_independent(batch_length: float) -> Note:
    return Note(
        "batches-not-independent",
        f"Batches of {batch_length:,.10g} s are not yet independent, so these figures are too hopeful.",
    )


NOT_SETTLED = Note("not-settled", "The rate has not settled by the middle of the run: use longer batches.")
NO_PRODUCTS = Note("no-products", "No product was finished: use longer batches.")
