"""Rate and cost as one value changes, all on the same random numbers."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ..domain.answers import Cost
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError, suggestion
from ..domain.scenario import Scenario
from ..domain.studies import Point, Sweep
from ..inputs import units
from ..inputs.keys import SECTIONS
from ..inputs.scenario import OPTIONS
from ..remote.connection import Connection
from ..remote.default_run import roomiest
from ..search.space import BadBounds, places_named
from .changes import NoSuchTime, changed_line, scaled_products, with_machines
from .description import layout_of, present_machines
from .suited_run import with_suited_run

_FRACTIONS = ("jam_probability", "scrap_probability", "rework_probability")
_TIMES = ("cycle_time", "clear_time", "mtbf", "repair_time", "rework_time", "changeover_time")
STATION_VALUES = (*_FRACTIONS, *_TIMES, "buffer", "machines")
VARIABLES = (
    *("pallets", "operators", "buffers", "move_time"),  # the last is the line's or a station's
    *STATION_VALUES,
    *(name for name, (section, key) in OPTIONS.items() if section == "costs" and key != "floor"),
)
_ALIASES = {"jam_rate": "jam_probability", "mttr": "repair_time", "penalty_per_unit": "penalty"}
_ALIASES |= {f"{fate}{end}": f"{fate}_probability" for fate in ("scrap", "rework") for end in ("", "_rate")}
_ALIASES |= {"changeover": "changeover_time"}
_WHOLE = ("pallets", "operators", "buffers", "buffer", "machines")
_SIZES = ("pallets", "buffers", "buffer")
_NEXT_TO_NEVER = 1e-12
_MOST_POINTS = 1000


def sweep(
    connection: Connection, scenario: Scenario, vary: str, values: Any, station: str | None, engine: str
) -> Sweep:
    vary = vary.strip().lower().replace("-", "_").replace(" ", "_")
    if (vary := _ALIASES.get(vary, vary)) not in VARIABLES:
        raise ScenarioError(f'"{vary}" cannot be swept: {suggestion(vary, VARIABLES)}')
    if vary != "move_time" and (station is None) == (vary in STATION_VALUES):
        raise ScenarioError(
            f"{vary} {'is not' if station else 'is'} a station's: "
            f"{'leave out' if station else 'name one with'} --station"
        )
    places = _places(scenario, station)
    if fault := _why_not(scenario, vary, places):
        raise ScenarioError(f"{vary} cannot be swept: {fault}")
    design = scenario.replace(pallets=1 if vary == "pallets" else None).require_design()
    numbers = _numbers(
        scenario, vary, _usual_values(scenario, design, vary, places) if values is None else values
    )
    is_priced = all(
        name == vary or OPTIONS[name][1] in scenario.costs for name in ("required_rate", "penalty")
    )
    if not is_priced and OPTIONS.get(vary, ("",))[0] == "costs":
        scenario.replace(**Document({vary: numbers[0]})).require_costs()
    scenario = scenario if is_priced else scenario.replace(required_rate=0, penalty=0)

    def case_of(base: Scenario, number: Any) -> tuple[Scenario, Design]:
        if vary == "machines":
            return base, with_machines(base, design, places, int(number))
        own = _with_station_value(base, places, vary, number) if places else base.replace(**{vary: number})
        return own, own.require_design()

    designs = [case_of(scenario, number)[1] for number in numbers] if vary in _SIZES else [design]
    scenario = with_suited_run(scenario, connection.describe(scenario, roomiest(designs)), len(numbers))

    def price(number: float) -> Cost:
        own, built = case_of(scenario, number)
        return connection.cost_batch(own, [built], engine=engine)[0]

    costs = connection.dispatcher.each(price, numbers)
    points = (
        Point(number, cost.production_rate, cost.total if is_priced else None, cost.reason)
        for number, cost in zip(numbers, costs, strict=True)
    )
    warnings = _warnings(scenario, vary, numbers, costs)
    if vary == "cycle_time" and any(scenario.line["stations"][place].get("cycle_times") for place in places):
        warnings += (f"Each product's own cycle at {station} changes in proportion to its cycle_time.",)
    return Sweep(vary, station, tuple(points), warnings, scenario.run)


def _warnings(scenario: Scenario, vary: str, numbers: Sequence[float], costs: list[Cost]) -> tuple[str, ...]:
    """Those that differ only in their figures are said once, with the values that they hold for."""
    kinds: dict[str, tuple[str, list[float]]] = {}
    for number, cost in zip(numbers, costs, strict=True):
        for warning in cost.warnings:
            if warning not in scenario.notes:
                kinds.setdefault(re.sub(r"\d[\d,.]*", "", warning), (warning, []))[1].append(number)
    running = sum(cost.feasible for cost in costs)
    return tuple(
        warning if len(own) >= running else f"With {vary} at {_listed(own)}: {warning}"
        for warning, own in kinds.values()
    )


def _listed(numbers: list[float]) -> str:
    """The warning's figures are those of the first."""
    first, *others = (f"{number:g}" for number in numbers)
    return f"{first} (and likewise at {', '.join(others)})" if others else first


