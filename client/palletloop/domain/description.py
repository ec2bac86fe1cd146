"""What the service says of a line without simulating it."""

from dataclasses import dataclass

from .documents import Document


@dataclass(frozen=True)
class Description:
    document: Document

    @classmethod
    def from_dict(cls, document: Document) -> "Description":
        return cls(document)
