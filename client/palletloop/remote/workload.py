"""Roughly how long the service will take, which decides how a job is split and how long a default run is."""

import hashlib
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..domain.decisions import TEAMS
from ..domain.documents import Document
from ..domain.errors import RequestRefused
from ..domain.line import Line
from .transport import Transport, encoded

RUN_DEFAULTS = {"length": 13_000, "replications": 10, "first_replication": 0}  # the service's
_PART = 4.0  # seconds for one request
_WORTH_SHARING = 0.5  # seconds; a shorter simulation gains less from several workers than its records cost
_COMPILED_UNIT, _SALABIM_VISIT = 2e-9, 8e-6  # seconds
_START = {"compiled": 2000, "salabim": 60}  # products that take as long as setting up a run
_PLAIN_SLOWDOWN = 4  # on a plain line, rates alone come this many times sooner than records
_LINES_KEPT = 1000
_SETUP_KEYS = ("machines", "operators", "teams")  # of a design, which decide its capacity
_LANES = 8  # a plain line's replications run so many at a time
# Seconds that any request takes: in the client, which sends one at a time, and on its worker.
_SENDING, _SERVING = 0.0008, 0.004


class Workload(NamedTuple):
    """The computing that one design needs."""

    replications: float = 1
    seconds: float = 0  # for its rate; 0 if that is unknown
    slowdown: float = 1  # for its statistics or its records
    lanes: int = 1  # replications that take no longer than one

    def worthwhile_requests(self, designs: int) -> float:
        """Return the number of requests beyond which sending one more costs more time than it saves."""
        if not self.seconds:
            return math.inf
        return math.ceil(math.sqrt(designs * self.seconds / _SENDING))

    def pieces_of_a_run(self, designs: int, slots: int, runs_if_whole: float) -> int | None:
        """Return into how many pieces each design's run is best cut, or None if whole requests end sooner.

        With those, the busiest slot would make `runs_if_whole` runs.
        """
        vectors = math.ceil(self.replications / self.lanes)

        def seconds_in(pieces: int) -> float:
            longest = self.seconds * math.ceil(vectors / pieces) / vectors + _SERVING
            gathering = math.ceil(designs * pieces / slots) * longest + designs * pieces * _SENDING
            return gathering + _SENDING + _SERVING

        best = min(range(1, min(vectors, slots) + 1), key=seconds_in)
        if seconds_in(best) < runs_if_whole * self.seconds:
            return best
        return None

    def designs_a_part(self) -> float:
        """Return how many designs one request should hold."""
        if not self.seconds:
            return math.inf
        return max(1, _PART // self.seconds)

    def replications_a_part(self, *, is_rate_enough: bool) -> float | None:
        """Return how many replications one request should hold, or None if they are best sent together."""
        with_records = self.seconds * self.slowdown
        # Parts are joined by their records, so splitting a job that needs only rates slows it down.
        is_long = self.seconds > _PART * self.slowdown if is_rate_enough else with_records > _PART
        if not is_long or self.replications <= 1:
            return None
        return max(1, self.replications * _PART // with_records)

    def is_worth_sharing(self, slots: int) -> bool:
        """Return whether a simulation ends sooner with its replications shared among the slots."""
        return min(slots, self.replications) > 1 and self.seconds * self.slowdown > _WORTH_SHARING


class _LineFacts(NamedTuple):
    capacity: float
    work_per_product: float
    visits_per_product: float
    is_plain: bool


class Workloads:
    """Estimates workloads. It asks /describe once for each line, crew and set of machines."""

    def __init__(self, transport: Transport) -> None:
        self._transport, self._known = transport, dict[bytes, _LineFacts | None]()

    def of(self, body: Document, designs: Sequence[Document]) -> Workload:
        """Return the workload of the busiest design. A wrong request is left for the service to refuse."""
        run, engine = RUN_DEFAULTS | body["run"], body["engine"]
        length, replications = run["length"], run["replications"]
        if not (designs and engine in tuple(_START) and _is_size(length) and _is_size(replications)):
            return Workload()
        facts = self._facts(body["line"], designs)
        if facts is None:
            return Workload()
        products = (length * facts.capacity / body.get("lot", 1) + _START[engine]) * replications
        if engine == "salabim":
            return Workload(replications, seconds=products * facts.visits_per_product * _SALABIM_VISIT)
        seconds = products * facts.work_per_product * _COMPILED_UNIT
        if facts.is_plain:
            return Workload(replications, seconds, slowdown=_PLAIN_SLOWDOWN, lanes=_LANES)
        return Workload(replications, seconds)

    def _facts(self, section: Document, designs: Sequence[Document]) -> _LineFacts | None:
        """Return the facts for these designs. Batches share their set-ups, so the line is seldom read."""
        setups = {repr([design.get(key) for key in _SETUP_KEYS]) for design in designs}

        def of_the_busiest() -> _LineFacts | None:
            question = {"line": section, "design": _busiest(Line(section), designs)}
            return self._once(question, lambda: self._ask(question))

        return self._once([section, sorted(setups)], of_the_busiest)

    def _once(self, subject: object, find: Callable[[], _LineFacts | None]) -> _LineFacts | None:
        key = hashlib.sha256(encoded(subject)).digest()
        try:  # another thread may clear it between a test and a look-up
            return self._known[key]
        except KeyError:
            if len(self._known) >= _LINES_KEPT:
                self._known.clear()
        self._known[key] = facts = find()
        return facts

    def _ask(self, question: Document) -> _LineFacts | None:
        try:
            answer = self._transport.send("/describe", question)
        except RequestRefused:  # the line is wrong, or the service is too old to describe it
            return None
        return _LineFacts(
            capacity=answer["capacity"]["rate"],
            work_per_product=answer["work_per_product"],
            visits_per_product=len(answer["stations"]) / answer["line_yield"],
            is_plain=answer.get("is_plain", False),  # an older service does not say
        )


def _is_size(value: object) -> bool:
    return isinstance(value, int | float) and 0 < value < 1e18


def _busiest(line: Line, designs: Sequence[Document]) -> Document:
    """Return a design with the most machines and people of any. The rest has no say in the capacity."""
    machines = {tuple(design.get("machines") or line.machines) for design in designs}
    crew_size = line.crew.size
    busiest = {
        "buffers": [0] * len(line.stations),
        "pallets": 1,
        "machines": [max(counts) for counts in zip(*machines, strict=False)],
        "operators": max(design.get("operators") or crew_size for design in designs),
    }
    if line.teams:
        sizes = [TEAMS.counts_in(line, design.get("teams")) for design in designs]
        busiest["teams"] = TEAMS.value_of(map(max, zip(*sizes, strict=True)), line)
    return busiest
