"""Describes the body and the answer of /fit."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, validates_schema

from ...analysis.estimates import Document
from .. import limits
from .answers import about
from .fields import Items, Number, Strict, Whole, options
from .recent_lines import LineField

_SHORTEST_STOP = 1e-3


class StopsSchema(Strict):
    durations = Items(
        Number(0, limits.LONGEST_TIME, "Seconds, without any wait for a technician."),
        0,
        limits.OBSERVED_VALUES,
        "Of the station's unplanned stops. For a long log, give like stops once, by their mean and count.",
    )
    counts = Items(
        Whole(1, 10**9, "Stops."), 0, limits.OBSERVED_VALUES, "For each duration. By default 1.", None
    )

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        durations = data["durations"]
        if "counts" in data and len(data["counts"]) != len(durations):
            raise ValidationError(f"must hold one for each of the {len(durations)} durations", "counts")
        if any(0 < duration < _SHORTEST_STOP for duration in durations) or (durations and not any(durations)):
            raise ValidationError(f"must be 0 or at least {_SHORTEST_STOP} s, and not all 0", "durations")


class FitRequest(Strict):
    line = LineField(**options("Its cycle times, scrap and rework give each station's work."))
    made = Number(1, limits.LARGEST_AMOUNT, "The good products made while the log ran.")
    stops = Items(fields.Nested(StopsSchema), 2, limits.STATIONS, "For each station, over all its machines.")
    resolution = Number(0, 86_400, "Seconds: the tick of the log's clock, if its durations lie on a grid.", 0)

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        if len(data["stops"]) != (count := len(data["line"]["stations"])):
            raise ValidationError(f"{len(data['stops'])} for {count} stations: give one for each", "stops")
        if not any(stops["durations"] for stops in data["stops"]):
            raise ValidationError("holds no stop: give at least one", "stops")
        if 0 < data["resolution"] < _SHORTEST_STOP:
            raise ValidationError(f"must be 0 or at least {_SHORTEST_STOP} s", "resolution")


class StopKind(Schema):
    kind = fields.String(**about("`jam` or `breakdown`."))
    stops = fields.Float(**about("How many. A stop of middling length counts partly as each kind."))
    mean = fields.Float(**about("Seconds."))
    sd = fields.Float(**about("Seconds."))
    fitted = fields.List(fields.Float(), **about("The stops that its distribution puts in each bar."))


class FittedStation(Schema):
    name = fields.String(**about("The station's."))
    stops = fields.Integer(**about("In the log."))
    cycles = fields.Float(**about("That it worked while the log ran, over all its machines."))
    basis = fields.String(
        **about(
            "`log`; or with no stop logged, `given` (the line's own stops stand) or `assumed` (one stop in "
            "such a log, as long as the line's mean stop)."
        )
    )
    keys = fields.Dict(**about("For the station in a line: its stops and their `uncertainty`."))
    kinds = fields.List(fields.Nested(StopKind), **about("One or two; none with no stop logged."))
    edges = fields.List(fields.Float(), **about("Of the histogram's bars, in seconds."))
    observed = fields.List(fields.Integer(), **about("The stops in each bar."))


class Fit(Schema):
    stations = fields.List(fields.Nested(FittedStation), **about("In the line's order."))
    least_time = fields.Float(**about("Seconds that the line needs for `made`, were there no stops."))
    model_version = fields.String(**about("The model's."))


FIT_EXAMPLE = {
    "line": {"stations": [{"name": "Load", "cycle_time": 5}, {"name": "Press", "cycle_time": 6}]},
    "made": 1000,
    "stops": [{"durations": []}, {"durations": [15, 30, 45, 90], "counts": [12, 9, 5, 2]}],
    "resolution": 15,
}
