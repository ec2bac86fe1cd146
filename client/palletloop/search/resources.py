"""Which sets of machines, workers and upgrades are worth simulating. Capacity rules most of them out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, product

from ..domain.decisions import Counts
from ..domain.design import Design
from ..domain.runs import Sizing
from .moves import stepped
from .objectives import Objective, Outlook
from .protocol import Score
from .space import Space

_AMPLE = 1.5  # times the wanted rate; past it the ladder ends, and resources are added one by one
_RUNGS_TRIED = 6
_SWAPPED = 3  # the stations and teams with the most capacity each give one to as many with the least


@dataclass(frozen=True)
class ResourceChoice:
    """`seconds_per_product` is the least time that a good product takes of each station, then of each team.

    `at_best` prices the smallest design with some resources as if it made a given rate, and `sizing_with`
    sizes runs for some machines. Neither simulates. `reliefs` holds what each upgrade takes off those times.
    """

    space: Space
    objective: Objective
    seconds_per_product: Sequence[float]
    at_best: Callable[[Counts, float], Score]
    sizing_with: Callable[[Counts], Sizing]
    reliefs: Sequence[Sequence[float]] = ()
    tries_upgrades: bool = True  # among its `alternatives`

    @cached_property
    def promising(self) -> list[Counts]:
        """Return the rungs of the ladder, by how good they would be if buffers were free."""
        space = self.space
        if self.objective.name == "max-rate" and space.affords(space.most_resources):
            return [space.most_resources]
        rungs = dict.fromkeys([*self._ladder(space.fewest_resources), *self._ladder(self._upgraded)])
        return sorted(filter(space.affords, rungs), key=self._promise)

    @cached_property
    def everything(self) -> Counts:
        """Return the strongest upgrades with the machines and people that suit them, whatever the budget."""
        if self.objective.name == "max-rate":
            return self.space.most_resources
        return min(self._ladder(self._upgraded), key=self._promise)

    @property
    def _upgraded(self) -> Counts:
        """Return the fewest machines and people, with the strongest upgrades."""
        places = len(self.seconds_per_product)
        return self.space.fewest_resources[:places] + self.space.most_resources[places:]

    def _promise(self, resources: Counts) -> tuple[float, ...]:
        return self.objective.rank(Design([]), self._ideal(resources))

    def alternatives(self, best: Design, score: Score) -> list[Counts]:
        """Return resources that might beat this design's: one more, one fewer, one moved, and other rungs."""
        present = self.space.resources_of(best)
        fewest, most = self.space.fewest_resources, self.space.most_resources
        by_capacity = sorted(
            range(len(self.seconds_per_product)), key=lambda place: self._capacity(present, place)
        )
        takers = [place for place in by_capacity if present[place] < most[place]]
        givers = [place for place in reversed(by_capacity) if present[place] > fewest[place]]
        near = [stepped(present, place, 1) for place in takers] + [
            stepped(present, place, -1) for place in givers
        ]
        near += [
            stepped(stepped(present, giver, -1), taker, 1)
            for giver, taker in product(givers[:_SWAPPED], takers[:_SWAPPED])
        ]
        for place in range(len(by_capacity), len(present)) if self.tries_upgrades else ():
            near += [
                stepped(present, place, count - present[place]) for count in self.space.resource_ranges[place]
            ]
        others = dict.fromkeys([*near, *self.promising[:_RUNGS_TRIED]])
        return [
            resources
            for resources in others
            if resources != present
            and self.space.affords(resources)
            and self.may_beat(resources, best, score)
        ]

    def may_beat(self, resources: Counts, best: Design, score: Score) -> bool:
        return self.objective.rank(best, self._ideal(resources)) < self.objective.rank(
            best, score, Outlook.GLOOMY
        )

    def is_hopeless(self, resources: Counts) -> bool:
        """Return whether the rate must be met, and no buffers could do that with these resources."""
        is_required = self.objective.name == "meet-rate"
        return is_required and self._line_capacity(resources) < self.objective.required_rate

    def _ideal(self, resources: Counts) -> Score:
        """Return a score that no design with these resources can beat."""
        return self.at_best(resources, self._line_capacity(resources))

    def _ladder(self, rung: Counts) -> Iterator[Counts]:
        """Yield rungs from this one up, each with a machine or worker more where capacity is least."""
        places = len(self.seconds_per_product)
        most = self.space.most_resources[:places] + rung[places:]
        ample = _AMPLE * min(self.objective.required_rate, self._line_capacity(most))
        while True:
            yield rung
            tight = [
                place
                for place in range(places)
                if rung[place] < most[place] and self._capacity(rung, place) < ample
            ]
            if not tight:
                return
            _, tightest = min((self._capacity(rung, place), place) for place in tight)
            rung = stepped(rung, tightest, 1)

    def _capacity(self, resources: Counts, place: int) -> float:
        """Return an upper bound: upgrades together take off no more than the sum of what each does."""
        fitted = compress(self.reliefs, resources[len(self.seconds_per_product) :])
        seconds = self.seconds_per_product[place] - sum(relief[place] for relief in fitted)
        return resources[place] / max(seconds, 1e-6)

    def _line_capacity(self, resources: Counts) -> float:
        return min(self._capacity(resources, place) for place in range(len(self.seconds_per_product)))
