"""One round of the hybrid's local search."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import filterfalse
from typing import NamedTuple

from ..domain.decisions import Counts
from ..domain.design import Design
from . import moves, spending
from .objectives import Outlook
from .protocol import Steps
from .resources import ResourceChoice
from .space import setup_of
from .trials import BATCH, Trials

_FEWEST_SURVEYED = 3  # buffers that change apart; with fewer, probing each is as cheap
_PROBED = 2  # first steps, whose gains are large enough to need no survey
REACH = 2  # of a step, in spreads of its survey
_SHIFTS = 4
_RESIZINGS = (0.75, 0.84, 0.92, 1.1)
_BESIDE_THE_SURVEY = 24  # designs that a step scores, roughly


class Plan(NamedTuple):
    share: float  # of the budget
    steps: int  # that the share should buy
    spread: float  # of a survey's buffers, as a share of each
    rivals: int  # other sets of resources that are climbed for, at most
    margin: float  # by which they may cost more than the best
    is_first: bool = False
    is_last: bool = False
    beam: int = 0  # if given, the round scouts around so many sets of purchases, where there is a choice


class Climb:
    def __init__(self, trials: Trials, plan: Plan, choice: ResourceChoice | None) -> None:
        self._trials, self._space, self._plan, self._choice = trials, trials.space, plan, choice
        self._batches = max(4, len(self._space.groups) // 4)
        self._explored: list[Design] = []
        self._refitted: set[Counts] = set()

    @property
    def designs(self) -> int:
        """Return how many designs this round can afford."""
        return self._plan.steps * (self._batches * BATCH + _BESIDE_THE_SURVEY)

    def steps(self, has_allowance: Callable[[], bool], on_step: Callable[[], None]) -> Steps[None]:
        """Climb until the allowance is spent, or the leaders stay where they are."""
        if self._choice and not self._plan.is_first:
            yield from self._resize_rivals()
        while not self._explored or has_allowance():
            yield from self._try_other_resources()
            centre = next(filterfalse(self._is_explored, self._centres()), None)
            if centre is None:
                break
            yield from self._step(centre)
            self._explored.append(centre)
            on_step()
        yield from self._tune_loads()
        on_step()

    def _step(self, centre: Design) -> Steps[None]:
        is_early = self._plan.is_first and len(self._explored) < _PROBED
        if is_early or len(self._space.groups) < _FEWEST_SURVEYED:
            yield from self._probe(centre)
        else:
            yield from self._survey(centre)
        yield from self._trials.score(spending.exchanges(self._space, centre))

    def _tune_loads(self) -> Steps[None]:
        loaded: set[Design] = set()
        while leaders := [best for best in map(self._trials.standings.best, Outlook) if best not in loaded]:
            loaded.update(leaders)
            yield from self._score_other_loads(leaders)

    def _score_other_loads(self, leaders: list[Design]) -> Steps[None]:
        yield from self._trials.score(
            design for leader in leaders for design in spending.other_loads(self._space, leader)
        )

    def _probe(self, centre: Design) -> Steps[None]:
        probes = moves.probes(self._space, centre)
        others = moves.other_loads(self._space, centre) + moves.other_setups(self._space, centre)
        yield from self._trials.score([*probes.values(), *others])
        scores = self._trials.standings.scores
        changes = {key: scores[probe].rate - scores[centre].rate for key, probe in probes.items()}
        yield from self._trials.score(moves.leaps(self._space, centre, changes))

    def _survey(self, centre: Design) -> Steps[None]:
        survey, spread = self._trials.survey, self._plan.spread
        yield from self._trials.sample([survey.scatter(centre, spread) for _ in range(self._batches)])
        designs = moves.other_setups(self._space, centre) + moves.trades(self._space, centre)
        if surface := survey.surface(centre, REACH * spread):
            layouts = surface.layouts(moves.strides(max(2, 0.6 * spread * centre.spaces)))
            designs += [*layouts, *surface.shifts(layouts[0], _SHIFTS)]
        yield from self._trials.score(designs)

    def _resize_rivals(self) -> Steps[None]:
        """Try each set of resources at other sizes, so that none loses by the last run's luck."""
        sets = list(self._trials.standings.by_resources().values())[: 2 + self._plan.rivals]
        yield from self._trials.score(
            moves.resized(self._space, ranked[0], factor) for ranked in sets for factor in _RESIZINGS
        )

    def _try_other_resources(self) -> Steps[None]:
        """Give each alternative to the best resources buffers that suit it, and then pallets."""
        while self._choice and (ranked := self._trials.standings.feasible()):
            best = ranked[0]
            self._refitted.add(self._space.resources_of(best))
            alternatives = self._choice.alternatives(best, self._trials.standings.scores[best])
            if not (new := [resources for resources in alternatives if resources not in self._refitted]):
                return
            self._refitted.update(new)
            # The best design has just enough pallets for its resources, and others may need more.
            loads = [best, *moves.other_loads(self._space, best)]
            yield from self._trials.score(loads)
            fastest = max(loads, key=lambda design: self._trials.standings.scores[design].rate)
            yield from self._trials.score(
                design for resources in new for design in moves.refits(self._space, fastest, resources)
            )
            sets = self._trials.standings.by_resources().values()
            best_with = {self._space.resources_of(ranked[0]): ranked[0] for ranked in sets}
            leaders = [best_with[resources] for resources in new if resources in best_with]
            yield from self._score_other_loads(leaders)

    def rivals(self) -> list[list[Design]]:
        """Return the ranked designs with the best resources, then with each other set that may yet win."""
        sets, scores = list(self._trials.standings.by_resources().values()), self._trials.standings.scores
        if not self._choice or not sets:
            return sets
        best = sets[0][0]
        close = [
            ranked
            for ranked in sets[1:]
            if self._trials.objective.is_close(scores[ranked[0]], scores[best], self._plan.margin)
            and self._choice.may_beat(self._space.resources_of(ranked[0]), best, scores[best])
        ]
        return [sets[0], *close[: self._plan.rivals]]

    def kept(self) -> list[list[Design]]:
        """Return the sets of resources that go on to the next round.

        A run's luck differs between sets. One replication cannot show by how much, so after it the next best
        go on however far behind they seem.
        """
        if self._trials.run.replications > 1:
            return self.rivals()
        return list(self._trials.standings.by_resources().values())[: 1 + self._plan.rivals]

    def _centres(self) -> Iterator[Design]:
        """Yield designs to climb from. Sets of resources take turns, or the first would use up the round."""
        steps = Counter(self._space.resources_of(design) for design in self._explored)
        rivals = self.rivals()

        def turns_taken(ranked: list[Design]) -> int:
            return steps[self._space.resources_of(ranked[0])] * (1 if ranked is rivals[0] else 2)

        for ranked in sorted(rivals, key=turns_taken):
            yield from self._trials.standings.centres(ranked, every_crew=self._plan.is_first)

    def _is_explored(self, design: Design) -> bool:
        """Return whether a climb began here. A pallet or two hardly changes where spaces are best put."""
        return any(
            other.buffers == design.buffers
            and setup_of(other) == setup_of(design)
            and abs(other.pallets - design.pallets) <= 2
            for other in self._explored
        )
