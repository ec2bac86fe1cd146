"""Between JSON and types. A dataclass's annotations say how, so a new field needs no other code."""

from collections.abc import Callable
from dataclasses import fields
from functools import cache
from types import NoneType, UnionType
from typing import Any, Self, TypeVar, get_args, get_origin, get_type_hints

Document = dict[str, Any]
_Reader = Callable[[Any], Any]
_Kind = TypeVar("_Kind")


class Documented:
    """For a dataclass whose fields are the keys of a JSON object.

    A field that is added later needs a default, for files stored before it. Unknown keys are passed over.
    A field named `document` is given the whole object.
    """

    __slots__ = ()

    @classmethod
    def from_dict(cls, document: Document) -> Self:
        return read(cls, document)

    def to_dict(self) -> Document:
        whole: Document | None = getattr(self, "document", None)
        return whole or written_fields(self)


def read(kind: type[_Kind], document: Document, /, **known: Any) -> _Kind:
    """Return the document as a `kind`. `known` holds the fields that it spells in another way."""
    for name, reader in _readers(kind).items():  # type: ignore[arg-type]
        if name == "document":
            known[name] = document
        elif name in document and name not in known:
            value = document[name]
            known[name] = reader(value) if reader and value is not None else value
    return kind(**known)


def written_fields(item: Any) -> Document:
    """Return a dataclass's fields as JSON. One whose default is None is left out while it has no value."""
    document = {}
    for field in fields(item):
        value = getattr(item, field.name)
        is_unset = value is None and field.default is None
        if field.name != "document" and not is_unset:
            document[field.name] = _written(value)
    return document


@cache
def _readers(kind: Any) -> dict[str, _Reader | None]:
    hints = get_type_hints(kind)
    return {field.name: _reader(hints[field.name]) for field in fields(kind)}


def _reader(hint: Any) -> _Reader | None:
    """Return what turns a JSON value into this type, or None where the value will do as it is."""
    if isinstance(hint, UnionType):
        return _reader(next(kind for kind in get_args(hint) if kind is not NoneType))
    if get_origin(hint) is tuple:
        read_item = _reader(get_args(hint)[0])
        if read_item is None:
            return tuple
        return lambda items: tuple(map(read_item, items))
    return getattr(hint, "from_dict", None)


def _written(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_written(item) for item in value]
    return value.to_dict() if hasattr(value, "to_dict") else value
