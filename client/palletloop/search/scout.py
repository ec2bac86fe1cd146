"""A round of the hybrid that chooses what to buy: which upgrades, machines and people, and how much conveyor.

One upgrade is often worth nothing until another has moved the bottleneck, and under a budget each takes the
money of others. So the round works down from buying everything as well as up, and swaps purchases.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, filterfalse, islice, product

from ..domain.decisions import Counts
from ..domain.design import Design
from . import moves, spending
from .protocol import Steps
from .resources import ResourceChoice
from .spending import Path
from .trials import Trials

_DESIGNS_A_CHOICE = 30  # that the round scores for each thing on offer and each set in its beam, roughly
_FEWEST_CHOICES = 4
_REFINED, _KEPT = 3, 4  # sets for each one in the beam
_STRIDES = 4  # along the path, at most
_DROPPED_TOGETHER = 8  # one purchase in so many goes at each step down from everything
_WIDE_SETS = 4  # for each thing on offer and each set in the beam, at most


class Scout:
    """Tries the neighbours of the `beam` best sets of resources, until those sets stay the same."""

    def __init__(self, trials: Trials, choice: ResourceChoice, beam: int) -> None:
        self._trials, self._space, self._choice, self._beam = trials, trials.space, choice, beam
        self._free = [place for place, (low, high) in enumerate(self._space.resource_ranges) if low < high]
        self._paths: dict[Counts, Path] = {}
        self._tried: set[Counts] = set()

    @property
    def designs(self) -> int:
        """Return how many designs this round can afford."""
        return _DESIGNS_A_CHOICE * self._beam * max(len(self._free), _FEWEST_CHOICES)

    def steps(self, has_allowance: Callable[[], bool], on_step: Callable[[], None]) -> Steps[None]:
        """Score sets until the allowance is spent, or none near the best is left."""
        if not (leaders := self._leaders()):
            return
        first = next(iter(leaders))
        yield from self._refine(first)
        pruned = yield from self._prune(self._paths[first].centre)
        yield from self._try([pruned, *self._choice.promising[: self._beam]], self._paths[first])
        expanded, widened = set[Counts](), set[Counts]()
        while has_allowance():
            on_step()
            ranked = list(self._leaders())
            rough = [near for near in ranked[: _REFINED * self._beam] if near not in self._paths]
            if ranked[0] in rough:
                yield from self._refine(ranked[0])
            elif (
                ranked[0] not in expanded
            ):  # the leader's layout is better than its neighbours were tried with
                expanded.add(ranked[0])
                yield from self._try(self._neighbours(ranked[0], reach=1), self._paths[ranked[0]])
            elif rough:
                yield from self._refine(rough[0])
            elif centre := next(filterfalse(expanded.__contains__, ranked[: self._beam]), None):
                expanded.add(centre)
                yield from self._try(self._untried(centre, reach=1), self._paths[centre])
            elif ranked[0] not in widened:
                widened.add(ranked[0])
                most = _WIDE_SETS * self._beam * len(self._free)
                yield from self._try(islice(self._untried(ranked[0], reach=2), most), self._paths[ranked[0]])
            else:
                break
        on_step()

    def kept(self) -> list[list[Design]]:
        """Return the ranked designs of each set that goes on to the next round."""
        return list(self._trials.standings.by_resources().values())[: _KEPT * self._beam]

    def _leaders(self) -> dict[Counts, Design]:
        """Return the best design of each set, the best set first."""
        sets = self._trials.standings.by_resources().values()
        return {self._space.resources_of(ranked[0]): ranked[0] for ranked in sets}

    def _refine(self, resources: Counts) -> Steps[None]:
        """Improve a set's best layout, and learn where its next spaces should go or come from."""
        trials, space, centre = (
            self._trials,
            self._space.with_resources(resources),
            self._leaders()[resources],
        )
        probes = moves.probes(space, centre)
        yield from trials.score(probes.values())
        scores = trials.standings.scores
        changes = {key: scores[probe].rate - scores[centre].rate for key, probe in probes.items()}
        path = Path(space, centre, changes)
        yield from trials.score(path.nearby())
        best = self._leaders()[resources]
        yield from trials.score([*spending.other_loads(space, best), *moves.other_setups(space, best)])
        self._paths[resources] = Path(space, self._leaders()[resources], changes)

    def _try(self, sets: Iterable[Counts], path: Path) -> Steps[None]:
        """Give each set as much of the path as it can afford, then more or less for as long as that gains."""
        trials, objective = self._trials, self._trials.objective
        places = {
            resources: path.start_for(resources) for resources in sets if self._space.affords(resources)
        }
        self._tried.update(places)
        designs = {resources: path.design(resources, place) for resources, place in places.items()}
        yield from trials.score(designs.values())
        scores, strides = trials.standings.scores, {}
        for resources, design in designs.items():
            is_enough = objective.name != "max-rate" and scores[design].rate >= objective.required_rate
            strides[resources] = -path.stride if is_enough else path.stride
        for _ in range(_STRIDES):
            further = {}
            for resources, stride in strides.items():
                places[resources] = min(places[resources] + stride, path.end_for(resources))
                further[resources] = path.design(resources, places[resources])
            yield from trials.score(further.values())
            strides = {
                resources: strides[resources]
                for resources, design in further.items()
                if self._rank(design) < self._rank(designs[resources])
            }
            designs |= further

    def _prune(self, layout: Design) -> Steps[Counts]:
        """Return everything, less the purchases that do least for their price, until it fits the budget."""
        space, resources, fewest = self._space, self._choice.everything, self._space.fewest_resources
        while not space.affords(resources):
            whole = space.equipped(layout, resources)
            less = {
                place: space.equipped(layout, moves.stepped(resources, place, -1))
                for place in self._free
                if resources[place] > fewest[place]
            }
            freed = {place: space.investment(whole) - space.investment(less[place]) for place in less}
            less = {place: design for place, design in less.items() if freed[place] > 0}
            yield from self._trials.score([whole, *less.values()])
            losses = {place: (self._loss(less[place]) - self._loss(whole)) / freed[place] for place in less}
            for place in sorted(losses, key=losses.__getitem__)[: max(1, len(less) // _DROPPED_TOGETHER)]:
                resources = moves.stepped(resources, place, -1)
        return resources

    def _untried(self, centre: Counts, reach: int) -> Iterator[Counts]:
        return filterfalse(self._tried.__contains__, self._neighbours(centre, reach))

    def _neighbours(self, centre: Counts, reach: int) -> Iterator[Counts]:
        """Yield the affordable sets with up to so many things added and dropped, the nearest first."""
        ranges = self._space.resource_ranges
        takers = [place for place in self._free if centre[place] < ranges[place][1]]
        givers = [place for place in self._free if centre[place] > ranges[place][0]]
        for more, fewer in sorted(product(range(reach + 1), repeat=2), key=sum)[1:]:
            for added, dropped in product(combinations(takers, more), combinations(givers, fewer)):
                resources = tuple(
                    count + (place in added) - (place in dropped) for place, count in enumerate(centre)
                )
                if set(added).isdisjoint(dropped) and self._space.affords(resources):
                    yield resources

    def _rank(self, design: Design) -> tuple[float, ...]:
        return self._trials.objective.rank(design, self._trials.standings.scores[design])

    def _loss(self, design: Design) -> float:
        score = self._trials.standings.scores[design]
        return score.cost if self._trials.objective.name == "cost" else -score.rate
