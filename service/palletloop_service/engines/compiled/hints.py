"""Tells the compiler which way the kernel's branches usually go."""

from typing import Any

from llvmlite import ir
from numba import types

from ..memory import Typed, typed


@typed
def seldom(_: Any, condition: Any) -> Typed:
    """Return whether the condition holds, and have the code for that case put out of the way.

    The compiler heeds it only where an `if` or a `while` tests it directly.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        truth = ir.IntType(1)
        expect = builder.module.declare_intrinsic("llvm.expect", [truth], ir.FunctionType(truth, [truth] * 2))
        return builder.call(expect, [arguments[0], truth(0)])

    return types.boolean(types.boolean), emit


@typed
def either(_: Any, condition: Any, first: Any, second: Any) -> Typed:
    """Return `first if condition else second` without a branch, for a condition that is hard to guess."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.int64(types.boolean, types.int64, types.int64), emit
