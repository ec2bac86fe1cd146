"""Compiles the kernels: all before a service starts, or each when a request first needs it.

Numba compiles on one core, so the parts go to processes of their own, which leave them in the cache.
"""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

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
_KERNEL, _ACCELERATORS = "run_all", ("open_streams", "draw_rounds", "count_rounds", "count_sweeps")


def _count(design: Design, replications: int) -> None:
    list(counts_in_parts("compiled", _LINE, [design], Run(length=10, warmup=0, replications=replications)))


def _kernel() -> None:
    list(tallies("compiled", _LINE, _DESIGN, Run(replications=1), Watch(warmup=0, length=1)))


def _salabims_draws() -> None:
    line = Line((Station("a", fixed(1), scrap_probability=0.9),) * 2, mix=Mix((1, 1)))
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


# What nearly every search of a plain line needs, in two lots of about equal work.
_LOTS = [[_vector, _conservative], [_kernel, _salabims_draws, _surplus]]


class Compiler(cache.Listener):
    """`announce(event, **members)` hears of "compiling" and "compiled"."""

    def __init__(self, cores: int, announce: Callable[..., None]) -> None:
        self._cores, self._announce = cores, announce
        self._started: float | None = None
        self._has_shared_out = False
        cache.KernelCache.listener = self

    def compile_all(self) -> None:
        for lot in _LOTS:
            for part in lot:
                part()
        _seldom_needed()

    def missed(self, kernel: str) -> None:
        if kernel != _KERNEL and kernel not in _ACCELERATORS:
            return  # the others take a moment
        self._started = time.perf_counter()
        self._announce("compiling")
        # /simulate needs the kernel alone, but whoever needs an accelerator is soon going to need the lots.
        is_first_accelerator = kernel != _KERNEL and not self._has_shared_out and not cache.holds(kernel)
        if is_first_accelerator and self._cores > 1 and cache.is_writable():
            self._has_shared_out = True
            if self._share_out():
                self.compiled(kernel, is_cached=True)

    def compiled(self, kernel: str, is_cached: bool) -> None:
        if self._started is not None and (kernel == _KERNEL or kernel in _ACCELERATORS):
            seconds, self._started = round(time.perf_counter() - self._started, 1), None
            self._announce("compiled", seconds=seconds, is_cached=is_cached)

    def _share_out(self) -> bool:
        """Compile the lots in other processes, and return whether all is now in the cache."""

        def compile_lot(number: int) -> bool:
            command = [sys.executable, "-P", "-m", __name__, str(number), str(os.getpid())]
            return not subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)

        with cache.turn_to_compile(), ThreadPoolExecutor() as pool:
            return all(list(pool.map(compile_lot, range(len(_LOTS)))))


class _MustCache(cache.Listener):
    def compiled(self, kernel: str, is_cached: bool) -> None:
        if not is_cached:
            sys.exit(1)  # the service has to compile for itself


if __name__ == "__main__":
    lot_number, service = map(int, sys.argv[1:])
    if sys.platform == "win32":  # elsewhere it is killed with the service's group
        end_with_parent(service)
    gc.disable()  # a tenth of the time, and this process is short-lived
    cache.KernelCache.listener = _MustCache()
    for part in _LOTS[lot_number]:
        part()
