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


class Listener:
    """Hears of kernels that are not in the cache."""

    def missed(self, kernel: str) -> None:
        """Hear that a kernel is not in the cache. A listener may put it there."""

    def compiled(self, kernel: str, is_cached: bool) -> None:
        pass


class KernelCache(NullCache):  # type: ignore[misc]
    listener = Listener()

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = repr((signature, codegen.magic_tuple(), numba.__version__, sys.version))
        return FOLDER / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._path(signature, context.codegen())
        if not (content := _read(path)):
            self.listener.missed(self._name)
            content = _read(path)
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
        with suppress(OSError):
            draft.unlink()
        return False
    return True


def holds(kernel: str) -> bool:
    """Return whether some form of the kernel has been stored."""
    return any(FOLDER.glob(f"{kernel}-*"))


def is_writable() -> bool:
    """Return whether kernels can be stored. On Windows, `tempfile` would try a refused folder for hours."""
    probe = FOLDER / f"probe-{os.getpid()}"
    is_written = _write(probe, b"")
    with suppress(OSError):
        probe.unlink()
    return is_written


@contextmanager
def turn_to_compile() -> Iterator[None]:
    """Wait while another process fills the cache. Without a lock, both just compile the same thing.

    A lock on the folder ends with its process, where a killed service would leave a named semaphore behind.
    """
    with ExitStack() as held:
        if sys.platform != "win32":  # there the workers are threads, which Numba lets compile one at a time
            import fcntl

            deadline = time.monotonic() + _LONGEST_WAIT
            with suppress(OSError):
                folder = os.open(FOLDER, os.O_RDONLY)
                held.callback(os.close, folder)
                while time.monotonic() < deadline:
                    with suppress(BlockingIOError):
                        fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(0.1)
        yield
