"""How a design fares when the data on its stops are only roughly right."""

from dataclasses import dataclass, field
from typing import Literal

from .documents import Documented
from .frames import Tabular
from .interval import Interval


@dataclass(frozen=True, slots=True)
class InputDoubt(Documented, Tabular):
    """The `share` of the doubt about the rate that comes from how often a station stops, or for how long."""

    station: str
    input: Literal["stops", "duration"]
    share: float


@dataclass(frozen=True)
class Risk(Documented, Tabular):
    """Over `plants` possible plants. Where the scenario gives no uncertainty, `supposed` is the one taken.

    `margin` is how much more often all stations may stop before the demand is missed: 0.07 is 7%, and below 0
    they must stop less. It is sought between -1 and 3, and is None where the demand is met, or missed, all
    through that range; `is_always_met` tells which. Without a demand, the fields from `total` on are None.
    """

    supposed: float | None
    plants: int
    production_rate: Interval
    rate_percentiles: dict[str, float] = field(hash=False)
    doubt_by_input: tuple[InputDoubt, ...] = field(default=(), repr=False)  # the largest first
    total: Interval | None = None  # the expected annual cost
    chance_rate_met: float | None = None
    margin: float | None = None
    is_always_met: bool | None = None

    _figures = ("supposed", "production_rate", "total", "chance_rate_met", "margin")
    _details = ("plants", "rate_percentiles", "is_always_met")
