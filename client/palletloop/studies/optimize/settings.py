"""How to search, as opposed to what for."""

import math
from dataclasses import dataclass
from numbers import Real

from ...domain.errors import ScenarioError
from ...search.protocol import GENERATIONS, POPULATION


@dataclass(frozen=True)
class SearchSettings:
    algorithm: str = "hybrid"
    engine: str = "compiled"
    population: int = POPULATION
    generations: int = GENERATIONS
    search_seed: int | None = None
    effort: float | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        wholes = {"population": (2, 100_000), "generations": (0, 100_000), "search_seed": (0, 2**63 - 1)}
        for name, (low, high) in wholes.items():
            if (value := getattr(self, name)) is not None and not (
                isinstance(value, int) and low <= value <= high
            ):
                raise ScenarioError(f"{name} must be a whole number from {low} to {high:,}, not {value}")
        for name in ("effort", "time_limit"):
            if (value := getattr(self, name)) is not None and not (
                isinstance(value, Real) and 0 < float(value) < math.inf
            ):
                raise ScenarioError(f"{name} must be a number above 0, not {value}")
