"""Describes the body and the answer of /case."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, post_load, validates_schema

from ...analysis.estimates import Document
from ...analysis.output import MOST_WEEKS
from .answers import DesignEcho, Interval, about
from .fields import Number, Strict, Whole, options
from .requests import COST_EXAMPLE, DesignRequest, misfit
from .scenario import CostsSchema, DesignSchema

_LARGEST_TOTAL = 1e40


class MeasuredAlone(Strict):
    margin = Number(0, _LARGEST_TOTAL, "As `/cost` gave it.")
    overtime = Number(0, _LARGEST_TOTAL, "Likewise.")


class MeasuredTotal(Strict):
    mean = Number(0, _LARGEST_TOTAL, "`cost.total` of `/cost`.")
    low = Number(0, _LARGEST_TOTAL, "Of its `cost_interval`, if it has one.", None)
    high = Number(0, _LARGEST_TOTAL, "Likewise.", None)
    alone = fields.Nested(MeasuredAlone, **options("Its `total_alone`, for `each_alone`.", None))


class CaseRequest(DesignRequest):
    costs = fields.Nested(CostsSchema, **options("Prices that are left out count as resting on defaults."))
    present = fields.Nested(DesignSchema, **options("Today's design. By default, `costs.owned`.", None))
    total = fields.Nested(
        MeasuredTotal, **options("The design's annual cost, if known. Or else `run` measures it.", None)
    )
    present_total = fields.Nested(MeasuredTotal, **options("Likewise for the present design.", None))
    weeks = Whole(
        0,
        MOST_WEEKS,
        "The most to simulate for the output, always on the compiled engine. Fewer are, once the share that "
        "falls short is known to six points.",
        256,
    )

    @validates_schema
    def _check_present(self, data: Document, **_: Any) -> None:
        if "present" in data and (fault := misfit(data["line"], data["present"])):
            raise ValidationError({"present": fault})

    @post_load(pass_original=True)
    def _remember_given(self, data: Document, given: Document, **_: Any) -> Document:
        return data | {"given_costs": {key for key, value in given["costs"].items() if value is not None}}


class Change(Schema):
    item = fields.String(**about("`pallets`, `operators`, `teams`, `spaces`, `machines` or `upgrades`."))
    station = fields.String(**about("Whose spaces, machines or upgrade.", null=True))
    team = fields.String(**about("Whose size, where `item` is `teams`.", required=False))
    upgrade = fields.String(**about("Its name, where `item` is `upgrades`. Fitted is 1.", required=False))
    present = fields.Integer(**about("How many there are."))
    proposed = fields.Integer(**about("How many the design has."))
    price = fields.Float(
        **about("Of those added and not in `costs.owned`. A machine's includes its position of conveyor.")
    )


class PaybackRange(Schema):
    low = fields.Float(**about("Years, at the top of the saving's interval; null for never.", null=True))
    high = fields.Float(**about("At its bottom.", null=True))


class Returns(Schema):
    yearly_saving = fields.Float(**about("As the case's, with this price of the shortfall alone."))
    payback_years = fields.Float(**about("Likewise.", null=True))
    npv = fields.Float(**about("Likewise.", null=True))
    irr = fields.Float(**about("Likewise.", null=True))


class EachAlone(Schema):
    margin = fields.Nested(Returns, **about("With only `penalty_per_unit`."))
    overtime = fields.Nested(Returns, **about("With only `overtime_per_hour` and `penalty_per_day_late`."))


class Histogram(Schema):
    first = fields.Integer(**about("The least that a period made, where the first bar starts."))
    width = fields.Integer(**about("Of a bar, in products."))
    counts = fields.List(fields.Integer(), **about("The periods in each bar."))


class Output(Schema):
    hours = fields.Float(**about("Of one period."))
    periods = fields.Integer(**about("How many were simulated."))
    required = fields.Float(**about("Products in a period, at the required rate."))
    mean = fields.Float(**about("Products made in a period."))
    percentiles = fields.Dict(fields.String(), fields.Float(), **about("p5, p25, p50, p75 and p95."))
    share_short = fields.Nested(Interval, **about("Of periods that miss a whole product or more."))
    histogram = fields.Nested(Histogram, **about("Of the products made."))


class Outputs(Schema):
    by_shift = fields.Nested(Output, **about("Null if that is too much work, or `weeks` is 0.", null=True))
    by_week = fields.Nested(Output, **about("Likewise.", null=True))


class Case(DesignEcho):
    costs = fields.Nested(CostsSchema, **about("As used."))
    purchase_price = fields.Float(**about("Of all the design's pallets, positions, machines and upgrades."))
    share_on_defaults = fields.Float(**about("Of the annual cost: the terms whose price was left out."))
    output = fields.Nested(Outputs, **about("The design's."))
    changes = fields.List(fields.Nested(Change), **about("From the present design; empty without one."))
    investment = fields.Float(
        **about("The sum of the prices in `changes`. Null with no present design.", null=True)
    )
    yearly_saving = fields.Nested(
        Interval,
        **about(
            "In the annual cost without the paying off of purchases, if the present design runs.", null=True
        ),
    )
    payback_years = fields.Float(**about("The one over the other; null where nothing is saved.", null=True))
    payback_range = fields.Nested(PaybackRange, **about("Null where `yearly_saving` is.", null=True))
    capital_charge = fields.Float(
        **about("How much more is paid off a year. The annual cost falls by the saving less this.", null=True)
    )
    cash_flow = fields.List(
        fields.Float(), **about("Minus the investment, then the saving of each of `life_years`.", null=True)
    )
    discount_rate = fields.Float(
        **about("`interest_rate`, or the one that a given `capital_recovery_factor` implies.", null=True)
    )
    npv = fields.Float(**about("The net present value of `cash_flow` at that rate.", null=True))
    irr = fields.Float(
        **about("The rate at which that is 0; null unless something is invested and saved.", null=True)
    )
    each_alone = fields.Nested(
        EachAlone,
        **about("Where the shortfall is charged both as lost and as made up; or else null.", null=True),
    )
    present_output = fields.Nested(Outputs, **about("The present design's, if it runs.", null=True))


EXAMPLE = COST_EXAMPLE | {"present": {"buffers": [1, 1, 1], "pallets": 4}, "engine": "compiled", "weeks": 16}
