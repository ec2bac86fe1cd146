"""Every value that an answer rests on, in plain words, with the defaults marked."""

from collections.abc import Iterator
from typing import Any

from ..domain.case import Assumption, Unit
from ..domain.documents import Document
from ..domain.scenario import SHORTFALL_PRICES, Scenario

_LABELS: dict[str, tuple[str, Unit]] = {
    "costs.required_rate": ("Required rate", "rate"),
    "costs.penalty_per_unit": ("Cost of each product short", "money"),
    "costs.penalty_per_day_late": ("Cost of each day late", "money"),
    "costs.overtime_per_hour": ("Cost of an hour of overtime", "money"),
    "costs.existing": ("The present line is already owned", "text"),
    "costs.pallet": ("Price of a pallet", "money"),
    "costs.conveyor": ("Price of one position of conveyor", "money"),
    "costs.floor_space": ("Floor space a year, for one unit of floor", "money"),
    "costs.floor": ("Units of floor", "text"),
    "costs.operator": ("Cost of an operator a year", "money"),
    "costs.assembly_value": ("Value of a product in process", "money"),
    "costs.holding_rate": ("Yearly cost of holding it, of its value", "share"),
    "costs.interest_rate": ("Interest a year", "share"),
    "costs.life_years": ("Years to pay off a purchase", "number"),
    "costs.capital_recovery_factor": ("Share of a purchase charged each year", "share"),
    "costs.hours_per_shift": ("Hours a shift", "number"),
    "costs.shifts_per_day": ("Shifts a day", "number"),
    "costs.days_per_year": ("Working days a year", "number"),
    "costs.hours_per_year": ("Production hours a year", "number"),
    "line.layout": ("Layout", "text"),
    "line.move_time": ("Time to move one position", "time"),
    "line.operators": ("Operators who clear stops", "number"),
    "line.release": ("A queue moves off", "text"),
    "line.products": ("Products", "text"),
    "line.uncertainty": ("Uncertainty of the data on stops", "share"),
    "run.length": ("Length of a simulated run", "time"),
    "run.warmup": ("Its warm-up, which is not measured", "time"),
    "run.replications": ("Independent runs", "number"),
    "run.seed": ("Seed of the random numbers", "text"),
    "run.control_variate": ("Rates corrected for the luck of the draws", "text"),
}
_WORDS = {
    ("costs.floor", "loop"): "the area inside a loop, which grows with the square of its positions",
    ("costs.floor", "linear"): "one for each position",
    ("line.layout", "loop"): "a loop of pallets",
    ("line.layout", "open"): "open: parts leave at the end",
    ("line.release", "train"): "together, as a train",
    ("line.release", "singulated"): "one by one",
}
_SHIFT_KEYS = ("hours_per_shift", "shifts_per_day", "days_per_year")


def assumptions(scenario: Scenario, line: Document, run: Document, costs: Document) -> tuple[Assumption, ...]:
    """`line`, `run` and `costs` are as the service used them. Without costs, give {}."""
    used = {"line": {"uncertainty": 0} | line, "run": run, "costs": _that_count(scenario, costs)}
    given = {"line": scenario.line, "run": scenario.run, "costs": _stated(scenario)}
    found = []
    for path, (label, unit) in _LABELS.items():
        section, key = path.split(".")
        if (value := used[section].get(key)) is not None:
            # A search chooses its own run, whatever the scenario's.
            is_given = given[section].get(key) == value if section == "run" else key in given[section]
            found.append(
                Assumption(path, label, _text(path, value) if unit == "text" else value, unit, not is_given)
            )
    return (*found, *(_machine_prices(scenario) if costs else ()))


def _that_count(scenario: Scenario, costs: Document) -> Document:
    idle = {"pallet"} if scenario.is_open else set()
    if scenario.has_shortfall_price:
        idle |= set(SHORTFALL_PRICES) - scenario.costs.keys()
    if "capital_recovery_factor" in costs:
        idle |= {"interest_rate", "life_years"}
    counted = {key: value for key, value in costs.items() if key not in idle}
    return counted | {"existing": "owned" in costs} if costs else {}


def _stated(scenario: Scenario) -> Document:
    """The costs that the user gave. Hours that follow from shifts count as given."""
    stated = scenario.to_dict().get("costs", {})
    return dict(stated if stated.keys().isdisjoint(_SHIFT_KEYS) else {"hours_per_year": None} | stated)


def _text(path: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        sizes = (f"batch of {own['batch']}" if "batch" in own else f"share {own['share']:g}" for own in value)
        return ", ".join(f"{own['name']} ({size})" for own, size in zip(value, sizes, strict=True))
    return _WORDS.get((path, value), str(value))


def _machine_prices(scenario: Scenario) -> Iterator[Assumption]:
    stations = zip(scenario.station_names, scenario.line["stations"], strict=True)
    for place, (name, station) in enumerate(stations):
        if price := station.get("machine_cost"):
            key = f"line.stations[{place}].machine_cost"
            yield Assumption(key, f"Price of a machine at {name}", price, "money", is_default=False)
