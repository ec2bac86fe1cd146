"""The service's answers as typed, frozen objects. Rates are products a second, and costs are per year."""

from dataclasses import dataclass, field, fields
from typing import Self

from .description import Capacity, LineAnswer, RunPlan
from .design import Design
from .display import Chance, Money, Rate, Seconds, Share, Yearly
from .documents import Document, Documented, read, written_fields
from .frames import Tabular
from .interval import Interval
from .notes import doubts
from .risk import InputDoubt

_TERMS_IF_PRICED = ("operators", "machines", "teams", "upgrades", "scrap")


@dataclass(frozen=True, slots=True)
class CostTerms(Documented, Tabular):
    total: Money[float]
    pallets: Money[float]
    floor_space: Money[float]
    conveyor: Money[float]
    holding: Money[float]
    penalty: Money[float]
    operators: Money[float] = 0.0
    machines: Money[float] = 0.0
    teams: Money[float] = 0.0
    upgrades: Money[float] = 0.0
    scrap: Money[float] = 0.0

    _only_if_set = ("teams", "upgrades", "scrap")

    @property
    def equipment(self) -> Money[float]:
        """Return the sum of every term but the penalty."""
        return sum(getattr(self, term.name) for term in fields(self) if term.name not in ("total", "penalty"))

    def to_dict(self) -> Document:
        """Return the terms as the service writes them: those after `penalty` only if they have a price."""
        terms = written_fields(self).items()
        return {term: amount for term, amount in terms if amount or term not in _TERMS_IF_PRICED}


class _Echo(LineAnswer):
    """What an answer repeats of its question, with the defaults filled in."""

    __slots__ = ()

    @property
    def line(self) -> Document:
        return self.document["line"]  # type: ignore[no-any-return]

    @property
    def run(self) -> RunPlan:
        return RunPlan.from_dict(self.document["run"])

    @property
    def engine(self) -> str:
        return self.document["engine"]  # type: ignore[no-any-return]

    @property
    def capacity(self) -> Capacity:
        return Capacity.from_dict(self.document["capacity"])

    @property
    def doubts(self) -> tuple[str, ...]:
        """Return the warnings on numbers that are absurd in the unit assumed."""
        return doubts(self.all_notes)

    @property
    def rate_percentiles(self) -> Rate[dict[str, float] | None]:
        """Return p5, p25, p50, p75 and p95 over the samples of the stop data, if these are uncertain."""
        return self.document.get("rate_percentiles")

    @property
    def doubt_by_input(self) -> tuple[InputDoubt, ...]:
        """Return each uncertain input's variance share, the largest first.

        It takes `uncertainty`, and four replications for each such input.
        """
        return tuple(map(InputDoubt.from_dict, self.document.get("doubt_by_input", ())))


@dataclass(frozen=True, slots=True)
class Cost(_Echo):
    """A design that is not `feasible` is priced at a rate of 0, and `reason` says why.

    A search makes thousands of these, so each figure is read from the document only when it is wanted.
    Those of a batch leave out what they share: `line`, `run`, `engine`, `capacity` and `costs`.
    """

    design: Design
    document: Document = field(repr=False, hash=False)

    @property
    def feasible(self) -> bool:
        return bool(self.document["feasible"])

    @property
    def reason(self) -> str | None:
        return self.document.get("reason")

    @property
    def cost(self) -> CostTerms:
        return CostTerms.from_dict(self.document["cost"])

    @property
    def total(self) -> Yearly[Interval]:
        bounds = self.document["cost_interval"]
        return Interval(self.document["cost"]["total"], bounds["low"], bounds["high"])

    @property
    def measured_total(self) -> Document:
        """Return the annual cost as /case takes it, so that it need not be measured again."""
        bounds = self.document["cost_interval"]
        total = {"mean": self.document["cost"]["total"], "low": bounds["low"], "high": bounds["high"]}
        if "total_alone" in self.document:
            total["alone"] = self.document["total_alone"]
        return total

    @property
    def investment(self) -> Money[float | None]:
        """Return the price of what it adds to `costs.owned`, or of all of it. Older results have none."""
        return self.document.get("investment")

    @property
    def within_budget(self) -> bool:
        """Return whether `costs.budget` covers the investment. With no budget it does."""
        return bool(self.document.get("within_budget", True))

    @property
    def production_rate(self) -> Rate[Interval]:
        return Interval.from_dict(self.document["production_rate"])

    @property
    def replications(self) -> tuple[float, ...]:
        return tuple(self.document["replications"])

    @property
    def confidence_rate_met(self) -> Chance[float | None]:
        return self.document["confidence_rate_met"]  # type: ignore[no-any-return]

    @property
    def chance_rate_met(self) -> Chance[float | None]:
        """Return the share of the samples of the stop data that meet the rate, if these are uncertain."""
        return self.document.get("chance_rate_met")

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.document.get("warnings", ()))

    @property
    def costs(self) -> Document:
        return self.document["costs"]  # type: ignore[no-any-return]

    _figures = ("design", "total", "production_rate", "chance_rate_met", "reason")
    _details = ("cost", "confidence_rate_met", "feasible")


