"""Says where a design's time goes, for /simulate."""

import numpy as np

from ..engines import tally
from ..engines.jit import Floats
from ..model.line import Design, Line, Run
from ..model.staffing import by_team, has_feeders_or_teams, head_counts
from .bottleneck import bottleneck
from .estimates import Document
from .gains import Usage
from .records import Records
from .variance_shares import variance_shares

_EVENTS = {"stops": tally.STOPS, "scrapped": tally.SCRAPPED, "reworked": tally.REWORKED}


def performance(line: Line, design: Design, run: Run, records: Records) -> Document:
    """Return the statistics of a design's records. The line must have the design's machines."""
    warmup, length = run.marks
    means = records.table.mean(axis=0, dtype=np.float64)
    measured = records.rates(line, design, run)
    rates = measured.documents()[0] | variance_shares(line, run, measured)
    rate = rates["production_rate"]["mean"]
    of_assemblies = [station.feeds is None for station in line.stations]
    scrap_rate = float(means[tally.SCRAPPED, of_assemblies].sum()) / (run.length - run.warmup)
    started = rate + scrap_rate
    at_once = means / (length - warmup)  # each field of ticks, as the mean number of machines or people in it
    usage = _usage(line, design, at_once, started)
    found = {
        "bottleneck": bottleneck(line, design, usage),
        "stations": _stations(line, usage, means),
        "buffers": _buffers(line, design, at_once[tally.CONTENT].tolist()),
        "crew_utilisation": float(usage.utilisation[-1]),
        "lap_time": design.pallets / started if started and not line.is_open else None,  # Little's law
        "line_yield": rate / started if started else None,
        "scrap_rate": scrap_rate,
    }
    if has_feeders_or_teams(line):
        found["teams"] = [
            {
                "name": team.name,
                "size": size,
                "utilisation": float(usage.utilisation[place]),
                "walking": float(usage.walking[place]),
            }
            for place, (team, size) in enumerate(zip(line.teams, design.team_sizes(line), strict=True))
        ]
    return rates | found


def _usage(line: Line, design: Design, at_once: Floats, started: float) -> Usage:
    shares = {name: at_once[tally.TIMES + state] / line.machines for state, name in tally.STATE_NAMES.items()}
    clearing = at_once[tally.TIMES + tally.CLEARING]
    busy = by_team(line, at_cycles=at_once[tally.ATTENDED], at_stops=clearing + at_once[tally.CLEAR_WALK])
    walking = by_team(line, at_cycles=at_once[tally.WORK_WALK], at_stops=at_once[tally.CLEAR_WALK])
    people = head_counts(line, design)
    return Usage(shares, utilisation=busy / people, walking=walking / people, started=started)


def _stations(line: Line, usage: Usage, means: Floats) -> list[Document]:
    states = tally.STATE_NAMES.values() if has_feeders_or_teams(line) else tally.STATES
    return [
        {
            "name": station.name,
            **{state: float(usage.shares[state][place]) for state in states},
            "machines": station.machines,
            **{event: float(means[field, place]) for event, field in _EVENTS.items()},
        }
        for place, station in enumerate(line.stations)
    ]


def _buffers(line: Line, design: Design, contents: list[float]) -> list[Document]:
    buffers: list[Document] = [
        {"station": station.name, "spaces": spaces, "mean_content": content}
        for station, spaces, content in zip(line.stations, design.buffers, contents, strict=True)
    ]
    if has_feeders_or_teams(line):
        for place, buffer in enumerate(buffers):
            before, after = _ends(line, place)
            buffer["from"] = None if before is None else line.stations[before].name
            if before is None:  # a new part that waits there for a feeder is not on the line yet
                buffer["mean_content"] = 0.0
            buffer["to"] = line.stations[after].name
    return buffers


def _ends(line: Line, place: int) -> tuple[int | None, int]:
    """Return the stations before and after a station's buffer. Where a loop rejoins, the main line counts."""
    routing, consumer = line.routing, line.stations[place].feeds
    if consumer is not None:
        return place, consumer
    if place in routing.repair:
        return routing.repair.index(place), place
    senders = routing.main if place in routing.main else range(len(line.stations))
    return next((sender for sender in senders if routing.next[sender] == place), None), place
