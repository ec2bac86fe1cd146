"""A search for the best design in the long run: the mGA, local search on ever longer runs, then a race.

Within a round every design meets the same random numbers, so small differences show. Each round takes new
ones, so a design that was lucky once is found out.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import sqrt
from statistics import fmean
from typing import NamedTuple

from ..domain.design import Design
from ..domain.optimization import Generation
from . import moves
from .budget import Budget
from .genetic import GeneticSearch
from .machines import MachineChoice
from .objectives import Objective, Outlook
from .protocol import Question, Run, Steps
from .space import Machines, Space
from .standings import Standings


class _Climb(NamedTuple):
    share: float  # of the budget, spent by the round's end
    neighbourhoods: int  # that the round should buy
    rivals: int  # other sets of machines that are climbed for, at most
    margin: float  # by which they may cost more than the best


_CLIMBS = (
    _Climb(0.04, 60, 4, 0.3),
    _Climb(0.13, 30, 3, 0.15),
    _Climb(0.30, 16, 2, 0.08),
    _Climb(0.58, 8, 2, 0.04),
)
# Heats of the race: the same share, and how many designs start.
_HEATS = ((0.68, 32), (0.79, 12), (0.90, 5))
_LAST_RUN = (_HEATS[-1][0] - _HEATS[-2][0]) / _HEATS[-1][1]
_ANCHOR = 0.05  # of a climbing round, for each of two long runs
_CARRIED = 24  # designs taken from one climbing round to the next
_CARRIED_A_RIVAL = 4  # and more for each other set of machines
_FIRST_MACHINES = 3  # sets that get the even buffers
_CLOSE_ENOUGH = 0.001  # an interval this narrow, relative to the cost, ends the race


class HybridSearch:
    def __init__(
        self,
        space: Space,
        objective: Objective,
        budget: Budget,
        genetic: GeneticSearch,
        seed: int,
        known: list[Design],
        choice: MachineChoice | None = None,
    ) -> None:
        self._space, self._objective, self._budget, self._genetic = space, objective, budget, genetic
        self._seed, self._known, self._choice = seed, known, choice
        self._rounds = 0
        self._run = Run(0, 0, 0, seed)
        self._standings = Standings(objective, space.max_spaces)  # on this round's run
        # The rate by which a design must pass, to hold on numbers that the search never saw.
        self._margin = 0.0
        self.history = genetic.history
        self.finalists: list[Design] = []

    @property
    def progress(self) -> float:
        return min(1, self._budget.spent / self._budget.total / _HEATS[-1][0])

    def steps(self) -> Steps[None]:
        yield from self._genetic.steps()
        field = [self.history[-1].design, *self._known, *self._starting_points()]
        neighbourhood = 2 * len(self._space.groups) + 50
        for climb in _CLIMBS:
            allowance, products = self._start_round(climb.share, climb.neighbourhoods * neighbourhood)
            self._use(self._budget.pace.climbing_run(products, self._seed, 1000 * self._rounds))
            yield from self._score(field)
            yield from self._anchor(_ANCHOR * allowance)
            yield from self._climb(climb)
            kept = self._kept(climb)
            field = self._standings.contenders(_CARRIED + _CARRIED_A_RIVAL * len(kept[1:]), kept)
        for share, starters in _HEATS:
            field = self._standings.contenders(starters, self._kept(_CLIMBS[-1]))
            _, products = self._start_round(share, len(field))
            run = self._budget.pace.run_of(products, self._seed, 1000 * self._rounds)
            self._use(run._replace(shift=-self._margin))
            yield from self._score(field)
            self._note("race")
            if self._is_settled():
                return

    def _starting_points(self) -> list[Design]:
        if not self._choice:
            return moves.starting_points(self._space)
        spaces = map(self._space.with_machines, self._choice.promising[:_FIRST_MACHINES])
        designs = [design for space in spaces for design in moves.starting_points(space)]
        return [*designs, self._space.largest()]  # min_pallets may fit no fewer machines

    def _start_round(self, share: float, designs: int) -> tuple[float, float]:
        """Returns the round's allowance, and each design's."""
        self._rounds += 1
        budget, before = self._budget, self._budget.pace.products(self._run)
        if self._choice and self.finalists:
            budget.pace = self._choice.pace_with(self._space.layout.machines_of(self.finalists[0]))
        allowance = max(share * budget.total - budget.spent, 0.02 * budget.total)
        return allowance, max(allowance / designs, before)

    def _use(self, run: Run) -> None:
        self._run, self._standings = run, Standings(self._objective, self._space.max_spaces)

    def _anchor(self, products: float) -> Steps[None]:
        """Correct this round's run for its luck, which is much the same for every design.

        Otherwise the round would polish designs of the wrong size: a little rate is worth many spaces.
        """
        anchors = self._standings.feasible()[:2]
        pace, field = self._budget.pace, list(self._standings.scores)
        if not anchors or self._objective.name == "max-rate" or products < 2 * pace.products(self._run):
            return
        long = pace.run_of(products, self._seed, 1000 * self._rounds + 500)
        scores = yield Question(anchors, long)
        shift = fmean(
            score.rate - self._standings.scores[design].rate
            for design, score in zip(anchors, scores, strict=True)
        )
        if self._objective.name == "meet-rate":  # its interval, were it as long as the last heat
            self._margin = (scores[0].rate - scores[0].rate_low) * sqrt(
                products / (_LAST_RUN * self._budget.total)
            )
        self._use(self._run._replace(shift=shift - self._margin))
        yield from self._score(field)

    def _score(self, designs: Iterable[Design]) -> Steps[None]:
        if new := [design for design in dict.fromkeys(designs) if design not in self._standings.scores]:
            self._standings.scores.update(zip(new, (yield Question(new, self._run)), strict=True))

    def _note(self, stage: str) -> None:
        # Other lines afford fewer products than a plain ring, which leaves more doubt about the rate.
        weighs_doubt = (
            stage == "race" and self._objective.name == "cost" and not self._budget.pace.is_plain_ring
        )
        ranked = self._standings.by_expected_cost() if weighs_doubt else self._standings.ranked()
        scores, (leader, *others) = self._standings.scores, ranked[:5]
        self.finalists = [leader, *(design for design in others if scores[design].feasible)]
        best, mean = scores[leader], fmean(score.cost for score in scores.values())
        self.history.append(Generation(len(self.history), stage, leader, best.cost, best.rate, mean))

    def _climb(self, climb: _Climb) -> Steps[None]:
        explored: list[Design] = []
        refitted: set[Machines] = set()
        while True:
            has_allowance = not explored or self._budget.spent < climb.share * self._budget.total
            if has_allowance:
                yield from self._try_other_machines(refitted)
            centres = self._centres(climb, explored)
            centre = next((centre for centre in centres if not _is_near(centre, explored)), None)
            if centre is None or not has_allowance:
                break
            explored.append(centre)
            probes = moves.probes(self._space, centre)
            others = moves.other_loads(self._space, centre) + moves.other_crews(self._space, centre)
            yield from self._score([*probes.values(), *others])
            scores = self._standings.scores
            changes = {key: scores[probe].rate - scores[centre].rate for key, probe in probes.items()}
            yield from self._score(moves.leaps(self._space, centre, changes))
            self._note("climb")
        for outlook in Outlook:
            best = None
            while best != (best := self._standings.ranked(outlook)[0]):
                yield from self._score(moves.other_loads(self._space, best))
        self._note("climb")

    def _try_other_machines(self, refitted: set[Machines]) -> Steps[None]:
        """Give each alternative to the best machines its own buffers, then its own pallets.

        `refitted` holds those that have had their turn in this round.
        """
        while self._choice and (ranked := self._standings.feasible()):
            best = ranked[0]
            refitted.add(self._space.layout.machines_of(best))
            alternatives = self._choice.alternatives(best, self._standings.scores[best])
            if not (new := [machines for machines in alternatives if machines not in refitted]):
                return
            refitted.update(new)
            # The best design has just enough pallets for its own machines, and others may need more.
            loads = [best, *moves.other_loads(self._space, best)]
            yield from self._score(loads)
            fastest = max(loads, key=lambda design: self._standings.scores[design].rate)
            yield from self._score(
                own for machines in new for own in moves.refits(self._space, fastest, machines)
            )
            by_machines = self._standings.by_machines()
            leaders = [by_machines[machines][0] for machines in new if machines in by_machines]
            yield from self._score(
                own for leader in leaders for own in moves.other_loads(self._space, leader)
            )

    def _rivals(self, climb: _Climb) -> list[list[Design]]:
        """The ranked designs with the best machines, then with each other set that may yet win."""
        sets, scores = list(self._standings.by_machines().values()), self._standings.scores
        if not self._choice or not sets:
            return sets
        best = sets[0][0]
        close = [
            own
            for own in sets[1:]
            if self._objective.is_close(scores[own[0]], scores[best], climb.margin)
            and self._choice.may_beat(self._space.layout.machines_of(own[0]), best, scores[best])
        ]
        return [sets[0], *close[: climb.rivals]]

    def _kept(self, climb: _Climb) -> list[list[Design]]:
        """The sets of machines that go on to the next round.

        A run's luck differs between sets. One replication cannot show by how much, so after it the next best
        go on however far behind they seem.
        """
        if self._run.replications > 1:
            return self._rivals(climb)
        return list(self._standings.by_machines().values())[: 1 + climb.rivals]

    def _centres(self, climb: _Climb, explored: list[Design]) -> Iterator[Design]:
        """The sets of machines take turns, so that the first to lead does not use up the round."""
        steps = Counter(design.machines for design in explored)
        rivals = self._rivals(climb)
        for ranked in sorted(rivals, key=lambda own: steps[own[0].machines] * (1 if own is rivals[0] else 2)):
            yield from self._standings.centres(ranked, every_crew=self._rounds == 1)

    def _is_settled(self) -> bool:
        best = self._standings.scores[self.finalists[0]]
        if self._objective.name == "cost":
            is_unanimous = len({self._standings.ranked(outlook)[0] for outlook in Outlook}) == 1
            return is_unanimous and best.cost_high - best.cost_low <= _CLOSE_ENOUGH * best.cost
        return best.rate_low == best.rate_high


def _is_near(design: Design, explored: list[Design]) -> bool:
    """A pallet or two more hardly changes where spaces are best put."""
    return any(
        (other.buffers, other.operators, other.machines)
        == (design.buffers, design.operators, design.machines)
        and abs(other.pallets - design.pallets) <= 2
        for other in explored
    )
