"""What each upgrade is worth, and what each budget would buy."""

from dataclasses import dataclass
from typing import Literal

from .design import Design
from .display import Money, Rate, Yearly
from .documents import Documented
from .frames import Tabular
from .interval import Interval
from .wording import phrase

Reason = Literal["alternative", "no-gain", "does-not-pay", "not-needed", "over-budget", "too-close", "missed"]
_PHRASES: dict[Reason, str] = {
    "alternative": "left-out-alternative",
    "no-gain": "left-out-no-gain",
    "does-not-pay": "left-out-does-not-pay",
    "not-needed": "left-out-not-needed",
    "over-budget": "left-out-over-budget",
    "too-close": "left-out-too-close",
    "missed": "left-out-missed",
}


@dataclass(frozen=True)
class Effect(Documented, Tabular):
    """The difference that an upgrade makes, measured with and without it on the same random numbers.

    `saving` is as a case's `yearly_saving`: after the upgrade's yearly cost, and before paying off its price.
    `net_saving` is after that too: the fall in the annual cost. `payback_years` is None if nothing is saved.
    """

    gain: Rate[Interval]
    saving: Yearly[Interval]
    net_saving: Yearly[Interval]
    payback_years: float | None = None
    npv: Money[float | None] = None


@dataclass(frozen=True)
class UpgradeValue(Documented, Tabular):
    """An upgrade's effect `alone`, on the present design, and `given_rest`, on all else that is proposed.

    Without a present design, `alone` is on the proposed one with no upgrade. Without a search there is only
    `alone`. One that is not `chosen` has a `reason`, and may have lost to an `alternative`, which it replaces
    in `given_rest`. One that `is_fitted` today is measured by taking it away.
    """

    name: str
    station: str
    price: Money[float]
    alone: Effect
    given_rest: Effect | None = None
    chosen: bool = False
    reason: Reason | None = None
    alternative: str | None = None
    is_fitted: bool = False

    @property
    def why(self) -> str:
        """Return the `reason` in a few words, or nothing if there is none."""
        if self.reason is None:
            return ""
        return phrase(_PHRASES[self.reason], alternative=self.alternative)

    _figures = ("name", "price", "chosen", "alone.gain", "alone.saving", "given_rest.saving", "why")
    _details = ("station", "alone.payback_years", "given_rest.gain", "given_rest.payback_years")


@dataclass(frozen=True)
class BudgetPoint(Documented, Tabular):
    """The best design found within a `budget`, measured on the same random numbers as the answer.

    `investment` is what counts against the budget. `saving` is as a case's `yearly_saving`; like `npv`, it
    needs a present design. `total` is the annual cost.
    """

    budget: Money[float]
    investment: Money[float]
    design: Design
    rate: Rate[Interval]
    total: Yearly[Interval]
    saving: Yearly[Interval | None] = None
    npv: Money[float | None] = None
    is_answer: bool = False

    _figures = ("budget", "investment", "saving", "rate", "design")
    _details = ("total", "npv")
