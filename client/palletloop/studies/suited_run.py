"""Run lengths for studies whose scenario does not set one."""

from dataclasses import replace

from ..domain.description import Description
from ..domain.scenario import Scenario
from ..remote.default_run import plants_of, with_run
from ..search.budget import Pace

_WORK = 4e8  # for a whole study: a second or two
_MOST_WORK = 1e10  # where less would be too short to trust; past this, the service's warning must do


def with_suited_run(scenario: Scenario, facts: Description, variants: int) -> Scenario:
    """The scenario, with a run that shares a fixed amount of work among this many variants."""
    if "length" in scenario.run:
        return scenario if "replications" in scenario.run else with_run(scenario, plants_of(facts))
    least = facts.suggested_run
    pace = replace(Pace.of(facts), length=least.length, warmup=least.warmup)
    shared = pace.run_of(_WORK / variants / pace.work_per_product, facts.run.seed)
    run = shared.options() | plants_of(facts)
    seconds = shared.length * shared.replications / run["replications"]
    longest = _MOST_WORK / variants / pace.work_per_product / pace.rate / run["replications"]
    length = max(seconds, min(least.length, longest))
    warmup = max(least.warmup * min(1, length / least.length), length / 50)
    return with_run(scenario, run | {"length": float(f"{length:.3g}"), "warmup": float(f"{warmup:.2g}")})
