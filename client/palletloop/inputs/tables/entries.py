"""Gathers rows into stations. A station may have a row for each product, each machine or each task."""

import itertools
import re
import statistics
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from ...domain.errors import ScenarioError
from ..grid import Unreadable
from .cells import BAD_SHARES, GOOD_SHARES, Cells, Values
from .columns import overruling
from .headings import Column
from .labels import Labels
from .layout import SEVERAL_LINES
from .meanings import USUAL_HEADINGS

_ALIKE = 1.25  # the slowest of a station's machines may take this many times as long as the fastest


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

    def stations(self) -> list[Entry]:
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
        self._note_lookalikes(entries)
        return entries

    def side_by_side(self, machines: list[Entry], name: str, evidence: Column) -> Entry:
        """The model's machines are alike, so they get the mean of what their rows say."""
        values: Values = {}
        for key in dict.fromkeys(key for machine in machines for key in machine.values):
            given = [machine.values[key] for machine in machines if key in machine.values]
            if key[0] == "cycle_time" and max(given) > _ALIKE * min(given):
                raise ScenarioError(
                    f'{self.layout.where(machines[0].rows[0], evidence)}: the rows of "{name}" look like '
                    f"machines side by side, but take from {min(given):g} to {max(given):g} s, and a "
                    "station's machines must be alike. Give one row with their mean and a column "
                    f'"Machines". If they are in series, give --ignore-columns "{evidence.heading}"'
                )
            if (
                key[0] == "buffer"
                and (len(set(given)) > 1 or evidence.key in ("next", "previous"))
                and len(given) > 1
            ):
                values[key] = sum(given)
                self.layout.note(f"the machines of {name} share one buffer, of all their spaces")
            elif len(set(given)) > 1 and isinstance(given[0], int | float) and "machines" not in key[0]:
                # The harmonic mean keeps the sum of their rates.
                is_period = key[0] in ("cycle_time", "mtbf")
                values[key] = round((statistics.harmonic_mean if is_period else statistics.mean)(given), 9)
                self.layout.note(f'the machines of {name} differ in "{self._heading(key[0])}": took the mean')
            else:
                values[key] = self._agreed(machines, key)
        counts = [machine.get("machines") or 1 for machine in machines]
        count = len(machines) if set(counts) == {len(machines)} else sum(counts)
        values["machines", ""] = count
        self.layout.note(f'by "{evidence.heading}", {name} is one station with {count} machines side by side')
        return Entry(tuple(row for machine in machines for row in machine.rows), name, values)

    def _name(self, row: int) -> str:
        column = self.labels.name
        if column and isinstance(cell := self.layout.cell(row, column), Unreadable):
            raise ScenarioError(f"{self.layout.where(row, column)}: {cell.why}")
        name = self.labels.text(row, column)
        if column and not name:
            raise ScenarioError(
                f"{self.layout.where(row, column)}: is empty: name the station, or write Total if it is none"
            )
        return name

    def _heading(self, key: str) -> str:
        column = self.layout.columns.get(key)
        return column.heading if column else USUAL_HEADINGS[key]

    def _agreed(self, entries: list[Entry], key: tuple[str, str]) -> Any:
        """The one value that these rows of a station give."""
        if key[0] == "machines":
            return max(entry.get("machines") or 1 for entry in entries)
        first, *others = [entry for entry in entries if key in entry.values]
        for other in others:
            if other.values[key] != first.values[key]:
                raise self._conflict(first, other, key[0])
        return first.values[key]

    def _conflict(self, first: Entry, other: Entry, key: str) -> ScenarioError:
        column = self.layout.columns.get(key)
        return ScenarioError(
            f'{self.layout.where(other.rows[0], column)}: {first.name} has a "{self._heading(key)}" in '
            f"{self.layout.row_name(first.rows[0])} too, and a station has only one: give one value for it"
            + (f". {overruling(column)}" if column else "")
        )

    def _across_products(self, entries: list[Entry], column: Column) -> list[Entry]:
        labels = self.labels
        routes: dict[str, dict[tuple[str, str], Entry]] = {product: {} for product in labels.products}
        for entry, (product, route) in itertools.product(entries, routes.items()):
            row = entry.rows[0]
            if labels.product_of(row) not in ("", product):
                continue
            place = (labels.station_key(row), labels.text(row, labels.machine or labels.task))
            if place in route:
                raise ScenarioError(
                    f"{self.layout.where(row)}: {product} is at {entry.name} a second time. "
                    "If this is a log, give one row for each product and station, with the mean. If parts "
                    "return to a station, the model cannot follow them"
                )
            route[place] = entry
        longest = max(routes, key=lambda product: len(routes[product]))
        for product, route in routes.items():
            if list(route) != list(routes[longest]):
                raise self.layout.columns.refusal(
                    column,
                    f"sends {product} and {longest} through different stations, or in another order. On one "
                    "line every product visits every station: add a row with a time of 0 where one only "
                    f"passes through. If they are separate lines, {SEVERAL_LINES}",
                )
        stations = []
        for place, first in routes[longest].items():
            visits = [route[place] for route in routes.values()]
            keys = dict.fromkeys(key for visit in visits for key in visit.values)
            if len({visit.get("machines") for visit in visits} - {None}) > 1:
                raise self._conflict(visits[0], visits[-1], "machines")
            values = {key: self._agreed(visits, key) for key in keys}
            stations.append(Entry(tuple(visit.rows[0] for visit in visits), first.name, values))
        self.layout.note(f'read the products {", ".join(routes)} from "{column.heading}"')
        return stations

    def _as_one(self, neighbours: list[Entry]) -> list[Entry]:
        labels = self.labels

        def differ_in(column: Column | None) -> bool:
            texts = {labels.text(entry.rows[0], column) for entry in neighbours}
            return "" not in texts and len(texts) == len(neighbours)

        if len(neighbours) > 1 and (evidence := labels.grouping):
            names = dict.fromkeys(entry.name for entry in neighbours)
            if labels.task and differ_in(labels.task) and self._are_numbered_copies(neighbours, labels.task):
                return [self.side_by_side(neighbours, neighbours[0].name, labels.task)]
            if labels.task and differ_in(labels.task):
                return [self._in_turn(neighbours, labels.task)]
            if differ_in(labels.machine) or len(names) == len(neighbours):
                self.layout.columns.used |= {own.place for own in (labels.machine, evidence) if own}
                return [self.side_by_side(neighbours, " / ".join(names), evidence)]
        return neighbours

    def _are_numbered_copies(self, entries: list[Entry], column: Column) -> bool:
        """Whether descriptions like Oven 1 and Oven 2 stand beside the same time."""
        stems = {re.sub(r"\W*(\d+|\b\w)$", "", self.labels.text(own.rows[0], column)) for own in entries}
        is_timed_alike = len({entry.get("cycle_time") for entry in entries}) == 1
        return column.has("description desc") and len(stems) == 1 and is_timed_alike

    def _in_turn(self, tasks: list[Entry], column: Column) -> Entry:
        """The tasks of one station: their times add up."""
        values: Values = {}
        for key in dict.fromkeys(key for task in tasks for key in task.values):
            giving = [task for task in tasks if key in task.values]
            given = [task.values[key] for task in giving]
            if key[0] in ("cycle_time", "variance", "shortest", "likeliest", "longest"):
                values[key] = round(sum(given), 9)
            elif key[0] == "deviation":
                values[key] = round(sum(deviation**2 for deviation in given) ** 0.5, 9)
            elif (
                key[0] in (*BAD_SHARES, *GOOD_SHARES, "variation", "reading")
                and len(given) > 1
                and any(given)
            ):
                raise self._conflict(giving[0], giving[1], key[0])
            else:
                values[key] = self._agreed(tasks, key)
        self.layout.columns.used.add(column.place)
        self.layout.note(
            f'a station\'s cycle is the sum of its rows, which are its tasks by "{column.heading}"'
        )
        return replace(tasks[0], rows=tuple(row for task in tasks for row in task.rows), values=values)

    def _check_repeats(self, entries: list[Entry]) -> None:
        names = [entry.name for entry in entries]
        counts = Counter(filter(None, names))
        repeated = [name for name, count in counts.items() if count > 1]
        starts_again = len(set(names[:2])) == 2 and (names[0], names[1]) in itertools.pairwise(names[2:])
        if starts_again or (len(repeated) > 1 and len(names) >= 2.5 * len(counts)):
            raise ScenarioError(
                f"{self.layout.name}: lists the same stations again, so it is a "
                "log or several lines, not one line: give one row to each station, with its mean cycle time "
                "and a name of its own"
            )
        if repeated:
            self.layout.note(
                f"{', '.join(repeated)}: each row of that name was read as a station of its own, in series. "
                'For machines side by side, give one row and a column "Machines"'
            )

    def _note_lookalikes(self, entries: list[Entry]) -> None:
        """Neighbours like OP20A and OP20B, or of one process, that take the same time."""
        for first, second in itertools.pairwise(entries):
            stems = {
                re.sub(r"(?<=\d)[ .-]?[a-d]$| \(?[A-D]\)?$", "", own.name, flags=re.I)
                for own in (first, second)
            }
            steps = {self.labels.text(own.rows[0], self.labels.step) for own in (first, second)}
            is_twin = len(stems) == 1 and not re.fullmatch(r"(work ?)?station|machine", min(stems), re.I)
            is_alike = is_twin or (len(steps) == 1 and "" not in steps)
            if is_alike and first.name != second.name and first.get("cycle_time") == second.get("cycle_time"):
                self.layout.note(
                    f"{first.name} and {second.name} were read as stations in series. If they work side by "
                    'side, give them one row and a column "Machines"'
                )
