"""Reads sets of keys and lists part by part, so that one fault hides no other."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ..domain.documents import Document
from ..domain.errors import suggestion
from .arguments import closest
from .numbers import shown

Reader = Callable[[Any], Any]


class Fault(NamedTuple):
    path: str  # from the value that was being read, like ".stations[1].mtbf"
    code: str
    values: Document


class _PartlyRead(ValueError):
    """Some parts of a list or a set of keys could not be read. `rest` holds the others."""

    def __init__(self, rest: Any, faults: list[Fault]) -> None:
        super().__init__(faults[0].values.get("problem", faults[0].code))
        self.rest, self.faults = rest, faults


def read_part(read: Reader, value: Any, path: str, faults: list[Fault]) -> Any:
    """Return as much of the value as can be read, perhaps None, and add what is wrong to `faults`."""
    try:
        return read(value)
    except _PartlyRead as error:
        faults += [fault._replace(path=path + fault.path) for fault in error.faults]
        return error.rest
    except ValueError as error:
        faults.append(Fault(path, "unreadable-value", {"problem": str(error)}))
        return None


def read_keys(readers: Mapping[str, Reader], value: Any) -> Document:
    if not isinstance(value, Mapping):
        raise ValueError(f"must be a set of keys such as {next(iter(readers))}, not {shown(value)}")
    parts, faults = {}, []
    for key, item in value.items():
        if key not in readers:
            meant = closest(str(key), [known for known in readers if known not in value])
            hint = suggestion(str(key), readers)
            faults.append(Fault(f".{key}", "unknown-key", {"hint": hint, "meant": meant}))
        elif item is not None:
            parts[key] = read_part(readers[key], item, f".{key}", faults)
    if faults:
        raise _PartlyRead({key: part for key, part in parts.items() if part is not None}, faults)
    return parts


def read_list(read: Reader, value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"must be a list, not {shown(value)}")
    faults: list[Fault] = []
    items = [read_part(read, item, f"[{index}]", faults) for index, item in enumerate(value)]
    if faults:
        raise _PartlyRead(items, faults)
    return items
