"""The hybrid over samples of uncertain stop data, starting from the best design for exact data.

A climbing round can afford few samples on short runs. They tell layouts apart, but not how large the line
should be, which depends on its slowest samples. So each round first sizes its leaders on many samples, and
its short run is then corrected to agree with them.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import exp, log, sqrt

from ..domain.design import Design
from ..domain.runs import EFFORT_OF_SAMPLES, Run, Sizing
from . import moves
from .buying import BuyingSearch, is_buying
from .climb import Plan
from .hybrid import Heat, HybridSearch
from .objectives import Objective
from .protocol import Budget, Question, Score, Search, Seeds, Steps
from .resources import ResourceChoice
from .space import Space, best_by_setup

_EXACT_SHARE = 1 / EFFORT_OF_SAMPLES  # of the budget
_RESIZING = 0.3  # of a round
_SIZES = 4  # that a leader is tried at, roughly
_LEADERS = 3  # with different set-ups
_WIDEST = 10  # times a leader's size
_SLOWEST = 0.85  # past this share, too few of a climbing round's samples would count
_FEW = 0.05  # if no more samples meet the rate, their share says little
_FEWEST_MISSES = 3  # samples that a long run of meet-rate lets fall short


class RobustSearch(HybridSearch):
    """`exact_design` is the best for exact data, once that search has ended.

    `settling` gives designs time to settle: buffers that are still draining make a slow sample look fast.
    """

    _before = 0.86 * _EXACT_SHARE
    _climbs = (
        Plan(share=0.08, steps=6, spread=0.25, rivals=3, margin=0.2, is_first=True),
        Plan(share=0.14, steps=4, spread=0.2, rivals=2, margin=0.1),
        Plan(share=0.2, steps=3, spread=0.15, rivals=2, margin=0.05),
    )
    _heats = (Heat(share=0.08, starters=12), Heat(share=0.09, starters=6), Heat(share=0.1, starters=3))

    def __init__(
        self,
        space: Space,
        objective: Objective,
        budget: Budget,
        start: Search,
        seeds: Seeds,
        known: list[Design],
        choice: ResourceChoice | None = None,
        *,
        settling: Callable[[Sequence[Design]], Sizing],
    ) -> None:
        super().__init__(space, objective, budget, start, seeds, known, choice)
        self._exact_budget = Budget(budget.sizing.if_exact(), _EXACT_SHARE * budget.total)
        if_exact = choice and replace(
            choice, sizing_with=lambda machines: choice.sizing_with(machines).if_exact()
        )
        kind = BuyingSearch if is_buying(space, choice) else HybridSearch
        self._exact = kind(
            space,
            objective,
            self._exact_budget,
            start,
            seeds,
            known,
            if_exact,
            settling=lambda designs: settling(designs).if_exact(),
        )
        self._settling: Callable[[Sequence[Design]], Sizing] = settling
        self.exact_design: Design | None = None
        # The share of samples whose rate tells good layouts from bad.
        self._watched = min(objective.confidence, _SLOWEST) if objective.name == "meet-rate" else _SLOWEST

    @property
    def _races(self) -> bool:
        """Return True, since what a size is worth depends on the samples that fall short."""
        return True

    def steps(self) -> Steps[None]:
        yield from self._with_exact_data()
        self.exact_design, self.finalists = self.history[-1].design, self._exact.finalists
        self._share = self._budget.spent / self._budget.total
        others = [design for design in self.finalists if design.upgrades != self.exact_design.upgrades]
        yield from self._improve([self.exact_design, *others])

    def _with_exact_data(self) -> Steps[None]:
        steps, exact, whole = self._exact.steps(), self._exact_budget, self._budget
        question = next(steps)
        while True:
            whole.sizing = replace(exact.sizing, sample_noise=whole.sizing.sample_noise)
            ahead = [(designs, run._replace(is_exact=True)) for designs, run in question.ahead]
            scores = yield Question(question.designs, question.run._replace(is_exact=True), ahead)
            exact.total, exact.spent = _EXACT_SHARE * whole.total, whole.spent
            try:
                question = steps.send(scores)
            except StopIteration:
                return

    def _sizing_for(self, leader: Design) -> Sizing:
        return self._settling([leader])

    def _open_round(self, plan: Plan, field: list[Design], allowance: float, products: float) -> Steps[None]:
        if self._objective.name == "max-rate":  # the size is given, and every sample counts alike
            yield from super()._open_round(plan, field, allowance, products)
            return
        trials = self._trials
        yield from self._resize(field, _RESIZING * allowance, plan.spread / 2)
        self._record("climb")
        sized, leader = trials.standings.ranked(), trials.standings.best()
        self._budget.sizing = self._sizing_for(leader)
        run = self._budget.sizing.climbing_run((1 - _RESIZING) * products, self._seed, trials.new_numbers())
        shift = yield from self._shift(run, leader, trials.standings.scores[leader])
        trials.use(run._replace(shift=shift, share=self._watched))
        yield from trials.score([*sized, *field, *self._known])
        if plan.is_first:
            yield from self._score_starts()

    def _record(self, stage: str, *, weighs_risk: bool = False) -> None:
        if self.history is self._exact.history:  # its costs are not to be compared with these
            self.history = []
        super()._record(stage, weighs_risk=weighs_risk)

    def _resize(self, field: list[Design], allowance: float, step: float) -> Steps[None]:
        """Grow and shrink the best design of each set-up, for as long as that gains."""
        trials, leaders = self._trials, best_by_setup(field)[:_LEADERS]
        trials.use(self._long_run(allowance / (_SIZES * len(leaders))))
        for leader in leaders:
            sizes = {steps: moves.resized(self._space, leader, exp(step * steps)) for steps in (0, -1, 1)}
            while True:
                yield from trials.score(sizes.values())
                scores = trials.standings.scores
                best = min(sizes, key=lambda steps: self._objective.rank(sizes[steps], scores[sizes[steps]]))
                if best not in (min(sizes), max(sizes)) or abs(best) * step > log(_WIDEST):
                    break
                further = (2 * best,) if abs(best) < 4 else (3 * best // 2, 2 * best)
                sizes |= {steps: moves.resized(self._space, leader, exp(step * steps)) for steps in further}

    def _shift(self, run: Run, leader: Design, score: Score) -> Steps[float]:
        """Return the shift that makes a short run agree with the leader's `score` on many samples.

        What a space is worth depends on how many samples fall short. So for the cost it is their share that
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
        samples = _FEWEST_MISSES / (1 - confidence) if name == "meet-rate" else 0
        run = self._budget.sizing.run_of(products, self._seed, self._trials.new_numbers(), samples)
        share = {"meet-rate": confidence, "cost": self._watched}.get(name)
        return run._replace(shift=-self._margin, share=share)
