"""Reads a station of a request's line, and checks the keys that depend on each other."""

from typing import Any

from marshmallow import ValidationError, fields, validates_schema

from ...analysis.estimates import Document
from .. import limits
from .fields import Name, Number, Strict, Whole, number, options
from .times import TimeField, TimesByName, to_time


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
    scrap_cost = Number(0, limits.LARGEST_AMOUNT, "The cost of each piece that it scraps.", None)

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
