"""The page's web application: its parts put together, and the routes that they share."""

import mimetypes
import threading
import uuid
from collections.abc import Iterable
from pathlib import Path
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Blueprint, Flask, Response, render_template, request, send_from_directory
from jinja2 import ChoiceLoader, PackageLoader, StrictUndefined
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from .. import report
from ..domain import formats
from ..domain.documents import Document
from ..domain.errors import PalletloopError, StorageError
from ..domain.notes import Note
from ..domain.wording import note, settings_spelt
from ..inputs.logs.table import LARGEST_LOG
from ..inputs.text import LARGEST_FILE
from ..version import __version__
from . import answers, figures, grid, guard, intake
from .asked import body
from .notes import as_on_page, failure
from .site import Site, site

_RECENT_LINES = 5
BESIDE_A_FILE = 2**20  # bytes, for the rest of its request
_shared = Blueprint("shared", __name__)


class _Page(Flask):
    def wsgi_app(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer in the page's words, and hang up on the service as soon as the browser has hung up."""
        has_hung_up = environ.get("waitress.client_disconnected", lambda: False)
        client, asking = self.extensions["palletloop"].service.client, threading.current_thread()

        def is_unwanted() -> bool:
            return threading.current_thread() is asking and has_hung_up()  # a job outlives its request

        with settings_spelt(as_on_page), client.hang_up_when(is_unwanted):
            return super().wsgi_app(environ, start_response)


def create_app(served: Site) -> Flask:
    # Windows takes these from its registry, where other programs may have spoilt them.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = _Page(__package__)
    app.extensions["palletloop"] = served
    app.config.update(MAX_CONTENT_LENGTH=LARGEST_FILE + BESIDE_A_FILE, MAX_FORM_MEMORY_SIZE=None)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.jinja_options = {
        "loader": ChoiceLoader([PackageLoader(__package__), PackageLoader(report.__name__)]),
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.globals.update(formats=formats, version=__version__)
    app.before_request(guard.refuse_strangers)
    app.after_request(guard.add_headers)
    app.add_url_rule("/", view_func=page)
    app.add_url_rule("/static/report/<any('page.css', 'replay.js'):name>", view_func=report_file)
    app.register_blueprint(_shared, url_prefix="/api")
    for part in (figures, intake, grid, answers):
        app.register_blueprint(part.routes, url_prefix=f"/api/{part.routes.name}")
    app.register_error_handler(PalletloopError, _explained)
    app.register_error_handler(HTTPException, _refused)
    return app


def page() -> str:
    return render_template(
        "page.html", is_given=site().given is not None, largest=LARGEST_LOG, too_large=_too_large(LARGEST_LOG)
    )


def report_file(name: str) -> Response:
    return send_from_directory(Path(report.__file__).with_name("templates"), name)


@_shared.post("/status")
def status() -> Document:
    return {"state": site().service.state()}


@_shared.post("/lines")
def recent_lines() -> Document:
    return {"lines": site().saved.recent(_RECENT_LINES)}


@_shared.post("/lines/<uuid:line>")
def save_line(line: uuid.UUID) -> Document:
    try:
        site().saved.save(line, body())
    except OSError as error:
        raise StorageError(note("page-cannot-save", cause=str(error))) from None
    return {}


@_shared.post("/jobs/<name>")
def watch_job(name: str) -> Document:
    return site().jobs[name].watch()


@_shared.post("/jobs/<name>/stop")
def stop_job(name: str) -> Document:
    site().jobs[name].stop.set()
    return {}


def _too_large(most_bytes: int) -> Note:
    return note("page-upload-too-large", megabytes=round(most_bytes / 2**20))


def _explained(error: PalletloopError) -> Document:
    """Return the failure with status 200: a slip in a cell is no fault for the browser's console."""
    return {"failure": failure(error)}


def _refused(error: HTTPException) -> tuple[Document, int]:
    code = error.code or 500
    if isinstance(error, RequestEntityTooLarge):
        cause = _too_large((request.max_content_length or 0) - BESIDE_A_FILE)
    elif code >= 500:
        cause = note("page-fault")
    else:
        cause = note("page-bad-request", reason=error.name)
    return failure(PalletloopError(cause)), code
