"""Between JSON and types."""

from dataclasses import fields
from typing import Any, Self

Document = dict[str, Any]


class FromDocument:
    """For a dataclass whose fields are the document's keys. Keys of a newer service are passed over."""

    __slots__ = ()

    @classmethod
    def from_dict(cls, document: Document) -> Self:
        own: Any = cls
        try:
            return own(**document)  # type: ignore[no-any-return]
        except TypeError:
            return own(**{key.name: document[key.name] for key in fields(own) if key.name in document})  # type: ignore[no-any-return]
