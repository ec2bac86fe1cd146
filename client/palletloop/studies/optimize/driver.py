"""The one loop that drives any search: ask it, get the scores from the service, tell it."""

import time
from collections.abc import Callable

from ...domain.design import Design
from ...domain.optimization import Progress
from ...search.budget import Budget
from ...search.journal import Journal
from ...search.protocol import Question, Run, Search
from .problem import Problem, score_of

_WORK_A_REQUEST = 2e9  # about a second, so that Ctrl-C is quick and little is lost to a crash
_LATEST_START = 0.92  # of a time limit; the rest is for the final measurement


class Driver:
    def __init__(self, problem: Problem, journal: Journal, budget: Budget, time_limit: float | None) -> None:
        self._problem, self._journal = problem, journal
        self._budget, self._time_limit = budget, time_limit
        self._most = budget.total
        self._started = time.monotonic() - journal.seconds
        self._recent = [0.0, 0.0]  # products and seconds, the older counting for less
        self.evaluations, self.simulated_seconds = 0, 0.0

    def drive(self, search: Search, on_progress: Callable[[Progress], None]) -> None:
        steps, seen = search.steps(), set[tuple[Run, Design]]()
        question, number = next(steps), 0
        while True:
            new = [design for design in dict.fromkeys(question.designs) if (question.run, design) not in seen]
            seen.update((question.run, design) for design in new)
            self._fetch(Question(new, question.run))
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
                on_progress(Progress(search.progress, search.history[-1] if search.history else None))
            if not has_time:
                return
            number += 1

    def _fetch(self, question: Question) -> None:
        known, pace = self._journal.scores.get(question.run, {}), self._budget.pace
        missing = [design for design in question.designs if design not in known]
        each = pace.products(question.run)
        size = self._problem.connection.dispatcher.concurrency * max(
            1, int(_WORK_A_REQUEST / each / pace.work_per_product)
        )
        for start in range(0, len(missing), size):
            began = time.monotonic()
            priced = self._problem.price(missing[start : start + size], question.run)
            self._journal.add(
                question.run, {cost.design: score_of(cost, question.run.shift) for cost in priced}
            )
            now = time.monotonic()
            self._recent = [0.7 * self._recent[0] + each * len(priced), 0.7 * self._recent[1] + now - began]
            self._journal.seconds = now - self._started
            self._journal.save(if_due=True)

    def _keep_time(self, number: int) -> bool:
        """Fit the budget to the time that is left. False when there is none."""
        if self._time_limit is None:
            return True
        budgets, elapsed = self._journal.budgets, time.monotonic() - self._started
        if number < len(budgets):  # replayed, so the search takes the turns that it took before
            self._budget.total = budgets[number]
            return True
        if self._recent[1]:
            affordable = max(0, self._time_limit - elapsed) * self._recent[0] / self._recent[1]
            self._budget.total = min(self._most, self._budget.spent + affordable)
        budgets.append(self._budget.total)
        return elapsed < _LATEST_START * self._time_limit
