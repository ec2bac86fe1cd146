"""What a program passes to the SDK. Below here there are only Python's own numbers and known keywords."""

import datetime
import inspect
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from functools import wraps
from typing import Any, TypeVar

from ..domain.errors import ScenarioError, suggestion
from ..domain.options import Options

_DEEPEST = 8  # a product's observed cycle times lie seven levels down
_Kind = TypeVar("_Kind", bound=type)


def plain(value: Any, depth: int = 0) -> Any:
    """A copy without the types of NumPy and pandas. A duration becomes text, such as "90.0 s"."""
    if type(value) in (int, float, str) or depth > _DEEPEST:
        return value
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, Decimal):
        return float(str(value))
    if isinstance(value, Mapping):
        return {plain(key): plain(item, depth + 1) for key, item in value.items()}
    if hasattr(type(value), "tolist"):
        return _from_numpy(value, depth)
    if type(value) in (list, tuple) or isinstance(value, Iterator):
        return [plain(item, depth + 1) for item in value]
    return value


def _from_numpy(value: Any, depth: int) -> Any:
    """A scalar, an array or a column."""
    import numpy as np  # only now, as a simulation needs it for nothing else

    if isinstance(value, np.timedelta64):  # NumPy counts it among the integers, whatever its unit
        if np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):  # none is a number of seconds
            return f"the duration {value}"
        return f"{value / np.timedelta64(1, 's')} s"
    if isinstance(value, np.floating):
        return float(str(value))  # as it is printed: a float32's 0.03 is not 0.029999999
    if isinstance(value, np.generic):
        return value.item()
    array = np.asarray(value)
    return [plain(item, depth + 1) for item in array] if array.ndim else plain(array[()], depth + 1)


def is_frame(value: object) -> bool:
    return hasattr(type(value), "columns") and hasattr(type(value), "reset_index")


def refuse_unknown(names: Iterable[str], own: Collection[str] = ()) -> None:
    """`own` are the other keywords of the call, one of which may have been meant."""
    for name in names:
        if name not in Options.__optional_keys__ and name not in own:
            hint = suggestion(name, [*own, *Options.__annotations__])
            raise ScenarioError(f'"{name}" is not an option: {hint}')


def with_plain_arguments(kind: _Kind) -> _Kind:
    """For a class, each of whose public methods then gets `plain` arguments and refuses unknown keywords."""
    for name, member in list(vars(kind).items()):
        if inspect.isfunction(member) and not name.startswith("_"):
            setattr(kind, name, _guarded(member))
    return kind


def _guarded(method: Callable[..., Any]) -> Callable[..., Any]:
    own = list(inspect.signature(method).parameters)[1:]

    @wraps(method)
    def guarded(*arguments: Any, **keywords: Any) -> Any:
        if own[-1:] == ["options"]:
            refuse_unknown(keywords, own[:-1])
        return method(*map(plain, arguments), **{name: plain(value) for name, value in keywords.items()})

    return guarded
