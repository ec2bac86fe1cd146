"""A line's teams, which a table, a scenario and an option may each say something about."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..domain.documents import Document
from ..domain.errors import suggestion
from ..domain.line import Line, Station
from ..domain.notes import Place
from ..domain.wording import note
from .arguments import closest
from .findings import Findings, placed, station_key
from .numbers import shown
from .source import Source, TeamValue
from .words import pattern

EVERY_TEAM = "*"
_TECHNICIANS = "operators"  # the name of the team that every line has
_LEAST_PAY = 200  # a year; less is likelier to be for an hour
_KEYS_IN_TEXT = {"size": "size", "cost": "cost", "max": "max_size", "max_size": "max_size"}
_KEYS_IN_TEXT |= {"walk": "walk_time", "walk_time": "walk_time"}
_NEXT_PAIR = re.compile(r"[,;](?=[^,;=]*=)")  # not the comma of 45,000


def listed_teams(value: Any) -> Any:
    """Return the list that a short form stands for: `Fitters=2,cost=45k,max=4` or `{Fitters: 2}`."""
    if isinstance(value, str):
        value = _teams_in_text(value)
    if not isinstance(value, Mapping):
        return value
    if not _KEYS_IN_TEXT.keys().isdisjoint(value) or "name" in value:
        raise ValueError("must be a list of teams, like [{name: Fitters, size: 2}]")
    return [
        {"name": name} | (dict(keys) if isinstance(keys, Mapping) else {"size": keys})
        for name, keys in value.items()
    ]


def _teams_in_text(text: str) -> dict[str, Document]:
    """Return each team's keys. A key is for the team named last, or for all if none has been named."""
    teams: dict[str, Document] = {}
    team = EVERY_TEAM
    for pair in _NEXT_PAIR.split(text):
        word, _, value = (part.strip() for part in pair.partition("="))
        if not word or not value:
            raise ValueError(f"{shown(pair)} is not clear: write it like Fitters=2,cost=45k,max=4,walk=3s")
        key = _KEYS_IN_TEXT.get(re.sub(r"[ -]", "_", word.lower()))
        if key is None:
            team, key = word, "size"
        teams.setdefault(team, {})[key] = value
    return teams


def with_given_teams(source: Source, given: Any) -> Source:
    """Return the source with an option's teams. What the option leaves out of a team stays as it was."""
    line = source.document.get("line") or {}
    if not isinstance(line, Mapping):
        return source  # `interpret` says what is wrong with it
    origins = _without_teams(source.origins) | {"line.teams": Place(setting="teams")}
    option = replace(source, document=source.document | {"line": {**line, "teams": given}}, origins=origins)
    earlier, later = _values_in(source), _values_in(option)
    if later is None:
        return option
    if earlier is None:
        return source
    resized = {value.team for value in later if value.key == "size"}
    return _without_present_sizes(_overlaid(source, earlier, later), resized)


def _without_present_sizes(source: Source, names: set[str]) -> Source:
    """Return the source with these teams left out of its design, whose sizes would overrule the line's."""
    sizes = source.written("design", "teams")
    if not isinstance(sizes, Mapping):
        return source
    kept = {name: size for name, size in sizes.items() if names.isdisjoint((name, EVERY_TEAM))}
    design = {**source.document["design"], "teams": kept or None}
    return replace(source, document=source.document | {"design": design})


def with_table_teams(source: Source) -> Source:
    """Return the source with what its table says of the teams, under what it says of them itself."""
    stated = _values_in(source)
    if stated is None or not source.teams:
        return source
    return _overlaid(source, source.teams, stated)


def _values_in(source: Source) -> list[TeamValue] | None:
    """Return each value of each team, or None if the teams are too faulty to be told apart."""
    try:
        teams = listed_teams(source.written("line", "teams") or [])
    except ValueError:
        return None
    if not isinstance(teams, list) or not all(isinstance(team, Mapping) and "name" in team for team in teams):
        return None
    if len({str(team["name"]) for team in teams}) < len(teams):
        return None
    return [
        TeamValue(str(team["name"]), key, value, _place_of(source, f"line.teams[{index}].{key}"))
        for index, team in enumerate(teams)
        for key, value in team.items()
        if value is not None
    ]


