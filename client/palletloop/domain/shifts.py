"""When the plant works."""

import math
from typing import NamedTuple

from .documents import Document

SHIFT_KEYS = ("hours_per_shift", "shifts_per_day", "days_per_year")
_MOST_WEEKS = 53
_ROUNDING = 0.5  # hours a year


class Shifts(NamedTuple):
    """The defaults are the service's. A test holds the two together."""

    hours_per_shift: float = 8
    shifts_per_day: float = 1
    days_per_year: float = 260
    hours_per_year: float | None = None  # if it is stated
    breaks_per_shift: float = 0  # seconds

    @classmethod
    def of(cls, costs: Document) -> "Shifts":
        return cls(**{key: costs[key] for key in cls._fields if key in costs})

    @property
    def hours_in_all_shifts(self) -> float:
        return self.hours_per_shift * self.shifts_per_day * self.days_per_year

    @property
    def days_per_week(self) -> int:
        return math.ceil(self.days_per_year / _MOST_WEEKS)

    @property
    def working_share(self) -> float:
        """Return the share of a shift that its breaks leave."""
        return 1 - self.breaks_per_shift / (3600 * self.hours_per_shift)

    @property
    def add_up(self) -> bool:
        """Return whether the shifts make the year's hours."""
        return abs(self.hours_in("year") - self.hours_in_all_shifts * self.working_share) <= _ROUNDING

    def hours_in(self, period: str) -> float:
        """Return the working hours of a shift, day, week, month or year, without the breaks."""
        shift = self.hours_per_shift - self.breaks_per_shift / 3600
        day = shift * self.shifts_per_day
        week = day * self.days_per_week
        year = self._working_year(in_shifts=day * self.days_per_year)
        return {"shift": shift, "day": day, "week": week, "month": year / 12, "year": year}[period]

    def _working_year(self, in_shifts: float) -> float:
        """Return the year's hours. Breaks come off stated ones, unless those are what the shifts leave."""
        if self.hours_per_year is None:
            return in_shifts
        if not self.breaks_per_shift or abs(self.hours_per_year - in_shifts) <= _ROUNDING:
            return self.hours_per_year
        return self.hours_per_year * self.working_share
