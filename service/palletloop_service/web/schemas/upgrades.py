"""Reads a line's upgrades, works out the values that each gives its station, and checks a design's names."""

from collections.abc import Sequence
from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from ...analysis.estimates import Document
from .. import limits
from .fields import Name, Number, Strict, options, shown, suggestion
from .times import TimeField, TimesByName, scaled_time

_AS_A_STATION = "As a station's."
# Cycles must be short enough for the MTBF, and scrap and rework must leave good products.
_LIMITED_ABOVE = ("cycle_time", "cycle_times", "rework_time", "scrap_probability", "rework_probability")


class NewValuesSchema(Strict):
    cycle_time = TimeField(**options(_AS_A_STATION, None))
    cycle_times = TimesByName("All of them. A station that has any needs them with a new `cycle_time`.")
    manual_time = TimeField(**options(_AS_A_STATION, None))
    move_time = Number(0, limits.LONGEST_TIME, _AS_A_STATION, None)
    clear_time = TimeField(**options(_AS_A_STATION, None))
    repair_time = TimeField(**options(_AS_A_STATION, None))
    changeover_time = TimeField(**options(_AS_A_STATION, None))
    rework_time = TimeField(**options(_AS_A_STATION, None))
    mtbf = Number(limits.SHORTEST_TIME, 1e10, _AS_A_STATION, None)
    jam_probability = Number(0, 1, _AS_A_STATION, None)
    scrap_probability = Number(0, 1, _AS_A_STATION, None)
    rework_probability = Number(0, limits.REWORK, _AS_A_STATION, None)


def _factor(description: str = "A factor.") -> Number:
    return Number(0, limits.FACTOR, description, None)


class FactorsSchema(Strict):
    cycle_time = _factor("A factor, for each product's too.")
    manual_time = _factor()
    move_time = _factor("A factor of the station's, or else of the line's.")
    clear_time = _factor()
    repair_time = _factor()
    changeover_time = _factor()
    rework_time = _factor()
    mtbf = _factor("A factor: 2 halves the breakdowns.")
    jam_probability = _factor()
    scrap_probability = _factor()
    rework_probability = _factor()


class UpgradeSchema(Strict):
    name = Name("As a design's `upgrades` names it.", ...)
    station = Name("The station that it changes, with all its machines, added ones too.", ...)
    price = Number(0, limits.LARGEST_AMOUNT, "Paid once, however many machines the station has.")
    yearly_cost = Number(0, limits.LARGEST_AMOUNT, "For each year that it is fitted.", 0)
    set = fields.Nested(NewValuesSchema, **options("Values that replace the station's.", None))
    scale = fields.Nested(FactorsSchema, **options("Multiplies its values. A time keeps its shape.", None))

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        if not _changed_keys(data):
            example = '"scale": {"cycle_time": 0.9}'
            raise ValidationError(
                f"{shown(data['name'])} changes nothing: give it set or scale, like {example}"
            )
        for key in data.get("scale", ()):
            if key in map(_value_named, data.get("set", ())):
                raise ValidationError({"scale": {key: ["is in set too: keep one"]}})


def _value_named(key: str) -> str:
    """Return the value that a key changes. The products' cycle times count as the cycle time."""
    return key.replace("cycle_times", "cycle_time")


def _changed_keys(upgrade: Document) -> frozenset[str]:
    return frozenset(map(_value_named, (*upgrade.get("set", ()), *upgrade.get("scale", ()))))


def new_values(upgrade: Document, station: Document, move_time: float) -> Document:
    """Return the keys that an upgrade gives its station, on a line of this move time."""
    values, present = dict(upgrade.get("set", {})), {"move_time": move_time} | station
    if station.get("cycle_times") and "cycle_time" in values and "cycle_times" not in values:
        message = f"{station['name']} has a cycle time for each product: use scale, or set cycle_times too"
        raise ValidationError({"set": {"cycle_time": [message]}})
    for key, factor in upgrade.get("scale", {}).items():
        if ("clear_time" if key == "jam_probability" else key) not in present:
            message = f"{station['name']} has no {key} to scale: give the station one, or use set"
            raise ValidationError({"scale": {key: [message]}})
        values[key] = scaled_time(present[key], factor)
        if key == "cycle_time" and "cycle_times" in station:
            times = station["cycle_times"].items()
            values["cycle_times"] = {product: scaled_time(time, factor) for product, time in times}
    return values


def upgraded_stations(line: Document, upgrades: Sequence[Document]) -> list[Document]:
    """Return the line's stations with these upgrades' values. Those that none changes are not copied."""
    stations, names = list(line["stations"]), [station["name"] for station in line["stations"]]
    for upgrade in upgrades:
        place = names.index(upgrade["station"])
        stations[place] = stations[place] | new_values(upgrade, line["stations"][place], line["move_time"])
    return stations


def may_clash(upgrade: Document) -> bool:
    """Return whether it may move a value towards a limit that depends on other values."""
    factors = upgrade.get("scale", {})
    if factors.get("mtbf", 1) < 1 or any(factors.get(key, 1) > 1 for key in _LIMITED_ABOVE):
        return True
    return not upgrade.get("set", {}).keys().isdisjoint(("mtbf", *_LIMITED_ABOVE))


def misnamed_upgrade(line: Document, names: Sequence[str]) -> str | None:
    """Return why a design cannot name these upgrades, if one is not the line's or two are alternatives."""
    offers = {upgrade["name"]: upgrade for upgrade in line.get("upgrades", ())}
    changed_by: dict[tuple[str, str], str] = {}
    for name in names:
        if not offers:
            return f"{shown(name)} is not an upgrade, and the line has none: list it in line.upgrades"
        if name not in offers:
            return f"{shown(name)} is not an upgrade: {suggestion(name, offers)}"
        station = offers[name]["station"]
        for key in sorted(_changed_keys(offers[name])):
            other = changed_by.setdefault((station, key), name)
            if other != name:
                pair = f"{shown(other)} and {shown(name)}"
                return f"{pair} are alternatives, as both change {key} at {station}: fit one"
    return None
