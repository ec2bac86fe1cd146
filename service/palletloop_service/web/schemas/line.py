"""Reads a request's line. It loads as plain data, which answers echo; most keys appear only when given."""

from collections.abc import Sequence
from typing import Any

from marshmallow import ValidationError, fields, post_load, validates_schema

from ...analysis.estimates import Document
from ...analysis.notes import RATE_UNITS
from ...analysis.variance_shares import INPUTS
from ...model.line import Line
from ...model.routing import BadRouting
from ...model.station import Mix, Station, Team, Upgrade
from .. import limits
from .fields import Choice, Items, Name, Number, Strict, Whole, shown, suggestion
from .station import StationSchema
from .teams import TeamSchema, all_teams
from .times import to_time
from .upgrades import UpgradeSchema, new_values, upgraded_stations

_TIMES = ("cycle_time", "clear_time", "repair_time", "rework_time", "changeover_time", "manual_time")
_LOSSES = ("scrap_probability", "rework_probability")
_OF_PRODUCTS = {"cycle_times", "changeover_time"}
_STATION = StationSchema()


class ProductSchema(Strict):
    name = Name("As `cycle_times` names it.", ...)
    batch = Whole(1, limits.BATCH, "How many are made in a row. The batches repeat, in order.", None)
    share = Number(1e-9, 1e9, "Or its weight in a random mix. The weights need not add up to 1.", None)

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        if ("batch" in data) == ("share" in data):
            raise ValidationError(
                "give either a batch, for products in turn, or a share, for a random mix", "batch"
            )


class LineSchema(Strict):
    stations = Items(
        fields.Nested(StationSchema), 2, limits.STATIONS, "In the order that pallets visit them."
    )
    move_time = Number(0, limits.LONGEST_TIME, "Seconds for a pallet to move one position.", 1)
    operators = Whole(1, limits.STATIONS, "Technicians, who clear stops.", 1)
    release = Choice(("train", "singulated"), "Queued pallets move off together, or one after another.")
    layout = Choice(("loop", "open"), "Pallets circulate, or parts enter at one end and leave at the other.")
    products = Items(fields.Nested(ProductSchema), 1, limits.PRODUCTS, "By default there is one.", None)
    teams = Items(
        fields.Nested(TeamSchema),
        0,
        limits.TEAMS,
        "People who work stations or clear stops. An echo adds those that only a `worker` names.",
        None,
    )
    upgrades = Items(
        fields.Nested(UpgradeSchema),
        0,
        limits.UPGRADES,
        "Changes to stations that a design may fit. Two that change the same value are alternatives.",
        None,
    )
    rate_unit = Choice(
        tuple(RATE_UNITS), "For display, as in warnings. Numbers are always a second.", has_default=False
    )
    uncertainty = Number(
        0,
        limits.UNCERTAINTY,
        "How far the stop data may be off, as a coefficient of variation: 0.2 is 20%. Each replication then "
        "runs on another sample of the stop data. By default 0.",
        None,
    )

    @validates_schema
    def _check_products(self, data: Document, **_: Any) -> None:
        for place, product in enumerate(products := data.get("products", ())):
            if any(product["name"] == earlier["name"] for earlier in products[:place]):
                message = f"{shown(product['name'])} is listed twice: list each product once"
                raise ValidationError({"products": {place: {"name": [message]}}})
            if product.keys() != products[0].keys():
                message = "mixes batches with shares: give every product a batch, or every product a share"
                raise ValidationError({"products": {place: [message]}})

    @post_load
    def _complete(self, data: Document, **_: Any) -> Document:
        named = [{"name": f"Station {place}"} | row for place, row in enumerate(data["stations"], 1)]
        line = data | {"stations": named}
        if teams := all_teams(line):
            line["teams"] = teams
        _check_as_a_whole(to_line(line | {"upgrades": []}))
        _check_upgrades(line)
        return line


def _check_upgrades(line: Document) -> None:
    """Raise ValidationError unless each upgrade, fitted alone, leaves a line that could have been sent."""
    names, seen = [station["name"] for station in line["stations"]], set()
    for index, upgrade in enumerate(line.get("upgrades", ())):
        try:
            if upgrade["name"] in seen:
                message = f"{shown(upgrade['name'])} is listed twice: give each upgrade another name"
                raise ValidationError({"name": [message]})
            seen.add(upgrade["name"])
            if fault := _misnamed(upgrade["station"], names, "station"):
                raise ValidationError({"station": [fault]})
            if fault := fault_when_fitted(line, [upgrade]):
                raise ValidationError(fault)
        except ValidationError as error:
            raise ValidationError({"upgrades": {index: error.messages}}) from None


def fault_when_fitted(line: Document, upgrades: Sequence[Document]) -> str | None:
    """Return why the line could not have been sent with these upgrades' values, or None if it could."""
    stations = upgraded_stations(line, upgrades)
    try:
        changes_routes = False
        for place, (old, new) in enumerate(zip(line["stations"], stations, strict=True)):
            if new is not old and (errors := _STATION.validate(new)):
                raise ValidationError({"stations": {place: errors}})
            changes_routes |= any(new.get(key, 0) > old.get(key, 0) for key in _LOSSES)
        sets_products = any(upgrade.get("set", {}).keys() & _OF_PRODUCTS for upgrade in upgrades)
        if changes_routes or sets_products:
            _check_as_a_whole(to_line(line | {"stations": stations, "upgrades": []}))
    except ValidationError as error:
        return f"with {' and '.join(shown(upgrade['name']) for upgrade in upgrades)}, {_worded(error, line)}"
    return None


