"""What it takes to get from the present design to another, and how soon that is repaid."""

import math
from collections.abc import Collection
from typing import NamedTuple

from ..model.costs import Costs
from ..model.line import Design, Line
from .estimates import Document

_CAPITAL_TERMS = ("pallets", "conveyor", "machines")
_PRICE_OF_TERM = {
    "pallets": "pallet",
    "conveyor": "conveyor",
    "floor_space": "floor_space",
    "holding": "assembly_value",
}


class Total(NamedTuple):
    """An annual cost and its 95% interval, which is the mean itself where there is none."""

    mean: float
    low: float
    high: float


def changes(line: Line, costs: Costs, present: Design, proposed: Design) -> list[Document]:
    """Each count that differs, with the price of what is added. A machine needs a position too."""
    counts: list[tuple[str, str | None, int, int, float]] = [
        ("pallets", None, present.pallets, proposed.pallets, costs.pallet),
        ("operators", None, present.crew(line), proposed.crew(line), 0.0),
    ]
    for place, station in enumerate(line.stations):
        spaces = present.buffers[place], proposed.buffers[place]
        machines = present.machines_on(line)[place], proposed.machines_on(line)[place]
        counts.append(("spaces", station.name, *spaces, costs.conveyor))
        counts.append(("machines", station.name, *machines, station.machine_cost + costs.conveyor))
    return [
        {"item": item, "station": name, "present": old, "proposed": new, "price": max(0, new - old) * each}
        for item, name, old, new, each in counts
        if old != new
    ]


def purchase_price(line: Line, costs: Costs, design: Design) -> float:
    """Of all its pallets, positions and priced machines, were none owned."""
    machines = zip(line.stations, design.machines_on(line), strict=True)
    conveyor = design.positions(line) * costs.conveyor
    return design.pallets * costs.pallet + conveyor + sum(own.machine_cost * count for own, count in machines)


def yearly_saving(
    line: Line, costs: Costs, present: tuple[Design, Total], proposed: tuple[Design, Total]
) -> Document:
    """In every term but the paying off of purchases.

    The two intervals are added in squares, each side apart. That takes no credit for their common random
    numbers, so it errs on the wide side.
    """
    (old_design, old), (new_design, new) = present, proposed
    terms = costs.equipment(line, [old_design, new_design])
    old_capital, new_capital = (
        sum(float(terms[name][place]) for name in _CAPITAL_TERMS if name in terms) for place in (0, 1)
    )
    if old_design == new_design:
        return {"mean": 0.0, "low": 0.0, "high": 0.0}
    mean = round((old.mean - old_capital) - (new.mean - new_capital), 6)  # rounding dust is no saving
    return {
        "mean": mean,
        "low": mean - math.hypot(old.mean - old.low, new.high - new.mean),
        "high": mean + math.hypot(old.high - old.mean, new.mean - new.low),
    }


def payback(investment: float, saving: Document) -> Document:
    """Years, without interest. None stands for never."""
    years = {end: investment / amount if amount > 0 else None for end, amount in saving.items()}
    return {"payback_years": years["mean"], "payback_range": {"low": years["high"], "high": years["low"]}}


def share_on_defaults(
    line: Line, costs: Costs, design: Design, total: float, given: Collection[str]
) -> float:
    """Of the annual cost: the terms whose price is not among the `given` keys."""
    terms = costs.equipment(line, [design])
    assumed = sum(float(terms[name][0]) for name, price in _PRICE_OF_TERM.items() if price not in given)
    return min(1.0, assumed / total) if total else 0.0
