"""How to search, as opposed to what for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

from ...domain.errors import ScenarioError, suggestion
from ...domain.notes import Note
from ...domain.optimization import GENERATIONS, POPULATION
from ...domain.wording import note

_ALGORITHMS = ("hybrid", "mga", "ga")
_WHOLE_NUMBERS = {"population": (2, 100_000), "generations": (0, 100_000), "search_seed": (0, 2**63 - 1)}


@dataclass(frozen=True)
class SearchSettings:
    """Making one raises a ScenarioError that lists all that is wrong with it."""

    algorithm: str = "hybrid"
    engine: str = "compiled"
    population: int = POPULATION
    generations: int = GENERATIONS
    search_seed: int | None = None
    effort: float | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise ScenarioError(*faults)

    @property
    def is_hybrid(self) -> bool:
        return self.algorithm == "hybrid"

    def _faults(self) -> Iterator[Note]:
        if self.algorithm not in _ALGORITHMS:
            yield note("unknown-algorithm", name=self.algorithm, hint=suggestion(self.algorithm, _ALGORITHMS))
        for name, (low, high) in _WHOLE_NUMBERS.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int) and low <= value <= high):
                yield note("setting-out-of-range", name=name, low=low, high=high, given=str(value))
        for name in ("effort", "time_limit"):
            if (value := getattr(self, name)) is None:
                continue
            if not (isinstance(value, Real) and 0 < float(value) < math.inf):
                yield note("setting-not-positive", name=name, given=str(value))
            elif self.algorithm in ("mga", "ga"):
                yield note("setting-for-hybrid", name=name, algorithm=self.algorithm)
