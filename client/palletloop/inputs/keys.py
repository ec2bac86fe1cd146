"""The keys of a scenario, and how each one's value is read. `validity` then checks what was read."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from ..domain.documents import Document
from ..domain.errors import ScenarioError, suggestion
from . import demand, units
from .currency import currency, price
from .numbers import shown
from .source import Source

Reader = Callable[[Any], Any]
PRICES = (
    *("penalty_per_unit", "penalty_per_day_late", "overtime_per_hour"),
    *("pallet", "floor_space", "conveyor", "operator", "assembly_value"),
)
MIX_ADVICE = "write batches like S=30,L=12, or shares like S=70%,L=30%"


class _Wrong(ValueError):
    def __init__(self, path: str, message: str) -> None:
        super().__init__(message)
        self.path = path


def _within(path: str, read: Reader, value: Any) -> Any:
    try:
        return read(value)
    except ValueError as error:
        raise _Wrong(path + getattr(error, "path", ""), str(error)) from None


def _keys(readers: Mapping[str, Reader], value: Any) -> Document:
    if not isinstance(value, Mapping):
        raise ValueError(f"must be a set of keys such as {next(iter(readers))}, not {shown(value)}")
    for key in value:
        if key not in readers:
            raise _Wrong(f".{key}", f"is not a known key: {suggestion(str(key), readers)}")
    return {key: _within(f".{key}", readers[key], item) for key, item in value.items() if item is not None}


def _list(read: Reader, value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"must be a list, not {shown(value)}")
    return [_within(f"[{index}]", read, item) for index, item in enumerate(value)]


def _wholes(value: Any) -> int | list[int]:
    """One number for all, or one for each."""
    if isinstance(value, str) and len(parts := re.split(r"\s*[,; ]\s*", value.strip(" [],"))) > 1:
        value = parts
    return (
        _list(units.whole, value)
        if isinstance(value, Iterable) and not isinstance(value, str)
        else units.whole(value)
    )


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
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else _list(_text, value)


_DISTRIBUTION: dict[str, Reader] = {
    "distribution": _word,
    **dict.fromkeys(("mean", "sd", "low", "mode", "high", "scale", "value"), units.seconds),
    "shape": units.amount,
    "values": partial(_list, units.seconds),
}


def _time(value: Any) -> Any:
    return _keys(_DISTRIBUTION, value) if isinstance(value, Mapping) else units.seconds(value)


def _cycle(value: Any) -> Any:
    return units.cycle_of_rate(value) if units.is_rate(value) else _time(value)


def _cycles_by_product(value: Any) -> Document:
    if not isinstance(value, Mapping):
        raise ValueError(f"must give a time for each product, like {{Large: 10 s}}, not {shown(value)}")
    return {_text(name): _within(f".{name}", _cycle, time) for name, time in value.items()}


def _products(value: Any) -> list[Document]:
    """A list of products, or the short forms `S=30,L=12` (batches) and `S=70%,L=30%` (shares)."""
    if isinstance(value, str):
        entry = r"\s*(.+?)\s*[=:]\s*([\d.]+\s*%?)\s*(?:[,;]|$)"
        if not re.fullmatch(f"(?:(?>{entry}))+", value):
            raise ValueError(f"{shown(value)} is not a mix: {MIX_ADVICE}")
        pairs = re.findall(entry, value)
    elif isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        readers: dict[str, Reader] = {"name": _text, "batch": units.whole, "share": _share}
        return _list(partial(_keys, readers), value)
    is_shared = [bool(re.search(r"%|^0?\.", str(size))) for _, size in pairs]
    if any(is_shared) != all(is_shared):
        raise ValueError(f"has both batches and shares: {MIX_ADVICE}")
    key = "share" if any(is_shared) else "batch"
    return _products([{"name": name, key: size} for name, size in pairs])


def _share(value: Any) -> float:
    """A weight, or a percentage."""
    return units.fraction(value) if "%" in str(value) else units.amount(value)


def _layout(value: Any) -> str:
    word = {"ring": "loop", "closed": "loop"}.get(_word(value), _word(value))
    if word not in ("loop", "open"):
        raise ValueError(f"must be loop (pallets go round) or open (parts leave), not {shown(value)}")
    return word


def _uncertainty(value: Any) -> float | Document:
    readers: dict[str, Reader] = dict.fromkeys(("stops", "duration"), units.fraction)
    return _keys(readers, value) if isinstance(value, Mapping) else units.fraction(value)


def _hours(value: Any) -> float:
    hours = units.seconds(value, "h") / 3600
    return int(hours) if hours.is_integer() else round(hours, 9)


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
}


def _station(value: Any) -> Document:
    station = _keys(STATION, value)
    if "rate" in station:
        if "cycle_time" in station:
            raise _Wrong(".rate", "give either cycle_time or rate")
        station["cycle_time"] = station.pop("rate")
    return station


_DESIGN: dict[str, Reader] = {
    "buffers": _wholes,
    "pallets": units.whole,
    "operators": units.whole,
    "machines": _wholes,
}
SECTIONS: dict[str, dict[str, Reader]] = {
    "line": {
        "stations": partial(_list, _station),
        "layout": _layout,
        "products": _products,
        "repair_time": _time,
        "move_time": units.seconds,
        "pallet_length": units.metres,
        "conveyor_speed": units.metres_per_second,
        "operators": units.whole,
        "release": _word,
        "uncertainty": units.fraction,
    },
    "design": _DESIGN,
    "run": {
        "length": units.seconds,
        "warmup": units.seconds,
        **dict.fromkeys(("replications", "seed", "first_replication"), units.whole),
        "control_variate": _flag,
    },
    "costs": {
        "required_rate": lambda value: value,  # read last: it may be per shift or year
        **dict.fromkeys(PRICES, price),
        **dict.fromkeys(("holding_rate", "interest_rate"), units.fraction),
        **dict.fromkeys(("life_years", "capital_recovery_factor", "days_per_year"), units.amount),
        **dict.fromkeys(("hours_per_year", "hours_per_shift"), _hours),
        "shifts_per_day": units.whole,
        "currency": currency,
        "existing": _flag,
        "owned": partial(_keys, _DESIGN),  # as the service takes it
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


def interpret(source: Source) -> dict[str, Document]:
    """The five sections in the service's units. Raises ScenarioError, saying where the fault is."""
    try:
        given = _keys({name: partial(_keys, readers) for name, readers in SECTIONS.items()}, source.document)
        sections = {name: given.get(name, {}) for name in SECTIONS}
        line, design, costs = sections["line"], sections["design"], sections["costs"]
        if not line.get("stations"):
            raise _Wrong(".line.stations", "is missing: list the stations, or name a station table")
        _within(".line", _derive_move_time, line)
        for own in (design, costs.get("owned", {})):
            for key, spread in (("buffers", buffer_for_each), ("machines", for_each)):
                own |= {key: spread(line, own[key])} if key in own else {}
        if "owned" in costs and "existing" in costs:
            raise _Wrong(".costs.owned", "give either this, or `existing` for the present design")
        if "required_rate" in costs:
            read = partial(demand.per_second, costs=costs)
            costs["required_rate"] = _within(".costs.required_rate", read, costs["required_rate"])
    except _Wrong as error:
        raise ScenarioError(f"{source.locate(error.path.lstrip('.'))}: {error}") from None
    return sections


def for_each(line: Document, counts: int | list[int]) -> list[int]:
    return [counts] * len(line["stations"]) if isinstance(counts, int) else counts


def buffer_for_each(line: Document, sizes: int | list[int]) -> list[int]:
    """An open line has no buffer in front of its first station, so that one need not be written."""
    if line.get("layout") != "open":
        return for_each(line, sizes)
    if isinstance(sizes, int):
        return [0, *for_each(line, sizes)[1:]]
    return [0, *sizes] if len(sizes) == len(line["stations"]) - 1 else sizes


def _derive_move_time(line: Document) -> None:
    length, speed = line.pop("pallet_length", None), line.pop("conveyor_speed", None)
    if length is None and speed is None:
        return
    if length is None or speed is None or "move_time" in line:
        key = ".conveyor_speed" if length is None else ".pallet_length"
        raise _Wrong(key, "give either move_time, or both pallet_length and conveyor_speed")
    if speed <= 0:
        raise _Wrong(".conveyor_speed", "must be above 0")
    line["move_time"] = round(length / speed, 9)
