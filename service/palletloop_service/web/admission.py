"""Lets a fixed number of requests compute, a few more wait, and turns the rest away."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

from werkzeug.exceptions import ServiceUnavailable

SPARE_THREADS = 4  # never held by a simulation, so /health and refusals are always answered


class Admission:
    def __init__(self, running: int, waiting: int) -> None:
        self.threads = running + waiting + SPARE_THREADS
        self._places = BoundedSemaphore(running + waiting)
        self.turn = BoundedSemaphore(running)

    @contextmanager
    def place(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise ServiceUnavailable("Every worker is busy and the queue is full: try again.", retry_after=1)
        try:
            yield
        finally:
            self._places.release()
