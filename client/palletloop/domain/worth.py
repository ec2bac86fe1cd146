"""What a better station would be worth, for a plant that has no list of priced upgrades."""

from dataclasses import dataclass
from typing import Literal

from .display import Money, Rate, Yearly
from .documents import Documented
from .frames import Tabular
from .interval import Interval


@dataclass(frozen=True)
class Worth(Documented, Tabular):
    """A tenth less `cycle` time or half the `stops` at one station, as the only change to a design.

    That is the present design if it is `on_present`, and else the search's answer.

    `yearly_worth` is the cost of the shortfall and scrap that the `gain` removes. At a price of `most_to_pay`
    the change just repays itself over its life, with interest. `if_demand_rose` is its yearly worth if all
    of the gain were needed.
    """

    station: str
    change: Literal["cycle", "stops"]
    gain: Rate[Interval]
    yearly_worth: Yearly[Interval]
    most_to_pay: Money[Interval | None] = None
    if_demand_rose: Yearly[Interval | None] = None
    on_present: bool = False
