"""Spares Numba's type inference the work that kernels do not need, and the work that it has done before."""

import gc
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from functools import cache
from importlib import import_module
from typing import Any

from numba.core import ir, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import WarningsFixer
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typing import signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

_NUMBERS = types.Number | types.Boolean
_numba = cache(lambda name: import_module(f"numba.{name}"))


def _load_features() -> None:
    """Load what Numba knows of numbers, tuples, ranges and arrays. The rest takes 0.3 s and 50 MB."""
    rtsys.initialize(cpu_target.target_context)
    _numba("core.typing.collections")
    for name in ("builtins", "enumimpl", "iterators", "numbers", "rangeobj", "slicing", "tupleobj"):
        _numba(f"cpython.{name}")
    _numba("np.arrayobj")
    for name in ("enumdecl", "mathdecl", "npydecl"):
        cpu_target.typing_context.install_registry(_numba(f"core.typing.{name}").registry)
    for name in ("cpython.mathimpl", "np.npyimpl"):
        cpu_target.target_context.install_registry(_numba(name).registry)


@contextmanager
def only_for_kernels() -> Iterator[None]:
    """Set Numba up for kernels, and afterwards leave it as it was for any other code."""
    typing, target = cpu_target.typing_context, cpu_target.target_context
    with global_compiler_lock, ExitStack() as restoring:
        if gc.isenabled():  # little of what the compiler makes is garbage
            gc.disable()
            restoring.callback(gc.enable)
        for holder, name, shortcut in (
            (typing, "load_additional_registries", _load_features),
            (target, "load_additional_registries", _load_features),
            (typing, "resolve_getattr", cache(typing.resolve_getattr)),
            (typing, "resolve_value_type", _value_type),
            (types.Function, "get_call_type", _call_type),
            (WarningsFixer, "catch_warnings", lambda *_, **__: nullcontext()),
        ):
            restoring.callback(setattr, holder, name, getattr(holder, name))
            setattr(holder, name, shortcut)
        yield


_find_call_type = types.Function.get_call_type
_known_call_type = cache(lambda function, context, given: _find_call_type(function, context, given, {}))


def _call_type(function: Any, context: Any, given: Sequence[Any], named: Any) -> Any:
    """Return the type of a call. Numba would try every kind of `+` again at each sum."""
    if named:
        return _find_call_type(function, context, given, named)
    return _known_call_type(function, context, tuple(given))


def _value_type(value: Any) -> Any:
    """Return the type of a global. Numba would look among its functions last, and load cffi on the way."""
    typing = cpu_target.typing_context
    if callable(value) and (kind := typing._lookup_global(value)):
        return kind
    return type(typing).resolve_value_type(typing, value)


def offer(function: Any, type_call: Callable[..., Any], emit_call: Callable[..., Any]) -> Any:
    """Tell Numba the type of a call to the function, and how to make one."""

    class Call(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, given: tuple[Any, ...], named: dict[str, Any]) -> Any:
            # Without `unliteral`, there would be a form for each constant that a caller passes.
            return type_call(*map(types.unliteral, given))

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(emit_call)
    return function


def _extreme(is_beyond: Callable[[Any, Any], Any]) -> Any:
    def type_call(*given: Any) -> Any:
        kind = cpu_target.typing_context.unify_types(*given)
        return signature(kind, *[kind] * len(given)) if isinstance(kind, _NUMBERS) else None

    def emit(context: Any, builder: Any, call: Any, numbers: Any) -> Any:
        compare = context.get_function(is_beyond, signature(types.boolean, *call.args[:2]))
        extreme, *others = numbers
        for number in others:
            extreme = builder.select(compare(builder, (number, extreme)), number, extreme)
        return extreme

    return offer(lambda: None, type_call, emit)


def _whole_type(number: Any) -> Any:
    return signature(number if isinstance(number, types.Integer) else types.int64, number)


def _emit_whole(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return context.cast(builder, arguments[0], call.args[0], call.return_type)


_REPLACEMENTS = {
    "min": _extreme(operator.lt),
    "max": _extreme(operator.gt),
    "int": offer(lambda: None, _whole_type, _emit_whole),
}


def replace_builtins(code: Any) -> None:
    """Make `min`, `max` and `int` a few instructions. Numba would compile a function for each form."""
    for block in code.blocks.values():
        for assignment in block.find_insts(ir.Assign):
            value = assignment.value
            if isinstance(value, ir.Global) and value.name in _REPLACEMENTS:
                value.value = _REPLACEMENTS[value.name]
