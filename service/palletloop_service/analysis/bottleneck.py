"""Names what limits a simulated design: the station, the crew, the team or the pallets, whichever gains most
when improved."""

from typing import NamedTuple

import numpy as np

from ..model.line import Design, Line
from ..model.station import OPERATORS
from .estimates import Document
from .gains import Usage, gains

KINDS = ("station", "crew", "pallets", "team")
CAUSES = (
    *("cycle", "stops", "crew", "too_few_pallets", "too_many_pallets"),
    *("buffers", "changeovers", "rework", "team"),
)
_TIE = 0.75  # of the best gain; the estimates tell nothing finer
_OFTEN_IDLE = 0.15  # of its time; such a station's cycle cannot be said to limit the line


class _Rival(NamedTuple):
    kind: str
    name: str
    gain: float


def bottleneck(line: Line, design: Design, usage: Usage) -> Document:
    """Return what limits the design, and why. The line must have the design's machines."""
    found = gains(line, design, usage)
    by_station = np.max(list(found.stations.values()), axis=0).tolist()
    place = by_station.index(max(by_station))
    *of_teams, of_crew = found.people
    rivals = [
        *(
            _Rival("station", station.name, gain)
            for station, gain in zip(line.stations, by_station, strict=True)
        ),
        _Rival("crew", "the crew", of_crew),
        _Rival("pallets", "the pallets", max(found.more_pallets, found.fewer_pallets)),
        *(_Rival("team", team.name, gain) for team, gain in zip(line.teams, of_teams, strict=True)),
    ]
    best, *others = sorted(rivals, key=lambda rival: -rival.gain)
    answer = {
        "kind": best.kind,
        "ties": [rival.name for rival in others if rival.gain > 0 and rival.gain >= _TIE * best.gain],
        "station": line.stations[place].name,
        "index": place,
    }
    if best.kind == "team":
        return answer | {"team": best.name, "cause": "team", "explanation": _of_team(line, best.name, usage)}
    if best.kind == "crew":
        return answer | {"cause": "crew", "explanation": _of_team(line, OPERATORS, usage)}
    if best.kind == "pallets":
        cause = "too_few_pallets" if found.more_pallets >= found.fewer_pallets else "too_many_pallets"
        return answer | {"cause": cause, "explanation": _of_pallets(line, usage)[cause]}
    cause = max(found.stations, key=lambda cause: found.stations[cause][place])
    if cause == "cycle" and _idle(usage)[place] > _OFTEN_IDLE:
        cause = "buffers"
    return answer | {"cause": cause, "explanation": _of_station(line, place, usage, cause)}


def _idle(usage: Usage) -> list[float]:
    """Return the share of each station's time that it loses to the others."""
    return list(usage.shares["blocked"] + usage.shares["starved"] + usage.shares["waiting_for_parts"])


def _of_station(line: Line, place: int, usage: Usage, cause: str) -> str:
    """Return why this station is the bottleneck, and for a feeder, how the line feels that."""
    load, station = line.workloads[place], line.stations[place]
    shares = {state: by_station[place] for state, by_station in usage.shares.items()}
    shared = f", on {station.machines} machines," if station.machines > 1 else ""
    cycle = f"Its own {load.working / (load.cycles or 1):.4g} s cycle{shared}"
    busy = shares["moving"] + shares["working"]
    idle = f"blocked {shares['blocked']:.0%} and starved {shares['starved']:.0%} of the time"
    if line.routing.fed_by[place]:
        idle += f", and waits for parts {shares['waiting_for_parts']:.0%}"
    clearer = "a technician" if station.cleared_by == OPERATORS else station.cleared_by
    explanation = {
        "cycle": f"{cycle} limits the throughput: it is moving or working {busy:.0%} of the time.",
        "buffers": f"{cycle} matters most, but delays at other stations reach it through the buffers: it is "
        f"{idle}.",
        "changeovers": f"Changing between products takes {shares['changeover']:.0%} of its time.",
        "rework": f"It sends {station.rework_probability:.0%} of its work to be done again.",
        "stops": f"Its own stops take {shares['clearing']:.0%} of its time, and waiting for {clearer} "
        f"{shares['waiting']:.0%}.",
    }[cause]
    if station.feeds is None:
        return explanation
    consumer, waits = line.stations[station.feeds].name, usage.shares["waiting_for_parts"][station.feeds]
    if station.quantity > 1:
        consumer += f" with {station.quantity} parts a piece"
    return f"{explanation} It feeds {consumer}, which waits for parts {waits:.0%} of the time."


def _of_team(line: Line, name: str, usage: Usage) -> str:
    """Return why a team or the crew is the bottleneck."""
    waits = usage.shares["waiting"] * [station.cleared_by == name for station in line.stations]
    waits += usage.shares["waiting_for_worker"] * [station.worker == name for station in line.stations]
    longest = f"{line.stations[waits.argmax()].name} waits for it {waits.max():.0%} of the time."
    place = line.team_places[name]
    busy = f"{usage.utilisation[place]:.0%} busy"
    if name == OPERATORS:
        return f"One more technician would gain most: the crew is {busy}, and {longest}"
    if usage.walking[place]:
        busy += f", with {usage.walking[place]:.0%} of its time spent walking"
    return f"One more person in {name} would gain most: the team is {busy}, and {longest}"


def _of_pallets(line: Line, usage: Usage) -> dict[str, str]:
    """Return a sentence for each way in which the pallets can be the bottleneck."""
    with_pallets = [place for place, station in enumerate(line.stations) if station.feeds is None]
    place = min(with_pallets, key=_idle(usage).__getitem__)
    busiest = f"even the busiest station, {line.stations[place].name},"
    return {
        "too_few_pallets": f"There are too few pallets: {busiest} is starved "
        f"{usage.shares['starved'][place]:.0%} of the time.",
        "too_many_pallets": f"There are too many pallets for the ring: {busiest} is blocked "
        f"{usage.shares['blocked'][place]:.0%} of the time.",
    }
