"""The formats of the files that palletloop stores, and how they are read back."""

import json
from pathlib import Path

from ..domain.documents import Document
from ..domain.errors import StorageError

RESULT, CHECKPOINT = "palletloop.result", "palletloop.checkpoint"
FORMAT_VERSIONS = {RESULT: 1, CHECKPOINT: 1}


def header(format_name: str) -> Document:
    return {"format": format_name, "format_version": FORMAT_VERSIONS[format_name]}


def read_versioned(path: Path, format_name: str) -> Document:
    kind = format_name.removeprefix("palletloop.")
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise StorageError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise StorageError(f"{path} is damaged, or is not a palletloop {kind}") from None
    if not isinstance(document, dict) or document.get("format") != format_name:
        raise StorageError(f"{path} is not a palletloop {kind}")
    if (version := document.get("format_version")) != FORMAT_VERSIONS[format_name]:
        raise StorageError(
            f"{path} is a {kind} of format {version}, from a later palletloop: upgrade to read it"
        )
    return document
