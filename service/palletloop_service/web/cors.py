"""Lets the pages of listed origins call the service from a browser."""

import logging
from collections.abc import Iterable
from typing import Any

from flask import Flask, Response

from .callers import CALLER
from .problems import problem

_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "Authorization, Content-Type, X-Request-ID",
    "Access-Control-Max-Age": "600",
}
_log = logging.getLogger("palletloop.requests")


def cors_headers(origin: str, origins: tuple[str, ...]) -> list[tuple[str, str]]:
    """Return the headers that an answer to this origin needs. With no origins listed, there are none."""
    headers = []
    if origins:
        headers.append(("Vary", "Origin"))
    if origin in origins:
        headers.append(("Access-Control-Allow-Origin", origin))
        headers.append(("Access-Control-Expose-Headers", "Retry-After, X-Request-ID"))
    return headers


def allow_origins(app: Flask, origins: tuple[str, ...]) -> None:
    """Wrap the whole application, so that every refusal has the headers and a preflight needs no token."""
    wrapped = app.wsgi_app

    def with_headers(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        origin = environ.get("HTTP_ORIGIN", "")
        added = cors_headers(origin, origins)
        if CALLER in environ:
            environ[CALLER].refusal_headers = added

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            return start_response(status, [*headers, *added], *error)

        if environ["REQUEST_METHOD"] == "OPTIONS" and "HTTP_ACCESS_CONTROL_REQUEST_METHOD" in environ:
            return _preflight(origin, origins)(environ, start)
        return wrapped(environ, start)

    app.wsgi_app = with_headers  # type: ignore[method-assign]


def _preflight(origin: str, origins: tuple[str, ...]) -> Response:
    if origin in origins:
        return Response(status=204, headers=_PREFLIGHT)
    # A browser hides the answer from the page, so the log is where the cause can be found.
    _log.info("origin not in PALLETLOOP_CORS_ORIGINS", extra={"members": {"origin": origin[:200]}})
    return problem(403, "Pages of this origin may not call the service: add it to PALLETLOOP_CORS_ORIGINS.")
