"""What `advise`, `sweep` and `frontier` return."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from .design import Design
from .documents import Document, Documented
from .frames import Tabular
from .interval import Interval
from .notes import Note, from_old_text

Item = TypeVar("Item")


class Findings(Tabular, list[Item]):
    """A study's results: a list that also has `warnings`, and an `obstacle` as `Optimization` has.

    `run` is the scenario's `run` as it was simulated, where all results share one.
    """

    def __init__(
        self,
        items: Iterable[Item] = (),
        warnings: Iterable[str] = (),
        obstacle: str | None = None,
        run: Document | None = None,
        all_notes: Iterable[Note] = (),
    ) -> None:
        super().__init__(items)
        self.warnings, self.obstacle, self.run = tuple(warnings), obstacle, run or {}
        self.all_notes = tuple(all_notes) or tuple(map(from_old_text, self.warnings))

    _tables, _is_study = ("rows",), True

    @property
    def rows(self) -> list[Item]:
        return list(self)


@dataclass(frozen=True)
class Improvement(Documented, Tabular):
    """`change` is pallet, operator, machine, stops, cycle, changeover, scrap or rework.

    The money is None if the scenario has no costs. Unless `is_priced`, `cost_change` leaves out the price of
    the change itself, so it is no saving. `worth` is the yearly cost of the shortfall that the gain removes,
    and `worth_if_needed` the same if demand rose to take all of the gain. `break_even_price` is the most that
    an unpriced purchase may cost, at today's demand; an operator may cost `worth` a year.
    """

    change: str
    station: str | None
    description: str
    rate_gain: Interval
    cost_change: Interval | None
    is_priced: bool = False
    worth: Interval | None = None
    worth_if_needed: Interval | None = None
    break_even_price: Interval | None = None

    _figures = ("description", "rate_gain", "worth", "worth_if_needed", "is_priced")


@dataclass(frozen=True)
class Point(Documented, Tabular):
    """`total` is None if the scenario has no costs. A design that cannot run has a `reason` and no rate."""

    value: float
    production_rate: Interval
    total: Interval | None
    reason: str | None


@dataclass(frozen=True)
class Sweep(Documented, Tabular):
    vary: str
    station: str | None
    points: tuple[Point, ...]
    warnings: tuple[str, ...]
    run: Document = field(repr=False)
    all_notes: tuple[Note, ...] = field(default=(), repr=False)  # the warnings, as data

    _is_study = True

    def _unit(self, name: str) -> str | None:
        return "rate" if (name, self.vary) == ("value", "required_rate") else None


@dataclass(frozen=True)
class FrontierPoint(Documented, Tabular):
    """`equipment` is the annual cost without any penalty. If `is_met` is false, the design is no advice."""

    required_rate: float
    design: Design
    equipment: float
    production_rate: Interval
    is_met: bool
