"""The annual cost of owning a design (Hsiao 1994, section 3.2)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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

    def equipment(self, positions: Floats, pallets: Floats, operators: Floats) -> dict[str, Floats]:
        """The terms that do not depend on the rate. Operators are a term only where they have a price."""
        terms = {
            "pallets": pallets * self.pallet * self.capital_recovery_factor,
            "floor_space": positions * (_AREA_INTERCEPT + _AREA_SLOPE * positions) * self.floor_space,
            "conveyor": positions * self.conveyor * self.capital_recovery_factor,
            "holding": pallets * self.holding_rate * self.assembly_value,
        }
        return terms | {"operators": operators * self.operator} if self.operator else terms

    def penalty(self, rate: Floats) -> Floats:
        return np.maximum(0, self.required_rate - rate) * self.hours_per_year * 3600 * self.penalty_per_unit
