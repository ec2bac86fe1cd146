"""Which numbers of machines are worth simulating. A station's capacity rules most of them out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from ..domain.design import Design
from .budget import Pace
from .objectives import Objective, Outlook
from .protocol import Score
from .space import Machines, Space

_AMPLE = 1.5  # times the wanted rate; past it the ladder ends, and machines are added one by one
_RUNGS_TRIED = 6
_SWAPPED = 3  # the stations with the most capacity each give a machine to as many with the least


@dataclass(frozen=True)
class MachineChoice:
    """`seconds_per_product` is each station's least machine time for a good product.

    `at_best` prices the smallest design with some machines as if it made a given rate, and `pace_with` gives
    the line's pace with them. Neither simulates.
    """

    space: Space
    objective: Objective
    seconds_per_product: Sequence[float]
    at_best: Callable[[Machines, float], Score]
    pace_with: Callable[[Machines], Pace]

    @cached_property
    def promising(self) -> list[Machines]:
        """The rungs of the ladder, by how good they would be if buffers were free."""
        if self.objective.name == "max-rate":
            return [self.space.most_machines]
        any_design = Design([])
        return sorted(self._ladder(), key=lambda rung: self.objective.rank(any_design, self._ideal(rung)))

    def alternatives(self, best: Design, score: Score) -> list[Machines]:
        """Other machines that might beat this design: one more, one fewer, one moved, and other rungs."""
        own = self.space.layout.machines_of(best)
        by_capacity = sorted(range(len(own)), key=lambda place: self._capacity(own, place))
        takers = [place for place in by_capacity if own[place] < self.space.most_machines[place]]
        givers = [place for place in reversed(by_capacity) if own[place] > self.space.fewest_machines[place]]
        near = [_changed(own, place, 1) for place in takers] + [_changed(own, place, -1) for place in givers]
        near += [
            _changed(_changed(own, giver, -1), taker, 1)
            for giver, taker in product(givers[:_SWAPPED], takers[:_SWAPPED])
        ]
        others = dict.fromkeys([*near, *self.promising[:_RUNGS_TRIED]])
        return [machines for machines in others if machines != own and self.may_beat(machines, best, score)]

    def may_beat(self, machines: Machines, best: Design, score: Score) -> bool:
        return self.objective.rank(best, self._ideal(machines)) < self.objective.rank(
            best, score, Outlook.GLOOMY
        )

    def _ideal(self, machines: Machines) -> Score:
        """No design with these machines is cheaper or faster."""
        return self.at_best(machines, self._line_capacity(machines))

    def _ladder(self) -> Iterator[Machines]:
        """From the fewest machines up, each rung adding one at the station with the least capacity."""
        rung, most = self.space.fewest_machines, self.space.most_machines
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
            rung = _changed(rung, tightest, 1)

    def _capacity(self, machines: Machines, place: int) -> float:
        return machines[place] / max(self.seconds_per_product[place], 1e-6)

    def _line_capacity(self, machines: Machines) -> float:
        return min(self._capacity(machines, place) for place in range(len(machines)))


def one_more(machines: Machines) -> list[Machines]:
    return [_changed(machines, place, 1) for place in range(len(machines))]


def _changed(machines: Machines, place: int, step: int) -> Machines:
    return (*machines[:place], machines[place] + step, *machines[place + 1 :])
