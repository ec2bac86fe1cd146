"""Tells each of gunicorn's workers how busy the others are, so that a request goes to the least busy."""

import math
import mmap
import select
import socket
import threading
import time
from collections.abc import Hashable

import numpy as np

_PATIENCE, _GLANCE = 0.02, 0.0002  # seconds; on a busy machine an idle worker may wake that late


class Loads:
    """Holds a row for each worker, in memory that they inherit. So make it before they are forked."""

    def __init__(self, rows: int) -> None:
        self._table = np.frombuffer(mmap.mmap(-1, 8 * rows), np.float64)
        self._table[:] = math.inf
        self._row, self._unanswered = 0, set[Hashable]()
        self._lock = threading.Lock()

    def write_to(self, row: int) -> None:
        self._row = row
        self._publish()

    def vacate(self, row: int) -> None:
        self._table[row] = math.inf

    def add(self, connection: Hashable) -> None:
        self._unanswered.add(connection)
        self._publish()

    def discard(self, connection: Hashable) -> None:
        self._unanswered.discard(connection)
        self._publish()

    def _publish(self) -> None:
        with self._lock:
            self._table[self._row] = len(self._unanswered)

    def is_my_turn(self, listener: socket.socket) -> bool:
        """Leave a waiting connection to a worker that is less busy, and return whether none took it."""
        deadline = time.monotonic() + _PATIENCE
        while self._table.min() < len(self._unanswered) and time.monotonic() < deadline:
            time.sleep(_GLANCE)
            if not _has_a_caller(listener):
                return False
        return True


def _has_a_caller(listener: socket.socket) -> bool:
    poll = select.poll()
    poll.register(listener, select.POLLIN)
    return bool(poll.poll(0))
