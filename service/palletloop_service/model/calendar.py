"""When the plant works."""

import math
from dataclasses import dataclass

_MOST_DAYS, _MOST_WEEKS = 366, 53


@dataclass(frozen=True)
class Calendar:
    hours_per_shift: float = 8
    shifts_per_day: int = 1
    days_per_year: float = 260

    @classmethod
    def of_hours(cls, hours_per_year: float) -> "Calendar":
        """Shifts of the usual length, as many a day as come nearest to the usual number of days."""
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
        """A week has the fewest days that fit the year's into its weeks: 240 are 48 weeks of 5."""
        return self.shifts_per_day * math.ceil(self.days_per_year / _MOST_WEEKS)
