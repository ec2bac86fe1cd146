"""Throughput and cost as one value changes, all on the same random numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ..domain.answers import Cost
from ..domain.decisions import MACHINES, TEAMS, positions
from ..domain.design import Design
from ..domain.documents import Document
from ..domain.errors import ScenarioError, suggestion
from ..domain.line import Line, NoSuchTime, Station
from ..domain.notes import Note, Place, messages
from ..domain.runs import roomiest, with_suited_run
from ..domain.scenario import Scenario
from ..domain.studies import Point, Sweep
from ..domain.wording import note, phrase
from ..inputs import units
from ..inputs.keys import SECTIONS
from ..inputs.scenario import OPTIONS
from ..remote.connection import Connection
from .advice import with_product_cycles

_FRACTIONS = ("jam_probability", "scrap_probability", "rework_probability")
_TIMES = ("cycle_time", "manual_time", "clear_time", "mtbf", "repair_time", "rework_time", "changeover_time")
_STATION_VALUES = (*_FRACTIONS, *_TIMES, "buffer", "machines")
_TEAM_VALUES = ("team_size", "walk_time")
_NOT_SWEPT = ("floor", "budget")  # one is no number, and the other only bounds a search
_COSTS = tuple(
    name for name, (section, key) in OPTIONS.items() if section == "costs" and key not in _NOT_SWEPT
)
_VARIABLES = ("pallets", "operators", "buffers", "move_time", *_STATION_VALUES, *_TEAM_VALUES, *_COSTS)
_ALIASES = {
    "jam_rate": "jam_probability",
    "scrap": "scrap_probability",
    "scrap_rate": "scrap_probability",
    "rework": "rework_probability",
    "rework_rate": "rework_probability",
    "mttr": "repair_time",
    "changeover": "changeover_time",
    "penalty_per_unit": "penalty",
    "workers": "team_size",
    "teams": "team_size",
}
_SIZES = ("pallets", "buffers", "buffer")  # these change how long a run must be
_WHOLE = (*_SIZES, "operators", "machines", "team_size")
_NEXT_TO_NEVER = 1e-12
_MOST_POINTS = 1000
_VALUES = Place(setting="values")


def sweep(
    connection: Connection, scenario: Scenario, vary: str, values: Any, station: str | None, engine: str
) -> Sweep:
    """Return a point for each of the `values`, which are a list, text, or None for the usual ones."""
    vary, line, reading_notes = _variable_called(vary), scenario.typed_line, scenario.all_notes
    team, stations = None, []
    if vary in _TEAM_VALUES:
        team = station = _team_to_vary(line, vary, station)
    else:
        stations = _stations_to_vary(line, vary, station)
    _require_meaning(line, vary, stations)
    design = scenario.replace(pallets=1 if vary == "pallets" else None).require_design()
    if values is None:
        values = _usual_values(line, design, vary, stations)
    numbers = _numbers(scenario, vary, values)

    is_priced = all(
        name == vary or OPTIONS[name][1] in scenario.costs for name in ("required_rate", "penalty")
    )
    if not is_priced:
        if vary in _COSTS:
            scenario.replace(**Document({vary: numbers[0]})).require_costs()
        scenario = scenario.replace(required_rate=0, penalty=0)
    designs = [design]
    if vary in _SIZES:
        designs = [_varied(scenario, vary, stations, number)[1] for number in numbers]
    scenario = with_suited_run(scenario, connection.describe(scenario, roomiest(designs)), len(numbers))

    def price(number: float) -> Cost:
        if team:
            varied, varied_design = _with_team_value(scenario, vary, team, number)
        else:
            varied, varied_design = _varied(scenario, vary, stations, number)
        return connection.cost_batch(varied, [varied_design], engine=engine)[0]

    costs = connection.dispatcher.each(price, numbers)
    points = tuple(
        Point(number, cost.production_rate, cost.total if is_priced else None, cost.reason)
        for number, cost in zip(numbers, costs, strict=True)
    )
    notes = [*reading_notes, *_notes_on_points(scenario, vary, numbers, costs)]
    if vary == "cycle_time" and any(swept.cycles_by_product for swept in stations):
        notes.append(note("sweep-scales-products", station=stations[0].name))
    for upgrade in line.upgrades:
        is_swept = any(swept.name == upgrade.station for swept in stations)
        if is_swept and upgrade.name in design.upgrades and vary in (*upgrade.set, *upgrade.scale):
            notes.append(
                note("sweep-under-upgrade", upgrade=upgrade.name, vary=vary, station=upgrade.station)
            )
    all_notes, rate_unit = tuple(dict.fromkeys(notes)), line.section.get("rate_unit")
    return Sweep(vary, station, points, messages(notes), scenario.run, all_notes, rate_unit)


def _variable_called(name: str) -> str:
    vary = name.strip().lower().replace("-", "_").replace(" ", "_")
    vary = _ALIASES.get(vary, vary)
    if vary not in _VARIABLES:
        raise ScenarioError(note("sweep-unknown", vary=vary, suggestion=suggestion(vary, _VARIABLES)))
    return vary


def _stations_to_vary(line: Line, vary: str, wanted: str | None) -> list[Station]:
    """Return the stations of this name or number, or none for a value of the whole line."""
    if wanted is None:
        if vary in _STATION_VALUES:
            raise ScenarioError(note("sweep-needs-station", vary=vary))
        return []
    if vary not in (*_STATION_VALUES, "move_time"):
        raise ScenarioError(note("sweep-takes-no-station", vary=vary))
    stations = line.stations_called(wanted)
    if not stations:
        place, hint = Place(setting="station"), suggestion(wanted, line.names)
        raise ScenarioError(note("sweep-unknown-station", place, station=wanted, suggestion=hint))
    return stations


def _team_to_vary(line: Line, vary: str, wanted: str | None) -> str:
    """Return the name of the team that is wanted, or that works the station wanted, or of the only one."""
    names = TEAMS.names(line)
    if not names:
        raise ScenarioError(note("sweep-without-teams", vary=vary))
    if wanted is None and len(names) == 1:
        return names[0]
    candidates = [wanted, *(station.worker for station in line.stations_called(wanted or ""))]
    for name in candidates:
        if name in names:
            return str(name)
    raise ScenarioError(note("sweep-needs-team", vary=vary, teams=names))


def _require_meaning(line: Line, vary: str, stations: list[Station]) -> None:
    """Refuse a value that plays no part in this line."""
    if line.is_open and vary in ("pallets", "pallet_cost"):
        raise ScenarioError(note("sweep-without-pallets", vary=vary))
    if vary == "buffer" and not line.buffers[stations[0].place].upstream:
        raise ScenarioError(note("sweep-without-buffer", vary=vary))
    if vary == "changeover_time" and len(line.products) < 2:
        raise ScenarioError(note("sweep-one-product", vary=vary))
    if vary == "manual_time" and not stations[0].worker:
        raise ScenarioError(note("sweep-without-worker", vary=vary))
    if vary == "rework_time" and not stations[0].probability("rework"):
        raise ScenarioError(note("sweep-without-rework", vary=vary))


def _usual_values(line: Line, design: Design, vary: str, stations: list[Station]) -> str:
    if vary == "pallets":
        return f"1..{positions(line, design)}"
    if vary == "machines":
        two_more = MACHINES.counts(line, design)[stations[0].place] + 2
        return f"1..{max(2, stations[0].max_machines or two_more)}"
    if vary == "operators":
        return "1..4"
    if vary == "team_size":
        largest = max(*TEAMS.counts(line, design), *(team.max_size or 0 for team in line.teams))
        return f"1..{max(largest + 1, 4)}"
    raise ScenarioError(note("sweep-needs-values", vary=vary))


def _numbers(scenario: Scenario, vary: str, values: Any) -> Sequence[float]:
    """Return the numbers of a list, or of text like `1%,2%,4%`, `10..40`, or with a step, `10..40..5`."""
    is_range = isinstance(values, str) and ".." in values
    if isinstance(values, str):
        values = values.split("..", 2) if is_range else values.split(",")
    try:
        numbers = list(map(_reader(scenario, vary), values))
        if is_range:
            numbers = _range(*numbers, is_whole=vary in _WHOLE)
    except ValueError as error:
        raise ScenarioError(note("sweep-unreadable-value", _VALUES, problem=error)) from None
    if not 0 < len(numbers) <= _MOST_POINTS:
        raise ScenarioError(note("sweep-count-of-values", _VALUES, most=_MOST_POINTS))
    if vary == "machines" and min(numbers) < 1:
        raise ScenarioError(note("sweep-no-machine", _VALUES))
    if vary == "team_size" and min(numbers) < 1:
        raise ScenarioError(note("sweep-no-worker", _VALUES))
    return numbers


def _reader(scenario: Scenario, vary: str) -> Callable[[Any], float]:
    """Return the function that reads one value of this variable, with its unit."""
    if vary == "required_rate":
        return lambda value: float(scenario.replace(required_rate=value).costs[vary])
    if vary in _WHOLE:
        return units.whole
    if vary in _FRACTIONS:
        return units.fraction
    if vary in (*_TIMES, "walk_time"):
        return units.seconds
    section, key = OPTIONS[vary]
    return SECTIONS[section][key]


def _range(low: float, high: float, step: float | None = None, *, is_whole: bool) -> list[float]:
    if step is None:
        step = max(1, (high - low) // 30) if is_whole else (high - low) / 10
    if high <= low or step <= 0:
        raise ScenarioError(note("sweep-falling-range", _VALUES))
    count = min(int((high - low) / step + 1e-9), _MOST_POINTS) + 1
    numbers = [low + step * index for index in range(count)]
    if is_whole:
        return numbers
    return [float(f"{number:.12g}") for number in numbers]  # 0.3, and not 0.30000000000000004


def _varied(scenario: Scenario, vary: str, stations: list[Station], value: float) -> tuple[Scenario, Design]:
    """Return the scenario and its design with the value at these stations, or else for the whole line."""
    line = scenario.typed_line
    if vary == "machines":
        design = scenario.require_design()
        machines = _with_count(MACHINES.counts(line, design), stations, value)
        return scenario, MACHINES.with_counts(design, machines)
    if vary == "buffer":
        scenario = scenario.replace(buffers=_with_count(scenario.require_design().buffers, stations, value))
    elif stations:
        if vary == "rework_probability" and line.repair_loops:
            value = value or _NEXT_TO_NEVER  # the service refuses a repair loop that nothing is sent to
        changed = line.with_stations(_with_value(station, vary, value) for station in stations)
        scenario = scenario.with_sections(line=changed.section)
    else:
        scenario = scenario.replace(**Document({vary: value}))
    return scenario, scenario.require_design()


def _with_team_value(scenario: Scenario, vary: str, team: str, value: float) -> tuple[Scenario, Design]:
    """Return the scenario and its design with another size of the team, or another time for its walks."""
    design = scenario.require_design()
    if vary == "team_size":
        return scenario, replace(design, teams={**(design.teams or {}), team: int(value)})
    listed = {keys["name"]: keys for keys in scenario.line.get("teams", ())}
    listed[team] = listed.get(team, {"name": team}) | {"walk_time": value}
    return scenario.with_sections(line=scenario.line | {"teams": list(listed.values())}), design


def _with_count(counts: Sequence[int], stations: list[Station], count: float) -> list[int]:
    changed = list(counts)
    for station in stations:
        changed[station.place] = int(count)
    return changed


def _with_value(station: Station, key: str, value: float) -> Station:
    """Return the station with a new value. A distribution gets it as its mean."""
    present: Any = station.keys.get(key)
    if not isinstance(present, dict):
        changed = station.changed(**{key: value})
    elif "mean" in present:
        changed, present = station.changed(**{key: present | {"mean": value}}), present["mean"]
    else:
        raise ScenarioError(note("sweep-without-mean", vary=key, station=station.name))
    if key != "cycle_time" or not station.cycles_by_product:
        return changed
    try:
        return with_product_cycles(changed, value / present)
    except NoSuchTime:
        too_short = note("sweep-cycle-too-short", _VALUES, value=value, station=station.name)
        raise ScenarioError(too_short) from None


def _notes_on_points(
    scenario: Scenario, vary: str, numbers: Sequence[float], costs: list[Cost]
) -> list[Note]:
    """Return one note of each kind. Unless it holds at every point, it says at which."""
    kinds: dict[object, dict[float, Note]] = {}
    for number, cost in zip(numbers, costs, strict=True):
        for found in cost.all_notes:
            if found not in scenario.all_notes:
                # An older service gives no codes, so only its very same sentences are of one kind.
                kind = found.message if found.code == "text" else (found.code, found.place)
                kinds.setdefault(kind, {}).setdefault(number, found)
    running = {number for number, cost in zip(numbers, costs, strict=True) if cost.feasible}
    notes = []
    for by_number in kinds.values():
        first = next(iter(by_number.values()))
        notes.append(first if by_number.keys() >= running else _limited_to(first, vary, list(by_number)))
    return notes


def _limited_to(found: Note, vary: str, numbers: list[float]) -> Note:
    """Return the note, led by the values at which it holds. Its figures are those of the first."""
    first, others = numbers[0], [f"{number:g}" for number in numbers[1:]]
    where = phrase("at-swept-values" if others else "at-swept-value", vary=vary, first=first, others=others)
    return replace(
        found,
        message=f"{where} {found.message}",
        summary=f"{where} {found.summary}",
        values=found.values | {"vary": vary, "at": numbers},
    )
