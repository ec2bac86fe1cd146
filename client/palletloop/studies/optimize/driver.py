"""The one loop that drives any search: ask it, get the scores from the service, tell it."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain

from ...domain.design import Design
from ...domain.runs import Run
from ...search.protocol import Budget, Journal, Question, Search
from .problem import Problem

_WORK_A_REQUEST = 2e9  # about a second, so that Ctrl-C is quick and little is lost to a crash
_FADING = 0.7
_LATEST_START = 0.92  # of a time limit; the rest is for the final measurement


class Driver:
    def __init__(
        self,
        problem: Problem,
        journal: Journal | None = None,
        budget: Budget | None = None,
        time_limit: float | None = None,
    ) -> None:
        self._problem, self._journal = problem, journal or Journal()
        self._budget, self._time_limit = budget or Budget(problem.sizing, math.inf), time_limit
        self._most = self._budget.total
        self._started = time.monotonic() - self._journal.seconds
        self._recent_products = self._recent_seconds = 0.0  # the older count for less
        self.evaluations, self.simulated_seconds = 0, 0.0

    def drive(self, search: Search, on_step: Callable[[Search], None] = lambda _: None) -> None:
        steps, seen = search.steps(), set[tuple[Run, Design]]()
        question, number = next(steps), 0
        while True:
            new = [design for design in dict.fromkeys(question.designs) if (question.run, design) not in seen]
            seen.update((question.run, design) for design in new)
            self._fetch([(new, question.run), *question.ahead])
            self._budget.charge(Question(new, question.run))
            self.evaluations += len(new)
            self.simulated_seconds += len(new) * question.run.length * question.run.replications
            has_time = self._keep_time(number)
            try:
                question = steps.send(
                    [self._journal.scores[question.run][design] for design in question.designs]
                )
            except StopIteration:
                return
            finally:
                on_step(search)
            if not has_time:
                return
            number += 1

    def drive_further(self, search: Search, budget: Budget, on_step: Callable[[], None]) -> None:
        """Drive a later search on another budget, and count its simulation with this one's."""
        driver = Driver(self._problem, self._journal, budget)
        driver.drive(search, lambda _: on_step())
        self.evaluations += driver.evaluations
        self.simulated_seconds += driver.simulated_seconds

    def _fetch(self, asked: list[tuple[Sequence[Design], Run]]) -> None:
        """Get the first question's scores, and with them those of the next that fill the workers' time."""
        if not self._unknown(*asked[0]):
            return
        by_run: dict[Run, list[Design]] = {}
        for designs, run in asked:
            by_run.setdefault(run, []).extend(designs)
        missing = [Question(self._unknown(designs, run), run) for run, designs in by_run.items()]
        slots, sizing, first = self._problem.connection.dispatcher.slots, self._budget.sizing, missing[0]
        most = slots * max(1, int(_WORK_A_REQUEST / sizing.products(first.run) / sizing.work_per_product))
        if len(first.designs) <= most:
            self._score([question for question in missing[: most // len(first.designs)] if question.designs])
            return
        for start in range(0, len(first.designs), most):
            self._score([Question(first.designs[start : start + most], first.run)])

    def _unknown(self, designs: Sequence[Design], run: Run) -> list[Design]:
        known = self._journal.scores.get(run, {})
        return [design for design in dict.fromkeys(designs) if design not in known]

    def _score(self, questions: list[Question]) -> None:
        problem, began = self._problem, time.monotonic()
        dispatcher, alike = problem.connection.dispatcher, dict[float, list[Question]]()
        for question in questions:
            alike.setdefault(problem.sizing.products(question.run), []).append(question)
        ask = partial(dispatcher.each, lambda question: problem.scores(question.designs, question.run))
        answers = dispatcher.together(*(partial(ask, group) for group in alike.values()))
        for question, scores in zip(chain(*alike.values()), chain(*answers), strict=True):
            self._journal.add(question.run, dict(zip(question.designs, scores, strict=True)))
        products = sum(len(asked.designs) * self._budget.sizing.products(asked.run) for asked in questions)
        now = time.monotonic()
        self._recent_products = _FADING * self._recent_products + products
        self._recent_seconds = _FADING * self._recent_seconds + now - began
        self._journal.seconds = now - self._started
        self._journal.save(if_due=True)

    def _keep_time(self, number: int) -> bool:
        """Fit the budget to the time that is left, and return whether there is any."""
        if self._time_limit is None:
            return True
        budgets, elapsed = self._journal.budgets, time.monotonic() - self._started
        if number < len(budgets):  # replayed, so the search takes the turns that it took before
            self._budget.total = budgets[number]
            return True
        if self._recent_seconds:
            affordable = max(0, self._time_limit - elapsed) * self._recent_products / self._recent_seconds
            self._budget.total = min(self._most, self._budget.spent + affordable)
        budgets.append(self._budget.total)
        return elapsed < _LATEST_START * self._time_limit
