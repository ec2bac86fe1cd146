"""Keeps a worker from holding memory that it does not use."""

import ctypes
import os
import platform
import sys

_MEGABYTE = 2**20
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h


def spare_memory() -> None:
    """Set how this process gets its memory. NumPy must not be loaded yet."""
    # Kernels get arrays with room for the worst case, in which each number written would take 2 MB.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        set_option = ctypes.CDLL(None).mallopt
        set_option(_M_ARENA_MAX, 1)  # or each thread keeps what its largest request needed
        # One batch's arrays stay for the next, which new pages would slow by a fifth.
        set_option(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)
        set_option(_M_TRIM_THRESHOLD, 64 * _MEGABYTE)
