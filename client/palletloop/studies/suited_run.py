"""Run lengths for studies whose scenario does not set one."""

from ..design import Design
from ..remote.connection import Connection
from ..scenario import Scenario
from ..search.budget import Pace

_WORK = 4e8  # for a whole study: a second or two


def with_suited_run(connection: Connection, scenario: Scenario, design: Design, variants: int) -> Scenario:
    """The scenario, with a run that shares a fixed amount of work among this many variants."""
    if "length" in scenario.run:
        return scenario
    unpriced = scenario.replace(required_rate=0, penalty=0)
    facts = connection.cost(
        unpriced, Design([1] * len(design.buffers), 1, design.operators), production_rate=0
    ).document
    pace = Pace.of(facts)
    run = pace.run_of(_WORK / variants / pace.work_per_product, facts["run"]["seed"]).options()
    if scenario.run.get("replications", 4) < 4:
        run["control_variate"] = False
    return scenario.replace(**run | scenario.run)