def _place_of(source: Source, key: str) -> Place:
    place = source.place_of(key)
    return Place(setting=place.setting) if place.setting else place


def _overlaid(source: Source, earlier: Sequence[TeamValue], later: Sequence[TeamValue]) -> Source:
    for_all = {value.key for value in later if value.team == EVERY_TEAM}
    teams, origins = _gathered([*(value for value in earlier if value.key not in for_all - {"name"}), *later])
    line = {**(source.document.get("line") or {}), "teams": teams}
    origins = _without_teams(source.origins) | origins
    return replace(source, document=source.document | {"line": line}, origins=origins)


def _gathered(values: Iterable[TeamValue]) -> tuple[list[Document], dict[str, Place]]:
    """Return the teams, and the place of each value. Of two values for one key, the later counts."""
    teams: dict[str, Document] = {}
    origins: dict[str, Place] = {}
    for team, key, value, place in values:
        teams.setdefault(team, {"name": team})[key] = value
        path = f"line.teams[{list(teams).index(team)}]"
        origins.setdefault(path, place)
        origins.setdefault(f"{path}.name", place)
        origins[f"{path}.{key}"] = place
    return list(teams.values()), origins


def _without_teams(origins: dict[str, Place]) -> dict[str, Place]:
    return {key: place for key, place in origins.items() if not key.startswith("line.teams")}


def _called_names(line: Line) -> list[str]:
    names = (name for station in line.stations for name in (station.worker, station.cleared_by))
    return [name for name in dict.fromkeys(names) if name and name != _TECHNICIANS]


def spread_over_teams(findings: Findings, line: Line) -> None:
    """Give every team the values that were given for all, unless it has others."""
    names = [team.get("name") for team in line.section.get("teams", ())]
    if EVERY_TEAM not in names or not findings.is_sound("line.teams"):
        return
    source = replace(findings.source, document={"line": line.section})
    values = _values_in(source)
    if values is None:
        return
    for_all = [value for value in values if value.team == EVERY_TEAM and value.key != "name"]
    teams = [name for name in dict.fromkeys([*names, *_called_names(line)]) if name != EVERY_TEAM]
    if not teams and findings.is_sound("line.stations"):
        findings.error("teams-without-workers", f"line.teams[{names.index(EVERY_TEAM)}]")
        return
    spread = [value._replace(team=name) for name in teams for value in for_all]
    line.section["teams"], origins = _gathered([*spread, *(one for one in values if one.team != EVERY_TEAM)])
    findings.add_origins(origins)


def check_teams(findings: Findings, sections: dict[str, Document]) -> None:
    """Report what is wrong or suspect about the teams, and about the stations that call them."""
    line = Line(sections["line"])
    teams = {f"line.teams[{index}]": team for index, team in enumerate(line.section.get("teams", ()))}
    listed: list[str] = []
    for key, team in teams.items():
        if "name" in team and team["name"] != EVERY_TEAM:
            _check_team(findings, key, team, listed, line)
            listed.append(team["name"])
    for station in line.stations:
        _check_station(findings, station, listed)
        _check_cleared_by(findings, station, line, listed)
    if findings.is_sound("line.teams", "line.stations"):
        for path, design in (("design", sections["design"]), ("costs.owned", sections["costs"].get("owned"))):
            _check_sizes(findings, f"{path}.teams", (design or {}).get("teams", {}), line)
        _warn_of_unsized_groups(findings, line, sections["design"].get("teams", {}))
        _tell_workers_from_technicians(findings, line)


def _check_team(findings: Findings, key: str, team: Document, earlier: list[str], line: Line) -> None:
    name, called = team["name"], _called_names(line)
    if name in earlier:
        findings.refuse("team-listed-twice", f"{key}.name", name=name)
    elif name == _TECHNICIANS:
        findings.refuse("team-named-operators", f"{key}.name")
    elif name not in called and findings.is_sound("line.stations"):
        if not called:
            findings.error("teams-without-workers", f"{key}.name")
        elif findings.source.place_of(f"{key}.name").setting:
            findings.error("no-such-team", f"{key}.name", name=name[:40], hint=suggestion(name, called))
    if 0 < team.get("cost", 0) < _LEAST_PAY:
        findings.remark("low-cost-of-worker", f"{key}.cost", name=name, cost=team["cost"])
    if "max_size" in team and "cost" not in team and findings.is_sound(key):
        findings.remark("team-without-cost", f"{key}.max_size", name=name)


