"""The run and the engine for a call that names none. The service says how long a design needs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..domain.description import Description
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import RequestRefused
from ..domain.scenario import Scenario
from ..inputs.presets import PRESETS

if TYPE_CHECKING:
    from .dispatch import Dispatcher

# Seconds, as `Workloads` guesses them. Those that set a length are for one replication, so that the length
# is the same however many are asked for, and on whichever engine.
_MOST_ON_SALABIM = 3.0
_TRUST_ON_SALABIM, _PRECISION_ON_SALABIM = 0.3, 0.2
_TRUST_COMPILED, _PRECISION_COMPILED = 1.0, 0.005
_FEWEST_CONTROLLED = 4


def engine_for(dispatcher: "Dispatcher", scenario: Scenario, design: Design) -> str:
    """salabim while that is quick, since it has no kernels to compile."""
    body = {"line": scenario.line, "run": scenario.run, "engine": "salabim"}
    seconds = dispatcher.workloads.of(body, [design.to_dict()]).seconds
    return "salabim" if seconds <= _MOST_ON_SALABIM else "compiled"


def with_default_run(dispatcher: "Dispatcher", scenario: Scenario, designs: Sequence[Design]) -> Scenario:
    """The scenario, with a run that gives these designs' long-run rates. What it says of the run stands."""
    if {"length", "replications"} <= scenario.run.keys() or not designs:
        return scenario
    question = {"line": scenario.line, "design": roomiest(designs).to_dict()}
    try:
        facts = Description.from_dict(dispatcher.transport.send("/describe", question))
    except RequestRefused:  # the call itself is about to be refused, and says where the fault was written
        return scenario

    def seconds(engine: str, length: float) -> float:
        body = {"line": scenario.line, "run": {"length": length, "replications": 1}, "engine": engine}
        return dispatcher.workloads.of(body, [question["design"]]).seconds

    run = plants_of(facts)
    if "length" not in scenario.run and scenario.name not in PRESETS:
        run |= _times(facts, seconds)
    return with_run(scenario, run)


def _times(facts: Description, seconds: Callable[[str, float], float]) -> Document:
    """As precise as can be had at once, and never too short to trust unless that would take very long."""
    least, precise = facts.suggested_run, facts.precise_run or facts.suggested_run

    def length_for(engine: str, allowed: float) -> float:
        return least.length * allowed / (seconds(engine, least.length) or allowed)

    if not plants_of(facts) and least.length <= length_for("salabim", _TRUST_ON_SALABIM):
        affordable = length_for("salabim", _PRECISION_ON_SALABIM)
    else:
        affordable = length_for("compiled", _PRECISION_COMPILED)
    if affordable >= precise.length:
        return {"length": precise.length, "warmup": precise.warmup}
    length = min(max(affordable, least.length), length_for("compiled", _TRUST_COMPILED))
    warmup = max(least.warmup * min(1, length / least.length), length / 11)
    return {"length": float(f"{length:.2g}"), "warmup": float(f"{warmup:.2g}")}


def plants_of(facts: Description) -> Document:
    """With uncertain data: enough possible plants, each cleared of luck that would pass for doubt."""
    if not (facts.precise_run and facts.document["is_uncertain"]):
        return {}
    return {"replications": facts.precise_run.replications, "control_variate": True}


def with_run(scenario: Scenario, chosen: Document) -> Scenario:
    """The scenario's own values win, and the chosen ones make room for them."""
    own, run = scenario.run, dict(chosen)
    if "warmup" in own and "length" in run:
        run["length"] += max(0, own["warmup"] - run["warmup"])
    if own.get("replications", _FEWEST_CONTROLLED) < _FEWEST_CONTROLLED:
        run.pop("control_variate", None)
    return scenario.replace(**{key: value for key, value in run.items() if key not in own})


def roomiest(designs: Sequence[Design]) -> Design:
    """One that is as slow to settle as any of them: the largest buffers, half full."""
    largest = max(designs, key=lambda design: design.spaces)
    if not largest.pallets or all(design == largest for design in designs):
        return largest
    half = (largest.spaces + len(largest.buffers) + 1) // 2
    counts = [design.pallets for design in designs]
    return replace(largest, pallets=min(max(half, min(counts)), max(counts)))
