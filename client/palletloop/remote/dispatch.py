"""Spreads a job over concurrent requests that take seconds and fit the service's limits, without changing
its result."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ..domain.documents import Document
from ..domain.errors import RequestRefused
from . import jobs
from .jobs import Item, Result
from .transport import Transport, encoded
from .workload import RUN_DEFAULTS, Workloads

_MOST_RIVALS = 8  # in one request; each may carry a line of its own


class _BulkyRecords(RequestRefused):
    """The request that would summarise them is too large."""


class Dispatcher:
    def __init__(self, transport: Transport, concurrency: int, batch_size: float) -> None:
        self.transport, self.concurrency, self._batch_size = transport, concurrency, batch_size
        self.workloads = Workloads(transport)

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

    def split(self, numbers: range, most: float) -> list[range]:
        """Even parts, as many as keep every request slot busy to the end."""
        count = min(len(numbers), self._slots * max(1, math.ceil(len(numbers) / most / self._slots)))
        return [
            numbers[len(numbers) * part // count : len(numbers) * (part + 1) // count]
            for part in range(count)
        ]

    def design(self, path: str, body: Document) -> Document:
        """/simulate or /cost. Many replications are simulated in parts and summarised in one."""
        if "production_rate" in body:
            return self.transport.send(path, body)
        workload, bulky = self.workloads.of(body, [body["design"]]), None
        if most := workload.replications_a_part(is_rate_enough=path == "/cost"):
            self.transport.send("/describe", _without(body, "trace"))  # a fault should show before the work
            try:
                return self._in_parts(path, body, most)
            except _BulkyRecords as refusal:  # one long request is better than none
                bulky = refusal
        try:
            return self.transport.send(path, body)
        except RequestRefused as refusal:
            if "replications" not in refusal.fits:
                raise
            most = refusal.fits["replications"]
        try:
            if not bulky:
                return self._in_parts(path, body, most)
        except _BulkyRecords as refusal:
            bulky = refusal
        most = max(most, bulky.fits.get("replications", 0))
        remedy = f"ask for at most {most:,.0f}, and make them longer"
        message = f"these replications are too many for one request, and {bulky}: {remedy}"
        raise RequestRefused(message, 422, [("run.replications", message)], {"replications": most})

    def _in_parts(self, path: str, body: Document, most: float) -> Document:
        run = RUN_DEFAULTS | body["run"]
        numbers = range(run["first_replication"], run["first_replication"] + run["replications"])
        room = self.transport.send("/info")["limits"]["body_bytes"] - len(encoded(body))

        def gather(part: range) -> list[list[int]]:
            records = self._records(body, part)
            if (fitting := room * len(part) / len(encoded(records))) < len(numbers):
                cause = "their records are past the service's limit for a body"
                raise _BulkyRecords(cause, fits={"replications": int(0.95 * fitting)})  # their sizes vary
            return records

        records = [record for part in self.each(gather, self.split(numbers, most)) for record in part]
        try:
            return self.transport.send(path, body | {"records": records})
        except RequestRefused as refusal:
            if refusal.status == 413:
                raise _BulkyRecords(f"their records were refused ({refusal})") from None
            raise

    def _records(self, body: Document, numbers: range) -> list[list[int]]:
        run = body["run"] | {"first_replication": numbers[0], "replications": len(numbers)}
        try:
            answer = self.transport.send("/records", _without(body, "costs", "trace") | {"run": run})
            return list(answer["records"])
        except RequestRefused as refusal:
            if (most := refusal.fits.get("replications", math.inf)) >= len(numbers):
                raise
        return [record for part in _runs_of(numbers, most) for record in self._records(body, part)]

    def batch(self, body: Document, designs: Sequence[Document]) -> list[Document]:
        """The results of /cost/batch, in order."""
        workload, numbers = self.workloads.of(body, designs), range(len(designs))
        if workload.replications_a_part(is_rate_enough=True):
            price = partial(self._price_alone, body, designs)
            # A few designs keep more slots busy one after another, each with its replications spread out.
            return list(map(price, numbers)) if len(designs) < self._slots else self.each(price, numbers)
        most = min(self._batch_size, workload.designs_a_part())
        parts = self.each(partial(self._send_batch, body, designs), self.split(numbers, most))
        return [result for part in parts for result in part]

    def _send_batch(self, body: Document, designs: Sequence[Document], numbers: range) -> list[Document]:
        own = [designs[number] for number in numbers]
        try:
            answer = self.transport.send("/cost/batch", body | {"designs": own})
            return [_with_warnings(result, answer["warnings"]) for result in answer["results"]]
        except RequestRefused as refusal:
            most = refusal.fits.get("designs", len(own) // 2 if refusal.status == 413 else 0)
            by_replication = "replications" in refusal.fits
            if not (by_replication or 0 < most < len(own)):
                raise _renumbered(refusal, numbers) from None
        if by_replication:
            return [self._price_alone(body, designs, number) for number in numbers]
        return [
            result for part in _runs_of(numbers, most) for result in self._send_batch(body, designs, part)
        ]

    def _price_alone(self, body: Document, designs: Sequence[Document], number: int) -> Document:
        try:
            idle = self.transport.send(
                "/cost/batch", body | {"designs": [designs[number]], "production_rate": 0}
            )
        except RequestRefused as refusal:
            raise _renumbered(refusal, [number]) from None
        if not idle["results"][0]["feasible"]:
            return dict(idle["results"][0])
        answer = self.design("/cost", body | {"design": designs[number]})
        return _with_warnings(_without(answer, "design", *idle), answer["warnings"])

    def compare(
        self, body: Document, designs: Sequence[Document], lines: Sequence[Document | None] | None = None
    ) -> Document:
        """The answer of /compare. Each request repeats the first design, so the least part is a pair."""

        def send(rivals: range) -> list[Document]:
            places = (0, *rivals)
            part = {"designs": [designs[place] for place in places]}
            own_lines = {"lines": [lines[place] for place in places]} if lines else {}
            try:
                return [self.transport.send("/compare", body | part | own_lines)]
            except RequestRefused as refusal:
                if len(rivals) == 1 or not (refusal.fits or refusal.status == 413):
                    raise _renumbered(refusal, places) from None
            return [answer for rival in _runs_of(rivals, 1) for answer in send(rival)]

        most = min(_MOST_RIVALS, max(1, self.workloads.of(body, designs).designs_a_part() - 1))
        parts = self.each(send, self.split(range(1, len(designs)), most))
        answers = [answer for part in parts for answer in part]
        rivals = [result for answer in answers for result in answer["results"][1:]]
        # Sorted, so that the order does not depend on how the job was split.
        warnings = sorted({warning for answer in answers for warning in answer["warnings"]})
        return answers[0] | {"results": [answers[0]["results"][0], *rivals], "warnings": warnings}


def _runs_of(numbers: range, most: float) -> list[range]:
    size = max(1, int(most))
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]


def _without(document: Document, *keys: str) -> Document:
    return {key: value for key, value in document.items() if key not in keys}


def _with_warnings(result: Document, warnings: list[str]) -> Document:
    """A result that has any of its own holds the job's too."""
    return {"warnings": warnings} | result if warnings and result["feasible"] else result


def _renumbered(refusal: RequestRefused, places: Sequence[int]) -> RequestRefused:
    """Name a design by its place in the whole job, not in one request."""
    errors = []
    for field, message in refusal.errors:
        if field.startswith("designs["):
            number, _, rest = field.removeprefix("designs[").partition("]")
            field = f"designs[{places[int(number)]}]{rest}"
        errors.append((field, message))
    return RequestRefused(str(refusal), refusal.status, errors, refusal.fits)
