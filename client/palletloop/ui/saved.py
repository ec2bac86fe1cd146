"""The lines that were worked on, a file each in the user's data folder, so that they outlast a restart."""

import json
import uuid
from contextlib import suppress
from pathlib import Path

from ..domain.documents import Document
from ..inputs.held import patiently

_MOST_KEPT = 50


class SavedLines:
    """A line is known by a UUID, so no request can name a path."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def save(self, line: uuid.UUID, work: Document) -> None:
        """Write the work whole or not at all, and forget the oldest lines."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = self._folder / f"{uuid.uuid4()}.draft"
        try:
            draft.write_text(json.dumps(work), "utf-8")
            patiently(lambda: draft.replace(self._folder / f"{line}.json"))
        finally:
            draft.unlink(missing_ok=True)
        for _, path in self._newest_first()[_MOST_KEPT:]:
            path.unlink(missing_ok=True)

    def recent(self, count: int) -> list[Document]:
        """Return the last lines, each with its `id`, its `work`, and when it was `saved`, in Unix time."""
        lines = []
        for saved, path in self._newest_first()[:count]:
            with suppress(OSError, ValueError):  # a damaged file must not hide the others
                lines.append({"id": path.stem, "saved": saved, "work": json.loads(path.read_text("utf-8"))})
        return lines

    def _newest_first(self) -> list[tuple[float, Path]]:
        dated = []
        for path in self._folder.glob("*.json"):
            with suppress(FileNotFoundError):  # another request has just forgotten it
                dated.append((path.stat().st_mtime, path))
        return sorted(dated, reverse=True)
