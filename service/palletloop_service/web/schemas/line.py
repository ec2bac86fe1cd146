"""Reads a request's line. It loads as plain data, which answers echo; most keys appear only when given."""

from typing import Any

from marshmallow import ValidationError, fields, post_load, validates_schema

from ...analysis.estimates import Document
from ...analysis.notes import RATE_UNITS
from ...analysis.variance_shares import INPUTS
from ...model.line import Line
from ...model.routing import BadRouting
from ...model.station import Mix, Station, Team
from .. import limits
from .fields import Choice, Items, Name, Number, Strict, Whole, number, options, shown, suggestion
from .teams import TeamSchema, all_teams
from .times import TimeField, TimesByName, to_time

_TIMES = ("cycle_time", "clear_time", "repair_time", "rework_time", "changeover_time", "manual_time")


class _Apart(Strict):
    stops = Number(0, limits.UNCERTAINTY, "For how often it stops. By default, the line's.", None)
    duration = Number(0, limits.UNCERTAINTY, "For how long a stop takes. By default, the line's.", None)


class UncertaintyField(fields.Field[Any]):
    def __init__(self) -> None:
        spread = {"type": "number", "minimum": 0, "maximum": limits.UNCERTAINTY}
        apart = {
            "type": "object",
            "properties": {"stops": spread, "duration": spread},
            "additionalProperties": False,
        }
        description = "Replaces the line's: one number, or apart for how often it stops and for how long."
        super().__init__(**options(description, None, oneOf=[spread, apart]))

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return _Apart().load(value) if isinstance(value, dict) else number(value, 0, limits.UNCERTAINTY)


class StationSchema(Strict):
    name = Name("By default, `Station 1` and so on.")
    cycle_time = TimeField(**options("The work on one pallet."))
    jam_probability = Number(0, 1, "The chance that a cycle ends in a jam: 0.03 is 3%.", 0)
    clear_time = TimeField(**options("How long a technician takes to clear a jam.", None))
    mtbf = Number(limits.SHORTEST_TIME, 1e10, "Mean seconds of working time between breakdowns.", None)
    repair_time = TimeField(**options("How long a technician takes to repair a breakdown.", None))
    move_time = Number(0, limits.LONGEST_TIME, "Replaces the line's, for moving into this station.", None)
    machines = Whole(
        1, limits.MACHINES, "Like machines side by side, which share the buffer. By default 1.", None
    )
    machine_cost = Number(0, limits.LARGEST_AMOUNT, "The price of one machine.", None)
    max_machines = Whole(1, limits.MACHINES, "The most that a search may give it.", None)
    scrap_probability = Number(0, 1, "The chance that a cycle ends in scrap.", None)
    rework_probability = Number(0, limits.REWORK, "The chance that it ends in rework.", None)
    rework_time = TimeField(**options("For rework in place. By default, a cycle.", None))
    rework_for = Name("Makes this a rework station, off the main line, for the station of that name.")
    return_to = Name("Where a repaired pallet rejoins: the tester (the default), before it, or the next.")
    cycle_times = TimesByName("Replaces `cycle_time` for the products named.")
    changeover_time = TimeField(**options("When a machine's last product was another.", None))
    uncertainty = UncertaintyField()
    feeds = Name("Makes this a feeder, off the main line, whose parts go to the station of that name.")
    quantity = Whole(
        1,
        limits.QUANTITY,
        "Of this feeder's parts, for each piece of the station it feeds. By default 1.",
        None,
    )
    worker = Name("The team that works each cycle. A name that `line.teams` lacks is a team of one.")
    manual_time = TimeField(**options("How long the worker stays. By default, the whole cycle.", None))
    cleared_by = Name("The team that clears its stops. By default `operators`, the technicians.")
    space_cost = Number(
        0, limits.LARGEST_AMOUNT, "The price of a space in its buffer, in place of `costs.conveyor`.", None
    )

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        working: list[tuple[str, Any]] = [
            (key, data[key]) for key in ("cycle_time", "rework_time") if key in data
        ]
        working += [("cycle_times", time) for time in data.get("cycle_times", {}).values()]
        cycle = 0.0
        for key, time in working:
            if (mean := to_time(time).mean) < limits.SHORTEST_TIME:
                raise ValidationError("must have a mean of at least a microsecond", key)
            cycle = max(cycle, mean)
        if data.get("scrap_probability", 0) + data.get("rework_probability", 0) > 1 + 1e-9:
            raise ValidationError(
                "and scrap_probability add up to more than 1: lower one", "rework_probability"
            )
        if "rework_time" in data and "rework_probability" not in data:
            raise ValidationError(
                "is missing: give the share of cycles that take the rework time", "rework_probability"
            )
        if "manual_time" in data and "worker" not in data:
            raise ValidationError(
                "is missing: name the team that spends the manual_time here, or leave that out", "worker"
            )
        if "quantity" in data and "feeds" not in data:
            raise ValidationError(
                "is missing: quantity is for a feeder, so name the station that uses its parts, or leave "
                "quantity out",
                "feeds",
            )
        if data["jam_probability"] and "clear_time" not in data:
            raise ValidationError(
                "is missing: a station that jams needs the time to clear a jam", "clear_time"
            )
        if ("mtbf" in data) != ("repair_time" in data):
            absent = "repair_time" if "mtbf" in data else "mtbf"
            raise ValidationError("is missing: give both mtbf and repair_time, or neither", absent)
        if data.get("mtbf", cycle) < (shortest := cycle / limits.BREAKDOWNS_PER_CYCLE):
            raise ValidationError(
                f"must be at least {shortest:g} s at this cycle time: is it in seconds?", "mtbf"
            )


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
        _check_as_a_whole(to_line(line))
        return line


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
    )


def _to_station(
    place: int, data: Document, uncertainty: float, stations: list[str], products: list[str]
) -> Station:
    def place_of(key: str, name: str, known: list[str], kind: str) -> int:
        if known.count(name) > 1:
            raise _station_fault(place, key, f"several stations are named {shown(name)}: rename one")
        if name not in known:
            raise _station_fault(place, key, f"{shown(name)} is not a {kind}: {suggestion(name, known)}")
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
