"""A search for the best design in the long run: a few starts, local search on ever longer runs, then a race.

Within a round the designs that compete meet the same random numbers, so small differences show. Each round
takes new ones, so a design that was lucky once is found out. A long line takes other steps (`long_lines.py`),
and ends otherwise (`levels.py`).
"""

from collections.abc import Callable, Sequence
from itertools import chain, islice, zip_longest
from math import sqrt
from statistics import fmean
from typing import NamedTuple

from ..domain.design import Design
from ..domain.optimization import Generation
from ..domain.runs import Run, Sizing
from . import moves
from .climb import Climb, Plan
from .levels import LADDER, SETTLING_SHARE, resize, settle
from .long_lines import LongClimb
from .objectives import Objective
from .protocol import Budget, Question, Search, Seeds, Steps
from .resources import ResourceChoice
from .scout import Scout
from .space import Space
from .trials import Trials


class Heat(NamedTuple):
    share: float  # of the budget
    starters: int  # at most


_CLIMBS = (
    Plan(share=0.04, steps=10, spread=0.3, rivals=4, margin=0.3, is_first=True),
    Plan(share=0.08, steps=5, spread=0.22, rivals=3, margin=0.15),
    Plan(share=0.15, steps=4, spread=0.17, rivals=2, margin=0.08),
    Plan(share=0.24, steps=3, spread=0.14, rivals=2, margin=0.04),
)
_HEATS = (Heat(share=0.10, starters=16), Heat(share=0.11, starters=7), Heat(share=0.14, starters=4))
_GROWTH = (1.4, 2.5, 6, 20)  # times a leader that is too slow
_ANCHOR = 0.08  # of a climbing round, for each of two long runs
_CARRIED = 12  # designs taken from one climbing round to the next
_CARRIED_A_RIVAL = 4  # and more for each other set of resources
_FIRST_RESOURCES = 3  # sets that get the even buffers
_FIRST_RUNGS, _MORE_RUNGS = 9, 3  # of even buffers, scored together
_FINALISTS = 5
_MOST_SETTLED = 3  # sets of resources, on a long line
_REACH_TO_PRESENT = 0.5
_RESIZING = 0.5  # of a round's spread: how far a long line's leader is resized when the round opens


