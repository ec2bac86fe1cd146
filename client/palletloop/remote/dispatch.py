"""Spreads a job over concurrent requests that each fit the service's limits, without changing its result."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ..domain.documents import Document
from ..domain.errors import RequestRefused
from . import jobs
from .jobs import Item, Result
from .transport import Transport

_RUN_DEFAULTS = {"replications": 10, "first_replication": 0}  # the service's


class Dispatcher:
    def __init__(self, transport: Transport, concurrency: int, batch_size: float) -> None:
        self.transport, self.concurrency, self._batch_size = transport, concurrency, batch_size

    @property
    def _slots(self) -> int:
        """A job inside `each` has the one slot that it runs in."""
        return 1 if jobs.current.get() else self.concurrency

    def each(self, work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Like `map`, concurrently. After an error or Ctrl-C it hangs up, and starts nothing more."""
        items = list(items)
        if len(items) <= 1 or self._slots == 1:
            return [work(item) for item in items]
        return jobs.concurrently(work, items, self.concurrency)

    def design(self, path: str, body: Document) -> Document:
        """/simulate or /cost. Too many replications are simulated in parts and summarised in one."""
        try:
            return self.transport.send(path, body)
        except RequestRefused as refusal:
            if "replications" not in refusal.fits:
                raise
            most = int(refusal.fits["replications"])
        run = _RUN_DEFAULTS | body["run"]
        first, line = run["first_replication"], {key: body[key] for key in ("line", "design", "engine")}

        def records(numbers: Sequence[int]) -> list[list[int]]:
            part = run | {"first_replication": numbers[0], "replications": len(numbers)}
            return list(self.transport.send("/records", line | {"run": part})["records"])

        parts = self.each(records, self.split(range(first, first + run["replications"]), most))
        return self.transport.send(path, body | {"records": [record for part in parts for record in part]})

    def batch(self, body: Document, designs: Sequence[Document]) -> list[Document]:
        """The results of /cost/batch, in order."""
        parts = self.each(
            partial(self._send_batch, body, designs), self.split(range(len(designs)), self._batch_size)
        )
        return [result for part in parts for result in part]

    def _send_batch(self, body: Document, designs: Sequence[Document], numbers: range) -> list[Document]:
        own = [designs[number] for number in numbers]
        try:
            answer = self.transport.send("/cost/batch", body | {"designs": own})
            return [_with_warnings(result, answer["warnings"]) for result in answer["results"]]
        except RequestRefused as refusal:
            most = int(refusal.fits.get("designs", len(own) // 2 if refusal.status == 413 else 0))
            if not most:
                raise renumbered(refusal, numbers) from None
            by_replication = "replications" in refusal.fits
        if by_replication:
            return [self._price_alone(body, design) for design in own]
        parts = (numbers[start : start + most] for start in range(0, len(numbers), most))
        return [result for part in parts for result in self._send_batch(body, designs, part)]

    def _price_alone(self, body: Document, design: Document) -> Document:
        idle = self.transport.send("/cost/batch", body | {"designs": [design], "production_rate": 0})
        if not idle["results"][0]["feasible"]:
            return dict(idle["results"][0])
        answer = self.design("/cost", body | {"design": design})
        own = {key: value for key, value in answer.items() if key not in idle and key != "design"}
        return _with_warnings(own, answer["warnings"])

    def split(self, numbers: range, most: float) -> list[range]:
        """Even parts, as many as keep every request slot busy to the end."""
        count = min(len(numbers), self._slots * max(1, math.ceil(len(numbers) / most / self._slots)))
        return [
            numbers[len(numbers) * part // count : len(numbers) * (part + 1) // count]
            for part in range(count)
        ]


def _with_warnings(result: Document, warnings: list[str]) -> Document:
    return result | {"warnings": warnings} if warnings and result["feasible"] else result


def renumbered(refusal: RequestRefused, places: Sequence[int]) -> RequestRefused:
    """Name a design by its place in the whole job, not in one request."""
    errors = []
    for field, message in refusal.errors:
        if field.startswith("designs["):
            number, _, rest = field.removeprefix("designs[").partition("]")
            field = f"designs[{places[int(number)]}]{rest}"
        errors.append((field, message))
    return RequestRefused(str(refusal), refusal.status, errors, refusal.fits)
