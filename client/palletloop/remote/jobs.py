"""Work on several threads, which is given up as a whole after an error or Ctrl-C."""

import contextvars
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from contextlib import contextmanager, suppress
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
GLANCE = 0.1  # seconds; on Windows, Ctrl-C is seen only between waits


class Job:
    """Requests that end together. A job inside another ends with it too, and takes turns with its requests.

    `turns` lets so many requests of the outermost job be under way at once.
    """

    def __init__(self, outer: "Job | None", most_requests: int) -> None:
        from .sockets import Calls

        self.calls = Calls()
        self.groups: list[Calls] = [self.calls, *(outer.groups if outer else ())]
        self.turns: threading.Semaphore = outer.turns if outer else threading.Semaphore(most_requests)

    @property
    def is_over(self) -> bool:
        return any(calls.is_over for calls in self.groups)


current: contextvars.ContextVar[Job | None] = contextvars.ContextVar("job", default=None)
glance: contextvars.ContextVar[Callable[[], None] | None] = contextvars.ContextVar("glance", default=None)


@contextmanager
def while_waiting(call: Callable[[], None]) -> Iterator[None]:
    """Make this call again and again while the block waits for a job. If it raises, the job is given up."""
    token = glance.set(call)
    try:
        yield
    finally:
        glance.reset(token)


def concurrently(
    work: Callable[[Item], Result], items: Sequence[Item], threads: int, most_requests: int = 1
) -> list[Result]:
    """Return each item's result, or raise the first one's error and hang up on the requests under way."""
    job, futures = Job(current.get(), most_requests), [Future[Result]() for _ in items]
    waiting = deque(zip(items, futures, strict=True))

    def take_turns() -> None:
        current.set(job)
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
        return _awaited(futures)
    finally:
        waiting.clear()
        job.calls.hang_up()


def _awaited(futures: list[Future[Result]]) -> list[Result]:
    """Return the results, or raise the first error in their order. Waking for each would slow the rest."""
    while not all(future.done() for future in futures):
        if call := glance.get():
            call()
        pending = [future for future in futures if not future.done()]
        futures = list(_up_to_an_error(futures))
        wait(set(pending).intersection(futures), GLANCE, FIRST_EXCEPTION)
    return [future.result() for future in futures]


def _up_to_an_error(futures: list[Future[Result]]) -> Iterator[Future[Result]]:
    for future in futures:
        yield future
        if future.done() and future.exception():
            return
