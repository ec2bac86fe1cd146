"""Serves the page on loopback."""

import logging
import os
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_data_path
from waitress import create_server

from .app import create_app
from .saved import SavedLines
from .service import Service
from .site import Site

_THREADS = 24  # they only wait for the service


def serve(
    scenario: str | None, *, port: int | None, url: str | None, browse: bool, on_ready: Callable[[str], None]
) -> None:
    """Serve until Ctrl-C. `on_ready` is given the page's address."""
    folder = Path(os.environ.get("PALLETLOOP_DATA") or user_data_path("palletloop", appauthor=False))
    site = Site(Service(url), SavedLines(folder / "lines"), scenario)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        create_app(site), host="127.0.0.1", port=port or 0, threads=_THREADS, channel_request_lookahead=1
    )
    address = f"http://127.0.0.1:{server.effective_port}/?secret={site.secret}"
    on_ready(address)
    if browse:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    try:
        server.run()
    finally:
        site.service.close()
