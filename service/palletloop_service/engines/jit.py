"""How the kernels are compiled, and where the result is cached."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event, types
from numpy.typing import NDArray
from platformdirs import user_cache_path

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])


def _choose_cache() -> Path | None:
    """Point Numba at a folder named for the kernels' source. None when none is writable.

    Numba notices a change only in the file of the function that it caches, not in those that it calls.
    """
    package = Path(__file__).parent
    sources = [path for path in sorted(package.rglob("*.py")) if path.parent.name != "process"]
    sources.append(package.parent / "model" / "times.py")
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("palletloop")) / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return None
    # Numba reads its environment again before compiling, so the setting must be there too.
    os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = str(folder)
    return folder


_CACHE = _choose_cache()
# Kernels never allocate, so reference counting (_nrt) would be pure cost.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@contextmanager
def on_first_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if anything inside has to be compiled, and not just read from the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        is_first = True

        def on_start(self, _: Any) -> None:
            if self.is_first:
                self.is_first = False
                notify()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**options, **_OPTIONS)(function)
    template = dispatcher.get_call_template
    # Numba would compile it again for each constant that a caller passes.
    dispatcher.get_call_template = lambda given, named: template(tuple(map(types.unliteral, given)), named)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so /health answers during a run."""
    return _compiled(function, nogil=True, forceinline=False, cache=_CACHE is not None)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, and leave inlining it to the compiler."""
    return _compiled(function, forceinline=False, no_cpython_wrapper=True)  # or it would take its caller's


def inline(function: Function) -> Function:
    """Compile a function into each kernel that calls it."""
    return _compiled(function, forceinline=True, no_cpython_wrapper=True)
