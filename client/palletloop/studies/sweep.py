"""Rate and cost as one value changes, all on the same random numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..answers import Cost, Interval
from ..design import Design, Document
from ..errors import ScenarioError, suggestion
from ..inputs import units
from ..inputs.keys import SECTIONS
from ..inputs.source import Source
from ..remote.connection import Connection
from ..scenario import OPTIONS, Scenario
from ..search.space import BadBounds, places_named
from .advice import changed_line
from .suited_run import with_suited_run

STATION_VALUES = ("jam_probability", "cycle_time", "clear_time", "mtbf", "repair_time", "buffer")
VARIABLES = (
    *("pallets", "operators", "buffers", "move_time"),
    *STATION_VALUES,
    *(name for name, (section, _) in OPTIONS.items() if section == "costs"),
)
_ALIASES = {"jam_rate": "jam_probability", "mttr": "repair_time", "penalty_per_unit": "penalty"}
_WHOLE = ("pallets", "operators", "buffers", "buffer")
_MOST_POINTS = 1000


@dataclass(frozen=True)
class Point:
    """`total` is None if the scenario has no costs. A design that cannot run has a `reason` and no rate."""

    value: float
    production_rate: Interval
    total: Interval | None
    reason: str | None


@dataclass(frozen=True)
class Sweep:
    vary: str
    station: str | None
    points: tuple[Point, ...]
    warnings: tuple[str, ...]
    run: Document = field(repr=False)


def sweep(
    connection: Connection, scenario: Scenario, vary: str, values: Any, station: str | None, engine: str
) -> Sweep:
    vary = vary.strip().lower().replace("-", "_").replace(" ", "_")
    if (vary := _ALIASES.get(vary, vary)) not in VARIABLES:
        raise ScenarioError(f'"{vary}" cannot be swept: {suggestion(vary, VARIABLES)}')
    if (station is None) == (vary in STATION_VALUES):
        raise ScenarioError(
            f"{vary} {'is not' if station else 'is'} a station's: "
            f"{'leave out' if station else 'name one with'} --station"
        )
    design = scenario.replace(pallets=1 if vary == "pallets" else None).require_design()
    numbers = _numbers(scenario, design, vary, values)
    is_priced = all(
        name == vary or OPTIONS[name][1] in scenario.costs for name in ("required_rate", "penalty")
    )
    if not is_priced and OPTIONS.get(vary, ("",))[0] == "costs":
        scenario.replace(**{vary: numbers[0]}).require_costs()
    scenario = with_suited_run(
        connection,
        scenario if is_priced else scenario.replace(required_rate=0, penalty=0),
        design,
        len(numbers),
    )

    def price(number: float) -> Cost:
        own = (
            _with_station_value(scenario, station, vary, number)
            if station
            else scenario.replace(**{vary: number})
        )
        return connection.cost_batch(own, [own.require_design()], engine=engine)[0]

    costs = connection.dispatcher.each(price, numbers)
    points = (
        Point(number, cost.production_rate, cost.total if is_priced else None, cost.reason)
        for number, cost in zip(numbers, costs, strict=True)
    )
    warnings = next((cost.warnings for cost in costs if cost.warnings), ())
    return Sweep(vary, station, tuple(points), warnings, scenario.run)


def _numbers(scenario: Scenario, design: Design, vary: str, values: Any) -> Sequence[float]:
    """From a list, or from text: `1%,2%,4%`, `10..40`, or with a step, `10..40..5`."""
    positions = design.spaces + len(design.buffers)
    values = {"pallets": f"1..{positions}", "operators": "1..4"}.get(vary) if values is None else values
    if values is None:
        raise ScenarioError(f"give the values of {vary} with --values, as a list (1,2,4) or a range (1..4)")
    read = _reader(scenario, vary)
    try:
        if isinstance(values, str) and ".." in values:
            numbers = _range(vary in _WHOLE, *map(read, values.split("..", 2)))
        else:
            numbers = [read(value) for value in (values.split(",") if isinstance(values, str) else values)]
    except ValueError as error:
        raise ScenarioError(f"--values: {error}") from None
    if not 0 < len(numbers) <= _MOST_POINTS:
        raise ScenarioError(f"--values: give from 1 to {_MOST_POINTS:,} values")
    return numbers


def _reader(scenario: Scenario, vary: str) -> Callable[[Any], float]:
    if vary == "required_rate":
        return lambda value: float(scenario.replace(required_rate=value).costs[vary])
    if vary in _WHOLE:
        return units.whole
    if vary in STATION_VALUES:
        return units.fraction if vary == "jam_probability" else units.seconds
    section, key = OPTIONS[vary]
    return SECTIONS[section][key]


def _range(is_whole: bool, low: float, high: float, step: float | None = None) -> list[float]:
    if step is None:
        step = max(1, (high - low) // 30) if is_whole else (high - low) / 10
    if high <= low or step <= 0:
        raise ValueError("a range must rise, like 10..40 or 10..40..5")
    count = min(int((high - low) / step + 1e-9), _MOST_POINTS) + 1
    return [low + step * index if is_whole else float(f"{low + step * index:.12g}") for index in range(count)]


def _with_station_value(scenario: Scenario, station: str, key: str, value: float) -> Scenario:
    try:
        places = places_named(station, scenario.station_names)
    except BadBounds as error:
        raise ScenarioError(f"--station: {error}") from None
    if key == "buffer":
        return scenario.replace(
            buffers=[value if at in places else size for at, size in enumerate(scenario.buffers or ())]
        )
    time = scenario.line["stations"][places[0]].get(key)
    if isinstance(time, dict) and "mean" not in time:
        raise ScenarioError(f"the {key} of {station} is a distribution without a mean, so it cannot be swept")
    line = changed_line(scenario, places, {key: time | {"mean": value} if isinstance(time, dict) else value})
    return Scenario(Source(scenario.name, scenario.to_dict() | {"line": line}))
