"""Spreads a job over concurrent requests that take seconds and fit the service's limits.

How a job is split never changes its result.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import chain

from ..domain.documents import Document
from ..domain.errors import RequestRefused
from ..domain.wording import note
from .rate_records import answer_from_records
from .slots import Slots
from .transport import Transport, encoded
from .workload import RUN_DEFAULTS, Workload, Workloads

_MOST_RIVALS = 16  # in one request; each may carry a changed line
_WORTH_KEEPING = 0.1  # seconds; a compared run this long goes by records, which other studies can use too
_NOTE_KEYS = ("warnings", "all_notes")  # an older service gives only the first


class _BulkyRecords(Exception):
    """The request that would summarise a job's records is too large, or has met with a `refusal`."""

    def __init__(self, *, most_replications: int = 0, refusal: RequestRefused | None = None) -> None:
        self.most_replications, self.refusal = most_replications, refusal

    def explained(self, most_in_one_request: float) -> RequestRefused:
        """Return the error for a job that fits neither in parts nor in one request."""
        most = max(most_in_one_request, self.most_replications)
        if self.refusal:
            cause = note("records-refused", refusal=self.refusal, most=most)
        else:
            cause = note("records-too-large", most=most)
        return RequestRefused(
            cause, errors=[("run.replications", cause.message)], fits={"replications": most}
        )


class Dispatcher(Slots):
    """Sends jobs, with up to `concurrency` requests under way and `batch_size` designs in each."""

    def __init__(self, transport: Transport, concurrency: int, batch_size: float) -> None:
        super().__init__(concurrency)
        self.transport, self._batch_size = transport, batch_size
        self.workloads = Workloads(transport)

    def _in_pieces(
        self, path: str, body: Document, workload: Workload, runs_if_whole: float
    ) -> Document | None:
        """Return the answer to a request for rates, if it comes sooner with each design's run in pieces.

        Otherwise the busiest slot would make `runs_if_whole` runs.
        """
        if not workload.seconds or workload.replications_a_part(is_rate_enough=True):
            return None
        pieces = workload.pieces_of_a_run(len(body.get("designs", [None])), self.slots, runs_if_whole)
        if not pieces:
            return None
        return answer_from_records(self.transport, self, path, body, pieces, workload.lanes)

    def design(self, path: str, body: Document) -> Document:
        """Return the answer of /simulate or /cost. Many replications are simulated in parts."""
        if "production_rate" in body or "lot" in body:  # records are of the true line
            return self.transport.send(path, body)
        workload, bulky = self.workloads.of(body, [body["design"]]), None
        if path == "/cost" and (answer := self._in_pieces(path, body, workload, runs_if_whole=1)):
            return answer
        most = workload.replications_a_part(is_rate_enough=path == "/cost")
        if not most and path == "/simulate" and workload.is_worth_sharing(self.slots):
            most = workload.replications
        if most:
            self.transport.send("/describe", _without(body, "trace"))  # a fault should show before the work
            try:
                return self._in_parts(path, body, most)
            except _BulkyRecords as fault:  # one long request is better than none
                bulky = fault
        try:
            return self.transport.send(path, body)
        except RequestRefused as refusal:
            if "replications" not in refusal.fits:
                raise
            most = refusal.fits["replications"]
        if bulky:
            raise bulky.explained(most)
        try:
            return self._in_parts(path, body, most)
        except _BulkyRecords as fault:
            raise fault.explained(most) from None

    def _in_parts(self, path: str, body: Document, most: float) -> Document:
        """Gather records, of at `most` so many replications a request, and have them summarised."""
        run = RUN_DEFAULTS | body["run"]
        numbers = range(run["first_replication"], run["first_replication"] + run["replications"])
        room = self.transport.send("/info")["limits"]["body_bytes"] - len(encoded(body))

        def gather(part: range) -> list[list[int]]:
            records = self._records(body, part)
            fitting = room * len(part) / len(encoded(records))
            if fitting < len(numbers):
                raise _BulkyRecords(most_replications=int(0.95 * fitting))  # their sizes vary
            return records

        records = [record for part in self.each(gather, self.split(numbers, most)) for record in part]
        try:
            return self.transport.send(path, body | {"records": records})
        except RequestRefused as refusal:
            if refusal.status == 413:
                raise _BulkyRecords(refusal=refusal) from None
            raise

    def _records(self, body: Document, numbers: range) -> list[list[int]]:
        """Return the records of these replications, in smaller requests if the service asks for that."""
        run = body["run"] | {"first_replication": numbers[0], "replications": len(numbers)}
        try:
            answer = self.transport.send("/records", _without(body, "costs", "trace") | {"run": run})
            return list(answer["records"])
        except RequestRefused as refusal:
            most = refusal.fits.get("replications", math.inf)
            if most >= len(numbers):
                raise
        return [record for part in _runs_of(numbers, most) for record in self._records(body, part)]

    def batch(self, body: Document, designs: Sequence[Document]) -> list[Document]:
        """Return the results of /cost/batch, in order."""
        workload, numbers = self.workloads.of(body, designs), range(len(designs))
        if workload.replications_a_part(is_rate_enough=True):
            return self.each(partial(self._price_alone, body, designs), numbers)
        whole, runs = body | {"designs": list(designs)}, math.ceil(len(designs) / self.slots)
        if answer := self._in_pieces("/cost/batch", whole, workload, runs):
            return [_with_notes(result, answer) for result in answer["results"]]
        most = min(self._batch_size, workload.designs_a_part())
        parts = self.split(numbers, most, workload.worthwhile_requests(len(designs)))
        return list(chain(*self.each(partial(self._send_batch, body, designs), parts)))

    def _send_batch(self, body: Document, designs: Sequence[Document], numbers: range) -> list[Document]:
        """Return the results of these designs, in smaller requests if the service asks for that."""
        chosen = [designs[number] for number in numbers]
        try:
            answer = self.transport.send("/cost/batch", body | {"designs": chosen})
            return [_with_notes(result, answer) for result in answer["results"]]
        except RequestRefused as refusal:
            most = refusal.fits.get("designs", len(chosen) // 2 if refusal.status == 413 else 0)
            by_replication = "replications" in refusal.fits
            if not (by_replication or 0 < most < len(chosen)):
                raise _renumbered(refusal, numbers) from None
        if by_replication:
            return [self._price_alone(body, designs, number) for number in numbers]
        return [
            result for part in _runs_of(numbers, most) for result in self._send_batch(body, designs, part)
        ]

    def _price_alone(self, body: Document, designs: Sequence[Document], number: int) -> Document:
        """Return one design's result as a batch would give it, but from /cost, which can go in parts."""
        try:
            idle = self.transport.send(
                "/cost/batch", body | {"designs": [designs[number]], "production_rate": 0}
            )
        except RequestRefused as refusal:
            raise _renumbered(refusal, [number]) from None
        if not idle["results"][0]["feasible"]:
            return dict(idle["results"][0])
        answer = self.design("/cost", body | {"design": designs[number]})
        return _with_notes(_without(answer, "design", *idle), answer)

    def compare(
        self, body: Document, designs: Sequence[Document], lines: Sequence[Document | None] = ()
    ) -> Document:
        """Return the answer of /compare. Short runs go in requests that each repeat the first design."""

        def send(rivals: range) -> list[Document]:
            places = (0, *rivals)
            part: Document = {"designs": [designs[place] for place in places]}
            if lines:
                part["lines"] = [lines[place] for place in places]
            try:
                return [self.transport.send("/compare", body | part)]
            except RequestRefused as refusal:
                if len(rivals) == 1 or not (refusal.fits or refusal.status == 413):
                    raise _renumbered(refusal, places) from None
            return [answer for rival in _runs_of(rivals, 1) for answer in send(rival)]

        workload = self.workloads.of(body, designs)
        most = min(_MOST_RIVALS, max(1, workload.designs_a_part() - 1))
        parts = self.split(range(1, len(designs)), most, workload.worthwhile_requests(len(designs)))
        runs: float = math.ceil(len(parts) / self.slots) * (1 + len(parts[-1]))
        if workload.seconds > _WORTH_KEEPING:
            runs = math.inf
        whole = body | {"designs": list(designs)} | ({"lines": list(lines)} if lines else {})
        if answer := self._in_pieces("/compare", whole, workload, runs):
            answers = [answer]
        else:
            answers = list(chain(*self.each(send, parts)))
        rivals = [result for answer in answers for result in answer["results"][1:]]
        first = _without(answers[0], *_NOTE_KEYS)
        return first | {"results": [first["results"][0], *rivals]} | _merged_notes(answers)


def _runs_of(numbers: range, most: float) -> list[range]:
    """Return consecutive parts of at `most` this size."""
    size = max(1, int(most))
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]