class HybridSearch:
    """`known` holds the present design, if there is one. Without a `start`, it must hold some design.

    `settling` gives a sizing with the time that some designs' buffers take to fill.
    """

    _before = 0.0  # the share of the budget that the start takes
    _climbs: tuple[Plan, ...] = _CLIMBS
    _heats: tuple[Heat, ...] = _HEATS

    def __init__(
        self,
        space: Space,
        objective: Objective,
        budget: Budget,
        start: Search | None,
        seeds: Seeds,
        known: list[Design],
        choice: ResourceChoice | None = None,
        *,
        settling: Callable[[Sequence[Design]], Sizing] | None = None,
    ) -> None:
        self._space, self._objective, self._budget, self._start = space, objective, budget, start
        self._seed, self._known, self._choice = seeds.simulation, known, choice
        self._settling = settling
        self._simple: list[Design] = []  # the best with even buffers, which the answer must beat
        self._trials = Trials(space, objective, budget, seeds)
        self._share = 0.0  # of the budget, for the rounds so far
        # The rate by which a design must pass, to hold on numbers that the search never saw.
        self._margin = 0.0
        self.history = start.history if start else []
        self.finalists: list[Design] = []

    @property
    def progress(self) -> float:
        last = sum(heat.share for heat in self._heats) if self._races else SETTLING_SHARE
        searching = self._before + sum(plan.share for plan in self._climbs) + last
        return min(1, self._budget.spent / self._budget.total / searching)

    @property
    def _races(self) -> bool:
        """Return whether it ends with a race. On a long line it settles the size, unless that is given."""
        return self._objective.name == "max-rate" or not self._space.is_long

    def steps(self) -> Steps[None]:
        if self._start is None:
            yield from self._improve(self._known)
            return
        yield from self._start.steps()
        yield from self._improve([self.history[-1].design])

    def _climb_for(self, plan: Plan) -> Climb | Scout:
        return self._climb_among(plan, self._choice)

    def _climb_among(self, plan: Plan, choice: ResourceChoice | None) -> Climb:
        kind = LongClimb if self._space.is_long else Climb
        return kind(self._trials, plan, choice)

    def _improve(self, field: list[Design]) -> Steps[None]:
        for plan in self._climbs:
            climb = self._climb_for(plan._replace(is_last=plan is self._climbs[-1]))
            yield from self._round(climb, plan, field)
            kept = climb.kept()
            field = self._trials.standings.contenders(_CARRIED + _CARRIED_A_RIVAL * len(kept[1:]), kept)
        if self._races or not kept:
            yield from self._race(climb)
            return
        leaders = [ranked[0] for ranked in kept[:_MOST_SETTLED]]
        self._budget.sizing = self._sizing_for(leaders[0])
        others = [*self._like_the_present(), *self._towards_the_present(), *self._simple]
        yield from settle(self._trials, leaders, others, lambda: self._record("race"))

    def _round(self, climb: Climb | Scout, plan: Plan, field: list[Design]) -> Steps[None]:
        budget, spent = self._budget, self._budget.spent
        allowance, products = self._start_round(plan.share, climb.designs)
        share = allowance / budget.total  # a time limit moves the total
        yield from self._open_round(plan, field, allowance, products)
        yield from climb.steps(
            lambda: budget.spent - spent < share * budget.total, lambda: self._record("climb")
        )

    def _open_round(self, plan: Plan, field: list[Design], allowance: float, products: float) -> Steps[None]:
        """Take a new run, correct it for its luck, and score the field on it."""
        trials = self._trials
        trials.use(self._budget.sizing.climbing_run(products, self._seed, trials.new_numbers()))
        if plan.is_first:
            yield from self._score_starts([*field, *self._known])
            field = trials.standings.ranked()
        yield from self._anchor(field[:2], _ANCHOR * allowance)
        chooses_size = self._objective.name != "max-rate"
        if chooses_size and self._space.is_long:
            yield from self._size_anew(plan, field)
        else:
            yield from trials.score([*field, *self._known])
        if chooses_size:
            yield from self._grow()

    def _size_anew(self, plan: Plan, field: list[Design]) -> Steps[None]:
        """Resize a long line's leader. With one set-up, a later field is little but its other sizes."""
        trials, leader = self._trials, field[0]
        if plan.is_first or self._space.chooses_setup:
            rivals = field if self._space.chooses_setup else field[: LADDER - 1]
            yield from trials.score([*rivals, *self._known])
            leader = trials.standings.best()
        yield from resize(trials, leader, _RESIZING * plan.spread, beside=self._known)

    def _grow(self) -> Steps[None]:
        """Try far larger designs for as long as the leader falls short of the rate, and one takes over.

        A shorter run that saw few long stops may have settled on a size from which small steps never arrive.
        """
        standings, last = self._trials.standings, None
        while (feasible := standings.feasible()) and feasible[0] != last:
            last = feasible[0]
            if standings.scores[last].rate >= self._objective.required_rate:
                return
            yield from self._trials.score(moves.larger(self._space, last, _GROWTH))

    def _score_starts(self, given: Sequence[Design] = ()) -> Steps[None]:
        """Score these, and even buffers that grow while the largest lead, so wide bounds cost nothing."""
        spaces, standings = [self._space], self._trials.standings
        if self._choice:
            spaces = [
                self._space.with_resources(resources)
                for resources in self._choice.promising[:_FIRST_RESOURCES]
            ]
        rungs, count = zip_longest(*map(moves.even_rungs, spaces), fillvalue=list[Design]()), _FIRST_RUNGS
        evens: set[Design] = set()
        while designs := [design for rung in islice(rungs, count) for design in chain(*rung)]:
            yield from self._trials.score(given, ahead=[(designs, self._trials.run)])
            yield from self._trials.score(designs)
            evens.update(designs)
            self._simple = [design for design in standings.feasible() if design in evens][:1]
            if (feasible := standings.feasible()) and feasible[0].spaces < designs[-1].spaces:
                return
            count = _MORE_RUNGS
        if not standings.feasible():  # min_pallets may fit no fewer machines
            yield from self._trials.score([self._space.largest()])

    def _start_round(self, share: float, designs: int) -> tuple[float, float]:
        """Return the round's allowance, and each design's. What earlier rounds left over is saved."""
        self._share += share
        budget, before = self._budget, self._budget.sizing.products(self._trials.run)
        if self.finalists:
            budget.sizing = self._sizing_for(self.finalists[0])
        left = self._share - budget.spent / budget.total
        allowance = min(share, max(left, share / 2)) * budget.total
        return allowance, max(allowance / designs, before)

    def _sizing_for(self, leader: Design) -> Sizing:
        if self._settling and self._space.is_long:
            return self._settling([leader])
        choice = self._choice
        return choice.sizing_with(self._space.machines_of(leader)) if choice else self._budget.sizing

    def _anchor(self, leaders: list[Design], products: float) -> Steps[None]:
        """Score the leaders, and by them correct this round's run for its luck, which all designs share.

        Otherwise the round would polish designs of the wrong size: a little rate is worth many spaces.
        """
        trials, sizing = self._trials, self._budget.sizing
        if self._objective.name == "max-rate" or products < 2 * sizing.products(trials.run):
            yield from trials.score(leaders)
            return
        run = sizing.run_of(products, self._seed, trials.new_numbers())
        yield from trials.score(leaders, ahead=[(leaders, run)])
        if not (anchors := trials.standings.feasible()[:2]):
            return
        scores = yield Question(anchors, run)
        shift = fmean(
            score.rate - trials.standings.scores[design].rate
            for design, score in zip(anchors, scores, strict=True)
        )
        if self._objective.name == "meet-rate":  # its interval, were it as long as the last heat
            half_width = (scores[0].rate - scores[0].rate_low) * sqrt(products / self._last_products)
            self._margin = self._objective.caution * half_width
        trials.use(trials.run._replace(shift=shift - self._margin))

    @property
    def _last_products(self) -> float:
        """Return the products of a design in the last heat, or fewer if the final measurement tells less."""
        share, starters = self._heats[-1]
        return share / starters * self._budget.total * self._budget.sizing.measuring_worth

    def _long_run(self, products: float) -> Run:
        run = self._budget.sizing.run_of(products, self._seed, self._trials.new_numbers())
        return run._replace(shift=-self._margin)

    def _race(self, climb: Climb | Scout) -> Steps[None]:
        """Run heats, each without the designs that are clearly behind, until little is at stake."""
        trials = self._trials
        for heat, (share, starters) in enumerate(self._heats):
            field = trials.standings.contenders(len(trials.standings.scores), climb.kept())
            if heat:
                undecided = trials.standings.undecided()
                field = [design for design in field if design in undecided]
            field = [*field[:starters], *self._like_the_present(), *self._towards_the_present()]
            _, products = self._start_round(share, starters)
            trials.use(self._long_run(products))
            yield from trials.score(field)
            self._record("race", weighs_risk=self._objective.name == "cost")
            if trials.standings.is_settled():
                return

    def _like_the_present(self) -> list[Design]:
        """Return the two that ask for the least change, of the designs that cannot be told from the best."""
        if not self._known:
            return []
        tied = self._trials.standings.tied()
        return sorted(tied, key=lambda design: moves.changes_between(design, self._known[0]))[:2]

    def _towards_the_present(self) -> list[Design]:
        """Return the best design with its spaces where they are now, wherever that makes no difference."""
        standings = self._trials.standings
        if not self._known or not (tied := self._like_the_present()) or self._space.uniform:
            return []
        surface = self._trials.survey.surface(tied[0], _REACH_TO_PRESENT)
        return [surface.towards(tied[0], self._known[0], standings.rate_noise / 2)] if surface else []

    def _record(self, stage: str, *, weighs_risk: bool = False) -> None:
        standings = self._trials.standings
        leader, *others = standings.by_expected_cost() if weighs_risk else standings.ranked()
        others = [design for design in others[:_FINALISTS] if standings.scores[design].feasible]
        self.finalists = list(dict.fromkeys([leader, *self._like_the_present(), *others]))[:_FINALISTS]
        self.finalists += [design for design in self._simple if design not in self.finalists]
        best, mean = standings.scores[leader], fmean(score.cost for score in standings.scores.values())
        self.history.append(Generation(len(self.history), stage, leader, best.cost, best.rate, mean))


class ThriftySearch(HybridSearch):
    """For a short line whose products are dear to simulate.

    A late round's first steps gain nearly all that it does, so it takes fewer, on runs about as long.
    """

    _climbs = (
        *_CLIMBS[:2],
        _CLIMBS[2]._replace(share=0.08, steps=2),
        _CLIMBS[3]._replace(share=0.12, steps=2),
    )
    _heats = (Heat(share=0.06, starters=12), Heat(share=0.07, starters=6), Heat(share=0.10, starters=3))
