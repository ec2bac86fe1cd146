"""Defines a station, the teams that serve it, and the products that it works on. Times are in seconds."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .times import Time, fixed

NO_TIME = fixed(0)
OPERATORS = "operators"  # the name of the team that every line has, and that `Line.teams` never lists


@dataclass(frozen=True)
class Team:
    name: str
    size: int = 1
    walk_time: float = 0.0  # from any station to any other
    cost: float = 0.0  # of one person, a year
    max_size: int | None = None


@dataclass(frozen=True)
class Station:
    """`rework_for`, `return_to` and `feeds` are places in the line, and `cycle_times` is by place in its
    products. `worker` and `cleared_by` are teams' names."""

    name: str
    cycle_time: Time
    jam_probability: float = 0.0
    clear_time: Time = NO_TIME
    mtbf: float | None = None
    repair_time: Time = NO_TIME
    machines: int = 1
    machine_cost: float = 0.0
    move_time: float | None = None
    scrap_probability: float = 0.0
    rework_probability: float = 0.0
    rework_time: Time | None = None
    rework_for: int | None = None
    return_to: int | None = None
    cycle_times: dict[int, Time] = field(default_factory=dict)
    changeover_time: Time = NO_TIME
    uncertainty: tuple[float, float] = (0.0, 0.0)  # coefficients of variation: how often it stops, how long
    feeds: int | None = None
    quantity: int = 1  # of this feeder's parts, for each piece of the station that it feeds
    worker: str | None = None
    manual_time: Time | None = None  # None where the worker stays for the whole cycle
    cleared_by: str = OPERATORS
    space_cost: float | None = None
    scrap_cost: float = 0.0  # of each piece that it scraps

    @property
    def is_on_main_line(self) -> bool:
        return self.rework_for is None and self.feeds is None

    def cycle_of(self, product: int) -> Time:
        return self.cycle_times.get(product, self.cycle_time)

    @property
    def working_times(self) -> list[Time]:
        return [self.cycle_time, *self.cycle_times.values(), *filter(None, [self.rework_time])]

    @property
    def has_random_cycle(self) -> bool:
        return any(time.is_random for time in self.working_times)

    @property
    def can_stop(self) -> bool:
        return bool(self.jam_probability or self.mtbf)


@dataclass(frozen=True)
class Upgrade:
    """`values` replace those of the station at that place, in all its machines."""

    name: str
    station: int
    values: dict[str, Any]  # by the fields of `Station`
    price: float = 0.0
    yearly_cost: float = 0.0


class Mix(NamedTuple):
    """The products' `amounts` are batches, repeated in order, or else weights to draw each part by."""

    amounts: tuple[float, ...] = (1,)
    is_random: bool = False

    @property
    def shares(self) -> list[float]:
        return [amount / sum(self.amounts) for amount in self.amounts]

    def fewest_changes(self, surviving: float) -> float:
        """Return a lower bound on the changes of product for each part started.

        The share `surviving` of the parts arrives, in their order.
        """
        if self.is_random:
            return surviving * (1 - sum(share**2 for share in self.shares))
        arrives = [1 - (1 - min(surviving, 1)) ** batch for batch in self.amounts]
        changes = sum(chance * arrives[place - 1] for place, chance in enumerate(arrives))
        return changes / sum(self.amounts) if len(arrives) > 1 else 0
