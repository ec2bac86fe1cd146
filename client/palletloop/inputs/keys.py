"""The keys of a scenario, and how each one's value is read. `validity` then checks what was read."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from ..domain.documents import Document
from ..domain.line import Line
from . import demand, units
from .currency import currency, price
from .findings import Findings, station_key
from .nested import Fault, Reader, read_keys, read_list, read_part
from .numbers import shown
from .teams import listed_teams

PRICES = (
    *("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour"),
    *("pallet", "floor_space", "conveyor", "operator", "assembly_value"),
)
MIX_ADVICE = "write batches like S=30,L=12, or shares like S=70%,L=30%"


def _wholes(value: Any) -> int | list[int]:
    """Return one number for all stations, or one for each."""
    if isinstance(value, str):
        parts = re.split(r"\s*[,; ]\s*", value.strip(" [],"))
        if len(parts) > 1:
            return read_list(units.whole, parts)
    elif isinstance(value, Iterable):
        return read_list(units.whole, value)
    return units.whole(value)


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"must be text, not {shown(value)}")
    return str(value)


def _word(value: Any) -> str:
    return _text(value).strip().lower()


def _flag(value: Any) -> bool:
    word = str(value).lower() if isinstance(value, str | bool) else ""
    if word not in ("true", "false", "yes", "no", "on", "off"):
        raise ValueError(f"must be true or false, not {shown(value)}")
    return word in ("true", "yes", "on")


def _places(value: Any) -> list[str]:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else read_list(_text, value)


_DISTRIBUTION: dict[str, Reader] = {
    "distribution": _word,
    **dict.fromkeys(("mean", "sd", "low", "mode", "high", "scale", "value"), units.seconds),
    "shape": units.amount,
    "values": partial(read_list, units.seconds),
}


def _time(value: Any) -> Any:
    return read_keys(_DISTRIBUTION, value) if isinstance(value, Mapping) else units.seconds(value)


def _cycle(value: Any) -> Any:
    return units.cycle_of_rate(value) if units.period_of(value) else _time(value)


def _cycles_by_product(value: Any) -> Document:
    if not isinstance(value, Mapping):
        raise ValueError(f"must give a time for each product, like {{Large: 10 s}}, not {shown(value)}")
    times = {_text(name): time for name, time in value.items()}
    return read_keys(dict.fromkeys(times, _cycle), times)


def _products(value: Any) -> list[Document]:
    """Read a list of products, or the short forms `S=30,L=12` (batches) and `S=70%,L=30%` (shares)."""
    if isinstance(value, str):
        entry = r"\s*(.+?)\s*[=:]\s*([\d.]+\s*%?)\s*(?:[,;]|$)"
        if not re.fullmatch(f"(?:(?>{entry}))+", value):
            raise ValueError(f"{shown(value)} is not a mix: {MIX_ADVICE}")
        pairs = re.findall(entry, value)
    elif isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        readers: dict[str, Reader] = {"name": _text, "batch": units.whole, "share": _share}
        return read_list(partial(read_keys, readers), value)
    is_shared = [bool(re.search(r"%|^0?\.", str(size))) for _, size in pairs]
    if any(is_shared) != all(is_shared):
        raise ValueError(f"has both batches and shares: {MIX_ADVICE}")
    key = "share" if any(is_shared) else "batch"
    return _products([{"name": name, key: size} for name, size in pairs])


def _teams(value: Any) -> list[Document]:
    return read_list(partial(read_keys, TEAM), listed_teams(value))


def _team_sizes(value: Any) -> dict[str, int]:
    """Read sizes by name, as in `{Fitters: 3}` or `Fitters=3,Packers=1`."""
    teams = listed_teams(value) if isinstance(value, str | Mapping) else [{}]
    if any(team.keys() != {"name", "size"} for team in teams):
        raise ValueError("must give a size for each team's name, like {Fitters: 3}")
    sizes = {_text(team["name"]): team["size"] for team in teams}
    return read_keys(dict.fromkeys(sizes, units.whole), sizes)


def _upgrade_names(value: Any) -> str | list[str]:
    """Return a list of names, or text as it is: only the line can tell which of its commas part names."""
    return read_list(_text, value) if isinstance(value, list | tuple | set) else _text(value)


def _share(value: Any) -> float:
    """Read a weight, or a percentage."""
    return units.fraction(value) if "%" in str(value) else units.amount(value)


def _layout(value: Any) -> str:
    word = {"ring": "loop", "closed": "loop"}.get(_word(value), _word(value))
    if word not in ("loop", "open"):
        raise ValueError(f"must be loop (pallets go round) or open (parts leave), not {shown(value)}")
    return word


def _uncertainty(value: Any) -> float | Document:
    readers: dict[str, Reader] = dict.fromkeys(("stops", "duration"), units.fraction)
    return read_keys(readers, value) if isinstance(value, Mapping) else units.fraction(value)


def _hours(value: Any) -> float:
    hours = units.seconds(value, "h") / 3600
    return int(hours) if hours.is_integer() else round(hours, 9)


def _demand(value: Any) -> Any:
    """Return a readable demand as it was written, since it may be for a shift whose hours come later."""
    demand.per_second(value, costs={})
    return value


STATION: dict[str, Reader] = {
    "name": _text,
    "cycle_time": _cycle,
    "rate": units.cycle_of_rate,  # in place of cycle_time
    "jam_probability": units.fraction,
    "clear_time": _time,
    "mtbf": units.seconds,
    "repair_time": _time,
    "availability": units.fraction,  # in place of mtbf or repair_time
    "move_time": units.seconds,
    **dict.fromkeys(("machines", "max_machines"), units.whole),
    "machine_cost": price,
    "uncertainty": _uncertainty,
    **dict.fromkeys(("scrap_probability", "rework_probability"), units.fraction),
    **dict.fromkeys(("rework_time", "changeover_time"), _time),
    **dict.fromkeys(("rework_for", "return_to"), _text),
    "cycle_times": _cycles_by_product,
    "feeds": _text,
    "quantity": units.whole,
    "worker": _text,
    "manual_time": _time,
    "cleared_by": _text,
    **dict.fromkeys(("space_cost", "scrap_cost"), price),
}
UPGRADE_SCALES = (
    *("cycle_time", "rate", "manual_time", "move_time", "clear_time", "repair_time", "changeover_time"),
    *("rework_time", "mtbf", "jam_probability", "scrap_probability", "rework_probability"),
)
UPGRADE_SETS = (*UPGRADE_SCALES, "cycle_times", "availability")
UPGRADE: dict[str, Reader] = {
    **dict.fromkeys(("name", "station"), _text),
    **dict.fromkeys(("price", "yearly_cost"), price),
    "set": partial(read_keys, {key: STATION[key] for key in UPGRADE_SETS}),
    "scale": partial(read_keys, dict.fromkeys(UPGRADE_SCALES, units.multiplier)),
}
TEAM: dict[str, Reader] = {
    "name": _text,
    **dict.fromkeys(("size", "max_size"), units.whole),
    "walk_time": units.seconds,
    "cost": price,
}
_DESIGN: dict[str, Reader] = {
    "buffers": _wholes,
    "pallets": units.whole,
    "operators": units.whole,
    "machines": _wholes,
    "teams": _team_sizes,
    "upgrades": _upgrade_names,
}
SECTIONS: dict[str, dict[str, Reader]] = {
    "line": {
        "stations": partial(read_list, partial(read_keys, STATION)),
        "layout": _layout,
        "products": _products,
        "repair_time": _time,
        "move_time": units.seconds,
        "pallet_length": units.metres,
        "conveyor_speed": units.metres_per_second,
        "operators": units.whole,
        "teams": _teams,
        "upgrades": partial(read_list, partial(read_keys, UPGRADE)),
        "release": _word,
        "rate_unit": _word,
        "uncertainty": units.fraction,
    },
    "design": {
        **_DESIGN,
        "measured_rate": _demand,
        "measured_tolerance": units.fraction,
        "measured_with": partial(read_keys, _DESIGN),
        "calibrate": _flag,
    },
    "run": {
        "length": units.seconds,
        "warmup": units.seconds,
        **dict.fromkeys(("replications", "seed", "first_replication"), units.whole),
        "control_variate": _flag,
    },
    "costs": {
        "required_rate": _demand,
        **dict.fromkeys(PRICES, price),
        **dict.fromkeys(("holding_rate", "interest_rate"), units.fraction),
        **dict.fromkeys(("life_years", "capital_recovery_factor", "days_per_year"), units.amount),
        **dict.fromkeys(("hours_per_year", "hours_per_shift"), _hours),
        "breaks_per_shift": units.seconds,
        "shifts_per_day": units.whole,
        "budget": price,
        "currency": currency,
        "existing": _flag,
        "owned": partial(read_keys, _DESIGN),  # as the service takes it
        "floor": _word,
    },
    "search": {
        **dict.fromkeys(("min_buffer", "max_buffer"), _wholes),
        **dict.fromkeys(
            ("min_pallets", "max_pallets", "max_spaces", "min_operators", "max_operators"), units.whole
        ),
        "uniform_buffers": _flag,
        "thesis_bounds": _flag,
        "fixed_buffers": _places,
        "objective": _word,
        "confidence": units.fraction,
    },
}


def interpret(findings: Findings) -> dict[str, Document]:
    """Return the five sections in the service's units, as far as they can be read.

    An unreadable key is left out, and an unreadable item of a list is None. There is a list of stations,
    though it may be empty.
    """
    readers = {name: partial(read_keys, section) for name, section in SECTIONS.items()}
    faults: list[Fault] = []
    given = read_part(partial(read_keys, readers), findings.source.document, "", faults)
    for path, code, values in faults:
        findings.error(code, path.removeprefix("."), **values)
        if values.get("meant"):  # it is misspelt, not missing
            findings.give_up(f"{path.rpartition('.')[0]}.{values['meant']}".removeprefix("."))
    sections = {name: given.get(name, {}) for name in SECTIONS}
    line, costs = sections["line"], sections["costs"]
    line["stations"] = [station or {} for station in line.get("stations", ())]
    for key in line.keys() & {"teams", "upgrades"}:
        line[key] = [item or {} for item in line[key]]
    if not line["stations"]:
        findings.error("no-stations", "line.stations")
    for place, station in enumerate(line["stations"]):
        _take_rate_as_cycle(findings, place, station)
    for design in (sections["design"], sections["design"].get("measured_with", {}), costs.get("owned", {})):
        for key, spread in (("buffers", buffer_for_each), ("machines", for_each)):
            if key in design and line["stations"]:
                design[key] = spread(line, design[key])
    if "owned" in costs and "existing" in costs:
        findings.error("owned-and-existing", "costs.owned")
    return sections


def _take_rate_as_cycle(findings: Findings, place: int, station: Document) -> None:
    if "rate" in station and "cycle_time" in station:
        findings.error("rate-and-cycle-time", station_key(place, "rate"))
    elif "rate" in station:
        station["cycle_time"] = station.pop("rate")
    elif "cycle_time" not in station and findings.is_faulty(station_key(place, "rate")):
        findings.give_up(station_key(place, "cycle_time"))


def for_each(line: Document, counts: int | list[int]) -> list[int]:
    """Return a count for each station, where one may stand for all."""
    if isinstance(counts, int):
        return [counts] * len(Line(line).stations)
    return counts


def buffer_for_each(line: Document, sizes: int | list[int]) -> list[int]:
    """Return a size for each station. The first of an open line has no buffer, which need not be written."""
    typed_line = Line(line)
    if not typed_line.is_open:
        return for_each(line, sizes)
    first = next((station.place for station in typed_line.main_line), 0)
    if isinstance(sizes, int):
        sizes = for_each(line, sizes)[1:]
    if len(sizes) == len(typed_line.stations) - 1:
        return [*sizes[:first], 0, *sizes[first:]]
    return sizes
