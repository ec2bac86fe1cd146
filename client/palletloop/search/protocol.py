"""What passes between a search and the loop that drives it."""

from collections.abc import Generator, Sequence
from typing import NamedTuple, Protocol, TypeVar

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.optimization import Generation


class Run(NamedTuple):
    """Designs scored on the same run meet the same random numbers.

    `shift` is how far the run is known to understate every rate. Scores are corrected for it.
    """

    length: float
    warmup: float
    replications: int
    seed: int
    first_replication: int = 0
    control_variate: bool = False
    shift: float = 0.0

    def options(self) -> Document:
        """As a scenario's `run`."""
        return {name: value for name, value in self._asdict().items() if name != "shift"}


class Score(NamedTuple):
    """The service's verdict on a design. With one replication, each interval is its estimate."""

    cost: float
    cost_low: float
    cost_high: float
    equipment: float
    rate: float
    rate_low: float
    rate_high: float
    feasible: bool = True


class Question(NamedTuple):
    designs: Sequence[Design]
    run: Run


Result = TypeVar("Result")
Steps = Generator[Question, list[Score], Result]


class Search(Protocol):
    history: list[Generation]

    @property
    def progress(self) -> float:
        """From 0 to 1."""

    def steps(self) -> Steps[None]:
        """Yields questions, and is sent one score for each design.

        `history[-1]` is always its answer so far.
        """
