"""What outlasts a restart, in the user's data folder: the lines that were worked on, and searches' reports.

Each is known by a UUID, so no request can name a path.
"""

import json
import uuid
from contextlib import suppress
from pathlib import Path

from ..domain.documents import Document
from ..inputs.held import patiently

_MOST_KEPT = 50


class SavedLines:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def save(self, line: uuid.UUID, work: Document) -> None:
        _write(self._folder / f"{line}.json", json.dumps(work).encode())

    def recent(self, count: int) -> list[Document]:
        """Return the last lines, each with its `id`, its `work`, and when it was `saved`, in Unix time."""
        lines = []
        for saved, path in _newest_first(self._folder, ".json")[:count]:
            with suppress(OSError, ValueError):  # a damaged file must not hide the others
                lines.append({"id": path.stem, "saved": saved, "work": json.loads(path.read_text("utf-8"))})
        return lines


class SavedReports:
    """Files that cannot be written stay in memory, so a full disk costs no search its report."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._unwritten = folder, dict[Path, bytes]()

    def save(self, search: uuid.UUID, suffix: str, content: bytes) -> None:
        path = self._folder / f"{search}{suffix}"
        try:
            _write(path, content)
        except OSError:
            self._unwritten[path] = content

    def get(self, search: uuid.UUID, suffix: str) -> bytes | None:
        path = self._folder / f"{search}{suffix}"
        try:
            return path.read_bytes()
        except OSError:
            return self._unwritten.get(path)


def _write(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, and forget the oldest of its kind."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4()}.draft")
    try:
        draft.write_bytes(content)
        patiently(lambda: draft.replace(path))
    finally:
        draft.unlink(missing_ok=True)
    for _, old in _newest_first(path.parent, path.suffix)[_MOST_KEPT:]:
        old.unlink(missing_ok=True)


def _newest_first(folder: Path, suffix: str) -> list[tuple[float, Path]]:
    dated = []
    for path in folder.glob(f"*{suffix}"):
        with suppress(FileNotFoundError):  # another request has just forgotten it
            dated.append((path.stat().st_mtime, path))
    return sorted(dated, reverse=True)
