"""A scenario, checked and made ready for a search."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ...domain.answers import Cost
from ...domain.description import Description
from ...domain.design import Design
from ...domain.errors import ScenarioError, suggestion
from ...domain.scenario import CONFIDENCE, Scenario
from ...remote.connection import Connection
from ...search.budget import Pace
from ...search.machines import MachineChoice
from ...search.moves import changes_between
from ...search.objectives import OBJECTIVES, Name, Objective
from ...search.protocol import Run, Score
from ...search.space import Machines
from .bounds import bounds_broken, space_of
from .plants import plant_noise
from .scoring import price, score_of

_MOST_CONFIDENCE, _MOST_PLANTS_MET = 0.999, 0.99
_UNSEEN = 1_000_003  # added to the seed, for random numbers that no search has met
_FASTEST = 1e6  # products a second; the service's limit


class Problem:
    """`facts` describes the line with the largest crew and the most machines that the search may choose.

    `pace` suits the machines that are likely to win. `present` names its crew and machines wherever the
    search's designs do. The thesis's methods choose no machines, and keep the thesis's bounds.
    """

    def __init__(
        self, connection: Connection, scenario: Scenario, engine: str, is_hybrid: bool = True
    ) -> None:
        self.connection, self.engine = connection, engine
        name = _objective_of(scenario)
        self.lacks_price = is_hybrid and name == "cost" and not scenario.has_shortfall_price
        name = "meet-rate" if self.lacks_price else name
        if name == "max-rate" and "required_rate" not in scenario.costs:
            scenario = scenario.replace(required_rate=0)
        if name != "cost" and not scenario.has_shortfall_price:
            scenario = scenario.replace(penalty=0)
        self.scenario, required = scenario, scenario.require_costs()["required_rate"]
        info = connection.info()
        if engine not in info["engines"]:
            raise ScenarioError(f'"{engine}" is not an engine: {suggestion(engine, info["engines"])}')
        # The present design is priced only after the search, which is too late to find a fault in it.
        today = connection.describe(scenario, scenario.design)
        crew, self.is_uncertain = today.line["operators"], bool(today.document.get("is_uncertain"))
        confidence = _confidence_of(scenario, self.is_uncertain)
        self.confidence = confidence if name == "meet-rate" else CONFIDENCE
        self.objective = Objective(name, required, self.confidence)
        self.limits = info["limits"]
        self.space = space = space_of(scenario, self.limits, is_hybrid)
        if "max_operators" in scenario.search and not scenario.costs.get("operator") and name != "max-rate":
            raise ScenarioError(
                "to choose the number of operators, give each one's annual cost with --operator-cost"
            )
        self.present = (present := scenario.design) and replace(
            present,
            operators=(present.operators or crew) if space.operators else None,
            machines=space.layout.machines if space.machines else None,
        )

        self._describe = cache(self._described)
        self.facts = self._describe(self.space.most_machines)
        self.seed = self.facts.run.seed
        self.unseen_seed = (self.seed + _UNSEEN) % 2**63
        self.choice = None
        if self.space.fewest_machines != self.space.most_machines:
            seconds = [station.seconds_per_product for station in self.facts.stations]
            self.choice = MachineChoice(
                self.space, self.objective, seconds, cache(self._at_best), self.pace_with
            )
        likely = self.choice.promising[0] if self.choice else None
        self._plant_noise: float | None = None
        if self.is_uncertain:
            tried = space.with_machines(likely) if likely else space
            self._plant_noise = plant_noise(connection, scenario, tried, self.pace_with(likely), self.seed)
        self.pace = self.pace_with(likely)

    def pace_with(self, machines: Machines | None) -> Pace:
        """A product counts as the same work whatever the machines, so that a budget keeps its meaning."""
        most = Pace.of(self.facts)
        own = Pace.of(self._describe(machines or self.space.most_machines))
        return replace(
            most, rate=own.rate, length=own.length, warmup=own.warmup, plant_noise=self._plant_noise
        )

    def pace_for(self, designs: Sequence[Design]) -> Pace:
        """With time for these designs' buffers to settle."""
        pace = self.pace_with(designs[0].machines)
        facts = [self.connection.describe(self.scenario, design) for design in designs]
        needs = [own.suggested_run for own in facts if not own.reason]
        length = max([pace.length, *(own.length for own in needs)])
        warmup = max([pace.warmup, *(own.warmup for own in needs)])
        return replace(pace, length=length, warmup=warmup)

    def run_for(self, designs: Sequence[Design], products: float, plants: float = 0) -> Run:
        """On random numbers that no search has met."""
        return self.pace_for(designs).run_of(products, self.unseen_seed, plants=plants)

    @property
    def share(self) -> float | None:
        """Of the possible plants, that must meet the rate."""
        return self.confidence if self.is_uncertain and self.objective.name == "meet-rate" else None

    def allows(self, priced: Cost) -> bool:
        """Whether the design can run, and keeps to the bounds."""
        return priced.feasible and not bounds_broken(self.space, priced.design)

    def meets_rate(self, priced: Cost) -> bool:
        return (priced.confidence_rate_met or 0) >= self.confidence

    def changes(self, design: Design) -> tuple[int, ...]:
        """From the present design, to be compared with another's."""
        return changes_between(design, self.present) if self.present else ()

    def _described(self, machines: Machines) -> Description:
        """Of a small design with pallets enough, since the bounds say nothing of the size that will win."""
        space = self.space
        crew = space.operators[1] if space.operators else None
        stations = len(space.buffers)
        pallets = 0 if space.layout.is_open else sum(machines) or sum(space.layout.machines)
        return self.connection.describe(
            self.scenario, Design([0] * stations, pallets, crew, machines or None)
        )

    def _at_best(self, machines: Machines, rate: float) -> Score:
        smallest = self.space.nearest([0] * len(machines), 1, 1, machines)
        smallest = replace(smallest, pallets=min(smallest.pallets, 1))  # min_pallets may not fit it
        return score_of(self.connection.cost(self.scenario, smallest, production_rate=min(rate, _FASTEST)))

    def scenario_run(self) -> Run:
        """The scenario's own, but with the thesis's single replication unless it asks for more."""
        return Run(**self.facts.run.to_dict() | {"replications": self.scenario.run.get("replications", 1)})

    def price(self, designs: Sequence[Design], run: Run) -> list[Cost]:
        return price(self.connection, self.scenario, self.engine, designs, run)

    def scores(self, designs: Sequence[Design], run: Run) -> list[Score]:
        return [score_of(own, run.shift, run.share) for own in self.price(designs, run)]


def _objective_of(scenario: Scenario) -> Name:
    name: Name = scenario.search.get("objective", "cost")
    if name not in OBJECTIVES:
        raise ScenarioError(
            f'{scenario.locate("search.objective")}: "{name}": {suggestion(name, OBJECTIVES)}'
        )
    if name == "max-rate" and "max_spaces" not in scenario.search:
        raise ScenarioError("the max-rate objective needs the number of spaces: give --max-spaces")
    return name


def _confidence_of(scenario: Scenario, is_uncertain: bool) -> float:
    confidence: float = scenario.search.get("confidence", CONFIDENCE)
    most = _MOST_PLANTS_MET if is_uncertain else _MOST_CONFIDENCE
    if not 0.5 <= confidence <= most:
        raise ScenarioError(
            f"{scenario.locate('search.confidence')}: must be from 50% to {100 * most:g}%"
            f"{' when the data are uncertain' * is_uncertain}, not {100 * confidence:g}%"
        )
    return confidence