def _check_station(findings: Findings, station: Station, listed: list[str]) -> None:
    name = station.worker
    if name and name not in listed and (meant := _nearly(name, listed)):
        place = findings.source.place_of(station_key(station.place, "worker"))
        findings.add(placed(note("nearly-a-team", name=name, station=station.name, meant=meant), place))
    key = station_key(station.place, "manual_time")
    manual, cycle = station.time("manual_time"), station.time("cycle_time")
    if manual and not station.worker:
        findings.refuse("manual-time-without-worker", station_key(station.place, "worker"))
    elif manual and cycle and findings.is_sound(station_key(station.place)):
        longest = max(time.mean for time in (cycle, *station.cycles_by_product.values()))
        if manual.mean > longest * (1 + 1e-9):
            times = {"manual": manual.mean, "cycle": longest}
            findings.remark("manual-time-above-cycle", key, station=station.name, **times)


def _check_cleared_by(findings: Findings, station: Station, line: Line, listed: list[str]) -> None:
    name = station.cleared_by
    if not name:
        return
    known = list(dict.fromkeys([*listed, *filter(None, (one.worker for one in line.stations)), _TECHNICIANS]))
    if name not in known and findings.is_sound("line.teams"):
        key = station_key(station.place, "cleared_by")
        findings.refuse("cleared-by-no-team", key, name=name[:40], hint=suggestion(name, known))


def _nearly(name: str, listed: list[str]) -> str | None:
    """Return the listed team of which this may be a misspelling. Op A and Op B are two people."""
    by_letters = {re.sub(r"[\W_]", "", team).lower(): team for team in listed}
    letters = re.sub(r"[\W_]", "", name).lower()
    if letters in by_letters:
        return by_letters[letters]
    others = [key for key, team in by_letters.items() if _without_mark(team) != _without_mark(name)]
    return by_letters.get(closest(letters, others, likeness=0.8) or "")


def _without_mark(name: str) -> str:
    return re.sub(r"\W*(\d+|\b\w|(?<=[a-z])[A-Z])$", "#", name).lower()


def _check_sizes(findings: Findings, key: str, sizes: Mapping[str, int], line: Line) -> None:
    names = [team.name for team in line.teams]
    for name in sizes:
        if name not in names and not names:
            findings.refuse("teams-without-workers", f"{key}.{name}")
        elif name not in names:
            findings.refuse("no-such-team", f"{key}.{name}", name=name[:40], hint=suggestion(name, names))


def _warn_of_unsized_groups(findings: Findings, line: Line, sizes: Mapping[str, int]) -> None:
    """Warn where a column names teams and not people, and nothing says how large they are."""
    sized = {*sizes, *(team["name"] for team in line.section.get("teams", ()) if "size" in team)}
    unsized = [team for team in line.teams if team.name not in sized and len(team.stations) > 1]
    for team in unsized:
        first = team.stations[0]
        key = station_key(first.place, "worker" if first.worker == team.name else "cleared_by")
        if (heading := findings.source.place_of(key).heading) and pattern("of-groups").search(heading):
            names = [other.name for other in unsized]
            findings.remark("teams-taken-as-one", key, names=names, sizes=f"{team.name}=2")


def _tell_workers_from_technicians(findings: Findings, line: Line) -> None:
    """Say who clears the stops, and warn of values for the technicians that may be meant for the workers."""
    workers = {station.worker for station in line.stations} - {None}
    if not workers or _TECHNICIANS in workers:
        return
    source = findings.source
    if line.crew.stations and "operators" not in line.section:
        findings.remark("technician-beside-workers", "line.operators")
    for section, key in (("line", "operators"), ("costs", "operator"), ("search", "max_operators")):
        place = source.place_of(f"{section}.{key}")
        is_labelled_so = bool(place.sheet and pattern("of-workers").search(place.heading or ""))
        is_idle = bool(place.setting) and not line.crew.stations
        if source.written(section, key) is not None and (is_labelled_so or is_idle):
            findings.add(note("operators-are-technicians", place))
