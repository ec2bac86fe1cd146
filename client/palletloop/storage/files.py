"""The one way to write a user's files: claim them before the work, and write them as a set after it."""

import hashlib
import os
import weakref
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Self

from ..domain.errors import StorageError
from ..domain.scenario import Scenario
from ..domain.wording import note
from ..inputs.held import patiently
from .lock import Lock, Taken
from .swap import Contents, Swap, as_bytes, writing


class Claim:
    """The sole right to write in a folder, until `release`. Use it in a `with` block.

    With a `label`, it is only for the files of that stem. `replaceable` holds the fingerprints of the files
    that may give way, so one that appears or is edited later does not.
    """

    def __init__(self, folder: str | os.PathLike[str], label: str = "") -> None:
        self.folder = Path(folder)
        self.replaceable: set[str] = set()
        self._swap = Swap(self.folder, label)
        self._finalizer = weakref.finalize(self, self._lock(label).release)
        try:
            self._swap.settle()
        except BaseException:
            self.release()
            raise

    def _lock(self, label: str) -> Lock:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            return Lock(self._swap.lock_path)
        except Taken:
            raise StorageError(note("output-in-use", path=self.folder / label)) from None
        except FileExistsError:
            if self.folder.is_dir():
                raise StorageError(note("file-in-the-way", path=self._swap.lock_path)) from None
            raise StorageError(note("folder-is-a-file", path=self.folder)) from None
        except OSError as error:
            raise StorageError(note("folder-unwritable", path=self.folder, reason=error.strerror)) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def release(self) -> None:
        self._finalizer()

    def reserve(self, names: Iterable[str], *, overwrite: bool, inputs: Iterable[object] = ()) -> None:
        """Raise now, before any work, unless these files may be written. No input may be, even if asked."""
        errors, read = [], _files_of(inputs)
        for path in filter(os.path.lexists, (self.folder / name for name in names)):
            if path.exists() and any(map(path.samefile, read)):
                errors.append(note("output-is-input", path=path))
            elif not (path.is_file() or path.is_symlink()):
                errors.append(note("file-in-the-way", path=path))
            elif overwrite:
                self.allow(path)
            else:
                errors.append(note("output-exists", path=path))
        if errors:
            raise StorageError(*errors)

    def allow(self, path: Path) -> None:
        """Let the file be replaced, as long as it stays as it is now."""
        with writing(path):
            self.replaceable.add(_fingerprint_of(path))

    def require_replaceable(self, path: Path) -> None:
        with writing(path):
            if os.path.lexists(path) and _fingerprint_of(path) not in self.replaceable:
                raise StorageError(note("file-not-ours", path=path))

    def write(self, contents: Contents) -> None:
        """Write all of the files or none. The first is never missing, even for a moment, if it was there."""
        self._swap.write(contents, self.require_replaceable)


def fingerprint(name: str, content: str | bytes) -> str:
    return f"{name} {hashlib.sha256(as_bytes(content)).hexdigest()}"


def _fingerprint_of(path: Path) -> str:
    """Return a file's fingerprint. A link is replaced, not followed, so only its target's name counts."""
    if path.is_symlink():
        return fingerprint(path.name, os.fsencode(path.readlink()))
    if not path.is_file():
        raise StorageError(note("file-in-the-way", path=path))
    return fingerprint(path.name, patiently(path.read_bytes))


def _files_of(inputs: Iterable[object]) -> list[str | os.PathLike[str]]:
    """Return the existing files among these paths, and those that these scenarios were read from."""
    named: list[object] = []
    for given in inputs:
        if isinstance(given, Scenario):
            named += [given.reading.title, given.place_of("line.stations[0]").file]
        else:
            named.append(given)
    return [path for path in named if isinstance(path, str | os.PathLike) and os.path.isfile(path)]  # noqa: PTH113


def settle(folder: Path) -> None:
    """Complete the set that a killed command left in the folder, if that can be done now."""
    if Swap(folder).is_unsettled:
        with suppress(StorageError):
            Claim(folder).release()
