"""Starts the service: compile, listen, serve."""

import gc
import logging.config
import socket
import time
from collections.abc import Callable

from ..analysis.rates import measure
from ..analysis.records import record
from ..engines.jit import on_first_compile
from ..model.line import Design, Line, Run
from ..model.station import Station
from ..model.times import fixed
from .app import create_app
from .logs import logging_config
from .settings import Settings


def compile_engines() -> None:
    """Run every kernel once, so that workers are forked with them ready."""
    line, design = Line((Station("a", fixed(1)), Station("b", fixed(1)))), Design((1, 1), 2)
    measure(
        "compiled",
        line,
        [design, design._replace(pallets=4)],
        Run(10, 0, replications=9, control_variate=True),
    )
    for engine in ("compiled", "salabim"):
        record(engine, line, design, Run(10, 0, replications=1))


def serve(settings: Settings, announce: Callable[..., None]) -> None:
    """Serve until told to stop. `announce(event, **members)` hears of "compiling" and "ready"."""
    logging.config.dictConfig(logging_config(settings.log_level))
    listener = socket.socket(socket.AF_INET6 if ":" in settings.host else socket.AF_INET)
    if settings.server == "gunicorn":  # on Windows this option would let two servers share the port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind((settings.host, settings.port))  # a taken port fails now; nothing connects until it listens
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    url = f"http://{host}:{listener.getsockname()[1]}{settings.prefix}"

    started = time.perf_counter()
    with on_first_compile(lambda: announce("compiling")):
        compile_engines()
    seconds = round(time.perf_counter() - started, 1)
    app = create_app(settings)
    gc.freeze()  # spares every later collection the libraries' objects, and keeps their pages shared
    gc.set_threshold(20_000)  # a batch's answer is thousands of objects, and none is garbage yet

    def ready() -> None:
        announce("ready", url=url, workers=settings.workers, seconds=seconds)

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
