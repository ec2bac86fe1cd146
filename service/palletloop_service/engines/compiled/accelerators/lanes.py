"""Gives kernels vectors of times or counts, with a lane for each replication, visit or station.

Numba vectorises their loops only by luck, so these emit LLVM's vector operations directly. LLVM
lowers them to whatever the processor has. A kernel's `width` argument is a tuple with one item a lane,
because a tuple's length is known at compile time.

The times are ticks held in floats, because every processor has a vector maximum for floats and few have
one for 64-bit integers. They are exact up to twice the longest run.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from ...jit import Floats
from ...memory import Typed, typed
from ...translation.arrays import DATA

Width = tuple[int, ...]


def aligned(shape: tuple[int, ...]) -> Floats:
    """Return an empty array that starts on a cache line, so that no vector straddles two."""
    words = np.empty(math.prod(shape) + 7)
    return words[-words.ctypes.data // 8 % 8 :][: math.prod(shape)].reshape(shape)


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, count: int, number: Any = types.float64) -> None:
        self.count, self.number = count, number
        super().__init__(name=f"Lanes{count}{number}")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager[lanes.number].get_value_type(), lanes.count))


register_model(Lanes)(_LanesModel)


def _address(builder: Any, arguments: Any, count: int) -> Any:
    data = builder.extract_value(arguments[0], DATA)
    return builder.gep(
        builder.bitcast(data, ir.VectorType(ir.DoubleType(), count).as_pointer()), [arguments[1]]
    )


@typed
def load(_: Any, array: Any, index: Any, width: Any) -> Typed:
    """Return vector number `index` of a flat array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(builder, arguments, len(width)), align=8)

    return Lanes(len(width))(array, types.int64, width), emit


@typed
def store(_: Any, array: Any, index: Any, value: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(builder, arguments, value.count), align=8)

    return types.none(array, types.int64, value), emit


def _within(builder: Any, arguments: Any, vector: Any) -> Any:
    row, index, _ = arguments
    first = builder.gep(builder.inttoptr(row, vector.element.as_pointer()), [index])
    return builder.bitcast(first, vector.as_pointer())


def _loader(number: Any) -> Callable[..., Any]:
    """Return a kernel's `load(address, index, width)`, which gives the numbers from that index on."""

    def load_from(_: Any, row: Any, index: Any, width: Any) -> Typed:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector = context.get_value_type(signature.return_type)
            return builder.load(_within(builder, arguments, vector), align=4)

        return Lanes(len(width), number)(types.int64, types.int64, width), emit

    return typed(load_from)


load_at, counts_at = _loader(types.float64), _loader(types.int32)


@typed
def store_at(_: Any, row: Any, index: Any, value: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _within(builder, arguments, arguments[2].type), align=4)

    return types.none(types.int64, types.int64, value), emit


@typed
def spread(_: Any, value: Any, width: Any) -> Typed:
    """Return a vector with the same number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)(None)
        for lane in range(len(width)):
            vector = builder.insert_element(vector, arguments[0], ir.IntType(32)(lane))
        return vector

    return Lanes(len(width), value)(value, width), emit


def _is_whole(value: Any) -> bool:
    return isinstance(getattr(value.type, "element", value.type), ir.IntType)


def _pick(builder: Any, order: str, left: Any, right: Any) -> Any:
    compare = builder.icmp_signed if _is_whole(left) else builder.fcmp_ordered
    return builder.select(compare(order, left, right), left, right)


@typed
def later(_: Any, left: Any, right: Any) -> Typed:
    """Return the later of two times or vectors. It takes one instruction, where `max` has to care for NaN."""
    return left(left, right), lambda context, builder, signature, both: _pick(builder, ">", *both)


@typed
def earlier(_: Any, left: Any, right: Any) -> Typed:
    return left(left, right), lambda context, builder, signature, both: _pick(builder, "<", *both)


@typed
def running_latest(_: Any, times: Any) -> Typed:
    """Return in each lane the latest of the times up to it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (vector,), half = arguments, 1
        while half < times.count:  # the upper half of each block takes in the last of its lower half
            lanes = [lane // half * half - 1 if lane & half else lane for lane in range(times.count)]
            order = ir.VectorType(ir.IntType(32), times.count)(lanes)
            vector, half = (
                _pick(builder, ">", vector, builder.shuffle_vector(vector, vector, order)),
                2 * half,
            )
        return vector

    return times(times), emit


def _add(context: Any, builder: Any, signature: Any, both: Any) -> Any:
    return builder.add(*both) if _is_whole(both[0]) else builder.fadd(*both)


def _type_arithmetic(_: Any) -> Callable[[Any, Any], Any]:
    return lambda left, right: left if isinstance(left, Lanes) and left == right else None


type_callable(operator.add)(_type_arithmetic)
type_callable(operator.sub)(_type_arithmetic)
lower_builtin(operator.add, Lanes, Lanes)(_add)
lower_builtin(operator.sub, Lanes, Lanes)(lambda context, builder, signature, both: builder.fsub(*both))
