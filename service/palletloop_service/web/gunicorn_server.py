"""Serves the application with gunicorn."""

import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.workers.gthread import ThreadWorker

from .logs import logging_config
from .metrics import forget_worker
from .settings import Settings

_SILENCE = 60  # seconds that a client may stall in the middle of a request
_LINGER = 2


class YieldingWorker(ThreadWorker):  # type: ignore[misc]
    """A busy worker accepts late, so that an idle one gets the connection first.

    Otherwise two requests often queue at one worker while another has nothing to do.
    """

    def accept(self, listener: socket.socket) -> None:
        if self.nr_conns and self.cfg.workers > 1:
            time.sleep(min(self.nr_conns, 4) / 2000)
        super().accept(listener)

    def handle_request(self, request: Any, connection: Any) -> Any:
        connection.sock.settimeout(_SILENCE)
        keep_alive = super().handle_request(request, connection)
        # Wait here for the client to close. gunicorn would do it in the thread that accepts connections,
        # and would reset one that is still sending a refused body, so that the refusal is never read.
        deadline = time.monotonic() + _LINGER
        with suppress(OSError):
            connection.sock.shutdown(socket.SHUT_WR)
            connection.sock.settimeout(_LINGER)
            while connection.sock.recv(2**16) and time.monotonic() < deadline:
                pass
        with suppress(OSError):
            connection.sock.shutdown(socket.SHUT_RD)
        return keep_alive


def serve(app: Flask, listener: socket.socket, settings: Settings, ready: Callable[[], None]) -> None:
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": settings.workers,
        "worker_class": YieldingWorker,
        "threads": app.config["ADMISSION"].threads,
        "keepalive": 0,  # a kept connection would tie its next request to one worker, busy or not
        "graceful_timeout": settings.graceful_timeout,
        "preload_app": True,
        "control_socket_disable": True,
        "logconfig_dict": logging_config(settings.log_level),
        "child_exit": lambda _, worker: forget_worker(worker.pid),
        "when_ready": lambda _: ready(),
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for key, value in options.items():
                self.cfg.set(key, value)

        def load(self) -> Any:
            return app

    Server().run()
