"""Gives kernels raw access to arrays: records that point to each other, and items without index checks.

A record reached by its address costs one instruction, and a function that takes records compiles far
sooner than one that takes arrays. Whoever makes the arrays must keep them alive, and large enough.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .translation.arrays import DATA

Record = Any
Typed = tuple[Any, Callable[..., Any]]
typed: Callable[[Callable[..., Typed]], Callable[..., Any]] = intrinsic
NONE = 0  # the address of no record


def whole_numbers(*names: str) -> np.dtype[np.void]:
    """Return the type of a record with these fields."""
    return np.dtype([(name, np.int64) for name in names])


def reader(dtype: np.dtype[np.void]) -> Callable[..., Record]:
    """Return a kernel's `read(address, index)`, which gives record number `index` from that address on."""
    kind = numba.from_dtype(dtype)

    def read(_: Any, address: Any, index: Any) -> Typed:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.gep(builder.inttoptr(arguments[0], context.get_value_type(kind)), [arguments[1]])

        return kind(types.int64, types.int64), emit

    return typed(read)


@typed
def address_of(_: Any, record: Any) -> Typed:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(arguments[0], ir.IntType(64))

    return types.int64(record), emit


@typed
def lowest_bit(_: Any, number: Any) -> Typed:
    """Return the place of the lowest bit that is set in a number, which must not be 0."""
    is_never_zero = ir.IntType(1)(1)
    return types.int64(types.int64), lambda context, builder, _, given: builder.cttz(given[0], is_never_zero)


@typed
def is_pair_less(_: Any, high: Any, low: Any, other_high: Any, other_low: Any) -> Typed:
    """Return `(high, low) < (other_high, other_low)`, without a branch. None of them may be negative."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = [builder.zext(number, ir.IntType(128)) for number in arguments]
        left, right = (builder.or_(builder.shl(wide[at], wide[at].type(64)), wide[at + 1]) for at in (0, 2))
        return builder.icmp_unsigned("<", left, right)

    return types.boolean(*[types.int64] * 4), emit


@typed
def never_inline(_: Any) -> Typed:
    """Keep the function that calls this out of its callers.

    Their loops would otherwise lose registers to code that seldom runs, and take longer to compile.
    """
    return types.none(), lambda context, builder, *_: builder.function.attributes.add("noinline")


def _item_address(builder: Any, arguments: Any) -> Any:
    return builder.gep(builder.extract_value(arguments[0], DATA), [arguments[1]])


@typed
def item(_: Any, array: Any, index: Any) -> Typed:
    """Return one number of a contiguous array, by its flat index and without the test for a negative one."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_item_address(builder, arguments))

    return array.dtype(array, types.int64), emit


@typed
def put(_: Any, array: Any, index: Any, value: Any) -> Typed:
    """Write one number where `item` would read it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _item_address(builder, arguments))

    return types.none(array, types.int64, array.dtype), emit
