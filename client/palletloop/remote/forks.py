"""A forked child inherits sockets, pipes and held locks, but not the threads that were using them."""

import os
import threading
import weakref
from typing import Protocol


class Inherited(Protocol):
    def _after_fork(self) -> None:
        """Let go of what belongs to the parent. This runs in the child, while it has one thread."""


held_off = threading.RLock()  # no thread forks while another holds this
_inherited: weakref.WeakSet[Inherited] = weakref.WeakSet()


def watch(owner: Inherited) -> None:
    """Have every forked child call the owner's `_after_fork`."""
    with held_off:
        _inherited.add(owner)


def _in_child() -> None:
    held_off.release()
    for owner in list(_inherited):
        owner._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=held_off.acquire, after_in_parent=held_off.release, after_in_child=_in_child)
