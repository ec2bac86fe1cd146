"""Decorators here say how each function of a kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from .cache import KernelCache
from .translation import KernelCompiler, translate_helper
from .translation.inference import offer, only_for_kernels
from .translation.lowering import declare_helper

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, so /health answers during a run.

    Kernels never allocate, so reference counting would be pure cost.
    """
    options = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(nogil=True, pipeline_class=KernelCompiler, **options)(function)
    dispatcher._cache = cache = KernelCache(function)
    load_or_compile = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with cache.turn_to_compile(signature, dispatcher.targetctx.codegen()), only_for_kernels():
            return load_or_compile(signature)

    dispatcher.compile = compile_in_turn
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Let kernels call a function, and leave inlining it to the compiler. Python calls `kernel(function)`."""
    return _offer_to_kernels(function, is_inlined=False)


def inline(function: Function) -> Function:
    """Compile a function into each kernel that calls it."""
    return _offer_to_kernels(function, is_inlined=True)


def _offer_to_kernels(function: Function, is_inlined: bool) -> Function:
    def type_call(*given: Any) -> Any:
        return translate_helper(function, given, is_inlined).signature

    def emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate_helper(function, signature.args, is_inlined)
        context.add_linking_libs([translated.library])
        return builder.call(declare_helper(context, builder.module, translated.fndesc), arguments)

    return cast(Function, offer(function, type_call, emit_call))
