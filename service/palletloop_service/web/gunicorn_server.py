"""Serves the application with gunicorn."""

import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn import util
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.workers.gthread import ThreadWorker

from .callers import CALLER, MOST_AWAITED, Connection, dismiss_laggards
from .loads import Loads
from .logs import logging_config
from .metrics import Metrics
from .problems import raw_problem
from .settings import Settings, restore_temporary_folder

_LINGER = 2  # seconds
_NEWCOMERS = 16  # threads for the connections that come while those that they displace are closing


class Worker(ThreadWorker):  # type: ignore[misc]
    """Gives each connection a thread, and takes it back from a client that dawdles."""

    loads: Loads
    row: int  # of the loads and the metrics

    def __init__(self, *given: Any) -> None:
        restore_temporary_folder()  # without it the master would end, and the service with it
        super().__init__(*given)

    def load_wsgi(self) -> None:
        self._app: Flask = self.app.wsgi()
        self._connections: dict[socket.socket, Connection] = {}
        self.wsgi = self._answer
        self.loads.write_to(self.row)

    def _answer(self, environ: dict[str, Any], start_response: Any) -> Any:
        environ[CALLER] = connection = self._connections[environ["gunicorn.socket"]]
        connection.takes_interim_answers = environ["SERVER_PROTOCOL"] == "HTTP/1.1"
        try:
            return self._app(environ, start_response)
        finally:
            self.loads.discard(connection.socket)  # before the client has its answer, and asks again
            connection.start_clock(is_sending=False)

    def accept(self, listener: socket.socket) -> None:
        if self.loads.is_my_turn(listener):  # or two requests may queue here while another worker is idle
            super().accept(listener)

    def set_accept_enabled(self, enabled: bool) -> None:
        super().set_accept_enabled(enabled)
        if not self.alive:  # gunicorn would keep the port open to the end, and answer nobody on it
            while self.sockets:
                self.sockets.pop().close()

    def enqueue_req(self, client: Any) -> None:
        client.data_ready = True  # gunicorn's own wait for the first byte takes a second file descriptor
        self._connections[client.sock] = Connection(client.sock)
        self.loads.add(client.sock)
        super().enqueue_req(client)

    def handle(self, client: Any) -> bool:
        super().handle(client)
        # Wait here for the client to close. gunicorn would do it in the thread that accepts connections,
        # and would reset one that is still sending a refused body, so that the refusal is never read.
        self._connections[client.sock].start_clock(is_sending=False)
        deadline = time.monotonic() + _LINGER
        with suppress(OSError):
            client.sock.shutdown(socket.SHUT_WR)
            client.sock.settimeout(_LINGER)
            while client.sock.recv(2**16) and time.monotonic() < deadline:
                pass
        with suppress(OSError):
            client.sock.shutdown(socket.SHUT_RD)
        return False

    def finish_request(self, client: Any, outcome: Any) -> None:
        del self._connections[client.sock]
        self.loads.discard(client.sock)
        super().finish_request(client, outcome)

    def murder_pending(self) -> None:
        """Dismiss slow clients. gunicorn calls this on every turn of its loop, at least once a second."""
        seconds = self._app.config["SETTINGS"].transfer_timeout
        dismiss_laggards(self._connections.values(), seconds, is_stopping=not self.alive)

    def handle_quit(self, *_: Any) -> None:
        os._exit(0)  # on Ctrl-C. An orderly exit would wait for the threads that are computing


class _Master(Arbiter):  # type: ignore[misc]
    def spawn_workers(self) -> None:
        """Fork them at once. gunicorn's pause after each would leave a search's first steps to one."""
        for _ in range(self.num_workers - len(self.WORKERS)):
            self.spawn_worker()


def _write_error(channel: socket.socket, status: int, reason: str, message: str) -> None:
    util.write_nonblock(channel, raw_problem(status, message or reason))


def serve(app: Flask, listeners: list[socket.socket], settings: Settings, ready: Callable[[], None]) -> None:
    util.write_error = _write_error  # gunicorn's own refusals are HTML, and it has no hook for them
    metrics: Metrics = app.config["METRICS"]
    threads = app.config["ADMISSION"].threads + MOST_AWAITED + _NEWCOMERS  # each is started when needed

    loads = Loads(metrics.rows)

    def give_row(arbiter: Any, worker: Worker) -> None:
        worker.loads = loads
        worker.row = metrics.free_row({other.row for other in arbiter.WORKERS.values()})

    def vacate(_: Any, worker: Worker) -> None:
        metrics.vacate(worker.row)
        loads.vacate(worker.row)

    options = {
        "bind": [f"fd://{listener.detach()}" for listener in listeners],
        "workers": settings.workers,
        "worker_class": Worker,
        "threads": threads,
        "worker_connections": threads,
        "keepalive": 0,  # a kept connection would tie its next request to one worker, busy or not
        "graceful_timeout": settings.graceful_timeout,
        "preload_app": True,
        "control_socket_disable": True,
        "logconfig_dict": logging_config(settings.log_level),
        "pre_fork": give_row,
        "post_fork": lambda _, worker: metrics.write_to(worker.row),
        "child_exit": vacate,
        "when_ready": lambda _: ready(),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for key, value in options.items():
                self.cfg.set(key, value)

        def load(self) -> Any:
            return app

    _Master(Server()).run()
