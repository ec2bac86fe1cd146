"""The service's answers as typed, frozen objects. Rates are products a second, and costs are per year."""

from dataclasses import dataclass, field

from .design import Design
from .documents import Document, FromDocument
from .interval import Interval


@dataclass(frozen=True, slots=True)
class CostTerms(FromDocument):
    total: float
    pallets: float
    floor_space: float
    conveyor: float
    holding: float
    penalty: float
    operators: float = 0.0
    machines: float = 0.0

    @property
    def equipment(self) -> float:
        """Everything but the penalty."""
        return self.pallets + self.floor_space + self.conveyor + self.holding + self.operators + self.machines


@dataclass(frozen=True, slots=True)
class Cost:
    """A design that is not `feasible` is priced at a rate of 0, and `reason` says why."""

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
    def total(self) -> Interval:
        bounds = self.document["cost_interval"]
        return Interval(self.document["cost"]["total"], bounds["low"], bounds["high"])

    @property
    def production_rate(self) -> Interval:
        return Interval.from_dict(self.document["production_rate"])

    @property
    def replications(self) -> tuple[float, ...]:
        return tuple(self.document["replications"])

    @property
    def confidence_rate_met(self) -> float | None:
        return self.document["confidence_rate_met"]  # type: ignore[no-any-return]

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.document.get("warnings", ()))

    def __repr__(self) -> str:
        return f"Cost(design={self.design!r}, total={self.total!r}, production_rate={self.production_rate!r})"


@dataclass(frozen=True, slots=True)
class StationShares(FromDocument):
    """Seven shares of its machines' time, which sum to 1: `moving` to `starved`, and `changeover`.

    `stops`, `scrapped` and `reworked` are counts in an average replication.
    """

    name: str
    moving: float
    working: float
    waiting: float
    clearing: float
    blocked: float
    starved: float
    stops: float
    machines: int = 1
    changeover: float = 0.0
    scrapped: float = 0.0
    reworked: float = 0.0


@dataclass(frozen=True, slots=True)
class BufferContent(FromDocument):
    station: str
    spaces: int
    mean_content: float


@dataclass(frozen=True, slots=True)
class Bottleneck(FromDocument):
    """`cause` is cycle, stops, crew, changeovers, rework, too_few_pallets, too_many_pallets or buffers."""

    station: str
    index: int
    cause: str
    explanation: str


@dataclass(frozen=True, slots=True)
class Simulation:
    """`line_yield` is the share of good products among those that leave the line, and `scrap_rate` is the
    rest, a second. An open line has no `lap_time`."""

    design: Design
    production_rate: Interval
    replications: tuple[float, ...]
    stations: tuple[StationShares, ...]
    buffers: tuple[BufferContent, ...]
    crew_utilisation: float
    lap_time: float | None
    bottleneck: Bottleneck
    warnings: tuple[str, ...]
    document: Document = field(repr=False, hash=False)
    line_yield: float | None = 1.0
    scrap_rate: float = 0.0

    @property
    def trace(self) -> Document | None:
        """As /simulate describes it, if it was asked for."""
        return self.document.get("trace")

    @classmethod
    def from_dict(cls, document: Document) -> "Simulation":
        return cls(
            Design.of(document["design"]),
            Interval.from_dict(document["production_rate"]),
            tuple(document["replications"]),
            tuple(map(StationShares.from_dict, document["stations"])),
            tuple(map(BufferContent.from_dict, document["buffers"])),
            document["crew_utilisation"],
            document["lap_time"],
            Bottleneck.from_dict(document["bottleneck"]),
            tuple(document["warnings"]),
            document,
            document.get("line_yield", 1.0),
            document.get("scrap_rate", 0.0),
        )
