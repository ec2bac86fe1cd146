"""Work on several threads, which is given up as a whole after an error or Ctrl-C."""

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from .sockets import Calls

Item = TypeVar("Item")
Result = TypeVar("Result")
GLANCE = 0.1  # seconds; on Windows, Ctrl-C is seen only between waits

current: contextvars.ContextVar["Calls | None"] = contextvars.ContextVar("job", default=None)
glance: contextvars.ContextVar[Callable[[], None] | None] = contextvars.ContextVar("glance", default=None)


@contextmanager
def while_waiting(call: Callable[[], None]) -> Iterator[None]:
    """Make this call again and again while the block waits for a job. If it raises, the job is given up."""
    token = glance.set(call)
    try:
        yield
    finally:
        glance.reset(token)


def concurrently(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """Return each item's result, or raise the first one's error and hang up on the requests under way."""
    from .sockets import Calls

    calls, futures = Calls(), [Future[Result]() for _ in items]
    waiting = deque(zip(items, futures, strict=True))

    def take_turns() -> None:
        current.set(calls)
        glance.set(None)
        with suppress(IndexError):  # none is left
            while True:
                item, future = waiting.popleft()
                try:
                    future.set_result(work(item))
                except BaseException as error:
                    waiting.clear()
                    future.set_exception(error)

    try:
        # Python waits at its exit for an executor's threads, and one that is connecting cannot be woken.
        for _ in range(min(threads, len(items))):
            run = contextvars.copy_context().run
            threading.Thread(target=run, args=[take_turns], name="palletloop", daemon=True).start()
        return [_awaited(future) for future in futures]
    finally:
        waiting.clear()
        calls.hang_up()


def _awaited(future: Future[Result]) -> Result:
    while not future.done():
        if call := glance.get():
            call()
        wait([future], GLANCE)
    return future.result()
