"""The SDK's calls that only answer a question. Each first holds the model against the plant."""

import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar, Unpack

from .domain.answers import Cost, Simulation
from .domain.design import Design
from .domain.documents import Document
from .domain.options import Options
from .domain.scenario import Scenario
from .domain.statistics import Comparison, Diagnosis, PublishedComparison, Sample
from .domain.studies import Findings, FrontierPoint, Improvement, Sweep
from .domain.upgrades import UpgradeValue
from .inputs.arguments import with_plain_arguments
from .inputs.scenario import DesignLike, ScenarioLike, design_for, load_scenario
from .remote.connection import Connection
from .studies import statistics
from .studies.advice import advise
from .studies.optimize.settings import SearchSettings
from .studies.plant import held_against_plant, plant_alarm
from .studies.sweep import sweep
from .studies.upgrades import upgrades

_Item = TypeVar("_Item")


@with_plain_arguments
class StudyCalls(Connection):
    """The part of `Client` that simulates, prices and studies a line."""

    def _held(self, scenario: ScenarioLike, overrides: Options) -> Scenario:
        return held_against_plant(self, load_scenario(scenario, **overrides))

    def simulate(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        engine: str | None = None,
        trace: bool | float | Document = False,
        **options: Unpack[Options],
    ) -> Simulation:
        return super().simulate(self._held(scenario, options), design, engine=engine, trace=trace)

    def cost(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        production_rate: float | str | None = None,
        engine: str | None = None,
        **options: Unpack[Options],
    ) -> Cost:
        if production_rate is None:
            return super().cost(self._held(scenario, options), design, engine=engine)
        return super().cost(scenario, design, production_rate=production_rate, engine=engine, **options)

    def cost_batch(
        self,
        scenario: ScenarioLike,
        designs: Iterable[DesignLike],
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Findings[Cost]:
        return super().cost_batch(self._held(scenario, options), designs, engine=engine)

    simulate.__doc__, cost.__doc__ = Connection.simulate.__doc__, Connection.cost.__doc__
    cost_batch.__doc__ = Connection.cost_batch.__doc__

    def diagnose(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        precision: float | None = None,
        batches: int | None = None,
        batch_length: float | None = None,
        grow: bool = True,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Diagnosis:
        """Return how long the design must be simulated.

        `precision` is the wanted half-width as a fraction of the rate, 0.01 by default.
        """
        plan = {"precision": precision, "batches": batches, "batch_length": batch_length, "grow": grow}
        scenario = self._held(scenario, options)
        whole = design_for(scenario, design) if design else None
        return statistics.diagnose(self, scenario, whole, engine, **plan)

    def compare(
        self,
        scenario: ScenarioLike,
        designs: Iterable[DesignLike],
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Comparison:
        """Return each design's difference from the first, paired on common random numbers."""
        scenario = self._held(scenario, options)
        typed = [design_for(scenario, Design.of(design)) for design in designs]
        return statistics.compare(self, scenario, typed, engine)

    def compare_published(self, sample: Sample | Sequence[float], published: Sample) -> PublishedComparison:
        """Compare our replications' rates, or their summary, with a published mean and deviation."""
        return statistics.compare_published(
            self, sample if isinstance(sample, Sample) else Sample.of(sample), published
        )

    def advise(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Findings[Improvement]:
        """Return small changes to the line, the largest gain in rate first.

        They are a pallet more or fewer, one more technician or machine, 5% off a cycle, and half a station's
        stops, changeover time, scrap or rework.
        """
        scenario = self._held(scenario, options)
        return _judged(advise(self, scenario, design_for(scenario, design), engine))

    def upgrades(
        self,
        scenario: ScenarioLike,
        design: DesignLike | None = None,
        *,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Findings[UpgradeValue]:
        """Return what each upgrade alone is worth to a design, by default the present one."""
        scenario = self._held(scenario, options)
        return _judged(upgrades(self, scenario, design_for(scenario, design), engine))

    def sweep(
        self,
        scenario: ScenarioLike,
        vary: str,
        values: str | Iterable[Any] | None = None,
        *,
        station: str | int | None = None,
        engine: str = "compiled",
        **options: Unpack[Options],
    ) -> Sweep:
        """Return rate and cost as an option like `pallets`, or a `station`'s value, goes through `values`."""
        scenario = self._held(scenario, options)
        return sweep(self, scenario, vary, values, None if station is None else str(station), engine)

    def frontier(
        self,
        scenario: ScenarioLike,
        rates: Iterable[float | str] | None = None,
        *,
        points: int = 8,
        effort: float | None = None,
        engine: str = "compiled",
        on_progress: Callable[[float], None] = lambda _: None,
        stop: threading.Event | None = None,
        **options: Unpack[Options],
    ) -> Findings[FrontierPoint]:
        """Return the cheapest equipment for each of `rates`, or for `points` rates that span the bounds.

        Once any thread sets `stop`, it raises SearchStopped.
        """
        from .studies.frontier import frontier

        settings, scenario = SearchSettings(engine=engine, effort=effort), self._held(scenario, options)
        return _judged(frontier(self._until_closed(), scenario, rates, points, settings, on_progress, stop))


def _judged(advice: Findings[_Item]) -> Findings[_Item]:
    """Return the advice, with an obstacle if its model misses the plant."""
    if alarm := plant_alarm(advice.all_notes):
        advice.obstacle = advice.obstacle or alarm.message
    return advice
