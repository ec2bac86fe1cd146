"""Runs the real service on loopback, as a child that cannot outlive this process."""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from typing import IO, Any, NamedTuple
from urllib.parse import urlsplit

from ..domain.errors import ServiceUnavailable
from ..domain.wording import note
from . import forks

_Event = dict[str, Any]
_NOT_INHERITED = (
    "PALLETLOOP_TOKEN",
    "PALLETLOOP_PREFIX",
    "PALLETLOOP_CORS_ORIGINS",
    "PROMETHEUS_MULTIPROC_DIR",
)
_GRACE = 2  # seconds for it to end by itself
_CACHED = "and cached"
_NOT_CACHED = "but it could not be cached: set NUMBA_CACHE_DIR to a folder that can be written"


def service_command(*arguments: str) -> list[str]:
    """Return the command line that starts a service."""
    if find_spec("palletloop_service") is None:
        raise ServiceUnavailable(note("service-not-installed"))
    # -P: a file in the user's folder must not stand in for a library
    return [sys.executable, "-P", "-m", "palletloop_service", *arguments]


class Listening(NamedTuple):
    """What a forked child or a copy of the client needs to share a local service."""

    url: str
    workers: int

    def is_there(self) -> bool:
        with suppress(OSError), socket.create_connection(("127.0.0.1", urlsplit(self.url).port or 0), _GRACE):
            return True
        return False


class LocalService:
    """A child process that is started at once, and serves after `await_ready`."""

    def __init__(self, workers: int | None) -> None:
        # In a Windows venv, sys.executable is a launcher, which the service would take for its parent.
        options = ["--child", f"--parent={os.getpid()}", "--host=127.0.0.1", "--port=0"]
        if workers:
            options.append(f"--workers={workers}")
        command = service_command(*options)
        environment = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
        environment |= {"PALLETLOOP_LOG_LEVEL": "warning", "PYTHONIOENCODING": "utf-8"}
        with forks.held_off:  # a child forked now would keep Popen's pipes open, and Popen waiting
            try:
                self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                # A separate session keeps Ctrl-C from it, so an interrupted search can still measure.
                self.process = subprocess.Popen(
                    command,
                    bufsize=0,  # a buffer has a lock, which a forked child would find held
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    env=environment,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            except OSError as error:
                raise ServiceUnavailable(note("service-did-not-start", reason=error)) from None
            assert self.process.stdout
            self._files = [self._log, self.process.stdout]  # to close at its end
            self.close = weakref.finalize(self, _end, self.process, self._files)
            forks.watch(self)

    def await_ready(self, on_status: Callable[[str], None]) -> Listening:
        """Wait until the service listens, and return where. `on_status` is told of compiling from now on."""
        events = _events(self._files.pop(), on_status)  # whoever reads the output closes it
        try:
            listening = self._listening(events)
        except BaseException:
            events.close()
            self.close()
            raise
        threading.Thread(target=list, args=[events], name="palletloop-events", daemon=True).start()
        return listening

    def _after_fork(self) -> None:
        """Leave the service to the parent, to end and to wait for."""
        self.close.detach()
        self.process.returncode = 0
        for stream in filter(None, (self.process.stdin, self.process.stdout, self._log)):
            stream.close()

    def _listening(self, events: Iterator[_Event]) -> Listening:
        for event in events:
            if event.get("event") == "ready":
                return Listening(event["url"], event["workers"])
        self._log.seek(0)
        last_words = self._log.read().decode("utf-8", "replace").strip().rpartition("\n")[2]
        if not last_words:
            raise ServiceUnavailable(note("service-ended-silently"))
        raise ServiceUnavailable(note("service-did-not-start", reason=last_words))


_early: list[LocalService] = []


def start_early() -> None:
    """Start a service for the next client that leaves `workers` open. That client will meet any fault."""
    with suppress(ServiceUnavailable):
        _early.append(LocalService(None))


def start(workers: int | None) -> LocalService:
    """Return the service that was started early if it suits, or else start one."""
    if _early and workers is None:
        return _early.pop()
    return LocalService(workers)


def _end(process: subprocess.Popen[bytes], files: list[IO[bytes]]) -> None:
    assert process.stdin
    with ExitStack() as closing:
        for file in files:
            closing.enter_context(file)
        process.stdin.close()
        if sys.platform == "win32":  # there it watches this process and not the pipe
            process.kill()
        else:
            try:
                process.wait(_GRACE)
            except subprocess.TimeoutExpired:  # it is stuck, or a fork made outside Python holds the pipe
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _events(output: IO[bytes], on_status: Callable[[str], None]) -> Generator[_Event, None, None]:
    """Yield the service's events. Tell of compiling, as one delay when several workers compile at once."""
    compiling, seconds, is_cached = 0, 0.0, True
    with output:
        for line in output:
            try:
                event = json.loads(line) if line.startswith(b"{") else {}
            except ValueError:
                continue
            if event.get("event") == "compiling":
                compiling += 1
                if compiling == 1:
                    on_status("Compiling the code that this work needs.")
            elif event.get("event") == "compiled":
                compiling, is_cached = max(0, compiling - 1), is_cached and event["is_cached"]
                seconds = max(seconds, event["seconds"])
                if not compiling:
                    on_status(f"Compiled in {seconds} s, {_CACHED if is_cached else _NOT_CACHED}.")
                    seconds = 0.0
            yield event
