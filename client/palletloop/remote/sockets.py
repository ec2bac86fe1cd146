"""Adds to requests: hanging up from another thread, safe forks, and a quick way to localhost."""

import os
import socket
import threading
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from requests.adapters import HTTPAdapter
from urllib3.exceptions import ConnectTimeoutError, NewConnectionError

from . import forks


class Calls:
    """Requests that end together: those of one job, or of one client."""

    def __init__(self) -> None:
        self.is_over = False
        self._sockets: set[socket.socket] = set()

    @contextmanager
    def including(self, channel: socket.socket) -> Iterator[None]:
        """Let `hang_up` reach this socket during the block."""
        self._sockets.add(channel)  # first, so that `hang_up` either finds it or has already set the flag
        try:
            if self.is_over:
                raise ConnectionAbortedError
            yield
        finally:
            self._sockets.discard(channel)

    def hang_up(self) -> None:
        """End every request. Unlike closing its socket, this wakes the thread that waits for the answer."""
        self.is_over = True
        for channel in self._sockets.copy():
            with suppress(OSError):
                socket.socket.shutdown(channel, socket.SHUT_RDWR)  # below TLS, whose state is the reader's


class Adapter(HTTPAdapter):
    """Keeps track of its sockets. Send each request inside `calling`."""

    def __init__(self, concurrency: int, timeout: float) -> None:
        super().__init__(pool_maxsize=concurrency)
        self._timeout, self._thread = timeout, threading.local()
        self._sockets, self._pools = weakref.WeakSet[socket.socket](), weakref.WeakSet[Any]()
        self.loopback = "127.0.0.1"  # where localhost last answered; the service listens here by default
        forks.watch(self)

    @contextmanager
    def calling(self, groups: list[Calls]) -> Iterator[None]:
        """Make the request that this thread sends in the block a member of these groups."""
        with ExitStack() as memberships:
            self._thread.call = memberships, groups
            yield

    def get_connection_with_tls_context(self, *arguments: Any, **options: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*arguments, **options)
        with forks.held_off:
            if pool not in self._pools:  # its kind of connection depends on TLS and on proxies
                members = {"adapter": weakref.proxy(self)}
                pool.ConnectionCls = type("Connection", (_Tracked, pool.ConnectionCls), members)
                self._pools.add(pool)
        return pool

    def connect_and_track(self, connection: Any) -> None:
        """Open the connection, set its time-out, and add its socket to the groups of this thread's call."""
        if connection.sock is None:
            connection.connect()
        channel = getattr(connection.sock, "socket", connection.sock)  # TLS through a TLS proxy is a wrapper
        connection.timeout = self._timeout  # urllib3 would upload within the time-out for connecting
        channel.settimeout(self._timeout)
        with forks.held_off:
            self._sockets.add(channel)
        memberships, groups = self._thread.call
        for calls in groups:
            memberships.enter_context(calls.including(channel))

    def _after_fork(self) -> None:
        """Close the inherited sockets, which would keep the service working for a parent that has gone."""
        for channel in self._sockets:
            if channel.fileno() >= 0:
                os.close(channel.detach())
        for pool in self._pools:
            if pool.pool and pool.pool.mutex.locked():  # urllib3 takes it to discard the pool
                pool.pool.mutex.release()


class _Tracked:
    """A mixin for urllib3's connections, which shows each request to the adapter first."""

    adapter: Adapter
    _dns_host: str  # what urllib3 connects to

    def _new_conn(self) -> Any:
        """Open a socket. For localhost, try first the address that last answered.

        Windows would always try ::1 first, and takes 2 s to find a port closed.
        """
        name, connect = self._dns_host, super()._new_conn  # type: ignore[misc]
        if name.rstrip(".") != "localhost":
            return connect()
        failures = {}
        for address in dict.fromkeys([self.adapter.loopback, "127.0.0.1", "::1"]):
            self._dns_host = address
            try:
                channel = connect()
            except (NewConnectionError, ConnectTimeoutError) as failure:
                failures[address] = failure
            else:
                self.adapter.loopback = address
                return channel
            finally:
                self._dns_host = name  # for the Host header and the certificate
        raise failures["127.0.0.1"]  # the other may only say that there is no IPv6

    def request(self, *arguments: Any, **options: Any) -> None:
        self.adapter.connect_and_track(self)
        super().request(*arguments, **options)  # type: ignore[misc]
