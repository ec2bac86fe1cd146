"""Every value that an answer rests on, in plain words, with the defaults marked."""

from collections.abc import Iterator
from typing import Any

from ..domain.case import Assumption, Unit
from ..domain.decisions import MACHINES, SPACES
from ..domain.documents import Document
from ..domain.line import Line
from ..domain.scenario import SHORTFALL_PRICES, Scenario
from ..domain.shifts import SHIFT_KEYS

_LABELS: dict[str, tuple[str, Unit]] = {
    "costs.required_rate": ("Required rate", "rate"),
    "costs.penalty_per_unit": ("Cost of each product short", "money"),
    "costs.penalty_per_day_late": ("Cost of each day late", "money"),
    "costs.overtime_per_hour": ("Cost of an hour of overtime", "money"),
    "costs.existing": ("The present line is already owned", "text"),
    "costs.budget": ("Budget", "money"),
    "costs.pallet": ("Price of a pallet", "money"),
    "costs.conveyor": ("Price of one position of conveyor", "money"),
    "costs.floor_space": ("Floor space a year, for one unit of floor", "money"),
    "costs.floor": ("Units of floor", "text"),
    "costs.operator": ("Cost of a technician a year", "money"),
    "costs.assembly_value": ("Value of a product in process", "money"),
    "costs.holding_rate": ("Yearly cost of holding it, of its value", "share"),
    "costs.interest_rate": ("Interest a year", "share"),
    "costs.life_years": ("Years to pay off a purchase", "number"),
    "costs.capital_recovery_factor": ("Share of a purchase charged each year", "share"),
    "costs.hours_per_shift": ("Hours a shift", "number"),
    "costs.breaks_per_shift": ("Breaks a shift, which come off its hours", "time"),
    "costs.shifts_per_day": ("Shifts a day", "number"),
    "costs.days_per_year": ("Working days a year", "number"),
    "costs.hours_per_year": ("Production hours a year", "number"),
    "line.layout": ("Layout", "text"),
    "line.move_time": ("Time to move one position", "time"),
    "line.operators": ("Technicians who clear stops", "number"),
    "line.release": ("A queue moves off", "text"),
    "line.products": ("Products", "text"),
    "line.uncertainty": ("How far off the downtime data may be", "share"),
    "run.length": ("Length of a simulated run", "time"),
    "run.warmup": ("Its warm-up, which is not measured", "time"),
    "run.replications": ("Independent runs", "number"),
    "run.seed": ("Seed of the random numbers", "text"),
    "run.control_variate": ("Throughput corrected for the luck of the draws", "text"),
}
_WORDS = {
    ("costs.floor", "loop"): "the area inside a loop, which grows with the square of its positions",
    ("costs.floor", "linear"): "one for each position",
    ("line.layout", "loop"): "a loop of pallets",
    ("line.layout", "open"): "open: parts leave at the end",
    ("line.release", "train"): "together, as a train",
    ("line.release", "singulated"): "one by one",
}


def assumptions(scenario: Scenario, line: Document, run: Document, costs: Document) -> tuple[Assumption, ...]:
    """Return what an answer rests on, given the sections as the service used them. `costs` may be empty."""
    used = {"line": {"uncertainty": 0} | line, "run": run, "costs": _costs_that_count(scenario, costs)}
    # A search chooses its run, whatever the scenario's.
    kept_run = {key for key, value in scenario.run.items() if run.get(key) == value}
    given = {"line": set(scenario.line), "run": kept_run, "costs": _stated_costs(scenario)}
    found = []
    for path, (label, unit) in _LABELS.items():
        section, key = path.split(".")
        value = used[section].get(key)
        if value is None:
            continue
        if unit == "text":
            value = _in_words(path, value)
        found.append(Assumption(path, label, value, unit, is_default=key not in given[section]))
    found += _teams(scenario.typed_line, is_priced=bool(costs))
    if costs:
        found += _station_prices(scenario.typed_line)
        found += _scrap_prices(scenario.typed_line)
    return tuple(found)


def _costs_that_count(scenario: Scenario, costs: Document) -> Document:
    """Return the costs without the defaults that play no part."""
    if not costs:
        return {}
    unused = set()
    if scenario.is_open:
        unused.add("pallet")
    if scenario.has_shortfall_price:
        unused |= set(SHORTFALL_PRICES) - scenario.costs.keys()
    if "capital_recovery_factor" in costs:
        unused |= {"interest_rate", "life_years"}
    return {key: value for key, value in costs.items() if key not in unused} | {"existing": "owned" in costs}


def _stated_costs(scenario: Scenario) -> set[str]:
    """Return the keys of the costs that the user gave. Hours that follow from shifts count as given."""
    stated = set(scenario.to_dict().get("costs", ()))
    if not stated.isdisjoint(SHIFT_KEYS):
        stated.add("hours_per_year")
    return stated


def _in_words(path: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if path == "line.products":
        return ", ".join(map(_product_in_words, value))
    return _WORDS.get((path, value), str(value))


def _product_in_words(product: Document) -> str:
    if "batch" in product:
        return f"{product['name']} (batch of {product['batch']})"
    return f"{product['name']} (share {product['share']:g})"


def _station_prices(line: Line) -> Iterator[Assumption]:
    """Yield each price that a station gives for something that can be bought for it."""
    for decision in (SPACES, MACHINES):
        for place, holder in enumerate(decision.holders(line)):
            price = decision.price({}, holder)
            if price is not None:
                key = f"line.stations[{place}].{decision.holder_price_key}"
                label = decision.located(f"Price of a {decision.noun}", holder)
                yield Assumption(key, label, price, "money", is_default=False)


def _scrap_prices(line: Line) -> Iterator[Assumption]:
    """Yield the price of a piece scrapped at each station that scraps. By default it costs nothing."""
    for station in line.stations:
        price = station.keys.get("scrap_cost")
        if price is not None or station.probability("scrap"):
            key, label = (
                f"line.stations[{station.place}].scrap_cost",
                f"Cost of a piece scrapped at {station.name}",
            )
            yield Assumption(key, label, price or 0, "money", is_default=price is None)


def _teams(line: Line, *, is_priced: bool) -> Iterator[Assumption]:
    """Yield each team's size, walk and wage. A team that only a station names has the defaults."""
    listed = {team["name"]: team for team in line.section.get("teams", ())}
    for place, team in enumerate(line.teams):
        values: list[tuple[str, str, float, Unit]] = [("size", f"People {team.where}", team.size, "number")]
        if len(team.stations) > 1:
            values.append(("walk_time", f"Walk between stations {team.where}", team.walk_time, "time"))
        if is_priced:
            values.append(("cost", f"Cost of a person a year {team.where}", team.cost or 0, "money"))
        for key, label, value, unit in values:
            is_default = key not in listed.get(team.name, ())
            yield Assumption(f"line.teams[{place}].{key}", label, value, unit, is_default)
