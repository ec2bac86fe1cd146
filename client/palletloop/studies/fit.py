"""Fits a line's stops to a downtime log, and sets its throughput beside the plant's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..domain.check import Check
from ..domain.decisions import TEAMS
from ..domain.documents import Document
from ..domain.errors import InvalidScenario, RequestRefused, ScenarioError
from ..domain.fit import Fit, Log, StationFit
from ..domain.formats import with_rates_as_given
from ..domain.line import Line, Station, Team
from ..domain.notes import Note, Place, messages
from ..domain.scenario import Scenario
from ..domain.wording import note, settings_renamed
from ..inputs.logs.choices import LogChoices, Production
from ..inputs.scenario import ScenarioLike, check_scenario
from ..remote.connection import Connection
from .plant import with_logged_rate
from .stops.log import errors_in_log, read_log

# The plain names are the log's.
_LINE_SETTINGS = {name: f"line_{name}" for name in ("sheet", "encoding", "columns", "reading")}
_STOP_KEYS = ("jam_probability", "clear_time", "mtbf", "repair_time")
_CODES_IF_LEFT_OUT = {"jam_probability": "jams-left-out", "mtbf": "breakdowns-left-out"}
_MOST_DURATIONS, _MOST_IN_ALL = 5000, 100_000  # in a request
_GROUP_WIDTH = 0.02  # of a duration
_MOST_OPERATORS = 200  # the service's limit
_LEAST_DIFFERENCE = 0.02


def check_line(line: ScenarioLike, options: Document) -> Check:
    """Return how the line is read, with its settings named as `fit` takes them."""
    with settings_renamed(**_LINE_SETTINGS):
        check = check_scenario(line, options)
    notes = [
        replace(said, setting=_LINE_SETTINGS.get(said.setting or "", said.setting)) for said in check.notes
    ]
    return replace(check, notes=tuple(notes))


@with_rates_as_given
def fit(
    connection: Connection, file: object, line: Check, production: Production, choices: LogChoices
) -> Fit:
    """Return the line with the stops that the log in `file` shows, or raise all errors together."""
    _refuse_errors(connection, file, line, production, choices)
    scenario, made, seconds = line.require(), production.made, production.seconds
    machines, design = _present_machines(scenario), scenario.design
    crew = (design and design.operators) or scenario.typed_line.crew.size
    log = read_log(file, scenario.typed_line.names, machines, crew, choices, _clearing_teams(scenario))
    answer = _ask(connection, scenario, log, made)
    stations = tuple(map(StationFit.from_dict, answer["stations"]))
    if choices.station:
        stations = tuple(_of_one_station(scenario.typed_line, stations))
    in_their_care = sum(machines[one.place] for one in scenario.typed_line.stations if not one.cleared_by)
    fitted = _with_stops(scenario, stations, log, min(log.crew or in_their_care, _MOST_OPERATORS), crew)
    notes = [*_about_time(log, made, seconds, answer["least_time"]), *line.notes, *log.all_notes]
    notes += [*_about_crew(log, crew), *_about_stations(scenario.typed_line, stations, choices.station)]
    plant_rate = made / seconds if seconds else None
    facts, rate = connection.describe(fitted, fitted.design), None
    if design:
        fitted, rate, alarms = with_logged_rate(connection, fitted, plant_rate)
        notes = [*alarms, *notes]
    elif plant_rate:
        notes.append(note("no-design-to-compare", plant=plant_rate, capacity=facts.capacity.rate))
    return Fit(fitted, made, stations, log, rate, warnings=messages(notes), all_notes=tuple(notes))


def _refuse_errors(
    connection: Connection, file: object, line: Check, production: Production, choices: LogChoices
) -> None:
    """If the line or the production is wrong, raise that together with all that is wrong with the log."""
    line_errors, scenario = line.errors, line.scenario
    if scenario and not line_errors:
        try:
            connection.describe(scenario, scenario.design)
        except RequestRefused as refusal:
            if not refusal.errors:
                raise
            line_errors = refusal.notes
    if not (line_errors or production.errors):
        return
    if scenario:
        names, machines = scenario.typed_line.names, _present_machines(scenario)
    else:
        names = _names_read(line)
        machines = (2,) * len(names)  # any station may have several, so "Press A" is no error yet
    errors = (*line_errors, *production.errors, *errors_in_log(file, names, machines, choices))
    if line_errors:
        raise InvalidScenario(errors)
    raise ScenarioError(*errors)


def _present_machines(scenario: Scenario) -> Sequence[int]:
    return scenario.machines or scenario.typed_line.machines


def _clearing_teams(scenario: Scenario) -> list[Team]:
    """Return the teams that clear stops, at their present sizes and with the stations where they do."""
    line, teams = scenario.typed_line, []
    for team, size in zip(line.teams, TEAMS.counts(line, scenario.design), strict=True):
        if stations := tuple(station for station in team.stations if station.cleared_by == team.name):
            teams.append(team._replace(size=size, stations=stations))
    return teams


def _names_read(line: Check) -> list[str]:
    """Return the stations' names in a line that has errors, or none unless all could be read."""
    section = line.sections.get("line", {})
    if "stations" not in section:
        return []
    stations = Line(section).stations
    if all("name" in station.keys for station in stations):
        return [station.name for station in stations]
    return []


