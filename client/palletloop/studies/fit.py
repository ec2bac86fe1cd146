"""Fits a line's stops to a downtime log, and sets its rate beside the plant's."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..domain.description import Description
from ..domain.documents import Document
from ..domain.errors import RequestRefused, ScenarioError
from ..domain.fit import Fit, Log, RateCheck, StationFit, lasting
from ..domain.formats import per_hour
from ..domain.scenario import Scenario
from ..inputs.logs.choices import LogChoices
from ..inputs.logs.reader import read_log
from ..remote.connection import Connection
from ..search.budget import LONGEST_RUN
from .description import present_machines

_STOP_KEYS = ("jam_probability", "clear_time", "mtbf", "repair_time")
_KINDS = (
    ("jam_probability", "jams", "short stops go unlogged"),
    ("mtbf", "breakdowns", "the log is too short to have seen one"),
)
_MOST_DURATIONS, _MOST_IN_ALL = 5000, 100_000  # in a request
_GROUP_WIDTH = 0.02  # of a duration
_MOST_OPERATORS = 200  # the service's limit
_PLANTS = 128
_WORK = 4e8  # for the check: a second or two
_LOGS_PER_PLANT = 8  # a run this much longer than the log adds little luck of its own to the range
_LEAST_DIFFERENCE = 0.02


def fit(
    connection: Connection,
    path: Path,
    scenario: Scenario,
    made: float,
    seconds: float | None,
    choices: LogChoices,
) -> Fit:
    """`seconds` is the production time that the log covers."""
    machines, design = present_machines(scenario), scenario.design
    crew = (design and design.operators) or scenario.line.get("operators", 1)
    connection.describe(scenario, design)  # a fault of the line is named before a long log is read
    log = read_log(path, scenario.station_names, machines, crew, choices)
    answer = _ask(connection, scenario, log, made)
    stations = tuple(map(StationFit.from_dict, answer["stations"]))
    fitted = _with_stops(scenario, stations, log, min(log.crew or sum(machines), _MOST_OPERATORS), crew)
    notes = [*_about_time(log, made, seconds, answer["least_time"]), *scenario.notes, *log.notes]
    notes += [*_about_crew(log, crew), *_about_stations(scenario, stations)]
    plant, facts = made / seconds if seconds else None, connection.describe(fitted, fitted.design)
    rate = _rate(connection, fitted, facts, made, plant) if design else None
    if plant and not design:
        notes.append(
            f"The plant made {per_hour(plant)}, and no design of the fitted line makes more than "
            f"{per_hour(facts.capacity.rate)}. To compare the two, give the present --buffers and --pallets."
        )
    return Fit(fitted, made, stations, log, rate, (*_about_rate(rate), *notes))


def _ask(connection: Connection, scenario: Scenario, log: Log, made: float) -> Document:
    most = min(_MOST_DURATIONS, _MOST_IN_ALL // len(log.durations))
    stops = [_tally(np.array(durations), most) for durations in log.durations]
    body = {"line": scenario.line, "made": made, "stops": stops, "resolution": log.resolution}
    try:
        return connection.dispatcher.transport.send("/fit", body)
    except RequestRefused as refusal:
        if cause := dict(refusal.errors).get("made"):
            raise ScenarioError(f"--made: {cause}") from None
        raise


def _tally(durations: np.ndarray, most: int) -> Document:
    """Each duration once, with its count. Where there are too many, those within 2% go as their mean."""
    if not durations.any():
        return {"durations": []}
    values, counts = np.unique(durations, return_counts=True)
    if len(values) > most:
        groups = np.unique(np.log(values.clip(1e-6)) // _GROUP_WIDTH, return_inverse=True)[1]
        totals, counts = np.bincount(groups, values * counts), np.bincount(groups, counts).astype(int)
        values = (totals / counts).round(3)
    return {"durations": values.tolist(), "counts": counts.tolist()}


def _with_stops(
    scenario: Scenario, stations: tuple[StationFit, ...], log: Log, crew: int, given_crew: int
) -> Scenario:
    sections = scenario.to_dict()
    line = sections["line"]
    line.pop("uncertainty", None)  # each station now has its own
    for row, station in zip(line["stations"], stations, strict=True):
        for key in _STOP_KEYS if station.basis != "given" else ():
            row.pop(key, None)
        row |= station.keys
    if crew > given_crew:
        line["operators"] = crew
        sections.get("design", {}).pop("operators", None)
    if crew > given_crew or log.crew is None:  # a smaller crew would add waits that the log does not bear out
        for key in ("min_operators", "max_operators"):
            sections.get("search", {}).pop(key, None)
    return scenario.with_sections(**sections)


def _about_crew(log: Log, given: int) -> Iterator[str]:
    if log.crew is None:
        yield (
            "The log has no times of day, so overlaps were not merged and each stop keeps its wait for an "
            "operator. So as not to count that twice, the fitted line has an operator for every machine, and "
            "its crew is not one to price or to choose."
        )
    elif log.crew > given:
        yield (
            f"The log shows {log.crew} stops being cleared at once, so the fitted line has {log.crew} "
            f"operators where the scenario has {given}, and a search keeps that crew."
        )


def _about_stations(scenario: Scenario, stations: tuple[StationFit, ...]) -> Iterator[str]:
    if names := ", ".join(own.name for own in stations if own.basis == "assumed"):
        yield (
            f"No stop is logged at {names}. That is no proof of none: one stop in such a log is assumed, as "
            "long as the line's mean stop, and both are uncertain by 100%."
        )
    if names := ", ".join(own.name for own in stations if own.basis == "given"):
        yield f"No stop is logged at {names}. The scenario's own stops stand there, uncertain by 100%."
    for key, kind, cause in _KINDS:
        lacking = [
            own.name
            for row, own in zip(scenario.line["stations"], stations, strict=True)
            if row.get(key) and own.basis != "given" and not (own.stops and key in own.keys)
        ]
        if lacking:
            yield (
                f"The scenario's {kind} at {', '.join(lacking)} were left out, as the log does not show "
                f"them. If {cause}, copy them into the fitted scenario."
            )


def _about_time(log: Log, made: float, seconds: float | None, least_time: float) -> Iterator[str]:
    period = log.period and ((log.period[1] - log.period[0]).days + 1) * 86_400
    if (available := seconds or period) and least_time > available * (1 + _LEAST_DIFFERENCE):
        yield (
            f"Even with no stops the line needs {lasting(least_time)} to make {made:,.0f}, but the log "
            f"covers {lasting(available)}: check --made and the cycle times."
        )
    elif seconds and period and seconds > period:
        yield f"--hours gives {lasting(seconds)}, but the log's dates span only {lasting(period)}."


def _rate(
    connection: Connection, fitted: Scenario, facts: Description, made: float, plant: float | None
) -> RateCheck:
    products = min(_LOGS_PER_PLANT * made, _WORK / _PLANTS / facts.work_per_product)
    measured = min(products / facts.capacity.rate, LONGEST_RUN / 2)
    warmup = min(facts.suggested_run.warmup, measured / 4)
    run = {"length": warmup + measured, "warmup": warmup, "replications": _PLANTS, "seed": facts.run.seed}
    plants = connection.simulate(fitted.with_sections(run=run), engine="compiled")
    model, percentiles = plants.production_rate.mean, plants.document["rate_percentiles"]
    low, high = percentiles["p5"], percentiles["p95"]
    # The model has the very stops that the plant had, so the two should be closer than the range is wide.
    allowed = max(_LEAST_DIFFERENCE * model, (high - low) / 4)
    return RateCheck(model, low, high, plant, abs(plant - model) > allowed if plant else None)


def _about_rate(rate: RateCheck | None) -> Iterator[str]:
    if not (rate and rate.plant and rate.differs):
        return
    if rate.model > rate.plant:
        side, causes = (
            "faster",
            "slow cycles, stops that were never logged, or planned stops counted in --hours",
        )
    else:
        side, causes = (
            "slower",
            "cycle times that are too long, or planned stops and hours off logged as stops",
        )
    yield (
        f"The model is {abs(rate.model / rate.plant - 1):.1%} {side} than the plant, so do not buy on its "
        f"advice yet. Check --made, --hours and the present design, and look for {causes}."
    )
