"""The formats of the files that palletloop stores, and how they are read back."""

import json
from pathlib import Path

from ..domain.documents import Document
from ..domain.errors import StorageError
from ..domain.notes import Place
from ..domain.wording import note
from .held import patiently

RESULT, CHECKPOINT = "palletloop.result", "palletloop.checkpoint"
FORMAT_VERSIONS = {RESULT: 1, CHECKPOINT: 1}


def header(format_name: str) -> Document:
    return {"format": format_name, "format_version": FORMAT_VERSIONS[format_name]}


def read_versioned(path: Path, format_name: str) -> Document:
    """Return a stored file's content, or raise a StorageError if it is not in this format and version."""
    kind, place = format_name.removeprefix("palletloop."), Place(str(path))
    try:
        document = json.loads(patiently(path.read_bytes))
    except OSError as error:
        raise StorageError(note("stored-file-unreadable", place, problem=error.strerror)) from None
    except (ValueError, RecursionError):
        raise StorageError(note("stored-file-damaged", place, kind=kind)) from None
    if not isinstance(document, dict) or document.get("format") != format_name:
        raise StorageError(note("stored-file-of-other-kind", place, kind=kind))
    version = document.get("format_version")
    if version != FORMAT_VERSIONS[format_name]:
        raise StorageError(note("stored-file-too-new", place, kind=kind, version=version))
    return document