def _worded(error: ValidationError, line: Document) -> str:
    """Return the first fault of a station in words like "the mtbf of Press must be…"."""
    faults: Any = error.messages
    place, faults = next(iter(faults["stations"].items()))
    keys = []
    while isinstance(faults, dict):
        key, faults = next(iter(faults.items()))
        keys.append(key)
    return f"the {'.'.join(keys)} of {line['stations'][place]['name']} {faults[0]}"


def _check_as_a_whole(line: Line) -> None:
    if (machines := sum(line.machines)) > limits.ALL_MACHINES:
        message = f"have {machines:,} machines in all: a line may have at most {limits.ALL_MACHINES:,}"
        raise ValidationError(message, "stations")
    try:
        survivors = line.expected_yield
    except BadRouting as fault:
        raise _station_fault(fault.place, fault.key, str(fault)) from None
    if survivors < limits.LOWEST_YIELD:
        scrap = [station.scrap_probability if station.feeds is None else 0 for station in line.stations]
        message = "leaves the line almost no good products: give the share that is scrapped, such as 0.02"
        raise _station_fault(scrap.index(max(scrap)), "scrap_probability", message)
    _check_feeders(line)


def _check_feeders(line: Line) -> None:
    quantities = 0
    for place in line.routing.feeders:
        feeder, load = line.stations[place], line.workloads[place]
        if load.scrapped > (1 - limits.LOWEST_YIELD) * load.parts:
            message = "leaves the feeder almost no good parts: give the share that is scrapped, such as 0.02"
            raise _station_fault(place, "scrap_probability", message)
        if load.parts > limits.FEEDER_PARTS:
            message = (
                f"has {feeder.name} start {load.parts:,.0f} parts for each of the main line's, and the most "
                f"is {limits.FEEDER_PARTS:,}: let one cycle stand for a set of parts"
            )
            raise _station_fault(place, "quantity", message)
        quantities += feeder.quantity
        if quantities > limits.ALL_QUANTITIES:
            message = (
                f"brings the feeders' quantities to more than {limits.ALL_QUANTITIES:,} in all: let one "
                "cycle stand for a set of parts"
            )
            raise _station_fault(place, "quantity", message)


def _station_fault(place: int, key: str, message: str) -> ValidationError:
    return ValidationError({"stations": {place: {key: [message]}}})


def to_line(data: Document) -> Line:
    """Return the model's line, or raise ValidationError for a name that means nothing.

    The line raises BadRouting when it is first routed.
    """
    products = data.get("products", ())
    names = [station["name"] for station in data["stations"]], [product["name"] for product in products]
    stations = tuple(
        _to_station(place, station, data.get("uncertainty", 0), *names)
        for place, station in enumerate(data["stations"])
    )
    upgrades = tuple(_to_upgrade(upgrade, data, *names) for upgrade in data.get("upgrades", ()))
    amounts = tuple(product.get("batch") or product["share"] for product in products)
    mix = Mix(amounts, "share" in products[0]) if len(products) > 1 else Mix()
    return Line(
        stations,
        move_time=data["move_time"],
        operators=data["operators"],
        release=data["release"],
        is_open=data["layout"] == "open",
        mix=mix,
        teams=tuple(Team(**team) for team in data.get("teams", ())),
        upgrades=upgrades,
    )


def _to_upgrade(data: Document, line: Document, stations: list[str], products: list[str]) -> Upgrade:
    place = stations.index(data["station"])
    values = new_values(data, line["stations"][place], line["move_time"])
    upgraded = _to_station(place, line["stations"][place] | values, 0, stations, products)
    changed = {key: getattr(upgraded, key) for key in values}
    return Upgrade(data["name"], place, changed, price=data["price"], yearly_cost=data["yearly_cost"])


def _misnamed(name: str, known: list[str], kind: str) -> str | None:
    """Return why the name means no one station or product, if it does not."""
    if known.count(name) > 1:
        return f"several stations are named {shown(name)}: rename one"
    if name not in known:
        return f"{shown(name)} is not a {kind}: {suggestion(name, known)}"
    return None


def _to_station(
    place: int, data: Document, uncertainty: float, stations: list[str], products: list[str]
) -> Station:
    def place_of(key: str, name: str, known: list[str], kind: str) -> int:
        if fault := _misnamed(name, known, kind):
            raise _station_fault(place, key, fault)
        return known.index(name)

    for key in ("cycle_times", "changeover_time"):
        if data.get(key) and not products:
            raise _station_fault(place, key, "is for a line of several products: list them in line.products")
    values: Document = {key: to_time(value) if key in _TIMES else value for key, value in data.items()}
    values.pop("max_machines", None)  # a search's business
    values |= {
        key: place_of(key, data[key], stations, "station")
        for key in ("rework_for", "return_to", "feeds")
        if key in data
    }
    values["cycle_times"] = {
        place_of("cycle_times", name, products, "product"): to_time(time)
        for name, time in data.get("cycle_times", {}).items()
    }
    given = data.get("uncertainty", uncertainty)
    values["uncertainty"] = tuple(
        given.get(key, uncertainty) if isinstance(given, dict) else given for key in INPUTS
    )
    return Station(**values)