def _ask(connection: Connection, scenario: Scenario, log: Log, made: float) -> Document:
    most = min(_MOST_DURATIONS, _MOST_IN_ALL // len(log.durations))
    stops = [_tally(np.array(durations), most) for durations in log.durations]
    body = {"line": scenario.line, "made": made, "stops": stops, "resolution": log.resolution}
    try:
        return connection.dispatcher.transport.send("/fit", body)
    except RequestRefused as refusal:
        if problem := dict(refusal.errors).get("made"):
            raise ScenarioError(note("made-too-few", Place(setting="made"), problem=problem)) from None
        raise


def _tally(durations: np.ndarray, most: int) -> Document:
    """Return each duration once, with its count. Where there are too many, those within 2% go as one."""
    if not durations.any():
        return {"durations": []}
    values, counts = np.unique(durations, return_counts=True)
    if len(values) > most:
        groups = np.unique(np.log(values.clip(1e-6)) // _GROUP_WIDTH, return_inverse=True)[1]
        totals, counts = np.bincount(groups, values * counts), np.bincount(groups, counts).astype(int)
        values = (totals / counts).round(3)
    return {"durations": values.tolist(), "counts": counts.tolist()}


def _of_one_station(line: Line, stations: tuple[StationFit, ...]) -> Iterator[StationFit]:
    """Yield the fits, with the stops as they were given at the stations that the log is not about."""
    of_line = line.section.get("uncertainty", 0)
    for station, fitted in zip(line.stations, stations, strict=True):
        if fitted.stops:
            yield fitted
            continue
        given = station.keys.get("uncertainty", of_line)
        uncertainty = dict.fromkeys(("stops", "duration"), given)
        if isinstance(given, dict):
            uncertainty = {key: given.get(key, of_line) for key in uncertainty}
        yield replace(fitted, basis="given", keys={"uncertainty": uncertainty})


def _with_stops(
    scenario: Scenario, stations: tuple[StationFit, ...], log: Log, crew: int, given_crew: int
) -> Scenario:
    """Return the scenario with the fitted stops, and with the `crew` if that is larger than the given one."""
    sections = scenario.to_dict()
    changed = map(_with_fitted_keys, scenario.typed_line.stations, stations)
    line = sections["line"] = scenario.typed_line.with_stations(changed).section
    line.pop("uncertainty", None)  # each station now has one
    if crew > given_crew:
        line["operators"] = crew
        sections.get("design", {}).pop("operators", None)
    if crew > given_crew or log.crew is None:  # a smaller crew would add waits that the log does not bear out
        for key in ("min_operators", "max_operators"):
            sections.get("search", {}).pop(key, None)
    return scenario.with_sections(**sections)


def _with_fitted_keys(station: Station, fitted: StationFit) -> Station:
    if fitted.basis == "given":
        return station.changed(**fitted.keys)
    kept = {key: value for key, value in station.keys.items() if key not in _STOP_KEYS}
    return Station(station.place, kept | fitted.keys)


def _about_crew(log: Log, given: int) -> Iterator[Note]:
    if log.crew is None:
        yield note("log-without-times", Place(file=log.name))
    elif log.crew > given:
        yield note("log-shows-larger-crew", Place(file=log.name), crew=log.crew, given=given)


def _about_stations(line: Line, stations: tuple[StationFit, ...], only: str | None) -> Iterator[Note]:
    for basis, code in (("assumed", "stops-assumed"), ("given", "stops-kept-as-given")):
        if names := [fitted.name for fitted in stations if fitted.basis == basis]:
            yield note("log-of-one-station" if only else code, stations=names)
    for key, code in _CODES_IF_LEFT_OUT.items():
        lacking = [
            fitted.name
            for station, fitted in zip(line.stations, stations, strict=True)
            if station.keys.get(key) and fitted.basis != "given" and not (fitted.stops and key in fitted.keys)
        ]
        if lacking:
            yield note(code, stations=lacking)


def _about_time(log: Log, made: float, seconds: float | None, least_time: float) -> Iterator[Note]:
    period = None
    if log.period:
        first_day, last_day = log.period
        period = ((last_day - first_day).days + 1) * 86_400
    covered = seconds or period
    if covered and least_time > covered * (1 + _LEAST_DIFFERENCE):
        yield note("made-beyond-capacity", needed=least_time, made=made, covered=covered)
    elif seconds and period and seconds > period:
        yield note("hours-beyond-log", Place(setting="hours"), hours=seconds, period=period)
