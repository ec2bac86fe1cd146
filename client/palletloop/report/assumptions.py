"""What an answer rests on: its prices, shifts and line, and the stations as they were read."""

from collections.abc import Callable
from typing import Any

from ..domain.case import Assumption
from ..domain.documents import Document
from ..domain.formats import Table, listed, money
from . import demand
from .subject import Subject
from .words import duration, number, share

_PRICES = {  # those that `share_on_defaults` counts
    "costs.conveyor": "conveyor {} a position",
    "costs.floor_space": "floor space {} a unit a year",
    "costs.pallet": "a pallet {}",
    "costs.assembly_value": "a product in process {}",
}
_BOUGHT_AT = {"pallets": "costs.pallet", "spaces": "costs.conveyor", "machines": "costs.conveyor"}


def of(subject: Subject, *sections: str) -> list[Assumption]:
    return [own for own in subject.case.assumptions if own.section in sections] if subject.case else []


def value(subject: Subject, assumption: Assumption) -> str:
    amount = assumption.value
    if isinstance(amount, str):
        return amount
    shows: dict[str, Callable[[float], str]] = {
        "money": lambda own: money(own, subject.currency, 0 if own == round(own) else 2 if own >= 0.1 else 4),
        "rate": lambda own: demand.in_plant_terms(own, subject.costs),
        "time": duration,
        "share": _per_cent,
    }
    return shows.get(assumption.unit, number)(amount)


def source(assumption: Assumption) -> str:
    return "default" if assumption.is_default else "given"


def in_brief(subject: Subject) -> str | None:
    case = subject.case
    if not case or case.share_on_defaults is None:
        return None
    defaults = {own.key: own for own in of(subject, "costs") if own.is_default}
    prices = [
        words.format(value(subject, defaults[key])) for key, words in _PRICES.items() if key in defaults
    ]
    found = "No price is a default."
    if prices:
        unconverted = ", and not converted" if subject.currency not in (None, "$", "USD") else ""
        found = (
            f"{share(case.share_on_defaults).capitalize()} of the annual cost rests on default prices, "
            f"from 1994{unconverted}: {listed(prices)}."
        )
    if any(own.price and _BOUGHT_AT.get(own.item) in defaults for own in case.changes):
        found += " The price up front rests on them too."
    terms = [
        words.format(value(subject, defaults[key]))
        for key, words in (
            ("costs.hours_per_year", "{} hours a year"),
            ("costs.interest_rate", "{} interest"),
            ("costs.life_years", "a life of {} years"),
        )
        if key in defaults
    ]
    return f"{found} {'Also by' if prices else 'By'} default: {listed(terms)}." if terms else found


def _per_cent(fraction: float) -> str:
    return f"{100 * fraction:.3g}%"


def _time(time: float | Document) -> str:
    if not isinstance(time, dict):
        return duration(time)
    kind = time["distribution"]
    if kind == "fixed":
        return duration(time["value"])
    if kind == "empirical":
        return f"one of {len(time['values']):,} observed"
    if "low" in time:
        return f"{duration(time['low'])} to {duration(time['high'])}, {kind}"
    if "mean" not in time:
        return f"{kind}, shape {time['shape']:.3g}, scale {duration(time['scale'])}"
    return duration(time["mean"]) + (f" ± {duration(time['sd'])}" if "sd" in time else "") + f", {kind}"


def _uncertainty(given: float | Document) -> str:
    if not isinstance(given, dict):
        return _per_cent(given)
    return ", ".join(
        f"how {'often' if key == 'stops' else 'long'} {_per_cent(own)}" for key, own in given.items()
    )


_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "cycle_time": ("Cycle", _time),
    "cycle_times": (
        "Cycle by product",
        lambda times: "; ".join(f"{name}: {_time(times[name])}" for name in times),
    ),
    "move_time": ("Moving in", _time),
    "jam_probability": ("Cycles that jam", _per_cent),
    "clear_time": ("To clear a jam", _time),
    "mtbf": ("Between breakdowns", _time),
    "repair_time": ("To repair", _time),
    "changeover_time": ("Changeover", _time),
    "scrap_probability": ("Scrap", _per_cent),
    "rework_probability": ("Rework", _per_cent),
    "rework_time": ("To rework", _time),
    "rework_for": ("Mends for", str),
    "return_to": ("Returns to", str),
    "uncertainty": ("Uncertainty", _uncertainty),
}


def station_table(line: Document) -> Table:
    """Only the columns that some station has."""
    stations = line["stations"]
    columns = {key: own for key, own in _COLUMNS.items() if any(station.get(key) for station in stations)}
    rows = [
        [
            station["name"],
            *(show(station[key]) if station.get(key) else "" for key, (_, show) in columns.items()),
        ]
        for station in stations
    ]
    return Table(["Station", *(heading for heading, _ in columns.values())], rows)
