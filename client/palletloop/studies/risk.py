"""What it would mean for an answer if the data on its stops were off."""

from itertools import pairwise

from ..domain.answers import Cost, Simulation
from ..domain.description import Description
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.record import Answer
from ..domain.risk import Risk
from ..domain.scenario import Scenario
from ..remote.connection import Connection
from ..search.budget import Pace
from .changes import can_stop, scaled_stops, with_uncertainty
from .statistics import compare

_SUPPOSED = 0.2
_ENGINE = "compiled"
_WORK = 6e7  # for the plants, and again for the margin: a tenth of a second or two
_PLANTS = 256
_PLANTS_PER_STATION = 8  # the service's ranking needs four for each input
_FACTORS = (1, 0.001, 0.5, 0.8, 1.25, 1.6, 2.5, 4)  # on how often all stations stop


def risk_of(connection: Connection, scenario: Scenario, answer: Answer) -> Risk | None:
    """None if no station stops, or the design cannot run."""
    design, stopping = answer.design, sum(map(can_stop, scenario.line["stations"]))
    facts = connection.describe(scenario, design)
    if not stopping or facts.reason:
        return None
    seed, supposed = (answer.run or facts.run).seed, None if answer.rate_percentiles else _SUPPOSED
    line = with_uncertainty(scenario.line, supposed) if supposed else scenario.line
    run = _run_of_plants(facts, seed, stopping)
    in_plants = _measured(connection, scenario.with_sections(line=line, run=run), design)
    required = scenario.costs.get("required_rate")
    # An answer over possible plants keeps its own figures, so that a report never shows two versions.
    is_own = not supposed and not (required and isinstance(answer, Simulation))
    shown = answer if is_own else in_plants
    margin = is_always_met = None
    if required:
        curve = _rates_by_factor(connection, scenario, facts, seed, answer)
        margin = _margin(curve, required)
        is_always_met = curve[-1][1] >= required
    return Risk(
        supposed,
        (shown.run or in_plants.run).replications,
        shown.production_rate,
        shown.rate_percentiles or {},
        in_plants.doubt_by_input,
        None if isinstance(shown, Simulation) or not scenario.has_costs else shown.total,
        None if isinstance(shown, Simulation) or not required else shown.chance_rate_met,
        margin,
        is_always_met,
    )


def _run_of_plants(facts: Description, seed: int, stopping: int) -> Document:
    """A plant's run is never so short that its luck would pass for doubt about the data."""
    pace, plants = Pace.of(facts), _PLANTS
    while plants < _PLANTS_PER_STATION * (stopping + 1):
        plants *= 2
    run = pace.run_of(8 * _WORK / plants / pace.work_per_product, seed)
    length = max(run.length * run.replications / 8, pace.length)
    return run._replace(length=length, warmup=max(run.warmup, pace.warmup), replications=plants).options()


def _measured(connection: Connection, scenario: Scenario, design: Design) -> Cost:
    """Pricing takes the fastest kernels, even where nothing has a price."""
    costs = {"required_rate": 0, "penalty_per_unit": 0} | scenario.to_dict().get("costs", {})
    return connection.cost(scenario.with_sections(costs=costs), design, engine=_ENGINE)


def _rates_by_factor(
    connection: Connection, scenario: Scenario, facts: Description, seed: int, answer: Answer
) -> list[tuple[float, float]]:
    """With exact data, by rising factor. The curve goes through an exact answer's own rate."""
    pace, exact = Pace.of(facts), with_uncertainty(scenario.line, 0)
    run = pace.run_of(max(_WORK / len(_FACTORS) / pace.work_per_product, 8 * pace.length * pace.rate), seed)
    lines = [
        exact | {"stations": [own | scaled_stops(own, factor) for own in exact["stations"]]}
        for factor in _FACTORS
    ]
    unpriced = scenario.with_sections(line=exact, run=run.options(), costs={})
    results = compare(connection, unpriced, [answer.design] * len(lines), _ENGINE, lines).results
    rate = (results[0] if answer.rate_percentiles else answer).production_rate.mean
    return sorted(zip(_FACTORS, (rate + own.rate_difference.mean for own in results), strict=True))


def _margin(curve: list[tuple[float, float]], required: float) -> float | None:
    """Between two factors, the time for a product is taken to grow in a straight line."""
    for (low, fast), (high, slow) in pairwise(curve):
        if fast >= required > slow:
            return low + (high - low) * max(slow, 0) / required * (fast - required) / (fast - slow) - 1
    return None
