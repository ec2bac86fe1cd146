"""Run lengths for studies whose scenario does not set one."""

from ..domain.description import Description
from ..domain.scenario import Scenario
from ..search.budget import Pace

_WORK = 4e8  # for a whole study: a second or two


def with_suited_run(scenario: Scenario, facts: Description, variants: int) -> Scenario:
    """The scenario, with a run that shares a fixed amount of work among this many variants."""
    if "length" in scenario.run:
        return scenario
    pace = Pace.of(facts)
    run = pace.run_of(_WORK / variants / pace.work_per_product, facts.run.seed).options()
    if scenario.run.get("replications", 4) < 4:
        run["control_variate"] = False
    return scenario.replace(**run | scenario.run)
