"""Every refusal is an RFC 9457 problem document."""

from collections.abc import Iterable, Iterator
from http import HTTPStatus
from typing import Any

import orjson
from flask import Flask, Response
from marshmallow import ValidationError
from werkzeug.exceptions import HTTPException

from ..analysis.work import TooMuchWork
from ..engines.cancellation import Cancelled

MEDIA_TYPE = "application/problem+json"
ABANDONED = 499  # the status that nginx logs when a client hangs up
_MOST_ERRORS = 10


def problem(status: int, detail: str, **members: Any) -> Response:
    title = "Client Closed Request" if status == ABANDONED else HTTPStatus(status).phrase
    document = {"type": "about:blank", "title": title, "status": status, "detail": detail}
    return Response(orjson.dumps(document | members), status, mimetype=MEDIA_TYPE)


def raw_problem(status: int, detail: str, headers: Iterable[tuple[str, str]] = ()) -> bytes:
    """Return a problem with its status line and headers, for a request that the application cannot answer."""
    answer = problem(status, detail)
    answer.headers.extend(headers)
    answer.headers["Connection"] = "close"
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        answer.headers["Retry-After"] = "1"
    return f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\n{answer.headers}".encode() + answer.get_data()


def _flatten(messages: Any, path: str = "") -> Iterator[dict[str, str]]:
    if not isinstance(messages, dict):
        yield from ({"field": path.lstrip(".") or "body", "message": message} for message in messages)
        return
    for key, inner in messages.items():
        if key == "_schema":
            yield from _flatten(inner, path)
        elif type(key) is int:
            yield from _flatten(inner, f"{path}[{key}]")
        else:
            yield from _flatten(inner, f"{path}.{key}")


def _refusal(errors: list[dict[str, str]], **members: Any) -> Response:
    detail = "; ".join(f"{error['field']}: {error['message']}" for error in errors)
    return problem(422, detail, errors=errors, **members)


def _invalid(error: ValidationError) -> Response:
    return _refusal(list(_flatten(error.normalized_messages()))[:_MOST_ERRORS])  # type: ignore[no-untyped-call]


def _too_much(error: TooMuchWork) -> Response:
    return _refusal([{"field": error.field, "message": str(error)}], fits=error.fits)


def _abandoned(_: Cancelled) -> Response:
    return problem(ABANDONED, "The connection closed, so the work was dropped: keep it open for the answer.")


def _http(error: HTTPException) -> Response:
    response = problem(error.code or 500, error.description or error.name)
    response.headers.extend((key, value) for key, value in error.get_headers() if key != "Content-Type")
    return response


def answer_with_problems(app: Flask) -> None:
    app.register_error_handler(ValidationError, _invalid)
    app.register_error_handler(TooMuchWork, _too_much)
    app.register_error_handler(Cancelled, _abandoned)
    app.register_error_handler(HTTPException, _http)
