"""Watches the other end of a request: whether it still waits, and how long it keeps us waiting."""

import logging
import socket
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from ..engines.cancellation import Cancellation, cancellable
from .problems import raw_problem

CALLER = "palletloop.caller"  # its key in the WSGI environment
# Connections that one process waits on. Windows can watch only 512 sockets, and macOS opens 256 files.
MOST_AWAITED = 200
LOOK_EVERY = 0.2  # seconds
_PATIENCE_WHEN_STOPPING = 5

_log = logging.getLogger("palletloop.connections")


class Caller:
    """This caller never leaves. It serves for servers that cannot tell."""

    refusal_headers: Sequence[tuple[str, str]] = ()  # for a refusal that bypasses the application

    def has_left(self) -> bool:
        return False

    def stop_clock(self) -> None:
        """Stop timing the caller: its request is whole, so any delay from here on is ours."""


class Connection(Caller):
    def __init__(self, channel: socket.socket) -> None:
        self.socket = channel
        self.takes_interim_answers = False
        self.is_dismissed = False
        self.start_clock(is_sending=True)

    def start_clock(self, *, is_sending: bool) -> None:
        """Start to time the caller, while it sends a request, or else takes its answer and goes."""
        self.is_sending = is_sending
        self.awaited_since: float | None = time.monotonic()

    def stop_clock(self) -> None:
        self.awaited_since = None

    def has_left(self) -> bool:
        """Return whether the client has gone.

        One that has gone and one that has only closed its sending half look alike, until written to.

        So it is sent an interim answer, which HTTP/1.1 clients pass over and a closed socket resets.
        """
        try:
            with _not_blocking(self.socket):
                if self.socket.recv(1, socket.MSG_PEEK):
                    return False
                if not self.takes_interim_answers:
                    return True
                self.socket.send(b"HTTP/1.1 100 Continue\r\n\r\n")
                return self.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) != 0
        except OSError as error:
            return not isinstance(error, BlockingIOError)

    def dismiss(self, status: int, detail: str) -> None:
        """Refuse the request, and wake whichever thread waits on the connection, which then closes it."""
        self.is_dismissed = True
        if self.is_sending:
            _log.info("dismissed", extra={"members": {"status": status}})
            with suppress(OSError):
                self.socket.send(raw_problem(status, detail, self.refusal_headers))
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)


@contextmanager
def _not_blocking(channel: socket.socket) -> Iterator[None]:
    timeout = channel.gettimeout()
    channel.settimeout(0)
    try:
        yield
    finally:
        channel.settimeout(timeout)


def dismiss_laggards(connections: Iterable[Connection], seconds: int, *, is_stopping: bool) -> None:
    """Dismiss the connections that are late, and in a crowd the oldest, so that a newcomer always gets in."""
    now = time.monotonic()
    waits = {}
    for connection in connections:
        since = connection.awaited_since  # read once, as another thread may stop the clock
        if since and not connection.is_dismissed:
            waits[connection] = now - since
    for rank, connection in enumerate(sorted(waits, key=waits.__getitem__)):
        if waits[connection] > seconds:
            connection.dismiss(408, f"The request did not arrive whole within {seconds} s: send it again.")
        elif rank >= MOST_AWAITED:
            connection.dismiss(503, "Too many requests are arriving at once: try again.")
        elif is_stopping and waits[connection] > _PATIENCE_WHEN_STOPPING:
            connection.dismiss(503, "The service is stopping: try again.")


@contextmanager
def cancelled_on_leaving(caller: Caller) -> Iterator[Cancellation]:
    """Watch the caller. Inside, the engines raise Cancelled once it has left."""
    is_over = threading.Event()

    def watch() -> None:
        while not is_over.wait(LOOK_EVERY):
            if caller.has_left():
                return cancellation.cancel()

    with cancellable() as cancellation:
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield cancellation
        finally:
            is_over.set()
            watcher.join()  # or it might write into the answer
