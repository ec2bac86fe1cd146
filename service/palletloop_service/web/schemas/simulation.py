"""Describes the answer of /simulate: where the time goes, the bottleneck, and the trace."""

from marshmallow import Schema, fields, validate

from ...analysis.bottleneck import CAUSES, KINDS
from ...analysis.trace import ACTIVITIES
from ...engines.tally import STATE_NAMES
from .answers import DesignEcho, Doubts, Rates, about, with_feeders_or_teams


class StationShares(Schema):
    name = fields.String(**about("The station's name."))
    moving = fields.Float(
        **about("The share of its machines' time that a pallet is moving in. All its shares sum to 1.")
    )
    working = fields.Float(**about("The share spent on cycles."))
    waiting = fields.Float(**about("The share spent stopped, waiting for whoever clears its stops."))
    clearing = fields.Float(**about("The share spent being cleared or repaired."))
    blocked = fields.Float(**about("The share spent done, with no room in the next buffer."))
    starved = fields.Float(**about("The share spent without a pallet."))
    stops = fields.Float(**about("Calls to clear a stop in the measured part of a replication, on average."))
    changeover = fields.Float(**about("The share spent changing between products."))
    waiting_for_worker = fields.Float(
        **with_feeders_or_teams("The share spent with a piece, until a worker has come.")
    )
    waiting_for_parts = fields.Float(
        **with_feeders_or_teams("The share spent without a whole set of feeders' parts, and not starved.")
    )
    machines = fields.Integer(**about("How many it has."))
    scrapped = fields.Float(**about("Cycles that ended in scrap, counted like `stops`."))
    reworked = fields.Float(**about("Cycles that ended in rework, counted like `stops`."))


class BufferContent(Schema):
    station = fields.String(**about("The station that it lies in front of, or the feeder that it follows."))
    origin = fields.String(
        data_key="from",
        **with_feeders_or_teams("The station before it; null at the start of an open line.", null=True),
    )
    to = fields.String(**with_feeders_or_teams("The station after it."))
    spaces = fields.Integer(**about("Its size."))
    mean_content = fields.Float(**about("Pallets or parts in it on average, moving or queued."))


class TeamLoad(Schema):
    name = fields.String(**about("The team's name."))
    size = fields.Integer(**about("People."))
    utilisation = fields.Float(**about("The share of their time spent at cycles, at stops and walking."))
    walking = fields.Float(**about("The share of their time spent walking."))


class Bottleneck(Schema):
    kind = fields.String(validate=validate.OneOf(KINDS), **about("What would gain most if improved."))
    ties = fields.List(
        fields.String(),
        **about("Those that cannot be told from it: stations, teams, `the crew`, `the pallets`."),
    )
    station = fields.String(**about("The station that would gain most, whatever the `kind`."))
    team = fields.String(**about("The team's name, where `kind` is `team`.", required=False))
    index = fields.Integer(**about("That station's place, from 0."))
    cause = fields.String(validate=validate.OneOf(CAUSES), **about("What to improve."))
    explanation = fields.String(**about("The same in a sentence."))


class Span(Schema):
    state = fields.String(
        validate=validate.OneOf(STATE_NAMES.values()), **about("What the station is doing.")
    )
    start = fields.Float(**about("Seconds."))
    end = fields.Float(**about("Seconds. A pallet leaves at the end of its last span."))
    pallet = fields.Integer(
        **about("Its number, from 0; null with none. Open lines and feeders number their parts.", null=True)
    )
    machine = fields.Integer(**about("Its place in the station, from 0."))
    product = fields.Integer(**about("Its place in `line.products`, or 0; null with no assembly.", null=True))


class Arrival(Schema):
    pallet = fields.Integer(**about("Its number."))
    time = fields.Float(**about("Seconds: when it set off for this station's buffer."))
    origin = fields.Integer(**about("The station that it left, from 0; null for a new part.", null=True))


class Stay(Schema):
    start = fields.Float(**about("Seconds: when it left the feeder, which may be before the trace's start."))
    end = fields.Float(**about("Seconds: when it was taken, or else the trace's end."))


class StationTrace(Schema):
    pallets = fields.List(
        fields.Integer(),
        **about("In the station and its buffer at the start, foremost first. A feeder has none."),
    )
    spans = fields.List(fields.Nested(Span), **about("By machine, each in order and without gaps."))
    arrivals = fields.List(fields.Nested(Arrival), **about("In order, after the start."))
    stored = fields.List(fields.Nested(Stay), **about("Each part in a feeder's buffer.", required=False))


class WorkerSpan(Schema):
    state = fields.String(
        validate=validate.OneOf(ACTIVITIES.values()),
        **about("On the way to a machine, or at its cycle or stop."),
    )
    start = fields.Float(**about("Seconds."))
    end = fields.Float(**about("Seconds."))
    worker = fields.Integer(**about("The person's place in the team, from 0."))
    station = fields.Integer(**about("Its place in the line, from 0."))
    machine = fields.Integer(**about("Its place in the station, from 0."))


class TeamTrace(Schema):
    name = fields.String(**about("The team's name."))
    spans = fields.List(fields.Nested(WorkerSpan), **about("By person, each in order. Free time has none."))


class Trace(Schema):
    start = fields.Float(**about("Seconds."))
    end = fields.Float(**about("Seconds."))
    lot = fields.Integer(**about("The products in each piece that moves, if more than 1.", required=False))
    stations = fields.List(fields.Nested(StationTrace), **about("In the line's order."))
    teams = fields.List(
        fields.Nested(TeamTrace),
        **with_feeders_or_teams("As in `line.teams`, and then `operators` if they are a station's `worker`."),
    )


class Simulation(DesignEcho, Rates, Doubts):
    bottleneck = fields.Nested(Bottleneck, **about("What limits this design."))
    trace = fields.Nested(Trace, **about("When asked for.", required=False))
    stations = fields.List(fields.Nested(StationShares), **about("In the line's order."))
    buffers = fields.List(fields.Nested(BufferContent), **about("In the line's order."))
    teams = fields.List(fields.Nested(TeamLoad), **with_feeders_or_teams("As in `line.teams`."))
    crew_utilisation = fields.Float(**about("The share of time that a technician is busy."))
    lap_time = fields.Float(
        **about(
            "Mean seconds for a pallet to go round; null on an open line, or with no products.", null=True
        )
    )
    line_yield = fields.Float(**about("Good products over those and scrap; null with neither.", null=True))
    scrap_rate = fields.Float(**about("Assemblies scrapped a second. Feeders' scrap is only in `stations`."))
