"""The runs that the hybrid search asks for, and what it keeps of their scores."""

from collections.abc import Iterable

from ..domain.design import Design
from .budget import Budget
from .objectives import Objective
from .protocol import Question, Run, Score, Seeds, Steps
from .space import Space
from .standings import Standings
from .survey import Survey

REPLICATIONS_APART = 2**14  # more than a run may have, and a multiple of any block of plants


class Trials:
    """`standings` holds the scores on `run`, where designs compete. `survey` holds the rates on all runs."""

    def __init__(self, space: Space, objective: Objective, budget: Budget, seeds: Seeds) -> None:
        self.space, self.objective, self.budget = space, objective, budget
        self.survey, self._runs = Survey(space, seeds.search), 0
        self.use(Run(0, 0, 0, seeds.simulation))

    def use(self, run: Run) -> None:
        self.run, self.standings = run, Standings(self.objective, self.space.max_spaces)

    def new_numbers(self) -> int:
        """The first replication of a run that shares no random numbers with any before it."""
        self._runs += 1
        return self._runs * REPLICATIONS_APART

    def score(self, designs: Iterable[Design]) -> Steps[None]:
        if new := [design for design in dict.fromkeys(designs) if design not in self.standings.scores]:
            scores = yield from self._ask(Question(new, self.run))
            self.standings.scores.update(zip(new, scores, strict=True))

    def sample(self, batches: list[list[Design]]) -> Steps[None]:
        """For the survey alone: each on a run like the present one, but with new random numbers."""
        asked = [(own, self.run._replace(first_replication=self.new_numbers(), shift=0.0)) for own in batches]
        for place, (designs, run) in enumerate(asked, 1):
            yield from self._ask(Question(designs, run, asked[place:]))

    def _ask(self, question: Question) -> Steps[list[Score]]:
        scores = yield question
        self.survey.record(question, scores, self.budget.pace.products(question.run))
        return scores
