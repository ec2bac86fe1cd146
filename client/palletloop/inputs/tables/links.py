"""Follows the columns of next and previous stations, to a main line and the feeders that join it."""

import re
from dataclasses import replace

from ..arguments import closest
from ..words import pattern
from .entries import ALIKE, Entry
from .flow import Flow, Link
from .headings import Column
from .meanings import FEEDER_LINE, MAIN_LINE, REPAIR_LOOP
from .routing import Routing


class Links:
    """Stations go by their index among the entries here."""

    def __init__(self, routing: Routing) -> None:
        self.routing, self.entries, self.labels = routing, routing.with_repair_loops(), routing.labels
        self.columns, self.notes = routing.columns, routing.notes
        self._stations = [index for index, entry in enumerate(self.entries) if not entry.get("rework_for")]
        self._by_column: dict[Column, set[Link]] = {}
        self._is_faulty = False
        for column in (*self.columns.labelled("next"), *self.columns.labelled("previous")):
            self._read(column)
        # A column "Feeds" that leaves most rows empty names only where feeders join.
        self._joining = {
            link
            for column, links in self._by_column.items()
            if column.has("feeds") and len({first for first, _ in links}) < len(self._stations) - 1
            for link in links
        }

    def ordered(self) -> list[Entry]:
        """Return the entries with the main line in its order, and with `feeds` on the feeders.

        Branches that part and meet again at once become machines side by side.
        """
        if not self._by_column:
            self.labels.refuse_several_lines()
            return self._with_quantities(self.entries)
        column = next(iter(self._by_column))
        flow = Flow(self._stations, set().union(*self._by_column.values()))
        if self._is_faulty or not self._merge_machines(flow, column):
            return self._without_quantities()
        self._link_neighbours(flow)
        if not flow.is_one_tree():
            if not flow.forks():
                self.labels.refuse_several_lines()
            # A rework station that is not known as one would stand in the path.
            if not self.notes.has_fault(REPAIR_LOOP, self.labels.rows):
                self.columns.refuse("not-one-path", column)
            return self._without_quantities()
        if self.labels.line:
            self.columns.used.add(self.labels.line.position)
        main = flow.main_line(self._main_among)
        self._mark_feeders(flow, main, column)
        others = [index for index in range(len(self.entries)) if index not in (*main, *flow.merged)]
        order = sorted([*main, *others])
        if main != sorted(main) or (flow.merged and len(main) == len(flow.stations)):
            order = [*main, *others]
        first_rows = [self.entries[index].rows[0] for index in main]
        if first_rows != sorted(first_rows):
            self.notes.add("stations-reordered", heading=column.heading)
        return self._with_quantities([self.entries[index] for index in order])

    def _read(self, column: Column) -> None:
        """Keep the pairs of a station and its next that a column gives, and report names of no station."""
        links: set[Link] = set()
        strangers: list[tuple[int, int, str]] = []
        for index, entry in enumerate(self.entries):
            for row in entry.rows:
                text = self.labels.text(row, column)
                is_one = self.routing.called(text)
                names = [text] if is_one else pattern("between-names").split(text)
                for name in filter(None, (name.strip("[]()'\" ") for name in names)):
                    others = self.routing.called(name)
                    links |= {(index, other) for other in others if other != index}
                    if others == [index] and column.has("feeds"):
                        self._add_fault("station-feeds-itself", row, column)
                    if not others and not pattern("end-of-line").fullmatch(name):
                        strangers.append((index, row, name))
        texts = {self.labels.text(row, column) for entry in self.entries for row in entry.rows}
        is_of_links = column.has("route routing next successor predecessor feeds")
        if not links and (len(texts) == 1 or not is_of_links):
            return  # one code for all, or links to documents
        self.columns.used.add(column.position)
        unlinked = set(self._stations) - {first for first, _ in links}
        for index, row, name in strangers if links or column.has("feeds") else ():
            if not self._is_beyond_the_line(index, name, unlinked, column):
                self._add_fault("link-to-no-station", row, column, name=name)
        if column.key == "previous":
            links = {(second, first) for first, second in links}
        self._by_column[column] = set(filter(set(self._stations).issuperset, links))

    def _is_beyond_the_line(self, index: int, name: str, unlinked: set[int], column: Column) -> bool:
        """Return whether a name that is no station's may be that of a store, before or after the line."""
        if unlinked == {index}:
            is_misspelt = closest(name, [entry.name.lower() for entry in self.entries], likeness=0.85)
            return index in (0, len(self.entries) - 1) or not is_misspelt
        return index in (0, len(self.entries) - 1) and not (column.has("feeds") or self.labels.line)

    def _add_fault(self, code: str, row: int, column: Column, **values: str) -> None:
        self.notes.add(code, row, column, **values)
        self._is_faulty = True

    def _line_of(self, index: int) -> str:
        return self.labels.text(self.entries[index].rows[0], self.labels.line)

    def _merge_machines(self, flow: Flow, column: Column) -> bool:
        """Make one station of each set of rows that are its machines. Return False if that is unclear."""
        for group in flow.side_by_side():
            machines = [self.entries[index] for index in group]
            names, is_start = [machine.name for machine in machines], not flow.before(group[0])
            cycles = [machine.get("cycle_time") or 0 for machine in machines]
            if is_start and self._is_stated_join(group, flow.after(group[0])[0]):
                continue
            if not self._are_twins(group, flow):
                is_alike = max(cycles) <= ALIKE * min(cycles)
                if is_start and (column.key == "previous" or not is_alike):
                    continue
                if is_start:
                    self.columns.refuse("machines-or-feeders", column, names=names)
                    return False
                is_coded = len({_stem(entry.name) for entry in self.entries}) == 1
                is_precedence = column.key == "previous" or column.has("predecessor precedence successor")
                if is_precedence or not (is_coded or len(set(cycles)) == 1):
                    self.columns.refuse("path-forks", column, names=names)
                    return False
            self.entries[group[0]] = self.routing.gathering.side_by_side(machines, " / ".join(names), column)
            flow.merge(group)
        return True

    def _are_twins(self, group: list[int], flow: Flow) -> bool:
        """Return whether stations are named like Oven 1 and Oven 2, or do one process."""
        steps = {self.labels.text(self.entries[index].rows[0], self.labels.step) for index in group}
        stems = {_stem(self.entries[index].name) for index in group}
        neighbours = {
            _stem(self.entries[one].name) for one in (*flow.before(group[0]), *flow.after(group[0]))
        }
        return (len(steps) == 1 and "" not in steps) or (
            len(stems) == 1 and stems.isdisjoint({"", *neighbours})
        )

    def _is_stated_join(self, suppliers: list[int], consumer: int) -> bool:
        """Return whether the table says that a station needs a part from each of these."""
        lines = {self._line_of(index) for index in (*suppliers, consumer)}
        has_quantity = any((self.entries[index].get("quantity") or 1) > 1 for index in suppliers)
        says_so = any(column.has("feeds") for column in self._by_column)
        return says_so or has_quantity or len(lines) > 1

    def _link_neighbours(self, flow: Flow) -> None:
        """Where only the joins are written, let each other row lead to the next of its line."""
        ends = [index for index in flow.stations if not flow.after(index)]
        if len(ends) < 2 or not (self._joining or self.labels.line):
            return
        for index in ends:
            row = self.entries[index].rows[0]
            if not self._joining and any(self.labels.text(row, column) for column in self._by_column):
                continue
            candidates = flow.stations if self.labels.line else ends
            below = [one for one in candidates if one > index and self._line_of(one) == self._line_of(index)]
            flow.links |= {(index, other) for other in below[:1]}

    def _main_among(self, suppliers: list[int], consumer: int) -> list[int]:
        """Return those of a station's suppliers that are likeliest to be on the main line with it."""
        line, letters = self._line_of(consumer), _code_letters(self.entries[consumer].name)
        likely = [
            index
            for index in suppliers
            if (index, consumer) not in self._joining
            and (self._line_of(index) == line or not FEEDER_LINE.fullmatch(self._line_of(index)))
        ]
        for is_main in (
            lambda index: self._line_of(index) == line,
            lambda index: MAIN_LINE.fullmatch(self._line_of(index)),
            lambda index: (self.entries[index].get("quantity") or 1) == 1,
            lambda index: _code_letters(self.entries[index].name) == letters,
        ):
            likely = list(filter(is_main, likely)) or likely
        return likely

    def _mark_feeders(self, flow: Flow, main: list[int], column: Column) -> None:
        """Give `feeds` to each station off the main line, and say how each join was read."""
        for index in flow.stations:
            entry, suppliers = self.entries[index], flow.before(index)
            if index not in main:
                feeds = self.entries[flow.after(index)[0]].name
                self.entries[index] = replace(entry, values=entry.values | {("feeds", ""): feeds})
            if len(suppliers) < 2 or self._joining:
                continue
            names = [self.entries[supplier].name for supplier in suppliers]
            is_needed = column.key == "previous" or pattern("assembles").search(entry.name)
            if self._is_stated_join(suppliers, index) or (is_needed and len(set(map(_stem, names))) > 1):
                self.notes.add("join-is-assembly", name=entry.name, names=names)
            else:
                self.notes.add("join-taken-as-assembly", None, column, name=entry.name, names=names)
            is_ring = bool(flow.after(main[-1]))
            if index in main and not is_ring and len(self._main_among(suppliers, index)) > 1:
                through = self.entries[main[main.index(index) - 1]].name
                self.notes.add("main-line-guessed", None, column, name=entry.name, through=through)

    def _without_quantities(self) -> list[Entry]:
        """Return the entries of a table whose links are faulty, so that it has no feeders."""
        return [_with_quantity(entry, 1) for entry in self.entries]

    def _with_quantities(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries with each feeder's quantity for one piece of the station that it feeds."""
        column = self.columns.get("quantity")
        if not column:
            return entries
        on_main_line = {entry.get("quantity") for entry in entries if not entry.get("feeds")}
        may_count_machines = column.heading.lower().rstrip(".") == "qty" and on_main_line != {None}
        if on_main_line - {None, 1} or (may_count_machines and any(map(_has_several, entries))):
            self.columns.refuse("quantity-off-feeders", column)
            return [_with_quantity(entry, 1) for entry in entries]
        if not pattern("of-the-product").search(column.heading):
            return entries
        in_a_product = {entry.name: entry.get("quantity") or 1 for entry in entries}
        counted = []
        for entry in entries:
            quantity, pieces = entry.get("quantity"), in_a_product.get(entry.get("feeds"), 1)
            if quantity and pieces > 1 and quantity % pieces:
                self.notes.add("quantity-does-not-divide", entry.rows[0], column, name=entry.get("feeds"))
            elif quantity and pieces > 1:
                self.notes.add("quantity-for-a-product", heading=column.heading)
                quantity //= pieces
            counted.append(_with_quantity(entry, quantity))
        return counted


def _has_several(entry: Entry) -> bool:
    return bool((entry.get("quantity") or 1) > 1)


def _with_quantity(entry: Entry, quantity: int | None) -> Entry:
    return replace(entry, values=entry.values | {("quantity", ""): quantity})


def _stem(name: str) -> str:
    return pattern("mark-of-a-twin").sub("", name.lower())


def _code_letters(name: str) -> str:
    """Return the M of "M30 Marry", or nothing if the name starts with no such code."""
    code = re.match(r"([^\W\d]+)[ -]?\d", name)
    return code[1] if code else ""