@dataclass(frozen=True, slots=True)
class StationShares(Documented, Tabular):
    """Shares of its machines' time, which sum to 1.

    `waiting` is for a technician to clear a stop, and `waiting_for_parts` is for those of a feeder.
    `stops`, `scrapped` and `reworked` are counts in an average replication.
    """

    name: str
    moving: Share[float]
    working: Share[float]
    waiting: Share[float]
    clearing: Share[float]
    blocked: Share[float]
    starved: Share[float]
    stops: float
    machines: int = 1
    changeover: Share[float] = 0.0
    scrapped: float = 0.0
    reworked: float = 0.0
    waiting_for_worker: Share[float] = 0.0
    waiting_for_parts: Share[float] = 0.0

    _only_if_set = ("waiting_for_worker", "waiting_for_parts")


@dataclass(frozen=True, slots=True)
class BufferContent(Documented, Tabular):
    """A buffer lies between `upstream` and `downstream`, which JSON calls `from` and `to`.

    `station` is the one whose number in a design's `buffers` it has. Nothing is upstream of an open line.
    """

    station: str
    spaces: int
    mean_content: float
    upstream: str | None = None
    downstream: str | None = None

    @classmethod
    def from_dict(cls, document: Document) -> Self:
        return read(cls, document, upstream=document.get("from"), downstream=document.get("to"))

    def to_dict(self) -> Document:
        names = {"upstream": "from", "downstream": "to"}
        return {names.get(key, key): value for key, value in written_fields(self).items()}


@dataclass(frozen=True, slots=True)
class TeamLoad(Documented, Tabular):
    """Shares of the time of a team's people. `walking` is part of `utilisation`."""

    name: str
    size: int
    utilisation: Share[float]
    walking: Share[float] = 0.0


@dataclass(frozen=True, slots=True)
class Bottleneck(Documented, Tabular):
    """What gains most when improved. `kind` is station, crew, team or pallets, and `ties` names the others
    that cannot be told from it. Whatever the kind, `station` and `index` are of the station that gains most.

    `cause` is cycle, stops, crew, team, changeovers, rework, too_few_pallets, too_many_pallets or buffers.
    """

    station: str
    index: int
    cause: str
    explanation: str
    kind: str = "station"
    ties: tuple[str, ...] = ()
    team: str | None = None

    _only_if_set = ("team",)

    @property
    def name(self) -> str:
        """Return the station's or the team's name, or "the crew" or "the pallets", as in `ties`."""
        if self.team:
            return self.team
        return self.station if self.kind == "station" else f"the {self.kind}"


@dataclass(frozen=True, slots=True)
class Simulation(_Echo):
    """`line_yield` is the share of good products among those that leave the line, and `scrap_rate` is the
    rest, a second. An open line has no `lap_time`."""

    design: Design
    production_rate: Rate[Interval]
    replications: tuple[float, ...]
    stations: tuple[StationShares, ...]
    buffers: tuple[BufferContent, ...]
    crew_utilisation: Share[float]
    lap_time: Seconds[float | None]
    bottleneck: Bottleneck
    warnings: tuple[str, ...]
    document: Document = field(repr=False, hash=False)
    line_yield: Share[float | None] = 1.0
    scrap_rate: Rate[float] = 0.0
    teams: tuple[TeamLoad, ...] = ()

    @property
    def trace(self) -> Document | None:
        """Return the trace as /simulate describes it, if it was asked for."""
        return self.document.get("trace")

    _only_if_set = ("teams",)
    _figures = ("design", "production_rate", "bottleneck.name", "bottleneck.ties")
    _details = ("bottleneck.explanation", "crew_utilisation", "lap_time", "rate_percentiles")
