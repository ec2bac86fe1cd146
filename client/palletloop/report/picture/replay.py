"""What replay.js needs: the paths, each machine's states, and each pallet's journey."""

from collections import defaultdict
from dataclasses import dataclass

from ...domain.documents import Document
from ...domain.line import Line
from .drawing import Drawing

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


def replay(trace: Document, line: Line, drawing: Drawing) -> Document:
    """Return the data that replay.js reads."""
    first, last = line.main_line[0], line.main_line[-1]
    scraps_last = last.probability("scrap")  # a trace cannot tell that from a product
    stations = [
        {
            "spaces": len(drawn.spaces),
            "buffer": drawn.buffer,
            "waysIn": drawn.ways_in,
            "waysOut": drawn.ways_out,
            "radii": [drawn.radius_in_buffer, drawn.radius_in_machine],
            "leastBreadth": min(_LEAST_BREADTH, 0.4 * drawn.machines[0].depth),
            "moveTime": station.keys.get("move_time", line.move_time),
            "isOnMainLine": station.is_on_main_line,
            "machines": _by_machine(traced["spans"], len(drawn.machines)),
        }
        for station, drawn, traced in zip(
            line.stations, drawing.stations, _traced_stations(trace), strict=True
        )
    ]
    return {
        "start": trace["start"],
        "end": trace["end"],
        "moveTime": line.move_time,
        "stations": stations,
        "links": [[origin, target, path] for (origin, target), path in drawing.links.items()],
        "isRing": not line.is_open,
        "last": last.place,
        "madeWords": "made or scrapped at the end" if scraps_last else "made",
        "colours": _product_colours(line),
        "journeys": [
            [pallet, [vars(visit) for visit in visits]]
            for pallet, visits in journeys(trace, first.place).items()
        ],
    }


def _by_machine(spans: list[Document], count: int) -> list[list[list[object]]]:
    machines: list[list[list[object]]] = [[] for _ in range(count)]
    for span in spans:
        machines[span["machine"]].append(
            [span[key] for key in ("start", "end", "state", "pallet", "product")]
        )
    return machines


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
