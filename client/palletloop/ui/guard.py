"""Keeps other sites, and other users of this computer, away from the page."""

import secrets

from flask import Response, make_response, render_template, request

from ..domain.errors import PalletloopError
from ..domain.wording import note
from .notes import failure
from .site import site

_HOSTS = ("127.0.0.1", "localhost")
_OPEN_TO_ALL = ("static", "report_file")  # our scripts and styles, which hold nothing of the user's
_HEADERS = {
    # The report's bars and plots are sized by styles in their markup.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def refuse_strangers() -> Response | None:
    """Return a refusal, unless the request is addressed to us, comes from our page and has the secret."""
    host, port = request.headers.get("Host", ""), request.environ["SERVER_PORT"]
    is_for_us = host.removesuffix(f":{port}") in _HOSTS
    is_from_us = request.headers.get("Origin", f"http://{host}") == f"http://{host}"
    if not (is_for_us and is_from_us):
        return make_response(failure(PalletloopError(note("page-foreign-request"))), 403)
    if request.endpoint in _OPEN_TO_ALL or _has_secret():
        return None
    refusal = note("page-needs-secret")
    if request.endpoint == "page":
        return make_response(render_template("locked.html", refusal=refusal), 403)
    return make_response(failure(PalletloopError(refusal)), 403)


def _has_secret() -> bool:
    given = request.headers.get("X-Secret") or request.args.get("secret", "")
    return secrets.compare_digest(given.encode(), site().secret.encode())


def add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
