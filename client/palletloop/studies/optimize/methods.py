"""Each algorithm's set-up, and what it hands to the final measurement."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from ...domain.design import Design
from ...domain.errors import ScenarioError
from ...domain.notes import Note
from ...domain.optimization import Generation
from ...domain.runs import Run, Sizing
from ...domain.wording import note
from ...search.buying import EFFORT_OF_BUYING, BriefSearch, BuyingSearch, is_buying
from ...search.genetic import GeneticSearch
from ...search.grid import Grid, OnGrid
from ...search.hybrid import HybridSearch, ThriftySearch
from ...search.moves import even_rungs, near_end
from ...search.protocol import Budget, Question, Search, Seeds, Steps
from ...search.resources import ResourceChoice
from ...search.robust import RobustSearch
from ...search.space import Space
from .budgets import OTHER_BUDGETS_SHARE, USUAL_BUDGETS, designs_by_budget
from .other_teams import OTHER_TEAMS_SHARE, one_person_away
from .problem import Problem
from .settings import SearchSettings

_SALABIM_EFFORT = 0.002  # it is thousands of times slower
_GENETIC_SAMPLES = 32
_ROUGH_EFFORT = 0.005
_BRIEF_EFFORT = 0.1
_MEASURING_SHARE = 0.07
_STAND_IN_SHARE = 0.01  # of a search's budget, for its measurement
_ROUGH_MEASURING_SHARE = 0.15  # a short search leaves more for the measurement to tell


class Method(ABC):
    """A search that is ready to be driven, with its budget."""

    search: Search

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        self.problem, self.settings = problem, settings
        search_seed = problem.seed if settings.search_seed is None else settings.search_seed
        self._seeds = Seeds(problem.seed, search_seed)
        usual_effort = _SALABIM_EFFORT if settings.engine == "salabim" else 1
        effort = settings.effort or (math.inf if settings.time_limit else usual_effort)
        self.budget = Budget(problem.sizing, effort * problem.sizing.usual_budget())
        self.with_other_teams: list[Design] = []  # the best with one person more or fewer than the leader
        self.for_budgets: dict[float, Design] = {}  # the best within each of a range of budgets

    def finalists(self) -> list[Design]:
        """Return the designs that deserve the final measurement, the winner first."""
        return [self.search.history[-1].design]

    def exact_design(self) -> Design | None:
        """Return the best design for exact data, if a search with uncertain data looked for that too."""
        return None

    def search_other_teams(self, drive: Callable[[Search, Budget], None]) -> None:
        """Fill `with_other_teams`, once the search has ended. `drive` runs a further search."""
        return

    @property
    def other_budgets_share(self) -> float:
        """Return the effort that `search_other_budgets` takes, as a share of the search's."""
        return 0

    def search_other_budgets(
        self, drive: Callable[[Search, Budget], None], on_done: Callable[[float], None]
    ) -> None:
        """Fill `for_budgets`, once the search has ended. `on_done` is told the share that is done."""
        return

    @abstractmethod
    def measuring_products(self, interrupted: bool) -> float:
        """Return how many products the winner makes in its final measurement."""

    def notes(self) -> Iterator[Note]:
        """Yield what there is to say of a search that ran to its end."""
        yield from ()

    def _genetic(self, space: Space, run: Run, generations: int, modified: bool) -> GeneticSearch:
        settings, seed = self.settings, self._seeds.search
        return GeneticSearch(
            space, run, seed, modified=modified, population=settings.population, generations=generations
        )


