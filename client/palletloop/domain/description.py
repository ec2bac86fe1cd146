"""What the service says of a line without simulating it."""

from dataclasses import dataclass, field

from .design import Design
from .display import Rate, Seconds, Share
from .documents import Document, Documented
from .frames import Tabular
from .line import Line
from .notes import Note, notes_in
from .plant import AgainstPlant, against_plant_in


@dataclass(frozen=True, slots=True)
class RunPlan(Documented):
    """A scenario's `run`, with the defaults filled in."""

    length: Seconds[float]
    warmup: Seconds[float]
    replications: int
    seed: int
    first_replication: int = 0
    control_variate: bool = False


@dataclass(frozen=True, slots=True)
class SuggestedRun(Documented):
    length: Seconds[float]
    warmup: Seconds[float]


@dataclass(frozen=True, slots=True)
class RecommendedRun(Documented):
    length: Seconds[float]
    warmup: Seconds[float]
    replications: int


@dataclass(frozen=True, slots=True)
class Capacity(Documented, Tabular):
    """No design with these people and machines sustains more. `limited_by` is station, crew or team."""

    rate: Rate[float]
    limited_by: str
    station: str | None
    team: str | None = None


@dataclass(frozen=True, slots=True)
class StationDescription(Documented, Tabular):
    """`next`, `repair` and `feeds` are the places, from 0, that good, failed and fed parts go to."""

    name: str
    on_main_line: bool
    next: int | None
    repair: int | None
    seconds_per_product: Seconds[float]
    feeds: int | None = None


@dataclass(frozen=True, slots=True)
class TeamDescription(Documented, Tabular):
    """`seconds_per_product` is the least time that its people give to a good product."""

    name: str
    size: int
    seconds_per_product: Seconds[float]


class LineAnswer(Documented, Tabular):
    """An answer of the service whose `document` repeats the line, and holds the notes on it."""

    __slots__ = ()
    document: Document

    @property
    def typed_line(self) -> Line:
        return Line(self.document["line"])

    @property
    def all_notes(self) -> tuple[Note, ...]:
        """Return the `warnings` as data."""
        return notes_in(self.document)

    @property
    def against_plant(self) -> AgainstPlant | None:
        """Return the model's throughput beside the plant's, if the scenario has a `measured_rate`."""
        return against_plant_in(self.all_notes)


@dataclass(frozen=True)
class Description(LineAnswer):
    """`reason` says why `design` cannot run. `line` and `costs` are sections, with the defaults filled in.

    `suggested_run` is the least that suits the design, `precise_run` gives its rate to about 1%, and
    `line_run` leaves out its buffers and pallets. An older service gives only the first.
    """

    capacity: Capacity
    line_yield: Share[float]
    suggested_run: SuggestedRun
    reason: str | None
    work_per_product: Seconds[float] = field(repr=False)
    stations: tuple[StationDescription, ...] = field(repr=False)
    run: RunPlan = field(repr=False)
    line: Document = field(repr=False, hash=False)
    document: Document = field(repr=False, hash=False)
    design: Design | None = None
    costs: Document = field(default_factory=dict, repr=False, hash=False)
    line_run: SuggestedRun | None = field(default=None, repr=False)
    precise_run: RecommendedRun | None = field(default=None, repr=False)
    is_uncertain: bool = field(default=False, repr=False)
    is_plain: bool = field(default=False, repr=False)  # so that the service's fastest kernels can run it
    teams: tuple[TeamDescription, ...] = field(default=(), repr=False)
    largest_lot: int = field(default=1, repr=False)  # products that an estimate may move as one
    # With costs: what one more costs up front, by the name of each decision that is bought.
    unit_prices: dict[str, list[float]] = field(default_factory=dict, repr=False, hash=False)

    _figures = ("capacity", "line_yield", "design", "reason")
    _details = ("suggested_run.length", "suggested_run.warmup")
