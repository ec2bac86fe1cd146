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
    """`known` holds the fields that the document spells in another way."""
    for name, reader in _readers(kind).items():  # type: ignore[arg-type]
        if name == "document":
            known[name] = document
        elif name in document and name not in known:
            value = document[name]
            known[name] = reader(value) if reader and value is not None else value
    return kind(**known)


def written_fields(item: Any) -> Document:
    """A field whose default is None is left out while it has no value."""
    return {
        own.name: _written(value)
        for own in fields(item)
        if own.name != "document" and not ((value := getattr(item, own.name)) is None and own.default is None)
    }


@cache
def _readers(kind: Any) -> dict[str, _Reader | None]:
    hints = get_type_hints(kind)
    return {own.name: _reader(hints[own.name]) for own in fields(kind)}


def _reader(hint: Any) -> _Reader | None:
    """None where JSON's own value will do."""
    if isinstance(hint, UnionType):
        return _reader(next(kind for kind in get_args(hint) if kind is not NoneType))
    if get_origin(hint) is tuple:
        each = _reader(get_args(hint)[0])
        return (lambda items: tuple(map(each, items))) if each else tuple
    return getattr(hint, "from_dict", None)


def _written(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_written(item) for item in value]
    return value.to_dict() if hasattr(value, "to_dict") else value
