"""Indexes contiguous arrays by whole numbers. Numba would first copy the array's description to the stack."""

from typing import Any

from numba.core import types

# The members of an array in LLVM code.
SIZE, ITEM_SIZE, DATA, SHAPE, STRIDES = range(2, 7)


def _kinds(index_kind: Any) -> list[Any]:
    return list(index_kind) if isinstance(index_kind, types.BaseTuple) else [index_kind]


def depth(index_kind: Any) -> int:
    return len(_kinds(index_kind))


def can_index(kind: Any, index_kind: Any) -> bool:
    is_contiguous = isinstance(kind, types.Array) and kind.layout == "C" and kind.aligned
    return is_contiguous and all(isinstance(part, types.Integer) for part in _kinds(index_kind))


def address(context: Any, builder: Any, array: Any, kind: Any, index: Any, index_kind: Any) -> Any:
    """Return where the cell or the row starts. A negative index counts from the end."""
    kinds, offset = _kinds(index_kind), None
    for axis in range(kind.ndim):
        length = builder.extract_value(array, [SHAPE, axis])
        if offset is not None:
            offset = builder.mul(offset, length)
        if axis < len(kinds):
            place = builder.extract_value(index, axis) if isinstance(index_kind, types.BaseTuple) else index
            place = context.cast(builder, place, kinds[axis], types.intp)
            if kinds[axis].signed:
                is_negative = builder.icmp_signed("<", place, place.type(0))
                place = builder.select(is_negative, builder.add(place, length), place)
            offset = place if offset is None else builder.add(offset, place)
    return builder.gep(builder.extract_value(array, DATA), [offset])


def read(context: Any, builder: Any, array: Any, kind: Any, index: Any, index_kind: Any) -> tuple[Any, Any]:
    """Return the cell or the row, and its type."""
    start, used = address(context, builder, array, kind, index, index_kind), depth(index_kind)
    if used == kind.ndim:
        return context.unpack_value(builder, kind.dtype, start), kind.dtype
    row_kind = kind.copy(ndim=kind.ndim - used)
    row = builder.insert_value(context.get_constant_null(row_kind), start, DATA)
    size = context.get_constant(types.intp, 1)
    for axis in range(row_kind.ndim):
        length, stride = (builder.extract_value(array, [part, used + axis]) for part in (SHAPE, STRIDES))
        row = builder.insert_value(builder.insert_value(row, length, [SHAPE, axis]), stride, [STRIDES, axis])
        size = builder.mul(size, length)
    row = builder.insert_value(row, builder.extract_value(array, ITEM_SIZE), ITEM_SIZE)
    return builder.insert_value(row, size, SIZE), row_kind
