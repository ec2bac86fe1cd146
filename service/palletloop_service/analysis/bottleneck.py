"""Names what limits a simulated design: the station, the crew or the pallets, whichever gains most when
improved."""

import numpy as np

from ..model.line import Design, Line
from .estimates import Document
from .gains import gains

KINDS = ("station", "crew", "pallets")
CAUSES = ("cycle", "stops", "crew", "too_few_pallets", "too_many_pallets", "buffers", "changeovers", "rework")
_TIE = 0.75  # of the best gain; the estimates tell nothing finer
_OFTEN_IDLE = 0.15  # of its time; such a station's cycle cannot be said to set the pace


def bottleneck(line: Line, design: Design, shares: list[Document], started: float) -> Document:
    """The line has the design's machines, and `started` parts a second."""
    found = gains(line, design, shares, started)
    by_station = np.max(list(found.stations.values()), axis=0).tolist()
    place = by_station.index(max(by_station))
    rivals = [("station", own["name"], gain) for own, gain in zip(shares, by_station, strict=True)]
    rivals += [("crew", "the crew", found.crew)]
    rivals += [("pallets", "the pallets", max(found.more_pallets, found.fewer_pallets))]
    (kind, _, most), *others = sorted(rivals, key=lambda rival: -rival[2])
    if kind == "station":
        cause = max(found.stations, key=lambda cause: found.stations[cause][place])
        if cause == "cycle" and shares[place]["blocked"] + shares[place]["starved"] > _OFTEN_IDLE:
            cause = "buffers"
        explanation = _of_station(line, place, shares[place])[cause]
    else:
        pallets = "too_few_pallets" if found.more_pallets >= found.fewer_pallets else "too_many_pallets"
        cause = "crew" if kind == "crew" else pallets
        explanation = _of_line(design.crew(line), shares)[cause]
    return {
        "kind": kind,
        "ties": [name for _, name, gain in others if gain > 0 and gain >= _TIE * most],
        "station": shares[place]["name"],
        "index": place,
        "cause": cause,
        "explanation": explanation,
    }


def _of_station(line: Line, place: int, own: Document) -> dict[str, str]:
    load, station = line.workloads[place], line.stations[place]
    shared = f", on {station.machines} machines," if station.machines > 1 else ""
    cycle = f"Its own {load.working / (load.cycles or 1):.4g} s cycle{shared}"
    return {
        "cycle": f"{cycle} sets the pace: it is moving or working {own['moving'] + own['working']:.0%} of "
        "the time.",
        "buffers": f"{cycle} matters most, but delays at other stations reach it through the buffers: it is "
        f"blocked {own['blocked']:.0%} and starved {own['starved']:.0%} of the time.",
        "changeovers": f"Changing between products takes {own['changeover']:.0%} of its time.",
        "rework": f"It sends {station.rework_probability:.0%} of its work to be done again.",
        "stops": f"Its own stops take {own['clearing']:.0%} of its time, and waiting for an operator "
        f"{own['waiting']:.0%}.",
    }


def _of_line(crew: int, shares: list[Document]) -> dict[str, str]:
    busy = sum(own["clearing"] * own["machines"] for own in shares) / crew
    waits = max(shares, key=lambda own: own["waiting"])
    busiest = min(shares, key=lambda own: own["blocked"] + own["starved"])
    return {
        "crew": f"One more operator would gain most: the crew is {busy:.0%} busy, and {waits['name']} waits "
        f"for it {waits['waiting']:.0%} of the time.",
        "too_few_pallets": f"There are too few pallets: even the busiest station, {busiest['name']}, is "
        f"starved {busiest['starved']:.0%} of the time.",
        "too_many_pallets": f"There are too many pallets for the ring: even the busiest station, "
        f"{busiest['name']}, is blocked {busiest['blocked']:.0%} of the time.",
    }
