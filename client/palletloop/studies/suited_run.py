"""Run lengths for studies whose scenario does not set one."""

from ..domain.design import Design
from ..domain.scenario import Scenario
from ..remote.connection import Connection
from ..search.budget import Pace
from .description import describe

_WORK = 4e8  # for a whole study: a second or two


def with_suited_run(connection: Connection, scenario: Scenario, design: Design, variants: int) -> Scenario:
    """The scenario, with a run that shares a fixed amount of work among this many variants.

    The scenario and the design are checked on the way, so that a fault is named where it was written.
    """
    facts = describe(connection, scenario, design)
    if "length" in scenario.run:
        return scenario
    pace = Pace.of(facts)
    run = pace.run_of(_WORK / variants / pace.work_per_product, facts["run"]["seed"]).options()
    if scenario.run.get("replications", 4) < 4:
        run["control_variate"] = False
    return scenario.replace(**run | scenario.run)
