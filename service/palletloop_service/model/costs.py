"""The annual cost of owning a design (Hsiao 1994, section 3.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .line import Design, Line

Floats = NDArray[np.float64]

# Tandiono's (1991) regression of a rectangular loop's floor area on its number of positions.
_AREA_INTERCEPT, _AREA_SLOPE = 0.2259, 0.0314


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

    def equipment(self, line: Line, designs: Sequence[Design]) -> dict[str, Floats]:
        """The terms that do not depend on the rate. Machines and operators are terms only where priced."""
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
        return np.maximum(0, self.required_rate - rate) * self.hours_per_year * 3600 * self.penalty_per_unit
