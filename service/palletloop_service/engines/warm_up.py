"""Compiles the kernels: all before a service starts, or each when a request first needs it.

Numba compiles on one core. So while a request waits for its kernel, a short-lived process compiles those that
are likely to be needed next, and leaves them in the cache.
"""

import gc
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from ..model.line import Design, Line, Run
from ..model.station import Mix, Station
from ..model.times import fixed
from ..parent import end_with_parent
from . import cache, counts_in_parts, tallies
from .draws.surplus import plain_time_surplus
from .tally import FIELDS, Watch

_LINE = Line((Station("a", fixed(1)), Station("b", fixed(1))))
_DESIGN, _ROOMY = Design(buffers=(1, 1), pallets=2), Design(buffers=(3, 3), pallets=4)


def _count(design: Design, replications: int) -> None:
    list(counts_in_parts("compiled", _LINE, [design], Run(length=10, warmup=0, replications=replications)))


def _kernel() -> None:
    list(tallies("compiled", _LINE, _DESIGN, Run(replications=1), Watch(warmup=0, length=1)))


def _salabims_draws() -> None:
    station = Station("a", fixed(1), jam_probability=0.9, clear_time=fixed(1), scrap_probability=0.9)
    line = Line((station, station), mix=Mix((1, 1)))
    list(tallies("salabim", line, _DESIGN, Run(replications=1), Watch(warmup=0, length=10**7)))


def _vector() -> None:
    _count(_DESIGN, replications=8)


def _conservative() -> None:
    _count(_ROOMY, replications=1)


def _surplus() -> None:
    plain_time_surplus(_LINE, Run(replications=1), np.zeros((1, 1, FIELDS, 2), np.int64))


def _seldom_needed() -> None:
    """Compile the vector kernel for one lane, and the full ring."""
    _count(_DESIGN, replications=1)
    _count(_DESIGN._replace(pallets=4), replications=1)


# What a search needs of each kind of line. It asks for the accelerators itself, so they come last.
_LOTS = {
    "any": [_salabims_draws],
    "plain": [_kernel, _salabims_draws, _surplus, _conservative, _vector],
}
# The lot to compile while each slow kernel is awaited. The other kernels take a moment.
_LOT_BESIDE = {
    "run_all": "any",
    "open_streams": "plain",
    "draw_rounds": "plain",
    "count_rounds": "plain",
    "count_sweeps": "plain",
}


class Compiler(cache.Listener):
    """`announce(event, **members)` hears of "compiling" and "compiled", in pairs that may overlap."""

    def __init__(self, cores: int, announce: Callable[..., None]) -> None:
        self._cores, self._announce = cores, announce
        self._is_cached = True
        self._ahead: dict[str, threading.Thread] = {}  # by lot
        cache.KernelCache.listener = self

    def compile_all(self) -> None:
        for part in (*reversed(_LOTS["plain"]), _seldom_needed):
            part()
        for thread in self._ahead.values():  # the server is about to fork
            thread.join()

    @contextmanager
    def missing(self, kernel: str) -> Iterator[None]:
        lot = _LOT_BESIDE.get(kernel)
        if not lot:
            yield
            return
        with self._announced():
            if self._cores > 1 and cache.is_writable():
                thread = threading.Thread(target=self._compile_ahead, args=[lot], daemon=True)
                if self._ahead.setdefault(lot, thread) is thread:
                    thread.start()
            yield

    def compiled(self, kernel: str, is_cached: bool) -> None:
        self._is_cached &= is_cached

    @contextmanager
    def _announced(self) -> Iterator[None]:
        started = time.perf_counter()
        self._announce("compiling")
        try:
            yield
        finally:
            seconds = round(time.perf_counter() - started, 1)
            self._announce("compiled", seconds=seconds, is_cached=self._is_cached)

    def _compile_ahead(self, lot: str) -> None:
        """Run the other process, unless one is running. What it leaves out is compiled when needed."""
        command = [sys.executable, "-P", "-m", __name__, lot, str(os.getpid())]
        with ExitStack() as held, suppress(OSError):
            if cache.claim("ahead", held):
                held.enter_context(self._announced())
                subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)


class _Taken(Exception):
    """Another process is compiling the kernel."""


class _Ahead(cache.Listener):
    def awaited(self, kernel: str) -> None:
        raise _Taken

    def compiled(self, kernel: str, is_cached: bool) -> None:
        if not is_cached:
            sys.exit(1)  # the service has to compile for itself


if __name__ == "__main__":
    lot, service = sys.argv[1:]
    if sys.platform == "win32":  # elsewhere it is killed with the service's group
        end_with_parent(int(service))
    gc.disable()  # a tenth of the time, and this process is short-lived
    cache.KernelCache.listener = _Ahead()
    for part in _LOTS[lot]:
        with suppress(_Taken):
            part()
    os._exit(0)  # clearing away the compiler's objects would take a second
