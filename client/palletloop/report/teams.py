"""The teams: who works where, how busy they are, and whether a person or conveyor is the better buy."""

from ..domain.answers import Cost, Simulation
from ..domain.formats import Table, counted, listed, rate_text
from ..domain.line import Team
from ..domain.optimization import Optimization, OtherTeam
from .subject import Subject

QUESTION = "One more person, or more conveyor?"
_MOST_STATIONS = 6  # named in a cell


def duties(team: Team) -> str:
    """Return words like "Load and Weld; stops at Press"."""
    worked = [station.name for station in team.stations if station.worker == team.name]
    cleared = [station.name for station in team.stations if station.cleared_by == team.name]
    parts = [_some_of(worked)] if worked else []
    if cleared:
        parts.append(f"stops at {_some_of(cleared)}")
    return "; ".join(parts) or "no station"


def _some_of(names: list[str]) -> str:
    if len(names) <= _MOST_STATIONS:
        return listed(names)
    return listed([*names[: _MOST_STATIONS - 1], f"{len(names) - _MOST_STATIONS + 1} more"])


def load_table(simulation: Simulation) -> Table:
    """Return a row for each team. Walking has a column only if somebody walks."""
    teams = {team.name: team for team in simulation.typed_line.teams}
    headings = ["Team", "Works at", "People", "Busy"]
    if any(load.walking for load in simulation.teams):
        headings.append("Walking")
    rows = []
    for load in simulation.teams:
        cells = [load.name, duties(teams[load.name]), f"{load.size:,}"]
        rows.append([*cells, f"{load.utilisation:.0%}", f"{load.walking:.0%}"][: len(headings)])
    return Table(headings, rows)


def needs_technicians(simulation: Simulation) -> bool:
    """Return whether the technicians' load is worth a word. Beside teams, it is only if they have work."""
    return not simulation.teams or simulation.crew_utilisation > 0


def person_or_conveyor(subject: Subject) -> list[str]:
    """Return, for each other size of a team that the search weighed, what it would cost and save.

    A person whom it could not weigh, but who would help, comes last.
    """
    best = subject.best
    if not best or subject.alarms:
        return []
    sizes = best.design.teams or {}
    weighed = [_other_way(subject, best, other, other.size - sizes[other.team]) for other in best.other_teams]
    return weighed + _not_weighed(subject)


def _not_weighed(subject: Subject) -> list[str]:
    """Return the best gain from one more person whom the search could not add, if it is worth money."""
    fixed = [team.name for team in subject.line.teams if not team.is_on_offer]
    for step in subject.advice:
        is_sure = (step.rate_gain.low or 0) > 0
        if step.change == "team" and step.team in fixed and is_sure and step.worth and step.worth.mean >= 1:
            gain = f"{rate_text(step.rate_gain.mean)}, worth {subject.money(step.worth.mean)} a year"
            return [
                f"{step.description} would add {gain} before wages. The search did not weigh that: "
                "before buying conveyor, give the team a cost and a max_size."
            ]
    return []


def _other_way(subject: Subject, best: Optimization, other: OtherTeam, added: int) -> str:
    """Return the wage, the price of the equipment that goes with it, and which is the cheaper in all."""
    measured = other.measured
    wages = measured.cost.teams - best.cost.teams
    equipment = measured.cost.equipment - best.cost.equipment - wages
    shortfall = measured.cost.penalty - best.cost.penalty
    people, wage = counted(other.size, "worker"), subject.more_or_less(wages)
    opening = f"With {people} in {other.team} instead of {other.size - added}, wages cost {wage} a year"

    spaces = _other_spaces(measured.design.spaces - best.design.spaces)
    effects = [f"the best design found has {spaces}"]
    if round(equipment):
        effects[0] += f", its equipment costs {subject.more_or_less(equipment)}"
    makes = f"it makes {rate_text(measured.production_rate.mean)}"
    if round(shortfall):
        makes += f", so shortfalls cost {subject.more_or_less(shortfall)}"
    effects.append(makes)
    sentences = [f"{opening}; {', and '.join(effects)}.", _in_all(subject, best, measured)]
    if measured.cost.total > best.cost.total:
        sentences.insert(
            0,
            "Another person would not pay." if added > 0 else "Conveyor in place of a person would not pay.",
        )
    return " ".join(sentences)


def _other_spaces(added: int) -> str:
    if not added:
        return "as many buffer spaces"
    return counted(abs(added), "more buffer space" if added > 0 else "fewer buffer space")


def _in_all(subject: Subject, best: Optimization, measured: Cost) -> str:
    difference = measured.cost.total - best.cost.total
    words = f"In all, that costs {subject.more_or_less(difference)} a year"
    if measured.production_rate.mean < subject.required <= best.production_rate.mean:
        words += ", but misses the demand" if difference < 0 else ", and misses the demand"
    return f"{words}."
