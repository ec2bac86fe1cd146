"""Describes the body and the answer of /payback."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, validates_schema

from ...analysis.estimates import Document
from .. import limits
from .answers import about
from .fields import Items, Number, options
from .requests import COST_EXAMPLE, DesignRequest, misfit
from .scenario import CostsSchema, DesignSchema


def _rates(description: str) -> Items:
    return Items(Number(0, 1e6, "Products a second."), 1, limits.REPLICATIONS, description)


class PaybackRequest(DesignRequest):
    costs = fields.Nested(CostsSchema, **options("Amounts are in any one currency."))
    present = fields.Nested(DesignSchema, **options("Today's design."))
    rates = _rates("The design's rate in each sample of the stop data: `adjusted_replications` of `/cost`.")
    present_rates = _rates("The present design's, on the same run.")

    @validates_schema
    def _check_present(self, data: Document, **_: Any) -> None:
        if fault := misfit(data["line"], data["present"]):
            raise ValidationError({"present": fault})
        if len(data["rates"]) != len(data["present_rates"]):
            raise ValidationError("must be as many as `rates`", "present_rates")


class PaybackOdds(Schema):
    low = fields.Float(**about("Years, which 1 sample in 20 beats; null for never.", null=True))
    median = fields.Float(**about("Half of the samples take longer.", null=True))
    high = fields.Float(**about("1 sample in 20 takes longer.", null=True))
    chance_never = fields.Float(**about("The share of the samples that save nothing."))
    chance_too_late = fields.Float(**about("The share that pay back, but only after `life_years`."))
    model_version = fields.String(**about("Changes whenever the same request would give other numbers."))


EXAMPLE = COST_EXAMPLE | {
    "present": {"buffers": [1, 1, 1], "pallets": 4},
    "rates": [0.112, 0.118, 0.121, 0.126],
    "present_rates": [0.104, 0.111, 0.116, 0.122],
}
