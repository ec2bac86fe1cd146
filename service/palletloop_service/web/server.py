"""Starts the service: compile, listen, serve."""

import gc
import logging.config
import os
import socket
import sys
from collections.abc import Callable

from ..engines.warm_up import Compiler
from .app import create_app
from .logs import logging_config
from .settings import Settings, usable_cores


def _bind(settings: Settings, port: int) -> socket.socket:
    """Return a socket bound to the port. A taken port fails now, but nothing connects until it listens."""
    listener = socket.socket(socket.AF_INET6 if ":" in settings.host else socket.AF_INET)
    if os.name != "nt":  # on Windows this option would let two servers share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((settings.host, port))
    except OSError as error:
        sys.exit(f"palletloop: cannot serve on {settings.host} port {port}: {error.strerror or error}")
    return listener


def serve(settings: Settings, announce: Callable[..., None], *, is_child: bool = False) -> None:
    """Serve until told to stop. `announce(event, **members)` hears of "compiling", "compiled" and "ready".

    A client's own service compiles only what its requests need, when they come.
    """
    logging.config.dictConfig(logging_config(settings.log_level))
    listeners = [_bind(settings, settings.port)]
    if settings.metrics_port and not is_child:
        listeners.append(_bind(settings, settings.metrics_port))
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    url = f"http://{host}:{listeners[0].getsockname()[1]}{settings.prefix}"

    app = create_app(settings)
    gc.freeze()  # spares every later collection the libraries' objects, and keeps their pages shared
    gc.set_threshold(20_000)  # a batch's answer is thousands of objects, and none is garbage yet
    gc.enable()
    compiler = Compiler(usable_cores(), announce)
    if not is_child:
        compiler.compile_all()
        gc.freeze()

    def ready() -> None:
        announce("ready", url=url, workers=settings.workers)

    if settings.server == "gunicorn":
        from . import gunicorn_server

        gunicorn_server.serve(app, listeners, settings, ready)
    else:
        from . import waitress_server

        waitress_server.serve(app, listeners, settings, ready)
