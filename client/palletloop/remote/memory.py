"""Asks the service only once for what several studies of one answer need."""

import contextvars
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..domain.documents import Document

_SHARED_PATHS = ("/describe", "/records", "/simulate")


class _Slot:
    """Holds the answer to one request. Whoever wants it while it is on its way waits for the lock."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.answer: Document | None = None


_slots: contextvars.ContextVar[dict[tuple[str, bytes | None], _Slot] | None] = contextvars.ContextVar(
    "remembered", default=None
)


@contextmanager
def remembering() -> Iterator[None]:
    """Keep the descriptions, records and simulations that the block and its jobs get, until it ends."""
    token = _slots.set({})
    try:
        yield
    finally:
        _slots.reset(token)


def recalled(path: str, payload: bytes | None, ask: Callable[[], Document]) -> Document:
    """Return the answer that this request has had, or else ask for it."""
    slots = _slots.get()
    if slots is None or path not in _SHARED_PATHS:
        return ask()
    slot = slots.setdefault((path, payload), _Slot())
    with slot.lock:
        if slot.answer is None:
            slot.answer = ask()
        return slot.answer
