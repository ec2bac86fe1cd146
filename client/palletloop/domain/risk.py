"""How a design fares when the data on its stops are only roughly right."""

from dataclasses import dataclass, field
from typing import Literal

from .display import Chance, Rate, Share, Yearly
from .documents import Documented
from .frames import Tabular
from .interval import Interval
from .plant import PaybackOdds


@dataclass(frozen=True, slots=True)
class InputDoubt(Documented, Tabular):
    """The `share` of the throughput's variance that is due to how often a station stops, or how long."""

    station: str
    input: Literal["stops", "duration"]
    share: Share[float]


@dataclass(frozen=True)
class Risk(Documented, Tabular):
    """A design's figures over a number of samples of the stop data, which `plants` gives.

    Where the scenario gives no uncertainty, `supposed` is the one taken.
    `margin` is how much more often all stations may stop before the demand is missed: 0.07 is 7%, and below 0
    they must stop less. It is sought between -1 and 3, and is None where the demand is met, or missed, all
    through that range; `is_always_met` tells which. Without a demand, the fields from `total` on are None.
    `payback` is for a search that proposes to buy something for the present design.
    """

    supposed: Share[float | None]
    plants: int
    production_rate: Rate[Interval]
    rate_percentiles: Rate[dict[str, float]] = field(hash=False)
    doubt_by_input: tuple[InputDoubt, ...] = field(default=(), repr=False)  # the largest first
    total: Yearly[Interval | None] = None  # the expected annual cost
    chance_rate_met: Chance[float | None] = None
    margin: Share[float | None] = None
    is_always_met: bool | None = None
    rate_unit: str | None = field(default=None, repr=False)  # the line's, for display
    payback: PaybackOdds | None = None

    _figures = ("supposed", "production_rate", "total", "chance_rate_met", "margin")
    _details = ("plants", "rate_percentiles", "is_always_met", "payback")
