"""A scenario, checked and made ready for a search."""

from collections.abc import Sequence
from dataclasses import replace

from ..answers import Cost
from ..design import Design
from ..errors import ScenarioError, suggestion
from ..remote.connection import Connection
from ..scenario import Scenario
from ..search.budget import Pace
from ..search.objectives import OBJECTIVES, Objective
from ..search.protocol import Run
from ..search.space import BadBounds, Space

_UNSEEN = 1_000_003  # added to the seed, for random numbers that no search has met


class Problem:
    def __init__(self, connection: Connection, scenario: Scenario, engine: str) -> None:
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
            self.space = Space.of(scenario.search, scenario.station_names, scenario.buffers)
        except BadBounds as error:
            raise ScenarioError(f"{scenario.locate(f'search.{error.key}')}: {error}") from None
        if self.space.operators and not scenario.costs.get("operator") and name != "max-rate":
            raise ScenarioError(
                "to choose the number of operators, give each one's annual cost with --operator-cost"
            )
        self._check_limits()
        if scenario.design:  # it is priced only after the search, which is too late to find a fault in it
            connection.cost(scenario, production_rate=0, pallets=1)

        # Pricing a given rate simulates nothing, but has the service check the scenario and describe the
        # line.
        crew = self.space.operators[1] if self.space.operators else None
        sample = Design(
            [1] * len(self.space.buffers), 1, crew or (scenario.design.operators if scenario.design else None)
        )
        self.facts = connection.cost(scenario, sample, production_rate=0, engine=engine).document
        self.pace = Pace.of(self.facts)
        self.seed: int = self.facts["run"]["seed"]
        self.unseen_seed = (self.seed + _UNSEEN) % 2**63
        if sample.operators and not self.space.operators:  # the present design's crew stays
            self.space = replace(self.space, operators=(sample.operators, sample.operators))

    def _check_limits(self) -> None:
        limits, space = self.connection.info()["limits"], self.space
        for key, value, most in [
            ("max_buffer", max(high for _, high in space.buffers), limits["buffer"]),
            ("max_pallets", space.pallets[1], limits["pallets"]),
            ("max_operators", (space.operators or (1, 1))[1], limits["stations"]),
        ]:
            if value > most:
                raise ScenarioError(
                    f"{self.scenario.locate(f'search.{key}')}: must be at most {most:,}, not {value:,}"
                )
        if space.pallets[0] > space.nearest([high for _, high in space.buffers], 1, None).spaces + len(
            space.buffers
        ):
            raise ScenarioError(
                f"{self.scenario.locate('search.min_pallets')}: no ring within the bounds holds so many"
            )

    def scenario_run(self) -> Run:
        """The scenario's own, but with the thesis's single replication unless it asks for more."""
        return Run(**self.facts["run"] | {"replications": self.scenario.run.get("replications", 1)})

    def price(self, designs: Sequence[Design], run: Run) -> list[Cost]:
        if run not in self._scenarios:
            # Asking that much less of each design prices it as if its rate were that much higher.
            required = max(0, self.objective.required_rate - run.shift)
            self._scenarios[run] = self.scenario.replace(required_rate=required, **run.options())
        return self.connection.cost_batch(self._scenarios[run], designs, engine=self.engine)
