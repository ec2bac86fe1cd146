"""The stations whose machines a search may choose, and what it is told about them."""

from collections.abc import Iterator

from ...domain.formats import counted
from ...domain.scenario import Scenario
from ...search.space import Bounds
from ..description import present_machines

_KEYS = ("machine_cost", "max_machines")


def machine_bounds(scenario: Scenario, may_choose: bool) -> tuple[Bounds, ...] | None:
    """None where designs need no machines of their own."""
    free = _stations_with(scenario, *_KEYS) if may_choose else []
    if not free and not scenario.machines:
        return None
    stations = scenario.line["stations"]
    bounds = [(count, count) for count in present_machines(scenario)]
    for place in free:
        most = stations[place]["max_machines"]
        # Giving up a machine that is paid for would save nothing.
        bounds[place] = (min(bounds[place][0], most) if scenario.is_existing else 1, most)
    return tuple(bounds)


def machine_notes(scenario: Scenario, algorithm: str, may_choose: bool, objective: str) -> Iterator[str]:
    """Says where machines were not chosen, though the scenario suggests that they might be."""
    free = _stations_with(scenario, *_KEYS)
    if free and not may_choose:
        yield f"{algorithm} leaves the machines at {named(scenario, free)} as they are: hybrid chooses them."
    elif free and objective == "max-rate":
        yield "max-rate takes any machine that adds to the rate, whatever it costs."
    for given, missing in (_KEYS, _KEYS[::-1]):
        if places := [place for place in _stations_with(scenario, given) if place not in free]:
            yield (
                f"The machines at {named(scenario, places)} were left as they are: to have them chosen, "
                f"give {missing} as well as {given}."
            )


def named(scenario: Scenario, places: list[int]) -> str:
    if len(places) > 3:
        return counted(len(places), "station")
    return ", ".join(scenario.station_names[place] for place in places)


def _stations_with(scenario: Scenario, *keys: str) -> list[int]:
    return [place for place, station in enumerate(scenario.line["stations"]) if station.keys() >= set(keys)]
