"""The caller's side of a search: hearing how far it is, and stopping it."""

import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, NamedTuple

from ...domain.errors import SearchStopped
from ...domain.optimization import Generation, Progress
from ...domain.wording import note
from ...remote import jobs

if TYPE_CHECKING:
    from ...search.protocol import Search

INTERRUPTIONS = (KeyboardInterrupt, SearchStopped)
_LONGEST_SILENCE = 0.5  # seconds
_HALF_WAY = 1.5  # seconds, after which a phase that cannot tell its progress is shown as half done


class Phase(NamedTuple):
    """`start` and `end` are fractions of the whole."""

    name: str
    start: float
    end: float


SEARCHING = Phase("searching", start=0, end=0.7)
MEASURING = Phase("measuring the result", start=0.7, end=0.8)
WEIGHING = Phase("weighing cost and risk", start=0.8, end=0.9)
WRITING = Phase("writing the report", start=0.9, end=1)
DONE = Phase("done", start=1, end=1)


class Monitor:
    """Calls `on_progress` on the caller's thread, from the first best design on.

    Once `stop` is set, it raises SearchStopped there, just where Ctrl-C would raise KeyboardInterrupt.
    """

    def __init__(
        self, on_progress: Callable[[Progress], None] = lambda _: None, stop: threading.Event | None = None
    ) -> None:
        self._on_progress, self._stop = on_progress, stop
        self._phase, self._fraction = SEARCHING, 0.0
        self._latest: Generation | None = None
        self._entered = self._told = time.monotonic()

    def watching(self) -> AbstractContextManager[None]:
        """Keep telling progress, and looking for a stop, while this block waits for the service."""
        return jobs.while_waiting(self._glance)

    def searched(self, search: "Search", share: float = 1) -> None:
        """Tell the progress of a search that takes this share of the searching."""
        self._latest = search.history[-1] if search.history else None
        self.tell(share * search.progress)

    def enter(self, phase: Phase) -> None:
        self._phase, self._entered = phase, time.monotonic()
        self.tell(0)

    def raise_if_stopped(self) -> None:
        if self._stop and self._stop.is_set():
            raise SearchStopped(note("search-stopped"))

    def _glance(self) -> None:
        now = time.monotonic()
        if now - self._told < _LONGEST_SILENCE:
            self.raise_if_stopped()
        elif self._phase is SEARCHING:
            self.tell(0)
        else:
            self.tell(1 - _HALF_WAY / (now - self._entered + _HALF_WAY))

    def tell(self, done: float) -> None:
        """Tell the caller that this share of the phase is done. The fraction never falls."""
        name, start, end = self._phase
        self._fraction, self._told = max(self._fraction, start + done * (end - start)), time.monotonic()
        if self._latest:
            self._on_progress(Progress(self._fraction, self._latest, name))
        self.raise_if_stopped()
