"""Each algorithm's set-up, and what it hands to the final measurement."""

import math
from abc import ABC, abstractmethod
from functools import partial
from typing import ClassVar

from ...domain.design import Design
from ...domain.errors import ScenarioError, suggestion
from ...search.budget import Budget
from ...search.genetic import GeneticSearch
from ...search.hybrid import HybridSearch
from ...search.moves import near_end
from ...search.protocol import Run, Search, Seeds
from ...search.robust import RobustSearch
from ...search.space import Space
from .problem import Problem
from .settings import SearchSettings

_SALABIM_EFFORT = 0.002  # it is thousands of times slower
_GENETIC_PLANTS = 32
_ROUGH_EFFORT = 0.005
_MEASURING_SHARE = 0.07
_ROUGH_MEASURING_SHARE = 0.15  # a short search leaves more for the measurement to tell


class Method(ABC):
    """A search that is ready to be driven, with its budget."""

    chooses_machines: ClassVar[bool]
    takes_effort: ClassVar[bool]  # and a time limit
    may_keep_present: ClassVar[bool]  # if that design measures clearly cheaper than the winner
    remedy: ClassVar[str]  # when no design that it found can run
    search: Search

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        self.problem, self.settings = problem, settings
        self._seeds = Seeds(
            problem.seed, problem.seed if settings.search_seed is None else settings.search_seed
        )
        usual_effort = _SALABIM_EFFORT if settings.engine == "salabim" else 1
        effort = settings.effort or (math.inf if settings.time_limit else usual_effort)
        self.budget = Budget(problem.pace, effort * problem.pace.usual_budget())

    def finalists(self) -> list[Design]:
        """The winner first."""
        return [self.search.history[-1].design]

    def exact_design(self) -> Design | None:
        """With uncertain data, the best design for exact data, if the search looked for that too."""
        return None

    @abstractmethod
    def measuring_products(self, interrupted: bool) -> float:
        """The length of the winner's final measurement."""

    def notes(self) -> list[str]:
        """On a search that ran to its end."""
        return []

    def _genetic(self, space: Space, run: Run, generations: int, modified: bool) -> GeneticSearch:
        problem, settings = self.problem, self.settings
        seed = self._seeds.search
        space = space.with_machines(problem.choice.promising[0]) if problem.choice else space
        return GeneticSearch(
            space, run, seed, modified=modified, population=settings.population, generations=generations
        )


class Genetic(Method):
    """The thesis's GA, on the scenario's own run."""

    chooses_machines = takes_effort = may_keep_present = False
    remedy = "lower max_pallets or raise its population"
    _is_modified = False

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        super().__init__(problem, settings)
        if (objective := problem.objective.name) != "cost":
            raise ScenarioError(f"{settings.algorithm} minimises cost alone: use hybrid for {objective}")
        run = problem.scenario_run()
        if problem.is_uncertain:  # one replication would be one plant
            run = run._replace(replications=max(run.replications, _GENETIC_PLANTS), control_variate=True)
        self._run = run
        self.search = self._genetic(problem.space, run, settings.generations, self._is_modified)

    def measuring_products(self, interrupted: bool) -> float:
        """In proportion to the search, so that it stays affordable on either engine."""
        runs = max(8, self.settings.population * (self.settings.generations + 1) / 2)
        return runs * self.problem.pace.products(self._run)

    def notes(self) -> list[str]:
        if not self.problem.is_uncertain:
            return []
        return [
            f"{self.settings.algorithm} scored each design on short runs of only {self._run.replications} "
            "possible plants. hybrid tries many more, and sets its answer beside the best for exact data."
        ]


class ModifiedGenetic(Genetic):
    _is_modified = True


class Hybrid(Method):
    chooses_machines = takes_effort = may_keep_present = True
    remedy = "lower min_pallets"
    search: HybridSearch

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        super().__init__(problem, settings)
        pace, run = problem.pace.if_exact(), problem.scenario_run()
        # The thesis's 13,000 s suit a cycle of 5 s, and a scenario's own run may be far too long for a start.
        first = pace.run_of(8 * 1500, problem.seed)
        if "length" not in problem.scenario.run or pace.products(run) > pace.products(first):
            run = Run(first.length, first.warmup, 1, run.seed)
        # The mGA only gives a start, so on a small budget it gets fewer generations.
        effort = self.budget.total / problem.pace.usual_budget()
        affordable = 0.001 * effort * pace.usual_budget() / pace.products(run) / settings.population
        generations = int(min(settings.generations, affordable))
        start = self._genetic(near_end(problem.space), run, generations, modified=True)
        known = [problem.space.within(problem.present)] if problem.present else []
        kind = partial(RobustSearch, pace_for=problem.pace_for) if problem.is_uncertain else HybridSearch
        self.search = kind(
            problem.space, problem.objective, self.budget, start, self._seeds, known, problem.choice
        )

    def finalists(self) -> list[Design]:
        return self.search.finalists or super().finalists()

    def exact_design(self) -> Design | None:
        return self.search.exact_design if isinstance(self.search, RobustSearch) else None

    def measuring_products(self, interrupted: bool) -> float:
        searched = self.budget.spent if interrupted else self.budget.total
        usual = searched if self.settings.time_limit else max(searched, self.problem.pace.usual_budget())
        return min(_ROUGH_MEASURING_SHARE * searched, _MEASURING_SHARE * usual)

    def notes(self) -> list[str]:
        if self.budget.total < _ROUGH_EFFORT * self.problem.pace.usual_budget():
            return ["The search had little simulation, so its answer is rough: give it more effort or time."]
        return []


METHODS: dict[str, type[Method]] = {"hybrid": Hybrid, "mga": ModifiedGenetic, "ga": Genetic}


def method_for(settings: SearchSettings) -> type[Method]:
    """Refuses settings that the algorithm has no use for."""
    algorithm = settings.algorithm
    if algorithm not in METHODS:
        raise ScenarioError(f'"{algorithm}" is not an algorithm: {suggestion(algorithm, METHODS)}')
    for name in ("effort", "time_limit"):
        if getattr(settings, name) is not None and not METHODS[algorithm].takes_effort:
            raise ScenarioError(f"{name} is for hybrid: set the size of {algorithm} with its generations")
    return METHODS[algorithm]
