"""Roughly how long the service will take. It decides how a job is split, and never changes a result."""

import hashlib
import math
from collections.abc import Sequence
from typing import NamedTuple

from ..domain.documents import Document
from ..domain.errors import RequestRefused
from .transport import Transport, encoded

RUN_DEFAULTS = {"length": 13_000, "replications": 10, "first_replication": 0}  # the service's
_PART = 4.0  # seconds for one request
_COMPILED_UNIT, _SALABIM_VISIT = 2e-9, 8e-6  # seconds
_START = {"compiled": 2000, "salabim": 60}  # products that take as long as setting up a run
# On a plain line a visit is a few units of work, and rates alone come several times sooner than records.
_PLAIN_VISIT, _PLAIN_SLOWDOWN = 6, 4
_LINES_KEPT = 1000


class Workload(NamedTuple):
    """Of one design."""

    replications: float = 1
    seconds: float = 0  # for its rate; 0 if that is unknown
    slowdown: float = 1  # for its statistics or its records

    def designs_a_part(self) -> float:
        return max(1, _PART // self.seconds) if self.seconds else math.inf

    def replications_a_part(self, *, is_rate_enough: bool) -> float | None:
        """None if they are best sent together."""
        with_records = self.seconds * self.slowdown
        is_long = self.seconds > _PART * self.slowdown if is_rate_enough else with_records > _PART
        return (
            max(1, self.replications * _PART // with_records) if is_long and self.replications > 1 else None
        )


class _Pace(NamedTuple):
    rate: float
    work: float  # for a product, like `visits`
    visits: float


class Workloads:
    """Asks /describe once for each line, crew and set of machines."""

    def __init__(self, transport: Transport) -> None:
        self._transport, self._paces = transport, dict[bytes, _Pace | None]()

    def of(self, body: Document, designs: Sequence[Document]) -> Workload:
        """For the busiest of these designs. What is wrong with a request is left for the service to say."""
        run, engine = RUN_DEFAULTS | body["run"], body["engine"]
        sizes = run["length"], run["replications"]
        is_sound = engine in tuple(_START) and all(
            isinstance(size, int | float) and 0 < size < 1e18 for size in sizes
        )
        if not (is_sound and designs and (pace := self._pace(body["line"], designs))):
            return Workload()
        products = (run["length"] * pace.rate + _START[engine]) * run["replications"]
        if engine == "salabim":
            return Workload(run["replications"], products * pace.visits * _SALABIM_VISIT)
        slowdown = _PLAIN_SLOWDOWN if pace.work < _PLAIN_VISIT * pace.visits else 1
        return Workload(run["replications"], products * pace.work * _COMPILED_UNIT, slowdown)

    def _pace(self, line: Document, designs: Sequence[Document]) -> _Pace | None:
        question = {"line": line, "design": _busiest(line, designs)}
        key = hashlib.sha256(encoded(question)).digest()
        try:
            return self._paces[key]
        except KeyError:
            if len(self._paces) >= _LINES_KEPT:
                self._paces.clear()
        try:
            facts = self._transport.send("/describe", question)
            visits = len(facts["stations"]) / facts["line_yield"]
            pace = _Pace(facts["capacity"]["rate"], facts["work_per_product"], visits)
        except RequestRefused:  # the line is wrong, or the service is too old to describe it
            pace = None
        self._paces[key] = pace
        return pace


def _busiest(line: Document, designs: Sequence[Document]) -> Document:
    """Buffers and pallets have no say in a line's capacity."""
    usual = [station.get("machines", 1) for station in line["stations"]]
    machines = {tuple(design.get("machines") or usual) for design in designs}
    return {
        "buffers": [0] * len(usual),
        "pallets": 1,
        "machines": [max(counts) for counts in zip(*machines, strict=False)],
        "operators": max(design.get("operators") or line.get("operators", 1) for design in designs),
    }
