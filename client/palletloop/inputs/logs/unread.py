"""Speaks of a log's columns that were not read, and would change its stops. None of their cells is quoted."""

import math
from collections.abc import Iterator

from ...domain.notes import Note, Place
from ...domain.reading import IGNORE
from ...domain.wording import note
from .columns import Heading
from .labels import Labels
from .lengths import length_reader
from .names import Names, first_kind
from .proposal import Found
from .states import FEW
from .table import Table


def notes_on_unread(table: Table, found: Found, names: Names, log: Place) -> Iterator[Note]:
    """Yield a note on each column that may time or count the stops, or part them among several lines."""
    for heading in table.headings:
        if heading.is_chosen or heading.is_among(found):
            continue
        place, ignored = heading.place_in(log), heading.meaning(IGNORE)
        is_count = heading.role == "count" and "start" in found and not heading.has("means")
        if heading.has("lines") and _parts_stations(table, heading, found, names):
            yield note("log-of-several-lines", place, ignored=ignored)
        elif is_count and _total(table, heading, "s") > len(table.sample(heading)):
            yield note("log-counts-not-read", place, ignored=ignored)
        elif role := _rivalled_role(table, heading, found):
            is_twin = heading.words == found[role].words  # as hours and minutes, side by side
            code = "log-durations-differ" if is_twin else "log-times-not-read"
            pairs = heading.meaning(role)
            yield note(code, place, role=role, other=found[role].text, pairs=pairs, ignored=ignored)


def _parts_stations(table: Table, lines: Heading, found: Found, names: Names) -> bool:
    """Return whether one of the line's stations stands beside several of this column's few values."""
    if "station" not in found:
        return False
    values, stations = (Labels.of(table.sample(heading)) for heading in (lines, found["station"]))
    is_ours = stations.by_row(names.find(text) is not None for text in stations.texts)
    is_ours &= values.by_row(map(bool, values.texts))
    pairs = set(zip(stations.codes[is_ours], values.codes[is_ours], strict=True))
    return len(values.texts) <= min(FEW, len(values.codes) / 2) and len(pairs) > len(dict(pairs))


def _rivalled_role(table: Table, heading: Heading, found: Found) -> str | None:
    """Return the role that this column could have in place of the one that was read, if any."""
    start, duration = found.get("start"), found.get("duration")
    if start and start.has("work") and not (start.is_chosen or duration) and table.holding("time", [heading]):
        return "start"
    if not duration or duration.is_chosen or "end" in found or not (duration.unit and heading.unit):
        return None
    totals = [_total(table, one, one.unit) for one in (heading, duration)]
    is_of_stops = heading.role == "duration" or heading.has("waits")
    return "duration" if is_of_stops and totals[0] and not math.isclose(*totals, rel_tol=0.1) else None


def _total(table: Table, heading: Heading, unit: str) -> float:
    """Return the sum of a column's first cells, as seconds."""
    return sum(filter(math.isfinite, map(length_reader(unit, table.mark), table.sample(heading))))


def may_hold_states(heading: Heading, column: Labels) -> bool:
    """Return whether a column may tell stops from other rows, by its heading or by its values."""
    if heading.is_unknown or heading.role == "category":
        return True
    kinds = {first_kind(text, "yes", "no", "notice") for text in column.texts[:FEW] if text}
    is_telling = kinds == {"yes", "no"} or "notice" in kinds
    return is_telling and not (heading.is_chosen or heading.unit or heading.has("people", "remarks"))
