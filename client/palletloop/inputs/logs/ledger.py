"""Accounts for every row of a log, and gathers all that there is to say about it."""

from collections.abc import Iterable

import numpy as np

from ...domain.fit import RowGroup
from ...domain.notes import Note, Place, of_severity


class Ledger:
    """A row's first fate stands, and those that are given none are used.

    A step that meets an error adds it to `notes` and lets the others go on, so that one run shows them all.
    Only an error that leaves nothing more to read is raised.
    """

    def __init__(self, place: Place, notes: Iterable[Note]) -> None:
        self.place, self.notes = place, list(notes)
        self.groups: list[RowGroup] = []
        self.faults: list[RowGroup] = []  # the groups that may have been real stops
        self.enter(np.empty(0, int))

    @property
    def errors(self) -> tuple[Note, ...]:
        return of_severity(self.notes, "error")

    def add(self, note: Note) -> None:
        self.notes.append(note)

    def enter(self, rows: np.ndarray) -> None:
        """Start the account of the rows that have these numbers in the file."""
        self.rows, self.is_used = rows, np.ones(len(rows), bool)

    def drop(self, which: np.ndarray, why: str, *, is_fault: bool = False) -> None:
        group = self._settle(which, "dropped", why)
        if group and is_fault:
            self.faults.append(group)

    def merge(self, which: np.ndarray, why: str) -> None:
        self._settle(which, "merged", why)

    def _settle(self, which: np.ndarray, fate: str, why: str) -> RowGroup | None:
        which = which & self.is_used
        if not which.any():
            return None
        self.is_used &= ~which
        self.groups.append(RowGroup(fate, why, tuple(self.rows[which].tolist())))
        return self.groups[-1]

    def account(self) -> tuple[RowGroup, ...]:
        """Return the rows that were used, then those merged, then those dropped."""
        used = RowGroup("used", "an unplanned stop", tuple(self.rows[self.is_used].tolist()))
        return used, *sorted(self.groups, key=lambda group: (group.fate != "merged", -len(group.rows)))
