"""Lists what the accelerators can do. A line and a design that use nothing else are *plain*.

A field that is not listed here must be at its default, so a new rule stays away from the accelerators until
someone teaches it to them. A plain line's departures tell all else, which also keeps its records short.
"""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from ..model.line import Design, Line, once_a_line

# Upgrades never reach an engine: it gets a line whose stations already have their values.
_LINE_FIELDS = frozenset({"stations", "move_time", "operators", "release", "is_open", "upgrades"})
_STATION_FIELDS = frozenset(
    {
        *("name", "machine_cost", "space_cost", "scrap_cost", "cycle_time", "move_time"),
        *("jam_probability", "clear_time", "mtbf", "repair_time", "uncertainty"),
        "machines",  # if the design has one at each station
        "cycle_times",  # of the one product
        *("changeover_time", "rework_time"),  # which are idle with one product and no rework
    }
)
_DESIGN_FIELDS = frozenset({"buffers", "pallets", "operators", "machines", "upgrades"})


def is_plain(line: Line, design: Design | None = None) -> bool:
    """Return whether the accelerators can run the line, with this design's machines or else its own."""
    if design is None:
        return _has_plain_rules(line) and max(line.machines) == 1
    return are_plain(line, [design])[0]


def are_plain(line: Line, designs: Sequence[Design]) -> list[bool]:
    """Return `is_plain` for each design, looking at the line only once."""
    if not _has_plain_rules(line):
        return [False] * len(designs)
    return [_uses_only(design, _DESIGN_FIELDS) and max(design.machines_on(line)) == 1 for design in designs]


@once_a_line
def _has_plain_rules(line: Line) -> bool:
    stations = (_uses_only(station, _STATION_FIELDS) for station in line.stations)
    return _uses_only(line, _LINE_FIELDS) and all(stations)


def _uses_only(record: object, supported: frozenset[str]) -> bool:
    """Return whether each of the record's other fields is at its default."""
    kind: type = type(record)
    return all(getattr(record, name) == default for name, default in _other_defaults(kind, supported))


@cache
def _other_defaults(kind: Any, supported: frozenset[str]) -> list[tuple[str, object]]:
    """Return the other fields of a named tuple or a dataclass, each with its default or else MISSING."""
    if issubclass(kind, tuple):
        defaults = dict.fromkeys(kind._fields, MISSING) | kind._field_defaults
    else:
        defaults = {
            field.name: field.default if field.default_factory is MISSING else field.default_factory()
            for field in fields(kind)
        }
    return [(name, default) for name, default in defaults.items() if name not in supported]
