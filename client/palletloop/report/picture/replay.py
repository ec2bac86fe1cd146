"""What replay.js needs: the paths, each machine's states, each pallet's journey and each person's."""

from collections import defaultdict
from dataclasses import dataclass

from ...domain.decisions import TEAMS
from ...domain.design import Design
from ...domain.documents import Document
from ...domain.line import Line, Station
from . import flow
from .drawing import Drawing, DrawnStation

_COLOURS = ("#1c2430", "#2fbf71", "#e255a1", "#ffd21f", "#19c3d6", "#9a6324")
_LEAST_BREADTH = 5  # from the belt's middle: a pallet in a narrow space is stretched across it, to be seen


@dataclass
class Visit:
    """A pallet sets off for a station, waits its `turn` there, and is worked on.

    It `brings` a product and is worked on as `product`; the two differ only where it is loaded, and None is
    an empty pallet. Times and the `machine` are None where they lie outside the trace.
    """

    station: int
    turn: int
    origin: int | None = None
    set_off: float | None = None
    taken: float | None = None  # from the buffer
    left: float | None = None
    machine: int | None = None
    brings: int | None = 0
    product: int | None = 0


def _product_colours(line: Line) -> list[str]:
    count = len(line.products) or 1
    further = (f"hsl({place * 137.5 % 360:.0f} 70% 50%)" for place in range(len(_COLOURS), count))
    return [*_COLOURS, *further][:count]


def _traced_stations(trace: Document) -> list[Document]:
    """Return what happened at each station: its first `pallets`, its `arrivals` and its machines' `spans`."""
    return list(trace["stations"])


def can_replay(trace: Document) -> bool:
    """Return whether the trace says where pallets go, which one in an older stored result does not."""
    return "arrivals" in _traced_stations(trace)[0]


def replay(trace: Document, line: Line, design: Design, drawing: Drawing) -> Document:
    """Return the data that replay.js reads.

    A station's `machines` and `levels`, a person and `made` are lists of steps: a time, and what holds from
    then on. A line with very large buffers, or traced in lots, `isFlow`: it has levels, and no journeys.
    """
    first, last = line.main_line[0], line.main_line[-1]
    scraps_last = last.probability("scrap")  # a trace cannot tell that from a product
    lot, followed = trace.get("lot", 1), journeys(trace, first.place)
    carrying = [station.place for station in line.stations if not station.feeds]
    is_flow = lot > 1 or any(map(drawing.plan.has_gauge, carrying))
    frames = flow.frame_times(trace) if is_flow else None
    stations = []
    for station, drawn, traced in zip(line.stations, drawing.stations, _traced_stations(trace), strict=True):
        spaces = design.buffers[station.place]
        shown = _paths(drawn) | {
            "spaces": spaces,
            "moveTime": station.keys.get("move_time", line.move_time),
            "isOnMainLine": station.is_on_main_line,
            "machines": _by_machine(traced["spans"], len(drawn.machines), frames),
        }
        if station.feeds or is_flow:
            counts = flow.levels(_stays(trace, station, followed), trace)
            levels = [[time, min(lot * count, spaces)] for time, count in counts]
            shown["levels"] = flow.sampled(levels, frames) if frames else levels
        stations.append(shown)
    made = _made(trace, line, followed)
    return {
        "start": trace["start"],
        "end": trace["end"],
        "moveTime": line.move_time,
        "stations": stations,
        "links": [[origin, target, path] for (origin, target), path in drawing.links.items()],
        "isRing": drawing.is_ring,
        "isFlow": is_flow,
        "isRough": lot > 1,
        "last": last.place,
        "made": flow.sampled(made, frames) if frames else made,
        "madeWords": "made or scrapped at the end" if scraps_last else "made",
        "colours": _product_colours(line),
        "journeys": []
        if is_flow
        else [[pallet, list(map(vars, visits))] for pallet, visits in followed.items()],
        "teams": _teams(trace, line, design),
        "personRadius": drawing.person_radius,
    }


def _paths(drawn: DrawnStation) -> Document:
    return {
        "buffer": drawn.buffer,
        "waysIn": drawn.ways_in,
        "waysOut": drawn.ways_out,
        "radii": [drawn.radius_in_buffer, drawn.radius_in_machine],
        "leastBreadth": min(_LEAST_BREADTH, 0.4 * drawn.machines[0].depth),
        "posts": [[round(post.x, 2), round(post.y, 2)] for post in drawn.posts],
    }


