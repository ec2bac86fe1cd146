"""Decorators here say how each function of a kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin
from numpy.typing import NDArray

from .cache import KernelCache
from .translation import KernelCompiler, translate_helper

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so /health answers during a run.

    Kernels never allocate, so reference counting would be pure cost.
    """
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(nogil=True, pipeline_class=KernelCompiler, **options)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Let kernels call a function, and leave inlining it to the compiler. Python calls `kernel(function)`."""
    return _offer_to_kernels(function, is_inlined=False)


def inline(function: Function) -> Function:
    """Compile a function into each kernel that calls it."""
    return _offer_to_kernels(function, is_inlined=True)


def _offer_to_kernels(function: Function, is_inlined: bool) -> Function:
    """Tell Numba the type of a call to the function, and how to make one."""

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, given: tuple[Any, ...], named: dict[str, Any]) -> Any:
            # Without `unliteral`, it would be translated again for each constant that a caller passes.
            return translate_helper(function, tuple(map(types.unliteral, given)), is_inlined).signature

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate_helper(function, signature.args, is_inlined)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function
