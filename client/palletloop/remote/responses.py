"""Reads what came back, which may be from a gateway and not from the service."""

from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any

import orjson
import requests

from ..domain.documents import Document
from ..domain.errors import RequestRefused, ServiceError
from ..domain.wording import note, phrase

_PASSING = (408, 429, 502, 503, 504)
_LONGEST_DETAIL = 2000
_GUESSES = {401: "http-401", 403: "http-403", 407: "http-407", 413: "http-413"}  # for a refusal with no words


class PassingFault(Exception):
    """Another try may succeed."""

    def __init__(self, cause: str, asked_pause: float | None = None) -> None:
        super().__init__(cause)
        self.asked_pause = asked_pause


def answer_of(response: requests.Response, where: str) -> Document:
    """Return the service's answer. Raise a `PassingFault` if another try may help, or else a ServiceError."""
    code, document = response.status_code, _json_object(response.content)
    if code == 200:
        if "model_version" not in document:
            raise PassingFault(phrase("answer-cut-off"))
        return document
    status, detail = f"HTTP {code} {response.reason or ''}".strip(), _detail(document)
    if 400 <= code < 500 and code not in _PASSING:
        reason = detail or phrase(_GUESSES.get(code, "http-4xx"))
        refusal = note("http-refusal", url=where, status=status, reason=reason)
        raise RequestRefused(refusal, code, _errors(document), _fits(document))
    if response.is_redirect:
        status = phrase("http-redirect", status=status, location=response.headers["Location"])
    if detail:
        status = f"{status}: {detail}"
    if code in _PASSING:
        raise PassingFault(status, _pause(response.headers.get("Retry-After", "")))
    raise ServiceError(note("http-failure", url=where, status=status))


def _json_object(content: bytes) -> Document:
    try:
        document: Any = orjson.loads(content)
    except ValueError:
        return {}
    return document if isinstance(document, dict) else {}


def _detail(problem: Document) -> str:
    """Return the service's `detail`, or the words under the names that gateways use."""
    for key in ("detail", "message", "error_description", "errors", "error", "title"):
        if words := _words(problem.get(key)):
            return words[:_LONGEST_DETAIL]
    return ""


def _words(member: Any) -> str:
    """Return the text in a member of any shape."""
    if member and isinstance(member, dict):
        return _detail(member) or orjson.dumps(member).decode()
    if isinstance(member, list):
        return "; ".join(filter(None, map(_words, member)))
    return member if isinstance(member, str) else ""


def _errors(problem: Document) -> list[tuple[str, str]]:
    """Return the (field, message) pairs, or none if they are not in the service's form."""
    try:
        errors = [(error["field"], error["message"]) for error in problem["errors"]]
    except (KeyError, TypeError):
        return []
    return errors if all(isinstance(text, str) for error in errors for text in error) else []


def _fits(problem: Document) -> dict[str, float]:
    """Return the most of each field that the service would accept."""
    fits = problem.get("fits")
    if not isinstance(fits, dict):
        return {}
    return {field: most for field, most in fits.items() if isinstance(most, int | float) and most > 0}


def _pause(retry_after: str) -> float | None:
    """Return the seconds that a Retry-After header asks for, if it can be read."""
    try:
        if retry_after.strip().isdigit():
            return float(retry_after)
        return max(0.0, (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return None
