"""Writes files whole or not at all, and reads the versioned ones back."""

import json
import os
from contextlib import suppress
from pathlib import Path

from ..design import Document
from ..errors import StorageError

RESULT, CHECKPOINT = "palletloop.result", "palletloop.checkpoint"
FORMAT_VERSIONS = {RESULT: 1, CHECKPOINT: 1}


def write_whole(path: Path, content: str | bytes) -> None:
    """If this fails or the process is killed, what was at `path` before is untouched."""
    draft = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        hint = " (is it open in another program?)" if isinstance(error, PermissionError) else ""
        raise StorageError(
            f"cannot write {path}: {error.strerror}{hint}. No earlier file was damaged"
        ) from None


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
