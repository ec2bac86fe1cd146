"""Lets a fixed number of requests compute, a few more wait in order, and turns the rest away."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from threading import BoundedSemaphore, Condition

from werkzeug.exceptions import ServiceUnavailable

from ..engines.cancellation import Cancellation
from .callers import LOOK_EVERY

SPARE_THREADS = 4  # never held by a simulation, so /health and refusals are always answered
_SMALL_BODY = 2**16  # bytes


class Admission:
    def __init__(self, running: int, waiting: int, longest_wait: float) -> None:
        self.threads = running + waiting + SPARE_THREADS
        self._running, self._longest_wait = running, longest_wait
        self._places = BoundedSemaphore(running + waiting)
        self._uploads = BoundedSemaphore(running + waiting)
        self._line: list[Cancellation] = []  # the first ones are computing
        self._line_moved = Condition()

    def upload(self, length: int | None) -> AbstractContextManager[None]:
        """Bound the memory that bodies take on their way in. A slow sender holds no place in the queue."""
        if length is not None and length <= _SMALL_BODY:
            return nullcontext()
        return _one_of(self._uploads, "Too many large requests are arriving at once: try again.")

    def place(self) -> AbstractContextManager[None]:
        return _one_of(self._places, "Every worker is busy and the queue is full: try again.")

    @contextmanager
    def turn(self, request: Cancellation) -> Iterator[None]:
        """Wait for the request's turn to compute. Raise Cancelled if it is cancelled meanwhile."""
        deadline = time.monotonic() + self._longest_wait
        try:
            with self._line_moved:
                self._line.append(request)
                while self._line.index(request) >= self._running:
                    if time.monotonic() > deadline:
                        raise _busy(f"No worker came free within {self._longest_wait} s: try again.")
                    self._line_moved.wait(LOOK_EVERY / 2)
                    request.check()
            yield
        finally:
            with self._line_moved:
                self._line.remove(request)
                self._line_moved.notify_all()


def _busy(detail: str) -> ServiceUnavailable:
    return ServiceUnavailable(detail, retry_after=1)


@contextmanager
def _one_of(stock: BoundedSemaphore, refusal: str) -> Iterator[None]:
    if not stock.acquire(blocking=False):
        raise _busy(refusal)
    try:
        yield
    finally:
        stock.release()
