"""A scenario, checked and made ready for a search."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ...domain.answers import Cost
from ...domain.description import Description
from ...domain.design import Design
from ...domain.errors import ScenarioError, suggestion
from ...domain.scenario import Scenario
from ...remote.connection import Connection
from ...search.budget import Pace
from ...search.machines import MachineChoice
from ...search.objectives import OBJECTIVES, Objective
from ...search.protocol import Run, Score
from ...search.space import BadBounds, Machines, Space
from ..description import layout_of
from .machine_choice import machine_bounds

_UNSEEN = 1_000_003  # added to the seed, for random numbers that no search has met
_FASTEST = 1e6  # products a second; the service's limit


class Problem:
    """`facts` describes the line with the largest crew and the most machines that the search may choose.

    `pace` suits the machines that are likely to win.
    """

    def __init__(
        self, connection: Connection, scenario: Scenario, engine: str, chooses_machines: bool = True
    ) -> None:
        self.connection, self.engine = connection, engine
        name = scenario.search.get("objective", "cost")
        if name not in OBJECTIVES:
            raise ScenarioError(
                f'{scenario.locate("search.objective")}: "{name}": {suggestion(name, OBJECTIVES)}'
            )
        if name == "max-rate" and "max_spaces" not in scenario.search:
            raise ScenarioError("the max-rate objective needs the number of spaces: give --max-spaces")
        if name != "cost":  # these need no penalty, and max-rate no required rate
            required = scenario.costs.get("required_rate", 0 if name == "max-rate" else None)
            scenario = scenario.replace(
                required_rate=required, penalty=scenario.costs.get("penalty_per_unit", 0)
            )
        self.scenario, self._scenarios = scenario, dict[Run, Scenario]()
        self.objective = Objective(name, scenario.require_costs()["required_rate"])
        try:
            self.space = Space.of(
                scenario.search, scenario.station_names, scenario.buffers, layout_of(scenario)
            )
        except BadBounds as error:
            raise ScenarioError(f"{scenario.locate(f'search.{error.key}')}: {error}") from None
        if self.space.operators and not scenario.costs.get("operator") and name != "max-rate":
            raise ScenarioError(
                "to choose the number of operators, give each one's annual cost with --operator-cost"
            )
        # The present design is priced only after the search, which is too late to find a fault in it.
        self.present = scenario.design
        connection.describe(scenario, self.present)
        self.space = replace(self.space, machines=machine_bounds(scenario, chooses_machines))
        self._check_limits()
        if self.present and (crew := self.present.operators) and not self.space.operators:  # it stays
            self.space = replace(self.space, operators=(crew, crew))
        if self.present and self.space.machines:
            self.present = replace(self.present, machines=self.space.layout.machines)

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
        self.pace = self.pace_with(self.choice.promising[0] if self.choice else None)

    def pace_with(self, machines: Machines | None) -> Pace:
        """A product counts as the same work whatever the machines, so that a budget keeps its meaning."""
        most = Pace.of(self.facts)
        own = Pace.of(self._describe(machines or self.space.most_machines))
        return replace(most, rate=own.rate, length=own.length, warmup=own.warmup)

    def _described(self, machines: Machines) -> Description:
        design = replace(self.space.largest(), machines=machines or None)
        return self.connection.describe(self.scenario, design)

    def _at_best(self, machines: Machines, rate: float) -> Score:
        smallest = self.space.nearest([0] * len(machines), 1, 1, machines)
        smallest = replace(smallest, pallets=min(smallest.pallets, 1))  # min_pallets may not fit it
        return score_of(self.connection.cost(self.scenario, smallest, production_rate=min(rate, _FASTEST)), 0)

    def _check_limits(self) -> None:
        info, space = self.connection.info(), self.space
        if self.engine not in info["engines"]:
            raise ScenarioError(
                f'"{self.engine}" is not an engine: {suggestion(self.engine, info["engines"])}'
            )
        limits = info["limits"]
        for key, value, most in [
            ("max_buffer", max(high for _, high in space.buffers), limits["buffer"]),
            ("max_pallets", space.pallets[1], limits["pallets"]),
            ("max_operators", (space.operators or (1, 1))[1], limits["stations"]),
        ]:
            if value > most:
                raise ScenarioError(
                    f"{self.scenario.locate(f'search.{key}')}: must be at most {most:,}, not {value:,}"
                )
        if space.pallets[0] > space.layout.positions(space.largest()):
            raise ScenarioError(
                f"{self.scenario.locate('search.min_pallets')}: no ring within the bounds holds so many"
            )

    def scenario_run(self) -> Run:
        """The scenario's own, but with the thesis's single replication unless it asks for more."""
        return Run(**self.facts.run.to_dict() | {"replications": self.scenario.run.get("replications", 1)})

    def price(self, designs: Sequence[Design], run: Run) -> list[Cost]:
        if run not in self._scenarios:
            # Asking that much less of each design prices it as if its rate were that much higher.
            required = max(0, self.objective.required_rate - run.shift)
            self._scenarios[run] = self.scenario.replace(required_rate=required, **run.options())
        return self.connection.cost_batch(self._scenarios[run], designs, engine=self.engine)


def score_of(priced: Cost, shift: float) -> Score:
    cost, rate, total = priced.cost, priced.production_rate, priced.total
    equipment, mean = cost.total - cost.penalty, rate.mean + shift
    if rate.low is None or rate.high is None or total.low is None or total.high is None:
        return Score(cost.total, cost.total, cost.total, equipment, mean, mean, mean, priced.feasible)
    return Score(cost.total, total.low, total.high, equipment, mean, rate.low + shift, rate.high + shift)
