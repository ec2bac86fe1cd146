"""What a request asks about: the user's work, or a file that was dropped on the page."""

import json
import re

from flask import g, request
from werkzeug.exceptions import BadRequest

from ..domain.documents import Document
from ..domain.reading import Upload

_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff<>:"/\\|?*]+')
_LONGEST_NAME = 100


def body() -> Document:
    """Return the request's JSON object, which stands in the field `body` beside an upload."""
    try:
        document = json.loads(request.form.get("body") or request.get_data() or "{}")
    except (ValueError, RecursionError):
        raise BadRequest from None
    if not isinstance(document, dict):
        raise BadRequest
    return document


def work_file() -> Upload:
    """Return the request's `scenario` as a file for `Client`. As an upload it can name no other file."""
    asked = body()
    g.scenario = asked.get("scenario")  # for notes to call its stations by their names
    return Upload(json.dumps(g.scenario), f"{_plain_name(asked.get('name'))}.yaml")


def upload() -> Upload:
    """Return the file that came with the request."""
    file = request.files["file"]
    return Upload(file.read(), _plain_name(file.filename))


def _plain_name(name: object) -> str:
    return _NOT_IN_FILE_NAMES.sub(" ", str(name or ""))[-_LONGEST_NAME:].strip(" .") or "line"
