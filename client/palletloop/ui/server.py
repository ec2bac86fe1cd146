"""Serves the page on loopback."""

import logging
import os
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from platformdirs import user_data_path
from waitress import create_server

from ..domain.errors import ScenarioError
from ..domain.wording import note
from ..inputs.logs.table import LARGEST_LOG
from .app import BESIDE_A_FILE, create_app
from .saved import SavedLines, SavedReports
from .service import Service
from .site import Site

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8742  # the same at each start, so that open tabs find the page again
_THREADS = 24  # they mostly wait for the service


def serve(
    scenario: str | None, *, port: int | None, url: str | None, browse: bool, on_ready: Callable[[str], None]
) -> None:
    """Serve until Ctrl-C. `on_ready` is given the page's address."""
    folder = Path(os.environ.get("PALLETLOOP_DATA") or user_data_path("palletloop", appauthor=False))
    # There any free worker takes a request. Under gunicorn an edit might queue behind a study.
    os.environ.setdefault("PALLETLOOP_SERVER", "waitress")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with _listen(port) as listener, closing(Service(url)) as service:
        service.warm_up()
        site = Site(service, SavedLines(folder / "lines"), SavedReports(folder / "reports"), scenario)
        server = create_server(
            create_app(site),
            sockets=[listener],
            threads=_THREADS,
            max_request_body_size=LARGEST_LOG + BESIDE_A_FILE,
            channel_request_lookahead=1,  # so that it sees a browser hang up
            log_socket_errors=False,
        )
        address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/?secret={site.secret}"
        on_ready(address)
        if browse:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run()


def _listen(port: int | None) -> socket.socket:
    """Return a socket on this port. By default that is the usual one, or any if that is taken."""
    if port is None:
        with suppress(OSError):
            return socket.create_server((_LOOPBACK, _USUAL_PORT))
    try:
        return socket.create_server((_LOOPBACK, port or 0))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise ScenarioError(note("page-cannot-listen", port=port, cause=cause)) from None
