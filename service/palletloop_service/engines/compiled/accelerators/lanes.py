"""Vectors of times for kernels, one lane a replication.

Numba vectorises the vector kernel's loop only by luck, so these emit LLVM's vector operations directly. LLVM
lowers them to whatever the processor has. A kernel's `width` argument is a tuple with one item a lane,
because a tuple's length is known at compile time.

The times are ticks held in floats, because every processor has a vector maximum for floats and few have
one for 64-bit integers. They are exact up to twice the longest run.
"""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, overload, register_model

from ...jit import Floats
from ...memory import Typed, typed

Width = tuple[int, ...]


def aligned(shape: tuple[int, ...]) -> Floats:
    """An empty array that starts on a cache line, so that no vector straddles two."""
    words = np.empty(math.prod(shape) + 7)
    return words[-words.ctypes.data // 8 % 8 :][: math.prod(shape)].reshape(shape)


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(name=f"Lanes{count}")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.DoubleType(), lanes.count))


register_model(Lanes)(_LanesModel)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, count: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(
        builder.bitcast(data, ir.VectorType(ir.DoubleType(), count).as_pointer()), [arguments[1]]
    )


@typed
def load(_: Any, array: Any, index: Any, width: Any) -> Typed:
    """Vector number `index` of a flat array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, len(width)), align=8)

    return Lanes(len(width))(array, types.int64, width), emit


@typed
def store(_: Any, array: Any, index: Any, value: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments, value.count), align=8)

    return types.none(array, types.int64, value), emit


@typed
def spread(_: Any, value: Any, width: Any) -> Typed:
    """The same number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(None)
        for lane in range(len(width)):
            vector = builder.insert_element(vector, arguments[0], ir.IntType(32)(lane))
        return vector

    return Lanes(len(width))(types.float64, width), emit


@typed
def latest(_: Any, left: Any, right: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return left(left, right), emit


@typed
def _add(_: Any, left: Any, right: Any) -> Typed:
    return left(left, right), lambda context, builder, signature, arguments: builder.fadd(*arguments)


overload(operator.add)(lambda a, b: (lambda a, b: _add(a, b)) if isinstance(a, Lanes) else None)
