"""Describes the bodies and answers of /diagnose and /compare."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, validates_schema

from ...analysis.estimates import Document
from .. import limits
from . import answers
from .answers import Bounds, Interval, about
from .fields import Flag, Items, Number, Strict, Whole, options
from .recent_lines import LineField
from .requests import BATCH_EXAMPLE, DESIGN_EXAMPLE, DesignRequest, ForRates, LineRequest
from .scenario import CostsSchema, Designs


class DiagnoseRequest(DesignRequest):
    batches = Whole(
        100, 2000, "Batches in each replication. `run.length` and `run.warmup` are not used.", 100
    )
    batch_length = Number(
        1e-5, limits.LONGEST_RUN, "Seconds: the first to try. By default it suits the line.", None
    )
    grow = Flag(
        **options("Double the batch until the batches are independent, or the work limit is met.", True)
    )
    precision = Number(1e-6, 1, "The wanted half-width of the 95% interval, as a fraction of the rate.", 0.01)


class CompareRequest(LineRequest, ForRates):
    designs = Designs(2, "Each is compared with the first.")
    lines = Items(
        LineField(allow_none=True),
        2,
        100,
        "To compare changes to the line itself: one for each design, or null where it runs on `line`.",
        None,
    )
    costs = fields.Nested(CostsSchema, **options("Give them to compare costs too.", None))

    @validates_schema
    def _check(self, data: Document, **_: Any) -> None:
        if data["run"]["replications"] < 2:
            raise ValidationError({"run": {"replications": ["a comparison needs at least 2"]}})
        if len(lines := data.get("lines") or data["designs"]) != len(data["designs"]):
            raise ValidationError(
                f"{len(lines)} for {len(data['designs'])} designs: give one for each", "lines"
            )
        if any(
            line and len(line["stations"]) != len(data["line"]["stations"]) for line in data.get("lines", ())
        ):
            raise ValidationError("each must have as many stations as `line`", "lines")
        if any(line and line["layout"] != data["line"]["layout"] for line in data.get("lines", ())):
            raise ValidationError("each must have the layout of `line`", "lines")


class SampleSchema(Strict):
    mean = Number(0, 1e6, "Products a second.")
    sd = Number(0, 1e6, "The standard deviation of the replications.")
    replications = Whole(2, 10**6, "How many there were.")


class ComparePublishedRequest(Strict):
    sample = fields.Nested(SampleSchema, **options("Ours."))
    published = fields.Nested(SampleSchema, **options("Theirs."))


class IndependenceTest(Schema):
    batch_length = fields.Float(**about("Seconds."))
    ratios = fields.List(
        fields.Float(allow_none=True), **about("Von Neumann's q by replication; null if level.")
    )
    rejected = fields.Integer(**about("Ratios outside the acceptance interval."))
    independent = fields.Boolean(**about("True when no more were rejected than chance explains."))


class CumulativeAverages(Schema):
    deleted = fields.Integer(**about("Batches left out at the start."))
    values = fields.List(fields.Float(), **about("The mean rate so far, at each later batch."))


class RecommendedRun(answers.SuggestedRun):
    replications = fields.Integer(**about("For the wanted precision."))


class Diagnosis(answers.DesignEcho):
    batch_length = fields.Float(**about("Seconds: the last one tried."))
    independent = fields.Boolean(**about("Whether its batches passed."))
    acceptance_interval = fields.Nested(Bounds, **about("For von Neumann's q, at 95%."))
    tests = fields.List(fields.Nested(IndependenceTest), **about("One for each batch length tried."))
    batch_means = fields.List(fields.Float(), **about("Each batch's rate, averaged over the replications."))
    cumulative_averages = fields.List(fields.Nested(CumulativeAverages), **about("With 0 to 5 deletions."))
    production_rate = fields.Nested(
        Interval, **about("Products a second, from the batches after `mser_warmup`.")
    )
    mser_warmup = fields.Float(**about("Seconds that MSER-5 deletes."))
    precision = fields.Float(**about("As used."))
    recommended = fields.Nested(RecommendedRun, **about("A warm-up of at least one batch, then ten batches."))


class Compared(answers.Rates):
    feasible = fields.Boolean(**about("Always true: an infeasible design is refused."))
    rate_difference = fields.Nested(Interval, **about("This design's rate minus the first's."))
    cost_difference = fields.Nested(Interval, **about("Its annual cost minus the first's.", required=False))
    worth = fields.Nested(
        Interval, **about("The first's `penalty` and `scrap` minus its own.", required=False)
    )
    worth_if_needed = fields.Nested(
        Interval, **about("The same, if the demand rose to take the faster one's rate.", required=False)
    )
    break_even_price = fields.Nested(
        Interval, **about("The purchase that a lower annual cost would just pay off.", required=False)
    )
    cost = fields.Nested(answers.CostTerms, **about("As in `/cost`.", required=False))
    cost_interval = fields.Nested(Bounds, **about("As in `/cost`.", required=False))
    total_alone = fields.Nested(answers.TotalsAlone, **about("As in `/cost`.", required=False))
    investment = fields.Float(**about("As in `/cost`.", required=False))
    within_budget = fields.Boolean(**about("As in `/cost`.", required=False))
    chance_rate_met = fields.Float(**about("As in `/cost`.", required=False))
    confidence_rate_met = fields.Float(**about("As in `/cost`.", required=False))


class Comparison(answers.Echo):
    costs = fields.Nested(CostsSchema, **about("As used.", required=False))
    results = fields.List(fields.Nested(Compared), **about("In the order of `designs`."))


class PublishedComparison(Schema):
    model_version = fields.String(**about("Of the service."))
    sample = fields.Nested(SampleSchema, **about("As sent."))
    published = fields.Nested(SampleSchema, **about("As sent."))
    f_statistic = fields.Float(**about("The larger variance over the smaller; null if that is 0.", null=True))
    f_critical = fields.Float(**about("Above this the variances differ, at 95%."))
    method = fields.String(**about("`pooled` for equal variances, or else `welch`."))
    degrees_of_freedom = fields.Float(**about("Of the interval."))
    difference = fields.Nested(Interval, **about("Our mean minus the published one."))


DIAGNOSE_EXAMPLE = DESIGN_EXAMPLE | {"engine": "compiled"}
COMPARE_EXAMPLE = BATCH_EXAMPLE
PUBLISHED_EXAMPLE = {
    "sample": {"mean": 0.1403, "sd": 0.001154, "replications": 10},
    "published": {"mean": 0.144, "sd": 0.001957, "replications": 10},
}
