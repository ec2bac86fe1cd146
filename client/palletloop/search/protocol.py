"""What passes between a search and the loop that drives it."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

from ..domain.design import Design
from ..domain.optimization import Generation
from ..domain.runs import Run, Sizing


class Seeds(NamedTuple):
    simulation: int
    search: int  # for the choices that it makes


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
    share_met: float | None = None  # of the samples of uncertain data


Ahead = Sequence[tuple[Sequence[Design], Run]]


class Question(NamedTuple):
    """`ahead` holds questions that come next whatever the answer, so that they can be worked on together."""

    designs: Sequence[Design]
    run: Run
    ahead: Ahead = ()


Result = TypeVar("Result")
Steps = Generator[Question, list[Score], Result]


class Search(Protocol):
    @property
    def history(self) -> list[Generation]:
        """Return the best design after each step."""

    @property
    def progress(self) -> float:
        """Return how much is done, from 0 to 1."""

    def steps(self) -> Steps[None]:
        """Yield questions, and take one score for each design. `history[-1]` is always the answer so far."""


@dataclass
class Budget:
    """A search's allowance, in products. Under a time limit, `total` follows the service's speed."""

    sizing: Sizing
    total: float
    spent: float = 0.0

    def charge(self, question: Question) -> None:
        self.spent += len(question.designs) * self.sizing.products(question.run)


class Journal:
    """Every score that a search was given. This one only remembers them, and a checkpoint also saves them.

    A search is a function of its seed and its scores, so replaying them puts it back exactly where it was. A
    later release with another search can still use them; it just finds fewer of its questions answered.
    """

    def __init__(self) -> None:
        self.scores: dict[Run, dict[Design, Score]] = {}
        self.budgets: list[float] = []  # under a time limit, the budget after each question
        self.seconds = 0.0

    def begin(self, model_version: str | None) -> None:
        """Take scores from this version of the model from now on."""

    def add(self, run: Run, scores: dict[Design, Score]) -> None:
        self.scores.setdefault(run, {}).update(scores)

    def save(self, *, if_due: bool = False) -> None:
        """Make the progress last. `if_due` allows leaving it, should saving take too much of the time."""
