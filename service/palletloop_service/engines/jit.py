"""Decorators here say how each function of a kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from numpy.typing import NDArray

from .cache import KernelCache

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])


# Kernels never allocate, so reference counting (_nrt) would be pure cost.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**options, **_OPTIONS)(function)
    template = dispatcher.get_call_template
    # Numba would compile it again for each constant that a caller passes.
    dispatcher.get_call_template = lambda given, named: template(tuple(map(types.unliteral, given)), named)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so /health answers during a run."""
    dispatcher: Any = _compiled(function, nogil=True, forceinline=False)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, and leave inlining it to the compiler."""
    return _compiled(function, forceinline=False, no_cpython_wrapper=True)  # or it would take its caller's


def inline(function: Function) -> Function:
    """Compile a function into each kernel that calls it."""
    return _compiled(function, forceinline=True, no_cpython_wrapper=True)
