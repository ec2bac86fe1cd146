"""Runs the real service on loopback, as a child that cannot outlive this process."""

import json
import os
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from importlib.util import find_spec

from ..domain.errors import ServiceUnavailable

_NOT_INHERITED = ("PALLETLOOP_TOKEN", "PALLETLOOP_PREFIX", "PROMETHEUS_MULTIPROC_DIR")


def service_command(*arguments: str) -> list[str]:
    if find_spec("palletloop_service") is None:
        raise ServiceUnavailable(
            "only the thin client is installed: give a service's address with --url or PALLETLOOP_URL, "
            "or install the whole project"
        )
    # -P: a file in the user's folder must not stand in for a library
    return [sys.executable, "-P", "-m", "palletloop_service", *arguments]


class LocalService:
    def __init__(self, workers: int | None, on_status: Callable[[str], None]) -> None:
        options = [
            "--child",
            "--host",
            "127.0.0.1",
            "--port",
            "0",
            *(["--workers", str(workers)] if workers else []),
        ]
        environment = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
        resources = ExitStack()
        self.close = weakref.finalize(self, resources.close)
        self._log = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        # Leaving its context closes its standard input, which ends it. A session of its own keeps Ctrl-C
        # from it, so an interrupted search can still measure its best design.
        self.process = resources.enter_context(
            subprocess.Popen(
                service_command(*options),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=environment | {"PALLETLOOP_LOG_LEVEL": "warning"},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        )
        if os.name == "nt":  # there it watches this process and not the pipe
            resources.callback(self.process.kill)
        try:
            self.url, self.workers = self._await_ready(on_status)
        except BaseException:
            self.close()
            raise

    def _await_ready(self, on_status: Callable[[str], None]) -> tuple[str, int]:
        assert self.process.stdout
        has_compiled = False
        for line in self.process.stdout:
            message = json.loads(line) if line.startswith(b"{") else {}
            if message.get("event") == "compiling":
                has_compiled = True
                on_status("Compiling the fast engine. This happens once.")
            elif message.get("event") == "ready":
                if has_compiled:
                    on_status(f"Compiled in {message['seconds']} s, and cached.")
                return message["url"], message["workers"]
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:] or [
            "it gave no reason"
        ]
        raise ServiceUnavailable(f"the local service did not start: {last_words[0]}")
