"""Serves /case."""

from flask_smorest import Blueprint

from ..analysis import investment
from ..analysis.estimates import Document
from ..analysis.investment import Total
from ..analysis.output import output
from ..analysis.pricing import price
from ..analysis.rates import measure
from ..model import prices
from ..model.costs import Costs
from ..model.line import Design, infeasibility
from .operation import Job, operation, without_null_team
from .schemas import case as schemas
from .schemas.line import to_line
from .schemas.scenario import to_costs, to_design

blueprint = Blueprint("case", __name__, description="What a design costs up front, and what it returns")
_OF_PRESENT = ("investment", "yearly_saving", "payback_years", "payback_range", "present_output")


@operation(blueprint, "/case", schemas.CaseRequest, schemas.Case, schemas.EXAMPLE)
def case(data: Document) -> Document:
    """Make the investment case

    Gives the price of what a design adds to the present one, how soon that is repaid, and the output of each
    by shift and by week.
    """
    job, costs, line = Job(data), to_costs(data["costs"]), to_line(data["line"])
    job.require_feasible()

    def spelled_out(design: Design) -> Design:
        return design._replace(
            operators=design.crew(line),
            machines=design.machines_on(line),
            teams=design.team_sizes(line) or None,
        )

    def output_of(design: Design) -> Document:
        equipped = line.with_machines(design.machines)
        return output(equipped, design, job.run, costs, data["weeks"], job.limits)

    design, total = spelled_out(job.design), _total(data, "total", data["design"], costs)
    answer = dict.fromkeys(_OF_PRESENT) | {
        "purchase_price": prices.purchase_price(line, costs, design),
        "share_on_defaults": investment.share_on_defaults(
            line, costs, design, total.mean, data["given_costs"]
        ),
        "output": output_of(design),
        "changes": [],
    }
    today = data.get("present") or data["costs"].get("owned")
    if not today:
        return job.answer(answer)
    present = spelled_out(to_design(today, line.teams))
    changes = prices.changes(line, costs, present, design)
    added = sum((change.price for change in changes), 0.0)
    answer |= {"changes": [without_null_team(change._asdict()) for change in changes], "investment": added}
    if not infeasibility(line, present):
        present_total = _total(data, "present_total", today, costs)
        saving = investment.yearly_saving(line, costs, (present, present_total), (design, total))
        answer |= {"yearly_saving": saving} | investment.payback(added, saving)
        answer["present_output"] = output_of(present) if changes else answer["output"]
    return job.answer(answer)


def _total(data: Document, key: str, design: Document, costs: Costs) -> Total:
    """Return the design's annual cost as it was sent under `key`, or else measure it."""
    if not (known := data.get(key)):
        job = Job({name: value for name, value in data.items() if name != "design"} | {"designs": [design]})
        job.require_room()
        (priced,) = price(job.line, job.designs, costs, measure(job.engine, job.line, job.designs, job.run))
        known = {"mean": priced["cost"]["total"]} | priced["cost_interval"]
    return Total(*(known["mean"] if known.get(end) is None else known[end] for end in Total._fields))
