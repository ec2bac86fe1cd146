"""Serves /case."""

from flask_smorest import Blueprint

from ..analysis import investment
from ..analysis.estimates import Document
from ..analysis.investment import Appraisal, Total
from ..analysis.output import output
from ..analysis.pricing import price
from ..analysis.rates import measure
from ..model import prices
from ..model.costs import Costs
from ..model.line import Design, Line, infeasibility
from .operation import Job, operation, without_nulls
from .schemas import case as schemas
from .schemas.scenario import to_costs, to_design

blueprint = Blueprint("case", __name__, description="What a design costs up front, and what it returns")
_OF_PRESENT = (
    *("investment", "yearly_saving", "capital_charge", "payback_years", "payback_range"),
    *("cash_flow", "discount_rate", "npv", "irr", "each_alone", "present_output"),
)


@operation(blueprint, "/case", schemas.CaseRequest, schemas.Case, schemas.EXAMPLE)
def case(data: Document) -> Document:
    """Make the investment case

    Gives the price of what a design adds to the present one, how soon that is repaid, its NPV and IRR, and
    the output of each by shift and by week.
    """
    job, costs, line = Job(data), to_costs(data["costs"]), data["line"].model
    job.require_feasible()

    def spelled_out(design: Design) -> Design:
        return design._replace(
            operators=design.crew(line),
            machines=design.machines_on(line),
            teams=design.team_sizes(line) or None,
        )

    def output_of(design: Design) -> Document:
        return output(line.equipped(design), design, job.run, costs, data["weeks"], job.limits)

    design, total = spelled_out(job.design), _total(data, "total", data["design"], costs)
    answer = dict.fromkeys(_OF_PRESENT) | {
        "purchase_price": prices.purchase_price(line, costs, design),
        "share_on_defaults": investment.share_on_defaults(
            line, costs, design, total["mean"], data["given_costs"]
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
    answer |= {
        "changes": [without_nulls(change._asdict(), "team", "upgrade") for change in changes],
        "investment": added,
    }
    if not infeasibility(line, present):
        present_total = _total(data, "present_total", today, costs)
        answer |= _returns(data["costs"], line, added, (present, present_total), (design, total))
        answer["present_output"] = output_of(present) if changes else answer["output"]
    return job.answer(answer)


def _returns(
    terms: Document,
    line: Line,
    added: float,
    present: tuple[Design, Document],
    proposed: tuple[Design, Document],
) -> Document:
    """Return the members that judge an investment of `added`. Each design comes with its measured total."""
    (old_design, old), (new_design, new), costs = present, proposed, to_costs(terms)
    appraisal = Appraisal.of(
        terms["life_years"], terms["interest_rate"], terms.get("capital_recovery_factor")
    )

    def saving_between(before: Document, after: Document) -> Document:
        return investment.yearly_saving(
            line, costs, (old_design, Total.of(before)), (new_design, Total.of(after))
        )

    def alone(name: str) -> Document:
        saving = saving_between({"mean": old["alone"][name]}, {"mean": new["alone"][name]})
        years = investment.payback(added, saving)["payback_years"]
        return {"yearly_saving": saving["mean"], "payback_years": years} | appraisal.returns(
            added, saving["mean"]
        )

    saving = saving_between(old, new)
    old_charge, new_charge = (
        prices.annual_repayment(line, costs, design) for design in (old_design, new_design)
    )
    members = {
        "yearly_saving": saving,
        "capital_charge": new_charge - old_charge,
        "cash_flow": investment.cash_flow(added, saving["mean"], appraisal.life_years),
        "discount_rate": appraisal.discount_rate,
    }
    if costs.each_alone() and old.get("alone") and new.get("alone"):
        members["each_alone"] = {name: alone(name) for name in costs.each_alone()}
    return members | investment.payback(added, saving) | appraisal.returns(added, saving["mean"])


def _total(data: Document, key: str, design: Document, costs: Costs) -> Document:
    """Return the design's annual cost as it was sent under `key`, or else measure it."""
    if known := data.get(key):
        return dict(known)
    job = Job({name: value for name, value in data.items() if name != "design"} | {"designs": [design]})
    job.require_room()
    (priced,) = price(job.line, job.designs, costs, measure(job.engine, job.line, job.designs, job.run))
    return {"mean": priced["cost"]["total"], "alone": priced.get("total_alone"), **priced["cost_interval"]}
