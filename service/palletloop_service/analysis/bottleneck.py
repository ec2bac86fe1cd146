"""Names what limits a simulated design: the station, the crew or the pallets, whichever gains most when
improved."""

import numpy as np

from ..model.line import Design, Line
from .estimates import Document
from .gains import gains

KINDS = ("station", "crew", "pallets")
CAUSES = ("cycle", "stops", "crew", "too_few_pallets", "too_many_pallets", "buffers", "changeovers", "rework")
_TIE = 0.75  # of the best gain; the estimates tell nothing finer
_OFTEN_IDLE = 0.15  # of its time; such a station's cycle cannot be said to limit the line


def bottleneck(line: Line, design: Design, shares: list[Document], started: float) -> Document:
    """Return what limits the design, and why.

    The line must have the design's machines. `started` is the number of parts that it starts a second.
    """
    found = gains(line, design, shares, started)
    by_station = np.max(list(found.stations.values()), axis=0).tolist()
    place = by_station.index(max(by_station))
    rivals = [("station", station["name"], gain) for station, gain in zip(shares, by_station, strict=True)]
    rivals += [("crew", "the crew", found.crew)]
    rivals += [("pallets", "the pallets", max(found.more_pallets, found.fewer_pallets))]
    (kind, _, most), *others = sorted(rivals, key=lambda rival: -rival[2])
    if kind == "station":
        cause = max(found.stations, key=lambda cause: found.stations[cause][place])
        if cause == "cycle" and shares[place]["blocked"] + shares[place]["starved"] > _OFTEN_IDLE:
            cause = "buffers"
        explanation = _station_explanations(line, place, shares[place])[cause]
    else:
        if kind == "crew":
            cause = "crew"
        elif found.more_pallets >= found.fewer_pallets:
            cause = "too_few_pallets"
        else:
            cause = "too_many_pallets"
        explanation = _line_explanations(design.crew(line), shares)[cause]
    return {
        "kind": kind,
        "ties": [name for _, name, gain in others if gain > 0 and gain >= _TIE * most],
        "station": shares[place]["name"],
        "index": place,
        "cause": cause,
        "explanation": explanation,
    }


def _station_explanations(line: Line, place: int, shares: Document) -> dict[str, str]:
    """Return a sentence for each cause that can make this station the bottleneck."""
    load, station = line.workloads[place], line.stations[place]
    shared = f", on {station.machines} machines," if station.machines > 1 else ""
    cycle = f"Its own {load.working / (load.cycles or 1):.4g} s cycle{shared}"
    busy = shares["moving"] + shares["working"]
    return {
        "cycle": f"{cycle} limits the throughput: it is moving or working {busy:.0%} of the time.",
        "buffers": f"{cycle} matters most, but delays at other stations reach it through the buffers: it is "
        f"blocked {shares['blocked']:.0%} and starved {shares['starved']:.0%} of the time.",
        "changeovers": f"Changing between products takes {shares['changeover']:.0%} of its time.",
        "rework": f"It sends {station.rework_probability:.0%} of its work to be done again.",
        "stops": f"Its own stops take {shares['clearing']:.0%} of its time, and waiting for a technician "
        f"{shares['waiting']:.0%}.",
    }


def _line_explanations(crew: int, shares: list[Document]) -> dict[str, str]:
    """Return a sentence for each cause that lies in no one station."""
    busy = sum(station["clearing"] * station["machines"] for station in shares) / crew
    waits = max(shares, key=lambda station: station["waiting"])
    busiest = min(shares, key=lambda station: station["blocked"] + station["starved"])
    return {
        "crew": f"One more technician would gain most: the crew is {busy:.0%} busy, and {waits['name']} "
        f"waits for it {waits['waiting']:.0%} of the time.",
        "too_few_pallets": f"There are too few pallets: even the busiest station, {busiest['name']}, is "
        f"starved {busiest['starved']:.0%} of the time.",
        "too_many_pallets": f"There are too many pallets for the ring: even the busiest station, "
        f"{busiest['name']}, is blocked {busiest['blocked']:.0%} of the time.",
    }