def _without(document: Document, *keys: str) -> Document:
    return {key: value for key, value in document.items() if key not in keys}


def _with_notes(result: Document, answer: Document) -> Document:
    """Return a result with the whole answer's notes. One that has notes already holds those too."""
    if not answer["warnings"] or not result["feasible"]:
        return result
    return {key: answer[key] for key in _NOTE_KEYS if key in answer} | result


def _merged_notes(answers: Sequence[Document]) -> Document:
    """Return the notes of all the answers, sorted so that their order does not depend on the split."""
    warnings = sorted({warning for answer in answers for warning in answer["warnings"]})
    if not all("all_notes" in answer for answer in answers):
        return {"warnings": warnings}
    by_message = {found["message"]: found for answer in answers for found in answer["all_notes"]}
    return {"warnings": warnings, "all_notes": [by_message[warning] for warning in warnings]}


def _renumbered(refusal: RequestRefused, places: Sequence[int]) -> RequestRefused:
    """Return the refusal with each design numbered by its place in the whole job, not in one request."""
    errors = []
    for field, message in refusal.errors:
        if field.startswith("designs["):
            number, _, rest = field.removeprefix("designs[").partition("]")
            field = f"designs[{places[int(number)]}]{rest}"
        errors.append((field, message))
    return RequestRefused(refusal.notes, refusal.status, errors, refusal.fits)
