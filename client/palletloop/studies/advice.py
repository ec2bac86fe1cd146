"""What would help most: small changes to the line, ranked by the rate that they gain."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from ..answers import Interval
from ..design import Design, Document
from ..remote.connection import Connection
from ..scenario import Scenario
from ..statistics import compare
from .suited_run import with_suited_run

_SHORTER = 0.95
_MOST_STATIONS = 20  # the least idle; the others have time to spare


@dataclass(frozen=True)
class Improvement:
    """`change` is operator, stops or cycle. `cost_change` leaves out the price of changing a station."""

    change: str
    station: str | None
    description: str
    rate_gain: Interval
    cost_change: Interval | None

    @classmethod
    def from_dict(cls, document: Document) -> "Improvement":
        gain, cost = (
            document[key] and Interval.from_dict(document[key]) for key in ("rate_gain", "cost_change")
        )
        return cls(document["change"], document["station"], document["description"], gain, cost)

    def to_dict(self) -> Document:
        return asdict(self)


class _Variant(NamedTuple):
    change: str
    station: str | None
    description: str
    design: Design
    line: Document | None


def advise(connection: Connection, scenario: Scenario, design: Design, engine: str) -> list[Improvement]:
    places = range(len(scenario.station_names))
    scenario = with_suited_run(connection, scenario, design, 3 * min(len(places), _MOST_STATIONS))
    busiest = list(places)
    if len(places) > _MOST_STATIONS:
        shares = connection.simulate(scenario, design, engine=engine).stations
        busiest = sorted(places, key=lambda place: shares[place].blocked + shares[place].starved)[
            :_MOST_STATIONS
        ]
    variants = list(_variants(scenario, design, busiest))
    designs, lines = [design, *(own.design for own in variants)], [None, *(own.line for own in variants)]
    results = compare(connection, scenario, designs, engine, lines).results[1:]
    improvements = [
        Improvement(*variant[:3], result.rate_difference, result.cost_difference)
        for variant, result in zip(variants, results, strict=True)
    ]
    return sorted(improvements, key=lambda improvement: -improvement.rate_gain.mean)


def _variants(scenario: Scenario, design: Design, places: list[int]) -> Iterator[_Variant]:
    stations = scenario.line["stations"]
    crew = design.operators or scenario.line.get("operators", 1)
    if crew < sum(map(_stops, stations)):
        yield _Variant(
            "operator", None, "One more operator", Design(design.buffers, design.pallets, crew + 1), None
        )
    for place in places:
        station, name = stations[place], scenario.station_names[place]
        if _stops(station):
            rarer = {"jam_probability": station.get("jam_probability", 0) / 2}
            rarer |= {"mtbf": min(2 * station["mtbf"], 1e10)} if "mtbf" in station else {}
            yield _Variant(
                "stops", name, f"Halve the stops at {name}", design, changed_line(scenario, [place], rarer)
            )
        if (cycle := _shortened(station["cycle_time"])) is not None:
            line = changed_line(scenario, [place], {"cycle_time": cycle})
            yield _Variant("cycle", name, f"Take 5% off the cycle of {name}", design, line)


def _stops(station: Document) -> bool:
    return bool(station.get("jam_probability") or station.get("mtbf"))


def changed_line(scenario: Scenario, places: list[int], values: Document) -> Document:
    stations = enumerate(scenario.line["stations"])
    return scenario.line | {"stations": [own | values if place in places else own for place, own in stations]}


def _shortened(time: Any) -> Any:
    """None where the distribution has no such form."""
    if isinstance(time, list):
        return [_shortened(value) for value in time]
    if not isinstance(time, dict):
        return _SHORTER * time
    if time["distribution"] == "geometric" and _SHORTER * time["mean"] < 1:
        return None
    return {
        key: value if key in ("distribution", "shape") else _shortened(value) for key, value in time.items()
    }
