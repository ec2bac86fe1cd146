"""What a report shows beside an answer: its design at work, and what would help it most."""

from functools import partial

from ..domain.answers import Simulation
from ..domain.errors import RequestRefused
from ..domain.optimization import Optimization
from ..domain.record import Answer
from ..domain.scenario import Scenario
from ..domain.studies import Improvement
from ..remote.connection import Connection
from .advice import advise
from .confirmation import confirmed

_ENGINE = "compiled"  # both give the same figures, and this is the fast one


def at_work(
    connection: Connection, scenario: Scenario, answer: Answer
) -> tuple[Simulation, tuple[Improvement, ...]]:
    run = (answer.simulation if isinstance(answer, Optimization) else answer).run
    simulate = partial(connection.simulate, scenario, answer.design, engine=_ENGINE, **run.to_dict())
    try:
        simulation = simulate(trace=True)
    except RequestRefused as refusal:
        if not any(field.startswith("trace") for field, _ in refusal.errors):
            raise
        simulation = simulate()  # no trace of so erratic a line fits, so its report has no replay
    if isinstance(answer, Optimization) and (answer.interrupted or answer.obstacle):
        return simulation, ()
    seeded = scenario.with_sections(run={"seed": run.seed})
    advice = tuple(advise(connection, seeded, answer.design, _ENGINE, simulation))
    return confirmed(simulation, advice), advice
