"""A search for the best design in the long run: the mGA, local search on ever longer runs, then a race.

Within a round every design meets the same random numbers, so small differences show. Each round takes new
ones, so a design that was lucky once is found out.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest
from math import sqrt
from statistics import fmean

from ..design import Design
from . import moves
from .budget import Budget
from .genetic import GeneticSearch
from .objectives import Objective, Outlook
from .protocol import Generation, Question, Run, Score, Steps
from .space import Space

# Climbing rounds: the share of the budget spent by its end, and how many neighbourhoods that should buy.
_CLIMBS = ((0.04, 60), (0.13, 30), (0.30, 16), (0.58, 8))
# Heats of the race: the same share, and how many designs start.
_HEATS = ((0.68, 32), (0.79, 12), (0.90, 5))
_LAST_RUN = (_HEATS[-1][0] - _HEATS[-2][0]) / _HEATS[-1][1]
_ANCHOR = 0.05  # of a climbing round, for each of two long runs
_CARRIED = 24  # designs taken from one climbing round to the next
_RUNGS = 3  # sizes on each side of the best that stay in the field
_CLOSE_ENOUGH = 0.001  # an interval this narrow, relative to the cost, ends the race
_RIVAL_CREW = 1.1  # another crew size is worth climbing for while it costs less than this times the best


class HybridSearch:
    def __init__(
        self,
        space: Space,
        objective: Objective,
        budget: Budget,
        genetic: GeneticSearch,
        seed: int,
        known: list[Design],
    ) -> None:
        self._space, self._objective, self._budget, self._genetic = space, objective, budget, genetic
        self._seed, self._known = seed, known
        self._rounds = 0
        self._run = Run(0, 0, 0, seed)
        self._scores: dict[Design, Score] = {}  # on this round's run
        self._margin = (
            0.0  # of rate, by which a design must pass to hold on numbers that the search never saw
        )
        self.history = genetic.history
        self.finalists: list[Design] = []

    @property
    def progress(self) -> float:
        return min(1, self._budget.spent / self._budget.total / _HEATS[-1][0])

    def steps(self) -> Steps[None]:
        yield from self._genetic.steps()
        field = [self.history[-1].design, *self._known, *moves.starting_points(self._space)]
        neighbourhood = 2 * len(self._space.groups) + 50
        for share, neighbourhoods in _CLIMBS:
            allowance = self._start_round(share, neighbourhoods * neighbourhood)
            yield from self._score(field)
            yield from self._anchor(_ANCHOR * allowance)
            yield from self._climb(share)
            field = self._contenders(_CARRIED)
        for share, starters in _HEATS:
            field = self._contenders(starters)
            self._start_round(share, len(field))
            self._run = self._run._replace(shift=-self._margin)
            yield from self._score(field)
            self._note("race")
            if self._is_settled():
                return

    def _start_round(self, share: float, designs: int) -> float:
        """Returns the round's allowance."""
        self._rounds += 1
        allowance = max(share * self._budget.total - self._budget.spent, 0.02 * self._budget.total)
        products = max(allowance / designs, self._budget.pace.products(self._run))
        self._run, self._scores = self._budget.pace.run_of(products, self._seed, 1000 * self._rounds), {}
        return allowance

    def _anchor(self, products: float) -> Steps[None]:
        """Correct this round's run for its luck, which is much the same for every design.

        Otherwise the round would polish designs of the wrong size: a little rate is worth many spaces.
        """
        anchors = self._feasible()[:2]
        pace, field = self._budget.pace, list(self._scores)
        if not anchors or self._objective.name == "max-rate" or products < 2 * pace.products(self._run):
            return
        long = pace.run_of(products, self._seed, 1000 * self._rounds + 500)
        scores = yield Question(anchors, long)
        shift = fmean(
            score.rate - self._scores[design].rate for design, score in zip(anchors, scores, strict=True)
        )
        if self._objective.name == "meet-rate":  # its interval, were it as long as the last heat
            self._margin = (scores[0].rate - scores[0].rate_low) * sqrt(
                products / (_LAST_RUN * self._budget.total)
            )
        self._run, self._scores = self._run._replace(shift=shift - self._margin), {}
        yield from self._score(field)

    def _score(self, designs: Iterable[Design]) -> Steps[None]:
        if new := [design for design in dict.fromkeys(designs) if design not in self._scores]:
            self._scores.update(zip(new, (yield Question(new, self._run)), strict=True))

    def _ranked(self, outlook: Outlook) -> list[Design]:
        cap = self._space.max_spaces
        allowed = (design for design in self._scores if cap is None or design.spaces <= cap)
        return sorted(allowed, key=lambda design: self._objective.rank(design, self._scores[design], outlook))

    def _feasible(self) -> list[Design]:
        """Best first."""
        return [design for design in self._ranked(Outlook.LIKELY) if self._scores[design].feasible]

    def _note(self, stage: str) -> None:
        leader, *others = self._ranked(Outlook.LIKELY)[:5]
        self.finalists = [leader, *(design for design in others if self._scores[design].feasible)]
        best, mean = self._scores[self.finalists[0]], fmean(score.cost for score in self._scores.values())
        self.history.append(
            Generation(len(self.history), stage, self.finalists[0], best.cost, best.rate, mean)
        )

    def _climb(self, share: float) -> Steps[None]:
        explored: list[Design] = []
        while True:
            centre = next((centre for centre in self._centres() if not _is_near(centre, explored)), None)
            if centre is None or (explored and self._budget.spent >= share * self._budget.total):
                break
            explored.append(centre)
            probes = moves.probes(self._space, centre)
            others = moves.other_loads(self._space, centre) + moves.other_crews(self._space, centre)
            yield from self._score([*probes.values(), *others])
            changes = {
                key: self._scores[probe].rate - self._scores[centre].rate for key, probe in probes.items()
            }
            yield from self._score(moves.leaps(self._space, centre, changes))
            self._note("climb")
        for outlook in Outlook:
            best = None
            while best != (best := self._ranked(outlook)[0]):
                yield from self._score(moves.other_loads(self._space, best))
        self._note("climb")

    def _centres(self) -> Iterator[Design]:
        """The best design, then the fastest of its size and of the sizes next to it.

        Once the rate is met, cost no longer tells good layouts from bad. A faster layout is what lets a
        space go.
        """
        ranked = self._feasible()
        leaders = {design.operators: design for design in reversed(ranked)}
        rivals = sorted(leaders.values(), key=ranked.index)
        for leader in rivals:
            if (
                self._rounds > 1
                and self._scores[leader].cost_low > _RIVAL_CREW * self._scores[ranked[0]].cost_high
            ):
                continue
            yield leader
            fastest = self._fastest(ranked, leader.operators)
            sizes = sorted(fastest)
            place = sizes.index(leader.spaces)
            places = [place] if self._objective.name == "max-rate" else [place, place - 1, place + 1]
            yield from (fastest[sizes[near]] for near in places if 0 <= near < len(sizes))

    def _contenders(self, count: int) -> list[Design]:
        """The best under each outlook in turn, because where the required rate falls is still uncertain."""
        rankings = zip_longest(
            self._ranked(Outlook.LIKELY), *self._ladders(), *map(self._ranked, (Outlook.GLOOMY, Outlook.ROSY))
        )
        return list(dict.fromkeys(design for place in rankings for design in place if design))[:count]

    def _ladders(self) -> tuple[list[Design], list[Design]]:
        """The fastest design of each size above the best one's, and of each size below it, nearest first."""
        ranked = self._feasible()
        if not ranked or self._objective.name == "max-rate":
            return [], []
        fastest = sorted(self._fastest(ranked, ranked[0].operators).items())
        above = [design for size, design in fastest if size > ranked[0].spaces]
        below = [design for size, design in reversed(fastest) if size < ranked[0].spaces]
        return above[:_RUNGS], below[:_RUNGS]

    def _fastest(self, designs: list[Design], operators: int | None) -> dict[int, Design]:
        """By number of spaces."""
        by_rate = sorted(designs, key=lambda design: self._scores[design].rate)
        return {design.spaces: design for design in by_rate if design.operators == operators}

    def _is_settled(self) -> bool:
        best = self._scores[self.finalists[0]]
        if self._objective.name == "cost":
            is_unanimous = len({self._ranked(outlook)[0] for outlook in Outlook}) == 1
            return is_unanimous and best.cost_high - best.cost_low <= _CLOSE_ENOUGH * best.cost
        return best.rate_low == best.rate_high


def _is_near(design: Design, explored: list[Design]) -> bool:
    """A pallet or two more hardly changes where spaces are best put."""
    return any(
        (other.buffers, other.operators) == (design.buffers, design.operators)
        and abs(other.pallets - design.pallets) <= 2
        for other in explored
    )
