"""The hybrid over possible plants, starting from the best design for exact data.

A climbing round can afford few plants on short runs. They tell layouts apart, but not how large the line
should be, which depends on its slowest plants. So each round first sizes its leaders on many plants, and its
own run is then corrected to agree with them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import exp, log, sqrt

from ..domain.design import Design
from . import moves
from .budget import EFFORT_OF_PLANTS, Budget, Pace
from .climb import Plan
from .hybrid import HybridSearch
from .machines import MachineChoice
from .objectives import Objective
from .protocol import Question, Run, Score, Search, Seeds, Steps
from .space import Machines, Space

_EXACT_SHARE = 1 / EFFORT_OF_PLANTS  # of the budget
_SIZING = 0.3  # of a round
_SIZES = 4  # that a leader is tried at, roughly
_LEADERS = 3  # with different machines or crews
_WIDEST = 10  # times a leader's size
_SLOWEST = 0.85  # past this share, too few of a climbing round's plants would count
_FEW = 0.05  # if no more plants meet the rate, their share says little
_FEWEST_MISSES = 3  # plants that a long run of meet-rate lets fall short


class RobustSearch(HybridSearch):
    """`exact_design` is the best for exact data, once that search has ended.

    `pace_for` gives designs time to settle: buffers that are still draining make a slow plant look fast.
    """

    _before = 0.86 * _EXACT_SHARE
    _climbs = (
        Plan(0.08, 6, 0.25, 3, 0.2, is_first=True),
        Plan(0.14, 4, 0.2, 2, 0.1),
        Plan(0.2, 3, 0.15, 2, 0.05),
    )
    _heats = ((0.08, 12), (0.09, 6), (0.1, 3))

    def __init__(
        self,
        space: Space,
        objective: Objective,
        budget: Budget,
        start: Search,
        seeds: Seeds,
        known: list[Design],
        choice: MachineChoice | None = None,
        *,
        pace_for: Callable[[Sequence[Design]], Pace],
    ) -> None:
        super().__init__(space, objective, budget, start, seeds, known, choice)
        self._exact_budget = Budget(budget.pace.if_exact(), _EXACT_SHARE * budget.total)
        if_exact = choice and replace(choice, pace_with=lambda own: choice.pace_with(own).if_exact())
        self._exact = HybridSearch(space, objective, self._exact_budget, start, seeds, known, if_exact)
        self._pace_for = pace_for
        self.exact_design: Design | None = None
        # The share of plants whose rate tells good layouts from bad.
        self._watched = min(objective.confidence, _SLOWEST) if objective.name == "meet-rate" else _SLOWEST

    def steps(self) -> Steps[None]:
        yield from self._with_exact_data()
        self.exact_design, self.finalists = self.history[-1].design, self._exact.finalists
        self._share = self._budget.spent / self._budget.total
        yield from self._improve([self.exact_design])

    def _with_exact_data(self) -> Steps[None]:
        steps, own, whole = self._exact.steps(), self._exact_budget, self._budget
        question = next(steps)
        while True:
            whole.pace = replace(own.pace, plant_noise=whole.pace.plant_noise)
            ahead = [(designs, run._replace(is_exact=True)) for designs, run in question.ahead]
            scores = yield Question(question.designs, question.run._replace(is_exact=True), ahead)
            own.total, own.spent = _EXACT_SHARE * whole.total, whole.spent
            try:
                question = steps.send(scores)
            except StopIteration:
                return

    def _pace_of(self, leader: Design) -> Pace:
        return self._pace_for([leader])

    def _open_round(self, plan: Plan, field: list[Design], allowance: float, products: float) -> Steps[None]:
        if self._objective.name == "max-rate":  # the size is given, and every plant counts alike
            yield from super()._open_round(plan, field, allowance, products)
            return
        trials = self._trials
        yield from self._size(field, _SIZING * allowance, plan.spread / 2)
        self._note("climb")
        sized, leader = trials.standings.ranked(), trials.standings.best()
        self._budget.pace = self._pace_of(leader)
        run = self._budget.pace.climbing_run((1 - _SIZING) * products, self._seed, trials.new_numbers())
        shift = yield from self._shift(run, leader, trials.standings.scores[leader])
        trials.use(run._replace(shift=shift, share=self._watched))
        yield from trials.score([*sized, *field, *self._known])
        if plan.is_first:
            yield from self._score_starts()

    def _note(self, stage: str) -> None:
        if self.history is self._exact.history:  # its costs are not to be compared with these
            self.history = []
        super()._note(stage)

    def _size(self, field: list[Design], allowance: float, step: float) -> Steps[None]:
        """Grow and shrink the best design with each crew and set of machines, for as long as that gains."""
        trials, kinds = self._trials, dict[tuple[int | None, Machines | None], Design]()
        for design in field:
            kinds.setdefault((design.operators, design.machines), design)
        leaders = list(kinds.values())[:_LEADERS]
        trials.use(self._long_run(allowance / (_SIZES * len(leaders))))
        for leader in leaders:
            sizes = {steps: moves.resized(self._space, leader, exp(step * steps)) for steps in (0, -1, 1)}
            while True:
                yield from trials.score(sizes.values())
                scores = trials.standings.scores
                best = min(sizes, key=lambda own: self._objective.rank(sizes[own], scores[sizes[own]]))
                if best not in (min(sizes), max(sizes)) or abs(best) * step > log(_WIDEST):
                    break
                further = (2 * best,) if abs(best) < 4 else (3 * best // 2, 2 * best)
                sizes |= {own: moves.resized(self._space, leader, exp(step * own)) for own in further}

    def _shift(self, run: Run, leader: Design, score: Score) -> Steps[float]:
        """What makes a short run agree with the leader's `score` on many plants.

        What a space is worth depends on how many plants fall short. So for the cost it is their share that
        must agree, and the middle one of them is watched.
        """
        level, share = score.rate, self._watched
        if self._objective.name == "meet-rate":
            last = self._long_run(self._last_products).replications
            error = (score.rate - score.rate_low) / 2 * sqrt(self._trials.run.replications / last)
            level, self._margin = level + self._margin - error, error
        elif score.share_met is not None:
            self._watched = min((1 + score.share_met) / 2, _SLOWEST)
            if _FEW < score.share_met < 1:
                level, share = self._objective.required_rate, score.share_met
        (short,) = yield Question([leader], run._replace(share=share))
        return level - short.rate if score.feasible else 0.0

    def _long_run(self, products: float) -> Run:
        name, confidence = self._objective.name, self._objective.confidence
        plants = _FEWEST_MISSES / (1 - confidence) if name == "meet-rate" else 0
        run = self._budget.pace.run_of(products, self._seed, self._trials.new_numbers(), plants)
        share = {"meet-rate": confidence, "cost": self._watched}.get(name)
        return run._replace(shift=-self._margin, share=share)
