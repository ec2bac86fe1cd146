"""The designs scored on one run, and which of them deserve more simulation."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from ..domain.design import Design
from .objectives import Objective, Outlook
from .protocol import Score
from .space import Machines

_RUNGS = 3  # sizes on each side of the best that stay in the field
_RIVAL_CREW = 1.1  # another crew size is worth climbing for while it costs less than this times the best


class Standings:
    def __init__(self, objective: Objective, max_spaces: int | None) -> None:
        self._objective, self._max_spaces = objective, max_spaces
        self.scores: dict[Design, Score] = {}

    def ranked(self, outlook: Outlook = Outlook.LIKELY) -> list[Design]:
        cap = self._max_spaces
        allowed = (design for design in self.scores if cap is None or design.spaces <= cap)
        return sorted(allowed, key=lambda design: self._objective.rank(design, self.scores[design], outlook))

    def feasible(self) -> list[Design]:
        """Best first."""
        return [design for design in self.ranked() if self.scores[design].feasible]

    def by_expected_cost(self) -> list[Design]:
        """Best first, by Simpson's mean over each cost's interval.

        A shortfall is charged and a surplus earns nothing, so a design that only just seems to meet the rate
        is dearer than it looks.
        """

        def expected(design: Design) -> tuple[bool, float]:
            score = self.scores[design]
            return not score.feasible, (score.cost_low + 4 * score.cost + score.cost_high) / 6

        return sorted(self.ranked(), key=expected)

    def by_machines(self) -> dict[Machines | None, list[Design]]:
        """The feasible designs with each set of machines. The best comes first, in both."""
        found: dict[Machines | None, list[Design]] = {}
        for design in self.feasible():
            found.setdefault(design.machines, []).append(design)
        return found

    def centres(self, ranked: list[Design], *, every_crew: bool) -> Iterator[Design]:
        """For each crew: the best of these designs, then the fastest of its size and of the sizes next to it.

        Once the rate is met, cost no longer tells good layouts from bad. A faster layout is what lets a
        space go.
        """
        leaders = {design.operators: design for design in reversed(ranked)}
        for leader in sorted(leaders.values(), key=ranked.index):
            is_far_behind = self.scores[leader].cost_low > _RIVAL_CREW * self.scores[ranked[0]].cost_high
            if is_far_behind and not every_crew:
                continue
            yield leader
            fastest = self._fastest(ranked, leader.operators)
            sizes = sorted(fastest)
            place = sizes.index(leader.spaces)
            places = [place] if self._objective.name == "max-rate" else [place, place - 1, place + 1]
            yield from (fastest[sizes[near]] for near in places if 0 <= near < len(sizes))

    def contenders(self, count: int, rivals: Sequence[list[Design]]) -> list[Design]:
        """The best under each outlook in turn, because where the required rate falls is still uncertain.

        `rivals` holds the ranked designs of each set of machines that may yet win, the leading set first.
        """
        leading, *others = rivals or [[]]
        rankings = zip_longest(
            self.ranked(),
            *self._ladders(leading),
            *map(self.ranked, (Outlook.GLOOMY, Outlook.ROSY)),
            *(_in_turn(zip_longest(own[:1], *self._ladders(own))) for own in others),
        )
        return _in_turn(rankings)[:count]

    def _ladders(self, ranked: list[Design]) -> tuple[list[Design], list[Design]]:
        """The fastest design of each size above the best one's, and of each size below it, nearest first."""
        if not ranked or self._objective.name == "max-rate":
            return [], []
        fastest = sorted(self._fastest(ranked, ranked[0].operators).items())
        above = [design for size, design in fastest if size > ranked[0].spaces]
        below = [design for size, design in reversed(fastest) if size < ranked[0].spaces]
        return above[:_RUNGS], below[:_RUNGS]

    def _fastest(self, designs: list[Design], operators: int | None) -> dict[int, Design]:
        """By number of spaces."""
        by_rate = sorted(designs, key=lambda design: self.scores[design].rate)
        return {design.spaces: design for design in by_rate if design.operators == operators}


def _in_turn(rows: Iterator[tuple[Design | None, ...]]) -> list[Design]:
    return list(dict.fromkeys(design for row in rows for design in row if design))
