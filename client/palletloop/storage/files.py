"""Writes files whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from ..domain.errors import StorageError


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
