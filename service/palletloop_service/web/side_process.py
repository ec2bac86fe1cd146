"""Runs the application in each of the `interpreters`, with a pipe for its one caller."""

import gc
import logging.config
import signal
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .app import create_app
from .callers import CALLER, Caller
from .interpreters import CANCEL, Answer
from .logs import logging_config
from .settings import Settings


class _Service(Caller):
    def __init__(self, pipe: Any) -> None:
        self._pipe = pipe

    def has_left(self) -> bool:
        """Return whether anything has come: during a request, that can only be CANCEL or the pipe's end."""
        try:
            return bool(self._pipe.poll())
        except OSError:
            return True


def serve(pipe: Any, settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # it ends when the service does
    logging.config.dictConfig(logging_config("warning"))  # the service logs each request
    app = create_app(replace(settings, token="", prefix=""))
    gc.freeze()
    client, metrics = app.test_client(), app.config["METRICS"]
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            if (request := pipe.recv()) is CANCEL:
                continue
            path, body = request
            before = metrics.runs("salabim")
            answer = client.post(
                path, data=body, content_type="application/json", environ_base={CALLER: _Service(pipe)}
            )
            runs = metrics.runs("salabim") - before
            pipe.send(Answer(answer.status_code, answer.content_type, answer.data, runs))
