"""The service estimates the bottleneck, and advice measures it. Where a report has both, they must agree."""

from collections.abc import Sequence
from dataclasses import replace

from ..domain.answers import Bottleneck, Simulation
from ..domain.studies import Improvement
from .advice import MORE_PALLETS

_KINDS = {"operator": "crew", "pallet": "pallets"}
_CAUSES = {"operator": "crew", "machine": "cycle", "changeover": "changeovers"}


def confirmed(simulation: Simulation, advice: Sequence[Improvement]) -> Simulation:
    """What leads the advice becomes the bottleneck, or a tie where the estimate's best change may gain as
    much. Scrap is passed over: it loses products, and holds nothing up."""
    limit, steps = simulation.bottleneck, [own for own in advice if own.change != "scrap"]
    if not steps or (least := steps[0].rate_gain.low or 0) <= 0 or _subject(steps[0]) == limit.name:
        return simulation
    level = dict.fromkeys(_subject(own) for own in steps if (own.rate_gain.high or 0) >= least)
    if limit.name not in level:
        limit = _of_step(steps[0], limit, [own.name for own in simulation.stations])
    limit = replace(limit, ties=tuple(name for name in level if name != limit.name))
    return replace(
        simulation, bottleneck=limit, document=simulation.document | {"bottleneck": limit.to_dict()}
    )


def _subject(step: Improvement) -> str:
    return step.station or f"the {_KINDS[step.change]}"


def _of_step(step: Improvement, estimate: Bottleneck, names: list[str]) -> Bottleneck:
    station, cause = step.station or estimate.station, _CAUSES.get(step.change, step.change)
    if step.change == "pallet":
        cause = "too_few_pallets" if step.description == MORE_PALLETS else "too_many_pallets"
    explanation = f"Of the changes that were tried, the best is: {step.description}."
    return Bottleneck(station, names.index(station), cause, explanation, _KINDS.get(step.change, "station"))
