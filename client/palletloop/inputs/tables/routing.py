"""Follows the columns in which one row names another for a repair loop."""

import re
from dataclasses import replace

from ...domain.errors import suggestion
from ..numbers import shown
from ..words import pattern
from .entries import Entry, Gathering
from .meanings import REPAIR_LOOP

_CODE = re.compile(r"^[^\W\d]*\d+(?= \S)")  # the M30 of "M30 Marry"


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
        if name is None or pattern("in-place").fullmatch(name):
            return None
        indexes = self.called(entries, name)
        if len(indexes) == 1:
            return indexes[0]
        if self.labels.name:
            names = [other.name for other in entries if other.name]
            self._add_fault("not-one-station", entry, key, advice=suggestion(name, names))
        else:
            self._add_fault("stations-have-no-names", entry, key)
        return None

    def called(self, entries: list[Entry], name: str) -> list[int]:
        """Return the stations that have this name, or else that go by it as a code or in another column."""
        if entries is not self._indexed:
            self._indexed, self._by_name = entries, {}
            by_alias: dict[str, list[int]] = {}
            for index, entry in enumerate(entries):
                self._by_name.setdefault(entry.name.casefold(), []).append(index)
                code = _CODE.findall(entry.name.casefold())
                for alias in {*self.labels.aliases(entry.rows), *code}:
                    by_alias.setdefault(alias, []).append(index)
            self._by_name = by_alias | self._by_name
        return self._by_name.get(name.casefold(), [])
