"""Gives salabim more than one core where the workers are threads.

salabim is pure Python, so threads take turns at it. One request at a time runs it in this process, and others
in side processes, which are started when first wanted. A request takes whichever is free first, so none waits
for a start, and if none can start the service is only slower.
"""

import logging
import multiprocessing
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from werkzeug.exceptions import ServiceUnavailable

from ..engines import cancellation
from .callers import LOOK_EVERY
from .settings import Settings

CANCEL = None
_log = logging.getLogger("palletloop.interpreters")


class Answer(NamedTuple):
    status: int
    content_type: str
    body: bytes
    runs: float


class SideProcess:
    def __init__(self, main: Callable[[Any, Settings], None], settings: Settings) -> None:
        context = multiprocessing.get_context("spawn")  # all that Windows has, and safe beside threads
        self._pipe, theirs = context.Pipe()
        with theirs:
            context.Process(target=main, args=[theirs, settings], daemon=True).start()
        self._pipe.recv()  # once it is ready
        self.is_alive = True

    def ask(self, path: str, body: bytes) -> Answer:
        try:
            self._pipe.send((path, body))
            while not self._pipe.poll(LOOK_EVERY / 2):
                try:
                    cancellation.current().check()
                except cancellation.Cancelled:
                    self._pipe.send(CANCEL)
                    self._pipe.recv()
                    raise
            return Answer(*self._pipe.recv())
        except (OSError, EOFError):
            self.is_alive = False
            self._pipe.close()
            _log.error("a side process ended")
            raise ServiceUnavailable("A worker ended in the middle of the request: try again.") from None


class Interpreters:
    def __init__(self, settings: Settings, main: Callable[[Any, Settings], None]) -> None:
        self._settings, self._main = settings, main
        self._unstarted = threading.Semaphore(settings.workers - 1)
        self._free = queue.SimpleQueue[SideProcess | None]()
        self._free.put(None)

    @contextmanager
    def one(self) -> Iterator[SideProcess | None]:
        """Wait for a free interpreter, and yield it. None stands for this process."""
        side = self._take()
        try:
            yield side
        finally:
            if side is None or side.is_alive:
                self._free.put(side)
            else:
                self._unstarted.release()

    def _take(self) -> SideProcess | None:
        with suppress(queue.Empty):
            return self._free.get_nowait()
        if self._unstarted.acquire(blocking=False):
            threading.Thread(target=self._start, daemon=True).start()
        while True:
            with suppress(queue.Empty):
                return self._free.get(timeout=LOOK_EVERY / 2)
            cancellation.current().check()

    def _start(self) -> None:
        try:
            self._free.put(SideProcess(self._main, self._settings))
        except (OSError, EOFError):
            _log.exception("a side process did not start, so salabim has a core less")
