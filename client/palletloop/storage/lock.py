"""A lock that the system lets go of when its process ends, however it ends."""

import errno
import os
import re
import sys
import threading
from contextlib import suppress
from pathlib import Path

from ..inputs.held import patiently

_TAKEN = (errno.EAGAIN, errno.EACCES)  # any other error means that the file system has no locks
_ATTEMPTS = 10
_held: set["Lock"] = set()
_guard = threading.RLock()


class Taken(Exception):
    """Another process or thread holds the lock."""


class Lock:
    """It is held from its making until `release`, and its file exists only meanwhile."""

    def __init__(self, path: Path) -> None:
        """Raise Taken if it is held, and FileExistsError if something else has its name."""
        self._path = path.absolute()
        with _guard:
            for _ in range(_ATTEMPTS):
                self._take()
                if sys.platform == "win32" or self._is_in_place():
                    _held.add(self)
                    return
                os.close(self._descriptor)  # its last holder removed the file just now
        raise Taken

    def _take(self) -> None:
        if self._path.is_symlink() or self._path.is_dir():
            raise FileExistsError
        # A file that Windows is still deleting cannot be opened.
        self._descriptor = patiently(lambda: os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666))
        try:
            self._sign(_lock(self._descriptor))
        except BaseException:
            os.close(self._descriptor)
            raise

    def _is_in_place(self) -> bool:
        try:
            return os.path.samestat(os.fstat(self._descriptor), self._path.stat())
        except FileNotFoundError:
            return False

    def _sign(self, is_locked: bool) -> None:
        """Name this process in the file where there are no locks, so that others can see if it still runs."""
        text = os.read(self._descriptor, 500).decode(errors="replace")
        signed = re.fullmatch(r"palletloop (\d{1,9}) (.*)", text)
        if text and not signed:
            raise FileExistsError
        if is_locked or sys.platform == "win32":
            return
        host = os.uname().nodename
        if signed and signed[2] == host and self._is_holder(int(signed[1])):
            raise Taken
        os.ftruncate(self._descriptor, 0)
        os.pwrite(self._descriptor, f"palletloop {os.getpid()} {host}".encode(), 0)

    def _is_holder(self, process: int) -> bool:
        if process == os.getpid():
            return any(os.path.sameopenfile(lock._descriptor, self._descriptor) for lock in list(_held))
        try:
            os.kill(process, 0)
        except OSError as error:
            return isinstance(error, PermissionError)  # it is another user's
        return True

    def release(self) -> None:
        with _guard:
            if self not in _held:
                return
            _held.remove(self)
            if sys.platform == "win32":  # it deletes no open file, so neither the next holder's
                os.close(self._descriptor)
                with suppress(OSError):
                    self._path.unlink()
                return
            try:
                with suppress(OSError):
                    if self._is_in_place():
                        self._path.unlink()
            finally:
                os.close(self._descriptor)


def _lock(descriptor: int) -> bool:
    """Lock the open file, or raise Taken. Return False if its file system has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in _TAKEN:
            raise Taken from None
        return False
    return True


def _leave_to_parent() -> None:
    """Close a forked child's copies, which would keep the locks after the parent's end."""
    while _held:
        os.close(_held.pop()._descriptor)
    _guard.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_guard.acquire, after_in_parent=_guard.release, after_in_child=_leave_to_parent
    )
