"""What `advise`, `sweep` and `frontier` return."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self, TypeVar

from .design import Design
from .display import Money, Rate, Yearly
from .documents import Document, Documented, read
from .frames import Tabular
from .interval import Interval
from .line import Line
from .notes import Note, messages, notes_in
from .plant import AgainstPlant, against_plant_in

Item = TypeVar("Item")


class Findings(Tabular, list[Item]):
    """A study's results: a list that also has `warnings`, and an `obstacle` as `Optimization` has.

    `all_notes` holds those as data. `run` is the scenario's `run` as it was simulated, where all results
    share one, and `typed_line` names the stations of their designs.
    """

    def __init__(
        self,
        items: Iterable[Item] = (),
        warnings: Iterable[str] = (),
        obstacle: str | None = None,
        run: Document | None = None,
        all_notes: Iterable[Note] = (),
        typed_line: Line | None = None,
    ) -> None:
        super().__init__(items)
        self.obstacle, self.run, self.typed_line = obstacle, run or {}, typed_line
        texts = tuple(warnings)  # a program may give the sentences alone
        self.all_notes = tuple(all_notes) or notes_in({"warnings": texts})
        beside_obstacle = (note for note in self.all_notes if note.message != obstacle)
        self.warnings = texts or messages(beside_obstacle)

    _tables, _is_study = ("rows",), True

    @property
    def rows(self) -> list[Item]:
        return list(self)

    @property
    def against_plant(self) -> AgainstPlant | None:
        return against_plant_in(self.all_notes)


@dataclass(frozen=True)
class Improvement(Documented, Tabular):
    """One change to the line, and what it gains.

    `change` is pallet, operator, machine, team, stops, cycle, manual, changeover, scrap or rework. For the
    first four, `added` is 1, or -1 where one is taken away. `team` names the team that it relieves.

    The money is None if the scenario has no costs. Unless `is_priced`, `cost_change` leaves out the price of
    the change itself, so it is no saving. `worth` is the yearly cost of the shortfall that the gain removes,
    and `worth_if_needed` the same if demand rose to take all of the gain. `break_even_price` is the most that
    an unpriced purchase may cost, at today's demand; a person may cost `worth` a year.
    """

    change: str
    station: str | None
    description: str
    rate_gain: Rate[Interval]
    cost_change: Yearly[Interval | None]
    is_priced: bool = False
    worth: Yearly[Interval | None] = None
    worth_if_needed: Yearly[Interval | None] = None
    break_even_price: Money[Interval | None] = None
    added: int | None = field(default=None, repr=False)
    team: str | None = None

    _only_if_set = ("team",)
    _figures = ("description", "rate_gain", "worth", "worth_if_needed", "is_priced")


@dataclass(frozen=True)
class Point(Documented, Tabular):
    """`total` is None if the scenario has no costs. A design that cannot run has a `reason` and no rate."""

    value: float
    production_rate: Rate[Interval]
    total: Yearly[Interval | None]
    reason: str | None


@dataclass(frozen=True)
class Sweep(Documented, Tabular):
    """A point for each value of `vary`, which belongs to the `station`, or team, if one is named."""

    vary: str
    station: str | None
    points: tuple[Point, ...]
    warnings: tuple[str, ...]
    run: Document = field(repr=False)
    all_notes: tuple[Note, ...] = field(default=(), repr=False)  # the warnings, as data
    rate_unit: str | None = field(default=None, repr=False)  # the line's, for display

    _is_study = True

    @classmethod
    def from_dict(cls, document: Document) -> Self:
        return read(cls, document, all_notes=notes_in(document))

    @property
    def against_plant(self) -> AgainstPlant | None:
        return against_plant_in(self.all_notes)

    def _unit(self, name: str) -> str | None:
        return "rate" if (name, self.vary) == ("value", "required_rate") else None


@dataclass(frozen=True)
class FrontierPoint(Documented, Tabular):
    """`equipment` is the annual cost without any penalty. If `is_met` is false, the design is no advice."""

    required_rate: Rate[float]
    design: Design
    equipment: Yearly[float]
    production_rate: Rate[Interval]
    is_met: bool
