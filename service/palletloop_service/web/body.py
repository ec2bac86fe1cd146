"""Reads a request's JSON within the limits, and writes an answer's."""

import re
from typing import Any

import numpy as np
import orjson
from flask import Request, Response
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from . import limits

_STRINGS = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_DEPTH_CHANGE = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def read_body(request: Request, most_bytes: int) -> bytes:
    """Return the body's bytes. A chunked body states no length, so this counts what arrives."""
    if not request.is_json:
        raise UnsupportedMediaType("Send the body as JSON, with the header Content-Type: application/json.")
    body = bytearray()
    try:
        while max(len(body), request.content_length or 0) <= most_bytes:
            if not (chunk := request.stream.read(2**16)):
                return bytes(body)
            body += chunk
    except OSError:
        raise BadRequest("The body was cut off, or its chunks are malformed: send it again.") from None
    raise RequestEntityTooLarge(
        f"The body is too large: send at most {most_bytes:,} bytes, in several requests."
    )


def parse_body(body: bytes) -> Any:
    if not body.strip():
        raise BadRequest("The body is empty: send a JSON object. /docs has examples.")
    try:
        document = orjson.loads(body.removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError as error:
        raise BadRequest(f"The body is not valid JSON in UTF-8: {error}.") from None
    steps = np.frombuffer(_STRINGS.sub(b"", body).translate(_DEPTH_CHANGE, _NOT_BRACKETS), np.int8)
    if steps.cumsum(dtype=np.int32).max(initial=0) > limits.NESTING:
        raise BadRequest(f"The body is nested too deeply: use at most {limits.NESTING} levels.")
    return document


def json_response(document: Any) -> Response:
    return Response(orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY), mimetype="application/json")
