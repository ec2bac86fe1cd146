"""Several searches on the same run, driven as one so that their generations share requests."""

from collections.abc import Sequence
from itertools import islice

from .genetic import GeneticSearch
from .protocol import Question, Steps


class Together:
    """The searches must have the same number of generations."""

    def __init__(self, searches: Sequence[GeneticSearch]) -> None:
        self._searches, self.history = searches, searches[0].history

    @property
    def progress(self) -> float:
        return self._searches[0].progress

    def steps(self) -> Steps[None]:
        running = [search.steps() for search in self._searches]
        questions = [next(steps) for steps in running]
        while questions:
            designs = [design for question in questions for design in question.designs]
            scores = iter((yield Question(designs, questions[0].run)))
            answered, questions = questions, []
            for steps, question in zip(running, answered, strict=True):
                try:
                    questions.append(steps.send(list(islice(scores, len(question.designs)))))
                except StopIteration:
                    continue
