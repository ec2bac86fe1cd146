"""Gathers rows into stations. A station may have a row for each product, each machine or each task."""

import itertools
import math
import re
import statistics
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from ..grid import Unreadable
from ..words import pattern
from .cells import Cells, Values
from .headings import Column
from .labels import Labels
from .meanings import kind_of

ALIKE = 1.25  # the slowest of a station's machines may take this many times as long as the fastest
_ROWS_A_NAME_IN_A_LOG = 2.5


@dataclass(frozen=True)
class Entry:
    """One station, or a part of one."""

    rows: tuple[int, ...]
    name: str
    values: Values

    def get(self, key: str, product: str = "") -> Any:
        return self.values.get((key, product))


class Gathering:
    def __init__(self, cells: Cells, labels: Labels) -> None:
        self.cells, self.labels, self.layout = cells, labels, cells.layout
        self.columns, self.notes = cells.columns, cells.notes

    def stations(self) -> list[Entry]:
        """Return one entry for each station."""
        labels = self.labels
        entries = [
            Entry((row,), self._name(row), self.cells.values(row, labels.product_of(row)))
            for row in labels.rows
        ]
        if labels.product:
            entries = self._across_products(entries, labels.product)
        entries = [
            station
            for _, neighbours in itertools.groupby(entries, lambda entry: labels.station_key(entry.rows[0]))
            for station in self._as_one(list(neighbours))
        ]
        self._check_repeats(entries)
        self._warn_of_lookalikes(entries)
        return entries

    def side_by_side(self, machines: list[Entry], name: str, evidence: Column) -> Entry:
        """Return one station of these machines. The model's are alike, so they get their rows' mean."""
        values: Values = {}
        for slot in _slots(machines):
            key, given = slot[0], [machine.values[slot] for machine in machines if slot in machine.values]
            differs = len(set(given)) > 1
            if key == "cycle_time" and max(given) > ALIKE * min(given):
                times = {"fastest": min(given), "slowest": max(given)}
                self.notes.add("unlike-machines", machines[0].rows[0], evidence, key=key, name=name, **times)
            elif key == "buffer" and len(given) > 1 and (differs or evidence.key in ("next", "previous")):
                values[slot] = sum(given)
                self.notes.add("machines-share-buffer", name=name)
            elif differs and isinstance(given[0], int | float) and "machines" not in key:
                # The harmonic mean keeps the sum of their rates.
                mean = statistics.harmonic_mean if key in ("cycle_time", "mtbf") else statistics.mean
                values[slot] = round(mean(given), 9)
                self.notes.add("machines-averaged", name=name, heading=self.columns.heading(key))
            else:
                values[slot] = self._agreed(machines, slot)
        counts = [machine.get("machines") or 1 for machine in machines]
        count = len(machines) if set(counts) == {len(machines)} else sum(counts)
        values["machines", ""] = count
        self.notes.add("rows-are-machines", heading=evidence.heading, name=name, count=count)
        return Entry(_rows(machines), name, values)

    def _name(self, row: int) -> str:
        column = self.labels.name
        if not column:
            return ""
        cell, name = self.layout.cell(row, column), self.labels.text(row, column)
        if isinstance(cell, Unreadable):
            self.notes.add("bad-needed-cell", row, column, problem=cell.why)
            return ""
        if not name:
            self.notes.add("no-name-in-row", row, column)
        return name

    def _agreed(self, entries: list[Entry], slot: tuple[str, str]) -> Any:
        """Return the one value that these rows of a station give. Any other is an error."""
        if slot[0] == "machines":
            return max(entry.get("machines") or 1 for entry in entries)
        first, *others = [entry for entry in entries if slot in entry.values]
        for other in others:
            if other.values[slot] != first.values[slot]:
                self._add_conflict(first, other, slot[0])
        return first.values[slot]

    def _add_conflict(self, first: Entry, other: Entry, key: str) -> None:
        where = {"name": first.name, "first": self.notes.row_names(first.rows[:1])}
        column, heading = self.columns.get(key), self.columns.heading(key)
        self.notes.add("station-with-two-values", other.rows[0], column, key=key, heading=heading, **where)

    def _across_products(self, entries: list[Entry], column: Column) -> list[Entry]:
        """Return the entries with each station's rows for all products joined."""
        labels = self.labels
        routes: dict[str, dict[tuple[str, str], Entry]] = {product: {} for product in labels.products}
        for entry, (product, route) in itertools.product(entries, routes.items()):
            row = entry.rows[0]
            if labels.product_of(row) not in ("", product):
                continue
            stop = (labels.station_key(row), labels.text(row, labels.machine or labels.task))
            if stop in route:
                raise self.notes.refusal("second-visit", row, product=product, name=entry.name)
            route[stop] = entry
        longest = max(routes, key=lambda product: len(routes[product]))
        for product, route in routes.items():
            if list(route) != list(routes[longest]):
                raise self.notes.refusal("different-routes", None, column, product=product, other=longest)
        stations = []
        for stop, first in routes[longest].items():
            visits = [route[stop] for route in routes.values()]
            if len({visit.get("machines") for visit in visits} - {None}) > 1:
                self._add_conflict(visits[0], visits[-1], "machines")
            values = {slot: self._agreed(visits, slot) for slot in _slots(visits)}
            stations.append(Entry(_rows(visits), first.name, values))
        self.notes.add("products-from-rows", products=list(routes), heading=column.heading)
        return stations

    def _as_one(self, neighbours: list[Entry]) -> list[Entry]:
        """Return these rows as one station if they are its tasks or its machines, and else as they are."""
        labels, evidence = self.labels, self.labels.grouping

        def differ_in(column: Column | None) -> bool:
            texts = {labels.text(entry.rows[0], column) for entry in neighbours}
            return "" not in texts and len(texts) == len(neighbours)

        if len(neighbours) < 2 or not evidence:
            return neighbours
        if labels.task and differ_in(labels.task):
            if self._are_numbered_copies(neighbours, labels.task):
                return [self.side_by_side(neighbours, neighbours[0].name, labels.task)]
            return [self._in_turn(neighbours, labels.task)]
        names = dict.fromkeys(entry.name for entry in neighbours)
        if differ_in(labels.machine) or len(names) == len(neighbours):
            self.columns.used |= {column.position for column in (labels.machine, evidence) if column}
            return [self.side_by_side(neighbours, " / ".join(names), evidence)]
        return neighbours

    def _are_numbered_copies(self, entries: list[Entry], column: Column) -> bool:
        """Return whether descriptions like Oven 1 and Oven 2 stand beside the same time."""
        stems = {re.sub(r"\W*(\d+|\b\w)$", "", self.labels.text(entry.rows[0], column)) for entry in entries}
        is_timed_alike = len({entry.get("cycle_time") for entry in entries}) == 1
        return column.has("description desc") and len(stems) == 1 and is_timed_alike

    def _in_turn(self, tasks: list[Entry], column: Column) -> Entry:
        """Return the station that does these tasks, whose times add up."""
        values: Values = {}
        for slot in _slots(tasks):
            key, giving = slot[0], [task for task in tasks if slot in task.values]
            given = [task.values[slot] for task in giving]
            if key in ("cycle_time", "manual_time", "variance", "shortest", "likeliest", "longest"):
                values[slot] = round(sum(given), 9)
            elif key == "deviation":
                values[slot] = round(sum(deviation**2 for deviation in given) ** 0.5, 9)
            elif kind_of(key) == "good share" and key != "availability":
                values[slot] = round(math.prod(given), 12)
            elif kind_of(key) == "bad share" and key != "unavailability":
                values[slot] = round(1 - math.prod(1 - share for share in given), 12)
            elif key == "rework_time":
                continue
            elif (
                key in ("availability", "unavailability", "variation", "reading")
                and len(given) > 1
                and any(given)
            ):
                self._add_conflict(giving[0], giving[1], key)
            else:
                values[slot] = self._agreed(tasks, slot)
        if time := _rework_time(tasks, values.get(("rework_probability", ""))):
            values["rework_time", ""] = time
        self.columns.used.add(column.position)
        self.notes.add("rows-are-tasks", heading=column.heading)
        return replace(tasks[0], rows=_rows(tasks), values=values)

    def _check_repeats(self, entries: list[Entry]) -> None:
        names = [entry.name for entry in entries]
        counts = Counter(filter(None, names))
        repeated = [name for name, count in counts.items() if count > 1]
        starts_again = len(set(names[:2])) == 2 and (names[0], names[1]) in itertools.pairwise(names[2:])
        if starts_again or (len(repeated) > 1 and len(names) >= _ROWS_A_NAME_IN_A_LOG * len(counts)):
            raise self.notes.refusal("stations-listed-again")
        if repeated:
            self.notes.add("namesakes-in-series", names=repeated)

    def _warn_of_lookalikes(self, entries: list[Entry]) -> None:
        """Warn of neighbours like OP20A and OP20B, or of one process, that take the same time."""
        for first, second in itertools.pairwise(entries):
            stems = {pattern("twin-suffix").sub("", entry.name) for entry in (first, second)}
            steps = {self.labels.text(entry.rows[0], self.labels.step) for entry in (first, second)}
            is_twin = len(stems) == 1 and not re.fullmatch(r"(work ?)?station|machine", min(stems), re.I)
            is_alike = is_twin or (len(steps) == 1 and "" not in steps)
            if is_alike and first.name != second.name and first.get("cycle_time") == second.get("cycle_time"):
                self.notes.add("lookalikes-in-series", second.rows[0], names=[first.name, second.name])


def _rework_time(tasks: list[Entry], share: float | None) -> float | None:
    """Return the rework time that costs a station as much as its tasks lose, each repeating only itself."""
    if not share or share == 1:
        return max((task.get("rework_time") or 0 for task in tasks), default=None)
    lost = 0.0
    for task in tasks:
        failing = task.get("rework_probability") or 0
        lost += (task.get("rework_time") or task.get("cycle_time") or 0) * failing / (1 - failing)
    return round(lost * (1 - share) / share, 9)


def _slots(entries: list[Entry]) -> list[tuple[str, str]]:
    """Return each key and product that any of the entries has a value for."""
    return list(dict.fromkeys(slot for entry in entries for slot in entry.values))


def _rows(entries: list[Entry]) -> tuple[int, ...]:
    return tuple(row for entry in entries for row in entry.rows)
