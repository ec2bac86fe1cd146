"""The parts of a scenario. They load as plain data with the defaults filled in, which answers echo."""

from typing import Any

from marshmallow import ValidationError, fields, post_load, validate, validates_schema

from ...analysis.estimates import Document
from ...analysis.rates import FEWEST_CONTROLLED_REPLICATIONS
from ...model.costs import Costs, capital_recovery_factor
from ...model.line import Design, Line, Run, Station
from ...model.times import ticks
from .. import limits
from .fields import Choice, Flag, Items, Number, Strict, Whole, options
from .times import TimeField, to_time


class StationSchema(Strict):
    name = fields.String(
        validate=validate.Length(1, limits.NAME_LENGTH, error="must have from {min} to {max} characters"),
        **options("By default, `Station 1` and so on.", None),
    )
    cycle_time = TimeField(**options("The work on one pallet."))
    jam_probability = Number(0, 1, "The chance that a cycle ends in a jam: 0.03 is 3%.", 0)
    clear_time = TimeField(**options("How long an operator takes to clear a jam.", None))
    mtbf = Number(limits.SHORTEST_TIME, 1e10, "Mean seconds of working time between breakdowns.", None)
    repair_time = TimeField(**options("How long an operator takes to repair a breakdown.", None))

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        cycle = to_time(data["cycle_time"]).mean
        if cycle < limits.SHORTEST_TIME:
            raise ValidationError("must have a mean of at least a microsecond", "cycle_time")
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


class LineSchema(Strict):
    stations = Items(
        fields.Nested(StationSchema), 2, limits.STATIONS, "In the order that pallets visit them."
    )
    move_time = Number(0, limits.LONGEST_TIME, "Seconds for a pallet to move one position.", 1)
    operators = Whole(1, limits.STATIONS, "People who clear stops.", 1)
    release = Choice(("train", "singulated"), "Queued pallets move off together, or one after another.")

    @post_load
    def _name_stations(self, data: Document, **_: Any) -> Document:
        named = [{"name": f"Station {place}"} | row for place, row in enumerate(data["stations"], 1)]
        return data | {"stations": named}


class DesignSchema(Strict):
    buffers = Items(
        Whole(0, limits.BUFFER, "Spaces."), 2, limits.STATIONS, "The spaces in front of each station."
    )
    pallets = Whole(1, limits.PALLETS, "Pallets on the ring.")
    operators = Whole(1, limits.STATIONS, "Replaces the line's number of operators.", None)


class Designs(Items):
    """Loads `Design` tuples. Marshmallow takes longer over a design than the engine does to simulate it,
    so it sees only those that are not plainly valid."""

    def __init__(self, fewest: int, description: str) -> None:
        super().__init__(fields.Nested(DesignSchema), fewest, 1_000_000, description)

    def _item(self, item: Any) -> Design:
        if type(item) is dict:
            buffers, pallets, operators = item.get("buffers"), item.get("pallets"), item.get("operators", 1)
            if (
                len(item) == 2 + ("operators" in item)
                and type(buffers) is list
                and {type(pallets), type(operators), *map(type, buffers)} == {int}
                and 2 <= len(buffers) <= limits.STATIONS
                and 0 <= min(buffers) <= max(buffers) <= limits.BUFFER
                and 1 <= item["pallets"] <= limits.PALLETS
                and 1 <= operators <= limits.STATIONS
            ):
                return Design(tuple(buffers), item["pallets"], item.get("operators"))
        return to_design(super()._item(item))


class RunSchema(Strict):
    length = Number(limits.SHORTEST_TIME, limits.LONGEST_RUN, "Seconds, the warm-up included.", 13_000)
    warmup = Number(0, limits.LONGEST_RUN, "Seconds at the start that are not measured.", 3_000)
    replications = Whole(1, limits.REPLICATIONS, "Independent runs. An interval needs at least 2.", 10)
    seed = Whole(0, limits.LARGEST_SEED, "The same seed gives every design the same stops.", 1)
    first_replication = Whole(0, 10**9, "The number of the first replication, to continue a series.", 0)
    control_variate = Flag(
        **options("Correct the rate for the luck of the draws, for a narrower interval.", False)
    )

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        if ticks(data["warmup"]) >= ticks(data["length"]):
            times = f"{data['warmup']:,g} s leaves nothing of a {data['length']:,g} s run to measure"
            raise ValidationError(f"{times}: shorten the warm-up or lengthen the run", "warmup")


def check_control_variate(run: Run) -> None:
    if run.control_variate and run.replications < FEWEST_CONTROLLED_REPLICATIONS:
        message = f"the control variate needs at least {FEWEST_CONTROLLED_REPLICATIONS} replications"
        raise ValidationError({"run": {"replications": [message]}})


def _amount(description: str, default: Any = ...) -> Number:
    return Number(0, limits.LARGEST_AMOUNT, description, default)


class CostsSchema(Strict):
    required_rate = Number(0, 1e6, "Products a second.")
    penalty_per_unit = _amount("The cost of each product short of the required rate.")
    pallet = _amount("The price of a pallet.", 500)
    floor_space = _amount("The yearly cost of one position's floor space.", 1500)
    conveyor = _amount("The price of one position of conveyor.", 15_000)
    operator = _amount("The yearly cost of an operator.", 0)
    assembly_value = _amount("The value of the product on one pallet.", 100)
    holding_rate = Number(0, 1, "The yearly cost of holding stock, as a fraction of its value.", 0.1)
    interest_rate = Number(0, 1, "A yearly fraction: 0.1 is 10%.", 0.1)
    life_years = Number(0.01, 1000, "Years over which purchases are paid off.", 10)
    capital_recovery_factor = Number(0, 200, "Replaces `interest_rate` and `life_years`.", None)
    hours_per_year = Number(0.001, 8784, "Production hours.", 2080)


def to_line(data: Document) -> Line:
    stations = tuple(
        Station(**station | {key: to_time(value) for key, value in station.items() if key.endswith("_time")})
        for station in data["stations"]
    )
    return Line(stations, data["move_time"], data["operators"], data["release"])


def to_design(data: Document) -> Design:
    return Design(tuple(data["buffers"]), data["pallets"], data.get("operators"))


def to_costs(data: Document) -> Costs:
    amounts = {key: float(value) for key, value in data.items()}
    factor = capital_recovery_factor(amounts.pop("interest_rate"), amounts.pop("life_years"))
    return Costs(**{"capital_recovery_factor": factor} | amounts)
