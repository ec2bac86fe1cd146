"""What passes between a search and the loop that drives it."""

from collections.abc import Generator, Sequence
from typing import NamedTuple, Protocol, TypeVar

from ..domain.design import Design
from ..domain.documents import Document
from ..domain.optimization import Generation

POPULATION, GENERATIONS = 100, 25  # the thesis's
_NOT_SENT = ("shift", "share", "is_exact")


class Run(NamedTuple):
    """Designs scored on the same run meet the same random numbers.

    `shift` is how far the run is known to understate every rate. Scores are corrected for it.

    With uncertain data each replication is a possible plant, unless the run `is_exact`. Given a `share`,
    a score's rate is the one that this share of the plants reach, and not their mean.
    """

    length: float
    warmup: float
    replications: int
    seed: int
    first_replication: int = 0
    control_variate: bool = False
    shift: float = 0.0
    share: float | None = None
    is_exact: bool = False

    def options(self) -> Document:
        """As a scenario's `run`."""
        return {key: value for key, value in self._asdict().items() if key not in _NOT_SENT}


class Seeds(NamedTuple):
    simulation: int
    search: int  # for its own choices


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
    share_met: float | None = None  # of the possible plants


class Question(NamedTuple):
    """`ahead` holds questions that come next whatever the answer, so that they can be worked on together."""

    designs: Sequence[Design]
    run: Run
    ahead: Sequence[tuple[Sequence[Design], Run]] = ()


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
