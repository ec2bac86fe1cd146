"""Lists the things that a design is made of, and sums their prices.

The annual cost, the purchase price and the investment all come from `THINGS` and `_outlay`, so a new thing
to buy is one more entry in `THINGS`.
"""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from .costs import Costs, Floats
from .line import Design, Line
from .station import Station

# Tandiono's (1991) regression of a rectangular loop's floor area on its number of positions.
_AREA_INTERCEPT, _AREA_SLOPE = 0.2259, 0.0314
_THESIS_TERMS = ("pallets", "floor_space", "conveyor", "holding")  # these are given even where they are 0


class Thing(NamedTuple):
    """A design has a count of each thing: one for the line, or one for each team, station or upgrade."""

    name: str  # of its changes, and of its term in the annual cost
    counts: Callable[[Line, Design], Sequence[int]]
    prices: Callable[[Line, Costs], Sequence[float]]  # of one, for each count, without its position
    per: Literal["line", "team", "station", "upgrade"] = "line"
    # For a thing that takes a position of conveyor, and so floor: its price there, or None for the usual one.
    position_price: Callable[[Station], float | None] | None = None
    is_hired: bool = False  # its price is for a year, and it is never owned


PALLETS = Thing(
    "pallets",
    counts=lambda line, design: [design.pallets],
    prices=lambda line, costs: [costs.pallet],
)
UPGRADES = Thing(
    "upgrades",
    counts=lambda line, design: [upgrade.name in design.upgrades for upgrade in line.upgrades],
    prices=lambda line, costs: [upgrade.price for upgrade in line.upgrades],
    per="upgrade",
)
THINGS = (
    PALLETS,
    Thing(
        "operators",
        counts=lambda line, design: [design.crew(line)],
        prices=lambda line, costs: [costs.operator],
        is_hired=True,
    ),
    Thing(
        "teams",
        counts=lambda line, design: design.team_sizes(line),
        prices=lambda line, costs: [team.cost for team in line.teams],
        per="team",
        is_hired=True,
    ),
    Thing(
        "spaces",
        counts=lambda line, design: design.buffers,
        prices=lambda line, costs: [0.0] * len(line.stations),
        per="station",
        position_price=lambda station: station.space_cost,
    ),
    Thing(
        "machines",
        counts=lambda line, design: design.machines_on(line),
        prices=lambda line, costs: [station.machine_cost for station in line.stations],
        per="station",
        position_price=lambda station: None,
    ),
    UPGRADES,
)

Counts = dict[Thing, Floats]  # each as [design, station or team or upgrade], or [design, 1] for the line


class Change(NamedTuple):
    """One count differs between two designs. `price` is that of what must be bought for it."""

    item: str
    station: str | None
    present: int
    proposed: int
    price: float
    team: str | None = None
    upgrade: str | None = None


def annual_terms(line: Line, costs: Costs, designs: Sequence[Design]) -> dict[str, Floats]:
    """Return each design's terms of the annual cost, but for penalty and scrap, which depend on the rate."""
    counts = _paid_for(line, costs, designs)
    positions = np.sum([count for thing, count in counts.items() if thing.position_price], axis=0)
    is_feeder = np.array([station.feeds is not None for station in line.stations])
    on_line, on_feeders = positions[:, ~is_feeder].sum(axis=1), positions[:, is_feeder].sum(axis=1)
    area = on_line
    if costs.floor == "loop":
        area = on_line * (_AREA_INTERCEPT + _AREA_SLOPE * on_line)
    assemblies = on_line if line.is_open else counts[PALLETS][:, 0]
    held = assemblies + (positions * _part_values(line)).sum(axis=1)

    terms = dict.fromkeys(_THESIS_TERMS, np.zeros(len(designs)))
    terms["floor_space"] = (area + on_feeders) * costs.floor_space
    terms["holding"] = held * costs.holding_rate * costs.assembly_value
    terms |= _repayments(line, costs, counts)
    if any(yearly_costs := [upgrade.yearly_cost for upgrade in line.upgrades]):
        # Unlike its price, this ends when an upgrade that is owned is taken off.
        fitted = np.array([UPGRADES.counts(line, design) for design in designs])
        terms["upgrades"] = terms.get("upgrades", 0) + (fitted * yearly_costs).sum(axis=1)
    return terms | _priced(line, costs, {thing: counts[thing] for thing in THINGS if thing.is_hired})


def scrap_per_product(line: Line) -> float:
    """Return the price of the pieces that are scrapped for each good product, on average."""
    stations = zip(line.stations, line.workloads, strict=True)
    return sum(station.scrap_cost * load.scrapped for station, load in stations) / line.expected_yield


def investments(line: Line, costs: Costs, designs: Sequence[Design]) -> Floats:
    """Return the price of what each design adds to `costs.owned`, or of all of it if nothing is owned."""
    added = _counted(line, designs)
    if costs.owned:
        owned = _counted(line, [costs.owned])
        added = {thing: (count - owned[thing]).clip(0) for thing, count in added.items()}
    return np.asarray(sum(_outlay(line, costs, added).values()))


