"""The bounds of a search: those that were set, the defaults around them, and which hold an answer back."""

from collections.abc import Iterator
from dataclasses import replace

from ...domain.design import Design
from ...domain.documents import Document
from ...domain.errors import ScenarioError
from ...domain.scenario import Scenario
from ...search.space import THESIS_BOUNDS, BadBounds, Space
from ..description import layout_of
from .machine_choice import machine_bounds, named

_LIMITS = {"max_buffer": "buffer", "max_pallets": "pallets", "max_operators": "stations"}  # in /info
_WORDS = {
    "max_buffer": "the largest buffer allowed (--max-buffer)",
    "min_buffer": "the smallest buffer allowed (--min-buffer)",
    "uniform_buffers": "equal buffers (--uniform-buffers)",
    "max_spaces": "the most spaces allowed in all (--max-spaces)",
    "max_pallets": "the most pallets allowed (--max-pallets)",
    "min_pallets": "the fewest pallets allowed (--min-pallets)",
    "max_operators": "the largest crew allowed (--max-operators)",
    "min_operators": "the smallest crew allowed (--min-operators)",
    "max_machines": "the most machines allowed (max_machines)",
}


def space_of(scenario: Scenario, limits: Document, is_hybrid: bool) -> Space:
    """Where no bound is set, the hybrid has none but the service's `limits`.

    It starts small and grows a design only while that pays, so the room that it leaves unused costs nothing.
    """
    search, layout = scenario.search, layout_of(scenario)
    defaults = dict(THESIS_BOUNDS)
    if is_hybrid and not search.get("thesis_bounds"):
        defaults |= {"max_buffer": limits["buffer"], "max_pallets": limits["pallets"]}
        defaults["min_buffer"] = _smallest_buffer(scenario)
    try:
        space = Space.of(
            search, scenario.station_names, scenario.buffers, layout, defaults, is_owned=scenario.is_existing
        )
        _check_limits(space, limits)
    except BadBounds as error:
        raise ScenarioError(f"{scenario.locate(f'search.{error.key}')}: {error}") from None
    space = replace(space, machines=machine_bounds(scenario, is_hybrid))
    if space.pallets[0] > layout.positions(space.largest()):
        raise ScenarioError(
            f"{scenario.locate('search.min_pallets')}: no ring within the bounds holds so many"
        )
    if not space.operators and scenario.design and (crew := scenario.design.operators):  # it stays
        return replace(space, operators=(crew, crew))
    return space


def _smallest_buffer(scenario: Scenario) -> int:
    """`max_buffer` alone means from 1 up to it, unless that would shut out a present buffer or itself."""
    most = scenario.search.get("max_buffer", 0)
    skipped = 1 if scenario.is_open else 0  # its first buffer is always 0
    highs = most[skipped - len(scenario.station_names) :] if isinstance(most, list) else [most]
    return 0 if 0 in (*highs, *(scenario.buffers or ())[skipped:]) else 1


def _check_limits(space: Space, limits: Document) -> None:
    highs = max(high for _, high in space.buffers), space.pallets[1], (space.operators or (1, 1))[1]
    for (key, limit), value in zip(_LIMITS.items(), highs, strict=True):
        if value > limits[limit]:
            raise BadBounds(key, f"must be at most {limits[limit]:,}, not {value:,}")


def bounds_met(scenario: Scenario, space: Space, design: Design, objective: str) -> Iterator[str]:
    """A note on the bounds that this design sits on, where a wider one could do better."""
    met, free = [], [place for group in space.groups for place in group]
    owned = scenario.buffers if scenario.is_existing and scenario.buffers else [0] * len(design.buffers)
    for key, end in (("max_buffer", 1), ("min_buffer", 0)):
        places = [place for place in free if design.buffers[place] == space.buffers[place][end]]
        if key == "min_buffer":  # less than nothing, or than what is paid for, would save nothing
            places = [place for place in places if design.buffers[place] > owned[place]]
        if places:
            met.append(f"{_WORDS[key]} in front of {named(scenario, places)}")
    counts = enumerate(zip(design.machines or (), space.machines or (), strict=True))
    if places := [place for place, (count, (low, high)) in counts if low < high == count]:
        met.append(f"{_WORDS['max_machines']} at {named(scenario, places)}")
    for key, value, bounds in (
        ("pallets", design.pallets, space.pallets),
        ("operators", design.operators, space.operators),
    ):
        if bounds and bounds[0] < bounds[1] and value in bounds and value != 1:
            met.append(_WORDS[f"{'max' if value == bounds[1] else 'min'}_{key}"])
    if design.spaces == space.max_spaces and objective != "max-rate":
        met.append(_WORDS["max_spaces"])
    if met:
        yield f"The answer stops at a limit of the search, and a wider one may do better: {'; '.join(met)}."


def bounds_broken(space: Space, design: Design) -> list[str]:
    """In words. A design that breaks none is one that the search may choose."""
    ranges = [
        *(("buffer", *own) for own in zip(design.buffers, space.buffers, strict=True)),
        *(("machines", *own) for own in zip(design.machines or (), space.machines or (), strict=True)),
        ("pallets", design.pallets, space.pallets),
        *([("operators", design.operators or 1, space.operators)] if space.operators else []),
    ]
    keys = [
        f"{'min' if count < low else 'max'}_{kind}"
        for kind, count, (low, high) in ranges
        if not low <= count <= high
    ]
    if space.max_spaces is not None and design.spaces > space.max_spaces:
        keys.append("max_spaces")
    if any(len({design.buffers[place] for place in group}) > 1 for group in space.groups):
        keys.append("uniform_buffers")
    return [_WORDS[key] for key in dict.fromkeys(keys)]
