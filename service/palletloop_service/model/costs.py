"""Holds the plant's prices and hours, and prices a shortfall (Hsiao 1994, section 3.2)."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .line import Design

Floats = NDArray[np.float64]

_MOST_DAYS, _MOST_WEEKS = 366, 53
_SLOWEST = 1e-6  # of the required rate; a line that makes less is as late as one that makes this


@dataclass(frozen=True)
class Calendar:
    """Says when the plant works. A shift's hours are without its breaks."""

    hours_per_shift: float = 8
    shifts_per_day: int = 1
    days_per_year: float = 260

    @classmethod
    def of_hours(cls, hours_per_year: float) -> "Calendar":
        """Return shifts of the usual length, as many a day as come nearest to the usual number of days."""
        usual = cls()
        shifts_per_year = hours_per_year / usual.hours_per_shift
        nearest = min(round(shifts_per_year / usual.days_per_year), int(24 // usual.hours_per_shift))
        shifts_per_day = max(nearest, math.ceil(shifts_per_year / _MOST_DAYS))
        return cls(usual.hours_per_shift, shifts_per_day, shifts_per_year / shifts_per_day)

    @property
    def hours_per_year(self) -> float:
        return self.hours_per_shift * self.shifts_per_day * self.days_per_year

    @property
    def shifts_per_week(self) -> int:
        """Return the shifts of the shortest week that fits the year's days: 240 are 48 weeks of 5."""
        return self.shifts_per_day * math.ceil(self.days_per_year / _MOST_WEEKS)


def capital_recovery_factor(interest_rate: float, life_years: float) -> float:
    """Return the yearly payment that repays 1 over the life."""
    if interest_rate < 1e-12:
        return 1 / life_years
    return interest_rate / -math.expm1(-life_years * math.log1p(interest_rate))


@dataclass(frozen=True)
class Costs:
    required_rate: float
    penalty_per_unit: float
    pallet: float
    floor_space: float
    conveyor: float
    operator: float
    assembly_value: float
    holding_rate: float
    capital_recovery_factor: float
    hours_per_year: float
    floor: Literal["loop", "linear"] = "loop"
    penalty_per_day_late: float = 0.0
    overtime_per_hour: float = 0.0
    calendar: Calendar = field(default_factory=Calendar)
    owned: Design | None = None  # with its machines; taking any of it away earns nothing
    budget: float | None = None
    life_years: float | None = None  # None where a recovery factor stands in its place

    @property
    def makes_up_shortfall(self) -> bool:
        """Return whether what is short is made later, in overtime or on days that are late."""
        return bool(self.overtime_per_hour or self.penalty_per_day_late)

    def each_alone(self) -> dict[str, "Costs"]:
        """Return the costs with the shortfall only lost, and only made up, if they charge for both."""
        if not (self.penalty_per_unit and self.makes_up_shortfall):
            return {}
        return {
            "margin": replace(self, overtime_per_hour=0.0, penalty_per_day_late=0.0),
            "overtime": replace(self, penalty_per_unit=0.0),
        }

    def products_a_year(self, rate: Floats) -> Floats:
        """Return how many good products are made: no more than the demand, and all of it if it is made up."""
        made = np.minimum(rate, self.required_rate)
        if self.makes_up_shortfall:
            made = np.full_like(rate, self.required_rate)
        return np.asarray(made * self.hours_per_year * 3600)

    def penalty(self, rate: Floats) -> Floats:
        """Return a year's lost sales, lateness and overtime together.

        The sum never rises with the rate, and is finite at 0.
        """
        shortfall = np.maximum(0, self.required_rate - rate)
        lost_sales = shortfall * self.hours_per_year * 3600 * self.penalty_per_unit
        price_of_a_year = (
            self.calendar.days_per_year * self.penalty_per_day_late
            + self.hours_per_year * self.overtime_per_hour
        )
        slowest = self.required_rate * _SLOWEST
        if not (price_of_a_year and slowest):
            return lost_sales
        extra_years = np.maximum(0, self.required_rate / np.maximum(rate, slowest) - 1)
        return lost_sales + extra_years * price_of_a_year
