"""The annual cost of owning a design (Hsiao 1994, section 3.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .calendar import Calendar
from .line import Design, Line

Floats = NDArray[np.float64]

# Tandiono's (1991) regression of a rectangular loop's floor area on its number of positions.
_AREA_INTERCEPT, _AREA_SLOPE = 0.2259, 0.0314
_SLOWEST = 1e-6  # of the required rate; a line that makes less is as late as one that makes this


def capital_recovery_factor(interest_rate: float, life_years: float) -> float:
    """The yearly payment that repays 1 over the life."""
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

    def equipment(self, line: Line, designs: Sequence[Design]) -> dict[str, Floats]:
        """The terms that do not depend on the rate. Machines and operators are terms only where priced."""
        if owned := self.owned:
            designs = [_with_owned(line, design, owned) for design in designs]
        sizes = [(design.positions(line), design.pallets, design.crew(line)) for design in designs]
        positions, pallets, operators = np.array(sizes, np.float64).T
        area = (
            positions if self.floor == "linear" else positions * (_AREA_INTERCEPT + _AREA_SLOPE * positions)
        )
        terms = {
            "pallets": pallets * self.pallet * self.capital_recovery_factor,
            "floor_space": area * self.floor_space,
            "conveyor": positions * self.conveyor * self.capital_recovery_factor,
            "holding": (positions if line.is_open else pallets) * self.holding_rate * self.assembly_value,
        }
        if any(prices := [station.machine_cost for station in line.stations]):
            machines = np.array([design.machines_on(line) for design in designs], np.float64)
            terms["machines"] = (machines * prices).sum(axis=1) * self.capital_recovery_factor
        return terms | {"operators": operators * self.operator} if self.operator else terms

    def penalty(self, rate: Floats) -> Floats:
        """The three prices of a shortfall together. It never rises with the rate, and is finite at 0."""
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


def _with_owned(line: Line, design: Design, owned: Design) -> Design:
    """What must be paid for: the larger of each."""
    return design._replace(
        buffers=tuple(map(max, design.buffers, owned.buffers)),
        pallets=max(design.pallets, owned.pallets),
        machines=tuple(map(max, design.machines_on(line), owned.machines_on(line))),
    )
