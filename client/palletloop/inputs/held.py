"""Waits for a file that another program holds. On Windows, a virus scanner does so for a second or two."""

import errno
import time
from collections.abc import Callable
from typing import TypeVar

_PATIENCE, _PAUSE = 3.0, 0.05  # seconds
Outcome = TypeVar("Outcome")


def may_be_held(error: OSError) -> bool:
    """Return whether another program may be the cause. Windows gives the same error for a lack of rights."""
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def patiently(action: Callable[[], Outcome]) -> Outcome:
    """Return the action's outcome, trying again for a few seconds while its file may be held."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            return action()
        except OSError as error:
            if not may_be_held(error) or time.monotonic() >= deadline:
                raise
        time.sleep(_PAUSE)
