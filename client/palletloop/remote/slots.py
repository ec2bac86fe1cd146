"""Shares out the requests that may be under way at once, among calls and among the parts of a job."""

import contextvars
import math
from collections.abc import Callable, Iterable
from typing import Any

from . import jobs
from .jobs import Item, Result

_share: contextvars.ContextVar[int | None] = contextvars.ContextVar("share of the slots", default=None)


class Slots:
    """Runs calls side by side. However they nest, at most `concurrency` of their requests are under way."""

    def __init__(self, concurrency: int) -> None:
        self.concurrency = concurrency

    @property
    def slots(self) -> int:
        """Return how many requests this thread's work should be spread over."""
        return _share.get() or self.concurrency

    def each(self, work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Return what `map` would, concurrently. After an error or Ctrl-C, hang up and start nothing more.

        The items should take about as long as each other. Those of a last, short wave share its idle slots.
        """
        listed, slots = list(items), self.slots
        if len(listed) <= 1 or slots == 1:
            return [work(item) for item in listed]
        last_wave = len(listed) % slots

        def within_share(place: int) -> Result:
            _share.set(slots // last_wave if place >= len(listed) - last_wave else 1)
            return work(listed[place])

        return jobs.concurrently(within_share, range(len(listed)), slots, self.concurrency)

    def together(self, *calls: Callable[[], Any]) -> list[Any]:
        """Return the results of unlike calls. Each spreads over all the slots, so none ends long after."""
        if len(calls) == 1 or self.slots == 1:
            return [call() for call in calls]
        return jobs.concurrently(lambda call: call(), calls, len(calls), self.concurrency)

    def split(self, numbers: range, most: float, worthwhile: float = math.inf) -> list[range]:
        """Return even parts of at `most` this size, as many as keep every slot busy to the end.

        Where fewer parts are `worthwhile`, some slots stay idle.
        """
        slots = max(1, int(min(self.slots, worthwhile)))
        waves = max(1, math.ceil(len(numbers) / most / slots))
        return even_parts(numbers, min(len(numbers), slots * waves))


def even_parts(numbers: range, count: int) -> list[range]:
    """Return so many consecutive parts, whose sizes differ by at most one."""
    return [
        numbers[len(numbers) * part // count : len(numbers) * (part + 1) // count] for part in range(count)
    ]
