"""Writes files whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from ..domain.errors import StorageError
from ..domain.wording import note


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace the file at `path`. If this fails or the process is killed, the earlier file is untouched."""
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
        code = "file-locked" if isinstance(error, PermissionError) else "file-unwritable"
        raise StorageError(note(code, path=path, reason=error.strerror)) from None
