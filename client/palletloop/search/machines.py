"""Which numbers of machines are worth simulating. A station's capacity rules most of them out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from ..domain.decisions import MACHINES, Counts
from ..domain.design import Design
from ..domain.runs import Sizing
from .moves import stepped
from .objectives import Objective, Outlook
from .protocol import Score
from .space import Space

_AMPLE = 1.5  # times the wanted rate; past it the ladder ends, and machines are added one by one
_RUNGS_TRIED = 6
_SWAPPED = 3  # the stations with the most capacity each give a machine to as many with the least


@dataclass(frozen=True)
class MachineChoice:
    """`seconds_per_product` is each station's least machine time for a good product.

    `at_best` prices the smallest design with some machines as if it made a given rate, and `sizing_with`
    sizes runs for them. Neither simulates.
    """

    space: Space
    objective: Objective
    seconds_per_product: Sequence[float]
    at_best: Callable[[Counts, float], Score]
    sizing_with: Callable[[Counts], Sizing]

    @cached_property
    def promising(self) -> list[Counts]:
        """Return the rungs of the ladder, by how good they would be if buffers were free."""
        if self.objective.name == "max-rate":
            return [self.space.most(MACHINES)]
        any_design = Design([])
        return sorted(self._ladder(), key=lambda rung: self.objective.rank(any_design, self._ideal(rung)))

    def alternatives(self, best: Design, score: Score) -> list[Counts]:
        """Return machines that might beat this design's: one more, one fewer, one moved, and other rungs."""
        present = self.space.machines_of(best)
        fewest, most = self.space.fewest(MACHINES), self.space.most(MACHINES)
        by_capacity = sorted(range(len(present)), key=lambda place: self._capacity(present, place))
        takers = [place for place in by_capacity if present[place] < most[place]]
        givers = [place for place in reversed(by_capacity) if present[place] > fewest[place]]
        near = [stepped(present, place, 1) for place in takers] + [
            stepped(present, place, -1) for place in givers
        ]
        near += [
            stepped(stepped(present, giver, -1), taker, 1)
            for giver, taker in product(givers[:_SWAPPED], takers[:_SWAPPED])
        ]
        others = dict.fromkeys([*near, *self.promising[:_RUNGS_TRIED]])
        return [
            machines for machines in others if machines != present and self.may_beat(machines, best, score)
        ]

    def may_beat(self, machines: Counts, best: Design, score: Score) -> bool:
        return self.objective.rank(best, self._ideal(machines)) < self.objective.rank(
            best, score, Outlook.GLOOMY
        )

    def _ideal(self, machines: Counts) -> Score:
        """Return a score that no design with these machines can beat."""
        return self.at_best(machines, self._line_capacity(machines))

    def _ladder(self) -> Iterator[Counts]:
        """Yield rungs from the fewest machines up, each with one more where there is the least capacity."""
        rung, most = self.space.fewest(MACHINES), self.space.most(MACHINES)
        ample = _AMPLE * min(self.objective.required_rate, self._line_capacity(most))
        while True:
            yield rung
            tight = [
                place
                for place in range(len(rung))
                if rung[place] < most[place] and self._capacity(rung, place) < ample
            ]
            if not tight:
                return
            _, tightest = min((self._capacity(rung, place), place) for place in tight)
            rung = stepped(rung, tightest, 1)

    def _capacity(self, machines: Counts, place: int) -> float:
        return machines[place] / max(self.seconds_per_product[place], 1e-6)

    def _line_capacity(self, machines: Counts) -> float:
        return min(self._capacity(machines, place) for place in range(len(machines)))
