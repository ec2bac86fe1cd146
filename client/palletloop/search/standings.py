"""The designs scored on one run, and which of them deserve more simulation."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from operator import attrgetter

from ..domain.design import Design
from .objectives import Objective, Outlook
from .protocol import Score
from .space import RESOURCES, STEPPED, Setup, setup_of

_RUNGS = 3  # sizes on each side of the best that stay in the field
_RIVAL_SETUP = 1.1  # another crew is worth climbing for while it costs less than this times the best
# Two designs on common random numbers differ by chance by up to about this share of either's interval.
_PAIRED = 0.2
_CLOSE_ENOUGH = 0.001  # of the cost; a race with less at stake is over


class Standings:
    """`size` gives a design's spaces, weighed by their prices if those differ."""

    def __init__(
        self,
        objective: Objective,
        max_spaces: int | None,
        size: Callable[[Design], int] = attrgetter("spaces"),
        is_affordable: Callable[[Design], bool] = lambda design: True,
    ) -> None:
        self._objective, self._max_spaces, self._size = objective, max_spaces, size
        self._is_affordable = is_affordable
        self.scores: dict[Design, Score] = {}

    def ranked(self, outlook: Outlook = Outlook.LIKELY) -> list[Design]:
        return sorted(self._allowed(), key=lambda design: self._rank(design, outlook))

    def best(self, outlook: Outlook = Outlook.LIKELY) -> Design:
        return min(self._allowed(), key=lambda design: self._rank(design, outlook))

    def _allowed(self) -> Iterator[Design]:
        cap = self._max_spaces
        affordable = filter(self._is_affordable, self.scores)
        return (design for design in affordable if cap is None or design.spaces <= cap)

    def _rank(self, design: Design, outlook: Outlook) -> tuple[float, ...]:
        return self._objective.rank(design, self.scores[design], outlook)

    @property
    def rate_noise(self) -> float:
        """Return the share of the best rate by which another design's may differ by chance."""
        best = self.scores[self.best()]
        return _PAIRED * (best.rate_high - best.rate_low) / best.rate if best.rate else 0

    def tied(self, outlook: Outlook = Outlook.LIKELY) -> list[Design]:
        """Return the best design, and those that only chance may have put behind it."""
        best = self.best(outlook)
        return [design for design in self.feasible() if self._may_beat(design, best, outlook)]

    def undecided(self) -> set[Design]:
        """Return the designs that a longer run might put first, wherever in its interval the rate lies."""
        return {self.best(), *(design for outlook in Outlook for design in self.tied(outlook))}

    def is_settled(self) -> bool:
        """Return whether no longer run could find a design here that is worth changing to."""
        best = self.best()
        margin = _CLOSE_ENOUGH * self.scores[best].cost if self._objective.name == "cost" else 0
        rivals = [design for design in self.feasible() if design != best]
        is_exact = self.scores[best].rate_low == self.scores[best].rate_high
        return is_exact or not any(
            self._may_beat(rival, best, outlook, margin) for rival in rivals for outlook in Outlook
        )

    def _may_beat(self, design: Design, best: Design, outlook: Outlook, margin: float = 0) -> bool:
        """Return whether the design would lead by `margin` in cost, had it all the luck that it could."""
        score, leading = self.scores[design], self.scores[best]
        cost = _PAIRED * max(score.cost_high - score.cost_low, leading.cost_high - leading.cost_low) - margin
        rate = _PAIRED * (score.rate_high - score.rate_low)
        lucky = score._replace(
            cost=score.cost - cost,
            cost_low=score.cost_low - cost,
            cost_high=score.cost_high - cost,
            rate=score.rate + rate,
            rate_low=score.rate_low + rate,
            rate_high=score.rate_high + rate,
        )
        return self._objective.rank(design, lucky, outlook) <= self._rank(best, outlook)

    def feasible(self) -> list[Design]:
        """Return the designs that can run, the best first."""
        return [design for design in self.ranked() if self.scores[design].feasible]

    def by_expected_cost(self) -> list[Design]:
        """Return the designs ranked by Simpson's mean over each cost's interval.

        A shortfall is charged and a surplus earns nothing, so a design that only just seems to meet the rate
        is dearer than it looks.
        """

        def expected(design: Design) -> tuple[bool, float]:
            score = self.scores[design]
            return not score.feasible, (score.cost_low + 4 * score.cost + score.cost_high) / 6

        return sorted(self.ranked(), key=expected)

    def by_resources(self) -> dict[Setup, list[Design]]:
        """Return the feasible designs with each set of resources. The best comes first, in both."""
        found: dict[Setup, list[Design]] = {}
        for design in self.feasible():
            found.setdefault(setup_of(design, RESOURCES), []).append(design)
        return found

    def centres(self, ranked: list[Design], *, every_crew: bool) -> Iterator[Design]:
        """Yield, for each crew, the best of these designs, then the fastest of its size and the next sizes.

        Once the rate is met, cost no longer tells good layouts from bad. A faster layout is what lets a
        space go.
        """
        leaders = {_crew(design): design for design in reversed(ranked)}
        for leader in sorted(leaders.values(), key=ranked.index):
            is_far_behind = self.scores[leader].cost_low > _RIVAL_SETUP * self.scores[ranked[0]].cost_high
            if is_far_behind and not every_crew:
                continue
            yield leader
            fastest = self._fastest(ranked, leader)
            sizes = sorted(fastest)
            place = sizes.index(self._size(leader))
            places = [place] if self._objective.name == "max-rate" else [place, place - 1, place + 1]
            yield from (fastest[sizes[near]] for near in places if 0 <= near < len(sizes))

    def contenders(self, count: int, rivals: Sequence[list[Design]]) -> list[Design]:
        """Return the best under each outlook in turn, as it is still uncertain where the demand falls.

        `rivals` holds the ranked designs of each set of resources that may yet win, the leading set first.
        """
        leading, *others = rivals or [[]]
        rankings = zip_longest(
            self.ranked(),
            *self._ladders(leading),
            *map(self.ranked, (Outlook.GLOOMY, Outlook.ROSY)),
            *(_in_turn(zip_longest(ranked[:1], *self._ladders(ranked))) for ranked in others),
        )
        return _in_turn(rankings)[:count]

    def _ladders(self, ranked: list[Design]) -> tuple[list[Design], list[Design]]:
        """Return the fastest design of each size above the best one's, and below it, nearest first."""
        if not ranked or self._objective.name == "max-rate":
            return [], []
        fastest = sorted(self._fastest(ranked, ranked[0]).items())
        above = [design for size, design in fastest if size > self._size(ranked[0])]
        below = [design for size, design in reversed(fastest) if size < self._size(ranked[0])]
        return above[:_RUNGS], below[:_RUNGS]

    def _fastest(self, designs: list[Design], leader: Design) -> dict[int, Design]:
        """Return the fastest of these designs that have the leader's crew, by size."""
        by_rate, crew = sorted(designs, key=lambda design: self.scores[design].rate), _crew(leader)
        return {self._size(design): design for design in by_rate if _crew(design) == crew}


def _crew(design: Design) -> Setup:
    return setup_of(design, STEPPED)


def _in_turn(rows: Iterator[tuple[Design | None, ...]]) -> list[Design]:
    return list(dict.fromkeys(design for row in rows for design in row if design))
