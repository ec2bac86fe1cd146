"""Ends this process with the one that started it."""

import os
import select
import signal
import sys
import threading
from contextlib import suppress

_POLL = 0.2  # seconds


def end_with_parent(pid: int) -> None:
    """Start a thread that ends this process, and the group that it leads, when its parent has gone."""

    def watch() -> None:
        _wait_for_parent(pid)
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)  # the workers too; they hold nothing worth finishing
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def _wait_for_parent(pid: int) -> None:
    """Return when that process ends or, except on Windows, closes our standard input."""
    if sys.platform == "win32":
        # A read that blocks on standard input would stall the loading of DLLs in the main thread.
        import _winapi

        with suppress(OSError):  # it has ended already
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        # The pipe alone would not do: a process that the parent forked holds it open too.
        was_direct = os.getppid() == pid
        while os.getppid() == pid if was_direct else _exists(pid):
            if select.select([0], [], [], _POLL)[0] and not os.read(0, 512):
                return


def _exists(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