def _by_machine(spans: list[Document], count: int, frames: list[float] | None) -> list[list[flow.Step]]:
    machines: list[list[Document]] = [[] for _ in range(count)]
    for span in spans:
        machines[span["machine"]].append(span)
    if frames:
        return [flow.main_states(machine, frames) for machine in machines]
    keys = ("start", "state", "end", "pallet", "product")
    return [[[span[key] for key in keys] for span in machine] for machine in machines]


def _stays(trace: Document, station: Station, followed: dict[int, list[Visit]]) -> list[flow.Stay]:
    """Return when each pallet or part is in the station's buffer."""
    if station.feeds:
        stored = _traced_stations(trace)[station.place].get("stored", ())
        return [(part["start"], part["end"]) for part in stored]
    visits = [visit for journey in followed.values() for visit in journey if visit.station == station.place]
    return [(visit.set_off or trace["start"], _left_buffer(visit, trace)) for visit in visits]


def _left_buffer(visit: Visit, trace: Document) -> float:
    times: tuple[float | None, ...] = (visit.taken, visit.left, trace["end"])
    return next(time for time in times if time is not None)


def _made(trace: Document, line: Line, followed: dict[int, list[Visit]]) -> list[flow.Step]:
    """Return how many products have left the last station, from each time on."""
    times = []
    for visits in followed.values():
        for visit, following in zip(visits, [*visits[1:], None], strict=True):
            is_sent_on = following is None or line.stations[following.station].is_on_main_line
            is_product = visit.station == line.main_line[-1].place and visit.product is not None
            if is_product and is_sent_on and visit.left is not None:
                times.append(visit.left)
    lot = trace.get("lot", 1)
    return [[time, lot * count] for count, time in enumerate([trace["start"], *sorted(times)])]


def _teams(trace: Document, line: Line, design: Design) -> list[Document]:
    """Return each team's people: for each, its walks and its times at a machine, in order."""
    spans = {team["name"]: team["spans"] for team in trace.get("teams", ())}
    teams = []
    for place, (team, size) in enumerate(zip(line.teams, TEAMS.counts(line, design), strict=True)):
        people: list[list[flow.Step]] = [[] for _ in range(size)]
        for span in sorted(spans.get(team.name, ()), key=lambda span: span["start"]):
            people[span["worker"]].append(
                [span[key] for key in ("start", "state", "end", "station", "machine")]
            )
        if team.stations:
            teams.append({"place": place, "home": team.stations[0].place, "people": people})
    return teams


def journeys(trace: Document, first: int) -> dict[int, list[Visit]]:
    """Return each pallet's visits in order. `first` is the station that loads it."""
    unordered, spans = defaultdict(list), defaultdict(list)
    for station, traced in enumerate(_traced_stations(trace)):
        for turn, pallet in enumerate(traced["pallets"]):
            unordered[pallet].append(Visit(station, turn))
        for turn, arrival in enumerate(traced["arrivals"], len(traced["pallets"])):
            unordered[arrival["pallet"]].append(Visit(station, turn, arrival["origin"], arrival["time"]))
        for span in traced["spans"]:
            spans[span["pallet"], station].append(span)

    found = {pallet: _in_order(visits) for pallet, visits in unordered.items()}
    for pallet, visits in found.items():
        carried: int | None = 0
        for visit, following in zip(visits, [*visits[1:], None], strict=True):
            since = trace["start"] if visit.set_off is None else visit.set_off
            until = following.set_off if following else trace["end"]
            worked = [span for span in spans[pallet, visit.station] if since <= span["start"] < until]
            if following:
                visit.left = following.set_off
            elif worked and worked[-1]["end"] < trace["end"]:  # it leaves an open line
                visit.left = worked[-1]["end"]
            brought = carried
            if worked:
                visit.machine, carried = worked[0]["machine"], worked[0]["product"]
                visit.taken = worked[0]["start"]
            elif following:  # only an empty pallet passes a station in no time
                carried = None
            is_loaded = visit.station == first and visit.origin is not None
            visit.brings, visit.product = brought if is_loaded else carried, carried
    return found


def _in_order(visits: list[Visit]) -> list[Visit]:
    """Return the visits chained by their origins, as an empty pallet may pass several stations at once."""
    waiting = sorted(visits, key=lambda visit: (visit.origin is not None, visit.set_off or 0))
    ordered = [waiting.pop(0)]
    while waiting:
        following = next(at for at, visit in enumerate(waiting) if visit.origin == ordered[-1].station)
        ordered.append(waiting.pop(following))
    return ordered
