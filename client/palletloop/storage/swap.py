"""Replaces a set of files so that a new one never stands beside an old one, wherever the process is killed.

The first file of a set leads. The new files are written to `new/` in a hidden work folder, and then:

1. The old files but the lead move to `old/`.
2. The new lead replaces the old one in a single step. This decides which set holds.
3. The other new files move into place.

So the lead is always there and whole, and `settle` can bring back whichever files belong with it.
"""

import json
import os
import shutil
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ..domain.errors import StorageError
from ..domain.wording import note
from ..inputs.held import may_be_held, patiently

Contents = Mapping[str, str | bytes]  # by the path within the folder
Guard = Callable[[Path], None]  # raises if what is at this path may not be replaced


def as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's errors in this block into a StorageError that names the file."""
    try:
        yield
    except OSError as error:
        code = "file-locked" if may_be_held(error) else "file-unwritable"
        raise StorageError(note(code, path=path, reason=error.strerror or str(error))) from None


def require_vacant(path: Path) -> None:
    if os.path.lexists(path):
        raise StorageError(note("file-in-the-way", path=path))


def starts_as(path: Path, format_name: str) -> bool:
    """Return whether it is a file that palletloop stored in this format, even if it is cut short."""

    def read_start() -> bytes:
        with path.open("rb") as file:
            return file.read(100)

    with writing(path):
        return path.is_file() and f'"{format_name}"'.encode() in patiently(read_start)


class Swap:
    """Only the holder of the lock at `lock_path` may write or settle. A `label` tells sets apart."""

    def __init__(self, folder: Path, label: str = "") -> None:
        self._folder, stem = folder, f".{label}.palletloop" if label else ".palletloop"
        self.lock_path, self._work = folder / f"{stem}.lock", folder / f"{stem}.part"
        self._new, self._old, self._plan = self._work / "new", self._work / "old", self._work / "plan.json"

    @property
    def is_unsettled(self) -> bool:
        return os.path.lexists(self._plan)

    def write(self, contents: Contents, guard: Guard) -> None:
        """Put all of the files in place, or raise and leave the old ones."""
        lead, *others = contents
        self.settle()
        try:
            self._draft(contents)
            for name in contents:
                with writing(self._folder / name):
                    guard(self._folder / name)
            if others:
                self._write_plan(lead)
            for name in others:
                if os.path.lexists(self._folder / name):
                    self._move(name, self._folder, self._old, guard)
            self._move(lead, self._new, self._folder, guard)
            for name in others:
                self._move(name, self._new, self._folder, require_vacant)
        except BaseException:
            with suppress(StorageError):  # then the next command settles it
                self._undo(lead, others)
            raise
        with suppress(StorageError):
            self._clear()

    def settle(self) -> None:
        """Complete the set of a write that was cut short, and remove the work folder."""
        if not os.path.lexists(self._work):
            return
        is_linked = any(folder.is_symlink() for folder in (self._work, self._new, self._old))
        with writing(self._work):
            if is_linked or not self._work.is_dir() or self._holds_other_files():
                raise StorageError(note("file-in-the-way", path=self._work))
            if plan := self._read_plan():
                lead, had_lead = plan
                source = self._new if self._is_decided(lead, had_lead) else self._old
                for name in _files_in(source):
                    if name != lead:
                        self._move(name, source, self._folder, require_vacant)
        self._clear()

    def _holds_other_files(self) -> bool:
        return bool(set(self._work.iterdir()) - {self._new, self._old, self._plan})

    def _draft(self, contents: Contents) -> None:
        for name, content in contents.items():
            with writing(self._folder / name):
                _write_durably(self._new / name, as_bytes(content))

    def _write_plan(self, lead: str) -> None:
        """Keep a copy of the old lead, and record what `settle` needs to know."""
        path = self._folder / lead
        with writing(path):
            had_lead = os.path.lexists(path)
            if had_lead:
                self._old.mkdir()
                patiently(lambda: _copy(path, self._old / lead))
            _write_durably(self._plan, json.dumps([lead, had_lead]).encode())

    def _read_plan(self) -> tuple[str, bool] | None:
        """Return the lead's name and whether there was an old one, or None if no file is out of place."""
        try:
            lead, had_lead = json.loads(patiently(self._plan.read_bytes))
        except (FileNotFoundError, ValueError, TypeError):
            return None
        return str(lead), bool(had_lead)

    def _is_decided(self, lead: str, had_lead: bool) -> bool:
        """Return whether the lead that is in place is the new one."""
        is_restored = had_lead and not os.path.lexists(self._old / lead)
        return not is_restored and not os.path.lexists(self._new / lead)

    def _undo(self, lead: str, others: list[str]) -> None:
        """Go back through the same steps, so that a kill meanwhile does no harm either."""
        with writing(self._plan):
            plan = self._read_plan()
        if plan and self._is_decided(*plan):
            for name in others:
                if not os.path.lexists(self._new / name):
                    self._move(name, self._folder, self._new)
            if os.path.lexists(self._old / lead):
                self._move(lead, self._old, self._folder)
            else:
                self._move(lead, self._folder, self._new)
        self.settle()

    def _move(self, name: str, source: Path, target: Path, guard: Guard = lambda _: None) -> None:
        def attempt() -> None:
            guard(self._folder / name)  # each time, since Excel may save the file before it lets go
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).replace(target / name)

        with writing(self._folder / name):
            patiently(attempt)

    def _clear(self) -> None:
        with writing(self._work):
            patiently(lambda: self._plan.unlink(missing_ok=True))  # first: what is left then means nothing
            patiently(self._remove_work)

    def _remove_work(self) -> None:
        if os.name == "nt":  # it deletes no read-only file
            for name in _files_in(self._work):
                if not (self._work / name).is_symlink():
                    (self._work / name).chmod(stat.S_IWRITE)
        shutil.rmtree(self._work)


def _files_in(folder: Path) -> list[str]:
    files = [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]
    return [path.relative_to(folder).as_posix() for path in files]


def _copy(source: Path, target: Path) -> None:
    shutil.copyfile(source, target, follow_symlinks=False)
    with suppress(OSError):  # some network drives keep no modes or times
        shutil.copystat(source, target, follow_symlinks=False)


def _write_durably(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