def _places(scenario: Scenario, station: str | None) -> list[int]:
    try:
        return [] if station is None else places_named(station, scenario.station_names)
    except BadBounds as error:
        raise ScenarioError(f"--station: {error}") from None


def _why_not(scenario: Scenario, vary: str, places: list[int]) -> str | None:
    if scenario.is_open and vary in ("pallets", "pallet_cost"):
        return "an open line has no pallets. Vary its buffers instead"
    if scenario.is_open and vary == "buffer" and 0 in places:
        return "an open line has no buffer in front of its first station. Name a later one"
    if vary == "changeover_time" and len(scenario.line.get("products", ())) < 2:
        return "the line makes one product. Give the mix with --products"
    if vary == "rework_time" and not scenario.line["stations"][places[0]].get("rework_probability"):
        return "the station reworks nothing. Give it a rework_probability"
    return None


def _usual_values(scenario: Scenario, design: Design, vary: str, places: list[int]) -> str:
    if vary == "pallets":
        return f"1..{layout_of(scenario).positions(design)}"
    if vary == "machines":
        two_more = present_machines(scenario, design)[places[0]] + 2
        return f"1..{max(2, scenario.line['stations'][places[0]].get('max_machines', two_more))}"
    if vary == "operators":
        return "1..4"
    raise ScenarioError(f"give the values of {vary} with --values, as a list (1,2,4) or a range (1..4)")


def _numbers(scenario: Scenario, vary: str, values: Any) -> Sequence[float]:
    """From a list, or from text: `1%,2%,4%`, `10..40`, or with a step, `10..40..5`."""
    read = _reader(scenario, vary)
    try:
        if isinstance(values, str) and ".." in values:
            numbers = _range(vary in _WHOLE, *map(read, values.split("..", 2)))
        else:
            numbers = [read(value) for value in (values.split(",") if isinstance(values, str) else values)]
    except ValueError as error:
        raise ScenarioError(f"--values: {error}") from None
    if vary == "machines" and min(numbers, default=1) < 1:
        raise ScenarioError("--values: a station has at least 1 machine")
    if not 0 < len(numbers) <= _MOST_POINTS:
        raise ScenarioError(f"--values: give from 1 to {_MOST_POINTS:,} values")
    return numbers


def _reader(scenario: Scenario, vary: str) -> Callable[[Any], float]:
    if vary == "required_rate":
        return lambda value: float(scenario.replace(required_rate=value).costs[vary])
    if vary in _WHOLE:
        return units.whole
    if vary in STATION_VALUES:
        return units.fraction if vary in _FRACTIONS else units.seconds
    section, key = OPTIONS[vary]
    return SECTIONS[section][key]


def _range(is_whole: bool, low: float, high: float, step: float | None = None) -> list[float]:
    if step is None:
        step = max(1, (high - low) // 30) if is_whole else (high - low) / 10
    if high <= low or step <= 0:
        raise ValueError("a range must rise, like 10..40 or 10..40..5")
    count = min(int((high - low) / step + 1e-9), _MOST_POINTS) + 1
    return [low + step * index if is_whole else float(f"{low + step * index:.12g}") for index in range(count)]


def _with_station_value(scenario: Scenario, places: list[int], key: str, value: float) -> Scenario:
    if key == "buffer":
        return scenario.replace(
            buffers=[int(value) if at in places else size for at, size in enumerate(scenario.buffers or ())]
        )
    line = changed_line(scenario, {place: _change(scenario, place, key, value) for place in places})
    return scenario.with_sections(line=line)


def _change(scenario: Scenario, place: int, key: str, value: float) -> Document:
    stations, name = scenario.line["stations"], scenario.station_names[place]
    if key == "rework_probability" and any("rework_for" in station for station in stations):
        value = value or _NEXT_TO_NEVER  # the service refuses a repair loop that nothing is sent to
    time = stations[place].get(key)
    if isinstance(time, dict) and "mean" not in time:
        raise ScenarioError(f"the {key} of {name} is a distribution without a mean, so it cannot be swept")
    change = {key: time | {"mean": value} if isinstance(time, dict) else value}
    if key != "cycle_time":
        return change
    try:
        return change | scaled_products(
            stations[place], value / (time["mean"] if isinstance(time, dict) else time)
        )
    except NoSuchTime:
        raise ScenarioError(
            f"--values: {value:g} takes a geometric cycle at {name} below its least mean, 1"
        ) from None
