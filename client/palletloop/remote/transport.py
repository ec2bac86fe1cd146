"""One request to the service, with time-outs and retries. Network errors are translated here alone."""

import json
import os
import random
import ssl
import sys
import threading
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import orjson
import requests

from ..domain.documents import Document
from ..domain.errors import ModelMismatch, RequestRefused, ScenarioError, ServiceUnavailable
from ..domain.wording import note
from . import forks, jobs
from .address import Address
from .memory import recalled
from .responses import PassingFault, answer_of
from .sockets import Adapter, Calls

_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_CONNECT_TIMEOUT = 5.0
_LONGEST_TIMEOUT = 2e6  # seconds; a socket counts milliseconds in 31 bits
_ID_HEADER, _ID_PREFIX = "X-Request-ID", "palletloop-"
_SOCKETS_IGNORE_CTRL_C = os.name == "nt"
_ONLY_PLAIN = orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_PASSTHROUGH_DATETIME


class Transport:
    """Threads and forked children may share one. Requests change nothing, so any can be sent again."""

    def __init__(self, url: str, token: str | None, timeout: float, retries: float, concurrency: int) -> None:
        self._timeout, self._retries = min(timeout, _LONGEST_TIMEOUT), retries
        self._concurrency = concurrency
        self.model_version: str | None = None
        with forks.held_off:  # reading ~/.netrc imports a module, whose lock a child would find held
            self._address = Address(url, token)
            self._open()
            forks.watch(self)
        self.shown_url = self._address.url

    def _open(self) -> None:
        self._calls, self._lock = Calls(), threading.Lock()
        self._session, self._adapter = self._address.session(), Adapter(self._concurrency, self._timeout)
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, self._adapter)
        self._session.headers.update({"Content-Type": "application/json", "Cache-Control": "no-cache"})
        self._blanks: dict[tuple[str, str], requests.PreparedRequest] = {}

    def _after_fork(self) -> None:
        """Open new sockets. On a shared one, each process would read whichever answer came first."""
        self._open()

    def close(self) -> None:
        self._calls.hang_up()
        self._session.close()

    def send(self, path: str, body: Document | None = None) -> Document:
        payload = None if body is None else encoded(body)
        return recalled(path, payload, partial(self._send_in_turn, path, payload))

    def _send_in_turn(self, path: str, payload: bytes | None) -> Document:
        if job := jobs.current.get():
            with job.turns:
                return self._send_with_retries(path, payload, [self._calls, *job.groups])
        if _SOCKETS_IGNORE_CTRL_C or jobs.glance.get():  # this thread must stay free
            return jobs.concurrently(partial(self._send_in_turn, path), [payload], threads=1)[0]
        return self._send_with_retries(path, payload, [self._calls])

    def _send_with_retries(self, path: str, payload: bytes | None, groups: list[Calls]) -> Document:
        failures, tries, pause, deadline = 0, 0, 0.0, time.monotonic() + self._timeout
        while _wait(pause, groups):
            tries += 1
            try:
                return self._attempt(path, payload, groups)
            except PassingFault as fault:
                # A service that says when to come back is alive, so it gets the whole time-out.
                failures += fault.asked_pause is None or not self._retries
                backoff = min(_FIRST_PAUSE * 2 ** min(tries - 1, 10), _LONGEST_PAUSE)
                pause = max(fault.asked_pause or 0, backoff) * random.SystemRandom().uniform(1, 1.25)
                is_late = fault.asked_pause is not None and time.monotonic() + pause > deadline
                if (failures > self._retries or is_late) and not self._calls.is_over:
                    attempts = "1 try" if tries == 1 else f"{tries} tries"
                    gave_up = note("gave-up", address=self.shown_url + path, tries=attempts, cause=str(fault))
                    raise ServiceUnavailable(gave_up) from None
        code = "hung-up-on-close" if self._calls.is_over else "hung-up-on-job"
        raise ServiceUnavailable(note(code, address=self.shown_url + path))

    def expect_model(self, version: str) -> None:
        with self._lock:
            self.model_version = self.model_version or version
        if version != self.model_version:
            versions = {"served": version, "earlier": self.model_version}
            raise ModelMismatch(note("models-differ", address=self.shown_url, **versions))

    def _attempt(self, path: str, payload: bytes | None, groups: list[Calls]) -> Document:
        where, request_id = self.shown_url + path, _ID_PREFIX + uuid.uuid4().hex
        began, unrelated = time.monotonic(), sys.exception()  # the caller may be handling one
        try:
            with self._adapter.calling(groups):
                response = self._session.send(
                    self._prepared(where, payload, request_id),
                    timeout=(min(_CONNECT_TIMEOUT, self._timeout), self._timeout),
                    allow_redirects=False,  # a redirected POST arrives as a GET
                )
        except (OSError, ValueError) as error:
            raise self._translated(error, _root_cause(error, unrelated), where, began) from None
        # A gateway may drop the id or put in its own, which says nothing of whose answer this is.
        echoed = response.headers.get(_ID_HEADER, "")
        if _ID_PREFIX in echoed and request_id not in echoed:
            self._adapter.close()  # the connection is out of step
            raise PassingFault("the answer belongs to another request: check the proxies on the way")
        try:
            answer = answer_of(response, where)
        except RequestRefused as refusal:
            if refusal.status == 401 and self._address.hides_token:
                raise RequestRefused(note("password-hides-token", refusal=str(refusal)), 401) from None
            raise
        self.expect_model(answer["model_version"])
        return answer

    def _prepared(self, where: str, payload: bytes | None, request_id: str) -> requests.PreparedRequest:
        """Return the request as a copy of its route's blank one, which is far quicker than preparing it."""
        route, session = ("POST" if payload else "GET", where), self._session
        if route not in self._blanks or session.cookies:  # a gateway may set one at any time
            self._blanks[route] = session.prepare_request(requests.Request(*route))
        request = self._blanks[route].copy()
        request.prepare_body(payload, files=None)
        request.headers[_ID_HEADER] = request_id
        return request

    def _translated(self, error: Exception, root: BaseException, where: str, began: float) -> Exception:
        """Return the error that the root cause calls for.

        requests calls a stalled upload a lost connection, a stalled handshake a slow answer, and a connection
        that is dropped under TLS a fault of TLS.
        """
        seconds = time.monotonic() - began
        cause = getattr(root, "strerror", None) or str(root) or type(root).__name__
        is_connecting = isinstance(error, requests.ConnectTimeout | requests.exceptions.ProxyError)
        if isinstance(root, TimeoutError) and seconds >= 0.9 * self._timeout and not is_connecting:
            return ServiceUnavailable(note("no-answer-in-time", address=where, seconds=self._timeout))
        if isinstance(root, ssl.SSLCertVerificationError):
            return ServiceUnavailable(
                note("cannot-trust", address=where, cause=root.verify_message.rstrip("."))
            )
        if isinstance(root, ssl.SSLError) and not isinstance(root, ssl.SSLEOFError | ssl.SSLZeroReturnError):
            also = ", and REQUESTS_CA_BUNDLE" if self._address.certificates else ""
            return ServiceUnavailable(note("cannot-speak-tls", address=where, cause=cause, also=also))
        if isinstance(error, ValueError) or not isinstance(error, requests.RequestException):
            return ServiceUnavailable(note("cannot-reach", address=where, cause=cause))  # a setting is wrong
        if isinstance(error, requests.exceptions.ProxyError):
            return PassingFault(f"the proxy failed: {cause}: to go without it, name the host in NO_PROXY")
        return PassingFault("the answer was cut off" if type(root).__name__ == "IncompleteRead" else cause)


def encoded(body: Any) -> bytes:
    with suppress(TypeError):  # orjson is ten times as fast, but knows fewer types
        if b"null" not in (text := orjson.dumps(body, option=_ONLY_PLAIN)):  # it writes NaN so, too
            return text
    return json.dumps(body, separators=(",", ":"), default=_plain).encode()


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays, and pandas's columns
        plain = value.tolist()
        return float(plain) if type(plain) is type(value) else plain  # a long double gives itself
    if isinstance(value, Mapping):
        return dict(value)
    raise ScenarioError(note("unsendable-value", given=repr(value)))


def _wait(seconds: float, groups: list[Calls]) -> bool:
    """Wait, and return whether the request is still wanted. As soon as it is not, the wait ends."""
    end = time.monotonic() + seconds
    while not any(calls.is_over for calls in groups):
        if (left := end - time.monotonic()) <= 0:
            return True
        time.sleep(min(left, jobs.GLANCE))
    return False


def _root_cause(error: BaseException, unrelated: BaseException | None) -> BaseException:
    while (inner := error.__cause__ or error.__context__) and inner is not unrelated:
        error = inner
    return error
