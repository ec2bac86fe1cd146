"""Starts the service: compile, listen, serve."""

import gc
import logging.config
import socket
from collections.abc import Callable

from ..engines.warm_up import Compiler
from .app import create_app
from .logs import logging_config
from .settings import Settings, usable_cores


def serve(settings: Settings, announce: Callable[..., None], *, is_child: bool = False) -> None:
    """Serve until told to stop. `announce(event, **members)` hears of "compiling", "compiled" and "ready".

    A client's own service compiles only what its requests need, when they come.
    """
    logging.config.dictConfig(logging_config(settings.log_level))
    listener = socket.socket(socket.AF_INET6 if ":" in settings.host else socket.AF_INET)
    if settings.server == "gunicorn":  # on Windows this option would let two servers share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind((settings.host, settings.port))  # a taken port fails now; nothing connects until it listens
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    url = f"http://{host}:{listener.getsockname()[1]}{settings.prefix}"

    app = create_app(settings)
    gc.freeze()  # spares every later collection the libraries' objects, and keeps their pages shared
    gc.set_threshold(20_000)  # a batch's answer is thousands of objects, and none is garbage yet
    compiler = Compiler(usable_cores(), announce)
    if not is_child:
        compiler.compile_all()
        gc.freeze()

    def ready() -> None:
        announce("ready", url=url, workers=settings.workers)

    if settings.server == "gunicorn":
        from . import gunicorn_server

        gunicorn_server.serve(app, listener, settings, ready)
    else:
        import waitress

        threads = app.config["ADMISSION"].threads
        server = waitress.create_server(
            app,
            sockets=[listener],
            threads=threads,
            connection_limit=threads + 100,
            max_request_body_size=16 * settings.max_body_bytes,
        )
        ready()
        server.run()
