"""How the kernels are compiled, and where the result is cached."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])


def _choose_cache() -> bool:
    """Point Numba at a folder named for the kernels' source. False when none is writable.

    Numba notices a change only in the file of the function that it caches, not in those that it calls.
    """
    package = Path(__file__).parent
    sources = [*sorted(package.glob("*.py")), package.parent / "model" / "times.py"]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("palletloop")) / digest
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return False
    # Numba reads its environment again before compiling, so the setting must be there too.
    os.environ["NUMBA_CACHE_DIR"] = numba.config.CACHE_DIR = str(folder)
    return True


_CACHED = _choose_cache()
# Kernels never allocate, so reference counting (_nrt) would be pure cost.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so /health answers during a run."""
    return cast(Function, numba.njit(nogil=True, cache=_CACHED, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))
