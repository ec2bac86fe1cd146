"""Serves /simulate, /cost, /cost/batch, /records and /describe."""

from dataclasses import replace

from flask_smorest import Blueprint

from ..analysis.estimates import Document
from ..analysis.performance import performance
from ..analysis.pricing import given_rate, price, price_batch
from ..analysis.rates import lots_of
from ..analysis.records import rate_records, record
from ..analysis.run_length import precise_run, suggested_run
from ..analysis.trace import trace
from ..analysis.variance_shares import variance_shares
from ..engines.plain import is_plain
from ..model.capacity import machine_times, team_times
from ..model.line import Line, infeasibility
from ..model.lots import design_in_lots, largest_lot, line_in_lots
from ..model.prices import unit_prices
from ..model.staffing import has_feeders_or_teams
from .operation import Job, operation
from .schemas import answers, requests
from .schemas.records import portable
from .schemas.scenario import to_costs
from .schemas.simulation import Simulation

blueprint = Blueprint("simulation", __name__, description="Rates and costs of designs")


@operation(blueprint, "/simulate", requests.SimulateRequest, Simulation, requests.DESIGN_EXAMPLE)
def simulate(data: Document) -> Document:
    """Simulate a design

    Gives its production rate and where each station's time goes.
    """
    job = Job(data)
    job.require_feasible()
    traced = {"trace": _trace(job, data["trace"])} if "trace" in data else {}
    return job.answer(performance(job.line, job.design, job.run, job.records()) | traced)


def _trace(job: Job, asked: Document) -> Document:
    (lot,) = lots_of(job.line, job.designs, asked["lot"])
    line, design = line_in_lots(job.line, lot), design_in_lots(job.design, lot)
    job.limits.check(job.engine, line, replace(job.run, replications=1), design.most_parts(line))
    traced = trace(job.engine, line, design, job.run, asked.get("length"))
    if lot > 1:
        traced["lot"] = lot
    return traced


@operation(blueprint, "/cost", requests.CostRequest, answers.Cost, requests.COST_EXAMPLE)
def cost(data: Document) -> Document:
    """Price a design

    Gives the annual cost of owning it, with the penalty for products short of the required rate.
    """
    job = Job(data)
    job.require_feasible()
    if "production_rate" in data:
        rates = given_rate(data["production_rate"])
    elif "records" in data:
        rates = job.records().rates(job.line, job.design, job.run)
    else:
        (rates,) = job.rates()
    (priced,) = price(job.line, job.designs, to_costs(data["costs"]), rates)
    return job.answer(priced | variance_shares(job.line, job.run, rates))


@operation(blueprint, "/cost/batch", requests.CostBatchRequest, answers.CostBatch, requests.BATCH_EXAMPLE)
def cost_batch(data: Document) -> Document:
    """Price many designs

    Each result is exactly what `/cost` gives for that design. An infeasible one is marked and fails nothing.
    """
    job, rate, costs = Job(data), data.get("production_rate"), to_costs(data["costs"])
    if rate is None and "rate_records" in data:
        job.require_feasible()
        measured = zip(job.designs, job.rates(), strict=True)
        return job.batch_answer([price(job.line, [design], costs, rates)[0] for design, rates in measured])
    if rate is None:
        job.require_room()
    else:
        job.limits.check_designs(len(job.designs))
    results = price_batch(job.engine, job.line, job.designs, job.run, costs, rate, job.lot)
    return job.batch_answer(results)


@operation(blueprint, "/records", requests.RecordsRequest, answers.RecordList, requests.DESIGN_EXAMPLE)
def records(data: Document) -> Document:
    """Simulate part of a large job

    When a run has too many replications for one request, gather their records here, stepping
    `run.first_replication`. Sent to `/simulate` or `/cost` as `records`, they give exactly the whole
    run's answer.
    """
    job = Job(data)
    job.require_feasible()
    job.require_room(for_estimates=False)
    if data["rates_only"]:
        return job.answer({"records": portable(rate_records(job.engine, job.line, job.design, job.run))})
    recorded = record(job.engine, job.line, job.design, job.run)
    return job.answer({"records": portable(recorded.rows(job.line, job.design))})


@operation(blueprint, "/describe", requests.DescribeRequest, answers.Description, requests.DESCRIBE_EXAMPLE)
def describe(data: Document) -> Document:
    """Check and describe a line

    Simulates nothing. Gives the defaults, the routing, the capacity and run lengths that suit the design.
    """
    job = Job(data)
    design = job.design if job.designs else None
    fault = design and infeasibility(job.line, design)
    priced = {"unit_prices": unit_prices(job.line, to_costs(data["costs"]))} if "costs" in data else {}
    return job.answer(
        {
            **priced,
            "line_yield": job.line.expected_yield,
            "is_plain": is_plain(job.line, design),
            "is_uncertain": job.line.is_uncertain,
            "largest_lot": largest_lot(job.line),
            **_described(job.line),
            "line_run": suggested_run(job.line),
            "precise_run": precise_run(job.line, design),
            "reason": fault and fault[1],
        }
    )


def _described(line: Line) -> Document:
    """Return the members of a description that tell of each station and team."""
    routing, times = line.routing, machine_times(line)
    stations = [
        {
            "name": station.name,
            "on_main_line": station.is_on_main_line,
            "next": routing.next[place],
            "repair": routing.repair[place],
            "seconds_per_product": times[place],
        }
        for place, station in enumerate(line.stations)
    ]
    if not has_feeders_or_teams(line):
        return {"stations": stations}
    seconds = team_times(line)
    return {
        "stations": [
            described | {"feeds": station.feeds}
            for described, station in zip(stations, line.stations, strict=True)
        ],
        "teams": [
            {"name": team.name, "size": team.size, "seconds_per_product": seconds[place]}
            for place, team in enumerate(line.teams)
        ],
    }