class Genetic(Method):
    """The thesis's GA or mGA, on the scenario's run."""

    search: GeneticSearch

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        super().__init__(problem, settings)
        if (objective := problem.objective.name) != "cost":
            raise ScenarioError(note("aim-needs-hybrid", algorithm=settings.algorithm, objective=objective))
        run = problem.scenario_run()
        if problem.is_uncertain:  # one replication would be one sample
            run = run._replace(replications=max(run.replications, _GENETIC_SAMPLES), control_variate=True)
        self._run = run
        self.search = self._genetic(
            problem.space, run, settings.generations, modified=settings.algorithm == "mga"
        )

    def search_other_teams(self, drive: Callable[[Search, Budget], None]) -> None:
        """Take the best of the designs that were bred."""
        space, costs = self.problem.space, self.search.costs
        for resources in one_person_away(space, self.finalists()[0]):
            if bred := [design for design in costs if space.resources_of(design) == resources]:
                self.with_other_teams.append(min(bred, key=costs.__getitem__))

    def measuring_products(self, interrupted: bool) -> float:
        """Return an amount in proportion to the search, which stays affordable on either engine."""
        runs = max(8, self.settings.population * (self.settings.generations + 1) / 2)
        return runs * self.problem.sizing.products(self._run)

    def notes(self) -> Iterator[Note]:
        if self.problem.is_uncertain:
            yield note("few-samples", algorithm=self.settings.algorithm, samples=self._run.replications)


