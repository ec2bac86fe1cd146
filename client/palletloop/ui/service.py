"""Keeps the page's client usable: it has the kernels compiled, and replaces a service that has died."""

import os
import threading
import time
from contextlib import suppress
from typing import Literal

from ..client import Client
from ..domain.documents import Document
from ..domain.errors import PalletloopError, ServiceError, ServiceUnavailable
from ..domain.wording import note
from ..inputs.scenario import load_scenario

_RETRIES = 3  # the browser goes on asking, and tells the user meanwhile
_SPARE_WORKERS = 2  # for edits, while a study keeps every core busy
_LONGEST_SILENCE = 8.0  # seconds


class Service:
    """It connects at once, so that a bad address or a missing service is an error of the command."""

    def __init__(self, url: str | None) -> None:
        sizes: Document = {}
        if not (url or os.environ.get("PALLETLOOP_URL")):
            cores = os.cpu_count() or 1
            sizes = {"concurrency": cores, "workers": cores + _SPARE_WORKERS}
        self.client = Client(url, retries=_RETRIES, on_status=self._hear_of_compiling, **sizes)
        self._connection: object = self.client.dispatcher
        self._warming: threading.Thread | None = None
        self._has_compiled = False
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        """Have the kernels compiled, or loaded from their cache, in the background."""
        self._has_compiled = False
        self._warming = threading.Thread(target=self._use_each_kernel, daemon=True)
        self._warming.start()

    def state(self) -> Literal["ready", "compiling"]:
        """Return what the service is doing, or raise why it cannot be used. A dead one is replaced."""
        with self._lock:  # or a second tab would end the service that the first has just started
            if self.client.dispatcher is not self._connection:
                self._connection = self.client.dispatcher
                self.warm_up()
            self._expect_answer()
        if self._has_compiled and self._warming and self._warming.is_alive():
            return "compiling"
        return "ready"

    def close(self) -> None:
        self.client.close()

    def _expect_answer(self) -> None:
        deadline = time.monotonic() + _LONGEST_SILENCE
        try:
            with self.client.hang_up_when(lambda: time.monotonic() > deadline):
                self.client.info()
        except ServiceError:
            if time.monotonic() > deadline:  # it may only be busy, so what is under way goes on
                raise ServiceUnavailable(note("page-service-silent", seconds=_LONGEST_SILENCE)) from None
            self.client.close()  # the next call connects afresh, to a new service if ours has died
            raise

    def _hear_of_compiling(self, _: str) -> None:
        self._has_compiled = True

    def _use_each_kernel(self) -> None:
        """Ask first for what an edit needs, and then for what a search needs."""
        sample = load_scenario("thesis-1", length=2000, warmup=100, replications=8, control_variate=True)
        with suppress(PalletloopError):  # `state` tells of a service that fails
            self.client.simulate(sample, engine="compiled")
            self.client.cost_batch(sample, [sample.require_design()])
