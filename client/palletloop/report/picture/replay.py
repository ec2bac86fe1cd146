"""What replay.js needs: the paths, each machine's states, and each pallet's journey."""

from collections import defaultdict
from dataclasses import dataclass

from ...domain.documents import Document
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


def product_colours(line: Document) -> list[str]:
    count = len(line.get("products", ())) or 1
    further = (f"hsl({place * 137.5 % 360:.0f} 70% 50%)" for place in range(len(_COLOURS), count))
    return [*_COLOURS, *further][:count]


def can_replay(trace: Document) -> bool:
    """A trace that was stored before lines had parallel machines does not say where pallets go."""
    return "arrivals" in trace["stations"][0]


def replay(trace: Document, line: Document, drawing: Drawing) -> Document:
    last = drawing.plan.main[-1]
    scraps_last = line["stations"][last].get("scrap_probability")  # a trace cannot tell that from a product
    stations = [
        {
            "spaces": len(drawn.spaces),
            "buffer": drawn.buffer,
            "waysIn": drawn.ways_in,
            "waysOut": drawn.ways_out,
            "radii": [drawn.radius_in_buffer, drawn.radius_in_machine],
            "leastBreadth": min(_LEAST_BREADTH, 0.4 * drawn.machines[0].depth),
            "moveTime": given.get("move_time", line["move_time"]),
            "isOnMainLine": not drawing.is_side(place),
            "machines": _by_machine(traced["spans"], len(drawn.machines)),
        }
        for place, (drawn, given, traced) in enumerate(
            zip(drawing.stations, line["stations"], trace["stations"], strict=True)
        )
    ]
    return {
        "start": trace["start"],
        "end": trace["end"],
        "moveTime": line["move_time"],
        "stations": stations,
        "links": [[origin, target, path] for (origin, target), path in drawing.links.items()],
        "isRing": not drawing.plan.is_open,
        "last": last,
        "madeWords": "made or scrapped at the end" if scraps_last else "made",
        "colours": product_colours(line),
        "journeys": [
            [pallet, [vars(visit) for visit in visits]]
            for pallet, visits in journeys(trace, drawing.plan.main[0]).items()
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
    """Each pallet's visits in order. `first` is the station that loads it."""
    unordered, spans = defaultdict(list), defaultdict(list)
    for station, own in enumerate(trace["stations"]):
        for turn, pallet in enumerate(own["pallets"]):
            unordered[pallet].append(Visit(station, turn))
        for turn, arrival in enumerate(own["arrivals"], len(own["pallets"])):
            unordered[arrival["pallet"]].append(Visit(station, turn, arrival["origin"], arrival["time"]))
        for span in own["spans"]:
            spans[span["pallet"], station].append(span)

    found = {pallet: _in_order(visits) for pallet, visits in unordered.items()}
    for pallet, visits in found.items():
        carried: int | None = 0
        for visit, following in zip(visits, [*visits[1:], None], strict=True):
            since = trace["start"] if visit.set_off is None else visit.set_off
            until = following.set_off if following else trace["end"]
            own = [span for span in spans[pallet, visit.station] if since <= span["start"] < until]
            if following:
                visit.left = following.set_off
            elif own and own[-1]["end"] < trace["end"]:  # it leaves an open line
                visit.left = own[-1]["end"]
            brought = carried
            if own:
                visit.machine, carried = own[0]["machine"], own[0]["product"]
            elif following:  # only an empty pallet passes a station in no time
                carried = None
            is_loaded = visit.station == first and visit.origin is not None
            visit.brings, visit.product = brought if is_loaded else carried, carried
    return found


def _in_order(visits: list[Visit]) -> list[Visit]:
    """An empty pallet may pass several stations in one instant, so each visit is found by its origin."""
    waiting = sorted(visits, key=lambda visit: (visit.origin is not None, visit.set_off or 0))
    ordered = [waiting.pop(0)]
    while waiting:
        following = next(at for at, visit in enumerate(waiting) if visit.origin == ordered[-1].station)
        ordered.append(waiting.pop(following))
    return ordered
