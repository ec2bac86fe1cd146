"""Serves the application with waitress, which also runs on Windows."""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from typing import Any

import waitress
from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer
from waitress.task import ErrorTask, WSGITask

from . import side_process
from .callers import CALLER, LOOK_EVERY, MOST_AWAITED, Connection, dismiss_laggards
from .cors import cors_headers
from .interpreters import Interpreters
from .problems import problem
from .settings import Settings, restore_temporary_folder

_MOST_SOCKETS = 500 if os.name == "nt" else 1000  # select() fails past 512 and 1,024


class _Task(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> Any:
        environ = super().get_environment()
        environ[CALLER] = connection = self.channel.connection
        # Not into the middle of an earlier answer on the same connection.
        connection.takes_interim_answers = self.version == "1.1" and not self.channel.total_outbufs_len
        return environ


class _Refusal(ErrorTask):  # type: ignore[misc]
    """Refuses with a problem document, where waitress would send plain text."""

    def execute(self) -> None:
        answer = problem(self.request.error.code, f"{self.request.error.reason}: {self.request.error.body}")
        self.status, self.content_length = answer.status, answer.content_length
        self.response_headers.append(("Content-Type", answer.content_type))
        self.response_headers += self.channel.cors_headers_for(self.request)
        self.set_close_on_finish()
        self.write(answer.data)


class _Channel(HTTPChannel):  # type: ignore[misc]
    task_class, error_task_class = _Task, _Refusal

    def __init__(self, server: Any, channel: socket.socket, *others: Any, **named: Any) -> None:
        self.connection = Connection(channel)
        super().__init__(server, channel, *others, **named)

    def received(self, data: bytes) -> Any:
        if self.request is None:
            restore_temporary_folder()
        if not self.connection.is_sending:  # the next request on a kept connection
            self.connection.start_clock(is_sending=True)
        is_taken = super().received(data)
        if self.request is not None:  # the application sees it only once it is whole
            self.connection.refusal_headers = self.cors_headers_for(self.request)
        return is_taken

    def cors_headers_for(self, request: Any) -> list[tuple[str, str]]:
        return cors_headers(request.headers.get("ORIGIN", ""), self.server.cors_origins)

    def service(self) -> None:
        try:
            super().service()
        finally:
            self.connection.start_clock(is_sending=False)

    @property
    def is_idle(self) -> bool:
        return not (self.requests or self.total_outbufs_len or self.connection.is_sending)


def serve(app: Flask, listeners: list[socket.socket], settings: Settings, ready: Callable[[], None]) -> None:
    if settings.workers > 1:
        app.config["INTERPRETERS"] = Interpreters(settings, side_process.serve)
    threads = app.config["ADMISSION"].threads
    sockets: dict[int, Any] = {}
    waitress.create_server(
        app,
        map=sockets,
        sockets=listeners,
        threads=threads,
        connection_limit=min(threads + 2 * MOST_AWAITED, _MOST_SOCKETS),
        channel_timeout=2 * settings.transfer_timeout,  # it counts only silence, so ours comes first
        max_request_body_size=16 * settings.max_body_bytes,
    )
    servers = [server for server in sockets.values() if isinstance(server, BaseWSGIServer)]
    for server in servers:
        server.channel_class = _Channel
        server.cors_origins = settings.cors_origins
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())

    def take_a_turn(*, is_stopping: bool) -> list[_Channel]:
        wasyncore.loop(LOOK_EVERY, map=sockets, count=1)
        channels = [channel for channel in sockets.values() if isinstance(channel, _Channel)]
        awaited = [channel for channel in channels if not channel.requests]
        connections = [channel.connection for channel in awaited]
        dismiss_laggards(connections, settings.transfer_timeout, is_stopping=is_stopping)
        for channel in awaited:
            if channel.connection.is_dismissed or (is_stopping and channel.is_idle):
                channel.handle_close()
        return channels

    ready()
    while not stop.is_set():
        take_a_turn(is_stopping=False)
    for server in servers:
        wasyncore.dispatcher.close(server)  # the port alone: its own `close` would silence the threads too
    deadline = time.monotonic() + settings.graceful_timeout
    while take_a_turn(is_stopping=True) and time.monotonic() < deadline:
        pass
