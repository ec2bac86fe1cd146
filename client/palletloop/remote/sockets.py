"""What requests does not offer: hanging up from another thread, and leaving a socket to a fork's parent."""

import os
import socket
import threading
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from requests.adapters import HTTPAdapter

from . import forks


class Calls:
    """Requests that end together: those of one job, or of one client."""

    def __init__(self) -> None:
        self.is_over = False
        self._sockets: set[socket.socket] = set()

    @contextmanager
    def including(self, own: socket.socket) -> Iterator[None]:
        self._sockets.add(own)  # first, so that `hang_up` either finds it or has already set the flag
        try:
            if self.is_over:
                raise ConnectionAbortedError
            yield
        finally:
            self._sockets.discard(own)

    def hang_up(self) -> None:
        """Unlike closing, this wakes the threads that wait for answers."""
        self.is_over = True
        for own in self._sockets.copy():
            with suppress(OSError):
                socket.socket.shutdown(own, socket.SHUT_RDWR)  # below TLS, whose state is the reader's


class Adapter(HTTPAdapter):
    """Keeps track of its sockets. Send each request inside `calling`."""

    def __init__(self, concurrency: int, timeout: float) -> None:
        super().__init__(pool_maxsize=concurrency)
        self._timeout, self._thread = timeout, threading.local()
        self._sockets, self._pools = weakref.WeakSet[socket.socket](), weakref.WeakSet[Any]()
        forks.watch(self)

    @contextmanager
    def calling(self, groups: list[Calls]) -> Iterator[None]:
        with ExitStack() as memberships:
            self._thread.call = memberships, groups
            yield

    def get_connection_with_tls_context(self, *arguments: Any, **options: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*arguments, **options)
        with forks.held_off:
            if pool not in self._pools:  # its kind of connection depends on TLS and on proxies
                own = {"adapter": weakref.proxy(self)}
                pool.ConnectionCls = type("Connection", (_Tracked, pool.ConnectionCls), own)
                self._pools.add(pool)
        return pool

    def before_sending(self, connection: Any) -> None:
        if connection.sock is None:
            connection.connect()
        own = getattr(connection.sock, "socket", connection.sock)  # TLS through a TLS proxy is a wrapper
        connection.timeout = self._timeout  # urllib3 would upload within the time-out for connecting
        own.settimeout(self._timeout)
        with forks.held_off:
            self._sockets.add(own)
        memberships, groups = self._thread.call
        for calls in groups:
            memberships.enter_context(calls.including(own))

    def _after_fork(self) -> None:
        """A copy of a socket would keep the service working for a parent that has gone."""
        for own in self._sockets:
            if own.fileno() >= 0:
                os.close(own.detach())
        for pool in self._pools:
            if pool.pool and pool.pool.mutex.locked():  # urllib3 takes it to discard the pool
                pool.pool.mutex.release()


class _Tracked:
    adapter: Adapter

    def request(self, *arguments: Any, **options: Any) -> None:
        self.adapter.before_sending(self)
        super().request(*arguments, **options)  # type: ignore[misc]
