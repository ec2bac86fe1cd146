"""Reads a line's teams and a design's sizes for them, and checks the names by which both are known."""

from collections.abc import Collection
from typing import Any

from marshmallow import ValidationError, fields

from ...analysis.estimates import Document
from ...model.station import OPERATORS
from .. import limits
from .fields import Name, Number, Strict, Whole, options, shown, suggestion, whole


class TeamSchema(Strict):
    name = Name("As a station's `worker` or `cleared_by` names it.", ...)
    size = Whole(1, limits.TEAM_SIZE, "People.", 1)
    walk_time = Number(0, limits.LONGEST_TIME, "Seconds to come from any other station.", 0)
    cost = Number(0, limits.LARGEST_AMOUNT, "The yearly cost of one person.", 0)
    max_size = Whole(1, limits.TEAM_SIZE, "The most people that a search may give it.", None)

    def load(self, data: Any, **arguments: Any) -> Any:
        if isinstance(data, dict) and _is_nobody(data.get("size")):
            message = (
                "a team needs at least 1 person: give its size, or take the team and its work off the line"
            )
            raise ValidationError({"size": [message]})
        return super().load(data, **arguments)


def _is_nobody(size: Any) -> bool:
    return type(size) in (int, float) and size == 0


class TeamSizes(fields.Dict):
    def __init__(self, description: str) -> None:
        super().__init__(fields.String(), Whole(1, limits.TEAM_SIZE, "People."), **options(description, None))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, dict) or len(value) > limits.TEAMS:
            raise ValidationError(f'must be an object like {{"Fitters": 3}}, of at most {limits.TEAMS} teams')
        sizes = {name: size for name, size in value.items() if size is not None}
        for name, size in sizes.items():
            try:
                if _is_nobody(size):
                    raise ValidationError(
                        "a team needs at least 1 person: give it one, or leave its name out"
                    )
                sizes[name] = whole(size, 1, limits.TEAM_SIZE)
            except ValidationError as error:
                raise ValidationError({name[:60]: error.messages}) from None
        return sizes


def all_teams(line: Document) -> list[Document]:
    """Return the teams that a line lists, and a team of one for each other name that is a station's `worker`.

    Only a `worker` makes such a team, so that a misspelt `cleared_by` adds no technician.
    """
    teams: dict[str, Document] = {}
    for place, team in enumerate(line.get("teams", ())):
        if team["name"] in teams:
            message = f"{shown(team['name'])} is listed twice: list each team once, with its whole size"
            raise ValidationError({"teams": {place: {"name": [message]}}})
        if team["name"] == OPERATORS:
            message = "is the technicians' name: give their number as line.operators, or rename the team"
            raise ValidationError({"teams": {place: {"name": [message]}}})
        teams[team["name"]] = team
    for station in line["stations"]:
        if station.get("worker", OPERATORS) not in (OPERATORS, *teams):
            teams[station["worker"]] = TeamSchema().load({"name": station["worker"]})
    if len(teams) > limits.TEAMS:
        message = f"are {len(teams)} with those that only stations name: use at most {limits.TEAMS}"
        raise ValidationError(message, "teams")
    for place, station in enumerate(line["stations"]):
        if station.get("cleared_by", OPERATORS) not in (OPERATORS, *teams):
            message = _not_a_team(station["cleared_by"], [OPERATORS, *teams])
            raise ValidationError({"stations": {place: {"cleared_by": [message]}}})
    return list(teams.values())


def unknown_team(line: Document, sizes: Document) -> Document | None:
    """Return the fault in the first of a design's team sizes that is for no team of the line, if any is."""
    known = [team["name"] for team in line.get("teams", ())]
    for name in sizes:
        if name == OPERATORS:
            return {name: ["are not given here: give their number as the design's operators"]}
        if name not in known:
            return {name[:60]: [_not_a_team(name, known)]}
    return None


def _not_a_team(name: str, known: Collection[str]) -> str:
    if not known:
        return f"{shown(name)} is not a team, and the line has none: list it in line.teams"
    return f"{shown(name)} is not a team, unless you list it in line.teams: {suggestion(name, known)}"
