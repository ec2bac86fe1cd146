"""Reads what came back, which may be from a gateway and not from the service."""

from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any

import orjson
import requests

from ..domain.documents import Document
from ..domain.errors import RequestRefused, ServiceError

_PASSING = (408, 429, 502, 503, 504)
_LONGEST_DETAIL = 2000
_GUESSES = {
    401: "check the token, which PALLETLOOP_TOKEN sets",
    403: "a gateway refused the request: check the token, and who may use the service",
    407: "the proxy needs a login: put it in HTTP_PROXY or HTTPS_PROXY",
    413: "the request is too large for a gateway in front of the service: raise its limit",
}


class PassingFault(Exception):
    """Another try may succeed."""

    def __init__(self, cause: str, asked_pause: float | None = None) -> None:
        super().__init__(cause)
        self.asked_pause = asked_pause


def answer_of(response: requests.Response, where: str) -> Document:
    status, document = response.status_code, _json_object(response.content)
    if status == 200:
        if "model_version" not in document:
            raise PassingFault("the answer is cut off, or is not from a palletloop service")
        return document
    said, detail = f"HTTP {status} {response.reason or ''}".strip(), _detail(document)
    because = f": {detail}" if detail else ""
    if status in _PASSING:
        raise PassingFault(said + because, _pause(response.headers.get("Retry-After", "")))
    if 400 <= status < 500:
        guess = _GUESSES.get(status, "is this the address of a palletloop service?")
        raise RequestRefused(
            f"{where}: {said}: {detail or guess}", status, _errors(document), _fits(document)
        )
    moved = f", which points to {response.headers['Location']}" if response.is_redirect else ""
    raise ServiceError(f"{where} answered {said}{moved}{because}")


def _json_object(content: bytes) -> Document:
    try:
        document: Any = orjson.loads(content)
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}


def _detail(problem: Document) -> str:
    """The service's `detail`, or the words under the names that gateways use."""
    for key in ("detail", "message", "error_description", "errors", "error", "title"):
        if words := _words(problem.get(key)):
            return words[:_LONGEST_DETAIL]
    return ""


def _words(member: Any) -> str:
    if isinstance(member, dict):
        return _detail(member) or (orjson.dumps(member).decode() if member else "")
    if isinstance(member, list):
        return "; ".join(filter(None, map(_words, member)))
    return member if isinstance(member, str) else ""


def _errors(problem: Document) -> list[tuple[str, str]]:
    try:
        errors = [(error["field"], error["message"]) for error in problem["errors"]]
    except (KeyError, TypeError):
        return []
    return errors if all(isinstance(text, str) for error in errors for text in error) else []


def _fits(problem: Document) -> dict[str, float]:
    fits = problem.get("fits")
    members = fits.items() if isinstance(fits, dict) else ()
    return {field: most for field, most in members if isinstance(most, int | float) and most > 0}


def _pause(retry_after: str) -> float | None:
    try:
        if retry_after.strip().isdigit():
            return float(retry_after)
        return max(0.0, (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return None