class Hybrid(Method):
    """Given an `aim`, it looks for a design that meets that rate in place of the demand."""

    def __init__(self, problem: Problem, settings: SearchSettings, aim: float | None = None) -> None:
        super().__init__(problem, settings)
        self._objective, choice = problem.objective, problem.choice
        if aim is not None:
            self._objective = replace(problem.objective, required_rate=aim)
            choice = choice and replace(choice, objective=self._objective)
        # With uncertain data the usual effort is already several times as large.
        self._extra_effort = (
            EFFORT_OF_BUYING if is_buying(problem.space, choice) and not problem.is_uncertain else 1
        )
        self.budget.total *= self._extra_effort
        self._hybrid = self._search_of(problem.grid, self.budget, problem.present, choice)
        self.search = OnGrid(self._hybrid, problem.grid)

    def _search_of(
        self, grid: Grid, budget: Budget, known: Design | None, choice: ResourceChoice | None = None
    ) -> HybridSearch:
        """Return a search of the grid's coarse space, which also starts from the `known` design."""
        problem, space = self.problem, grid.coarse
        near = near_end(space)
        start = self._start(near.with_resources(choice.promising[0]) if choice else near, budget)
        starts = [grid.in_steps(known)] if known else []

        def settling(designs: Sequence[Design]) -> Sizing:
            return problem.settling(grid.in_spaces(designs))

        kind = self._kind_for(space, choice)
        return kind(space, self._objective, budget, start, self._seeds, starts, choice, settling=settling)

    def _kind_for(self, space: Space, choice: ResourceChoice | None) -> type[HybridSearch]:
        """Return the schedule that suits the line and the effort."""
        sizing = self.problem.sizing
        if self.problem.is_uncertain:
            return RobustSearch
        if is_buying(space, choice):
            return BuyingSearch
        # A brief search needs every step to find its layout, and a time limit leaves nothing to save.
        is_brief = self.budget.total < _BRIEF_EFFORT * sizing.usual_budget()
        if sizing.is_plain_ring or space.is_long or is_brief or self.settings.time_limit:
            return HybridSearch
        return ThriftySearch

    def _start(self, space: Space, budget: Budget) -> GeneticSearch:
        problem, settings = self.problem, self.settings
        sizing, run = problem.sizing.if_exact(), problem.scenario_run()
        # The thesis's 13,000 s suit a cycle of 5 s, and a scenario's run may be far too long for a start.
        first = sizing.run_of(8 * 1500, problem.seed)
        if "length" not in problem.scenario.run or sizing.products(run) > sizing.products(first):
            run = Run(first.length, first.warmup, 1, run.seed, lot=first.lot)
        # The mGA only gives a start, so on a small budget it gets fewer generations.
        effort = budget.total / problem.sizing.usual_budget()
        affordable = 0.001 * effort * sizing.usual_budget() / sizing.products(run) / settings.population
        generations = 0 if space.is_long else int(min(settings.generations, affordable))  # even buffers win
        return self._genetic(space, run, generations, modified=True)

    def search_other_teams(self, drive: Callable[[Search, Budget], None]) -> None:
        """Give each size a short search, as buffers that suit the leader's team would make it look dear."""
        problem, leader = self.problem, self.finalists()[0]
        others = one_person_away(problem.space, leader)
        for resources in others:
            grid = replace(problem.grid, space=problem.space.with_resources(resources))
            design = grid.space.within(leader)
            if problem.choice and not problem.choice.is_hopeless(resources):
                share = OTHER_TEAMS_SHARE / max(len(others), 2)
                budget = Budget(problem.sizing_with(leader.machines), share * self.budget.total)
                search = OnGrid(self._search_of(grid, budget, design), grid)
                drive(search, budget)
                design = search.history[-1].design
            self.with_other_teams.append(design)

    @property
    def other_budgets_share(self) -> float:
        if self.problem.space.funds is None or self.problem.objective.name != "cost":
            return 0
        return OTHER_BUDGETS_SHARE

    def search_other_budgets(
        self, drive: Callable[[Search, Budget], None], on_done: Callable[[float], None]
    ) -> None:
        """Give each budget a short search, from the best designs for the others."""
        problem, leader = self.problem, self.finalists()[0]
        found = [leader]

        def best_within(limit: float) -> Design:
            space = problem.space.with_budget(limit)
            grid, choice = (
                replace(problem.grid, space=space),
                problem.choice and replace(problem.choice, space=space),
            )
            share = OTHER_BUDGETS_SHARE / USUAL_BUDGETS
            budget = Budget(problem.sizing_with(leader.machines), share * self.budget.total)
            known = [grid.in_steps(design) for design in (problem.present or leader, *reversed(found))]
            search = OnGrid(
                BriefSearch(grid.coarse, self._objective, budget, None, self._seeds, known, choice), grid
            )
            drive(search, budget)
            found.append(search.history[-1].design)
            on_done(min(1, len(found[1:]) / USUAL_BUDGETS))
            return found[-1]

        self.for_budgets = designs_by_budget(problem.space, leader, best_within)

    def finalists(self) -> list[Design]:
        return self.problem.grid.in_spaces(self._hybrid.finalists) or super().finalists()

    def exact_design(self) -> Design | None:
        if isinstance(self._hybrid, RobustSearch) and self._hybrid.exact_design:
            return self.problem.grid.in_spaces([self._hybrid.exact_design])[0]
        return None

    def measuring_products(self, interrupted: bool) -> float:
        searched = (self.budget.spent if interrupted else self.budget.total) / self._extra_effort
        usual = searched if self.settings.time_limit else max(searched, self.problem.sizing.usual_budget())
        return min(_ROUGH_MEASURING_SHARE * searched, _MEASURING_SHARE * usual)

    def notes(self) -> Iterator[Note]:
        if self.budget.total < _ROUGH_EFFORT * self.problem.sizing.usual_budget():
            yield note("rough-search")


class StandIn(Method):
    """In place of a search that would be wasted, it finds a design that can run, to show the line at work.

    That is the present design as far as the bounds allow it, or else the smallest.
    """

    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        super().__init__(problem, settings)
        self.search, self.history = self, list[Generation]()

    @property
    def progress(self) -> float:
        return len(self.history)

    def steps(self) -> Steps[None]:
        problem, space = self.problem, self.problem.space
        rungs: list[list[Design]] = [[space.within(problem.present)]] if problem.present else []
        for designs in (*rungs, *even_rungs(space), [space.largest()]):
            scores = yield Question(designs, problem.sizing.run_of(0, problem.seed))
            design, best = max(zip(designs, scores, strict=True), key=lambda scored: scored[1].rate)
            if best.feasible:
                break
        mean = fmean(score.cost for score in scores)
        self.history.append(Generation(0, "none", design, best.cost, best.rate, mean))

    def measuring_products(self, interrupted: bool) -> float:
        return _STAND_IN_SHARE * min(self.budget.total, self.problem.sizing.usual_budget())


def method_for(problem: Problem, settings: SearchSettings) -> Method:
    return Hybrid(problem, settings) if settings.is_hybrid else Genetic(problem, settings)
