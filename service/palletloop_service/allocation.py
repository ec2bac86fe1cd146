"""Keeps a worker from holding memory that it does not use."""

import ctypes
import os
import platform
import sys

_M_ARENA_MAX = -8  # from glibc's malloc.h


def spare_memory() -> None:
    """Set how this process gets its memory. NumPy must not be loaded yet."""
    # Kernels get arrays with room for the worst case, in which each number written would take 2 MB.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)  # or each thread keeps what its largest request needed
