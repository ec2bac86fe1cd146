"""Follows the columns in which one row names another for a repair loop."""

import re
from collections import defaultdict
from dataclasses import replace

from ...domain.errors import suggestion
from ..numbers import shown
from ..words import pattern
from .entries import Entry, Gathering
from .meanings import REPAIR_LOOP

_CODE = re.compile(r"^[^\W\d]*\d+(?= \S)")  # the M30 of "M30 Marry"


class Routing:
    """Stations go by their index among the entries here."""

    def __init__(self, gathering: Gathering, entries: list[Entry]) -> None:
        self.gathering, self.labels, self.entries = gathering, gathering.labels, entries
        self.columns, self.notes = gathering.columns, gathering.notes
        by_name, by_alias = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
        for index, entry in enumerate(entries):
            by_name[entry.name.casefold()].append(index)
            for alias in {*self.labels.aliases(entry.rows), *_CODE.findall(entry.name.casefold())}:
                by_alias[alias].append(index)
        self._called = by_alias | by_name

    def called(self, name: str) -> list[int]:
        """Return the stations that have this name, or else that go by it as a code or in another column."""
        return self._called.get(name.casefold(), [])

    def with_repair_loops(self) -> list[Entry]:
        """Return the entries with `rework_for` and `return_to` on the rework stations, as stations' names."""
        entries, testers = self.entries, self._testers()
        found = {"rework_for": testers, "return_to": self._returns(testers)}
        looped = []
        for index, entry in enumerate(entries):
            values = {slot: value for slot, value in entry.values.items() if slot[0] not in REPAIR_LOOP}
            for key, targets in found.items():
                if index in targets:
                    values[key, ""] = entries[targets[index]].name
            looped.append(replace(entry, values=values))
        return looped

    def _testers(self) -> dict[int, int]:
        """Return, for each rework station, the station whose failed parts it mends."""
        testers = {}
        for index, entry in enumerate(self.entries):
            tester, mender = (self._named(entry, key) for key in ("rework_for", "rework_at"))
            if tester is not None:
                testers[index] = tester
            if mender is None or mender == index:
                continue
            if mender < index:
                self._add_fault("rework-without-station", entry, "rework_at")
            elif testers.setdefault(mender, index) != index:
                self._add_fault("shared-rework-station", entry, "rework_at")
            else:
                self.notes.add("off-the-main-line", name=self.entries[mender].name, tester=entry.name)
        return testers

    def _returns(self, testers: dict[int, int]) -> dict[int, int]:
        """Return, for each rework station that says so, where its parts rejoin the line."""
        returns: dict[int, int] = {}
        rows = self.labels.rows
        for index, entry in enumerate(self.entries):
            target = self._named(entry, "return_to")
            if target is None:
                continue
            menders = [index] if index in testers else [key for key in testers if testers[key] == index]
            returns |= dict.fromkeys(menders, target)
            if not (menders or target == index or self.notes.has_fault(("rework_for", "rework_at"), rows)):
                self._add_fault("rework-without-station", entry, "return_to")
        return returns

    def _add_fault(self, code: str, entry: Entry, key: str, **values: str) -> None:
        self.notes.add(code, entry.rows[0], self.columns.get(key), cell=shown(entry.get(key)), **values)

    def _named(self, entry: Entry, key: str) -> int | None:
        """Return the station that an entry names under this key. A name that is unclear is an error."""
        name = entry.get(key)
        if name is None or pattern("in-place").fullmatch(name):
            return None
        indexes = self.called(name)
        if len(indexes) == 1:
            return indexes[0]
        if self.labels.name:
            names = [other.name for other in self.entries if other.name]
            self._add_fault("not-one-station", entry, key, advice=suggestion(name, names))
        else:
            self._add_fault("stations-have-no-names", entry, key)
        return None
