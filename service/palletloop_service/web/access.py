"""Decides who may call, and under which path."""

import hmac
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

from flask import Flask, Response, request

from .problems import problem

_OPEN = (
    "/",
    "/health",
    "/openapi.json",
    "/docs",
)  # probes and browsers send no token, and these hold no data


def require_token(app: Flask, token: str, metrics_port: int) -> None:
    expected = sha256(token.encode()).digest()  # digests, so that not even the length shows in the timing

    @app.before_request
    def check() -> Response | None:
        scheme, _, sent = request.headers.get("Authorization", "").partition(" ")
        is_right = hmac.compare_digest(sha256(sent.strip().encode()).digest(), expected)
        # The server sets SERVER_PORT from the socket, not from anything that was sent.
        is_scrape = request.path == "/metrics" and request.environ["SERVER_PORT"] == str(metrics_port)
        if (
            (is_right and scheme.lower() == "bearer")
            or (is_scrape and metrics_port)
            or request.path in _OPEN
            or request.path.startswith("/docs/")
        ):
            return None
        response = problem(
            401,
            "The token is missing or wrong: send `Authorization: Bearer TOKEN`, or set PALLETLOOP_TOKEN "
            "for the client.",
        )
        response.headers["WWW-Authenticate"] = "Bearer"
        return response


def mount(app: Flask, prefix: str) -> None:
    """Serve under a path prefix.

    /health and /metrics stay at the root too, for probes that skip the proxy.
    """
    unmounted = app.wsgi_app

    def mounted(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if f"{path}/".startswith(f"{prefix}/"):
            environ["SCRIPT_NAME"], environ["PATH_INFO"] = prefix, path.removeprefix(prefix)
        elif path not in ("/health", "/metrics"):
            return problem(404, f"This service is under the path {prefix}.")(environ, start_response)
        return unmounted(environ, start_response)

    app.wsgi_app = mounted  # type: ignore[method-assign]
