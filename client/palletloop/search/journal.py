"""A search's progress: every score that the service has given it.

A search is a function of its seed and its scores, so replaying them puts it back exactly where it was. A
later release with another search can still use them; it just finds fewer of its questions answered.
"""

from ..domain.design import Design
from .protocol import Run, Score


class Journal:
    """This one only remembers, which keeps a design from being sent twice. A checkpoint also saves."""

    def __init__(self) -> None:
        self.scores: dict[Run, dict[Design, Score]] = {}
        self.budgets: list[float] = []  # under a time limit, the budget after each question
        self.seconds = 0.0

    def begin(self, model_version: str | None) -> None:
        """Scores will now come from this version of the model."""

    def add(self, run: Run, scores: dict[Design, Score]) -> None:
        self.scores.setdefault(run, {}).update(scores)

    def save(self, *, if_due: bool = False) -> None:
        """Make the progress last. `if_due` allows leaving it, should saving take too much of the time."""
