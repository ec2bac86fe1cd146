"""Describes the answers of the simulation routes. Routes serialise plain data instead, which is faster."""

from typing import Any

from marshmallow import Schema, fields, validate

from ...analysis.variance_shares import INPUTS
from .line import LineSchema
from .scenario import CostsSchema, DesignSchema, RunSchema


def about(description: str, *, required: bool = True, null: bool = False) -> dict[str, Any]:
    return {"required": required, "allow_none": null, "metadata": {"description": description}}


def with_feeders_or_teams(description: str, *, null: bool = False) -> dict[str, Any]:
    """Return the arguments of a member that other lines' answers leave out."""
    return about(f"{description} Only on a line with feeders or teams.", required=False, null=null)


class Bounds(Schema):
    low = fields.Float(
        **about("The 95% interval's lower end; null with fewer than two replications.", null=True)
    )
    high = fields.Float(**about("Its upper end.", null=True))


class Interval(Bounds):
    mean = fields.Float(**about("The estimate."))


class Capacity(Schema):
    rate = fields.Float(
        **about("Good products a second that no design with these people and machines can sustain.")
    )
    limited_by = fields.String(**about("`station`, which may be a feeder, `crew` or `team`."))
    station = fields.String(**about("The station's name.", null=True))
    team = fields.String(**about("The team's name, where a team limits it.", required=False))


class SuggestedRun(Schema):
    length = fields.Float(**about("Seconds, the warm-up included."))
    warmup = fields.Float(**about("Seconds."))


class Note(Schema):
    code = fields.String(**about("A stable word for the kind of warning, such as `run-too-short`."))
    severity = fields.String(**about("`warning`: the figures may be wrong."))
    message = fields.String(**about("Its text in `warnings`."))


class Echo(Schema):
    warnings = fields.List(fields.String(), **about("Why the figures may not be trusted."))
    all_notes = fields.List(fields.Nested(Note), **about("The `warnings` as data, in the same order."))
    suggested_run = fields.Nested(
        SuggestedRun, **about("The least that suits the line and any one `design`; `/diagnose` measures it.")
    )
    work_per_product = fields.Float(**about("What a product of this line counts against `work_compiled`."))
    engine = fields.String(**about("The engine asked for."))
    model_version = fields.String(**about("Answers of different versions must not be compared."))
    line = fields.Nested(LineSchema, **about("As used, with the defaults filled in."))
    run = fields.Nested(RunSchema, **about("As used."))
    capacity = fields.Nested(Capacity, **about("An upper bound on the rate."))


class DesignEcho(Echo):
    design = fields.Nested(DesignSchema, **about("As used."))


class RatePercentiles(Schema):
    p5 = fields.Float(**about("The rate stays below this in 5% of the cases that the stop data allow."))
    p25 = fields.Float(**about("25%."))
    p50 = fields.Float(**about("Half."))
    p75 = fields.Float(**about("75%."))
    p95 = fields.Float(**about("95%."))


class Doubt(Schema):
    station = fields.String(**about("The station's name."))
    input = fields.String(validate=validate.OneOf(INPUTS), **about("How often it stops, or for how long."))
    share = fields.Float(
        **about("Its share of the variance that uncertain stop data give the rate. They sum to 1.")
    )


class Doubts(Schema):
    doubt_by_input = fields.List(
        fields.Nested(Doubt),
        **about("With `uncertainty` and 4 replications an input; largest first.", required=False),
    )


class Rates(Schema):
    rate_percentiles = fields.Nested(RatePercentiles, **about("With `uncertainty`.", required=False))
    production_rate = fields.Nested(Interval, **about("Products a second."))
    replications = fields.List(fields.Float(), **about("Each replication's rate, in products a second."))
    plain_production_rate = fields.Nested(
        Interval, **about("The rate without the control variate.", required=False)
    )
    adjusted_replications = fields.List(
        fields.Float(), **about("Each rate with the control variate.", required=False)
    )


class CostTerms(Schema):
    total = fields.Float(**about("The sum of the other terms. All are per year."))
    pallets = fields.Float(**about("Paying off the pallets."))
    floor_space = fields.Float(**about("The floor that the line and its feeders cover."))
    conveyor = fields.Float(**about("Paying off the conveyor."))
    holding = fields.Float(**about("Holding the work in process, feeders' parts included."))
    penalty = fields.Float(**about("Products short of the required rate."))
    machines = fields.Float(**about("Paying off the machines; only when one has a price.", required=False))
    operators = fields.Float(**about("The crew; only when `costs.operator` is above 0.", required=False))
    teams = fields.Float(**about("The teams' people; only when a team has a `cost`.", required=False))
    upgrades = fields.Float(
        **about(
            "Paying off the upgrades, and their yearly costs; only when the line lists one with either.",
            required=False,
        )
    )
    scrap = fields.Float(
        **about(
            "Pieces scrapped for the products made: the lesser of the rate and the required rate, or all "
            "that is required if overtime or days late have a price. Only when a station has a `scrap_cost`.",
            required=False,
        )
    )


class TotalsAlone(Schema):
    margin = fields.Float(**about("The annual cost with only `penalty_per_unit` for the shortfall."))
    overtime = fields.Float(**about("With only `overtime_per_hour` and `penalty_per_day_late`."))


