"""Follows the columns in which one row names another: links, and repair loops."""

import re
from dataclasses import replace

from ...domain.errors import suggestion
from ..numbers import shown
from .entries import Entry, Gathering
from .headings import Column
from .meanings import REPAIR_LOOP

_ENDS = re.compile(r"end|exit|sink|out|start|source|finish|done|none|null|-|0|n/a|nan", re.IGNORECASE)
_IN_PLACE = {"in place", "here", "same", "self", "same station"}


class Routing:
    """Stations go by their index among the entries here."""

    def __init__(self, gathering: Gathering) -> None:
        self.gathering, self.labels = gathering, gathering.labels
        self.columns, self.notes = gathering.columns, gathering.notes
        self._indexed: list[Entry] = []
        self._by_name: dict[str, list[int]] = {}

    def with_repair_loops(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries with `rework_for` and `return_to` on the rework stations, as stations' names."""
        testers = self._testers(entries)
        found = {"rework_for": testers, "return_to": self._returns(entries, testers)}
        looped = []
        for index, entry in enumerate(entries):
            values = {slot: value for slot, value in entry.values.items() if slot[0] not in REPAIR_LOOP}
            for key, targets in found.items():
                if index in targets:
                    values[key, ""] = entries[targets[index]].name
            looped.append(replace(entry, values=values))
        return looped

    def _testers(self, entries: list[Entry]) -> dict[int, int]:
        """Return, for each rework station, the station whose failed parts it mends."""
        testers = {}
        for index, entry in enumerate(entries):
            tester, mender = (self._named(entries, entry, key) for key in ("rework_for", "rework_at"))
            if tester is not None:
                testers[index] = tester
            if mender is None or mender == index:
                continue
            if mender < index:
                self._add_fault("rework-without-station", entry, "rework_at")
            elif testers.setdefault(mender, index) != index:
                self._add_fault("shared-rework-station", entry, "rework_at")
            else:
                self.notes.add("off-the-main-line", name=entries[mender].name, tester=entry.name)
        return testers

    def _returns(self, entries: list[Entry], testers: dict[int, int]) -> dict[int, int]:
        """Return, for each rework station that says so, where its parts rejoin the line."""
        returns: dict[int, int] = {}
        rows = self.labels.rows
        for index, entry in enumerate(entries):
            target = self._named(entries, entry, "return_to")
            if target is None:
                continue
            menders = [index] if index in testers else [key for key in testers if testers[key] == index]
            returns |= dict.fromkeys(menders, target)
            if not (menders or target == index or self.notes.has_fault(("rework_for", "rework_at"), rows)):
                self._add_fault("rework-without-station", entry, "return_to")
        return returns

    def _add_fault(self, code: str, entry: Entry, key: str, **values: str) -> None:
        self.notes.add(code, entry.rows[0], self.columns.get(key), cell=shown(entry.get(key)), **values)

    def _named(self, entries: list[Entry], entry: Entry, key: str) -> int | None:
        """Return the station that an entry names under this key. A name that is unclear is an error."""
        name = entry.get(key)
        if name is None or name.lower() in _IN_PLACE:
            return None
        indexes = self._called(entries, name)
        if len(indexes) == 1:
            return indexes[0]
        if self.labels.name:
            names = [other.name for other in entries if other.name]
            self._add_fault("not-one-station", entry, key, advice=suggestion(name, names))
        else:
            self._add_fault("stations-have-no-names", entry, key)
        return None

    def _called(self, entries: list[Entry], name: str) -> list[int]:
        """Return the stations that have this name, or else that go by it in another column."""
        if entries is not self._indexed:
            self._indexed, self._by_name = entries, {}
            by_alias: dict[str, list[int]] = {}
            for index, entry in enumerate(entries):
                self._by_name.setdefault(entry.name.casefold(), []).append(index)
                for alias in self.labels.aliases(entry.rows):
                    by_alias.setdefault(alias, []).append(index)
            self._by_name = by_alias | self._by_name
        return self._by_name.get(name.casefold(), [])

    def along_links(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries in the order of a column of next or previous stations.

        Branches that part and meet again at once become machines side by side.
        """
        for column in (*self.columns.labelled("next"), *self.columns.labelled("previous")):
            links, strangers = self._links(entries, column)
            texts = {self.labels.text(row, column) for entry in entries for row in entry.rows}
            if not links and (len(texts) == 1 or not column.has("route routing next successor predecessor")):
                continue  # one code for all, or links to documents
            self.columns.used.add(column.position)
            if links and strangers:
                for row, name in strangers:
                    self.notes.add("link-to-no-station", row, column, name=name)
            else:
                entries = self._in_order(entries, links, column)
        return entries

    def _in_order(self, entries: list[Entry], links: set[tuple[int, int]], column: Column) -> list[Entry]:
        main = [index for index, entry in enumerate(entries) if not entry.get("rework_for")]
        stages = _stages(main, set(filter(set(main).issuperset, links)), column)
        if not stages:
            # A rework station that is not known as one would stand in the path.
            if not self.notes.has_fault(REPAIR_LOOP, self.labels.rows):
                self.columns.refuse("not-one-path", column)
            return entries
        ordered = []
        for stage in stages:
            machines = [entries[index] for index in stage]
            if len(machines) > 1:
                name = " / ".join(machine.name for machine in machines)
                machines = [self.gathering.side_by_side(machines, name, column)]
            ordered += machines
        if [entry.rows[0] for entry in ordered] != sorted(entry.rows[0] for entry in ordered):
            self.notes.add("stations-reordered", heading=column.heading)
        if ordered == [entries[index] for index in main]:
            return entries
        return ordered + [entry for entry in entries if entry.get("rework_for")]

    def _links(
        self, entries: list[Entry], column: Column
    ) -> tuple[set[tuple[int, int]], list[tuple[int, str]]]:
        """Return the pairs of a station and its next, and the rows and names that lead to no station."""
        links, strangers = set(), []
        for index, entry in enumerate(entries):
            is_inner = 0 < index < len(entries) - 1  # the ends may name what lies beyond the line
            for row in entry.rows:
                text = self.labels.text(row, column)
                names = [text] if self._called(entries, text) else re.split(r"[,;|/&+]| or | and ", text)
                for name in filter(None, (name.strip("[]()'\" ") for name in names)):
                    others = self._called(entries, name)
                    links |= {(index, other) for other in others if other != index}
                    if is_inner and not others and not _ENDS.fullmatch(name):
                        strangers.append((row, name))
        if column.key == "previous":
            links = {(second, first) for first, second in links}
        return links, strangers


def _stages(main: list[int], links: set[tuple[int, int]], column: Column) -> list[list[int]]:
    """Return the stations at each step along the links, or nothing if they are not one path."""
    following = {index: sorted(second for first, second in links if first == index) for index in main}
    entered = {second for _, second in links}
    stages = [[index for index in main if index not in entered] or main[:1]]
    if len(stages[0]) > 1 and column.key == "previous":
        return []  # tasks that must all be done, not alternatives
    while links and len(stages) <= len(main):
        ahead = following[stages[-1][0]]
        if any(following[index] != ahead for index in stages[-1]):
            break
        if not ahead or ahead == stages[0]:
            return stages if sorted(index for stage in stages for index in stage) == main else []
        stages.append(ahead)
    return []
