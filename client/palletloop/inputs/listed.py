"""Makes a table of the stations that a scenario lists under a table's headings, like `cycle_time_s`."""

from dataclasses import replace
from typing import Any

from .grid import MOST_COLUMNS, MOST_ROWS, Cell, Grid
from .keys import STATION
from .overrules import Overrules
from .source import Source


def with_stations_in_line(source: Source) -> Source:
    """Return the source with `stations` that stand at its top moved into its `line`."""
    document = dict(source.document)
    line = document.get("line") or {}
    if "stations" not in document or not isinstance(line, dict) or "stations" in line:
        return source
    document["line"] = line | {"stations": document.pop("stations")}
    moved = {f"line.{key}": place for key, place in source.origins.items() if key.startswith("stations")}
    return replace(source, document=document, origins=source.origins | moved)


def listed_table(stations: Any, overrules: Overrules) -> Grid | None:
    """Return the stations as a table, or None if they have a scenario's keys, even misspelt ones."""
    if not isinstance(stations, list) or not all(isinstance(station, dict) for station in stations):
        return None
    keys = list(dict.fromkeys(key for station in stations for key in station))
    unknown = [str(key) for key in keys if key not in STATION]
    if not any(_is_heading(key, overrules) for key in unknown):
        return None
    values = [[station.get(key) for key in keys] for station in stations]
    is_flat = all(isinstance(value, str | int | float | None) for row in values for value in row)
    if not is_flat or len(values) > MOST_ROWS or len(keys) > MOST_COLUMNS:
        return None
    rows: list[list[Cell]] = [list(map(str, keys)), *(list(map(_cell, row)) for row in values)]
    return Grid(rows, mark=".", row_labels=("of headings", *map(str, range(1, len(rows)))))


def _is_heading(key: str, overrules: Overrules) -> bool:
    from .tables.headings import column_of  # only now, as its words take time to load

    column = column_of(0, key)
    is_sure = column.is_numeric and not column.extra_words and (column.unit_kind or " " in key)
    return bool(is_sure or overrules.of_heading(key))


def _cell(value: str | float | None) -> Cell:
    if value is None:
        return ""
    return str(value) if isinstance(value, bool) else value
