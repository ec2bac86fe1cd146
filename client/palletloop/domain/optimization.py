"""What `optimize` returns, and what it tells on the way."""

from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Self

from .answers import Cost, CostTerms, Simulation
from .case import Case
from .description import Capacity, RunPlan
from .design import Design
from .display import Chance, Money, Rate, Share, Yearly
from .documents import Document, Documented, read, written_fields
from .frames import Tabular
from .interval import Interval
from .line import Line
from .notes import Note, doubts, from_old_text, messages
from .plant import AgainstPlant, against_plant_in
from .risk import Risk
from .statistics import Compared
from .upgrades import BudgetPoint, UpgradeValue
from .wording import note

POPULATION, GENERATIONS = 100, 25  # the thesis's
_ONLY_IF_ANY = ("other_teams", "upgrade_values", "budget_curve")


@dataclass(frozen=True)
class Generation(Documented, Tabular):
    """One step of a search's history: its best design, as the search saw it then."""

    generation: int
    stage: str
    design: Design
    best_cost: Yearly[float]
    best_rate: Rate[float]
    mean_cost: Yearly[float]


@dataclass(frozen=True)
class Progress(Tabular):
    """`fraction` is of the whole call, and `phase` says in a few words what it is doing."""

    fraction: Share[float]
    latest: Generation | None
    phase: str = "searching"


@dataclass(frozen=True)
class ExactData(Documented, Tabular):
    """With `uncertainty`: the design that would be best if the data were exact, beside the robust answer.

    `in_plants` is that design over the same samples of the stop data as the answer, and `if_exact` is it
    with exact data. `robust_if_exact` is the answer's design with exact data.
    """

    design: Design
    in_plants: Cost = field(repr=False)
    if_exact: Cost = field(repr=False)
    robust_if_exact: Cost = field(repr=False)

    _figures = ("design", "in_plants.total", "if_exact.total", "robust_if_exact.total")


@dataclass(frozen=True)
class OtherTeam(Documented, Tabular):
    """The best design found with one person more or fewer in a team, measured on the answer's own run."""

    team: str
    size: int
    measured: Cost = field(repr=False)

    _figures = ("team", "size", "measured.design", "measured.total", "measured.production_rate")


