"""What a report shows beside an answer: its design at work, and what would help it most.

The service estimates the bottleneck, and advice measures it. A report has both, so they must agree.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ..domain.answers import Bottleneck, Simulation
from ..domain.description import RunPlan
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import RequestRefused
from ..domain.optimization import Optimization
from ..domain.record import Answer
from ..domain.runs import lot_for
from ..domain.scenario import Scenario
from ..domain.studies import Improvement
from ..remote.connection import Connection
from .advice import advise

_ENGINE = "compiled"  # both give the same figures, and this is the fast one
_LOTS_TRACED = 800
# A bottleneck's `kind` and `cause`, by the `change` that relieves it.
_KINDS = {"operator": "crew", "pallet": "pallets", "team": "team", "manual": "team"}
_CAUSES = {
    "operator": "crew",
    "machine": "cycle",
    "changeover": "changeovers",
    "team": "team",
    "manual": "team",
}


def at_work(
    connection: Connection, scenario: Scenario, answer: Answer
) -> tuple[Simulation, tuple[Improvement, ...]]:
    """Return a traced simulation of the answer's design, and the advice for it."""
    run = answer.simulation.run if isinstance(answer, Optimization) else answer.run
    trace = partial(traced_simulation, connection, scenario, answer.design, run)
    if isinstance(answer, Optimization) and (answer.interrupted or answer.obstacle):
        return trace(), ()
    seeded = scenario.with_sections(run={"seed": run.seed})
    find_advice = partial(advise, connection, seeded, answer.design, _ENGINE)
    if isinstance(answer, Optimization):  # it has the same simulation, but for the trace
        simulation, advice = connection.dispatcher.together(trace, partial(find_advice, answer.simulation))
    else:
        simulation = trace()
        advice = find_advice(simulation)
    return with_measured_bottleneck(simulation, advice), tuple(advice)


def traced_simulation(connection: Connection, scenario: Scenario, design: Design, run: RunPlan) -> Simulation:
    """Return a simulation of the design, with a trace that suits a replay if any fits."""
    simulate = partial(connection.simulate, scenario, design, engine=_ENGINE, **run.to_dict())
    return _traced(simulate, _trace_in_lots(connection, scenario, design, run))


def _trace_in_lots(
    connection: Connection, scenario: Scenario, design: Design, run: RunPlan
) -> Document | None:
    """Return the trace to ask of a fast line. Its usual one would last seconds, and show no stop."""
    facts = connection.describe(scenario, design)
    lot = lot_for(facts, design)
    if lot == 1:
        return None
    return {"lot": lot, "length": min(_LOTS_TRACED * lot / facts.capacity.rate, run.length - run.warmup)}


def _traced(simulate: Callable[..., Simulation], wanted: Document | None) -> Simulation:
    """Return a simulation with the wanted trace if that fits, or else with the usual one, or with none."""
    for trace in filter(None, (wanted, True)):
        try:
            return simulate(trace=trace)
        except RequestRefused as refusal:
            if not any(field.startswith("trace") for field, _ in refusal.errors):
                raise
    return simulate()  # no trace of so erratic a line fits, so its report has no replay


def with_measured_bottleneck(simulation: Simulation, advice: Sequence[Improvement]) -> Simulation:
    """Return the simulation with the subject of the leading advice as its bottleneck.

    Where the estimated bottleneck may gain as much, it stays, and the other becomes a tie.
    """
    bottleneck = simulation.bottleneck
    if not shows_bottleneck(advice):
        return simulation
    steps = _reliefs(advice)
    best, sure_gain = steps[0], steps[0].rate_gain.low or 0
    if _subject(best) == bottleneck.name:
        return simulation
    leaders = dict.fromkeys(_subject(step) for step in steps if (step.rate_gain.high or 0) >= sure_gain)
    if bottleneck.name not in leaders:
        bottleneck = _relieved_by(best, simulation)
    bottleneck = replace(bottleneck, ties=tuple(name for name in leaders if name != bottleneck.name))
    document = simulation.document | {"bottleneck": bottleneck.to_dict()}
    return replace(simulation, bottleneck=bottleneck, document=document)


def shows_bottleneck(advice: Sequence[Improvement]) -> bool:
    """Return whether the leading advice gains for sure, so that it tells what limits the line."""
    steps = _reliefs(advice)
    return bool(steps) and (steps[0].rate_gain.low or 0) > 0


def _reliefs(advice: Sequence[Improvement]) -> list[Improvement]:
    return [step for step in advice if step.change != "scrap"]  # scrap loses products, and holds nothing up


def _subject(step: Improvement) -> str:
    """Return what the step improves, named as `Bottleneck.name` would name it."""
    return step.team or step.station or f"the {_KINDS[step.change]}"


def _relieved_by(step: Improvement, simulation: Simulation) -> Bottleneck:
    station = step.station or simulation.bottleneck.station
    cause = _CAUSES.get(step.change, step.change)
    if step.change == "pallet":
        cause = "too_few_pallets" if step.added == 1 else "too_many_pallets"
    return Bottleneck(
        station,
        index=simulation.typed_line.names.index(station),
        cause=cause,
        explanation=f"Of the changes that were tried, the best is: {step.description}.",
        kind=_KINDS.get(step.change, "station"),
        team=step.team,
    )