class Priced(Rates):
    feasible = fields.Boolean(
        **about("False when no pallet can move; the design is then priced at a rate of 0.")
    )
    reason = fields.String(**about("Why it is not feasible.", required=False))
    cost = fields.Nested(
        CostTerms, **about("At the estimated rate, or the mean over samples of the stop data.")
    )
    cost_interval = fields.Nested(Bounds, **about("Of the total."))
    total_alone = fields.Nested(
        TotalsAlone, **about("Where the shortfall is charged both as lost and as made up.", required=False)
    )
    investment = fields.Float(
        **about("The price of what it adds to `costs.owned`, or else its purchase price.")
    )
    within_budget = fields.Boolean(**about("With `costs.budget`: whether that covers it.", required=False))
    chance_rate_met = fields.Float(
        **about(
            "With `uncertainty`: the share of the stop data's samples that meet the rate.", required=False
        )
    )
    confidence_rate_met = fields.Float(
        **about("From 0 to 1: how sure it is that the rate is met.", null=True)
    )


class PricedInBatch(Priced):
    warnings = fields.List(
        fields.String(),
        **about("All of this design's, if they differ from the whole answer's.", required=False),
    )
    all_notes = fields.List(fields.Nested(Note), **about("Its `warnings` as data.", required=False))


class Cost(DesignEcho, Priced, Doubts):
    costs = fields.Nested(CostsSchema, **about("As used."))


class CostBatch(Echo):
    costs = fields.Nested(CostsSchema, **about("As used."))
    results = fields.List(fields.Nested(PricedInBatch), **about("In the order of `designs`."))


class RecordList(DesignEcho):
    records = fields.List(
        fields.List(fields.Integer()), **about("One a replication. Send them back unchanged.")
    )


class StationDescription(Schema):
    name = fields.String(**about("The station's name."))
    on_main_line = fields.Boolean(**about("False for a rework station or a feeder."))
    next = fields.Integer(
        **about("Where a good part goes, from 0; null where it leaves the line, and for a feeder.", null=True)
    )
    repair = fields.Integer(
        **about("Where a part goes for rework; null if that is done in place.", null=True)
    )
    seconds_per_product = fields.Float(**about("The least machine time that a good product takes here."))
    feeds = fields.Integer(
        **with_feeders_or_teams(
            "The station that takes its parts, from 0; null if it is no feeder.", null=True
        )
    )


class TeamDescription(Schema):
    name = fields.String(**about("The team's name."))
    size = fields.Integer(**about("People, in the design if one is given."))
    seconds_per_product = fields.Float(
        **about("The least time of its people that a good product takes. Walking is left out.")
    )


class PreciseRun(SuggestedRun):
    replications = fields.Integer(**about("10, or with `uncertainty` enough samples for every figure."))


class UnitPrices(Schema):
    pallets = fields.List(fields.Float(), **about("One number: of a pallet."))
    spaces = fields.List(fields.Float(), **about("Of a space in each buffer."))
    machines = fields.List(fields.Float(), **about("Of a machine at each station, with its position."))
    upgrades = fields.List(fields.Float(), **about("Of each of `line.upgrades`."))


class Description(Echo):
    unit_prices = fields.Nested(
        UnitPrices,
        **about(
            "With `costs`. An `investment` is these times the counts beyond `costs.owned`.", required=False
        ),
    )
    line_run = fields.Nested(
        SuggestedRun, **about("As `suggested_run`, leaving out the buffers and pallets.")
    )
    precise_run = fields.Nested(PreciseRun, **about("As `suggested_run`, but for the rate to about 1%."))
    design = fields.Nested(DesignSchema, **about("As sent.", required=False))
    costs = fields.Nested(CostsSchema, **about("With the defaults filled in.", required=False))
    reason = fields.String(**about("Why the design cannot run; null if it can, or none is given.", null=True))
    is_plain = fields.Boolean(
        **about("Whether the line, with the design's machines, uses only what the fastest kernels can do.")
    )
    is_uncertain = fields.Boolean(
        **about("Whether each replication runs on another sample of the stop data.")
    )
    line_yield = fields.Float(**about("The share of the parts started that end as good products."))
    stations = fields.List(fields.Nested(StationDescription), **about("In the line's order."))
    teams = fields.List(fields.Nested(TeamDescription), **with_feeders_or_teams("As in `line.teams`."))
    largest_lot = fields.Integer(
        **about("The largest `lot` that suits the line. It is 1 unless that is fast.")
    )


class Health(Schema):
    status = fields.String(**about("`ok`."))


class Info(Schema):
    version = fields.String(**about("The service's release."))
    model_version = fields.String(**about("Changes whenever the same request would get other numbers."))
    engines = fields.List(fields.String(), **about("The default first."))
    workers = fields.Integer(**about("Requests that this replica computes at once."))
    limits = fields.Dict(
        fields.String(), fields.Float(), **about("The most that one request may hold or ask for.")
    )


class FieldError(Schema):
    field = fields.String(**about("A path such as `line.stations[1].cycle_time`, counting from 0."))
    message = fields.String(**about("What is wrong, and the remedy."))


class Problem(Schema):
    type = fields.String(**about("`about:blank`: the status says what kind of problem it is (RFC 9457)."))
    title = fields.String(**about("The status's name."))
    status = fields.Integer(**about("The HTTP status."))
    detail = fields.String(**about("The cause and the remedy."))
    errors = fields.List(fields.Nested(FieldError), **about("The fields at fault.", required=False))
    fits = fields.Dict(
        fields.String(), fields.Float(), **about("Past a limit: the most that would do.", required=False)
    )