@dataclass(frozen=True)
class Optimization(Documented, Tabular):
    """`cost`, `total` and `production_rate` are measured on random numbers that the search never saw.

    `search_cost` and `search_rate` are what the search believed. `present` is the scenario's own design,
    measured in the same way, and `runners_up` are those that cannot be told from the winner.

    `obstacle` says why the question has no useful answer: a rate that must be met and that no design
    reaches, or a number that is absurd in the unit assumed. The design is then no advice.
    """

    design: Design
    cost: CostTerms
    total: Yearly[Interval]
    production_rate: Rate[Interval]
    confidence_rate_met: Chance[float]
    search_cost: Yearly[float]
    search_rate: Rate[float]
    notes: tuple[str, ...]
    interrupted: bool
    present: Cost | None = field(repr=False)
    runners_up: tuple[Compared, ...] = field(repr=False)
    simulation: Simulation = field(repr=False)
    history: tuple[Generation, ...] = field(repr=False)
    document: Document = field(default_factory=dict, repr=False, hash=False)
    _: KW_ONLY
    warnings: tuple[str, ...] = field(default=(), repr=False)
    run: RunPlan | None = field(default=None, repr=False)  # of the final measurement
    costs: Document = field(default_factory=dict, repr=False, hash=False)  # with the defaults filled in
    capacity: Capacity | None = field(default=None, repr=False)
    engines_agree: bool = field(default=True, repr=False)
    algorithm: str = field(default="hybrid", repr=False)
    objective: str = field(default="cost", repr=False)
    engine: str = field(default="compiled", repr=False)
    model_version: str | None = field(default=None, repr=False)
    evaluations: int = field(default=0, repr=False)
    simulated_seconds: float = field(default=0.0, repr=False)
    obstacle: str | None = field(default=None, repr=False)
    case: Case | None = field(default=None, repr=False)
    risk: Risk | None = field(default=None, repr=False)  # None if no station stops
    # With `uncertainty`, over the samples of the stop data.
    chance_rate_met: Chance[float | None] = field(default=None, repr=False)
    rate_percentiles: Rate[dict[str, float] | None] = field(default=None, repr=False, hash=False)
    exact: ExactData | None = field(default=None, repr=False)
    other_teams: tuple[OtherTeam, ...] = field(default=(), repr=False)  # where a team's size was chosen
    all_notes: tuple[Note, ...] = field(default=(), repr=False)  # the obstacle, notes and warnings, as data
    upgrade_values: tuple[UpgradeValue, ...] = field(default=(), repr=False)  # one for each of the line's
    budget_curve: tuple[BudgetPoint, ...] = field(default=(), repr=False)  # from the least budget up

    def __post_init__(self) -> None:
        """Write the document from the fields, keeping any keys that they do not cover."""
        if not self.all_notes:  # an older file, or a program, gave only the sentences
            old = [Note("text", "warning", self.obstacle, blocks_advice=True)] if self.obstacle else []
            object.__setattr__(self, "all_notes", (*old, *map(from_old_text, (*self.notes, *self.warnings))))
        written = written_fields(self)
        total = written.pop("total")
        for key in _ONLY_IF_ANY:
            if not written[key]:
                del written[key]
        written["cost_interval"] = {"low": total["low"], "high": total["high"]}
        if self.case:
            written |= {"investment": self.investment, "payback_years": self.payback_years}
            written |= {"npv": self.npv, "irr": self.irr, "keeps_present": self.keeps_present}
        object.__setattr__(self, "document", self.document | written)

    @property
    def line(self) -> Document:
        return self.simulation.line

    @property
    def typed_line(self) -> Line:
        return self.simulation.typed_line

    @property
    def measured_total(self) -> Document:
        """Return the annual cost as /case takes it, so that it need not be measured again."""
        return Cost(self.design, self.document).measured_total

    @property
    def keeps_present(self) -> bool:
        """Return whether the answer is to change nothing."""
        return self.present is not None and self.present.design == self.design

    @property
    def saving(self) -> Yearly[float | None]:
        """Return how much less a year costs than with the present design, if there is one that can run."""
        present = self.present
        return present.cost.total - self.cost.total if present and present.feasible else None

    @property
    def annual_cost_fall(self) -> Yearly[float | None]:
        """Return `saving`, which bears the paying off of what is bought."""
        return self.saving

    @property
    def yearly_saving(self) -> Yearly[Interval | None]:
        """Return the cash that is saved a year, from which the payback is reckoned."""
        return self.case.yearly_saving if self.case else None

    @property
    def investment(self) -> Money[float | None]:
        """Return the price of what is added to the present design, if there is one."""
        return self.case.investment if self.case else None

    @property
    def payback_years(self) -> float | None:
        return self.case.payback_years if self.case else None

    @property
    def npv(self) -> Money[float | None]:
        return self.case.npv if self.case else None

    @property
    def irr(self) -> Share[float | None]:
        return self.case.irr if self.case else None

    @property
    def against_plant(self) -> AgainstPlant | None:
        return against_plant_in(self.all_notes)

    @property
    def doubts(self) -> tuple[str, ...]:
        return doubts(self.all_notes)

    def with_notes(self, *notes: Note) -> Self:
        return replace(self, notes=(*self.notes, *messages(notes)), all_notes=(*self.all_notes, *notes))

    def cut_short(self) -> Self:
        """Return the answer, marked as the best so far."""
        said = note("interrupted")
        return replace(
            self, interrupted=True, notes=(said.message, *self.notes), all_notes=(said, *self.all_notes)
        )

    @classmethod
    def from_dict(cls, document: Document) -> Self:
        return read(cls, document, total=Cost.from_dict(document).total)

    _figures = ("design", "total", "production_rate", "chance_rate_met", "yearly_saving", "annual_cost_fall")
    _details = (
        *("cost", "confidence_rate_met", "present"),
        *("investment", "payback_years", "npv", "irr", "risk", "exact"),
    )
    _tables = ("simulation.buffers",)