def unit_prices(line: Line, costs: Costs) -> dict[str, list[float]]:
    """Return what one more of each count costs up front, with its position, by the name of its thing."""
    prices = {}
    for thing in THINGS:
        if not thing.is_hired:
            one_of_each = np.eye(len(thing.prices(line, costs)))
            prices[thing.name] = np.asarray(sum(_outlay(line, costs, {thing: one_of_each}).values())).tolist()
    return prices


def annual_repayment(line: Line, costs: Costs, design: Design) -> float:
    """Return the part of a design's annual cost that pays off its purchases."""
    return _total(_repayments(line, costs, _paid_for(line, costs, [design])))


def purchase_price(line: Line, costs: Costs, design: Design) -> float:
    """Return the price of all that a design is made of, were none of it owned."""
    return _total(_outlay(line, costs, _counted(line, [design])))


def changes(line: Line, costs: Costs, present: Design, proposed: Design) -> list[Change]:
    """Return each count that differs: the whole line's and the teams' first, and then station by station.

    What the present design has, or `costs.owned`, is not bought again, and taking away earns nothing.
    """
    paid_for = _paid_for(line, costs, [present, proposed])
    by_station: dict[int | None, list[Change]] = {place: [] for place in (None, *range(len(line.stations)))}
    for thing, (old, new) in _counted(line, [present, proposed]).items():
        added = np.diff(paid_for[thing], axis=0).clip(0)
        for place in np.flatnonzero(old != new).tolist():
            added_here = added * (np.arange(len(old)) == place)
            price = _total(_outlay(line, costs, {thing: added_here}))
            change = Change(thing.name, None, int(old[place]), int(new[place]), price)
            if thing.per == "station":
                by_station[place].append(change._replace(station=line.stations[place].name))
            elif thing.per == "upgrade":
                upgrade = line.upgrades[place]
                station = line.stations[upgrade.station].name
                by_station[upgrade.station].append(change._replace(station=station, upgrade=upgrade.name))
            elif thing.per == "team":
                by_station[None].append(change._replace(team=line.teams[place].name))
            else:
                by_station[None].append(change)
    return [change for found in by_station.values() for change in found]


def _counted(line: Line, designs: Sequence[Design]) -> Counts:
    return {
        thing: np.array([thing.counts(line, design) for design in designs], np.float64) for thing in THINGS
    }


def _paid_for(line: Line, costs: Costs, designs: Sequence[Design]) -> Counts:
    """Return the designs' counts, raised to those that are owned, which are paid for used or not."""
    counts = _counted(line, designs)
    if costs.owned:
        for thing, owned in _counted(line, [costs.owned]).items():
            if not thing.is_hired:
                counts[thing] = np.maximum(counts[thing], owned)
    return counts


def _part_values(line: Line) -> list[float]:
    """Return what each feeder's part counts as in the holding cost, in assemblies, and 0 for other stations.

    No price is given for a part. Those that go into one piece are together worth at most that piece.
    """
    values = [0.0] * len(line.stations)
    for place in line.routing.feeders:
        feeder = line.stations[place]
        assert feeder.feeds is not None
        piece = 1.0 if line.stations[feeder.feeds].feeds is None else values[feeder.feeds]
        values[place] = piece / feeder.quantity
    return values


def _priced(line: Line, costs: Costs, counts: Counts) -> dict[str, Floats]:
    """Return count times price for each design, by the name of each thing that has a price."""
    amounts = {}
    for thing, count in counts.items():
        prices = thing.prices(line, costs)
        if any(prices):
            amounts[thing.name] = (count * prices).sum(axis=1)
    return amounts


def _outlay(line: Line, costs: Costs, counts: Counts) -> dict[str, Floats]:
    """Return what it costs to buy these things and the conveyor under them, by term."""
    bought = {thing: count for thing, count in counts.items() if not thing.is_hired}
    return _priced(line, costs, bought) | {"conveyor": _conveyor_price(line, costs, counts)}


def _conveyor_price(line: Line, costs: Costs, counts: Counts) -> Floats:
    """Return the price of the positions that these things take, for each design."""
    usual_positions, priced_apart = np.zeros((2, len(next(iter(counts.values())))))
    for thing, count in counts.items():
        if thing.position_price:
            prices = [thing.position_price(station) for station in line.stations]
            usual_positions += (count * [price is None for price in prices]).sum(axis=1)
            priced_apart += (count * [price or 0.0 for price in prices]).sum(axis=1)
    return np.asarray(usual_positions * costs.conveyor + priced_apart)


def _repayments(line: Line, costs: Costs, counts: Counts) -> dict[str, Floats]:
    outlay = _outlay(line, costs, counts)
    return {term: amount * costs.capital_recovery_factor for term, amount in outlay.items()}


def _total(terms: dict[str, Floats]) -> float:
    """Return the sum of one design's terms."""
    return sum(float(amount[0]) for amount in terms.values())
