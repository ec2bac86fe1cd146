"""In place of a search that would be wasted: a design that can run, to show the line at work."""

from statistics import fmean

from ...domain.design import Design
from ...domain.optimization import Generation
from ...search.moves import even_rungs
from ...search.protocol import Question, Steps
from .methods import Method
from .problem import Problem
from .settings import SearchSettings

_MEASURING_SHARE = 0.01  # of a search's budget


class StandIn(Method):
    chooses_machines = takes_effort = may_keep_present = True
    remedy = "lower min_pallets"

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        super().__init__(problem, settings)
        self.search = _FirstThatRuns(problem)

    def measuring_products(self, interrupted: bool) -> float:
        return _MEASURING_SHARE * min(self.budget.total, self.problem.pace.usual_budget())


class _FirstThatRuns:
    """The present design as far as the bounds allow it, or else the smallest."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self.history = problem, list[Generation]()

    @property
    def progress(self) -> float:
        return len(self.history)

    def steps(self) -> Steps[None]:
        problem, space = self._problem, self._problem.space
        rungs: list[list[Design]] = [[space.within(problem.present)]] if problem.present else []
        for designs in (*rungs, *even_rungs(space), [space.largest()]):
            scores = yield Question(designs, problem.pace.run_of(0, problem.seed))
            design, best = max(zip(designs, scores, strict=True), key=lambda scored: scored[1].rate)
            if best.feasible:
                break
        mean = fmean(score.cost for score in scores)
        self.history.append(Generation(0, "none", design, best.cost, best.rate, mean))
