"""One request to the service, with time-outs and retries. Network errors are translated here alone."""

import json
import random
import re
import threading
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit

import orjson
import requests

from ..domain.documents import Document
from ..domain.errors import ModelMismatch, RequestRefused, ScenarioError, ServiceError, ServiceUnavailable

_PASSING = (429, 502, 503, 504)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_CONNECT_TIMEOUT = 5.0


class _Retry(Exception):
    def __init__(self, cause: str, asked_pause: float | None = None) -> None:
        super().__init__(cause)
        self.asked_pause = asked_pause


class Transport:
    """Threads may share one. Requests change nothing in the service, so any of them can be sent again."""

    def __init__(self, url: str, token: str | None, timeout: float, retries: int, concurrency: int) -> None:
        try:
            address = urlsplit(url)
            is_sound = address.scheme in ("http", "https") and address.hostname and address.port != 0
        except ValueError:
            is_sound = False
        self.shown_url = re.sub(r"//[^/]*@", "//", url).rstrip("/")  # without a password
        if not is_sound:
            raise ScenarioError(f'"{self.shown_url}" is not an address: write it like http://localhost:8000')
        if token and not re.fullmatch(r"[!-~]+", token):
            raise ScenarioError("the token must be printable ASCII without spaces")
        self._url, self._timeout, self._retries = url.rstrip("/"), timeout, retries
        self.model_version: str | None = None
        self._closed, self._lock = threading.Event(), threading.Lock()
        self._session = requests.Session()
        self._session.trust_env = address.hostname not in (
            "127.0.0.1",
            "localhost",
            "::1",
        )  # no proxy for these
        self._session.mount(f"{address.scheme}://", requests.adapters.HTTPAdapter(pool_maxsize=concurrency))
        self._session.headers["Content-Type"] = "application/json"
        if token:
            self._session.headers["Authorization"] = f"Bearer {token}"

    def close(self) -> None:
        self._closed.set()
        self._session.close()

    def send(self, path: str, body: Document | None = None) -> Document:
        payload = None if body is None else json.dumps(body, separators=(",", ":")).encode()
        failures, tries, deadline = 0, 0, time.monotonic() + self._timeout
        while True:
            tries += 1
            try:
                return self._attempt(path, payload)
            except _Retry as retry:
                # A service that says when to come back is alive, so it gets the whole time-out.
                failures += retry.asked_pause is None or not self._retries
                backoff = min(_FIRST_PAUSE * 2 ** min(tries - 1, 10), _LONGEST_PAUSE)
                pause = max(retry.asked_pause or 0, backoff) * random.SystemRandom().uniform(1, 1.25)
                is_late = retry.asked_pause is not None and time.monotonic() + pause > deadline
                if failures > self._retries or is_late or self._closed.wait(pause):
                    attempts = "1 try" if tries == 1 else f"{tries} tries"
                    raise ServiceUnavailable(
                        f"gave up on {self.shown_url}{path} after {attempts}: {retry}"
                    ) from None

    def expect_model(self, version: str) -> None:
        with self._lock:
            self.model_version = self.model_version or version
        if version != self.model_version:
            raise ModelMismatch(
                f"{self.shown_url} answered with model version {version}, but earlier answers are from "
                f"version {self.model_version}: run one version on every replica, then start again"
            )

    def _attempt(self, path: str, payload: bytes | None) -> Document:
        where = self.shown_url + path
        try:
            response = self._session.request(
                "POST" if payload else "GET",
                self._url + path,
                data=payload,
                timeout=(min(_CONNECT_TIMEOUT, self._timeout), self._timeout),
                allow_redirects=False,  # a redirected POST arrives as a GET
            )
        except requests.ReadTimeout:
            raise ServiceUnavailable(
                f"{where} gave no answer in {self._timeout:g} s: raise the time-out"
            ) from None
        except (requests.exceptions.SSLError, requests.exceptions.InvalidURL) as error:
            raise ServiceUnavailable(f"cannot reach {where}: {_root_cause(error)}") from None
        except requests.RequestException as error:
            raise _Retry(_root_cause(error)) from None
        status, document = response.status_code, _json_object(response.content)
        said = f"HTTP {status} {response.reason}"
        if status == 200:
            if not document or "model_version" not in document:
                raise _Retry("the answer is cut off, or is not from a palletloop service")
            self.expect_model(document["model_version"])
            return document
        detail = document.get("detail") if document else None
        if status in _PASSING:
            raise _Retry(f"{said}: {detail}" if detail else said, _pause(response.headers.get("Retry-After")))
        if 400 <= status < 500:
            errors = [(error["field"], error["message"]) for error in (document or {}).get("errors", ())]
            message = f"{where}: {said}: {detail or 'is this the address of a palletloop service?'}"
            raise RequestRefused(message, status, errors, (document or {}).get("fits"))
        moved = f", which points to {response.headers['Location']}" if response.is_redirect else ""
        raise ServiceError(f"{where} answered {said}{moved}" + (f": {detail}" if detail else ""))


def _json_object(content: bytes) -> Document | None:
    try:
        document: Any = orjson.loads(content)
    except ValueError:
        return None
    return document if isinstance(document, dict) else None


def _pause(retry_after: str | None) -> float | None:
    if retry_after is None:
        return None
    try:
        if retry_after.strip().isdigit():
            return float(retry_after)
        return max(0.0, (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return None


def _root_cause(error: BaseException) -> str:
    while inner := error.__cause__ or error.__context__:
        error = inner
    if type(error).__name__ == "IncompleteRead":
        return "the answer was cut off"
    return getattr(error, "strerror", None) or str(error) or type(error).__name__
