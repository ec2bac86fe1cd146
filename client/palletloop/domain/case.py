"""The investment case for a design, and all that it assumes."""

from dataclasses import dataclass, field
from typing import Literal

from .display import Money, Share, Yearly
from .documents import Document, Documented
from .frames import Tabular
from .interval import Interval
from .worth import Worth

Unit = Literal["money", "rate", "time", "share", "number", "text"]


@dataclass(frozen=True)
class Assumption(Documented, Tabular):
    """`key` is the scenario's, like `costs.pallet`. A rate is in products a second, and a time in seconds."""

    key: str
    label: str
    value: float | str
    unit: Unit
    is_default: bool

    @property
    def section(self) -> str:
        """Return `line`, `run` or `costs`."""
        return self.key.partition(".")[0]

    _figures = ("label", "value", "is_default")

    def _unit(self, name: str) -> str | None:
        return self.unit if name == "value" else None


@dataclass(frozen=True)
class Change(Documented, Tabular):
    """`station` is None for pallets, operators and a `team`'s people. An `upgrade` goes from 0 to 1.

    `price` is of those added: taking away earns nothing, and wages are not paid up front.
    """

    item: Literal["pallets", "operators", "spaces", "machines", "teams", "upgrades"]
    station: str | None
    present: int
    proposed: int
    price: Money[float]
    team: str | None = None
    upgrade: str | None = None

    _only_if_set = ("team", "upgrade")


@dataclass(frozen=True)
class Histogram(Documented):
    """Bar i counts the periods that made from `first + i * width` products up to the next bar's."""

    first: int
    width: int
    counts: tuple[int, ...]


@dataclass(frozen=True)
class Output(Documented, Tabular):
    """Products made in each of `periods` shifts or weeks of `hours`. `percentiles` runs from p5 to p95."""

    hours: float
    periods: int
    required: float
    mean: float
    share_short: Share[Interval]
    percentiles: dict[str, float] = field(hash=False)
    histogram: Histogram = field(repr=False)


@dataclass(frozen=True)
class Outputs(Documented, Tabular):
    """Either is None where it was not simulated, as for a very fast line."""

    by_shift: Output | None = None
    by_week: Output | None = None

    _figures = ("by_shift.mean", "by_shift.share_short", "by_week.mean", "by_week.share_short")


@dataclass(frozen=True)
class PaybackRange(Documented):
    """Years, over the saving's 95% interval. None stands for never.

    With `uncertainty`, a search's is that of `Risk.payback`: 9 of 10 cases that the stop data allow.
    """

    low: float | None
    high: float | None


@dataclass(frozen=True)
class Return(Documented, Tabular):
    """What an investment returns if a shortfall has only one of its prices. The fields are as in `Case`."""

    yearly_saving: Yearly[float]
    payback_years: float | None = None
    npv: Money[float | None] = None
    irr: Share[float | None] = None


@dataclass(frozen=True)
class EachAlone(Documented, Tabular):
    """The return if products short only lose their `margin`, and if they only cost `overtime` or delay."""

    margin: Return
    overtime: Return


@dataclass(frozen=True)
class Case(Documented, Tabular):
    """A simulation's has only `assumptions`. From `changes` on, the fields need a present design.

    `purchase_price` is of the whole design and `investment` of what it adds. `yearly_saving` is in all terms
    but the paying off of purchases; `payback_years` is the one over the other, or None if nothing is saved.
    The annual cost falls by less than the saving, since it bears the investment's `capital_charge`.

    `cash_flow` starts with the investment, in year 0. `npv` is its value at `discount_rate`, and `irr` the
    rate at which that is 0. `worth` is for a line without a list of upgrades.
    """

    assumptions: tuple[Assumption, ...] = field(repr=False)
    currency: str | None = None
    is_existing: bool = False
    share_on_defaults: Share[float | None] = None
    purchase_price: Money[float | None] = None
    output: Outputs = field(default=Outputs(), repr=False)
    changes: tuple[Change, ...] = ()
    investment: Money[float | None] = None
    yearly_saving: Yearly[Interval | None] = None
    payback_years: float | None = None
    payback_range: PaybackRange | None = None
    present_output: Outputs | None = field(default=None, repr=False)
    npv: Money[float | None] = None
    irr: Share[float | None] = None
    cash_flow: Money[tuple[float, ...] | None] = field(default=None, repr=False)
    discount_rate: Share[float | None] = field(default=None, repr=False)
    capital_charge: Yearly[float | None] = field(default=None, repr=False)
    each_alone: EachAlone | None = field(default=None, repr=False)
    worth: tuple[Worth, ...] = field(default=(), repr=False)

    _figures = ("purchase_price", "investment", "yearly_saving", "payback_years", "npv", "irr")
    _details = ("share_on_defaults", "payback_range.low", "payback_range.high", "output", "present_output")


def charges_twice(costs: Document) -> bool:
    """Return whether a product short is priced both as lost and as made up later."""
    is_made_up = costs.get("overtime_per_hour") or costs.get("penalty_per_day_late")
    return bool(costs.get("penalty_per_unit") and is_made_up)
