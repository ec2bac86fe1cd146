"""What is on offer for a line: each thing's price, and what each upgrade does to the capacity."""

import math
from dataclasses import replace

from ...domain.decisions import BY_NAME, MACHINES, Counts
from ...domain.description import Description
from ...domain.design import Design
from ...domain.errors import ScenarioError
from ...domain.notes import Note
from ...domain.scenario import Scenario
from ...domain.wording import note, phrase
from ...remote.connection import Connection
from ...search.funds import Funds
from ...search.space import Space, without_alternatives


class Offer:
    """Its `space` knows the prices and the strongest upgrades. Without upgrades or a budget it asks nothing.

    `descriptions` are of the line with no upgrade, and then with each. `reliefs` holds what each takes off
    the `seconds_per_product` of the stations and teams. Raises ScenarioError if the budget buys no design.
    """

    def __init__(self, connection: Connection, scenario: Scenario, space: Space) -> None:
        self.space, self.descriptions = space, list[Description]()
        self.seconds_per_product, self.reliefs = list[float](), list[list[float]]()
        names = [upgrade.name for upgrade in space.line.upgrades]
        if not names and scenario.budget is None:
            return
        small = small_design(space, space.most(MACHINES))
        sets = [(), *((name,) for name in names)]
        self.descriptions = [
            connection.describe(scenario, replace(small, upgrades=fitted)) for fitted in sets
        ]
        self.seconds_per_product, *upgraded = map(seconds_per_product, self.descriptions)
        self.reliefs = [
            [before - after for before, after in zip(self.seconds_per_product, seconds, strict=True)]
            for seconds in upgraded
        ]
        reliefs = dict(zip(names, map(sum, self.reliefs), strict=True))
        helpful = sorted((name for name in names if reliefs[name] > 0), key=reliefs.__getitem__, reverse=True)
        funds = _funds(scenario, self.descriptions[0])
        self.space = replace(space, funds=funds, strongest=without_alternatives(space.line, helpful))
        if faults := budget_faults(scenario, space, self.descriptions[0]):
            raise ScenarioError(*faults)


def budget_faults(scenario: Scenario, space: Space, facts: Description) -> list[Note]:
    """Return an error if the budget buys no design in the space. The `facts` must hold the prices."""
    funds = _funds(scenario, facts)
    if funds.allows(space.smallest()):
        return []
    return [
        note(
            "budget-below-cheapest",
            scenario.place_of("costs.budget"),
            budget=funds.limit,
            cheapest=funds.investment(space.smallest()),
            currency=scenario.currency,
            hint="" if scenario.is_existing else phrase("say-if-line-exists"),
        )
    ]


def small_design(space: Space, machines: Counts) -> Design:
    """Return a design with the most people and upgrades, no spaces and pallets enough, at any price."""
    line, largest = space.line, space.with_budget(math.inf).largest()
    pallets = 0 if line.is_open else sum(machines or line.machines)
    return replace(largest, buffers=(0,) * len(line.stations), pallets=pallets, machines=machines or None)


def seconds_per_product(facts: Description) -> list[float]:
    """Return the least time that a good product takes of each station, and then of each team."""
    return [station.seconds_per_product for station in facts.stations] + [
        team.seconds_per_product for team in facts.teams
    ]


def _funds(scenario: Scenario, facts: Description) -> Funds:
    prices = {BY_NAME[name]: tuple(amounts) for name, amounts in facts.unit_prices.items()}  # type: ignore[index]
    owned = facts.costs.get("owned")
    limit = math.inf if scenario.budget is None else scenario.budget
    return Funds(scenario.typed_line, prices, Design.of(owned) if owned else None, limit)
