"""What a program passes to the SDK. Below here there are only Python's own numbers and known keywords."""

import datetime
import difflib
import inspect
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from functools import wraps
from typing import Any, TypeVar

from ..domain.errors import ScenarioError, suggestion
from ..domain.notes import Note, Place
from ..domain.options import Options
from ..domain.wording import note

_DEEPEST = 8  # a product's observed cycle times lie seven levels down
_MOST_PIECES = 20  # of one name; trying every length would take minutes for a few hundred names
_Kind = TypeVar("_Kind", bound=type)


def plain(value: Any, depth: int = 0) -> Any:
    """Return a copy without the types of NumPy and pandas. A duration becomes text, such as "90.0 s"."""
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
    """Return a scalar, an array or a column in Python's types."""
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


def closest(word: str, known: Collection[str], likeness: float = 0.6) -> str | None:
    """Return the known word of which this may be a misspelling."""
    return next(iter(difflib.get_close_matches(word[:60].lower(), known, n=1, cutoff=likeness)), None)


def names_in(pieces: list[str], is_known: Callable[[str], object]) -> list[str]:
    """Return the names in a text that was cut at its commas. Those within a known name are put back."""
    names = []
    while pieces:
        counts = range(min(len(pieces), _MOST_PIECES), 0, -1)
        count = next((count for count in counts if is_known(",".join(pieces[:count]).strip())), 1)
        names.append(",".join(pieces[:count]).strip())
        pieces = pieces[count:]
    return list(filter(None, names))


def unknown_options(names: Iterable[str], keywords: Collection[str] = ()) -> list[Note]:
    """Return an error for each name that is neither an option nor one of the call's other `keywords`."""
    known = [*keywords, *Options.__annotations__]
    return [
        note("unknown-option", Place(setting=name), hint=suggestion(name, known))
        for name in names
        if name not in known
    ]


def with_plain_arguments(kind: _Kind) -> _Kind:
    """Make each public method of a class get `plain` arguments, and refuse unknown keywords."""
    for name, member in list(vars(kind).items()):
        if inspect.isfunction(member) and not name.startswith("_"):
            setattr(kind, name, _guarded(member))
    return kind


def _guarded(method: Callable[..., Any]) -> Callable[..., Any]:
    parameters = list(inspect.signature(method).parameters)[1:]
    # `check` lists unknown options among its findings.
    refuses_unknown = parameters[-1:] == ["options"] and method.__name__ != "check"

    @wraps(method)
    def guarded(*arguments: Any, **keywords: Any) -> Any:
        if refuses_unknown and (errors := unknown_options(keywords, parameters[:-1])):
            raise ScenarioError(*errors)
        return method(*map(plain, arguments), **{name: plain(value) for name, value in keywords.items()})

    return guarded
