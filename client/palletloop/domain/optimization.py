"""What `optimize` returns."""

from dataclasses import dataclass, field

from .answers import Cost, CostTerms, Simulation
from .design import Design
from .documents import Document
from .interval import Interval
from .statistics import Compared


@dataclass(frozen=True)
class Generation:
    """One step of a search's history: its best design, as the search saw it then."""

    generation: int
    stage: str
    design: Design
    best_cost: float
    best_rate: float
    mean_cost: float


@dataclass(frozen=True)
class Progress:
    fraction: float
    latest: Generation | None


@dataclass(frozen=True)
class Optimization:
    """`cost`, `total` and `production_rate` are measured on random numbers that the search never saw.

    `search_cost` and `search_rate` are what the search believed. `present` is the scenario's own design,
    measured in the same way, and `runners_up` are those that cannot be told from the winner.
    """

    design: Design
    cost: CostTerms
    total: Interval
    production_rate: Interval
    confidence_rate_met: float
    search_cost: float
    search_rate: float
    notes: tuple[str, ...]
    interrupted: bool
    present: Cost | None = field(repr=False)
    runners_up: tuple[Compared, ...] = field(repr=False)
    simulation: Simulation = field(repr=False)
    history: tuple[Generation, ...] = field(repr=False)
    document: Document = field(repr=False, hash=False)

    @property
    def saving(self) -> float | None:
        """A year, against the present design. None if there is none, or it cannot run."""
        present = self.present
        return present.cost.total - self.cost.total if present and present.feasible else None

    @classmethod
    def from_dict(cls, document: Document) -> "Optimization":
        winner, present = Cost(Design.of(document["design"]), document), document["present"]
        return cls(
            winner.design,
            winner.cost,
            winner.total,
            winner.production_rate,
            document["confidence_rate_met"],
            document["search_cost"],
            document["search_rate"],
            tuple(document["notes"]),
            document["interrupted"],
            Cost(Design.of(present["design"]), present) if present else None,
            tuple(Compared(Design.of(rival["design"]), rival) for rival in document["runners_up"]),
            Simulation.from_dict(document["simulation"]),
            tuple(Generation(**step | {"design": Design.of(step["design"])}) for step in document["history"]),
            document,
        )
