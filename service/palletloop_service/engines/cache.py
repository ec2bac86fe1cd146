"""Keeps compiled kernels on disk. Whatever is wrong with the cache, the kernel is just compiled again.

Numba's own cache fails on a damaged file or a full disk, misses changes in the functions that a kernel
calls, and can mix up two forms of a kernel that are compiled at once.
"""

import hashlib
import os
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from platformdirs import user_cache_path


def _folder() -> Path:
    package = Path(__file__).parent
    sources = [path for path in sorted(package.rglob("*.py")) if path.parent.name != "process"]
    sources.append(package.parent / "model" / "times.py")
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("palletloop")) / digest


FOLDER = _folder()
_LONGEST_WAIT = 180  # seconds, in case the process whose turn it is has been suspended
_POLL = 0.02  # seconds


class Listener:
    """Hears of kernels that are not in the cache."""

    @contextmanager
    def missing(self, kernel: str) -> Iterator[None]:
        """Surround the time until a kernel has been compiled, here or in another process."""
        yield

    def awaited(self, kernel: str) -> None:
        """Hear that another process is compiling the kernel. A listener that will not wait may raise."""

    def compiled(self, kernel: str, is_cached: bool) -> None:
        pass


class KernelCache(NullCache):  # type: ignore[misc]
    listener = Listener()

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = repr((signature, codegen.magic_tuple(), numba.__version__, sys.version))
        return FOLDER / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"

    @contextmanager
    def turn_to_compile(self, signature: Any, codegen: Any) -> Iterator[None]:
        """Wait while another process compiles this form of the kernel, or else keep the others waiting."""
        path = self._path(signature, codegen)
        with ExitStack() as held:
            if not _read(path):
                held.enter_context(self.listener.missing(self._name))
                deadline = time.monotonic() + _LONGEST_WAIT
                while not claim(path.name, held) and time.monotonic() < deadline:
                    self.listener.awaited(self._name)
                    time.sleep(_POLL)
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        content = _read(self._path(signature, context.codegen()))
        return content and CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        is_cached = _write(self._path(signature, result.codegen), dumps(result._reduce()))
        self.listener.compiled(self._name, is_cached)


def _read(path: Path) -> bytes | None:
    with suppress(OSError):
        stored = path.read_bytes()
        if stored[:32] == hashlib.sha256(stored[32:]).digest():
            return stored[32:]
    return None


def _write(path: Path, content: bytes) -> bool:
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(path)
    except OSError:
        _remove(draft)
        return False
    return True


def is_writable() -> bool:
    """Return whether kernels can be stored. On Windows, `tempfile` would try a refused folder for hours."""
    probe = FOLDER / f"probe-{os.getpid()}"
    is_written = _write(probe, b"")
    _remove(probe)
    return is_written


def claim(work: str, held: ExitStack) -> bool:
    """Take on some work until `held` closes, or return False if another process has it.

    Where files cannot be locked, both just do it. A lock on a file ends with its process, where a killed
    service would leave a named semaphore behind.
    """
    path = FOLDER / f"lock-{work}"
    with ExitStack() as opened:
        try:
            FOLDER.mkdir(parents=True, exist_ok=True)
            if not _lock(opened.enter_context(path.open("ab")).fileno()):
                return False
        except OSError:
            return True
        held.callback(_remove, path)
        held.enter_context(opened.pop_all())
    return True


def _lock(file: int) -> bool:
    """Lock an open file, or return False if another has."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
