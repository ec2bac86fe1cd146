"""Lets another thread end a computation that nobody is waiting for any more."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np


class Cancelled(Exception):
    pass


class Cancellation:
    def __init__(self) -> None:
        self.flag = np.zeros(1, np.int64)  # kernels watch this

    def cancel(self) -> None:
        self.flag[0] = 1

    def check(self) -> None:
        if self.flag[0]:
            raise Cancelled


_current: ContextVar[Cancellation] = ContextVar("cancellation")


def current() -> Cancellation:
    """Return this thread's cancellation."""
    return _current.get(None) or Cancellation()


@contextmanager
def cancellable() -> Iterator[Cancellation]:
    """Yield a cancellation. Inside, the engines raise Cancelled within milliseconds of its `cancel()`."""
    token = _current.set(cancellation := Cancellation())
    try:
        yield cancellation
    finally:
        _current.reset(token)
