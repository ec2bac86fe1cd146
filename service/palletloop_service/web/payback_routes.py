"""Serves /payback."""

from flask_smorest import Blueprint

from .. import MODEL_VERSION
from ..analysis.estimates import Document
from ..analysis.payback import payback_odds, running_costs
from ..model import prices
from .operation import operation
from .schemas import payback as schemas
from .schemas.scenario import to_costs, to_design

blueprint = Blueprint("payback", __name__, description="How sure it is that a purchase pays back")


@operation(blueprint, "/payback", schemas.PaybackRequest, schemas.PaybackOdds, schemas.EXAMPLE)
def payback(data: Document) -> Document:
    """Spread the payback over the stop data

    Takes two designs' rates in each sample of the stop data, and gives the range of the payback and how often
    there is none. Nothing is simulated.
    """
    line, costs = data["line"].model, to_costs(data["costs"])
    present, design = (to_design(data[key], line.teams) for key in ("present", "design"))
    investment = sum(change.price for change in prices.changes(line, costs, present, design))
    before = running_costs(line, costs, present, data["present_rates"])
    after = running_costs(line, costs, design, data["rates"])
    return payback_odds(investment, before - after, costs.life_years) | {"model_version": MODEL_VERSION}
