"""Accounts for every row of a log."""

import numpy as np

from ...domain.fit import RowGroup


class Ledger:
    """A row's first fate stands. Those that are given none are used."""

    def __init__(self, rows: np.ndarray) -> None:
        self.rows, self.is_used = rows, np.ones(len(rows), bool)
        self.groups: list[RowGroup] = []
        self.faults: list[RowGroup] = []  # the groups that may have been real stops

    def drop(self, which: np.ndarray, why: str, *, is_fault: bool = False) -> None:
        if (group := self._settle(which, RowGroup("dropped", why, ()))) and is_fault:
            self.faults.append(group)

    def merge(self, which: np.ndarray, why: str) -> None:
        self._settle(which, RowGroup("merged", why, ()))

    def _settle(self, which: np.ndarray, group: RowGroup) -> RowGroup | None:
        if not (which := which & self.is_used).any():
            return None
        self.is_used &= ~which
        self.groups.append(RowGroup(group.fate, group.why, tuple(self.rows[which].tolist())))
        return self.groups[-1]

    def closed(self) -> tuple[RowGroup, ...]:
        used = RowGroup("used", "an unplanned stop", tuple(self.rows[self.is_used].tolist()))
        return used, *sorted(self.groups, key=lambda group: (group.fate != "merged", -len(group.rows)))
